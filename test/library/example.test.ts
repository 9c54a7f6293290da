import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, it, onTestFinished } from 'vitest';
import { tickets } from '../../examples/application/tickets.js';
import { Users } from '../../service/users/users.js';
import { deny, group, nacm, ruleList, subscribe } from '../server/access/nacm.js';
import { scratch } from '../support/cli.js';
import { ADMIN_PASSWORD, connect } from '../support/client.js';
import { started } from '../support/library.js';

const NS = 'xmlns="urn:example:tickets"';
const pool = (name, first, size = 2) =>
  `<pools ${NS}><pool><name>${name}</name><first>${first}</first><size>${size}</size></pool></pools>`;
const take = (client, name) => client.rpc(`<take ${NS}><pool>${name}</pool></take>`);
const serving = (options = {}) =>
  started({ routing: false, applications: [tickets], config: pool('a', 10), ...options });

it('refuses a pool that overlaps another, and takes one that only adjoins it', async () => {
  const { client } = await serving();
  expect((await client.edit('running', pool('b', 11))).errors).toMatchObject([
    {
      tag: 'invalid-value',
      message: 'The pool "b" overlaps the pool "a".',
      path: expect.stringContaining("'b'"),
    },
  ]);
  expect((await client.edit('running', pool('b', 12))).ok).toBe(true);
});

it('hands out each number once, counts what is left, and says when it has run out', async () => {
  const { client, server } = await serving();
  const other = await connect({ port: server.port });
  await subscribe(client, `<filter><exhausted ${NS}/></filter>`);
  expect((await client.get('/pools/pool/free')).text).toContain('<free>2</free>');
  const replies = await Promise.all([take(client, 'a'), take(other, 'a')]);
  expect(replies.map(({ body }) => body.number).sort()).toEqual(['10', '11']);
  expect((await client.notification()).body.exhausted).toEqual({ pool: 'a' });
  await client.edit('running', pool('b', 20));
  expect((await client.get('/pools/pool/free')).text).toMatch(/<free>0<.*<free>2</s);
  expect((await take(client, 'a')).errors).toMatchObject([{ tag: 'resource-denied' }]);
});

it('gives nothing from a pool that the caller may not read', async () => {
  const dataDir = scratch();
  const { client, server } = await serving({ dataDir });
  await new Users(dataDir).add('ann', ADMIN_PASSWORD);
  const ann = await connect({ port: server.port, username: 'ann' });
  expect((await take(ann, 'a')).body.number).toBe('10');
  const rules = ruleList('main', 'staff', [deny('read', { 'module-name': 'example-tickets' })]);
  expect((await client.edit('running', nacm(group('staff', 'ann') + rules))).ok).toBe(true);
  expect((await take(ann, 'a')).errors).toMatchObject([{ tag: 'access-denied' }]);
});

it('runs as a program that imports the package by its name', async () => {
  const child = spawn(process.execPath, ['examples/application/serve.js'], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  const [, port, password] = /-p (\d+) .*password: (\S+)/.exec((await once(child.stdout, 'data')).toString());
  expect((await take(await connect({ port: Number(port), password }), 'vlans')).body.number).toBe('100');
  child.kill('SIGINT');
  expect(await once(child, 'close')).toEqual([0, null]);
});

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { scratch, signalbox } from '../../support/cli.js';
import { ADMIN_PASSWORD, DELIMITER, NC, parseMessage } from '../../support/client.js';
import { serveProcess } from '../../support/serve-process.js';
import { dynamic, linkState, policy, square, sr } from '../../support/sr-xml.js';
import { EXAMPLES, ncclient, sshSession } from '../support/clients.js';
import { program, run } from '../support/outside.js';

const edit = (xml, target = 'running') => ['edit_config', { target, config: `<config>${xml}</config>` }];
const tagSet = (name) => `<routing-policy xmlns="urn:ietf:params:xml:ns:yang:ietf-routing-policy">
  <defined-sets><tag-sets><tag-set><name>${name}</name></tag-set></tag-sets></defined-sets></routing-policy>`;

describe('ssh -s netconf', () => {
  async function replies(port, file) {
    const { status, stdout, stderr } = await sshSession(
      port,
      readFileSync(join(EXAMPLES, 'console', file), 'utf8'),
    );
    expect(status, stderr).toBe(0);
    return stdout.split(DELIMITER).slice(1, -1).map(parseMessage);
  }

  it('commits the first policy and lists what it announces', async () => {
    const { port } = await serveProcess(['--demo']);
    expect(await replies(port, 'first-policy.xml')).toMatchObject([
      { ok: true },
      { ok: true },
      { body: { result: { disposition: 'accept-route', route: { med: '50', 'as-path': '64496' } } } },
      { ok: true },
    ]);
  });

  it('commits on trial, compares, cancels and reads the history', async () => {
    const { port } = await serveProcess(['--demo']);
    const all = await replies(port, 'confirmed-commit.xml');
    expect(all.flatMap(({ errors }) => errors)).toEqual([]);
    expect(all[2].body.differences['yang-patch'].edit).toMatchObject({ operation: 'create' });
    expect(all[5].data.commits.commit.map(({ operation }) => operation).sort()).toEqual([
      'commit',
      'load',
      'revert',
    ]);
  });
});

describe('ncclient', () => {
  it('logs in with a key that was added while the server ran, and uses every base operation', async () => {
    const { port, dataDir } = await serveProcess(['--boot', 'startup']);
    const key = join(scratch(), 'id');
    await run(program('ssh-keygen', 'openssh-client'), ['-q', '-t', 'ed25519', '-N', '', '-f', key]);
    expect(signalbox(['user', 'add', 'admin', '--key', `${key}.pub`, '--data-dir', dataDir]).status).toBe(0);
    const calls = [
      ['lock', { target: 'candidate' }],
      edit(tagSet('Zürich'), 'candidate'),
      ['validate', { source: 'candidate' }],
      ['commit', { confirmed: true, timeout: '60', persist: 'token' }],
      ['commit', { persist_id: 'token' }],
      ['unlock', { target: 'candidate' }],
      ['copy_config', { source: 'running', target: 'startup' }],
      [
        'get_config',
        { source: 'startup', with_defaults: 'report-all', filter: ['subtree', '<routing-policy/>'] },
      ],
      ['delete_config', { target: 'startup' }],
      ['get_schema', { identifier: 'ietf-routing-policy', format: 'yang' }],
      ['kill_session', { session_id: '999' }],
    ];
    const results = await ncclient(port, calls, { key_filename: key });
    expect(results.filter(({ error }) => error)).toMatchObject([
      { tag: 'invalid-value', error: expect.stringContaining('999') },
    ]);
    expect(parseMessage(results[7].text).data['routing-policy']['defined-sets']['tag-sets']).toEqual({
      'tag-set': { name: 'Zürich' },
    });
    expect(parseMessage(results[9].text).data).toMatch(/^module ietf-routing-policy/);
  });

  it('is told of the failover when a link is taken down', async () => {
    const { port } = await serveProcess();
    const viaR2 = { 'segment-lists': { 'segment-list': { 'name-ref': 'north' } }, preference: 200 };
    const results = await ncclient(port, [
      edit(
        square() +
          sr({
            lists: { north: [15012, 16004] },
            policies: [policy([viaR2, dynamic({}, { preference: 100 })])],
          }),
      ),
      [
        'create_subscription',
        { stream_name: 'NETCONF', filter: ['subtree', '<sr-policy-candidate-path-change-event/>'] },
      ],
      edit(linkState('r1-r2', false)),
      ['take_notification'],
    ]);
    expect(results.filter(({ error }) => error)).toEqual([]);
    expect(parseMessage(results[3].text).body['sr-policy-candidate-path-change-event']).toMatchObject({
      'existing-preference': '200',
      'new-preference': '100',
    });
  });
});

it('yangcli edits, commits and reads', async () => {
  const server = await serveProcess();
  // yangcli 2.13 cannot read a restricted enumeration, so it gets a copy with the workaround of docs/clients/yangcli.md.
  const module = 'ietf-routing-policy@2021-10-11.yang';
  const text = readFileSync(join(EXAMPLES, '../yang/modules/ietf', module), 'utf8');
  const home = scratch({
    [`modules/${module}`]: text.replace('type match-set-options-type {', 'default any; type enumeration {'),
    'set.xml': `<config xmlns="${NC}">${tagSet('from-yangcli')}</config>`,
    script: 'edit-config target=candidate config=@set.xml\ncommit\nget-config source=running\nquit\n',
  });
  const login = [
    '--server=127.0.0.1',
    `--ncport=${server.port}`,
    '--user=admin',
    `--password=${ADMIN_PASSWORD}`,
  ];
  const args = [...login, '--batch-mode', `--run-script=${join(home, 'script')}`];
  const { status, stdout } = await run(program('yangcli', 'yangcli'), args, {
    cwd: home,
    env: { HOME: home },
  });
  expect(status).toBe(0);
  expect(stdout.match(/Auto-load for module .* failed.*/g)).toBeNull();
  expect(stdout).toMatch(/RPC Data Reply[\s\S]*from-yangcli/);
  expect((await (await server.connect()).getConfig('running')).text).toContain('from-yangcli');
});

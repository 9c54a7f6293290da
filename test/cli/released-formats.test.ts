// What a release wrote must open whole in every later one. The fixtures are never made again or edited.
// Format 1 is the demo network after four commits and a pending confirmed one, left by kill -9.
import { cpSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import { scratch, signalbox } from '../support/cli.js';
import { parseMessage } from '../support/client.js';
import { serveProcess } from '../support/serve-process.js';

const fixture = (name) => fileURLToPath(new URL(`fixtures/format-1/${name}`, import.meta.url));
const expected = (name) => parseMessage(readFileSync(fixture(name), 'utf8')).data;

const SOURCES = {
  'data directory': (dataDir) => cpSync(fixture('data'), dataDir, { recursive: true }),
  backup: (dataDir) =>
    expect(signalbox(['restore', fixture('backup.gz'), '--data-dir', dataDir]).status).toBe(0),
};

it.each(Object.keys(SOURCES))('opens a %s of format 1', async (source) => {
  const dataDir = scratch();
  SOURCES[source](dataDir);
  // The stored password must be the one that works.
  const options = { dataDir, env: { SIGNALBOX_ADMIN_PASSWORD: 'not-this-one' } };
  const server = await serveProcess([], options);
  const client = await server.connect();
  expect((await client.getConfig('running')).data).toEqual(expected('running.xml'));

  const { commit } = (await client.get('/commits')).data.commits;
  expect(commit.toSorted((a, b) => a.id - b.id)).toMatchObject([
    { operation: 'load' },
    { user: 'admin', comment: 'In the checkpoint' },
    { operation: 'edit' },
    { override: 'Planned work' },
    { operation: 'commit' },
    { operation: 'revert' },
  ]);
  const { routing } = (await client.get('/routing/segment-routing/sr-policy/policies/policy/binding-sid'))
    .data;
  const sids = routing['segment-routing']['sr-policy'].policies.policy.map(
    (each) => each['binding-sid']['allocated-sid'],
  );
  expect(sids).toEqual(['24003', undefined, '24001', '24002']);

  await client.must('<rollback xmlns="urn:signalbox:signalbox-history"><id>2</id></rollback>');
  expect((await client.getConfig('running')).data).toEqual(expected('startup.xml'));
  await client.must('<rollback xmlns="urn:signalbox:signalbox-history"><id>3</id></rollback>');
  await server.stop();
  const booted = await (await serveProcess(['--boot', 'startup'], options)).connect();
  expect((await booted.getConfig('running')).data).toEqual(expected('startup.xml'));
});

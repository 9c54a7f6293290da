// What a release stores: a data directory as kill -9 leaves it, and a backup of it.
import { createHash } from 'node:crypto';
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import ssh2 from 'ssh2';
import { expect } from 'vitest';
import { scratch } from '../support/cli.js';
import { DEMO } from './build.js';

const HISTORY = 'xmlns="urn:signalbox:signalbox-history"';
const SIDS = '/routing/segment-routing/sr-policy/policies/policy/binding-sid';
const HOST_KEY = 'ssh_host_key';
const PASSWORD = 'pässword of ada';

const policy = (content: string) =>
  `<routing-policy xmlns="urn:ietf:params:xml:ns:yang:ietf-routing-policy"><policy-definitions>${content}</policy-definitions></routing-policy>`;
const named = (name: string) => policy(`<policy-definition><name>${name}</name></policy-definition>`);

/** It comes first in its list and last in time, so its binding SID shows whether the others were remembered. */
const SR_POLICY = `<routing xmlns="urn:ietf:params:xml:ns:yang:ietf-routing">
  <segment-routing xmlns="urn:ietf:params:xml:ns:yang:ietf-sr-policy"><sr-policy><policies><policy>
    <color>5</color><endpoint>192.0.2.3</endpoint>
    <candidate-paths><candidate-path>
      <protocol-origin>local</protocol-origin><originator>64496:192.0.2.1</originator><discriminator>1</discriminator>
      <metric-type xmlns="urn:signalbox:signalbox-sr">igp</metric-type>
    </candidate-path></candidate-paths>
  </policy></policies></sr-policy></segment-routing>
</routing>`;

/** The history, a checkpoint with a journal after it, startup, binding SIDs, and a pending confirmed commit. */
export async function writeStored(build, folder: string) {
  const dataDir = scratch();
  const must = (args: string[], input = '') =>
    expect(build.run([...args, '--data-dir', dataDir], { input }).status).toBe(0);
  const done = async (reply) => expect((await reply).errors).toEqual([]);
  const first = await build.serve(['--boot', 'startup', '--load', ...DEMO], { dataDir });
  let client = await first.connect();
  await done(client.edit('candidate', SR_POLICY));
  await done(client.commit(`<comment ${HISTORY}>In the checkpoint</comment>`));
  await client.must('<copy-config><target><startup/></target><source><running/></source></copy-config>');
  await first.stop();

  const key = ssh2.utils.generateKeyPairSync('ecdsa', { bits: 256, comment: 'only for tests' });
  writeFileSync(join(folder, 'key.pub'), key.public);
  must(['user', 'add', 'ada'], `${PASSWORD}\n`);
  must(['user', 'add', 'bob', '--key', join(folder, 'key.pub')]);

  const second = await build.serve([], { dataDir });
  client = await second.connect();
  await done(client.edit('running', named('in the journal, é\u{1f600}')));
  await done(client.edit('candidate', named('overridden')));
  await done(
    client.commit(
      '<override-interlocks xmlns="urn:signalbox:signalbox-impact">Planned work</override-interlocks>',
    ),
  );
  await done(client.edit('candidate', named('never confirmed')));
  await done(client.commit('<confirmed/><persist>token</persist>'));
  must(['backup', join(folder, 'backup.gz')]);
  await second.stop('SIGKILL');
  cpSync(dataDir, join(folder, 'data'), { recursive: true });
  for (const name of ['LOCK', 'LOG', 'LOG.old']) rmSync(join(folder, 'data/store', name), { force: true });
  rmSync(join(folder, 'data', HOST_KEY));
}

/** The fixtures have no file with a private key. The backup holds the text of the host key's. */
function copyDataDirectory(_build, folder: string, dataDir: string) {
  cpSync(join(folder, 'data'), dataDir, { recursive: true });
  const lines = gunzipSync(readFileSync(join(folder, 'backup.gz')))
    .toString()
    .trim()
    .split('\n');
  const [, , text] = lines.map((line) => JSON.parse(line)).find(([, name]) => name === HOST_KEY);
  writeFileSync(join(dataDir, HOST_KEY), text, { mode: 0o600 });
}

/** Each fills an empty data directory from the folder of a release. */
export const SOURCES = {
  'data directory': copyDataDirectory,
  backup: (build, folder, dataDir) =>
    expect(build.run(['restore', join(folder, 'backup.gz'), '--data-dir', dataDir]).status).toBe(0),
};

/** All that clients find in a data directory that `writeStored` made. */
export async function readStored(build, folder: string, source: string) {
  const dataDir = scratch();
  SOURCES[source](build, folder, dataDir);
  // The stored password must be the one that works.
  const options = { dataDir, env: { SIGNALBOX_ADMIN_PASSWORD: 'not-this-one' } };
  const server = await build.serve([], options);
  let hostKey = '';
  const client = await server.connect({
    hostVerifier(key) {
      hostKey = createHash('sha256').update(key).digest('base64');
      return true;
    },
  });
  await server.connect({ username: 'ada', password: PASSWORD });
  const blob = Buffer.from(readFileSync(join(folder, 'key.pub'), 'utf8').split(' ')[1], 'base64');
  const fingerprint = `SHA256:${createHash('sha256').update(blob).digest('base64').replace('=', '')}`;
  expect(
    JSON.parse(build.run(['user', 'list', '--json', '--data-dir', dataDir]).stdout).users,
  ).toContainEqual(
    expect.objectContaining({ name: 'bob', keys: [expect.objectContaining({ fingerprint })] }),
  );
  const running = (await client.getConfig('running')).data;
  // The start has undone the confirmed commit, at a time of its own.
  const commits = (await client.get('/commits')).data.commits.commit
    .toSorted((a, b) => a.id - b.id)
    .map(({ id, time, user, operation, comment, override }) =>
      operation === 'revert' ? { id, user, operation } : { id, time, user, operation, comment, override },
    );
  const sids = (await client.get(SIDS)).data.routing['segment-routing']['sr-policy'].policies.policy.map(
    (each) => each['binding-sid']['allocated-sid'],
  );
  const earlier = {};
  for (const id of [5, 3, 2, 1]) {
    await client.must(`<rollback ${HISTORY}><id>${id}</id></rollback>`);
    earlier[id] = (await client.getConfig('running')).data;
  }
  await server.stop();
  const booted = await build.serve(['--boot', 'startup'], options);
  const startup = (await (await booted.connect()).getConfig('running')).data;
  await booted.stop();
  return { hostKey, running, commits, sids, earlier, startup };
}

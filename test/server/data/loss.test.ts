// What a data directory may lose is refused with a way on, and what a crash may leave is not.
import { execFile } from 'node:child_process';
import {
  appendFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { pino } from 'pino';
import ssh2 from 'ssh2';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { backUp, restore } from '../../../app/backup/backup.js';
import { recover } from '../../../app/backup/recover.js';
import { openDataDirectory } from '../../../app/data/open.js';
import { Datastores } from '../../../datastore/datastores.js';
import { generateKeyPair, loadHostKey } from '../../../server/transport/ssh/host-key.js';
import { parseKey } from '../../../service/users/keys.js';
import { Users } from '../../../service/users/users.js';
import { toJson } from '../../../yang/json/writer.js';
import { MAIN, scratch, signalbox } from '../../support/cli.js';
import { caller } from '../../support/configure.js';
import { fragmentsOf } from '../../support/data.js';
import { LEDGER_YANG, ledgerXml } from '../../support/ledger.js';
import { schemaOf } from '../../support/schema.js';
import { serve } from '../../support/server.js';

const schema = schemaOf(LEDGER_YANG);
const addAdmin = (dataDir) => new Users(dataDir).addKeys('admin', [parseKey(generateKeyPair().public)]);

/** The steps of a server's start, without SSH. */
async function start(dataDir) {
  const { storage, markServed } = await openDataDirectory(dataDir, pino({ level: 'silent' }));
  const datastores = await Datastores.open({ schema, applications: [], storage });
  await loadHostKey(dataDir);
  await new Users(dataDir).createAdminOnce('secret');
  markServed();
  return datastores;
}

/** Version N is commit N. */
async function servedVersion(dataDir) {
  const datastores = await start(dataDir);
  const version = toJson(schema, datastores.running.tree)['test:ledger']?.version ?? 0;
  expect(datastores.commits).toHaveLength(version);
  await datastores.close();
  return version;
}

// Snapshots as kill -9 leaves them: `5` and `12` in the first and second run, and `20` later in the second.
let snapshots = '';
beforeAll(async () => {
  snapshots = mkdtempSync(join(tmpdir(), 'signalbox-'));
  const live = join(snapshots, 'live');
  await addAdmin(live);
  let datastores = await start(live);
  for (let version = 1; version <= 20; version++) {
    await datastores.edit(caller(), 'running', { fragments: fragmentsOf(schema, ledgerXml(version, 1000)) });
    if ([5, 12, 20].includes(version)) cpSync(live, join(snapshots, `${version}`), { recursive: true });
    if (version !== 10) continue;
    await datastores.close();
    datastores = await start(live);
  }
  await datastores.close();
});
afterAll(() => rmSync(snapshots, { recursive: true }));

function crashed() {
  const dataDir = scratch();
  cpSync(join(snapshots, '20'), dataDir, { recursive: true });
  const path = (name) =>
    typeof name === 'string'
      ? join(dataDir, name)
      : join(
          dataDir,
          'store',
          readdirSync(join(dataDir, 'store')).find((each) => name.test(each)),
        );
  const remove = (...names) => {
    for (const name of names) rmSync(path(name), { recursive: true, force: true });
  };
  return {
    dataDir,
    path,
    remove,
    write: (name, content) => writeFileSync(path(name), content),
    cut: (name, bytes) => truncateSync(path(name), statSync(path(name)).size - bytes),
    flip(name, at) {
      const bytes = readFileSync(path(name));
      bytes[at < 0 ? bytes.length + at : at] ^= 1;
      writeFileSync(path(name), bytes);
    },
    putBack(name, version) {
      remove(name);
      cpSync(join(snapshots, `${version}`, name), path(name), { recursive: true });
    },
  };
}

const dataIn = (dataDir) =>
  readdirSync(dataDir, { recursive: true })
    .filter((name) => !/LOG|LOCK/.test(name) && statSync(join(dataDir, name)).isFile())
    .sort()
    .map((name) => [name, readFileSync(join(dataDir, name), 'latin1')]);

const [LOG, TABLE, MANIFEST, SEAL] = [/\.log$/, /\.ldb$/, /^MANIFEST/, 'store/SEAL'];
const WITNESS = 'store.seal';

describe('a loss is refused, changes nothing, and can be accepted', () => {
  it.each([
    ['no seal', (d) => d.remove(SEAL), 'SEAL is missing or empty', 20],
    ['no seal and a cut log', (d) => [d.remove(SEAL), d.cut(LOG, 3000)], 'SEAL is missing or empty', 19],
    [
      'an empty seal and a cut log',
      (d) => [d.write(SEAL, ''), d.cut(LOG, 3000)],
      'SEAL is missing or empty',
      19,
    ],
    [
      'neither seal, and a cut log',
      (d) => [d.remove(SEAL, WITNESS), d.cut(LOG, 3000)],
      'SEAL is missing',
      19,
    ],
    ['a cut seal', (d) => d.cut(SEAL, 3), 'does not hold the number', 20],
    [
      'an old seal and a cut log',
      (d) => [d.putBack(SEAL, 12), d.cut(LOG, 3000)],
      'latest writes are missing',
      19,
    ],
    ['an empty witness', (d) => d.write(WITNESS, ''), 'store.seal beside it is empty', 20],
    ['an old store', (d) => d.putBack('store', 5), 'is an older copy', 5],
    ['no store', (d) => d.remove('store'), 'is missing or empty', 0],
    ['an empty store', (d) => [d.remove('store'), mkdirSync(d.path('store'))], 'is missing or empty', 0],
    ['users alone', (d) => d.remove('store', WITNESS, 'ssh_host_key'), 'is missing or empty', 0],
    ['a host key and the witness alone', (d) => d.remove('store', 'users.json'), 'is missing or empty', 0],
    ['no log', (d) => d.remove(LOG), 'latest writes are missing', 10],
    ['a flipped bit in the log', (d) => d.flip(LOG, 1000), 'writes are missing', 10],
    ['no CURRENT', (d) => d.remove('store/CURRENT'), 'CURRENT is missing', 20],
    ['no MANIFEST', (d) => d.remove(MANIFEST), /MANIFEST-\d+ is missing/, 20],
    ['a cut MANIFEST', (d) => d.cut(MANIFEST, 5), 'is damaged', 20],
    ['no users', (d) => d.remove('users.json'), 'users.json is missing', 20],
    ['no users and no witness', (d) => d.remove('users.json', WITNESS), 'users.json is missing', 20],
    ['users made anew', (d) => [d.remove('users.json'), addAdmin(d.dataDir)], 'has been made anew', 20],
    ['no host key', (d) => d.remove('ssh_host_key'), 'ssh_host_key is missing', 20],
    ...(process.platform === 'linux'
      ? [['an old seal', (d) => d.putBack(SEAL, 12), 'SEAL is an older copy', 20]]
      : []),
  ])('%s', async (_, damage, message, kept) => {
    const directory = crashed();
    const { dataDir } = directory;
    await Promise.all([damage(directory)].flat());
    const before = dataIn(dataDir);
    await expect(start(dataDir)).rejects.toThrow(message);
    await expect(start(dataDir)).rejects.toThrow(`signalbox recover --data-dir ${dataDir}`);
    expect(dataIn(dataDir)).toEqual(before);
    expect(await recover(dataDir, { empty: false })).toMatchObject({ changed: true, commit: kept });
    expect(await servedVersion(dataDir)).toBe(kept);
  });

  it.each([
    ['missing', (d) => d.remove(TABLE)],
    ['cut off', (d) => d.cut(TABLE, 10)],
    ['fails its checksums', (d) => d.flip(TABLE, 100)],
    ['fails its checksums', (d) => d.flip(TABLE, -1)],
    ['missing', (d) => d.remove(TABLE, MANIFEST)],
  ])('a listed table leaves only an empty start: %s', async (message, damage) => {
    const directory = crashed();
    const { dataDir } = directory;
    damage(directory);
    await expect(start(dataDir)).rejects.toThrow(message);
    await expect(recover(dataDir, { empty: false })).rejects.toThrow('signalbox recover --empty');
    const { replaced } = await recover(dataDir, { empty: true });
    expect(existsSync(join(replaced, SEAL))).toBe(true);
    expect(await servedVersion(dataDir)).toBe(0);
  });

  it('the store that a restore has replaced, although it has more writes', async () => {
    const { dataDir, putBack } = crashed();
    const file = join(scratch(), 'backup');
    await backUp(dataDir, file);
    await restore(dataDir, file);
    expect(await servedVersion(dataDir)).toBe(20);
    putBack('store', 12);
    await expect(start(dataDir)).rejects.toThrow('another store has been put in its place');
  });
});

it('has all commits again once a missing log is put back', async () => {
  const { dataDir, path, remove } = crashed();
  const [log, content] = [path(LOG), readFileSync(path(LOG))];
  remove(LOG);
  await expect(start(dataDir)).rejects.toThrow('Put the right files back');
  writeFileSync(log, content);
  expect(await servedVersion(dataDir)).toBe(20);
});

it('makes no backup of a directory that has lost commits', async () => {
  const { dataDir, putBack } = crashed();
  putBack('store', 5);
  const file = join(scratch({ backup: 'good' }), 'backup');
  await expect(backUp(dataDir, file)).rejects.toThrow('is an older copy');
  expect(readFileSync(file, 'utf8')).toBe('good');
});

describe('what a crash leaves opens whole', () => {
  const table = (d) => readFileSync(d.path(TABLE));
  it.each([
    ['an empty table', (d) => d.write('store/000090.ldb', '')],
    ['half a table', (d) => d.write('store/000090.ldb', table(d).subarray(0, 5000))],
    ['a table with a hole', (d) => d.write('store/000090.ldb', table(d).fill(0, 100, 4000))],
    [
      'whole tables with the next numbers',
      (d) => [7, 8, 9].map((n) => d.write(`store/00000${n}.ldb`, table(d))),
    ],
    [
      'temporary files',
      (d) => ['store/000007.dbtmp', `${SEAL}.new`, 'users.json.new'].map((n) => d.write(n, 'x')),
    ],
    [
      'an old MANIFEST and log',
      (d) => ['MANIFEST-000002', '000003.log'].map((n) => d.putBack(`store/${n}`, 5)),
    ],
    [
      'a new MANIFEST and log, not yet in use',
      (d) => ['MANIFEST-000007', '000009.log'].map((n) => d.write(`store/${n}`, '')),
    ],
    ['a torn end of the log', (d) => appendFileSync(d.path(LOG), readFileSync(d.path(LOG)).subarray(0, 100))],
    ['zeros at the end of the log', (d) => appendFileSync(d.path(LOG), Buffer.alloc(40_000))],
    [
      'a torn end of the MANIFEST',
      (d) => appendFileSync(d.path(MANIFEST), readFileSync(d.path(MANIFEST)).subarray(0, 12)),
    ],
    ['a witness that is behind', (d) => d.putBack(WITNESS, 12)],
    ['no witness, as release 0.1 leaves it', (d) => d.remove(WITNESS)],
    [
      'a seal that is behind after a power cut',
      (d) => {
        d.putBack(SEAL, 12);
        d.write(WITNESS, readFileSync(d.path(WITNESS), 'utf8').replace(/.{12}\n/, 'abcdefabcdef\n'));
      },
    ],
  ])('%s', async (_, leave) => {
    const directory = crashed();
    leave(directory);
    expect(await recover(directory.dataDir, { empty: false })).toMatchObject({ changed: false });
    expect(await servedVersion(directory.dataDir)).toBe(20);
  });
});

describe('a first start goes on', () => {
  it.each([
    ['ssh-keygen', () => ssh2.utils.generateKeyPairSync('ecdsa', { bits: 256, comment: 'root@r1' })],
    ['another server', generateKeyPair],
  ])('beside a host key from %s that was put there', async (_, generate) => {
    const { private: key } = generate();
    expect(await servedVersion(scratch({ ssh_host_key: key }))).toBe(0);
  });

  it('after release 0.1 was killed between its first write and its seal', async () => {
    const dataDir = scratch();
    const { storage } = await openDataDirectory(dataDir, pino({ level: 'silent' }));
    await storage.write([['format', '{"version":1}']]);
    await storage.close();
    for (const name of [SEAL, WITNESS]) rmSync(join(dataDir, name));
    expect(await servedVersion(dataDir)).toBe(0);
  });
});

it('a server refuses to start without its host key, until the command has accepted that', async () => {
  const server = await serve();
  const { dataDir, hostKeyFingerprint } = server;
  await server.close();
  rmSync(join(dataDir, 'ssh_host_key'));
  await expect(server.restart()).rejects.toThrow('ssh_host_key is missing');
  expect(signalbox(['recover', '--data-dir', dataDir]).stdout).toContain(
    'The next start makes a new host key',
  );
  await (await server.restart()).connect();
  expect(server.hostKeyFingerprint).not.toBe(hostKeyFingerprint);
});

it('keeps its lock when its own process tries to open the store again', async () => {
  const { dataDir } = await serve();
  await expect(start(dataDir)).rejects.toThrow('in use');
  await expect(
    promisify(execFile)(process.execPath, [MAIN, 'recover', '--empty', '--data-dir', dataDir]),
  ).rejects.toThrow('Stop it before you recover');
});

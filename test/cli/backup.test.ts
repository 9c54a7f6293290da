import { execFile } from 'node:child_process';
import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { gunzipSync, gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { MAIN, scratch, signalbox } from '../support/cli.js';
import { ledgerFlags, ledgerXml, versionIn } from '../support/ledger.js';
import { serveProcess } from '../support/serve-process.js';

async function backedUp() {
  const flags = [...ledgerFlags(), '--boot', 'startup'];
  const server = await serveProcess(flags);
  const client = await server.connect();
  for (const version of [1, 2]) await client.edit('running', ledgerXml(version));
  await client.must('<copy-config><target><startup/></target><source><running/></source></copy-config>');
  const file = join(scratch(), 'backup.gz');
  expect(signalbox(['backup', file, '--data-dir', server.dataDir, '--json'])).toMatchObject({
    status: 0,
    stdout: '{\n  "commit": 2\n}\n',
  });
  return { flags, server, client, file };
}

it('restores the datastores, the history, the users and the host key elsewhere', async () => {
  const { flags, server, file } = await backedUp();
  const dataDir = join(scratch(), 'new');
  expect(signalbox(['restore', file, '--data-dir', dataDir]).status).toBe(0);
  const restored = await serveProcess(flags, { dataDir, env: { SIGNALBOX_ADMIN_PASSWORD: 'another' } });
  const hostKey = ({ output }) => /SHA256:\S+/.exec(output.stdout)[0];
  expect(hostKey(restored)).toBe(hostKey(server));
  const client = await restored.connect();
  expect(await versionIn(client, 'startup')).toBe(2);
  await client.must('<rollback xmlns="urn:signalbox:signalbox-history"><id>1</id></rollback>');
  expect(await versionIn(client)).toBe(1);
});

it('keeps the backup and all of the data directory to their owner', async () => {
  const { server, file } = await backedUp();
  const paths = [
    file,
    ...readdirSync(server.dataDir, { recursive: true }).map((name) => join(server.dataDir, name)),
  ];
  expect(paths.filter((path) => statSync(path).mode & 0o077)).toEqual([]);
});

it('takes a whole commit, no older than its start, from a server that is busy', async () => {
  const flags = ledgerFlags();
  const server = await serveProcess(flags);
  const client = await server.connect();
  let version = 0;
  while (version < 30) await client.edit('running', ledgerXml(++version));
  const file = join(scratch(), 'backup.gz');
  let finished = false;
  const backup = promisify(execFile)(process.execPath, [
    MAIN,
    'backup',
    file,
    '--data-dir',
    server.dataDir,
    '--json',
  ]).finally(() => {
    finished = true;
  });
  while (!finished && version < 5000) await client.edit('running', ledgerXml(++version));
  const { commit } = JSON.parse((await backup).stdout);
  expect(commit).toBeGreaterThanOrEqual(30);
  const dataDir = scratch();
  signalbox(['restore', file, '--data-dir', dataDir]);
  expect(await versionIn(await (await serveProcess(flags, { dataDir })).connect())).toBe(commit);
});

it('refuses to restore under a running server, and sets a damaged store aside', async () => {
  const { flags, server, file } = await backedUp();
  const args = ['restore', file, '--data-dir', server.dataDir, '--json'];
  expect(signalbox(args)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('Stop it before you restore'),
  });
  await server.stop();
  rmSync(join(server.dataDir, 'store/CURRENT'));
  const { replaced } = JSON.parse(signalbox(args).stdout);
  expect(readdirSync(replaced)).toEqual(['ssh_host_key', 'store', 'users.json']);
  expect(await versionIn(await (await serveProcess(flags, { dataDir: server.dataDir })).connect())).toBe(2);
});

it('refuses a file that is not a whole backup, and leaves the directory as it was', async () => {
  const { file } = await backedUp();
  const bytes = readFileSync(file);
  const edited = (change) => gzipSync(change(gunzipSync(bytes).toString()));
  const cases = [
    [bytes.subarray(0, -5), 'damaged'],
    [Buffer.from(bytes).fill(7, 5000, 5001), 'damaged'],
    [edited((text) => text.replace(/^\["record","head".*\n/m, '')), 'is damaged or cut off'],
    [edited((text) => text.replace('"signalbox-backup",1', '"signalbox-backup",2')), 'has backup format 2'],
    [edited((text) => text.replace('"users.json"', '"../users.json"')), 'holds an unknown file'],
    [edited((text) => text.replace(/(?<="head",)".*"/, '"{"')), 'the record "head" is malformed'],
    [edited((text) => text.replace(/(?<="format",)".*"/, '"[]"')), 'the record "format" is malformed'],
    [gunzipSync(bytes), 'is a backup that has been unpacked'],
    ['<config/>', 'is not a Signalbox backup'],
  ];
  const dataDir = scratch({ 'users.json': 'mine' });
  for (const [content, message] of cases) {
    writeFileSync(file, content);
    expect(signalbox(['restore', file, '--data-dir', dataDir])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(message),
    });
    expect(readdirSync(dataDir)).toEqual(['users.json']);
  }
});

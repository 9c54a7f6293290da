import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { startServer } from '../../library/signalbox.js';
import { scratch } from '../support/cli.js';
import { ADMIN_PASSWORD, connect } from '../support/client.js';
import { started } from '../support/library.js';
import { moduleText } from '../support/schema.js';

const own = () => ({
  routing: false,
  modules: ['own'],
  yangDirs: [scratch({ 'own.yang': moduleText('own', 'leaf a { type uint8; } leaf b { type uint8; }') })],
});

function temporaryFolder() {
  const folder = scratch();
  vi.stubEnv('TMPDIR', folder);
  onTestFinished(() => void vi.unstubAllEnvs());
  return folder;
}

it('needs no option: it serves routing policy on loopback, and leaves nothing behind', async () => {
  const folder = temporaryFolder();
  const server = await startServer();
  onTestFinished(server.close);
  expect(server).toEqual({
    host: '127.0.0.1',
    port: expect.any(Number),
    createdPassword: expect.any(String),
    hostKeyFingerprint: expect.stringMatching(/^SHA256:/),
    close: expect.any(Function),
  });
  const client = await connect({ port: server.port, password: server.createdPassword });
  expect((await client.get('/yang-library')).text).toContain('>ietf-routing-policy<');
  expect(readdirSync(folder)).toHaveLength(1);
  await server.close();
  expect(readdirSync(folder)).toEqual([]);
});

it('leaves the routing modules out when told to', async () => {
  const { client } = await started(own());
  const { text } = await client.get('/yang-library');
  expect(text).toContain('>own<');
  expect(text).not.toContain('ietf-routing-policy');
});

it('merges the text after the files', async () => {
  const file = join(scratch({ 'a.json': '{"own:a": 1, "own:b": 1}' }), 'a.json');
  const { client } = await started({ ...own(), configFiles: [file], config: '<b xmlns="urn:own">2</b>' });
  expect((await client.getConfig('running')).data).toEqual({ a: '1', b: '2' });
});

it('keeps a data directory that it was given', async () => {
  const options = { ...own(), dataDir: join(scratch(), 'data'), config: '{"own:a": 1}' };
  const first = await started(options);
  await first.client.edit('running', '<a xmlns="urn:own">2</a>');
  await first.server.close();
  expect(existsSync(options.dataDir)).toBe(true);
  expect((await (await started(options)).client.getConfig('running')).data).toEqual({ a: '2' });
});

it('hands the log to a function', async () => {
  const lines = [];
  await started({ routing: false, log: (line) => lines.push(JSON.parse(line)) });
  expect(lines).toContainEqual(
    expect.objectContaining({ level: 'info', msg: 'session opened', user: 'admin' }),
  );
});

it.each([
  [{ config: '\n<a xmlns="urn:own">300</a>' }, /^config:2:\d+: .*300/],
  [{ configFiles: ['nowhere.xml'] }, 'nowhere.xml cannot be read'],
  [{ modules: ['own.yang'] }, 'neither NAME nor NAME@YYYY-MM-DD'],
  [{ datadir: 'x' }, 'There is no option "datadir". Did you mean "dataDir"?'],
  [{ host: '', modules: ['missing'] }, 'The host is empty.'],
  [{ routesDir: '.' }, 'has no use'],
])('rejects %j, and leaves nothing behind', async (options, message) => {
  const base = own();
  const folder = temporaryFolder();
  await expect(startServer({ ...base, adminPassword: ADMIN_PASSWORD, ...options })).rejects.toThrow(message);
  expect(readdirSync(folder)).toEqual([]);
});

it('skips the data of unknown modules when told to, and logs it', async () => {
  const config = '<a xmlns="urn:own">1</a><clock xmlns="urn:vendor"><zone>UTC</zone></clock>';
  await expect(startServer({ ...own(), config })).rejects.toThrow('skipUnknown leaves it out');
  const lines = [];
  const { client } = await started({ ...own(), config, skipUnknown: true, log: (line) => lines.push(line) });
  expect((await client.getConfig('running')).data).toEqual({ a: '1' });
  expect(lines.join()).toContain('Skipped \\"clock\\" of urn:vendor');
});

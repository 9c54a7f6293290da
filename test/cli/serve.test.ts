import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { scratch, signalbox } from '../support/cli.js';
import { moduleText } from '../support/schema.js';
import { serveProcess } from '../support/serve-process.js';

const own = () => [
  '--yang-dir',
  scratch({ 'own.yang': moduleText('own', 'leaf size { type uint8; }') }),
  '--module',
  'own',
];
const size = (value) => `<size xmlns="urn:own">${value}</size>`;

it('serves the demo, and shows the password that it made up only once', async () => {
  const env = { SIGNALBOX_ADMIN_PASSWORD: undefined };
  const first = await serveProcess(['--demo'], { env });
  const [, password] = /Password +(\S+) +\(shown only this once\)/.exec(first.output.stdout);
  expect((await (await first.connect({ password })).getConfig('running')).text).toContain(
    '<policy-definition>',
  );
  expect(await first.stop()).toBe(0);

  const second = await serveProcess(['--demo'], { env, dataDir: first.dataDir });
  await second.connect({ password });
  expect(first.output.stderr + second.output.stdout + second.output.stderr).not.toContain(password);
  expect(readFileSync(join(first.dataDir, 'users.json'), 'utf8')).not.toContain(password);
});

it('has an acknowledged commit after kill -9', async () => {
  const args = own();
  const first = await serveProcess(args);
  const client = await first.connect();
  await client.edit('candidate', size(7));
  expect((await client.commit()).ok).toBe(true);
  await first.stop('SIGKILL');
  const second = await serveProcess(args, { dataDir: first.dataDir });
  expect((await (await second.connect()).getConfig('running')).data).toEqual({ size: '7' });
});

it('loads a file into an empty store only, and says when it does not', async () => {
  const files = scratch({ 'one.xml': size(1), 'two.json': '{"own:size": 2}' });
  const first = await serveProcess([...own(), '--load', join(files, 'one.xml')]);
  await first.stop();
  const second = await serveProcess([...own(), '--load', join(files, 'two.json')], {
    dataDir: first.dataDir,
  });
  expect((await (await second.connect()).getConfig('running')).data).toEqual({ size: '1' });
  expect(second.output.stderr).toContain('--load fills only an empty one');
});

it('refuses to load a JSON value that clients would read back as another', () => {
  const sets = { 'tag-sets': { 'tag-set': [{ name: 'a', 'tag-value': ['10'] }] } };
  const cwd = scratch({
    'tags.json': JSON.stringify({ 'ietf-routing-policy:routing-policy': { 'defined-sets': sets } }),
  });
  expect(signalbox(['serve', '--port', '0', '--load', 'tags.json'], { cwd })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('another member of its union'),
  });
});

it('refuses to start without a module that its data needs, and loses nothing', async () => {
  const first = await serveProcess(own());
  await (await first.connect()).edit('running', size(3));
  await first.stop();
  const { status, stderr } = signalbox(['serve', '--port', '0', '--data-dir', first.dataDir]);
  expect(status).toBe(1);
  expect(stderr).toContain(
    '/own:size is not configuration in any loaded module.\nThe last start also had: own.',
  );
  const second = await serveProcess(own(), { dataDir: first.dataDir });
  expect((await (await second.connect()).getConfig('running')).data).toEqual({ size: '3' });
});

it('says in one line that its port is taken', async () => {
  const { port } = await serveProcess();
  const { status, stderr } = signalbox(['serve', '--port', `${port}`, '--data-dir', scratch()]);
  expect({ status, stderr }).toEqual({
    status: 1,
    stderr: expect.stringMatching(/^signalbox: .*in use.*\n$/),
  });
});

it.each([
  ['--port', '70000'],
  ['--boot', 'candidate'],
  ['--yang-dir', 'nowhere'],
  ['--module', 'own.yang'],
])('exits with status 2 on %s %s', (flag, value) => {
  expect(signalbox(['serve', flag, value])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(flag),
  });
});

it("loads a router's dump with --skip-unknown, which needs --load", async () => {
  const dump = `${scratch({ 'dump.xml': '<clock xmlns="urn:vendor"><zone>UTC</zone></clock>' })}/dump.xml`;
  const server = await serveProcess(['--load', dump, '--skip-unknown']);
  await server.stop();
  expect(server.output.stderr).toContain('of urn:vendor');
  expect(signalbox(['serve', '--skip-unknown', '--port', '0', '--data-dir', scratch()])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--skip-unknown needs --load'),
  });
});

// Nothing that is committed may end the process, or keep it from starting.
import { expect, it } from 'vitest';
import { scratch, signalbox } from '../support/cli.js';
import { largePatterns, matchingPaths } from '../support/patterns.js';
import { contexts, DELETE, ietf } from '../support/policy.js';
import { serveProcess } from '../support/serve-process.js';

const heap = (mebibytes) => ({ NODE_OPTIONS: `--max-old-space-size=${mebibytes}` });
const LARGE =
  matchingPaths(largePatterns(1000)) +
  contexts({ name: 'c', 'route-table': 'rib', ietf: { 'apply-policy': { 'import-policy': 'p' } } });
const routes = () => ['--routes-dir', scratch({ rib: '{"prefix":"10.0.0.0/8","as-path":"1 2"}\n' })];
const countOf = async (client) =>
  (await client.get('/policy-contexts/context/import')).data['policy-contexts'].context.import;

it('refuses patterns that would not fit the heap once compiled, in a commit and in a file', async () => {
  const client = await (await serveProcess(routes(), { env: heap(128) })).connect();
  const message = expect.stringContaining('compiled-percent allows 32 MiB');
  expect((await client.edit('running', LARGE)).errors).toMatchObject([{ tag: 'resource-denied', message }]);
  expect(signalbox(['validate', '-'], { input: LARGE, env: heap(128) })).toMatchObject({
    status: 1,
    stderr: message,
  });
});

it('starts on a store that a larger heap has filled with them, and can be repaired', async () => {
  const args = routes();
  const roomy = await serveProcess(args, { env: heap(1024) });
  const first = await roomy.connect();
  expect((await first.edit('running', LARGE)).ok).toBe(true);
  expect(await countOf(first)).toMatchObject({ rejected: '1' });
  await roomy.stop();

  const client = await (await serveProcess(args, { env: heap(128), dataDir: roomy.dataDir })).connect();
  expect(await countOf(client)).toEqual({ error: expect.stringContaining('as-path-set "s" cannot be used') });
  const repair = matchingPaths(['1 2']).replace('<as-path-set>', '<as-path-set nc:operation="replace">');
  expect((await client.edit('running', repair)).errors).toEqual([]);
  expect(await countOf(client)).toMatchObject({ accepted: '1' });
});

const nameOf = (n) => String(n).padEnd(500_000, 'x');
const named = (n, body = {}) => ietf({ policies: { [nameOf(n)]: body } });

it('refuses the commit that would fill the heap, starts again, and lets data be deleted', async () => {
  const server = await serveProcess([], { env: heap(96) });
  const writer = await server.connect();
  let count = 0;
  let reply = await writer.edit('running', named(count));
  while (reply.ok) reply = await writer.edit('running', named(++count));
  expect(reply.errors).toMatchObject([{ tag: 'resource-denied' }]);
  expect(count).toBeGreaterThan(40);
  await server.stop('SIGKILL');

  const { status, stderr } = signalbox(['serve', '--port', '0', '--data-dir', server.dataDir], {
    env: heap(56),
  });
  expect([status, stderr]).toEqual([
    1,
    expect.stringContaining('does not fit in memory, so the server cannot start'),
  ]);

  const again = await serveProcess([], { env: heap(96), dataDir: server.dataDir });
  const client = await again.connect();
  const all =
    '<routing-policy xmlns="urn:ietf:params:xml:ns:yang:ietf-routing-policy" nc:operation="delete"/>';
  expect((await client.edit('running', all)).errors).toEqual([]);
  expect((await client.edit('running', named(count))).errors).toEqual([]);
  expect(await again.stop()).toBe(0);
}, 180_000);

it('starts from a startup that takes most of the heap, as does running', async () => {
  const args = ['--boot', 'startup'];
  const roomy = await serveProcess(args);
  const writer = await roomy.connect();
  for (let n = 0; n < 100; n++)
    await writer.must(`<edit-config><target><running/></target><config>${named(n)}</config></edit-config>`);
  await writer.must('<copy-config><target><startup/></target><source><running/></source></copy-config>');
  await roomy.stop();
  const client = await (await serveProcess(args, { env: heap(100), dataDir: roomy.dataDir })).connect();
  expect((await client.edit('running', named(99, DELETE))).errors).toEqual([]);
}, 180_000);

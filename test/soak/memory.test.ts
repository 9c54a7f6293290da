// Nothing that is committed may end the process, or keep it from starting.
import { expect, it } from 'vitest';
import { scratch, signalbox } from '../support/cli.js';
import { IMPACT, interlocks } from '../support/impact.js';
import { largePatterns, matchingPaths } from '../support/patterns.js';
import { contexts, DELETE, ietf } from '../support/policy.js';
import { serveProcess } from '../support/serve-process.js';

const heap = (mebibytes) => ({ NODE_OPTIONS: `--max-old-space-size=${mebibytes}` });
const LARGE =
  matchingPaths(largePatterns(1000)) +
  contexts({ name: 'c', 'route-table': 'rib', ietf: { 'apply-policy': { 'import-policy': 'p' } } });
const REPAIR = matchingPaths(['1 2']).replace('<as-path-set>', '<as-path-set nc:operation="replace">');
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
  expect((await client.edit('running', REPAIR)).errors).toEqual([]);
  expect(await countOf(client)).toMatchObject({ accepted: '1' });
});

it('tells an interlock and a preview that such a chain cannot be checked', async () => {
  const args = routes();
  const roomy = await serveProcess(args, { env: heap(1024) });
  const guard = { name: 'i', context: 'c', direction: 'import', 'newly-accepted': { 'max-routes': 1 } };
  expect((await (await roomy.connect()).edit('running', LARGE + interlocks(guard))).errors).toEqual([]);
  await roomy.stop();

  const client = await (await serveProcess(args, { env: heap(128), dataDir: roomy.dataDir })).connect();
  const cause = expect.stringContaining('as-path-set "s" cannot be used');
  await client.edit('candidate', REPAIR);
  expect((await client.commit()).errors).toMatchObject([{ appTag: 'interlock-unchecked', message: cause }]);
  const { body } = await client.must(`<preview-commit xmlns="${IMPACT}"/>`);
  expect(body.context).toMatchObject({ name: 'c', error: cause });
  await client.edit('running', interlocks({ name: 'i', ...DELETE }));
  expect((await client.edit('running', REPAIR)).errors).toEqual([]);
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
});

it('saves and starts from a startup that takes most of the heap, as does running', async () => {
  const roomy = await serveProcess();
  const writer = await roomy.connect();
  for (let n = 0; n < 100; n++)
    await writer.must(`<edit-config><target><running/></target><config>${named(n)}</config></edit-config>`);
  await roomy.stop();
  const boot = () => serveProcess(['--boot', 'startup'], { env: heap(100), dataDir: roomy.dataDir });
  // The first such start saves running as startup.
  expect(await (await boot()).stop()).toBe(0);
  const client = await (await boot()).connect();
  expect((await client.get('/commits/commit[id=101]')).data).toBe('');
  expect((await client.edit('running', named(99, DELETE))).errors).toEqual([]);
});

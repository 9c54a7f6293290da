// One long name in the configuration can appear in thousands of entries of state or of a report.
import { expect, it } from 'vitest';
import { scratch } from '../support/cli.js';
import { ACCEPT, contexts, ietf } from '../support/policy.js';
import { serveProcess } from '../support/serve-process.js';
import { explicit, link, network, node, policy, router, sr } from '../support/sr-xml.js';

const LONG = 'x'.repeat(1_000_000);
const DENIED = [{ tag: 'resource-denied' }];
const many = (count, make) => Array.from({ length: count }, (_, i) => make(i));

async function serving(configuration) {
  const routes = ['--routes-dir', scratch({ rib: '{"prefix":"10.0.0.0/8"}\n' })];
  const server = await serveProcess(routes, { env: { NODE_OPTIONS: '--max-old-space-size=128' } });
  const client = await server.connect();
  expect((await client.edit('running', configuration)).errors).toEqual([]);
  return client;
}

it('refuses counts and advice that would not fit the heap, and goes on', async () => {
  const client = await serving(
    ietf({ policies: { [LONG]: many(500, () => ({ actions: ACCEPT })) } }) +
      contexts({ name: 'c', 'route-table': 'rib', ietf: { 'apply-policy': { 'import-policy': LONG } } }),
  );
  expect((await client.get('/policy-contexts/context/import')).errors).toMatchObject(DENIED);
  expect((await client.get('/policy-advice')).errors).toMatchObject(DENIED);
  const { data } = await client.get('/policy-contexts/context/table/routes');
  expect(data['policy-contexts'].context.table).toEqual({ routes: '1' });
});

it('cuts a long name short in the reason of a path, and refuses a report that is full of it', async () => {
  const policies = many(15, (i) => policy([explicit('list')], { color: i + 1, endpoint: '10.0.0.2' }));
  const client = await serving(
    network([
      router(1),
      node(LONG, { 'router-id': '10.0.0.2', 'sid-index': 2 }),
      link(1, 2).replace('<dest-node>r2', `<dest-node>${LONG}`),
    ]) + sr({ lists: { list: ['10.0.0.2'] }, policies }),
  );
  const failure =
    '<simulate-failure xmlns="urn:signalbox:signalbox-impact"><link>r1-r2</link></simulate-failure>';
  expect((await client.rpc(failure)).errors).toMatchObject(DENIED);
  await client.edit(
    'running',
    network([link(1, 2, { enabled: false }).replace(/<source>.*<\/destination>/, '')]),
  );
  const { text } = await client.get('/routing//policy[color=1]//invalid-reason');
  expect(text).toContain(`leads to node "${'x'.repeat(120)}...", to which the headend has no path`);
});

it('holds a long stack once for thousands of equal-cost paths, and refuses to write them all out', async () => {
  const parallel = (i) =>
    link(1, 2, { id: `l${i}`, 'adjacency-sid': undefined, 'reverse-adjacency-sid': undefined });
  const list = ['10.0.0.3', ...many(8000, () => 500)];
  const client = await serving(
    network([router(1), router(2), router(3), link(2, 3), ...many(2500, parallel)]) +
      sr({ lists: { list }, policies: [policy([explicit('list')])] }),
  );
  const failure =
    '<simulate-failure xmlns="urn:signalbox:signalbox-impact"><link>l1</link></simulate-failure>';
  expect((await client.rpc(failure)).errors).toMatchObject(DENIED);
  expect((await client.get('/routing//forwarding-paths')).errors).toMatchObject(DENIED);
  expect((await client.get('/routing/segment-routing/sr-policy/policies/policy/oper-state')).text).toContain(
    '>UP<',
  );
});

import { expect, it } from 'vitest';
import { createPolicyApplication } from '../../../../routing/policy/application.js';
import { configure } from '../../../support/configure.js';
import {
  contexts,
  DELETE,
  ietf,
  OC_ACCEPT,
  openconfig,
  prefixSet,
  prefixSets,
} from '../../../support/policy.js';
import { context, setUp, TABLE } from './setting.js';

it('counts each direction, with the hits of each statement', async () => {
  const state = await (await setUp()).read();
  expect(state.table).toEqual({ routes: 5, 'loaded-at': expect.stringMatching(/^\d{4}-/) });
  expect(state.import).toEqual({
    routes: 5,
    accepted: 2,
    rejected: 3,
    modified: 1,
    statement: [
      { policy: 'in', name: 'bogons', hits: '2' },
      { policy: 'in', name: 'customers', hits: '2' },
    ],
  });
  expect(state.export).toMatchObject({ routes: 5, accepted: 5, rejected: 0, modified: 0 });
});

it('narrows a table to some neighbours, however their addresses are spelt', async () => {
  const store = await setUp([
    context('edge', { neighbor: '2001:DB8:0::2' }),
    context('none', { neighbor: '::9' }),
  ]);
  expect(await store.read()).toMatchObject({
    table: { routes: 5 },
    import: { routes: 2, accepted: 1, modified: 1 },
  });
  expect(await store.read('none')).toMatchObject({ import: { routes: 0, accepted: 0, rejected: 0 } });
});

it('counts OpenConfig chains, and an empty chain by its default', async () => {
  const store = await setUp();
  const config = { 'import-policy': 'oc', 'default-export-policy': 'ACCEPT_ROUTE' };
  await store.edit(
    openconfig({ policies: { oc: [{ actions: OC_ACCEPT }] } }) +
      contexts({ name: 'oc', 'route-table': 'rib', openconfig: { 'apply-policy': { config } } }),
  );
  const state = await store.read('oc');
  expect(state.import).toMatchObject({ accepted: 5, statement: [{ policy: 'oc', hits: '5' }] });
  expect(state.export).toEqual({ routes: 5, accepted: 5, rejected: 0, modified: 0 });
});

it('follows each commit, and a restart', async () => {
  const store = await setUp();
  expect((await store.read()).import.accepted).toBe(2);
  await store.edit(ietf({ sets: prefixSets(prefixSet('customers', 'ipv6', '2001:db8::/32 32 32')) }));
  expect((await store.read()).import.accepted).toBe(3);
  await store.edit(contexts({ name: 'edge', neighbor: '192.0.2.1' }));
  expect((await store.read()).import.accepted).toBe(2);
  await store.edit(
    ietf({ policies: { in: [{ name: 'bogons', actions: { 'policy-result': 'accept-route' } }] } }),
  );
  expect((await store.read()).import.accepted).toBe(3);
  await store.restart();
  expect((await store.read()).import).toMatchObject({ routes: 3, accepted: 3 });
});

it('keeps a table as it was read while any context names it, and no longer', async () => {
  const store = await setUp();
  await store.read();
  store.write('rib', '10.0.0.0/8\n');
  await store.edit(contexts({ name: 'edge', ...DELETE }, context('next')));
  expect((await store.read('next')).table.routes).toBe(5);
  await store.edit(contexts({ name: 'next', 'route-table': DELETE }));
  expect(Object.keys(await store.read('next'))).toEqual(['name', 'ietf']);
  await store.edit(contexts(context('next')));
  expect((await store.read('next')).table.routes).toBe(1);
});

it.each([
  ['missing', 'The route file "missing" cannot be read: no such file or directory.'],
  ['folder', 'The route file "folder" is not a regular file.'],
  ['cut', 'The route file "cut" cannot be read at line 3, byte 53, after 1 route. The line is not one whole'],
  ['misspelt', 'at line 1, byte 0, after 0 routes. "bpg" is not a known protocol.'],
])('shows why the table "%s" cannot be read, and no counts', async (name, reason) => {
  const store = await setUp();
  store.write('cut', TABLE.slice(0, 70));
  store.write('misspelt', '{"prefix": "::/0", "protocol": "bpg"}');
  await store.edit(contexts({ name: 'edge', 'route-table': name }));
  const { table, import: counts } = await store.read();
  expect(table).toEqual({ error: expect.stringContaining(reason) });
  expect(counts).toBeUndefined();
});

it('says so when the server has no routes directory', async () => {
  const store = await configure(
    [createPolicyApplication()],
    contexts({ name: 'edge', 'route-table': 'rib' }),
  );
  expect(JSON.stringify(await store.state('//signalbox-policy:table'))).toContain(
    'no --routes-dir was given',
  );
});

it('shows why a chain cannot be evaluated, until the context supplies what it needs', async () => {
  const store = await setUp();
  const prepend = { 'bgp-actions': { 'set-as-path-prepend': { 'repeat-n': 2 } } };
  await store.edit(ietf({ policies: { all: [{ actions: prepend }] } }));
  expect((await store.read()).export).toEqual({ error: expect.stringContaining('no local-as is given') });
  await store.edit(contexts({ name: 'edge', 'local-as': 64500 }));
  expect((await store.read()).export).toMatchObject({ accepted: 5, modified: 5 });
});

it.each(['../rib', 'folder/rib', '/etc/hosts', '..', '.hidden', 'a\\b', ''])(
  'refuses %j as a table',
  async (name) => {
    const store = await setUp();
    await expect(async () => store.edit(contexts({ name: 'edge', 'route-table': name }))).rejects.toThrow(
      name ? "named by a file's name" : 'route-table',
    );
  },
);

it('refuses neighbours without a table', async () => {
  expect(await (await setUp()).errors(contexts({ name: 'bare', neighbor: '::1' }))).toMatchObject([
    { message: expect.stringContaining('Neighbors narrow a route-table') },
  ]);
});

import { describe, expect, it } from 'vitest';
import { FULL_ACCESS } from '../../../../datastore/access.js';
import { formatPath } from '../../../../yang/data/path.js';
import { contexts, xml } from '../../../support/policy.js';
import { context, setUp, TABLE } from './setting.js';

/** Reads everything but one node. */
function hiding(node: string) {
  const isBelow = (lower: string, upper: string) => `${lower}/`.startsWith(`${upper}/`);
  return {
    ...FULL_ACCESS,
    permits: (_, path) => !isBelow(formatPath(path), node),
    permitsSubtree: (_, path) =>
      path.length > 0 && !isBelow(formatPath(path), node) && !isBelow(node, formatPath(path)),
  };
}

const EDGE = "/signalbox-policy:policy-contexts/context[name='edge']";
const POLICY = '/ietf-routing-policy:routing-policy';

const page = (store, parameters = {}, access = FULL_ACCESS) =>
  store.rpc('get-context-routes', xml({ context: 'edge', ...parameters }), access);
const reload = (store, name = 'rib', access = FULL_ACCESS) =>
  store.rpc('reload-route-table', xml({ 'route-table': name }), access);
const prefixes = (output) => (output.result ?? []).map(({ route }) => route.prefix);

describe('get-context-routes', () => {
  it('gives each route with its verdict and its changes', async () => {
    expect((await page(await setUp(), { modified: true })).result).toEqual([
      {
        disposition: 'accept-route',
        policy: 'in',
        statement: 'customers',
        modified: true,
        route: { prefix: '198.51.100.0/24', neighbor: '2001:db8::2', metric: 5 },
        change: ['metric: 7 -> 5'],
      },
    ]);
  });

  it.each([
    [{ prefix: '10.0.0.0/8' }, ['10.0.0.0/8']],
    [{ prefix: '10.0.0.0/8', 'prefix-match': 'or-longer' }, ['10.0.0.0/8', '10.1.0.0/16']],
    [{ prefix: '10.2.3.4/32', 'prefix-match': 'or-shorter' }, ['10.0.0.0/8']],
    [{ prefix: '::/0', 'prefix-match': 'or-longer' }, ['2001:db8::/32']],
    [{ disposition: 'reject-route' }, ['10.0.0.0/8', '10.1.0.0/16', '2001:db8::/32']],
    [{ disposition: 'reject-route', direction: 'export' }, []],
    [{ disposition: 'reject-route', policy: 'in' }, ['10.0.0.0/8', '10.1.0.0/16']],
    [{ policy: 'in', statement: 'customers' }, ['198.51.100.0/24', '198.51.100.0/24']],
    [{ 'decided-by-default': null }, ['2001:db8::/32']],
  ])('filters by %j', async (filter, expected) => {
    expect(prefixes(await page(await setUp(), filter))).toEqual(expected);
  });

  it("pages through the routes of the context's neighbours, with no empty last page", async () => {
    const store = await setUp([context('edge', { neighbor: '2001:db8::2' })]);
    const first = await page(store, { limit: 1 });
    const second = await page(store, { limit: 1, cursor: first['next-cursor'] });
    expect([prefixes(first), prefixes(second)]).toEqual([['10.1.0.0/16'], ['198.51.100.0/24']]);
    expect(second['next-cursor']).toBeUndefined();
  });

  it('refuses a cursor from before a reload', async () => {
    const store = await setUp();
    const cursor = (await page(store, { limit: 1 }))['next-cursor'];
    await reload(store);
    await expect(page(store, { cursor })).rejects.toThrow('from before a reload');
  });

  it.each([
    [{ context: 'nope' }, 'There is no policy context named "nope".'],
    [{ context: 'bare' }, 'The policy context "bare" has no route-table.'],
    [{ context: 'lost' }, 'The route file "gone" cannot be read: no such file or directory.'],
    [{ policy: 'all' }, 'The chain has no policy named "all".'],
    [{ policy: 'in', statement: 'bogon' }, 'The policy "in" has no statement named "bogon".'],
    [{ cursor: '7' }, '"7" is not the next-cursor of an earlier reply.'],
    [{ 'prefix-match': 'or-longer' }, 'prefix-match'],
  ])('refuses %j', async (parameters, message) => {
    const store = await setUp([
      context('edge'),
      { name: 'bare' },
      context('lost', { 'route-table': 'gone' }),
    ]);
    await expect(page(store, parameters)).rejects.toThrow(message);
  });

  it.each([
    [EDGE, 'There is no policy context named "edge".'],
    [`${EDGE}/route-table`, 'You may not read all of the context'],
    [`${EDGE}/import/accepted`, 'You may not read the state of the context'],
    [`${POLICY}/policy-definitions/policy-definition[name='in']`, 'every policy and set'],
    [`${POLICY}/defined-sets/prefix-sets/prefix-set[name='bogons'][mode='ipv4']`, 'every policy and set'],
  ])('tells nothing to a caller who may not read %s', async (node, message) => {
    await expect(page(await setUp(), { policy: 'nope' }, hiding(node))).rejects.toThrow(message);
  });

  it('serves a caller from whom only other things are hidden', async () => {
    const access = hiding(`${POLICY}/policy-definitions/policy-definition[name='all']`);
    expect(prefixes(await page(await setUp(), {}, access))).toHaveLength(5);
  });
});

describe('reload-route-table', () => {
  it('gives every context that names the table its new routes, and later commits keep them', async () => {
    const store = await setUp([context('edge'), context('other', { 'local-as': 1 })]);
    await store.read();
    store.write('rib', '198.51.100.0/24\n');
    expect((await reload(store)).routes).toBe(1);
    expect((await store.read()).import).toMatchObject({ routes: 1, accepted: 1 });
    await store.edit(contexts({ name: 'third' }));
    expect((await store.read('other')).import).toMatchObject({ routes: 1, accepted: 1 });
  });

  it('fails on a cut-off file, and keeps the table that was read before', async () => {
    const store = await setUp();
    await store.read();
    store.write('rib', TABLE.slice(0, 70));
    await expect(reload(store)).rejects.toThrow('at line 3, byte 53, after 1 route.');
    expect(await store.read()).toMatchObject({ table: { routes: 5 }, import: { routes: 5 } });
  });

  it('tries again a table that could not be read, and shows the latest reason', async () => {
    const store = await setUp([context('edge', { 'route-table': 'late' })]);
    expect((await store.read()).table.error).toContain('no such file');
    store.write('late', '');
    await expect(reload(store, 'late')).rejects.toThrow('without any route');
    expect((await store.read()).table.error).toContain('without any route');
    store.write('late', TABLE);
    await reload(store, 'late');
    expect((await store.read()).import.accepted).toBe(2);
  });

  it('refuses alike a file that no context uses and one whose contexts are hidden', async () => {
    const store = await setUp();
    store.write('unused', TABLE);
    await expect(reload(store, 'unused')).rejects.toThrow(
      'No policy context uses a route table named "unused".',
    );
    await expect(reload(store, 'rib', hiding(EDGE))).rejects.toThrow(
      'No policy context uses a route table named "rib".',
    );
  });
});

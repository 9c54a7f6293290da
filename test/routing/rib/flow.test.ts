import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { Job, OutOfMemory } from '../../../base/index.js';
import { TableSource } from '../../../routing/policy/contexts/tables.js';
import { findRib } from '../../../routing/policy/index.js';
import { Rib } from '../../../routing/policy/ribs/rib.js';
import { errorsOfAsync } from '../../support/data.js';
import { contexts, xml } from '../../support/policy.js';
import {
  accepting,
  CUSTOMER,
  chains,
  LOCAL_AS,
  learnt,
  MISTYPED_TAG,
  main,
  PROVIDER,
  ribOf,
  session,
  T1,
  T2,
} from '../../support/rib.js';

const P = '10.0.0.0/8';
const INTERNAL = { 'peer-as': LOCAL_AS };
const CLIENT = { ...INTERNAL, 'route-reflector-client': true };
const ROUTER = accepting('all') + main({ 'router-id': '10.0.0.1' });

/** The contexts "a" and "b", of T1 and T2. */
const twoSessions = (routes, a = {}, b = {}, more = '') =>
  ribOf(ROUTER + contexts(session('a', T1, a), session('b', T2, b)) + more, routes);

describe('the decision process', () => {
  // In each case "b" wins at this step, and would lose at the last one that knows of addresses.
  it.each([
    ['local', {}, { protocol: 'static', 'as-path': '1 2 3' }],
    ['local-pref', { 'local-pref': 99 }, { 'as-path': '1 2 3' }, INTERNAL, INTERNAL],
    ['aigp', {}, { aigp: '7', 'as-path': '1 2 3' }, INTERNAL, INTERNAL],
    ['aigp', { aigp: '5' }, { aigp: '7' }, { ...INTERNAL, 'igp-cost': 3 }, { ...INTERNAL, 'igp-cost': 0 }],
    ['as-path-length', { 'as-path': '1 2 3' }, { 'as-path': '1 {2,3,4}', origin: 'egp' }],
    ['origin', { origin: undefined }, { origin: 'egp', med: 9 }],
    ['med', { med: 1 }, {}, {}, INTERNAL],
    ['external', {}, {}, { ...INTERNAL, 'igp-cost': 1 }, { 'igp-cost': 2 }],
    ['igp-cost', {}, {}, { ...INTERNAL, 'igp-cost': 2 }, { ...INTERNAL, 'igp-cost': 1 }],
    ['router-id', {}, {}, { 'peer-router-id': '10.0.0.10' }, { 'peer-router-id': '10.0.0.9' }],
    [
      'router-id',
      { 'originator-id': '9.0.0.2' },
      {},
      { ...INTERNAL, 'peer-router-id': '1.0.0.1' },
      { ...INTERNAL, 'peer-router-id': '9.0.0.1' },
    ],
    ['cluster-list-length', { 'cluster-list': ['1.1.1.1'] }, {}, INTERNAL, INTERNAL],
  ])('lets a path lose at %s', async (step, first, second, a = {}, b = {}) => {
    const system = await twoSessions([learnt(P, T1, '1 2', first), learnt(P, T2, '1 2', second)], a, b);
    expect((await system.bestPath(P)).path).toMatchObject([
      { context: 'b', best: true },
      { context: 'a', best: false, 'lost-at': step },
    ]);
    expect((await system.routes('a', 'export'))[0].route.neighbor).toBe(T2);
  });

  it('compares MEDs only within a neighboring AS, whatever the order of the paths', async () => {
    const paths = [
      learnt(P, T1, '1', { med: 20 }),
      learnt(P, T2, '2', { med: 30 }),
      learnt(P, CUSTOMER, '1', { med: 10 }),
    ];
    for (const routes of [paths, paths.toReversed()]) {
      const system = await ribOf(ROUTER + contexts(session('all')), routes);
      expect((await system.bestPath(P)).path.map((each) => [each.route.neighbor, each.reason])).toEqual([
        [T2, undefined],
        [CUSTOMER, `neighbor ${CUSTOMER} loses to neighbor ${T2}`],
        [T1, `MED 20 loses to MED 10 from ${CUSTOMER} within AS 1`],
      ]);
    }
  });

  it('says which tie-breakers it has lacked', async () => {
    const system = await twoSessions(
      [learnt(P, T2, '1'), learnt(P, T1, '1')],
      { ...INTERNAL, 'igp-cost': 9 },
      INTERNAL,
    );
    const { path, assumption } = await system.bestPath(P);
    expect(path[1]).toMatchObject({ context: 'b', 'lost-at': 'neighbor-address' });
    expect(assumption).toEqual([
      expect.stringContaining('step igp-cost'),
      expect.stringContaining('step router-id'),
    ]);
    expect((await system.rib()).assumption[0]).toBe(
      'The paths to 1 destination are taken to tie at the step igp-cost, since a context has no igp-cost.',
    );
  });

  it('keeps the first of equal paths, and a best path for each route distinguisher', async () => {
    const routes = [
      learnt(P, T1, '1 2'),
      learnt(P, T1, '1 3'),
      learnt(P, T2, '1 2 3', { 'route-distinguisher': '1:1' }),
    ];
    const system = await twoSessions(routes);
    expect((await system.bestPath(P)).path.map((each) => [each.route['as-path'], each['lost-at']])).toEqual([
      ['1 2', undefined],
      ['1 2 3', undefined],
      ['1 3', 'order'],
    ]);
    expect(await system.rib()).toMatchObject({ prefixes: 2, routes: 3 });
  });

  it('sorts prefixes by family, address and length', async () => {
    const sorted = [
      '0.0.0.0/0',
      '10.0.0.0/8',
      '10.0.0.0/9',
      '10.0.0.1/32',
      '200.0.0.0/8',
      '::/0',
      '2001:db8::/32',
      '2001:db8::1/128',
      '2001:db8:0:1::/64',
      'ff00::/8',
    ];
    const routes = [...sorted.slice(3), ...sorted.slice(0, 3)].toReversed().map((prefix) => ({ prefix }));
    const system = await ribOf(ROUTER + contexts(session('all')), routes);
    expect((await system.routes('all', 'export')).map(({ route }) => route.prefix)).toEqual(sorted);
  });
});

describe('the rules of BGP', () => {
  it.each([
    ['as-loop', { 'as-path': `1 {2,${LOCAL_AS}}` }, {}],
    ['reflection-loop', { 'originator-id': '10.0.0.1' }, INTERNAL],
    ['reflection-loop', { 'cluster-list': ['1.1.1.1', '10.0.0.1'] }, INTERNAL],
    [undefined, { 'originator-id': '10.0.0.1' }, {}],
    ['own-next-hop', { 'next-hop': '192.0.2.254' }, { 'local-address': '192.0.2.254' }],
  ])('on import give %s', async (rule, attributes, a) => {
    const system = await twoSessions([learnt(P, T1, '1', attributes)], a);
    expect((await system.routes('a', 'import'))[0]['bgp-rule']).toBe(rule);
    expect(await system.routes('b', 'export')).toHaveLength(rule ? 0 : 1);
  });

  it.each([
    ['no-advertise', 'no-advertise', {}, INTERNAL],
    ['no-export', 'no-export', {}, {}],
    ['no-export', 'no-export-subconfed', {}, {}],
    [undefined, 'no-export', {}, INTERNAL],
    ['internal-to-internal', undefined, INTERNAL, INTERNAL],
    [undefined, undefined, CLIENT, INTERNAL],
    [undefined, undefined, INTERNAL, CLIENT],
    [undefined, undefined, INTERNAL, {}],
  ])('on export give %s for the community %s', async (rule, community, a, b) => {
    const system = await twoSessions([learnt(P, T1, '1', { community })], a, b);
    const [result] = await system.routes('b', 'export');
    expect([result['bgp-rule'], result.disposition]).toEqual([rule, rule ? 'reject-route' : 'accept-route']);
  });

  it("send nothing back to its sender, but to the rest of the sender's group", async () => {
    const rule = async (context, more = {}, routes = [learnt(P, T1, '1'), learnt('11.0.0.0/8', T2, '2')]) => {
      const system = await ribOf(ROUTER + contexts(context), routes);
      return (await system.routes('c', 'export', more))[0]['bgp-rule'];
    };
    expect(await rule(session('c', T1))).toBe('back-to-sender');
    expect(await rule(session('c', [`::ffff:${T1}`, '2001:db8::1']))).toBe('back-to-sender');
    expect(await rule(session('c', [T1, T2]))).toBeUndefined();
    expect(await rule(session('c', [T1, T2]), { neighbor: T1 })).toBe('back-to-sender');
    expect(await rule(session('c'))).toBeUndefined();
    expect(await rule(session('c'), {}, [learnt(P, T1, '1')])).toBe('back-to-sender');
  });

  const FULL = learnt(P, T1, '(65001) 1', {
    'neighbor-as': LOCAL_AS,
    'next-hop': T1,
    med: 5,
    'local-pref': 300,
    aigp: '1',
    tag: 7,
    'ext-community': ['route-target:1:1', 'link-bandwidth:1:10G'],
    'cluster-list': '1.1.1.1',
  });
  const announced = async (b, more = '') => {
    const system = await twoSessions(
      [FULL],
      { ...INTERNAL, 'peer-router-id': '10.0.0.7' },
      { 'local-address': '192.0.2.254', ...b },
      more,
    );
    const {
      neighbor: _,
      'neighbor-as': __,
      protocol: ___,
      ...route
    } = (await system.routes('b', 'export'))[0].route;
    return route;
  };

  it('strip and prepend for another AS, and keep what the export chain has set', async () => {
    const bare = {
      prefix: P,
      'as-path': `${LOCAL_AS} 1`,
      origin: 'igp',
      'ext-community': ['route-target:1:1'],
    };
    expect(await announced({})).toEqual({ ...bare, 'next-hop': '192.0.2.254' });
    const setting = accepting('set', { 'set-med': 5, 'set-next-hop': T1, 'set-local-pref': 1 });
    expect(await announced(chains('all', 'set'), setting)).toEqual({ ...bare, 'next-hop': T1, med: 5 });
  });

  it('reflect a route with its originator and cluster list', async () => {
    expect(await announced(CLIENT)).toMatchObject({
      'as-path': '(65001) 1',
      'next-hop': T1,
      med: 5,
      'local-pref': 300,
      'originator-id': '10.0.0.7',
      'cluster-list': ['10.0.0.1', '1.1.1.1'],
    });
  });

  it('ignore the local-pref of another AS, which is not a modification by the chain', async () => {
    const system = await twoSessions([learnt(P, T1, '1', { protocol: 'bgp', 'local-pref': 999 })]);
    expect(await system.routes('a', 'import')).toMatchObject([
      { modified: false, change: ['local-pref: 999 -> 100'] },
    ]);
  });
});

describe('a RIB', () => {
  it('announces by the tags that import has set, and counts that', async () => {
    const system = await ribOf(PROVIDER);
    const announced = async (context) =>
      (await system.routes(context, 'export', { disposition: 'accept-route' })).map(
        ({ route }) => `${route.prefix} ${route['as-path']}`,
      );
    expect(await announced('t1')).toEqual(['203.0.113.0/24 64496 64509']);
    expect(await announced('customer')).toEqual([
      ...[0, 1, 2, 3].map((i) => `10.${i}.0.0/16 64496 64500 1`),
      '10.4.0.0/16 64496 64501 2 1',
      '198.51.100.0/24 64496',
    ]);
    expect(await system.rib()).toMatchObject({ prefixes: 7, routes: 10 });
    expect((await system.contexts())[1]).toMatchObject({
      name: 't1',
      export: { routes: 7, accepted: 1, rejected: 6, 'stopped-by-bgp': 4, statement: [{ hits: '1' }] },
    });
  });

  it('is not warned of what BGP gives to every route', async () => {
    const conditions = {
      'bgp-conditions': { 'local-pref': { value: 100, eq: null }, 'route-type': 'external' },
    };
    const system = await twoSessions(
      [{ prefix: P, neighbor: T1 }],
      { 'peer-as': 1, ...chains('tests') },
      {},
      accepting('tests', {}, conditions),
    );
    const [context] = await system.contexts();
    expect([context.import.accepted, context.import.warning]).toEqual([1, undefined]);
  });

  it('is neither built nor read by a commit, and outlasts one that cannot change it', async () => {
    const [load, build] = [vi.spyOn(TableSource.prototype, 'load'), vi.spyOn(Rib.prototype, 'build')];
    vi.useFakeTimers({ toFake: ['setTimeout'] });
    onTestFinished(() => void [load.mockRestore(), build.mockRestore(), vi.useRealTimers()]);
    const system = await ribOf(PROVIDER);
    await system.edit(MISTYPED_TAG);
    expect(load).not.toHaveBeenCalled();
    await system.contexts();
    await system.edit(accepting('transit-out'));
    await system.contexts();
    expect(build).toHaveBeenCalledTimes(1);
  });

  it('gives up in a heap that is short, and is built once there is room', async () => {
    const routes = Array.from({ length: 20_000 }, (_, i) =>
      learnt(`10.${i >> 8}.${i & 255}.0/24`, T1, `1 ${i + 2}`),
    );
    vi.useFakeTimers({ toFake: ['setTimeout'] });
    onTestFinished(() => void vi.useRealTimers());
    const { snapshot } = await twoSessions(routes);
    const rib = findRib(snapshot.stateOf({ name: 'policy' }), 'main');
    const makeRoom = () => {
      throw new OutOfMemory();
    };
    await (await new Job().run(rib.resolve())).loadSupplies(new Job());
    expect(await rib.load(new Job({ heap: { makeRoom }, background: true }))).toEqual({
      kind: 'failed',
      error: expect.stringContaining('too little memory'),
    });
    expect(await rib.load(new Job())).toMatchObject({ kind: 'loaded', paths: 20_000 });
  });

  it('has an error in place of counts if one of its tables or chains has', async () => {
    const system = await ribOf(PROVIDER + contexts({ name: 't2', 'route-table': 'missing' }));
    const error = /^The RIB "main" cannot be built. The route file "missing" cannot be read/;
    expect(await system.rib()).toMatchObject({ error: expect.stringMatching(error) });
    expect((await system.contexts())[0].export).toEqual({ error: expect.stringMatching(error) });
    await system.edit(
      contexts({ name: 't2', 'route-table': 'table' }) + accepting('transit-in', { 'set-next-hop': 'self' }),
    );
    expect((await system.rib()).error).toMatch(/In the import of context "t1": .* no local-address is given/);
    expect(await errorsOfAsync(system.bestPath('10.0.0.0/16'))).toMatchObject([{ tag: 'operation-failed' }]);
  });

  it.each([
    [{ name: 'x', 'peer-as': 1 }, 'Only a context of a RIB has a peer-as.'],
    [{ name: 't1', 'local-as': 1 }, "A context of a RIB has that RIB's local-as."],
    [{ name: 't1', 'peer-as': 1, 'route-reflector-client': true }, "that RIB's local-as as its peer-as"],
    [{ name: 't1', ...CLIENT }, "A route reflector's RIB needs a router-id."],
    [{ name: 't1', rib: 'other' }, 'other'],
  ])('refuses the context %j', async (context, message) => {
    expect(await (await ribOf(PROVIDER)).refusals(contexts(context))).toContainEqual(
      expect.stringContaining(message),
    );
  });

  it('refuses another local-as under a context that states its own', async () => {
    const system = await ribOf(PROVIDER + contexts({ name: 't1', 'local-as': LOCAL_AS }));
    expect(await system.refusals(main({ 'local-as': 1 }))).toEqual([
      expect.stringContaining("A context of a RIB has that RIB's local-as."),
    ]);
  });

  it('is followed by a trace, in which the route replaces that of its neighbor', async () => {
    const system = await ribOf(PROVIDER);
    const trace = async (context, route) =>
      (await system.rpc('trace-route', xml({ context, route }))).step
        .slice(1, -1)
        .map(({ message }) => message);
    expect(await trace('customer', learnt('10.0.0.0/16', CUSTOMER, '64509 7 7'))).toEqual([
      'The route is the best path in RIB "main".',
      'In context "customer" it is rejected by BGP, since it came from that neighbor.',
      'In context "t1" it is accepted by policy "transit-out", statement "1".',
      'In context "t2" it is accepted by policy "transit-out", statement "1".',
    ]);
    expect(await trace('t1', learnt('10.2.0.0/16', T1, '64500 1 1 1'))).toEqual([
      expect.stringContaining(
        `not the best path in RIB "main": AS path length 4 loses to AS path length 3 from ${T2}`,
      ),
    ]);
  });
});

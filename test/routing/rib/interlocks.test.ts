import { describe, expect, it } from 'vitest';
import { deny, group, nacm, outcome, permit, ruleList } from '../../server/access/nacm.js';
import { done } from '../../server/model.js';
import { applicationsOver, IMPACT, interlocks, jsonLines } from '../../support/impact.js';
import { contexts, DELETE, xml } from '../../support/policy.js';
import {
  accepting,
  CUSTOMER,
  chains,
  LOCAL_AS,
  learnt,
  MISTYPED_TAG,
  main,
  PROVIDER,
  PROVIDER_POLICIES,
  PROVIDER_ROUTES,
  ribOf,
  session,
  T1,
  T2,
  tagging,
} from '../../support/rib.js';
import { serve } from '../../support/server.js';

const onExport = (members, context = 't2') =>
  interlocks({ name: 'g', context, direction: 'export', ...members });
const NO_LEAK = onExport({ 'newly-accepted': { 'max-routes': 1 } });
const guarded = (guard, more = '') =>
  ribOf(PROVIDER + more + guard, undefined, { tiny: jsonLines([learnt('10.0.0.0/16', T1, '64500')]) });

describe('a limit on an export', () => {
  it('refuses a mistyped tag on import', async () => {
    expect(await (await guarded(NO_LEAK)).refusals(MISTYPED_TAG)).toEqual([
      'Interlock "g" refuses the change: context "t2", on export, would newly accept 4 of its 7 routes (57.14%), and the limit is 1 route. ' +
        `For example, 10.0.0.0/16 from ${T1} (AS path 64500 1) is rejected by default, and would be accepted by policy "transit-out", statement "1".`,
    ]);
  });

  it.each([
    ['another table', contexts({ name: 't1', 'route-table': 'tiny' })],
    [
      'other neighbors',
      contexts({ ...session('t1', '192.0.2.77', chains('transit-in')), '@nc:operation': 'replace' }),
    ],
  ])('sees the leak that %s would hide', async (_, hiding) => {
    const system = await guarded(NO_LEAK);
    expect(await system.refusals(MISTYPED_TAG + hiding)).toEqual([
      expect.stringContaining('with the routes that its RIB loses'),
    ]);
    expect((await system.preview(hiding))['weakened-interlock'][0].loss[0]).toMatch(
      /^in RIB "main", context "t1" /,
    );
    expect(await system.refusals(hiding)).toEqual([]);
  });

  it('sees the leak of a context that leaves its RIB', async () => {
    const leaving = contexts({ name: 't2', rib: DELETE, ...chains(undefined, 'all') });
    expect(await (await guarded(NO_LEAK)).refusals(leaving)).not.toEqual([]);
  });

  it('refuses what it cannot check, and needs no table of its own', async () => {
    const guard = onExport({ 'newly-accepted': { 'max-routes': 9 } }, 'new');
    const system = await guarded(guard, contexts({ name: 'new', rib: 'main', ...chains(undefined, 'all') }));
    expect(await system.errors(contexts({ name: 't1', 'route-table': 'missing' }))).toMatchObject([
      { appTag: 'interlock-unchecked' },
    ]);
  });
});

describe('a limit on modified routes', () => {
  const LIMIT = { modified: { 'max-percent': 50 } };

  it('refuses a local preference for a whole transit table', async () => {
    const system = await guarded(interlocks({ name: 'g', context: 't1', ...LIMIT }));
    expect(await system.refusals(tagging('transit-in', '64496:300', { 'set-local-pref': 1000 }))).toEqual([
      'Interlock "g" refuses the change: context "t1", on import, would modify 5 of its 5 routes (100%), and the limit is 50%. ' +
        `For example, 10.0.0.0/16 from ${T1} (AS path 64500 1) would have local-pref: 100 -> 1000.`,
    ]);
    expect(await system.refusals(tagging('customer-in', '64496:100'))).toEqual([]);
    const { 'weakened-interlock': weakened } = await system.preview(
      interlocks({ name: 'g', modified: { 'max-percent': 60 } }),
    );
    expect(weakened[0].loss).toEqual(['modified max-percent is raised from 50 to 60']);
  });

  it('counts on export only what the neighbor would see', async () => {
    const system = await guarded(onExport(LIMIT, 'customer'));
    expect(await system.refusals(tagging('transit-in', '64496:300', { 'set-local-pref': 90 }))).toEqual([]);
    expect(await system.refusals(tagging('transit-in', '64496:301'))).toHaveLength(1);
  });

  it('counts the AIGP that another IGP cost adds on export', async () => {
    const internal = { 'peer-as': LOCAL_AS, 'local-address': '192.0.2.254' };
    const system = await ribOf(
      accepting('all') +
        accepting('self', { 'set-next-hop': 'self' }) +
        main({ 'router-id': '10.0.0.1' }) +
        contexts(
          session('t1', T1, { ...internal, 'route-reflector-client': true, 'igp-cost': 10 }),
          session('t2', T2, { ...internal, ...chains('all', 'self') }),
        ) +
        onExport({ modified: { 'max-routes': 0 } }),
      [learnt('10.0.0.0/16', T1, '64500', { aigp: '5' }), learnt('10.1.0.0/16', T1, '64500')],
    );
    expect(await system.refusals(contexts({ name: 't1', 'igp-cost': 20 }))).toEqual([
      expect.stringMatching(/would modify 1 of its 2 routes .* aigp: 15 -> 25/),
    ]);
  });
});

describe('a guarded prefix on an export', () => {
  it('is tried by an import that has no table, even beside a best path', async () => {
    const peer = contexts({ name: 'peer', rib: 'main', neighbor: '192.0.2.50', ...chains('peer-in') });
    const system = await guarded(
      onExport({ 'must-reject': { prefix: '10.0.0.0/16' } }),
      tagging('peer-in', '64496:200') + peer,
    );
    expect(await system.refusals(tagging('peer-in', '64496:201'))).toEqual([]);
    expect(await system.refusals(tagging('peer-in', '64496:100'))).toEqual([
      expect.stringContaining(
        '10.0.0.0/16 from 192.0.2.50 in context "peer" (AS path 64500) is rejected by default, and would be accepted',
      ),
    ]);
  });

  it('keeps an originated prefix announced', async () => {
    const system = await guarded(onExport({ 'must-accept': { prefix: '198.51.100.0/24' } }, 'customer'));
    const withdrawal = main().replace('<rib>', '<rib nc:operation="replace">');
    expect(await system.refusals(withdrawal)).toEqual([
      expect.stringContaining('would newly reject 1 route'),
    ]);
  });
});

describe('an expected route', () => {
  const ROUTE = learnt('192.0.2.0/24', CUSTOMER, '64509');
  const expecting = (result, more = {}) => ({ expect: { name: 'e', route: ROUTE, result, ...more } });
  const onImport = (members) => interlocks({ name: 'g', context: 'customer', ...members });

  it('refuses a result that differs, by an attribute or by its absence', async () => {
    const system = await guarded(
      onImport(expecting({ disposition: 'accept-route', 'local-pref': 200, absent: 'med' })),
    );
    expect(await system.refusals(tagging('customer-in', '64496:101', { 'set-local-pref': 200 }))).toEqual([]);
    expect(await system.refusals(accepting('customer-in', { 'set-med': 1 }))).toEqual([
      'Interlock "g" refuses the change: in context "customer", on import, the route "e" (192.0.2.0/24) would be accepted by ' +
        'policy "customer-in", statement "1", with local-pref: expected 200, got 100; med: expected none, got 1.',
    ]);
  });

  it("takes the import of its neighbor's context, or of the one that is named, before an export", async () => {
    const announced = await guarded(
      onExport(expecting({ disposition: 'accept-route', 'as-path': '64496 64509' })),
    );
    expect(await announced.refusals(tagging('customer-in', '64496:101'))).toHaveLength(1);
    const kept = await guarded(onExport(expecting({ disposition: 'reject-route' }, { from: 't1' })));
    expect(await kept.refusals(tagging('customer-in', '64496:101'))).toEqual([]);
    expect(await kept.refusals(MISTYPED_TAG)).toHaveLength(1);
  });

  it('refuses only a new difference, and has advice meanwhile', async () => {
    const system = await guarded(onImport(expecting({ 'local-pref': 300 })));
    const { interlock } = (await system.state('/signalbox-impact:interlocks'))['signalbox-impact:interlocks'];
    expect(interlock[0].advice).toEqual([
      expect.stringContaining('is not as expected today (local-pref: expected 300, got 200)'),
    ]);
    expect(await system.refusals(accepting('customer-in', { 'set-local-pref': 200 }))).toEqual([]);
    expect(await system.refusals(accepting('customer-in', { 'set-local-pref': 300 }))).toEqual([]);
    expect(await system.refusals(accepting('customer-in', { 'set-local-pref': 200 }))).toHaveLength(1);
  });

  it('refuses what it cannot evaluate, and is not got round by a new name for the context', async () => {
    const system = await guarded(onImport(expecting({ 'local-pref': 200 })));
    expect(await system.errors(accepting('customer-in', { 'set-next-hop': 'self' }))).toMatchObject([
      { appTag: 'interlock-unchecked' },
    ]);
    const renaming = (policy) =>
      contexts({ name: 'customer', ...DELETE }, session('birch', CUSTOMER, chains(policy))) +
      interlocks({ name: 'g', context: 'birch' });
    expect(await system.refusals(renaming('all'))).toEqual([expect.stringContaining('in context "birch"')]);
    expect(await system.refusals(renaming('customer-in'))).toEqual([]);
  });

  it.each([
    [expecting({ community: '1:x' }), /^The expected route "e": .*1:x/],
    [expecting({ absent: 'colour' }), /"colour" cannot be expected/],
    [expecting({ med: 1, absent: 'med' }), /both to have a value and to be absent/],
    [expecting(undefined), /needs a result/],
    [expecting({ med: 1 }, { from: 't1' }), /only to the export of a context in the same RIB/],
    [expecting({ med: 1 }, { route: { ...ROUTE, protocol: 'bgq' } }), /bgq/],
  ])('is refused as %j', async (members, message) => {
    expect(await (await ribOf(PROVIDER)).refusals(onImport(members))).toEqual([
      expect.stringMatching(message),
    ]);
  });
});

describe('advice', () => {
  const adviceOn = async (configuration) => {
    const system = await ribOf(configuration);
    const state = await system.state('/signalbox-policy:policy-advice | /signalbox-impact:interlocks');
    return [
      ...state['signalbox-policy:policy-advice'].advice
        .filter(({ kind }) => kind === 'export-without-rib')
        .map(({ message }) => message),
      ...state['signalbox-impact:interlocks'].interlock.flatMap(({ advice = [] }) => advice),
    ];
  };
  const UNUSED = accepting('unused');
  const outside = (name, neighbor, members) => ({ ...session(name, neighbor, members), rib: undefined });

  it('has nothing to say of a RIB with a guard that can fire', async () => {
    expect(await adviceOn(PROVIDER + UNUSED + NO_LEAK)).toEqual([]);
  });

  it.each([
    ['neither is', outside, outside],
    ['only the export is', outside, session],
    ['only the import is', session, outside],
  ])(
    'tells of an export that tests the tag of an import, where %s in a RIB',
    async (_, importer, exporter) => {
      const entries = [
        importer('customer', CUSTOMER, chains('customer-in')),
        exporter('t2', T2, chains('transit-in', 'transit-out')),
      ];
      expect(await adviceOn(PROVIDER_POLICIES + main() + contexts(...entries) + NO_LEAK)).toEqual([
        expect.stringMatching(
          /^The export of context "t2" tests the community-set "customers" .* import of context "customer" sets/,
        ),
        expect.stringMatching(/^Interlock "g" .* cannot see a change of import policy/),
      ]);
    },
  );

  it.each([
    [onExport({ modified: { 'max-percent': 100 } }), 'no change can exceed its modified limit'],
    [
      accepting('self', { 'set-next-hop': 'self' }) +
        contexts(session('self', T1, chains('self'))) +
        interlocks({
          name: 'g',
          context: 'self',
          expect: {
            name: 'e',
            route: learnt('10.0.0.0/16', T1, '1'),
            result: { disposition: 'accept-route' },
          },
        }),
      'the route "e" cannot be tried',
    ],
    [
      contexts(session('out', T1, chains(undefined, 'all'))) +
        interlocks({ name: 'g', context: 'out', modified: { 'max-routes': 1 } }),
      'it names no direction',
    ],
    [
      main({ name: 'empty' }) +
        contexts({ name: 'out', rib: 'empty' }) +
        onExport({ modified: { 'max-routes': 1 } }, 'out'),
      'no context imports a route-table',
    ],
  ])('tells of a guard that cannot fire (%#)', async (guard, words) => {
    expect(await adviceOn(PROVIDER + UNUSED + guard)).toEqual([expect.stringContaining(words)]);
  });
});

it("tells nothing of a RIB's best paths to a user who may not read one of its contexts", async () => {
  const server = await serve({ applications: applicationsOver({ table: jsonLines(PROVIDER_ROUTES) }) });
  const admin = await server.connect();
  const hidden = deny('read', {
    path: "/signalbox-policy:policy-contexts/signalbox-policy:context[signalbox-policy:name='t1']",
  });
  const access = nacm(
    group('staff', 'ann') + ruleList('main', 'staff', [hidden, permit('create update delete')]),
  );
  await done(admin.edit('running', PROVIDER + NO_LEAK + access));
  const ann = await server.connectAs('ann');
  const call = (name, parameters, namespace = 'urn:signalbox:signalbox-policy') =>
    `<${name} xmlns="${namespace}">${xml(parameters)}</${name}>`;
  for (const request of [
    call('get-best-path', { rib: 'main', prefix: '10.0.0.0/16' }),
    call('get-context-routes', { context: 'customer', direction: 'export' }),
    call(
      'trace-route',
      { context: 't2', route: learnt('10.0.0.0/16', T2, '64501 2 1') },
      'urn:signalbox:signalbox-trace',
    ),
  ]) {
    expect((await admin.rpc(request)).text).toContain(T1);
    expect(await outcome(ann.rpc(request))).toBe('access-denied');
  }
  expect(await outcome(ann.rpc(call('get-context-routes', { context: 'customer' })))).toBe('ok');
  expect((await admin.get('/ribs')).text).toContain('<prefixes>');
  expect((await ann.get('/ribs')).text).not.toContain('<prefixes>');
  expect(
    (await ann.get('/policy-contexts')).data['policy-contexts'].context[0].export.routes,
  ).toBeUndefined();
  await done(ann.edit('candidate', MISTYPED_TAG));
  for (const request of [call('preview-commit', {}, IMPACT), '<commit/>']) {
    expect((await admin.rpc(request)).text).toContain(T1);
    expect((await ann.rpc(request)).text).not.toMatch(/192\.0\.2\.1\b|"t1"/);
  }
});

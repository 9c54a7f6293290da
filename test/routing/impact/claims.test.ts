import { describe, expect, it } from 'vitest';
import { routingApplications } from '../../../app/applications.js';
import { ALL_DEFAULT_LIMITS } from '../../../app/limits.js';
import { GROWTH } from '../../bench/proof-workload.js';
import { configure } from '../../support/configure.js';
import { errorsOfAsync } from '../../support/data.js';
import { A, allow, BASE, impactOf, interlocks, matching, peer } from '../../support/impact.js';
import {
  ACCEPT,
  bgpSet,
  contexts,
  DELETE,
  ietf,
  matchRpki,
  prefixSet,
  prefixSets,
  REJECT,
  xml,
} from '../../support/policy.js';
import {
  accepting,
  chains,
  MISTYPED_TAG,
  main,
  PROVIDER,
  ribOf,
  session,
  T1,
  tagging,
} from '../../support/rib.js';

const guard = (members) => interlocks({ name: 'g', context: 'peer', ...members });
const setOf = (name, ...entries) =>
  ietf({ sets: prefixSets({ ...prefixSet(name, 'ipv4', ...entries), '@nc:operation': 'replace' }) });
const statements = (...list) => ietf({ policies: { in: list } });
const NO_TABLE = peer({ 'route-table': undefined });
const stateOf = async (system) =>
  (await system.state('/signalbox-impact:interlocks'))['signalbox-impact:interlocks'].interlock;

const BOGONS =
  setOf('bogons', '10.0.0.0/8 8 32', '172.16.0.0/12 12 32') +
  statements(
    { name: 'bogons', conditions: matching('bogons'), actions: REJECT },
    { name: 'rest', actions: ACCEPT },
  );
const NO_TEN = guard({ 'must-reject': { prefix: '10.0.0.0/8', 'or-longer': true } });

describe('must-reject', () => {
  it("refuses the deletion of a customer's prefix filter behind a test of the path", async () => {
    const fromOthers = {
      'bgp-conditions': { 'match-as-path-set': { 'as-path-set': 'own', 'match-set-options': 'invert' } },
    };
    const system = await impactOf(
      ietf({ sets: { 'bgp-defined-sets': bgpSet('as-path', 'own', '^64501') } }) +
        allow('198.51.100.0/24 24 24') +
        statements(
          { name: 'path', conditions: fromOthers, actions: REJECT },
          { name: 'filter', conditions: matching('allowed', 'invert'), actions: REJECT },
          { name: 'rest', actions: ACCEPT },
        ) +
        peer() +
        guard({ 'must-reject': { prefix: '8.8.8.0/24' } }),
    );
    expect(await system.errors(statements({ name: 'filter', ...DELETE }))).toMatchObject([
      {
        appTag: 'interlock-broken',
        message:
          'Interlock "g" refuses the change: context "peer", on import, would newly accept routes that it must reject: 8.8.8.0/24. ' +
          'For example, 8.8.8.0/24 (AS path 64501) is rejected by policy "in", statement "filter", and would be accepted by policy "in", statement "rest".',
      },
    ]);
  });

  it('refuses a bogon that is narrowed, and says the range', async () => {
    const system = await impactOf(BOGONS + NO_TABLE + NO_TEN);
    expect(await system.refusals(setOf('bogons', '10.0.0.0/8 8 8'))).toEqual([
      expect.stringContaining('must reject: 10.0.0.0/8 at lengths 9 to 32. For example, 10.0.0.0/24 '),
    ]);
    expect(
      await system.refusals(setOf('bogons', '10.0.0.0/8 8 8', '10.0.0.0/9 9 32', '10.128.0.0/9 9 32')),
    ).toEqual([]);
  });

  it.each([
    ['a MED', { 'bgp-conditions': { med: { value: 77, eq: null } } }, 'med 77'],
    ['an RPKI state, with no VRPs', matchRpki('valid'), 'RPKI valid'],
    ['another protocol', { 'source-protocol': 'ietf-routing:static' }, 'protocol static'],
  ])('covers a route with %s', async (_, conditions, words) => {
    const system = await impactOf(BOGONS + NO_TABLE + NO_TEN);
    const first = {
      name: 'first',
      '@yang:insert': 'first',
      conditions,
      actions: ACCEPT,
    };
    expect(await system.refusals(statements(first))).toEqual([expect.stringContaining(words)]);
  });

  it('refuses only new harm where the claim is broken already', async () => {
    const system = await impactOf(BOGONS + NO_TABLE);
    await system.edit(setOf('bogons', '10.0.0.0/8 8 24') + NO_TEN);
    expect(await system.refusals(setOf('bogons', '10.0.0.0/8 8 25'))).toEqual([]);
    expect(await system.refusals(setOf('bogons', '10.0.0.0/8 8 24'))).toEqual([
      expect.stringContaining('10.0.0.0/8 at length 25.'),
    ]);
  });

  it("is not fooled by a context's new name", async () => {
    const system = await impactOf(BOGONS + accepting('all') + NO_TABLE + NO_TEN);
    const renamed = (policy) =>
      contexts({ name: 'peer', ...DELETE }, { name: 'new', ...chains(policy) }) + guard({ context: 'new' });
    expect(await system.refusals(renamed('all'))).toEqual([
      expect.stringContaining('"new", which may take the place of "peer"'),
    ]);
    expect(await system.refusals(renamed('in'))).toEqual([]);
  });

  it('covers a prefix that a RIB newly originates', async () => {
    const system = await ribOf(
      PROVIDER +
        interlocks({
          name: 'g',
          context: 'customer',
          direction: 'export',
          'must-reject': { prefix: '172.16.0.0/12' },
        }),
    );
    expect(await system.refusals(main({ originate: '172.16.0.0/12' }))).toHaveLength(1);
    expect(await system.refusals(main({ originate: '172.16.0.0/13' }))).toEqual([]);
  });

  it('refuses what it cannot decide, with the cause, and passes a change that does not concern it', async () => {
    const limits = { ...ALL_DEFAULT_LIMITS, proofBytes: 2 ** 20 };
    const [modifying] = Object.values(GROWTH);
    const system = await configure(
      routingApplications({ limits }),
      modifying(100) + contexts({ name: 'peer', ...chains('old') }) + NO_TEN,
    );
    const edit = (name) =>
      ietf({ policies: { [name]: [{ name: 'all', actions: { 'bgp-actions': { 'set-med': 1 } } }] } });
    expect(await system.errors(edit('old'))).toMatchObject([
      {
        appTag: 'interlock-unchecked',
        message: expect.stringContaining(
          'cannot be checked against must-reject, since the proof needs more memory',
        ),
      },
    ]);
    expect(await system.errors(edit('other'))).toEqual([]);
    expect(await stateOf(system)).toMatchObject([
      { verdict: 'unknown', claim: [{ cause: expect.stringContaining('proof-memory') }] },
    ]);
  });
});

describe('accept-only', () => {
  const ONLY_ALLOWED = guard({ 'accept-only': { 'prefix-set': 'allowed' } });

  it('lets the set that the chain filters by grow, and refuses a way around it', async () => {
    const system = await impactOf(BASE + ONLY_ALLOWED);
    const wider = allow('10.0.0.0/14 16 24');
    expect((await system.preview(wider))['weakened-interlock']).toMatchObject([
      { loss: ['accept-only prefix-set "allowed" gains entries'] },
    ]);
    expect(await system.refusals(wider)).toEqual([]);
    expect(await system.refusals(statements({ name: 'rest', actions: ACCEPT }))).toEqual([
      expect.stringContaining(
        'would newly accept routes outside prefix-set "allowed": every prefix but 10.0.0.0/14 at lengths 16 to 24.',
      ),
    ]);
  });

  it('takes a set of its own from running, so that one commit cannot widen it and use that', async () => {
    const system = await impactOf(
      BASE + setOf('limit', '10.0.0.0/8 8 16') + guard({ 'accept-only': { 'prefix-set': 'limit' } }),
    );
    const [filter, limit] = [allow('10.0.0.0/14 16 17'), setOf('limit', '10.0.0.0/8 8 17')];
    expect(await system.refusals(filter + limit)).toEqual([
      expect.stringContaining('"limit": 10.0.0.0/14 at length 17.'),
    ]);
    expect(await system.refusals(limit)).toEqual([]);
    expect(await system.refusals(filter)).toEqual([]);
  });

  it('takes a policy from running, also one that the chain runs', async () => {
    const system = await impactOf(BASE + guard({ 'accept-only': { policy: 'in' } }));
    expect(await system.refusals(allow('10.0.0.0/14 16 24'))).toEqual([]);
    expect(await system.refusals(statements({ name: 'rest', actions: ACCEPT }))).toEqual([
      expect.stringContaining('routes that policy "in" does not accept'),
    ]);
  });

  it('sees a route as the export of a RIB gets it', async () => {
    const preferred = accepting(
      'preferred',
      {},
      { 'bgp-conditions': { 'local-pref': { value: 200, 'gt-or-eq': null } } },
    );
    const system = await ribOf(
      PROVIDER +
        preferred +
        interlocks({ name: 'g', context: 't2', direction: 'export', 'accept-only': { policy: 'preferred' } }),
    );
    expect(await stateOf(system)).toMatchObject([{ verdict: 'proved' }]);
    expect(await system.refusals(tagging('customer-in', '64496:100', { 'set-local-pref': 199 }))).toEqual([
      expect.stringContaining('in context "customer"'),
    ]);
  });

  it('needs a set or policy that exists', async () => {
    const system = await impactOf(
      BASE + setOf('limit') + guard({ 'accept-only': { 'prefix-set': 'limit' } }),
    );
    expect(
      await system.errors(ietf({ sets: prefixSets({ name: 'limit', mode: 'ipv4', ...DELETE }) })),
    ).toHaveLength(1);
    expect(
      await system.errors(interlocks({ name: 'h', context: 'peer', 'accept-only': { policy: 'nosuch' } })),
    ).toHaveLength(1);
  });
});

describe('never-export-from', () => {
  const NO_LEAK = interlocks({ name: 'g', context: 't2', 'never-export-from': 't1' });
  const NO_SCRUB = accepting('transit-in', { 'set-community': { options: 'add', communities: '64496:300' } });

  it.each([
    ['a mistyped tag', MISTYPED_TAG, '(AS path 64500)'],
    ['a tag that is no longer scrubbed', NO_SCRUB, '(AS path 64500, community 64496:100)'],
    ['an export that accepts all', accepting('transit-out'), '(AS path 64500)'],
  ])('refuses %s', async (_, edit, route) => {
    const system = await ribOf(PROVIDER + NO_LEAK);
    expect(await system.refusals(edit)).toEqual([
      expect.stringContaining(
        `on export, would newly accept routes from context "t1", which it must never export: every prefix. For example, 203.0.113.0/24 from ${T1} in context "t1" ${route} is`,
      ),
    ]);
  });

  it("counts BGP's own rules, and takes what a session brings for a BGP route", async () => {
    const system = await ribOf(PROVIDER + NO_LEAK);
    const own = ietf({
      policies: {
        'transit-out': [
          { name: 'own', conditions: { 'source-protocol': 'ietf-routing:static' }, actions: ACCEPT },
        ],
      },
    });
    expect(await system.refusals(own)).toEqual([]);
    expect(await system.refusals(tagging('transit-in', ['64496:100', '65535:65281']))).toEqual([]);
  });

  it('is not fooled by a new name for the source, or by its leaving the RIB', async () => {
    const system = await ribOf(PROVIDER + NO_LEAK);
    const moved = interlocks({
      name: 'g',
      '@nc:operation': 'replace',
      context: 't2',
      'never-export-from': 'new',
    });
    expect(await system.refusals(contexts({ name: 't1', ...DELETE }, session('new', T1)) + moved)).toEqual([
      expect.stringContaining('from context "new"'),
    ]);
    expect(
      await system.refusals(
        contexts({ ...session('t1', T1, { rib: undefined }), '@nc:operation': 'replace' }),
      ),
    ).toHaveLength(1);
  });

  it('is listed as lost when it is dropped', async () => {
    const system = await ribOf(PROVIDER + NO_LEAK);
    const report = await system.preview(
      interlocks({ name: 'g', '@nc:operation': 'replace', context: 't2', 'never-export-from': 'customer' }),
    );
    expect(report['weakened-interlock']).toMatchObject([{ loss: ['never-export-from "t1" is dropped'] }]);
  });

  it('shows in state and to prove whether it holds, in running or the candidate', async () => {
    const system = await ribOf(PROVIDER + NO_LEAK);
    expect(await stateOf(system)).toMatchObject([
      { verdict: 'proved', claim: [{ guard: 'never-export-from', verdict: 'proved' }] },
    ]);
    await system.edit(NO_SCRUB, 'candidate');
    const broken = {
      verdict: 'counterexample',
      from: 't1',
      route: { community: ['64496:100'] },
      decision: { policy: 'transit-out' },
    };
    expect(await system.rpc('prove')).toMatchObject({
      verdict: 'proved',
      guard: [{ interlock: 'g', verdict: 'proved' }],
    });
    expect(await system.rpc('prove', xml({ datastore: 'candidate' }))).toMatchObject({
      verdict: 'counterexample',
      guard: [broken],
    });
    await system.edit(interlocks({ name: 'g', ...DELETE }));
    await system.edit(NO_SCRUB + NO_LEAK);
    expect(await stateOf(system)).toMatchObject([{ verdict: 'counterexample', claim: [broken] }]);
    expect(await errorsOfAsync(system.rpc('prove', xml({ interlock: 'h' })))).toMatchObject([
      { message: 'There is no interlock named "h".' },
    ]);
  });
});

describe('an export with many ways into it', () => {
  const customers = Array.from({ length: 8 }, (_, i) =>
    session(`c${i}`, `192.0.2.${20 + i}`, { 'route-table': undefined, ...chains(i === 5 ? 'odd' : 'in') }),
  );
  const MANY =
    BOGONS +
    accepting('odd', {}, matching('bogons', 'invert')) +
    accepting('all') +
    accepting('out') +
    main() +
    contexts(...customers, session('up', T1, chains(undefined, 'out'))) +
    interlocks({
      name: 'g',
      context: 'up',
      direction: 'export',
      'must-reject': { prefix: '10.0.0.0/8', 'or-longer': true },
    });

  it('is judged by the one import that changes, and by all when it changes itself', async () => {
    const system = await ribOf(MANY);
    expect(await system.refusals(accepting('odd'))).toEqual([expect.stringContaining('in context "c5"')]);
    expect(await system.refusals(accepting('out', {}, matching('bogons', 'invert')))).toEqual([]);
    expect(await system.refusals(accepting('odd') + accepting('in'))).toEqual([]);
    expect(await stateOf(system)).toMatchObject([{ verdict: 'proved' }]);
    expect(await system.refusals(accepting('out'))).toHaveLength(1);
  });

  it('is previewed by the import that makes a difference', async () => {
    const system = await ribOf(MANY);
    const sameOut = accepting('out', { 'set-local-pref': 7 });
    expect((await system.preview(sameOut))['all-routes']).toEqual({ verdict: 'equivalent' });
    expect((await system.preview(sameOut + accepting('odd')))['all-routes'].chain).toMatchObject([
      { context: 'c5', direction: 'import' },
      { context: 'up', direction: 'export', difference: [{ change: 'newly-accepted', from: 'c5' }] },
    ]);
  });

  it.each([
    ['blocks the prefixes', matching('kept', 'invert'), []],
    ['lets only the last way through', { 'bgp-conditions': { med: { value: 7, eq: '' } } }, ['c7']],
  ])('is previewed when every import changes, and it %s', async (_, conditions, ways) => {
    const marking = (med) => ({ 'set-med': med });
    const system = await ribOf(
      MANY +
        setOf('kept', '10.0.0.0/8 8 32') +
        accepting('usual', marking(1)) +
        accepting('last', marking(7)) +
        accepting('out', {}, conditions) +
        ietf({ policies: { drop: [{ name: 'bogons', conditions: matching('dropped'), actions: REJECT }] } }) +
        setOf('dropped', '172.16.0.0/12 12 32') +
        contexts(
          ...Array.from({ length: 8 }, (_, i) => ({
            name: `c${i}`,
            ietf: {
              '@nc:operation': 'replace',
              'apply-policy': { 'import-policy': ['drop', i === 7 ? 'last' : 'usual'] },
            },
          })),
        ),
    );
    const report = await system.preview(setOf('dropped', '172.16.0.0/12 12 32', '10.1.0.0/16 16 24'));
    const { chain } = report['all-routes'];
    expect(chain.filter(({ direction }) => direction === 'import')).toHaveLength(8);
    expect(
      chain.filter(({ direction }) => direction === 'export').map(({ difference }) => difference[0].from),
    ).toEqual(ways);
  });
});

describe('a preview beyond the table', () => {
  it('tells of a range that no route in the table has', async () => {
    const system = await impactOf(BOGONS + peer({ neighbor: A }));
    const report = await system.preview(setOf('bogons', '10.0.0.0/8 8 32', '172.16.0.0/12 12 31'));
    expect(report['newly-accepted']).toBe('0');
    expect(report.text).toContain(
      '  Routes: no change in the tables\n  Every possible route: changes in 1 chain',
    );
    expect(report.text).toContain(
      'also newly accepts 172.16.0.0/12 at length 32, which no route in the table has',
    );
    const both = await system.preview(setOf('bogons', '172.16.0.0/12 12 31'));
    expect(both['all-routes'].chain[0].difference).toMatchObject([
      {
        route: { neighbor: A },
        range: [
          { prefix: '10.0.0.0/8', 'in-table': true },
          { prefix: '172.16.0.0/12', 'in-table': false },
        ],
      },
    ]);
  });

  it("says when a change is proved to alter no route's fate, but not if the routes themselves differ", async () => {
    const system = await impactOf(BOGONS + peer(), { other: '8.0.0.0/8\n' });
    const split = setOf('bogons', '10.0.0.0/8 8 32', '172.16.0.0/12 12 20', '172.16.0.0/12 21 32');
    expect((await system.preview(split)).text).toContain("The change is proved to alter no route's fate.");
    expect((await system.preview(split + peer({ 'route-table': 'other' }))).text).not.toContain(
      "no route's fate",
    );
  });
});

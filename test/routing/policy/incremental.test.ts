import { describe, expect, it, vi } from 'vitest';
import { SortedMap } from '../../../base/sorted-map.js';
import { runToEnd } from '../../../base/work.js';
import { Change } from '../../../yang/data/change.js';
import { Cursor } from '../../../yang/data/cursor.js';
import {
  ACCEPT,
  bgpSet,
  DELETE,
  ietf,
  ocPrefixSet,
  openconfig,
  Policies,
  prefixSet,
  prefixSets,
} from '../../support/policy.js';

const empty = Policies.with();
const upTo = (size, make) => Array.from({ length: size }, (_, i) => make(i));
const host = (i) => `10.0.${i >> 8}.${i & 255}/32`;
const calls = (name) => [{ conditions: { 'call-policy': name } }];
const matching = (name) => ({
  name,
  conditions: { 'match-prefix-set': { 'prefix-set': name } },
  actions: ACCEPT,
});

/** How many nodes the policy rules look at, and how many map entries they touch, for one edit. */
function workFor(before, edit) {
  const change = new Change(before.prepared.root, before.edit(edit).prepared.root);
  const spies = [
    ...['at', 'instance'].map((method) => vi.spyOn(Cursor.prototype, method)),
    ...['get', 'set', 'delete'].map((method) => vi.spyOn(SortedMap.prototype, method)),
  ];
  for (const rule of before.application.rules) {
    runToEnd(rule.check(change, expect.unreachable, before.prepared.memories.get(rule)));
  }
  const work = spies.reduce((sum, spy) => sum + spy.mock.calls.length, 0);
  vi.restoreAllMocks();
  return work;
}

const SHAPES = {
  'one prefix set': [
    (size) => ietf({ sets: prefixSets(prefixSet('s', 'ipv4', ...upTo(size, (i) => `${host(i)} 32 32`))) }),
    ietf({ sets: prefixSets(prefixSet('s', 'ipv4', '11.0.0.0/8 8 8')) }),
    ietf({ sets: prefixSets({ name: 's', mode: 'ipv4', ...DELETE }) }),
  ],
  'one OpenConfig prefix set': [
    (size) =>
      openconfig({ sets: prefixSets(ocPrefixSet('s', 'MIXED', ...upTo(size, (i) => `${host(i)} exact`))) }),
    openconfig({ sets: prefixSets(ocPrefixSet('s', 'IPV4', '11.0.0.0/8 exact')) }),
  ],
  'one community set that every statement adds': [
    (size) => {
      const actions = { 'bgp-actions': { 'set-community': { options: 'add', 'community-set-ref': 's' } } };
      const sets = { 'bgp-defined-sets': bgpSet('community', 's', ...upTo(size, (i) => `1:${i}`)) };
      return ietf({ sets, policies: { p: upTo(size, () => ({ actions })) } });
    },
    ietf({ sets: { 'bgp-defined-sets': bgpSet('community', 's', '2:2') } }),
  ],
  'one policy with a set for each statement': [
    (size) =>
      ietf({
        sets: prefixSets(...upTo(size, (i) => prefixSet(`s${i}`, 'ipv4', `${host(i)} 32 32`))),
        policies: { p: upTo(size, (i) => matching(`s${i}`)) },
      }),
    ietf({
      policies: {
        p: [{ name: 'new', '@yang:insert': 'after', '@yang:key': "[name='s25']", actions: ACCEPT }],
      },
    }),
    ietf({
      sets: prefixSets({ name: 's25', mode: 'ipv4', ...DELETE }),
      policies: { p: [{ name: 's25', ...DELETE }] },
    }),
  ],
  'a chain of calls': [
    (size) =>
      ietf({ policies: Object.fromEntries(upTo(size, (i) => [`p${i}`, i === 0 ? [] : calls(`p${i - 1}`)])) }),
    ietf({ policies: { p25: calls('between'), between: calls('p24') } }),
    ietf({ policies: { p25: calls('p3') } }),
    ietf({ policies: { p0: calls('last'), last: [] } }),
    ietf({ policies: { other: calls('p49') } }),
  ],
};

describe('a small commit', () => {
  it.each(Object.entries(SHAPES))(
    'costs the same at 50 and at 2,000 entries with %s',
    (_, [configuration, ...edits]) => {
      const [small, large] = [50, 2000].map((size) => empty.edit(configuration(size)));
      const work = edits.map((edit) => workFor(small, edit));
      expect(Math.min(...work)).toBeGreaterThan(0);
      expect(edits.map((edit) => workFor(large, edit))).toEqual(work);
    },
  );

  it('leaves the identity of all that it does not touch', () => {
    const before = empty.edit(
      ietf({ sets: prefixSets(prefixSet('s', 'ipv4')), policies: { p: [matching('s')], q: [] } }),
    );
    const [was, is] = [before, before.edit(ietf({ policies: { p: [{ name: 'new' }] } }))].map(
      ({ state }) => state.libraries,
    );
    expect(is.openconfig).toBe(was.openconfig);
    expect(is.ietf.prefixSets).toBe(was.ietf.prefixSets);
    expect(is.ietf.policies.get('q')).toBe(was.ietf.policies.get('q'));
    expect(is.ietf.policies.get('p').statements.get('s')).toBe(
      was.ietf.policies.get('p').statements.get('s'),
    );
  });
});

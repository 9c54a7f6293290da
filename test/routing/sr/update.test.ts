import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { SortedMap } from '../../../base/sorted-map.js';
import { changedPolicies, revisitedPolicies } from '../../../routing/sr/changes.js';
import { DEFAULT_SETTINGS } from '../../../routing/sr/policy.js';
import { findPolicy } from '../../../routing/sr/state.js';
import { Cursor } from '../../../yang/data/cursor.js';
import { headend } from '../../support/headend.js';
import { sized } from '../../support/size.js';
import {
  disjointnessTypes,
  dynamicPaths,
  endpoints,
  linkAttributes,
  NODES,
  policyOf,
  stateOf,
  topologies,
  updated,
} from '../../support/sr-random.js';
import {
  bindingSid,
  DELETE,
  dynamic,
  explicit,
  LINE,
  linkEntry,
  linkState,
  network,
  policy,
  sr,
} from '../../support/sr-xml.js';

const optional = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const listNames = fc.constantFrom('a', 'b', 'c');
const segments = fc.array(
  fc.oneof(
    { arbitrary: endpoints.map((address) => ({ kind: 'prefix', dataplane: 'mpls', address })), weight: 4 },
    {
      arbitrary: fc.constantFrom(15000, 15001, 16000, 16001, 777).map((sid) => ({ kind: 'sid', sid })),
      weight: 1,
    },
  ),
  { maxLength: 3 },
);
const bindingSids = fc.record({ value: optional(fc.constantFrom(15001, 15100, 15101, 24000, 30000)) });
const paths = fc.oneof(
  fc.record({
    kind: fc.constant('explicit'),
    lists: fc
      .uniqueArray(listNames, { minLength: 1 })
      .map((names) => names.map((name) => ({ name, weight: 1 }))),
  }),
  fc
    .tuple(dynamicPaths, optional(fc.record({ group: fc.constant(1), type: disjointnessTypes })))
    .map(([path, disjointness]) => ({ ...path, disjointness })),
);
const colors = fc.integer({ min: 1, max: 5 });
const endpointOf = (color) => `10.0.0.${color + 1}`;
const policies = fc
  .tuple(
    colors,
    fc.array(fc.tuple(paths, bindingSids), { minLength: 1, maxLength: 2 }),
    bindingSids,
    fc.nat(7),
  )
  .map(([color, candidates, bindingSid, priority]) => {
    const made = policyOf(
      color,
      endpointOf(color),
      candidates.map(([path]) => path),
      { bindingSid, priority, adminUp: priority > 0 },
    );
    return {
      ...made,
      candidates: made.candidates.map((each, i) => ({ ...each, bindingSid: candidates[i][1] })),
    };
  });

const altered = (items, index, changes) =>
  items.map((item, i) => (i === index % items.length ? { ...item, ...changes } : item));

/** Each gives the change to make to a topology. */
const edits = fc.oneof(
  policies.map((each) => () => ({ policies: [each] })),
  policies.map((each) => () => ({ policies: [each] })),
  colors.map((color) => () => ({ removed: [{ color, endpoint: endpointOf(color) }] })),
  fc.tuple(listNames, segments).map(([name, list]) => () => ({
    segmentLists: [[name, list.map((segment, index) => ({ index, validate: index === 2, ...segment }))]],
  })),
  fc
    .record({ enforceSrlb: fc.boolean(), fallbackDynamic: fc.boolean() })
    .map((rules) => () => ({ settings: { ...DEFAULT_SETTINGS, ...rules } })),
  fc.nat(11).map((index) => (topology) => ({
    topology: { ...topology, links: altered(topology.links, index, { enabled: false }) },
  })),
  fc
    .tuple(
      fc.nat(11),
      linkAttributes,
      fc.constantFrom('enabled', 'igpMetric', 'teMetric', 'latency', 'affinities', 'srlgs'),
    )
    .map(([index, attributes, name]) => (topology) => ({
      topology: { ...topology, links: altered(topology.links, index, { [name]: attributes[name] }) },
    })),
  fc.tuple(fc.nat(NODES - 1), fc.boolean()).map(([index, enabled]) => (topology) => ({
    topology: { ...topology, nodes: altered(topology.nodes, index, { enabled }) },
  })),
);

const outcomes = (state) => Array.from(state.policies.values(), (each) => ({ ...each, transitions: 0 }));

it('ends up where a computation from scratch does, after any sequence of changes', () => {
  fc.assert(
    fc.property(
      topologies,
      fc.boolean(),
      fc.array(edits, { minLength: 30, maxLength: 30 }),
      (first, withFlex, changes) => {
        let topology = withFlex ? first : { ...first, flexAlgorithms: [] };
        let state = stateOf({ topology });
        for (const edit of changes) {
          const change = edit(topology);
          const [before, untouched] = [state, outcomes(state)];
          topology = change.topology ?? topology;
          state = updated(before, change);
          const scratch = stateOf({
            topology,
            settings: state.settings,
            segmentLists: state.segmentLists.entries(),
            policies: outcomes(state).map(({ policy }) => policy),
            restored: (id) => findPolicy(state, id).binding,
          });
          expect(outcomes(state)).toEqual(outcomes(scratch));
          expect(changedPolicies(state, scratch)).toEqual([]);
          expect(outcomes(before)).toEqual(untouched);
          const sids = outcomes(state).flatMap(({ binding }) => binding?.sid ?? []);
          expect([...state.bindings.holders.keys()].sort()).toEqual(sids.sort());
        }
      },
    ),
    { seed: 9256, numRuns: Number(process.env.SIGNALBOX_RUNS ?? sized({ quick: 20, full: 60 })) },
  );
});

describe('a commit', () => {
  const own = (color) => policy([explicit(`list${color}`)], { color, ...bindingSid(100_000 + color) });

  /** The reads of the tree and of the engine's maps, for each of some small commits. */
  async function workAmong(count) {
    const all = Array.from({ length: count }, (_, i) => i + 1);
    const lists = Object.fromEntries(all.map((color) => [`list${color}`, [16004]]));
    const server = await headend(LINE, sr({ lists, policies: all.map(own) }));
    const work = [];
    for (const edit of [
      { policies: [policy([dynamic({}, { discriminator: 9 })], { color: 5 })] },
      { lists: { list6: DELETE } },
      { policies: [policy([dynamic()], { color: 1_000_000 })] },
      { policies: [{ color: 7, endpoint: '10.0.0.4', [DELETE]: true }] },
    ]) {
      const before = server.engine();
      const spies = [vi.spyOn(Cursor.prototype, 'explicit'), vi.spyOn(SortedMap.prototype, 'get')];
      await server.edit(sr(edit));
      await server.events();
      const reads = spies.map((spy) => spy.mock.calls.length);
      vi.restoreAllMocks();
      work.push({ reads, revisited: revisitedPolicies(before, server.engine()).length });
    }
    return work;
  }

  it('to one policy does the same work among 2,000 as among 20', async () => {
    const few = await workAmong(20);
    expect(few.map(({ revisited }) => revisited)).toEqual([1, 1, 1, 1]);
    expect(await workAmong(2000)).toEqual(few);
  });

  it.each([
    ['a link that fails', linkState('r3-r4', false), [2, 4]],
    ['a TE metric', network([linkEntry('r1-r2', { 'te-metric': 5 })]), [4]],
    ['an IGP metric', network([linkEntry('r1-r2', { 'igp-metric': 5 })]), [1, 2, 3, 4]],
    ['another network', network([], {}, 'lab'), []],
  ])('of %s recomputes only the policies that it can affect', async (_, edit, expected) => {
    const policies = [
      policy([explicit('near')], { color: 1 }),
      policy([explicit('far')], { color: 2 }),
      policy([dynamic()], { color: 3, endpoint: '10.0.0.2' }),
      policy([dynamic({}, { 'metric-type': 'te' })], { color: 4 }),
    ];
    const server = await headend(LINE, sr({ lists: { near: [16002], far: [16004] }, policies }));
    const before = server.engine();
    await server.edit(edit);
    expect(revisitedPolicies(before, server.engine()).map(({ policy }) => policy.color)).toEqual(expected);
  });
});

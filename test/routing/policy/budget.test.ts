import { describe, expect, it } from 'vitest';
import { shareOfHeap } from '../../../base/heap.js';
import { FULL_ACCESS } from '../../../datastore/access.js';
import { DEFAULT_INPUT_LIMITS } from '../../../yang/limits.js';
import { countTime } from '../../support/clock.js';
import { caller } from '../../support/configure.js';
import { limitInput } from '../../support/limits.js';
import { largePatterns, matchingPaths, pathSet } from '../../support/patterns.js';
import { ACCEPT, bgpSet, contexts, DELETE, ietf, Policies } from '../../support/policy.js';
import { context, setUp } from './contexts/setting.js';

/** Room for ten large patterns, whatever the size of this process's heap. */
const TWO_MIB = { compiledPercent: (2 * 2 ** 20 + 1) / shareOfHeap(1) };
const small = () => Policies.with({ limits: { ...DEFAULT_INPUT_LIMITS, ...TWO_MIB } });
const statements = (count) =>
  Array.from({ length: count }, () => ({ actions: { 'set-metric': { metric: 1 } } }));

describe('a commit', () => {
  it('is charged for its patterns with their counts written out, and told of the largest set', () => {
    const policies = small().edit(pathSet(largePatterns(4), 'lesser'));
    expect(policies.errors(pathSet(largePatterns(5)))).toEqual([]);
    expect(policies.errors(pathSet(largePatterns(8)))).toMatchObject([
      {
        tag: 'resource-denied',
        path: expect.stringContaining("as-path-set[name='s']"),
        message: expect.stringMatching(/take 3 MiB .* allows 2 MiB.*largest set is the as-path-set "s"/),
      },
    ]);
  });

  it.each([
    [
      'community patterns',
      ietf({ sets: { 'bgp-defined-sets': bgpSet('community', 'c', ...largePatterns(12)) } }),
    ],
    ['plain members', pathSet(Array.from({ length: 50_000 }, (_, i) => i))],
    ['statements', ietf({ policies: { p: statements(7000) } })],
  ])('is charged for %s', (_, edit) => {
    expect(small().errors(edit)).toMatchObject([{ tag: 'resource-denied' }]);
  });

  it('gets back what it deletes', () => {
    const empty = small();
    const full = empty.edit(pathSet(largePatterns(5)) + ietf({ policies: { p: statements(500) } }));
    const one = largePatterns(1).map((member) => `<member nc:operation="delete">${member}</member>`);
    const fewer = full.edit(pathSet(['X']).replace('<member>X</member>', one.join('')));
    const bytes = ({ state }) => state.libraries.ietf.compiledBytes;
    expect(bytes(fewer)).toBe(
      bytes(empty.edit(pathSet(largePatterns(4, 1)) + ietf({ policies: { p: statements(500) } }))),
    );
    expect(bytes(full.edit(ietf({ sets: DELETE, policies: { p: DELETE } })))).toBe(0);
  });
});

it('opens a store that is over the budget, says so in state, and lets it be repaired step by step', async () => {
  const store = await setUp();
  const using = context('paths', { ietf: { 'apply-policy': { 'import-policy': 'p' } } });
  await store.edit(matchingPaths(['1']) + pathSet(largePatterns(12), 'a') + pathSet(largePatterns(12), 'b'));
  await store.edit(pathSet(['1 2']) + contexts(using));
  limitInput(TWO_MIB);
  await store.restart();
  expect((await store.read('paths')).import).toEqual({ error: expect.stringContaining('compiled-percent') });
  expect((await store.read('edge')).import.accepted).toBe(2);
  expect(await store.errors(pathSet(['2 3']))).toMatchObject([{ tag: 'resource-denied' }]);

  const remove = (name) =>
    ietf({ sets: { 'bgp-defined-sets': { 'as-path-sets': { 'as-path-set': { ...DELETE, name } } } } });
  await store.edit(remove('a'), 'candidate');
  await store.datastores.commit(caller(), { confirmed: true });
  await store.datastores.cancelCommit(caller());
  await store.edit(remove('a'));
  await store.edit(remove('b'));
  expect((await store.read('paths')).import).toMatchObject({ routes: 5, accepted: 0 });
});

describe('counting in the background', () => {
  it('has room for only so many copies of a shared policy, and says which contexts are left out', async () => {
    limitInput(TWO_MIB);
    const store = await setUp();
    const names = ['a', 'b', 'c', 'd'];
    const own = Object.fromEntries(names.map((name) => [name, [{ actions: ACCEPT }]]));
    const chain = (name) => ({ ietf: { 'apply-policy': { 'import-policy': ['shared', name] } } });
    await store.edit(
      ietf({ policies: { shared: statements(3000), ...own } }) +
        contexts(...names.map((name) => context(name, chain(name)))),
    );
    expect((await store.read('a')).import.accepted).toBe(5);
    expect((await store.read('d')).import).toEqual({ error: expect.stringContaining('too little memory') });
  });

  it('reports a full heap in state, and counts once there is room again', async () => {
    const routes = Array.from({ length: 100 }, (_, med) => `{"prefix":"10.0.0.0/8","med":${med}}\n`);
    const store = await setUp([context('edge')], routes.join(''));
    const long = context('long', { ietf: { 'apply-policy': { 'import-policy': 'long' } } });
    await store.edit(ietf({ policies: { long: statements(1500) } }) + contexts(long));
    await store.read('long');
    await store.rpc('reload-route-table', '<route-table>rib</route-table>');
    limitInput({ heapPercent: -100 });
    countTime(1);
    const state = store.snapshot.stateOf(store.application);
    const provider = store.application.sources.find(({ children }) => children.includes('import'));
    await provider.ready(state, caller().job);
    const entry = state.root.entry('signalbox-policy:policy-contexts/context', 'long');
    expect(provider.read(entry, state, FULL_ACCESS).import).toEqual({
      error: expect.stringContaining('too little memory'),
    });
    limitInput({ heapPercent: 70 });
    expect((await store.read('long')).import.routes).toBe(100);
  });
});

import { setImmediate } from 'node:timers/promises';
import { beforeEach, expect, it, vi } from 'vitest';
import { Job } from '../../../../base/job.js';
import { attachmentsOf } from '../../../../routing/policy/contexts/attachments.js';
import { contexts, ietf, prefixSet, prefixSets, REJECT } from '../../../support/policy.js';
import { context, setUp } from './setting.js';

/** Each pass over a table. While `held`, a pass takes steps without getting on, as one over a huge table would. */
const watch = vi.hoisted(() => ({
  passes: [] as { policies: string; steps: number; done: boolean }[],
  held: false,
}));

vi.mock('../../../../routing/policy/engine/evaluate-table.js', async (original) => {
  const { evaluateTable } = await original();
  return {
    *evaluateTable(program, ...rest) {
      const pass = { policies: program.chain.map(({ name }) => name).join(), steps: 0, done: false };
      watch.passes.push(pass);
      for (; watch.held; pass.steps++) yield;
      const result = yield* evaluateTable(program, ...rest);
      pass.done = true;
      return result;
    },
  };
});

beforeEach(() => void Object.assign(watch, { passes: [], held: false }));

const counted = () => watch.passes.splice(0).map(({ policies }) => policies);
const addTo = (set: string) => ietf({ sets: prefixSets(prefixSet(set, 'ipv6', '2001:db8::/32 32 32')) });
const until = (check: () => void) => vi.waitFor(check, { timeout: 30_000 });

it('counts after a commit without being asked, and once for contexts that are alike', async () => {
  const store = await setUp([context('edge'), context('twin')]);
  await until(() => expect(watch.passes.filter(({ done }) => done)).toHaveLength(2));
  expect((await store.read('twin')).import.accepted).toBe(2);
  expect(counted()).toEqual(['in', 'all']);
});

it('counts again only the chains that a commit can affect', async () => {
  const store = await setUp();
  const countedAfter = async (edit: string) => {
    await store.edit(edit);
    await store.read();
    return counted();
  };
  expect(await countedAfter('')).toEqual(['in', 'all']);
  expect(await countedAfter(addTo('spare'))).toEqual([]);
  expect(await countedAfter(ietf({ policies: { other: [{ actions: REJECT }] } }))).toEqual([]);
  expect(await countedAfter(contexts({ name: 'tableless' }))).toEqual([]);
  expect(await countedAfter(addTo('bogons'))).toEqual(['in']);
  const call = { conditions: { 'call-policy': 'other' } };
  expect(await countedAfter(ietf({ policies: { all: [call] } }))).toEqual(['all']);
  const accept = { actions: { 'policy-result': 'accept-route' } };
  expect(await countedAfter(ietf({ policies: { other: [accept] } }))).toEqual(['all']);
});

it('keeps neither commits nor other reads waiting, and stops counting what is superseded', async () => {
  watch.held = true;
  const store = await setUp();
  await until(() => expect(watch.passes).toHaveLength(1));
  expect(await store.state('//signalbox-policy:table/routes')).toMatchObject({
    'signalbox-policy:policy-contexts': { context: [{ table: { routes: 5 } }] },
  });
  await store.edit(addTo('customers'));
  await until(() => expect(watch.passes).toHaveLength(2));
  const { steps } = watch.passes[0];
  await until(() => expect(watch.passes[1].steps).toBeGreaterThan(10_000));
  watch.held = false;
  expect((await store.read()).import.accepted).toBe(3);
  expect(watch.passes[0]).toEqual({ policies: 'in', steps, done: false });
});

it('gives a waiting read the counts of the commit that it began at', async () => {
  watch.held = true;
  const store = await setUp();
  const early = store.read();
  await until(() => expect(watch.passes).toHaveLength(1));
  await store.edit(addTo('customers'));
  const late = store.read();
  watch.held = false;
  expect([(await early).import.accepted, (await late).import.accepted]).toEqual([2, 3]);
});

it('stops counting when the datastores close', async () => {
  watch.held = true;
  const store = await setUp();
  await until(() => expect(watch.passes).toHaveLength(1));
  await store.datastores.close();
  const { steps } = watch.passes[0];
  for (let turn = 0; turn < 10; turn++) await setImmediate();
  expect(watch.passes[0].steps).toBe(steps);
});

it('lists the chains of a state, and gives two states the same table', async () => {
  const store = await setUp([context('edge', { neighbor: '192.0.2.1' })]);
  const listed = () => [...attachmentsOf(store.snapshot.stateOf(store.application))];
  const [before] = listed();
  await store.edit(addTo('customers'));
  expect(listed()).toMatchObject([
    {
      context: 'edge',
      direction: 'import',
      chain: { policies: ['in'] },
      neighbors: ['192.0.2.1', '::ffff:192.0.2.1'],
    },
    { context: 'edge', direction: 'export', chain: { policies: ['all'] } },
  ]);
  expect(await before.source.load(new Job())).toMatchObject({ kind: 'loaded', table: { size: 5 } });
  expect(await listed()[0].source.load(new Job())).toBe(await before.source.load(new Job()));
});

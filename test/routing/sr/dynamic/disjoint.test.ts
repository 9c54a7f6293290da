import { expect, it } from 'vitest';
import { activePath } from '../../../../routing/sr/result.js';
import { headend } from '../../../support/headend.js';
import {
  dynamic,
  LINE,
  link,
  linkState,
  network,
  policy,
  router,
  square,
  sr,
} from '../../../support/sr-xml.js';

const disjoint = (type, ids = {}) =>
  dynamic({
    'disjoint-path': { 'group-id': 1, 'disjointness-type': `types:path-disjointness-${type}`, ...ids },
  });
const pair = (type, second = {}) => [
  policy([disjoint(type)]),
  policy([disjoint(type)], { color: 2, ...second }),
];
const linksOf = (server) =>
  [...server.engine().policies.values()].map((state) =>
    activePath(state)
      ?.hops.map(({ link }) => link)
      .sort()
      .join(' '),
  );
const links = async (topology, policies) => linksOf(await headend(topology, sr({ policies })));

/** The shortest path, r1 r2 r3 r4, leaves no second one. */
const TRAP = square({ 'r1-r3': { 'igp-metric': 50 }, 'r2-r4': { 'igp-metric': 40 } }) + network([link(2, 3)]);

it('solves a pair jointly, where the best path and then a second would fail', async () => {
  expect(await links(TRAP, pair('link'))).toEqual(['r1-r2 r2-r4', 'r1-r3 r3-r4']);
});

it.each([
  ['link', 'r1-r2 r2-r4', 'x y'],
  ['node', 'r1-r2 r2-r4', 'r1-r3 r3-r4'],
  ['srlg', 'r1-r2 r2-r4', 'r1-r4'],
  ['srlg-node', 'r1-r2 r2-r4', 'r1-r4'],
])('keeps paths %s-disjoint', async (type, ...expected) => {
  const twin = (a, b, id, label) =>
    link(a, b, { id, 'igp-metric': 11, srlg: 7, 'adjacency-sid': label, 'reverse-adjacency-sid': label });
  const topology =
    square({ 'r1-r2': { srlg: 7 }, 'r2-r4': { srlg: 7 }, 'r1-r3': { 'igp-metric': 20, srlg: 7 } }) +
    network([twin(1, 2, 'x', 15501), twin(2, 4, 'y', 15502), link(1, 4, { 'igp-metric': 90 })]);
  expect(await links(topology, pair(type))).toEqual(expected);
});

it('leaves the path to the first by priority when there are not two, and says why', async () => {
  const server = await headend(LINE, sr({ policies: pair('link', { priority: 1 }) }));
  expect(linksOf(server)).toEqual([undefined, 'r1-r2 r2-r3 r3-r4']);
  expect((await server.policy(1)).candidates[0]['invalid-reason']).toBe(
    'No path is link-disjoint from the policy of color 2 to 10.0.0.4 in group-id 1.',
  );
});

it('binds only candidates of different policies, in one group and subgroup', async () => {
  const policies = [
    policy([disjoint('link'), disjoint('link')]),
    policy([disjoint('link', { 'subgroup-id': 1 })], { color: 2 }),
    policy([disjoint('link', { 'group-id': 2 })], { color: 3 }),
  ];
  const all = await (await headend(LINE, sr({ policies }))).policies();
  expect(all.flatMap(({ candidates }) => candidates.map((each) => each['is-valid']))).toEqual([
    true,
    true,
    true,
    true,
  ]);
});

it('recomputes the whole group when a member is shut down or a link fails', async () => {
  const server = await headend(TRAP, sr({ policies: pair('node') }));
  await server.edit(linkState('r3-r4', false));
  expect(linksOf(server)).toEqual(['r1-r2 r2-r4', undefined]);
  await server.edit(linkState('r3-r4', true));
  await server.edit(sr({ policies: [policy([], { 'admin-state': 'DOWN' })] }));
  expect(linksOf(server)).toEqual([undefined, 'r1-r2 r2-r3 r3-r4']);
});

it('lets a member that has no path of its own hold up no other', async () => {
  const policies = [
    policy([disjoint('link')], { endpoint: '10.0.0.5' }),
    policy([disjoint('link')], { color: 2 }),
  ];
  expect(await links(LINE + network([router(5)]), policies)).toEqual([undefined, 'r1-r2 r2-r3 r3-r4']);
});

it('says when the search for a pair was cut short', async () => {
  const server = await headend(TRAP, sr({ 'search-limit': 30, policies: pair('link') }));
  const [first, second] = await server.policies();
  expect(first['oper-state']).toBe('UP');
  expect(second.candidates[0]['search-limit-reached']).toEqual([null]);
});

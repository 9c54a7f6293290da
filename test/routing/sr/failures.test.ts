import { expect, it } from 'vitest';
import { runToEnd } from '../../../base/work.js';
import { changedPolicies } from '../../../routing/sr/changes.js';
import { withFailures } from '../../../routing/sr/failures.js';
import { activePath } from '../../../routing/sr/result.js';
import { errorsOf } from '../../support/data.js';
import { headend } from '../../support/headend.js';
import { dynamic, explicit, link, network, policy, router, square, sr } from '../../support/sr-xml.js';

const policies = [
  policy([dynamic()]),
  policy([explicit('link', { preference: 200 }), dynamic()], { color: 2, endpoint: '10.0.0.2' }),
  policy([dynamic()], { color: 3, endpoint: '10.0.0.3' }),
];
const start = async (topology = square({ 'r1-r2': { srlg: 7 }, 'r3-r4': { srlg: 7 } })) =>
  (await headend(topology, sr({ lists: { link: [15012] }, policies }))).engine();
const outcomes = (state, failures) =>
  changedPolicies(state, runToEnd(withFailures(state, failures))).map(({ policy, aspects }) => [
    policy.color,
    ...aspects,
  ]);

it('lists the policies whose outcome a failure changes, and leaves the state as it was', async () => {
  const state = await start();
  expect(outcomes(state, {})).toEqual([]);
  expect(outcomes(state, { links: ['r1-r2'] })).toEqual([
    [1, 'path'],
    [2, 'candidate', 'path'],
  ]);
  expect(outcomes(state, { nodes: ['r3'] })).toEqual([
    [1, 'path'],
    [3, 'oper-state'],
  ]);
  expect(outcomes(state, { srlgs: [7] })).toEqual([
    [1, 'oper-state'],
    [2, 'oper-state'],
  ]);
});

it('takes the way back with a one-way link, and pairs parallel links by their addresses', async () => {
  const oneWay = (a, b, id, subnet) =>
    link(a, b, {
      id,
      bidirectional: false,
      'adjacency-sid': undefined,
      'local-ipv4-address': `10.1.${subnet}.${a}`,
      'remote-ipv4-address': `10.1.${subnet}.${b}`,
    });
  const links = [oneWay(1, 4, 'a', 1), oneWay(1, 4, 'b', 2), oneWay(4, 1, 'c', 2), oneWay(4, 1, 'd', 1)];
  const after = runToEnd(
    withFailures(await start(network([router(1), router(4), ...links])), { links: ['c'] }),
  );
  expect(activePath([...after.policies.values()][0]).hops.map((hop) => hop.link)).toEqual(['a']);
});

it('refuses what the topology does not have', async () => {
  const state = await start();
  const errors = errorsOf(() => outcomes(state, { links: ['x'], nodes: ['y'], srlgs: [9] }));
  expect(errors.map(({ message }) => message)).toEqual([
    'The SR topology has no link "x".',
    'The SR topology has no node "y".',
    'The SR topology has no link in SRLG 9.',
  ]);
});

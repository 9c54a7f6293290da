// Each engine's sources must name all that a commit has changed of their state.
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Job } from '../../base/job.js';
import { runToEnd } from '../../base/work.js';
import { FULL_ACCESS } from '../../datastore/access.js';
import { compare } from '../../datastore/compare.js';
import { providersOf } from '../../datastore/providers.js';
import { readDifference } from '../../datastore/read/difference.js';
import { read } from '../../datastore/read/read.js';
import { formatPath } from '../../yang/data/path.js';
import { lineageOf } from '../../yang/schema/navigate.js';
import { configure } from '../support/configure.js';
import { A, allow, applicationsOver, B, BASE, peer } from '../support/impact.js';
import { ietf, prefixSet, prefixSets } from '../support/policy.js';
import { hiding } from '../support/provider-edge.js';
import { sized } from '../support/size.js';
import { bindingSid, dynamic, explicit, link, network, policy, square, sr } from '../support/sr-xml.js';
import { binding, interfaces, PE, sequence, tunnelPolicies, tunnels } from '../support/tunnel-xml.js';

const REPLACE = { '@nc:operation': 'replace' };
const START =
  BASE +
  square({ 'r1-r2': { tp: 'eth0' } }) +
  sr({ lists: { upper: [15012, 15024] }, policies: [1, 2].map((color) => policy([dynamic()], { color })) }) +
  tunnels({ t1: { 'sr-policy': { color: 1 } }, t2: { 'sr-policy': { color: 2 } }, g1: {} }) +
  tunnelPolicies({ te: sequence(['cr-lsp', 'gre'], 2), bound: binding('t1') });

const each = (...values) => fc.constantFrom(...values);
const randomEdit = fc.oneof(
  fc
    .tuple(each('12', '13', '24'), fc.boolean())
    .map(([[a, b], enabled]) => network([link(a, b, { enabled })])),
  fc
    .tuple(each(1, 2), each([], [dynamic()], [explicit('upper'), dynamic()]), each(undefined, 15500))
    .map(([color, candidates, sid]) =>
      sr({ policies: [policy(candidates, { color, ...bindingSid(sid) })] }).replace(
        '<policy>',
        '<policy nc:operation="replace">',
      ),
    ),
  fc
    .tuple(each('t1', 't2', 'g1'), fc.boolean(), each(PE, '10.0.0.3'))
    .map(([name, enabled, destination]) =>
      tunnels({ [name]: name === 'g1' ? { enabled, destination } : { enabled } }),
    ),
  each(
    { '@nc:operation': 'remove' },
    { type: 'ianaift:ethernetCsmacd', enabled: true },
    { type: 'ianaift:ethernetCsmacd', enabled: false },
  ).map((members) => interfaces({ name: 'eth0', ...members })),
  fc
    .tuple(each('t1', 't2'), each(PE, `::ffff:${PE}`))
    .map(([name, nextHopAddress]) =>
      tunnelPolicies({ bound: { ...REPLACE, ...binding(name, { nextHopAddress }) } }),
    ),
  each(1, 2, 3).map((most) => tunnelPolicies({ te: sequence(['cr-lsp', 'gre'], most) })),
  each('10.0.0.0/14 16 16', '10.0.0.0/15 16 16').map((entry) => allow(entry)),
  each([A], [B], []).map((neighbor) => peer({ ...REPLACE, neighbor })),
  each('remove', 'replace').map((operation) =>
    ietf({ sets: prefixSets({ ...prefixSet('unused', 'ipv4'), '@nc:operation': operation }) }),
  ),
);

it('the difference of <operational> is what a comparison of two whole reads gives', async () => {
  const applications = applicationsOver();
  const system = await configure(applications, START);
  const { schema } = system;
  const describe = ({ operation, parent, schema: { name }, instance }) =>
    `${operation} ${formatPath((instance ?? parent.cursor).path())} ${name}`;
  const changed = new Set();
  for (const xml of fc.sample(randomEdit, { seed: 8342, numRuns: sized({ quick: 40, full: 120 }) })) {
    const snapshots = [system.snapshot];
    await system.edit(xml);
    snapshots.push(system.snapshot);
    for (const access of [FULL_ACCESS, hiding(system, 'enabled')]) {
      const [before, after] = snapshots.map((snapshot) => ({
        schema,
        tree: snapshot.root.node,
        view: 'operational',
        providers: providersOf(applications, snapshot, access),
      }));
      const edits = await readDifference({ before, after }, {}, access, new Job());
      const expected = runToEnd(
        compare(schema, await read(before, {}, access), await read(after, {}, access)),
      );
      expect(edits.map(describe), xml).toEqual(expected.map(describe));
      for (const edit of expected) for (const { name } of lineageOf(edit.schema)) changed.add(name);
    }
  }
  const wanted = [
    'oper-state',
    'allocated-sid',
    'outgoing-interface',
    'oper-status',
    'down-reason',
    'bound',
    'selection',
    'accepted',
    'advice',
  ];
  expect(wanted.filter((name) => !changed.has(name))).toEqual([]);
});

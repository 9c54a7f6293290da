// An IPv4-mapped address is another spelling of its IPv4 address, wherever a next hop meets a destination.
import { expect, it } from 'vitest';
import { runToEnd } from '../../../base/work.js';
import { changedChoices, changedSelections } from '../../../routing/tunnel/changes.js';
import { ietf, prefixSet, prefixSets } from '../../support/policy.js';
import { providerEdge } from '../../support/provider-edge.js';
import { dynamic, explicit, LINE, policy, sr } from '../../support/sr-xml.js';
import { attach, binding, DOWN, PE, selector, tunnelPolicies, tunnels } from '../../support/tunnel-xml.js';

const MAPPED = '::ffff:10.0.0.4';
const SPELLINGS = [PE, MAPPED, '::FFFF:A00:4', '0:0:0:0:0:ffff:0a00:0004'];
const boundAt = (nextHopAddress, name = 'te1') => tunnelPolicies({ p: binding(name, { nextHopAddress }) });
const MAPPED_SET = ietf({ sets: prefixSets(prefixSet('mapped', 'ipv6', '::ffff:0:0/96 128 128')) });

it.each([
  [MAPPED, PE],
  [PE, MAPPED],
  ['::FFFF:A00:4', '0::ffff:10.0.0.4'],
])(
  'binds %s to a tunnel that ends at %s, in state, select-tunnel and trace-route',
  async (bound, destination) => {
    const edge = await providerEdge(tunnels({ lsp1: {}, te1: { destination, label: 30 } }), boundAt(bound));
    for (const nextHop of SPELLINGS) {
      expect(await edge.chosen('p', nextHop), nextHop).toEqual(['te1']);
      expect((await edge.trace({ 'next-hop': nextHop }, { 'tunnel-policy': 'p' })).ways).toEqual([
        'te1: 30 *1',
      ]);
    }
    const state = await edge.state('/tunnel-management:tunnelPolicys');
    const selections = state['tunnel-management:tunnelPolicys'].tunnelPolicy[0]['signalbox-tunnel:selection'];
    expect(selections).toContainEqual(expect.objectContaining({ 'next-hop': PE }));
    expect(new Set(selections.flatMap(({ tunnel }) => tunnel))).toEqual(new Set(['te1']));
    expect(await edge.advice()).toEqual([]);
  },
);

it('lets the IPv4 binding count where a policy has both, and says so', async () => {
  const edge = await providerEdge(tunnels({ te1: {}, te2: {} }), boundAt(PE), boundAt(MAPPED, 'te2'));
  for (const nextHop of SPELLINGS) expect(await edge.chosen('p', nextHop)).toEqual(['te1']);
  expect(await edge.advice()).toMatchObject([
    { kind: 'shadowed-binding', message: expect.stringContaining(MAPPED) },
  ]);
});

it('reports a changed choice once', async () => {
  const edge = await providerEdge(tunnels({ te1: {} }), boundAt(MAPPED));
  const before = edge.engine();
  await edge.edit(tunnels({ te1: DOWN }));
  expect(runToEnd(changedChoices(before, edge.engine()))).toMatchObject([{ policy: 'p', nextHop: PE }]);
});

it('matches an IPv4-mapped next hop with a prefix set of ::ffff:0:0/96', async () => {
  const edge = await providerEdge(tunnels({ lsp1: {} }), MAPPED_SET);
  const before = edge.engine();
  await edge.edit(selector('s', { prefixes6: 'mapped', mode: 'deny' }, {}) + attach('vpnv6', 's'));
  for (const nextHop of SPELLINGS.slice(1)) {
    expect(await edge.select({ 'next-hop': nextHop })).toMatchObject({ outcome: 'denied', node: 10 });
  }
  expect(await edge.select({ 'tunnel-selector': 's' })).toMatchObject({ outcome: 'selected', node: 20 });
  expect(runToEnd(changedSelections(before, edge.engine()))).toMatchObject([
    { family: 'vpnv6', nextHop: MAPPED },
  ]);
});

it.each([
  ['an explicit path', MAPPED, explicit('l'), 'color:00:1'],
  ['a dynamic path', MAPPED, dynamic(), 'color:00:1'],
  ['the null endpoint', '::ffff:0.0.0.0', explicit('l'), 'color:01:1'],
])('steers every spelling into a policy with a mapped endpoint: %s', async (_, endpoint, path, color) => {
  const edge = await providerEdge(
    LINE,
    sr({ lists: { l: [16004] }, policies: [policy([path], { endpoint })] }),
  );
  for (const nextHop of SPELLINGS) {
    const route = { prefix: '2001:db8::/32', 'next-hop': nextHop, 'ext-community': color };
    expect(await edge.trace(route)).toMatchObject({ outcome: 'sr-policy', ways: ['r2: 16004 2 *1'] });
  }
  expect(edge.engine().sr.policies.valuesArray()[0].best.path.warnings).toEqual([]);
});

it('counts a mapped endpoint as IPv4 when any endpoint will do', async () => {
  const policies = [
    policy([explicit('three')], { endpoint: '::ffff:10.0.0.3' }),
    policy([explicit('four')], { endpoint: '2001:db8::4' }),
  ];
  const edge = await providerEdge(LINE, sr({ lists: { three: [16003], four: [16004] }, policies }));
  const ways = async (nextHop) =>
    (await edge.trace({ 'next-hop': nextHop, 'ext-community': 'color:10:1' })).ways;
  expect([await ways('10.9.9.9'), await ways('2001:db8::9')]).toEqual([['r2: 16003 *1'], ['r2: 16004 *1']]);
});

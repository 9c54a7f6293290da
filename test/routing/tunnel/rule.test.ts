import { expect, it } from 'vitest';
import { errorsOfAsync } from '../../support/data.js';
import { DELETE, ietf, prefixSet, prefixSets } from '../../support/policy.js';
import { providerEdge } from '../../support/provider-edge.js';
import { policy, DELETE as SR_DELETE, sr } from '../../support/sr-xml.js';
import {
  acl,
  attach,
  binding,
  filters,
  interfaces,
  PE,
  rdFilter,
  SIGNALBOX_TUNNEL,
  selector,
  sequence,
  tunnelPolicies,
  tunnels,
} from '../../support/tunnel-xml.js';

const sets = (...entries) => ietf({ sets: prefixSets(...entries) });
const ETHERNET = { name: 'eth0', type: 'ianaift:ethernetCsmacd' };

const IN_USE = [
  interfaces(ETHERNET) + tunnels({ te1: { 'sr-policy': { color: 1 } } }),
  sr({ policies: [policy([])] }),
  sets(prefixSet('v4', 'ipv4'), prefixSet('v6', 'ipv6')),
  acl('a') + rdFilter(1),
  tunnelPolicies({ p: binding('te1') }),
  selector('s', { prefixes: 'v4', rd: 1, apply: 'p' }, { acl: 'a' }, { prefixes6: 'v6' }),
  attach('vpnv4', 's'),
];

async function expectRefused(cases) {
  const edge = await providerEdge(...IN_USE);
  for (const [edit, place, message] of cases) {
    // A value of the wrong type is refused as it is read, before there is a promise.
    expect(await errorsOfAsync((async () => edge.edit(edit))()), edit).toMatchObject([
      { path: expect.stringContaining(place), message: expect.stringContaining(message) },
    ]);
  }
}

it('refuses a name that nothing has', () =>
  expectRefused([
    [selector('t', { apply: 'x' }), 'applyAction/tunnelPolicyName', '"x"'],
    [selector('t', { acl: 'x' }), 'aclNameOrNum', '"x"'],
    [selector('t', { rd: 7 }), 'rdIndex', '7'],
    [selector('t', { prefixes: 'x' }), 'prefixName', 'no IPv4 prefix set named "x"'],
    [selector('t', { prefixes: 'v6' }), 'prefixName', 'no IPv4 prefix set named "v6"'],
    [selector('t', { prefixes6: 'v4' }), 'ipv6PrefixName', 'no IPv6 prefix set named "v4"'],
    [attach('vpnv6', 'x'), 'tunnelSelectorName', '"x"'],
    [tunnelPolicies({ q: binding('x') }), 'tunnelInterface', '"x"'],
    [
      tunnels({ te2: { 'sr-policy': { color: 2 } } }),
      'sr-policy',
      `no SR policy with color 2 and endpoint ${PE}`,
    ],
    [tunnels({ te1: { destination: '10.0.0.5' } }), 'sr-policy', 'endpoint 10.0.0.5'],
  ]));

it('refuses to delete what is still named', () =>
  expectRefused([
    [tunnelPolicies({ p: DELETE }), 'applyAction/tunnelPolicyName', '"p"'],
    [filters({ acl: { name: 'a', ...DELETE } }), 'aclNameOrNum', '"a"'],
    [sets({ name: 'v4', mode: 'ipv4', ...DELETE }), 'prefixName', 'no IPv4 prefix set named "v4"'],
    [
      sr({ policies: [{ color: 1, endpoint: PE, [SR_DELETE]: true }] }),
      'sr-policy',
      'no SR policy with color 1',
    ],
    [
      interfaces({ name: 'te1', tunnel: { ...SIGNALBOX_TUNNEL, ...DELETE } }),
      'tunnelInterface',
      'is not a tunnel',
    ],
  ]));

it('refuses what could not take effect', () =>
  expectRefused([
    [tunnelPolicies({ q: binding('eth0') }), 'tunnelInterface', 'is not a tunnel'],
    [tunnelPolicies({ q: { description: 'x'.repeat(81) } }), 'description', '80'],
    [
      tunnelPolicies({ q: binding('te1', { nextHopAddress: '10.0.0.4%eth0' }) }),
      'nextHopAddress',
      '10.0.0.4%eth0',
    ],
    [tunnels({ gre1: { label: 16 } }), 'label', 'pushes no labels'],
    [tunnels({ gre1: { 'sr-policy': { color: 1 } } }), 'sr-policy', 'cannot back a GRE tunnel'],
    [
      interfaces({ ...ETHERNET, tunnel: { ...SIGNALBOX_TUNNEL, type: 'lsp', destination: PE } }),
      'tunnel',
      'mplsTunnel',
    ],
    [
      selector('t', { matchCondition: { matchIPv4NextHop: { aclNameOrNum: 'a' } } }),
      'aclNameOrNum',
      'needs the matchType matchNHopAcl',
    ],
    [
      selector('t', { matchCondition: { matchIPv4NextHop: { matchType: 'matchNHopPF' } } }),
      'matchType',
      'needs a prefixName',
    ],
    [rdFilter(2, '*:1'), 'route-distinguisher', '"*:1" is neither'],
  ]));

it('lets a prefix set go once no node names it', async () => {
  const edge = await providerEdge(...IN_USE);
  await edge.edit(selector('s', { at: 10, ...DELETE, matchCondition: undefined, applyAction: undefined }));
  expect(await edge.errors(sets({ name: 'v4', mode: 'ipv4', ...DELETE }))).toEqual([]);
});

it('does not call a prefix set unused that only a selector names', async () => {
  const edge = await providerEdge(...IN_USE, sets(prefixSet('spare', 'ipv4')));
  const { advice } = (await edge.state('/signalbox-policy:policy-advice'))['signalbox-policy:policy-advice'];
  expect(advice.filter(({ kind }) => kind === 'unused-set').map(({ set }) => set)).toEqual(['spare']);
});

it('finds the prefix sets of the 2018 draft, whose mode is no key', async () => {
  const set = (mode) => sets({ name: 'pes', mode });
  const modules = [{ name: 'ietf-routing-policy', revision: '2018-06-25' }];
  const edge = await providerEdge(set('mixed'), selector('s', { prefixes: 'pes' }), { modules });
  expect(await edge.errors(set('ipv6'))).toMatchObject([{ appTag: 'instance-required' }]);
});

it('advises on what the draft allows but can have no use', async () => {
  const edge = await providerEdge(
    tunnels({ gre1: {} }),
    tunnelPolicies({ p: sequence([]), q: binding('gre1') }),
    selector('s', { mode: 'deny', apply: 'p' }),
  );
  expect((await edge.advice()).map(({ kind }) => kind)).toEqual([
    'empty-sequence',
    'unusable-binding',
    'unapplied-policy',
  ]);
});

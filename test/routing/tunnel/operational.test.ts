import { expect, it } from 'vitest';
import { providerEdge } from '../../support/provider-edge.js';
import { explicit, LINE, linkState, policy, sr } from '../../support/sr-xml.js';
import { binding, DOWN, interfaces, sequence, tunnelPolicies, tunnels } from '../../support/tunnel-xml.js';

/** By name, as `admin-status oper-status down-reason`. */
async function statuses(edge) {
  const state = await edge.state('/ietf-interfaces:interfaces');
  return Object.fromEntries(
    state['ietf-interfaces:interfaces'].interface.map((each) => [
      each.name,
      [each['admin-status'], each['oper-status'], each['signalbox-tunnel:tunnel']?.['down-reason']]
        .join(' ')
        .trim(),
    ]),
  );
}

it('gives each interface the state that can be known', async () => {
  const type = 'ianaift:ethernetCsmacd';
  const edge = await providerEdge(
    interfaces({ name: 'eth0', type }, { name: 'eth1', type, enabled: false }),
    tunnels({ lsp1: {}, lsp2: DOWN, lsp3: { enabled: false } }),
  );
  expect(await statuses(edge)).toEqual({
    eth0: 'up unknown',
    eth1: 'down down',
    lsp1: 'up up',
    lsp2: 'up down configured-down',
    lsp3: 'down down disabled',
  });
});

it('has a tunnel follow the SR policy that backs it', async () => {
  const edge = await providerEdge(
    LINE + sr({ lists: { l: ['10.0.0.4'] }, policies: [policy([explicit('l')], { endpoint: '0.0.0.0' })] }),
    tunnels({ lsp1: {}, te1: { 'sr-policy': { color: 1, endpoint: '0.0.0.0' } } }),
    tunnelPolicies({ p: sequence(['cr-lsp', 'lsp']) }),
  );
  expect([(await statuses(edge)).te1, await edge.chosen('p')]).toEqual(['up up', ['te1']]);
  await edge.edit(linkState('r2-r3', false));
  expect([(await statuses(edge)).te1, await edge.chosen('p')]).toEqual(['up down sr-policy-down', ['lsp1']]);
});

it('lists what each policy chooses for each next hop, and which tunnels are bound', async () => {
  const edge = await providerEdge(
    tunnels({ te1: DOWN, te2: {}, gre1: { destination: '10.0.0.9' } }),
    tunnelPolicies({ p: sequence(['cr-lsp']), q: binding('te1') }),
  );
  const state = await edge.state();
  const policies = state['tunnel-management:tunnelPolicys'].tunnelPolicy;
  expect(policies.map((each) => each['signalbox-tunnel:selection'])).toEqual([
    [{ 'next-hop': '10.0.0.4', tunnel: ['te2'], reason: expect.stringContaining('selection sequence') }],
    [{ 'next-hop': '10.0.0.4', reason: expect.stringContaining('downSwitch is not set') }],
  ]);
  const bound = state['ietf-interfaces:interfaces'].interface.filter(
    (each) => each['signalbox-tunnel:tunnel'].bound,
  );
  expect(bound.map(({ name }) => name)).toEqual(['te1']);
});

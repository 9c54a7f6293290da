import { describe, expect, it } from 'vitest';
import { ACCEPT, contexts, ietf, prefixSet, prefixSets, REJECT } from '../../support/policy.js';
import { hiding, providerEdge } from '../../support/provider-edge.js';
import {
  explicit,
  LINE,
  link,
  linkState,
  network,
  node,
  policy,
  router,
  square,
  sr,
} from '../../support/sr-xml.js';
import {
  attach,
  binding,
  DOWN,
  rdFilter,
  selector,
  sequence,
  tunnelPolicies,
  tunnels,
} from '../../support/tunnel-xml.js';

const paint = { 'set-ext-community': { options: 'add', communities: 'raw:03:0B:00:00:00:00:00:01' } };
const IMPORT =
  ietf({
    sets: prefixSets(
      prefixSet('gold', 'ipv4', '203.0.113.0/24 24 24'),
      prefixSet('bad', 'ipv4', '10.0.0.0/8 8 32'),
    ),
    policies: {
      in: [
        { name: 'bad', conditions: { 'match-prefix-set': { 'prefix-set': 'bad' } }, actions: REJECT },
        {
          name: 'gold',
          conditions: { 'match-prefix-set': { 'prefix-set': 'gold' } },
          actions: { ...ACCEPT, 'bgp-actions': paint },
        },
      ],
    },
  }) +
  contexts({
    name: 'pe',
    ietf: { 'apply-policy': { 'import-policy': 'in', 'default-import-policy': 'accept-route' } },
  });

const LISTS = { upper: [16002, 16004], lower: [16003, 16004] };
const srPolicy = (lists, attributes = {}) =>
  sr({ lists: LISTS, policies: [policy([explicit(lists)], attributes)] });
const COLORED = { 'ext-community': 'color:00:1' };
const VPN = { 'route-distinguisher': '64500:1' };
const LABEL = { 'service-label': 900 };

describe('import policy', () => {
  it('gives the color that steers the route, with the service label last', async () => {
    const edge = await providerEdge(square(), IMPORT, srPolicy({ upper: 1, lower: 3 }));
    const trace = await edge.trace({}, { context: 'pe', ...LABEL });
    expect(trace).toMatchObject({
      outcome: 'sr-policy',
      'import-policy': { statement: 'gold', route: { 'ext-community': ['color:00:1'] } },
      'sr-policy': { color: 1, endpoint: '10.0.0.4' },
      step: [
        {
          stage: 'import-policy',
          message: expect.stringMatching(/^Statement "gold" of policy "in" accepts.*color:00:1/),
        },
        { stage: 'sr-policy', message: 'The route is steered into the policy of color 1 to 10.0.0.4.' },
      ],
    });
    expect(trace.ways.sort()).toEqual(['r2: 16004 900 *1', 'r3: 16004 900 *3']);
    expect((await edge.trace({ prefix: '198.51.100.0/24' }, { context: 'pe' })).outcome).toBe('igp');
  });

  it('ends the trace when it rejects', async () => {
    const edge = await providerEdge(square(), IMPORT);
    expect(await edge.trace({ prefix: '10.1.0.0/16' }, { policy: 'in' })).toMatchObject({
      outcome: 'rejected',
      step: [{ message: 'Statement "bad" of policy "in" rejects the route.' }],
      ways: [],
    });
  });

  it('can change the next hop that is resolved', async () => {
    const actions = { ...ACCEPT, 'bgp-actions': { 'set-next-hop': '10.0.0.3' } };
    const edge = await providerEdge(LINE, ietf({ policies: { in: [{ actions }] } }));
    expect((await edge.trace({}, { policy: 'in' })).ways).toEqual(['r2: 16003 *1']);
  });
});

describe('a color', () => {
  it('goes before tunnels, which go before the IGP', async () => {
    const edge = await providerEdge(
      square(),
      srPolicy('upper'),
      tunnels({ lsp1: { label: [30, 31], 'next-hop': '10.1.3.3' } }),
    );
    const trace = () => edge.trace({ ...COLORED, ...VPN }, LABEL);
    expect((await trace()).ways).toEqual(['r2: 16004 900 *1']);
    await edge.edit(srPolicy('upper', { 'admin-state': 'DOWN' }));
    expect(await trace()).toMatchObject({
      outcome: 'tunnel',
      ways: ['lsp1 10.1.3.3: 30 31 900 *1'],
      step: [
        {},
        { message: 'For color 1, the policy to 10.0.0.4 is down (admin-down).' },
        { stage: 'tunnel' },
      ],
    });
    await edge.edit(tunnels({ lsp1: DOWN }));
    expect(await trace()).toMatchObject({ outcome: 'igp', ways: ['r2: 16004 900 *1', 'r3: 16004 900 *1'] });
  });

  it('reaches a null-endpoint policy only with its color-only bits', async () => {
    const edge = await providerEdge(square(), srPolicy('upper', { endpoint: '0.0.0.0' }));
    expect((await edge.trace(COLORED)).outcome).toBe('igp');
    expect((await edge.trace({ 'ext-community': 'color:01:1' }))['sr-policy'].endpoint).toBe('0.0.0.0');
  });

  it('is dropped by an invalid policy that drops upon invalid', async () => {
    const invalid = sr({
      lists: { none: ['10.9.9.9'] },
      policies: [policy([explicit('none')], { 'drop-upon-invalid': true })],
    });
    const edge = await providerEdge(square(), invalid, tunnels({ lsp1: {} }));
    expect(await edge.trace({ ...COLORED, ...VPN })).toMatchObject({ outcome: 'dropped', ways: [] });
  });
});

describe('tunnels', () => {
  const both = [
    tunnelPolicies({ p: sequence(['cr-lsp', 'gre'], 2) }),
    selector('s', { rd: 1, apply: 'p' }),
    rdFilter(1, '64500:*'),
  ];

  it('share equally, and one that an SR policy backs divides its share by weight', async () => {
    const available = tunnels({ te1: { 'sr-policy': { color: 1 } }, gre1: {} });
    const edge = await providerEdge(
      square(),
      srPolicy({ upper: 1, lower: 3 }),
      available,
      ...both,
      attach('vpnv4', 's'),
    );
    const trace = await edge.trace(VPN, LABEL);
    expect(trace.ways.sort()).toEqual(['gre1: 900 *4', 'te1 r2: 16004 900 *1', 'te1 r3: 16004 900 *3']);
    expect(trace['tunnel-selection']).toMatchObject({ node: 10, 'tunnel-policy': 'p' });
    expect(await edge.trace({ 'route-distinguisher': '64501:1' })).toMatchObject({
      outcome: 'denied',
      ways: [],
    });
  });

  it('carry a route outside a VPN only when a selector or policy is named', async () => {
    const edge = await providerEdge(LINE, tunnels({ gre1: {} }), ...both, attach('vpnv4', 's'));
    expect((await edge.trace()).outcome).toBe('igp');
    expect((await edge.trace({}, { 'tunnel-policy': 'p' })).ways).toEqual(['gre1: *1']);
  });

  it('carry a VPNv6 route to the IPv4 address that its next hop maps', async () => {
    const edge = await providerEdge(tunnels({ te1: { label: 30 } }), ...both, attach('vpnv6', 's'));
    const route = { ...VPN, prefix: '2001:db8::/32', 'next-hop': '::ffff:10.0.0.4' };
    expect((await edge.trace(route, LABEL)).ways).toEqual(['te1: 30 900 *1']);
  });

  it('leave the route unresolved when a binding without downSwitch has failed', async () => {
    const edge = await providerEdge(LINE, tunnels({ te1: DOWN }), tunnelPolicies({ p: binding('te1') }));
    expect(await edge.trace(VPN, { 'tunnel-policy': 'p' })).toMatchObject({
      outcome: 'unresolved',
      ways: [],
    });
  });
});

describe('the IGP', () => {
  it('puts an explicit null under the label of an unlabelled IPv6 route', async () => {
    const edge = await providerEdge(LINE);
    expect((await edge.trace({ prefix: '2001:db8::/32' })).ways).toEqual(['r2: 16004 2 *1']);
  });

  it('forwards plain IP or a service SID without a prefix SID, but no service label', async () => {
    const far = node('r4', { 'router-id': '10.0.0.4', 'ipv6-router-id': '2001:db8::4' });
    const edge = await providerEdge(network([router(1), router(2), far, link(1, 2), link(2, 4)]));
    expect((await edge.trace()).ways).toEqual(['r2: *1']);
    const overSrv6 = await edge.trace({ 'next-hop': '2001:db8::4' }, { 'service-sid': '2001:db8:4::100' });
    expect(overSrv6.ways).toEqual(['r2: 2001:db8:4::100 *1']);
    expect(await edge.trace({}, LABEL)).toMatchObject({
      outcome: 'unresolved',
      last: expect.stringContaining('no prefix SID'),
    });
  });

  it('carries no service label over a router that has no label for the prefix SID', async () => {
    const edge = await providerEdge(LINE);
    await edge.edit(network([router(3, { srgb: '16000..16003' })]));
    expect((await edge.trace({}, LABEL)).outcome).toBe('unresolved');
    expect((await edge.trace()).ways).toEqual(['r2: *1']);
  });

  it('says why a next hop is unresolved', async () => {
    const edge = await providerEdge(LINE);
    await edge.edit(linkState('r3-r4', false));
    for (const [nextHop, why] of [
      [undefined, 'has no next hop'],
      ['fe80::1%eth0', 'has a zone'],
      ['10.9.9.9', 'no node has that address'],
      ['10.0.0.1', 'the headend itself'],
      ['10.0.0.4', 'no links that are up'],
    ]) {
      expect(await edge.trace({ 'next-hop': nextHop })).toMatchObject({
        outcome: 'unresolved',
        last: expect.stringContaining(why),
      });
    }
  });
});

it('traces the candidate when asked to', async () => {
  const edge = await providerEdge(square());
  await edge.edit(srPolicy('lower'), 'candidate');
  expect((await edge.trace(COLORED)).outcome).toBe('igp');
  expect((await edge.trace(COLORED, { datastore: 'candidate' })).ways).toEqual(['r3: 16004 *1']);
});

it('refuses input that it could not use', async () => {
  const edge = await providerEdge();
  await expect(edge.trace({ prefix: undefined })).rejects.toThrow(/prefix/);
  await expect(edge.trace({ 'ext-community': 'color:7' })).rejects.toThrow(/not a colou?r/);
  await expect(edge.trace({}, { 'local-as': 64500 })).rejects.toThrow(/local-as/);
  await expect(edge.trace({}, { 'service-label': 3 })).rejects.toThrow(/service-label/);
  await expect(edge.trace({}, { policy: 'in' })).rejects.toThrow('no policy named "in"');
});

it('answers only a user who may read what was consulted', async () => {
  const edge = await providerEdge(square(), IMPORT, srPolicy('upper'));
  const trace = (hidden) => edge.trace({}, { context: 'pe' }, hiding(edge, hidden));
  for (const hidden of ['prefix-list', 'candidate-path', 'segment', 'sid-index']) {
    await expect(trace(hidden)).rejects.toMatchObject({ errors: [{ tag: 'access-denied' }] });
  }
  expect((await trace('tunnelPolicy')).outcome).toBe('sr-policy');
});

import { describe, expect, it } from 'vitest';
import { ietf, prefixSet, prefixSets } from '../../support/policy.js';
import { hiding, providerEdge } from '../../support/provider-edge.js';
import { explicit, LINE, policy, sr } from '../../support/sr-xml.js';
import {
  acl,
  attach,
  rdFilter,
  selector,
  sequence,
  tunnelPolicies,
  tunnels,
} from '../../support/tunnel-xml.js';

const BASE =
  tunnels({ lsp1: {}, te1: {}, lsp6: { destination: '2001:db8::4' } }) +
  tunnelPolicies({ te: sequence(['cr-lsp']), any: {} }) +
  ietf({
    sets: prefixSets(
      prefixSet('pes', 'ipv4', '10.0.0.0/24 32 32'),
      prefixSet('pes', 'ipv6', '2001:db8::/64 128 128'),
      prefixSet('subnets', 'ipv4', '10.0.0.0/24 24 31'),
    ),
  });

/** Tells which node of the selector "s" decides for a route. */
async function decider(filters, ...nodes) {
  const edge = await providerEdge(BASE, filters, selector('s', ...nodes));
  return async (nextHop, rd?) =>
    (await edge.select({ 'tunnel-selector': 's', 'next-hop': nextHop, 'route-distinguisher': rd })).node;
}

describe('a selector', () => {
  it('tries nodes by ascending sequence, and applies the policy of the first that matches', async () => {
    const nodes = [
      { at: 100, apply: 'any' },
      { at: 20, apply: 'te' },
      { at: 3, prefixes: 'subnets' },
    ];
    const edge = await providerEdge(BASE, selector('s', ...nodes), attach('vpnv4', 's'));
    expect(await edge.select()).toMatchObject({
      outcome: 'selected',
      reason: expect.stringMatching(/^Node 20 of selector "s" applies policy "te"\. The policy has/),
      'unmatched-node': [{ node: 3, 'failed-clause': 'IPv4 prefix set "subnets"' }],
      tunnel: [{ name: 'te1' }],
    });
  });

  it('needs all clauses of a node to hold', async () => {
    const node = await decider(rdFilter(1, '64500:1'), { prefixes: 'pes', rd: 1 }, {});
    expect(await node('10.0.0.4', '64500:1')).toBe(10);
    expect([await node('10.0.0.4', '64500:2'), await node('10.0.1.4', '64500:1')]).toEqual([20, 20]);
  });

  it('applies nothing on deny, and tells a deny from no match', async () => {
    const edge = await providerEdge(
      BASE,
      selector('s', { mode: 'deny', prefixes: 'pes', apply: 'te' }),
      attach('vpnv4', 's'),
    );
    expect(await edge.select()).toEqual({
      outcome: 'denied',
      reason: 'Node 10 of selector "s" denies the route.',
      'tunnel-selector': 's',
      node: 10,
    });
    expect((await edge.select({ 'next-hop': '10.0.1.4' })).outcome).toBe('no-match');
  });

  it('permits by default, with one lsp if the node names no policy', async () => {
    const edge = await providerEdge(BASE, selector('s', {}), attach('vpnv4', 's'));
    expect(await edge.select()).toMatchObject({ node: 10, tunnel: [{ name: 'lsp1' }] });
  });

  it('is attached to each address family apart', async () => {
    const edge = await providerEdge(BASE, selector('s', { mode: 'deny' }), attach('vpnv6', 's'));
    expect((await edge.select()).outcome).toBe('selected');
    expect((await edge.select({ 'address-family': 'vpnv6' })).outcome).toBe('denied');
    expect((await edge.select({ 'next-hop': '2001:db8::4' })).outcome).toBe('denied');
  });
});

describe('a clause', () => {
  it('tests the next hop as a host route, and is false for the other family', async () => {
    const node = await decider('', { prefixes: 'subnets' }, { prefixes6: 'pes' }, { prefixes: 'pes' });
    expect([await node('10.0.0.4'), await node('2001:db8::4'), await node('2001:db9::4')]).toEqual([
      30,
      20,
      undefined,
    ]);
  });

  it('lets the first matching rule of an ACL decide, and denies the rest', async () => {
    const node = await decider(acl(2000, '!10.0.0.4/32', '10.0.0.0/24', '192.0.2.0/25'), { acl: 2000 });
    const nextHops = ['10.0.0.4', '10.0.0.5', '192.0.2.127', '192.0.2.128', 'a00:5::'];
    expect(await Promise.all(nextHops.map((each) => node(each)))).toEqual([
      undefined,
      10,
      10,
      undefined,
      undefined,
    ]);
  });

  it('matches a route distinguisher exactly, by its administrator or as any, in whatever spelling', async () => {
    const filters = rdFilter(1, '!0:64500:7', '64500:*', '192.0.2.1:1') + rdFilter(2, '*');
    const node = await decider(filters, { rd: 1 }, { rd: 2 });
    const rds = ['64500:7', '0:64500:8', '64500L:8', '192.0.2.1:1', '192.0.2.1:2', undefined];
    expect(await Promise.all(rds.map((rd) => node('10.0.0.4', rd)))).toEqual([20, 10, 20, 10, 20, undefined]);
  });
});

describe('select-tunnel', () => {
  it('answers for the candidate when asked to', async () => {
    const edge = await providerEdge(BASE);
    await edge.edit(selector('s', { apply: 'te' }) + attach('vpnv4', 's'), 'candidate');
    expect((await edge.select()).tunnel[0].name).toBe('lsp1');
    expect((await edge.select({ datastore: 'candidate' })).tunnel[0].name).toBe('te1');
  });

  it('refuses unknown names, and a route distinguisher that is malformed or of no use', async () => {
    const edge = await providerEdge(BASE);
    await expect(edge.select({ 'tunnel-policy': 'x' })).rejects.toThrow(
      'There is no tunnel policy named "x".',
    );
    await expect(edge.select({ 'tunnel-selector': 'x' })).rejects.toThrow('no tunnel selector named "x".');
    await expect(edge.select({ 'route-distinguisher': '64500:*' })).rejects.toThrow(
      'distinguisher is invalid',
    );
    await expect(edge.select({ 'route-distinguisher': '1:1', 'tunnel-policy': 'te' })).rejects.toThrow(
      'Only a selector',
    );
  });

  it('answers only a user who may read what was consulted', async () => {
    const edge = await providerEdge(
      BASE + LINE + sr({ lists: { l: [16004] }, policies: [policy([explicit('l')])] }),
      tunnels({ te0: { 'sr-policy': { color: 1 } } }),
      acl('a', '192.0.2.0/24') + acl('unused') + rdFilter(1),
      selector('s', { acl: 'a' }, { rd: 1 }, { prefixes: 'pes', apply: 'te' }) + attach('vpnv4', 's'),
    );
    const select = (...hidden) => edge.select({}, hiding(edge, ...hidden));
    const consulted = [
      'tunnelSelectorName',
      'applyAction',
      'acl',
      'rd-filter',
      'prefix-list',
      'bindingPolicy',
    ];
    for (const hidden of [...consulted, 'destination', 'enabled', 'oper-state']) {
      await expect(select(hidden), hidden).rejects.toMatchObject({ errors: [{ tag: 'access-denied' }] });
    }
    for (const hidden of [['acl', 'unused'], ['prefix-set', 'subnets'], ['sid-index']]) {
      expect((await select(...hidden)).tunnel[0].name).toBe('te0');
    }
  });

  it('does not tell whether a hidden policy exists', async () => {
    const edge = await providerEdge(BASE);
    for (const name of ['te', 'absent']) {
      const reply = edge.select({ 'tunnel-policy': name }, hiding(edge, 'tunnelPolicy'));
      await expect(reply).rejects.toMatchObject({ errors: [{ tag: 'access-denied' }] });
    }
  });
});

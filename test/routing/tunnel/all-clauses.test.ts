// The published module makes all six leaves of a selector node mandatory.
import { expect, it } from 'vitest';
import { DELETE, ietf, prefixSet, prefixSets } from '../../support/policy.js';
import { providerEdge } from '../../support/provider-edge.js';
import { acl, filters, rdFilter, selector, tunnelPolicies } from '../../support/tunnel-xml.js';

const NAMED = [
  ietf({
    sets: prefixSets(
      prefixSet('v4', 'ipv4', '10.0.0.0/24 32 32'),
      prefixSet('v6', 'ipv6', '2001:db8::/32 32 128'),
    ),
  }),
  acl('2000', '192.0.2.9/32') + rdFilter(1, '64500:*') + tunnelPolicies({ p: {} }),
].join('');

const full = (matchType, names = {}) =>
  selector('s', {
    apply: 'p',
    matchCondition: {
      matchIPv4NextHop: { matchType, prefixName: 'v4', aclNameOrNum: '2000', ...names },
      matchIPv6NextHop: { ipv6PrefixName: 'v6' },
      matchRdFilter: { rdIndex: 1 },
    },
  });

it.each([
  ['matchNHopPF', ['10.0.0.4', '::ffff:10.0.0.4', '2001:db8::4'], ['192.0.2.9'], 'IPv4 prefix set "v4"'],
  ['matchNHopAcl', ['192.0.2.9', '::ffff:192.0.2.9', '2001:db8::4'], ['10.0.0.4'], 'ACL "2000"'],
])(
  'lets %s pick the IPv4 filter, and tests each family with its own',
  async (type, matching, [other], filter) => {
    const edge = await providerEdge(NAMED, full(type));
    const failed = async (nextHop, rd = '64500:1') => {
      const reply = await edge.select({
        'next-hop': nextHop,
        'route-distinguisher': rd,
        'tunnel-selector': 's',
      });
      return reply['unmatched-node']?.[0]['failed-clause'] ?? reply['tunnel-policy'];
    };
    for (const nextHop of matching) {
      expect([await failed(nextHop), await failed(nextHop, '64501:1')], nextHop).toEqual([
        'p',
        'RD filter 1',
      ]);
    }
    expect([await failed(other), await failed('2001:db9::4')]).toEqual([filter, 'IPv6 prefix set "v6"']);
  },
);

it('needs only the name that counts to exist, also when the matchType changes', async () => {
  const edge = await providerEdge(NAMED, full('matchNHopPF'));
  await edge.edit(filters({ acl: { name: '2000', ...DELETE } }));
  expect(await edge.errors(full('matchNHopAcl'))).toMatchObject([
    { appTag: 'instance-required', message: expect.stringContaining('no ACL named "2000"') },
  ]);
  expect(await edge.errors(acl('2000') + full('matchNHopAcl', { prefixName: 'none' }))).toEqual([]);
});

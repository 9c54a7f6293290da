import { describe, expect, it } from 'vitest';
import { NO_POLICIES, patternAdvice, withSet } from '../../support/member-sets.js';
import { ACCEPT, bgpSet, ietf, OC_ACCEPT, openconfig, prefixSet, prefixSets } from '../../support/policy.js';

const TRANSITIVE_1K = 'raw:00:04:fb:f4:42:fa:00:00';

describe.each(['ietf', 'openconfig'])('in the %s tree', (model) => {
  const bandwidths = ['link-bandwidth:64500:1000', TRANSITIVE_1K];
  const cases = [
    ['community', "ios-regex '^64500:1..$'", ['64500:100'], ['64500:10', '64500:1000']],
    ['community', "dfa-regex '_64500:.*',", ['64500:7'], ['1:64500']],
    ['community', '"_64500:1_"', ['64500:1'], ['64500:11']],
    ['community', '650:*', ['650:1'], ['6500:1', '1:650']],
    ['community', '*:100', ['7:100'], ['7:1000', '100:7']],
    ['community', '6:[98..103]', ['6:98', '6:103'], ['6:1', '6:97', '6:104', '16:100']],
    ['community', '0xFFFFFF01', ['no-export'], ['no-advertise']],
    ['community', 'GSHUT', ['65535:0'], ['0:0']],
    ['community', 'llgr-stale', ['65535:6'], ['65535:7']],
    ['community', '^(NO_EXPORT|no-advertise|1:1)$', ['65535:65281', '65535:65282', '1:1'], ['65535:65283']],
    ['community', '^[^0-9]', [], ['no-export']],
    ['ext-community', '^lbw:.*', bandwidths, ['route-target:64500:1000']],
    ['ext-community', '^link-bandwidth:.*:.*$', bandwidths, ['color:00:1']],
    ['ext-community', '^link-bandwidth:64500:1000$', bandwidths, ['link-bandwidth:64500:1M']],
    ['ext-community', '^LBW:64500:1k$', bandwidths, ['link-bandwidth:64500:2K']],
    ['ext-community', 'link-bandwidth:64500:1K', bandwidths, ['link-bandwidth:64501:1K']],
    ['ext-community', 'lbw:64500:2.5G', ['link-bandwidth:64500:2500000000'], ['link-bandwidth:64500:2G']],
    ['ext-community', 'bandwidth:64500:125', bandwidths, ['link-bandwidth:64500:125']],
    ['ext-community', '^LB:64500:125$', bandwidths, ['link-bandwidth:64500:125']],
    ['ext-community', '^raw:00:04:FB', [TRANSITIVE_1K], ['link-bandwidth:64500:1K']],
    ['ext-community', '^color:..:100$', ['color:01:100'], ['color:00:10']],
    ['ext-community', 'color:0:100', ['color:00:100'], ['color:01:100']],
    ['ext-community', 'target:64500:1', ['route-target:64500:1'], ['route-target:64500:10']],
    ['ext-community', 'RT:64500:1', ['rt 64500:1'], ['SoO:64500:1']],
    ['ext-community', '^(RT|SoO):64500:', ['target:64500:1', 'origin:64500:2'], ['route-target:1:1']],
    ['ext-community', '^route-(target|origin):1:1$', ['target:1:1', 'origin:1:1'], ['target:1:2']],
    ['ext-community', 'target:64500:*', ['route-target:64500:9'], ['route-origin:64500:9']],
    ['ext-community', '^64500:.*$', ['target:64500:9', 'origin:64500:9'], ['target:1:64500']],
    ['ext-community', 'route-target:1.10:5', ['route-target:65546:5'], ['route-target:1110:5']],
    ['ext-community', '^route-target:1\\.[0-9]+:5$', ['route-target:65546:5'], ['route-target:1:5']],
    ['ext-community', '^route-target:1\\..*:5$', ['route-target:1.2.3.4:5'], ['route-target:65546:5']],
    ['ext-community', '^route-target:1\\.[0-9.]+:5$', ['route-target:1.2.3.4:5'], ['route-target:65546:5']],
    ['ext-community', '^route-target:.*\\.10:5$', ['route-target:1.2.3.10:5'], ['route-target:65546:5']],
    ['ext-community', '\\.10:5$', ['route-target:1.2.3.10:5'], ['route-target:65546:5']],
    ['ext-community', 'route-target:65000.1:5', ['route-target:4259840001:5'], ['route-target:6500001:5']],
    ['ext-community', '^link-bandwidth:.*M$', ['lbw:1:500M'], ['lbw:1:1G', 'lbw:1:5K']],
    ['ext-community', '^link-bandwidth:1:10.*', ['lbw:1:10G'], ['lbw:1:1G']],
    ['ext-community', '^link-bandwidth:.*:(1000M|5G)$', ['lbw:1:1G', 'lbw:1:5G'], ['lbw:1:1M']],
    ['ext-community', '^link-bandwidth:1:[0-9]+$', ['lbw:1:1G'], ['lbw:2:1G']],
    ['ext-community', '^link-bandwidth:2:.*|:125$', ['lbw:2:1G', 'target:1:125'], ['lbw:1:1K']],
    ['as-path', '_1\\.10_', ['65546', '7 65546 9', '7 {8,65546}'], ['1 10', '1110', '65547']],
    ['as-path', "ios-regex '_[0-9]+\\.[0-9]+$'", ['7 65536'], ['65536 7', '65535']],
    ['as-path', "ios-regex '20'", ['200'], ['2 0']],
    ['as-path', '"^42_"', ['42 7'], ['420']],
    ...(model === 'ietf'
      ? [
          ['large-community', 'large:64500:1:2', ['64500:1:2'], ['64500:1:20']],
          ['large-community', 'large:64500:*:[1..2]', ['64500:7:2'], ['64500:7:3']],
          ['large-community', '1.10:1:2', ['65546:1:2'], ['1110:1:2']],
          ['large-community', '^1\\.10:', ['65546:1:2', '1.10:0:0'], ['1:10:2']],
          [
            'ipv6-ext-community',
            '2001:DB8:',
            ['ipv6-route-target:2001:db8::1:5'],
            ['ipv6-route-target:1::1:5'],
          ],
          ['as-path', '^[1\\.0-1\\.10]$', ['65536', '65546'], ['65547']],
        ]
      : [['ext-community', '1.10:5', ['target:65546:5', 'origin:65546:5'], ['target:1110:5']]]),
  ];
  it.each(cases)('the %s member %s matches %j', (kind, member, matching, others) => {
    const policies = withSet(model, kind, [member]);
    // The second round takes the automaton's known transitions.
    for (const _ of [1, 2]) {
      const matched = [...matching, ...others].filter((value) => policies.accepts({ [kind]: value }));
      expect(matched).toEqual(matching);
    }
    expect(patternAdvice(policies).length).toBe(matching.length > 0 ? 0 : 1);
  });

  it.each([
    ['route-target:650.1:5', 'route-target:65011:5', 'route-target:42598401:5'],
    ['650.1:5', 'route-origin:65001:5', 'route-origin:42598401:5'],
    ['target:1.10:*', 'route-target:1010:5', 'route-target:65546:5'],
  ])('the dot of %s is any digit, and is warned of', (member, matching, inAsdot) => {
    const policies = withSet(model, 'ext-community', [member]);
    expect([matching, inAsdot].map((value) => policies.accepts({ 'ext-community': value }))).toEqual([
      true,
      false,
    ]);
    expect(patternAdvice(policies).map(({ message }) => message)).toEqual([
      expect.stringMatching(/is any character\. For an AS number in asdot, write \d+\\\.\d+\.$/),
    ]);
  });

  it('a pattern is not tried on the notation of its neighbour in the set', () => {
    const policies = withSet(model, 'as-path', ["ios-regex '^1\\.10$'", "ios-regex '^2'"]);
    expect(['65546', '2', '131072'].map((path) => policies.accepts({ 'as-path': path }))).toEqual([
      true,
      true,
      false,
    ]);
  });

  it('"all" takes either type of a bandwidth', () => {
    const match = { 'match-set-options': model === 'ietf' ? 'all' : 'ALL' };
    const policies = withSet(model, 'ext-community', ['link-bandwidth:64500:1K', 'target:1:1'], { match });
    expect(policies.accepts({ 'ext-community': [TRANSITIVE_1K, 'target:1:1'] })).toBe(true);
    expect(policies.accepts({ 'ext-community': [TRANSITIVE_1K, 'link-bandwidth:64500:1K'] })).toBe(false);
  });

  it("a member that is malformed as a router's spelling stays the pattern that it is", () => {
    for (const member of ["ios-regex '*1'", '1:[9..1]', 'target:1:99999999999'])
      expect(() => withSet(model, 'ext-community', [member])).not.toThrow();
  });
});

describe('extended communities that a route has only one of', () => {
  function changed(options, communities, given) {
    const action = { config: { options, method: 'INLINE' }, inline: { config: { communities } } };
    const actions = { ...OC_ACCEPT, 'bgp-actions': { 'set-ext-community': action } };
    const policies = NO_POLICIES.edit(openconfig({ policies: { p: [{ actions }] } }));
    return policies.result({ 'ext-community': given }).route['ext-community'];
  }

  it.each(['link-bandwidth:64500:1000', 'link-bandwidth:1:1G', TRANSITIVE_1K])(
    'a new bandwidth replaces %s',
    (old) => {
      expect(changed('ADD', ['link-bandwidth:64500:5M'], [old, 'route-target:1:1', 'color:00:1'])).toEqual([
        'route-target:1:1',
        'color:00:1',
        'link-bandwidth:64500:5M',
      ]);
    },
  );

  it('other additions leave the bandwidth, whose type shows', () => {
    expect(changed('ADD', ['color:00:2'], [TRANSITIVE_1K, 'color:00:1'])).toEqual([
      'link-bandwidth:64500:1K:transitive',
      'color:00:1',
      'color:00:2',
    ]);
  });

  it('a bandwidth is removed in either type', () => {
    const given = ['link-bandwidth:64500:1K:transitive', 'link-bandwidth:64500:2K'];
    expect(changed('REMOVE', ['link-bandwidth:64500:1000'], given)).toEqual(['link-bandwidth:64500:2K']);
  });

  it.each(['43:00', '06:00', '06:03', '06:06'])('one of the type %s from a set replaces its like', (type) => {
    const [old, added, other] = [
      `raw:${type}:00:00:00:00:00:01`,
      `raw:${type}:00:00:00:00:00:02`,
      TRANSITIVE_1K,
    ];
    const actions = {
      ...ACCEPT,
      'bgp-actions': { 'set-ext-community': { options: 'add', 'ext-community-set-ref': 's' } },
    };
    const sets = { 'bgp-defined-sets': bgpSet('ext-community', 's', added) };
    const { route } = NO_POLICIES.edit(ietf({ sets, policies: { p: [{ actions }] } })).result({
      'ext-community': [old, other],
    });
    expect(route['ext-community']).toEqual(['link-bandwidth:64500:1K:transitive', added]);
  });
});

describe('an IPv4 address and its IPv4-mapped form', () => {
  const accepting = (conditions, sets?) => ietf({ sets, policies: { p: [{ conditions, actions: ACCEPT }] } });
  const nextHopSet = (member) =>
    accepting(
      { 'bgp-conditions': { 'match-next-hop-set': { 'next-hop-set': 's' } } },
      { 'bgp-defined-sets': bgpSet('next-hop', 's', member) },
    );
  const conditions = {
    'a neighbor-set': [
      'neighbor',
      (address) =>
        accepting(
          { 'match-neighbor-set': { 'neighbor-set': 's' } },
          { 'neighbor-sets': { 'neighbor-set': { name: 's', address } } },
        ),
    ],
    'neighbor-eq': [
      'neighbor',
      (address) => accepting({ 'bgp-conditions': { 'match-neighbor': { 'neighbor-eq': address } } }),
    ],
    'a next-hop-set': ['next-hop', nextHopSet],
    'next-hop-in': [
      'next-hop',
      (address) =>
        openconfig({
          policies: {
            p: [
              {
                conditions: { 'bgp-conditions': { config: { 'next-hop-in': address } } },
                actions: OC_ACCEPT,
              },
            ],
          },
        }),
    ],
  };
  const given = ['10.0.0.4', '::ffff:10.0.0.4', '::FFFF:a00:4', '::10.0.0.4', '::ffff:10.0.0.5'];

  it.each(Object.entries(conditions))('are alike to %s', (_, [attribute, configure]) => {
    for (const configured of ['10.0.0.4', '::ffff:a00:4']) {
      const policies = NO_POLICIES.edit(configure(configured));
      expect(given.filter((address) => policies.accepts({ [attribute]: address }))).toEqual(
        given.slice(0, 3),
      );
    }
  });

  it('are both "self"', () => {
    const policies = NO_POLICIES.edit(nextHopSet('self'));
    const isOwn = (address) => policies.accepts({ 'next-hop': address }, { 'local-address': '10.0.0.4' });
    expect(given.filter(isOwn)).toEqual(given.slice(0, 3));
  });

  it('are not alike as destinations, so the bogon ::ffff:0:0/96 takes no IPv4 route', () => {
    const sets = prefixSets(prefixSet('s', 'ipv6', '::ffff:0:0/96 96 128'));
    const policies = NO_POLICIES.edit(accepting({ 'match-prefix-set': { 'prefix-set': 's' } }, sets));
    expect(policies.accepts({ prefix: '::ffff:10.0.0.0/104' })).toBe(true);
    expect(policies.accepts({ prefix: '10.0.0.0/8' })).toBe(false);
  });
});

import { describe, expect, it } from 'vitest';
import {
  ACCEPT,
  bgpSet,
  DELETE,
  ietf,
  keyed,
  OC_ACCEPT,
  ocBgpSet,
  ocPrefixSet,
  openconfig,
  Policies,
  prefixSet,
  prefixSets,
} from '../../support/policy.js';

const empty = Policies.with();
const when = (conditions, sets?) =>
  empty.edit(ietf({ sets, policies: { p: [{ conditions, actions: ACCEPT }] } }));
const ocWhen = (conditions, sets?) =>
  empty.edit(openconfig({ sets, policies: { p: [{ conditions, actions: OC_ACCEPT }] } }));
const match = (kind, option?, more = {}) => ({ [`${kind}-set`]: 's', 'match-set-options': option, ...more });

const whenSet = (kind, members, option?, more?) =>
  when(
    { 'bgp-conditions': { [`match-${kind}-set`]: match(kind, option, more) } },
    { 'bgp-defined-sets': bgpSet(kind, 's', ...members) },
  );
const ocWhenSet = (kind, members, option?) =>
  ocWhen(
    { 'bgp-conditions': { [`match-${kind}-set`]: { config: match(kind, option) } } },
    { 'bgp-defined-sets': ocBgpSet(kind, 's', members) },
  );

/** Checks that the policy accepts a route with each of the first values, and with none of the others. */
function expectSplit(policies, attribute, accepted, rejected) {
  const values = [...accepted, ...rejected];
  expect(values.filter((value) => policies.accepts({ [attribute]: value }))).toEqual(accepted);
}

describe('prefix sets', () => {
  const whenIn = (option, ...sets) =>
    when({ 'match-prefix-set': match('prefix', option) }, prefixSets(...sets));

  it('match by any entry that encloses the route and bounds its length, not by the longest', () => {
    const policies = whenIn('any', prefixSet('s', 'ipv4', '10.0.0.0/8 16 24', '10.1.0.0/16 30 32'));
    const rejected = ['10.0.0.0/8', '10.0.0.0/15', '10.1.1.0/25', '11.0.0.0/16', 'a00::/16'];
    expectSplit(policies, 'prefix', ['10.0.0.0/16', '10.1.1.0/24', '10.1.1.1/32'], rejected);
  });

  it('can match the default route alone', () => {
    expectSplit(
      whenIn('any', prefixSet('s', 'ipv4', '0.0.0.0/0 0 0')),
      'prefix',
      ['0.0.0.0/0'],
      ['0.0.0.0/1', '::/0'],
    );
  });

  it('stand for both modes of one name, and for what is left when one is deleted', () => {
    const both = whenIn(
      'any',
      prefixSet('s', 'ipv4', '10.0.0.0/8 8 8'),
      prefixSet('s', 'ipv6', '::1/128 128 128'),
    );
    expectSplit(both, 'prefix', ['10.0.0.0/8', '::1/128'], ['::2/128']);
    const one = both.edit(ietf({ sets: prefixSets({ name: 's', mode: 'ipv4', ...DELETE }) }));
    expectSplit(one, 'prefix', ['::1/128'], ['10.0.0.0/8']);
  });

  it('satisfy invert for a family that they lack', () => {
    expectSplit(
      whenIn('invert', prefixSet('s', 'ipv4', '0.0.0.0/0 0 32')),
      'prefix',
      ['::/0'],
      ['10.0.0.0/8'],
    );
  });

  it("take OpenConfig's exact as the entry's own length, ignore host bits, and may be mixed", () => {
    const sets = prefixSets(
      ocPrefixSet('s', 'MIXED', '10.1.2.3/8 exact', '10.0.0.0/8 8..8', '2001:DB8::/32 40..48'),
    );
    const policies = ocWhen({ 'match-prefix-set': { config: match('prefix') } }, sets);
    expectSplit(policies, 'prefix', ['10.0.0.0/8', '2001:db8:1::/48'], ['10.0.0.0/9', '2001:db8::/32']);
    const twin = { 'ip-prefix': '10.1.2.3/8', 'masklength-range': 'exact', ...DELETE };
    expect(
      policies.edit(openconfig({ sets: prefixSets({ name: 's', prefixes: { prefix: twin } }) })).accepts(),
    ).toBe(true);
  });
});

describe('generic conditions', () => {
  const whenTags = (option, ...tags) =>
    when(
      { 'match-tag-set': match('tag', option) },
      { 'tag-sets': { 'tag-set': { name: 's', 'tag-value': tags } } },
    );

  it.each([
    ['any', [1, 2], [[1], [2, 3]], [[], [3]]],
    ['all', [1, 2], [[1, 2, 3]], [[], [1]]],
    ['invert', [1, 2], [[], [3]], [[1, 3]]],
    ['any', [], [], [[], [1]]],
    ['all', [], [[], [1]], []],
    ['invert', [], [[], [1]], []],
  ])('apply %s to the tags %j', (option, members, accepted, rejected) => {
    expectSplit(whenTags(option, ...members), 'tag', accepted, rejected);
  });

  it('compare tags by value', () => {
    expectSplit(whenTags('any', '00:0a'), 'tag', ['10', '0a', '00:00:00:00:00:0a'], ['16', '00:10']);
    expectSplit(
      whenTags('any', 'ff:ff:ff:ff:ff:ff:ff:ff'),
      'tag',
      ['ff:ff:ff:ff:ff:ff:ff:ff'],
      ['ff:ff:ff:ff:ff:ff:ff:fe'],
    );
  });

  it('take a match without a set for no condition', () => {
    expect(
      when({ 'match-prefix-set': { 'match-set-options': 'any' }, 'match-route-type': null }).accepts(),
    ).toBe(true);
  });

  it('match an identity or one derived from it, and any of a list', () => {
    const types = (...names) => when({ 'match-route-type': { 'route-type': names } });
    const accepted = ['ospf-external-type', 'ospf-external-t2-type', 'bgp-internal'];
    expectSplit(types('ospf-external-type', 'bgp-internal'), 'route-type', accepted, [
      'ospf-nssa-type',
      undefined,
    ]);
    expectSplit(
      types('ospf-external-t1-type'),
      'route-type',
      ['ospf-external-t1-type'],
      ['ospf-external-type'],
    );
    expectSplit(
      when({ 'source-protocol': 'ietf-routing:routing-protocol' }),
      'protocol',
      ['static', 'BGP'],
      ['pcep'],
    );
  });

  it("know OpenConfig's protocols by either model's names", () => {
    const policies = ocWhen({
      config: { 'install-protocol-eq': 'openconfig-policy-types:DIRECTLY_CONNECTED' },
    });
    expectSplit(policies, 'protocol', ['direct', 'DIRECTLY_CONNECTED'], ['static', undefined]);
  });

  it('compare neighbours as addresses, and let an absent one satisfy invert', () => {
    const sets = { 'neighbor-sets': { 'neighbor-set': keyed({ name: 's' }, { address: '2001:DB8:0::1' }) } };
    const policies = ocWhen({ 'match-neighbor-set': { config: match('neighbor', 'INVERT') } }, sets);
    expectSplit(policies, 'neighbor', ['2001:db8::2', undefined], ['2001:db8::1']);
  });
});

describe('BGP conditions', () => {
  const bgp = (conditions) => when({ 'bgp-conditions': conditions });

  it.each([
    ['eq', 0, [0], [1, undefined]],
    ['lt-or-eq', 5, [0, 5], [6, undefined]],
    ['gt-or-eq', 5, [5, 4294967295], [4, undefined]],
  ])('compare with %s %d, which an absent attribute fails', (operator, value, accepted, rejected) => {
    for (const name of ['med', 'local-pref']) {
      expectSplit(bgp({ [name]: { value, [operator]: null } }), name, accepted, rejected);
    }
  });

  it('count an absent list as empty, and a repeated community once', () => {
    expectSplit(bgp({ 'community-count': { value: 0, eq: null } }), 'community', [[]], [['1:1']]);
    expectSplit(
      bgp({ 'community-count': { value: 1, eq: null } }),
      'community',
      [['1:1', 65537]],
      [['1:1', '1:2']],
    );
  });

  it('count an AS set as one hop and a confederation as none', () => {
    const operator = 'openconfig-policy-types:ATTRIBUTE_LE';
    const policies = ocWhen({ 'bgp-conditions': { 'as-path-length': { config: { operator, value: 2 } } } });
    expectSplit(policies, 'as-path', ['', '(7 8 9) 1 {2,3,4}'], ['1 2 3', '1 2 {3}']);
  });

  it('derive the address family from the prefix and the route distinguisher', () => {
    const policies = bgp({ 'match-afi-safi': { 'afi-safi-in': 'iana-bgp-types:l3vpn-ipv4-unicast' } });
    expectSplit(policies, 'route-distinguisher', ['1:1'], [undefined]);
    expectSplit(policies, 'afi-safi', ['L3VPN_IPV4_UNICAST'], ['ipv4-unicast']);
    expect(policies.accepts({ prefix: '::/0', 'route-distinguisher': '1:1' })).toBe(false);
  });

  it('need the local address to match a next hop of self', () => {
    const policies = whenSet('next-hop', ['self', '192.0.2.1']);
    expect(policies.accepts({ 'next-hop': '192.0.2.1' })).toBe(true);
    expect(policies.accepts({ 'next-hop': '192.0.2.9' }, { 'local-address': '192.0.2.9' })).toBe(true);
    expect(policies.accepts({ 'next-hop': '192.0.2.8' }, { 'local-address': '192.0.2.9' })).toBe(false);
    expect(() => policies.accepts({ 'next-hop': '192.0.2.9' })).toThrow('no local-address is given');
  });
});

describe('AS-path sets', () => {
  it.each([
    ['1', ['1', '2 1 3', '2 {1,3}'], ['11', '21 12', '']],
    ['^1 .$', ['1 65000', '(1) 2'], ['1', '1 2 3', '2 1 3']],
    ['^$', [''], ['1']],
    ['[1 5-9] 2$', ['1 2', '3 7 2', '{5,2}'], ['4 2', '10 2', '1 2 3']],
    ['^1+ (2|3 4)? 5{2,3}$', ['1 5 5', '1 1 3 4 5 5 5'], ['1 5', '1 3 5 5', '1 5 5 5 5']],
    ['[^1 2]', ['3 4', ''], ['3 1', '2']],
    ['^3 [^1 2]', ['3 4 1'], ['3 1 4', '3']],
    ['_4200000000$', ['1 4200000000'], ['420000000']],
  ])('match %s on whole AS numbers in the IETF model', (member, accepted, rejected) => {
    expectSplit(whenSet('as-path', [member]), 'as-path', accepted, rejected);
  });

  it.each([
    ['100', ['1 100 2', '{100,3}'], ['1000', '2100']],
    ['20[0-9]', ['1 205', '12001'], ['20 1']],
    ['_2_3$', ['1 2 3', '2 3'], ['12 3', '2 3 4']],
    ['^1 \\{3,4\\}$', ['1 {3,4}'], ['1 3 4']],
    ['^4294967295_0$', ['4294967295 0'], ['4294967295 10']],
  ])('match %s on characters in OpenConfig', (member, accepted, rejected) => {
    expectSplit(ocWhenSet('as-path', [member]), 'as-path', accepted, rejected);
  });

  it('need every member for all', () => {
    expectSplit(whenSet('as-path', ['1', '2$', '[^9]'], 'all'), 'as-path', ['1 2'], ['2', '2 1', '1 9 2']);
  });

  // OpenConfig's conformance test RT-7.3.
  it.each([
    ['ANY', ['100', '200', '300'], 'yynnyy'],
    ['INVERT', ['100', '200', '300'], 'nnyynn'],
    ['ANY', ['^100', '20[0-9]', '200$'], 'yynnyy'],
    ['ANY', ['(^100)(.*)+(300$)'], 'yynnnn'],
  ])('decide %s of %j as RT-7.3 expects', (option, members, expected) => {
    const policies = ocWhenSet('as-path', members, option);
    const paths = ['100 200 300', '100 400 300', '110', '400', '100 300 200', '1 100 200 300 400'];
    expect(paths.map((path) => (policies.accepts({ 'as-path': path }) ? 'y' : 'n')).join('')).toBe(expected);
  });

  it('finish on a long path with a pattern that makes a backtracking matcher run for ever', () => {
    const path = `100 ${'65000 '.repeat(500)}`;
    expectSplit(ocWhenSet('as-path', ['(^100)(.*)+(300$)']), 'as-path', [`${path}300`], [`${path}301`]);
  });
});

describe('community sets', () => {
  it.each([
    ['community', '1:2', ['1:2', 65538], ['11:2', '1:22']],
    ['community', 'iana-bgp-community-types:no-export', ['65535:65281'], ['no-advertise']],
    ['community', ':2', ['1:2', '3:25'], ['2:12']],
    ['community', '^65535:.*1$', ['no-export'], ['no-advertise']],
    ['large-community', '1:2:3', ['1:2:3'], ['1:2:33']],
    ['large-community', '^1:[0-9]+:3$', ['1:4294967295:3'], ['11:2:3']],
    [
      'ext-community',
      'route-target:1:2',
      ['raw:00:02:00:01:00:00:00:02'],
      ['route-target:1L:2', 'route-origin:1:2'],
    ],
    ['ext-community', '^raw:03:0b', ['color:00:100'], ['route-target:1:2']],
    ['ext-community', '^route-target:650..:1$', ['route-target:65012:1'], ['route-target:650:1']],
    [
      'ipv6-ext-community',
      'ipv6-route-target:2001:DB8:0::1:5',
      ['ipv6-route-target:2001:db8::1:5'],
      ['ipv6-route-origin:2001:db8::1:5'],
    ],
  ])('match the %s member %s', (kind, member, accepted, rejected) => {
    expectSplit(whenSet(kind, [member]), kind, accepted, rejected);
  });

  it('try a pattern on one community at a time', () => {
    expectSplit(whenSet('community', ['1:1.*2:2']), 'community', [], [['1:1', '2:2']]);
    expectSplit(
      whenSet('community', ['^1:', ':2$'], 'all'),
      'community',
      [['1:2'], ['1:1', '2:2']],
      [['1:1']],
    );
  });

  it('show patterns the raw octets when asked to', () => {
    const raw = { 'ext-community-match-kind': 'ext-community-raw' };
    expectSplit(
      whenSet('ext-community', ['^raw:00:02'], 'any', raw),
      'ext-community',
      ['route-target:1:2'],
      [],
    );
    expectSplit(whenSet('ext-community', ['^raw:00:02']), 'ext-community', [], ['route-target:1:2']);
  });

  it.each([
    ['community', 'oc-bgp-types:NOPEER', ['65535:65284'], ['no-export']],
    ['community', 'NO_EXPORT', ['65535:65281'], ['no-peer']],
    ['ext-community', '^color:..:100$', ['raw:03:0b:40:00:00:00:00:64'], ['color:00:1000']],
    [
      'ext-community',
      '1:2',
      ['route-target:1:2', 'route-origin:1:2'],
      ['route-target:11:2', 'link-bandwidth:1:2'],
    ],
  ])("match OpenConfig's %s member %s", (kind, member, accepted, rejected) => {
    expectSplit(ocWhenSet(kind, [member]), kind, accepted, rejected);
  });

  it("take the option from the set in OpenConfig's deprecated form", () => {
    const sets = { 'bgp-defined-sets': ocBgpSet('community', 's', ['1:1', '2:2'], 'ALL') };
    const policies = ocWhen({ 'bgp-conditions': { config: { 'community-set': 's' } } }, sets);
    expectSplit(policies, 'community', [['1:1', '2:2']], [['1:1']]);
  });
});

import { describe, expect, it } from 'vitest';
import {
  bgpSet,
  DELETE,
  ietf,
  keyed,
  ocBgpSet,
  ocPrefixSet,
  openconfig,
  Policies,
  prefixSet,
  prefixSets,
} from '../../support/policy.js';

const empty = Policies.with();
const messages = (text, from = empty) => from.errors(text).map(({ message }) => message);
const only = (text) => [expect.stringContaining(text)];
const STATEMENT = "policy-definitions/policy-definition[name='a']/statements/statement[name='1']";

describe('call cycles', () => {
  const calls = (name) => [{ conditions: { 'call-policy': name } }];

  it('are refused, spelt out, at a call that is part of them', () => {
    const [error, ...others] = empty.errors(
      ietf({ policies: { a: calls('b'), b: calls('c'), c: calls('a'), d: calls('a') } }),
    );
    expect(others).toEqual([]);
    expect(error).toMatchObject({
      tag: 'operation-failed',
      appTag: 'policy-recursion',
      path: `/ietf-routing-policy:routing-policy/${STATEMENT}/conditions/call-policy`,
      message: 'Policies may not call each other in a cycle, but these do: a -> b -> c -> a.',
    });
    expect(error.mentions.map((path) => path.at(-3))).toEqual(['a', 'b', 'c']);
  });

  it('are refused in OpenConfig, where a name never means an IETF policy', () => {
    const ocCalls = (name) => [{ conditions: { config: { 'call-policy': name } } }];
    expect(empty.errors(openconfig({ policies: { a: ocCalls('a') } }))).toMatchObject([
      {
        path: `/openconfig-routing-policy:routing-policy/${STATEMENT}/conditions/config/call-policy`,
        message: expect.stringContaining('a -> a.'),
      },
    ]);
    const crossed =
      ietf({ policies: { a: calls('b'), b: [] } }) + openconfig({ policies: { b: ocCalls('a'), a: [] } });
    expect(messages(crossed)).toEqual([]);
  });

  it('are found when a later commit closes them, but not when it turns a call around', () => {
    const before = empty.edit(ietf({ policies: { a: calls('b'), b: [] } }));
    expect(messages(ietf({ policies: { b: calls('a') } }), before)).toEqual(only('a -> b -> a.'));
    expect(messages(ietf({ policies: { a: [DELETE], b: calls('a') } }), before)).toEqual([]);
  });

  it('are listed with the other errors', () => {
    const sets = prefixSets(prefixSet('s', 'ipv4', '10.0.0.0/8 7 8'));
    const errors = empty.errors(
      ietf({ sets, policies: { a: calls('a'), b: calls('b'), c: calls('missing') } }),
    );
    expect(errors.map(({ tag }) => tag)).toEqual([
      'data-missing',
      'invalid-value',
      'operation-failed',
      'operation-failed',
    ]);
  });

  it('are told by their ends when they are very long', () => {
    const ring = Array.from({ length: 500 }, (_, i) => [`p${i}`, calls(`p${(i + 1) % 500}`)]);
    expect(messages(ietf({ policies: Object.fromEntries(ring) }))).toEqual(only('p49 -> (401 more) -> p451'));
  });
});

describe('prefix entries', () => {
  it.each([
    ['ipv4', '2001:db8::/32 32 32', 'An IPv6 prefix cannot be in a set whose mode is ipv4.'],
    ['ipv6', '10.0.0.0/8 8 8', 'An IPv4 prefix cannot be in a set whose mode is ipv6.'],
    ['ipv4', '10.0.0.0/8 7 8', "The lower mask length 7 is less than the prefix's own length 8."],
    ['ipv4', '10.0.0.0/8 8 33', 'The upper mask length 33 is more than the 32 bits of an IPv4 address.'],
  ])('of mode %s refuse %s in both trees', (mode, entry, message) => {
    expect(messages(ietf({ sets: prefixSets(prefixSet('s', mode, entry)) }))).toEqual([
      `prefix-set "s ${mode}", prefix-list "${entry}": ${message}`,
    ]);
    const set = ocPrefixSet('s', mode.toUpperCase(), entry.replace(/ (\d+)$/, '..$1'));
    expect(messages(openconfig({ sets: prefixSets(set) }))).toEqual(only(message));
  });

  it('refuse a range that runs backwards, once', () => {
    expect(messages(ietf({ sets: prefixSets(prefixSet('s', 'ipv4', '10.0.0.0/8 24 16')) }))).toHaveLength(1);
    const set = ocPrefixSet('s', undefined, '10.0.0.0/8 999..1');
    expect(messages(openconfig({ sets: prefixSets(set) }))).toEqual(
      only('The range 999..1 ends below its start.'),
    );
  });

  it("are checked again when their set's mode changes", () => {
    const mixed = empty.edit(
      openconfig({ sets: prefixSets(ocPrefixSet('s', 'MIXED', '::/0 exact', '0.0.0.0/0 exact')) }),
    );
    expect(messages(openconfig({ sets: prefixSets(ocPrefixSet('s', 'IPV4', '::/1 exact')) }), mixed)).toEqual(
      [
        expect.stringContaining('prefix "::/1 exact": An IPv6 prefix'),
        expect.stringContaining('prefix "::/0 exact": An IPv6 prefix'),
      ],
    );
  });
});

describe('set members', () => {
  it.each([
    ['community', '(((', '"(((" is not a valid pattern: a "(" is never closed.'],
    ['community', '65536:1', '"65536" is not a half of the community 65536:1'],
    ['community', '4294967296', 'is not a community'],
    ['community', 'no-exprot', 'nor the name of a well-known one'],
    ['large-community', '1:2:4294967296', 'from 0 to 4294967295'],
    ['ext-community', 'route-target:70000:70000', 'from 0 to 65535'],
    ['ipv6-ext-community', '[', 'a "[" is never closed'],
    ['as-path', '^1 x', '"x" stands where an AS number should'],
    ['as-path', '4294967296', 'is not an AS number'],
  ])('refuse the %s %s', (kind, member, message) => {
    expect(messages(ietf({ sets: { 'bgp-defined-sets': bgpSet(kind, 's', member) } }))).toEqual(
      only(message),
    );
  });

  it('refuse a back-reference in OpenConfig', () => {
    const sets = { 'bgp-defined-sets': ocBgpSet('as-path', 's', ['(1)_\\1']) };
    expect(messages(openconfig({ sets }))).toEqual(
      only('"\\1" has no meaning in a POSIX extended regular expression'),
    );
  });

  it.each(['', '01:02:03:04:05:06:07:08:09'])('refuse the tag "%s", in a set and in an action', (tag) => {
    const sets = { 'tag-sets': { 'tag-set': { name: 's', 'tag-value': tag } } };
    expect(messages(ietf({ sets, policies: { a: [{ actions: { 'set-tag': tag } }] } }))).toEqual([
      expect.stringContaining('1 to 8 hexadecimal octets'),
      expect.stringContaining('actions/set-tag'),
    ]);
  });
});

describe('a pattern that an action would put on routes', () => {
  const set = (...members) => ({ 'bgp-defined-sets': bgpSet('community', 's', ...members) });
  const using = (options) => ({
    a: [{ actions: { 'bgp-actions': { 'set-community': { options, 'community-set-ref': 's' } } } }],
  });
  const REFUSED = [
    'Statement "1" of policy "a" puts the members of community-set "s" on routes, but the member "^1:" is a pattern and not a community.',
  ];

  it('is refused whether it comes with, before or after the action', () => {
    expect(messages(ietf({ sets: set('1:1', '^1:'), policies: using('replace') }))).toEqual(REFUSED);
    const removing = empty.edit(ietf({ sets: set('^1:'), policies: using('remove') }));
    expect(messages(ietf({ policies: using('add') }), removing)).toEqual(REFUSED);
    const adding = empty.edit(ietf({ sets: set('1:1'), policies: using('add') }));
    expect(messages(ietf({ sets: set('^1:') }), adding)).toEqual(REFUSED);
    expect(messages(ietf({ sets: set('^1:'), policies: { a: DELETE } }), adding)).toEqual([]);
  });
});

describe('a statement that would be partly ignored', () => {
  it.each([
    [
      { conditions: { 'match-prefix-set': { 'match-set-options': 'invert' } } },
      'is invert, but no prefix-set is given',
    ],
    [
      { conditions: { 'bgp-conditions': { 'match-neighbor': { 'match-set-options': 'invert' } } } },
      'no neighbor-eq',
    ],
    [{ conditions: { 'bgp-conditions': { med: { value: 1 } } } }, 'The comparison has no operator.'],
    [{ conditions: { 'bgp-conditions': { med: { eq: null } } } }, 'The comparison has no value.'],
    [{ actions: { 'set-metric': { 'metric-modification': 'add-metric' } } }, 'add-metric needs a metric.'],
    [
      { actions: { 'bgp-actions': { 'set-community': { communities: '1:1' } } } },
      'The action needs "options"',
    ],
    [{ actions: { 'bgp-actions': { 'set-community': { options: 'add' } } } }, 'names no communities to add'],
    [
      { actions: { 'bgp-actions': { 'set-community': { options: 'add', communities: '66000:1' } } } },
      'from 0 to 65535',
    ],
  ])('is refused: %j', (statement, message) => {
    expect(messages(ietf({ policies: { a: [statement] } }))).toEqual(only(message));
  });

  const inline = (communities) => ({
    config: { method: 'INLINE', options: 'ADD' },
    inline: { config: { communities } },
  });

  it.each([
    [{ 'set-tag': { config: { mode: 'REFERENCE' } } }, 'no tag-set is named'],
    [{ 'bgp-actions': { config: { 'set-med': 1 } } }, 'A set-med needs a set-med-action.'],
    [
      { 'bgp-actions': { config: { 'set-med': 'IGP', 'set-med-action': 'ADD' } } },
      'needs the set-med-action SET',
    ],
    [{ 'bgp-actions': { config: { 'set-med-action': 'ADD' } } }, 'no effect without set-med.'],
    [
      { 'bgp-actions': { 'set-community': { config: { method: 'REFERENCE', options: 'REPLACE' } } } },
      'no community-set is',
    ],
    [
      { 'bgp-actions': { 'set-ext-community': inline('1:1') } },
      'does not say what kind of extended community',
    ],
  ])('is refused in OpenConfig: %j', (actions, message) => {
    expect(messages(openconfig({ policies: { a: [{ ...keyed({ name: '1' }), actions }] } }))).toEqual(
      only(message),
    );
  });
});

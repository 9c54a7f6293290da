import { describe, expect, it } from 'vitest';
import { bgpSet, ietf, keyed, ocBgpSet, openconfig, Policies } from '../../support/policy.js';

const MAX = 4294967295;
const empty = Policies.with();
const doing = (actions, sets?) => empty.edit(ietf({ sets, policies: { p: [{ actions }] } }));
const ocDoing = (actions, sets?) => empty.edit(openconfig({ sets, policies: { p: [{ actions }] } }));
const bgp = (actions, sets?) => doing({ 'bgp-actions': actions }, sets && { 'bgp-defined-sets': sets });
const ocBgp = (actions, sets?) => ocDoing({ 'bgp-actions': actions }, sets && { 'bgp-defined-sets': sets });

function changed(policies, route = {}, parameters = {}) {
  const { prefix: _, ...attributes } = policies.result(route, parameters).route;
  return attributes;
}

describe('generic actions', () => {
  it.each([
    [undefined, 5, 9, 5],
    ['add-metric', 5, undefined, 5],
    ['add-metric', 5, MAX - 1, MAX],
    ['subtract-metric', 5, 7, 2],
    ['subtract-metric', 5, 3, 0],
  ])('apply %s %d to the metric %s, and leave the MED', (modification, metric, before, expected) => {
    const policies = doing({ 'set-metric': { 'metric-modification': modification, metric } });
    expect(changed(policies, { metric: before, med: 1 })).toEqual({ metric: expected, med: 1 });
  });

  it('set the other attributes, and replace all tags', () => {
    const policies = doing({
      'set-metric-type': { 'metric-type': 'ospf-type-2-metric' },
      'set-route-level': { 'route-level': 'isis-level-2' },
      'set-route-preference': 20,
      'set-tag': '01:00',
      'set-application-tag': 7,
    });
    expect(changed(policies, { tag: [1, 2] })).toEqual({
      'metric-type': 'ospf-type-2-metric',
      'route-level': 'isis-level-2',
      preference: 20,
      tag: [256],
      'application-tag': 7,
    });
  });

  it("set OpenConfig's tags inline or from a set", () => {
    const inline = { config: { mode: 'INLINE' }, inline: { config: { tag: ['0x10', 2] } } };
    expect(changed(ocDoing({ 'set-tag': inline }), { tag: 1 })).toEqual({ tag: [2, 16] });
    const reference = { config: { mode: 'REFERENCE' }, reference: { config: { 'tag-set': 't' } } };
    const sets = { 'tag-sets': { 'tag-set': keyed({ name: 't' }, { 'tag-value': [10, 9] }) } };
    expect(changed(ocDoing({ 'set-tag': reference }, sets), { tag: 1 })).toEqual({ tag: [9, 10] });
  });
});

describe('BGP actions', () => {
  it.each([
    ['10', 110, 10],
    ['+10', 110, 120],
    ['+10', MAX, MAX],
    ['-10', 3, 0],
    ['igp', 110, 7],
    ['med-plus-igp', 110, 117],
  ])('apply set-med %s to %d', (value, med, expected) => {
    expect(changed(bgp({ 'set-med': value }), { med }, { 'igp-cost': 7 })).toEqual({ med: expected });
  });

  it.each([
    [10, 'SET', 10],
    [10, 'ADD', 110],
    [10, 'SUBTRACT', 90],
    ['IGP', 'SET', 7],
  ])("apply OpenConfig's set-med %s with %s", (value, action, expected) => {
    const policies = ocBgp({ config: { 'set-med': value, 'set-med-action': action } });
    expect(changed(policies, { med: 100 }, { 'igp-cost': 7 })).toEqual({ med: expected });
  });

  it.each([
    [{ 'repeat-n': 2, asn: 9 }, '1 2', '9 9 1 2'],
    [{ asn: 9, 'use-last-as': true }, '1 2', '9 1 2'],
    [{ 'repeat-n': 2, 'use-last-as': true }, '1 2', '1 1 1 2'],
    [{ 'use-last-as': true }, '', '64500'],
    [{ 'repeat-n': 1, 'use-last-as': false }, '{1,2}', '64500 {1,2}'],
  ])('prepend %j to "%s"', (config, path, expected) => {
    const policies = ocBgp({ 'set-as-path-prepend': { config } });
    expect(changed(policies, { 'as-path': path }, { 'local-as': 64500 })).toEqual({ 'as-path': expected });
  });

  it("set the next hop to the router's address of the route's family, or to the peer's", () => {
    const self = bgp({ 'set-next-hop': 'self' });
    const own = { 'local-address': ['192.0.2.1', '2001:db8::1'] };
    expect(changed(self, {}, own)['next-hop']).toBe('192.0.2.1');
    expect(changed(self, { prefix: '::/0' }, own)['next-hop']).toBe('2001:db8::1');
    const peer = ocBgp({ config: { 'set-next-hop': 'PEER_ADDRESS' } });
    expect(changed(peer, { neighbor: '192.0.2.7' })['next-hop']).toBe('192.0.2.7');
    expect(changed(peer, { neighbor: '192.0.2.7' }, { 'peer-address': '192.0.2.8' })['next-hop']).toBe(
      '192.0.2.8',
    );
  });

  it.each([
    [{ config: { 'set-next-hop': 'SELF' } }, "the router's own address, and no local-address"],
    [{ config: { 'set-next-hop': 'PEER_ADDRESS' } }, "the peer's address, and no peer-address"],
    [
      { config: { 'set-med': 'IGP', 'set-med-action': 'SET' } },
      'the IGP cost to the next hop, and no igp-cost',
    ],
    [{ 'set-as-path-prepend': { config: { 'repeat-n': 1 } } }, 'the local AS number, and no local-as'],
  ])('fail, naming the missing input, on %j', (actions, cause) => {
    expect(() => changed(ocBgp(actions))).toThrow(
      `Statement "1" of policy "p" cannot be evaluated: it needs ${cause} is given.`,
    );
  });

  it('fail before an AS path outgrows BGP', () => {
    const policies = bgp({ 'set-as-path-prepend': { 'repeat-n': 255, asn: 1 } });
    expect(() => changed(policies, {}, { policy: Array(65).fill('p') })).toThrow(
      'longer than the 16383 numbers',
    );
  });
});

describe('community actions', () => {
  const route = { community: ['1:1', '2:2', 'no-export'] };

  it.each([
    ['add', ['2:2', '1:5'], ['1:1', '1:5', '2:2', '65535:65281']],
    ['remove', ['iana-bgp-community-types:no-export', '9:9'], ['1:1', '2:2']],
    ['replace', ['3:3'], ['3:3']],
    ['replace', [], undefined],
  ])('%s %j', (options, communities, expected) => {
    expect(changed(bgp({ 'set-community': { options, communities } }), route).community).toEqual(expected);
  });

  it('remove by pattern', () => {
    const policies = bgp(
      { 'set-community': { options: 'remove', 'community-set-ref': 's' } },
      bgpSet('community', 's', '^.:'),
    );
    expect(changed(policies, route).community).toEqual(['65535:65281']);
  });

  it('remove all else when an OpenConfig set says INVERT', () => {
    const action = {
      config: { method: 'REFERENCE', options: 'REMOVE' },
      reference: { config: { 'community-set-refs': 's' } },
    };
    const policies = ocBgp({ 'set-community': action }, ocBgpSet('community', 's', ['^1:'], 'INVERT'));
    expect(changed(policies, route).community).toEqual(['1:1']);
  });

  it.each([
    ['ext-community', 'raw:03:0b:00:00:00:00:00:64', 'color:00:100'],
    ['ipv6-ext-community', 'ipv6-route-origin:2001:DB8::1:5', 'ipv6-route-origin:2001:db8::1:5'],
    ['large-community', '1:2:3', '1:2:3'],
  ])('add and remove an %s by its octets', (kind, written, shown) => {
    const action = (options) => bgp({ [`set-${kind}`]: { options, communities: written } });
    expect(changed(action('add'), { [kind]: shown })).toEqual({ [kind]: [shown] });
    expect(changed(action('add'))).toEqual({ [kind]: [shown] });
    expect(changed(action('remove'), { [kind]: shown })).toEqual({});
  });
});

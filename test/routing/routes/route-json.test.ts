import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { asPathLength, parseAsPath } from '../../../routing/routes/as-path.js';
import { ATTRIBUTE_NAMES, isSameAttributes } from '../../../routing/routes/attributes.js';
import {
  formatExtCommunity,
  formatIpv6ExtCommunity,
  parseExtCommunity,
  parseIpv6ExtCommunity,
} from '../../../routing/routes/communities.js';
import { describeChanges, routeFromJson, routeToJson } from '../../../routing/routes/route-json.js';
import { tableOf } from '../../../routing/routes/table.js';

const FULL = {
  prefix: '2001:db8::/32',
  neighbor: 'fe80::1%eth0',
  'neighbor-as': 4200000000,
  interface: 'eth0',
  subinterface: 7,
  protocol: 'bgp',
  'route-type': 'bgp-external',
  'afi-safi': 'ipv6-labeled-unicast',
  'route-distinguisher': '192.0.2.1:5',
  tag: [10, '01:00:00:00:00'],
  'application-tag': 3,
  metric: 0,
  'metric-type': 'ospf-type-1-metric',
  'route-level': 'isis-level-2',
  preference: 20,
  'next-hop': '192.0.2.1',
  'as-path': '(64512 64513) [7,8] 1 2 {3,4}',
  origin: 'igp',
  med: 4294967295,
  'local-pref': 100,
  aigp: '18446744073709551615',
  community: ['1:2', '65535:65281'],
  'ext-community': ['route-target:1:2', 'color:01:100'],
  'ipv6-ext-community': ['ipv6-route-target:2001:db8::1:5'],
  'large-community': ['9:0:0', '10:4294967295:1'],
  'originator-id': '192.0.2.7',
  'cluster-list': ['192.0.2.9', '192.0.2.8'],
};

const canonical = (members) => routeToJson(routeFromJson({ prefix: '10.0.0.0/8', ...members }));

describe('routes as JSON', () => {
  it('prints every attribute as it was read', () => {
    expect(Object.keys(FULL)).toHaveLength(ATTRIBUTE_NAMES.length + 1);
    expect(routeToJson(routeFromJson(FULL))).toEqual(FULL);
  });

  it.each([
    ['prefix', '10.1.2.3/8', '10.0.0.0/8'],
    ['neighbor', '2001:DB8:0::1', '2001:db8::1'],
    ['protocol', 'oc-pol-types:DIRECTLY_CONNECTED', 'direct'],
    ['tag', ['10', 10, '00:0a', '0x0a'], [10, 16]],
    ['community', ['NO_EXPORT', 65538, '1:2', 'bct:no-peer'], ['1:2', '65535:65281', '65535:65284']],
    ['ext-community', 'raw:03:0B:40:00:00:00:00:64', ['color:01:100']],
    ['ext-community', 'link-bandwidth:1:100000k', ['link-bandwidth:1:100M']],
    ['route-distinguisher', '2:100:5', '100L:5'],
    ['as-path', ' 1  {3, 4} ', '1 {3,4}'],
  ])('reads %s %j as %j', (name, given, expected) => {
    expect(canonical({ [name]: given })[name]).toEqual(expected);
  });

  it.each([
    ['prefix', '10.0.0.0/33', 'is not an IP prefix'],
    ['colour', 1, 'no attribute named "colour"'],
    ['community', '65536:1', '"65536" is not a half of the community 65536:1'],
    ['ext-community', '1:2', 'does not say what kind'],
    ['ext-community', 'route-target:65536:65536', 'from 0 to 65535'],
    ['as-path', '1 {2', '"{2" is not an AS number'],
    ['tag', '01:02:03:04:05:06:07:08:09', '1 to 8 hexadecimal octets'],
    ['originator-id', '2001:db8::1', 'is not a BGP identifier'],
    ['cluster-list', ['192.0.2.1', '7'], '"7" is not a BGP identifier'],
    ['med', -1, 'from 0 to 4294967295'],
    ['med', null, 'neither a string nor a number'],
    ['route-distinguisher', '0:70000:1', 'of type 0'],
  ])('refuses %s %j', (name, given, message) => {
    expect(() => canonical({ [name]: given })).toThrow(message);
  });

  it.each([
    ['route-target:65000:100', '0002fde800000064'],
    ['route-target:192.0.2.1:5', '0102c00002010005'],
    ['route-origin:100L:5', '0203000000640005'],
    ['link-bandwidth:20:100M', '400400144b3ebc20'],
  ])('encodes %s as on the wire', (text, octets) => {
    expect(parseExtCommunity(text)).toBe(octets);
  });

  it('reads any extended community back from its text', () => {
    const octets = (length) => fc.uint8Array({ minLength: length, maxLength: length });
    const heads = fc.constantFrom('0002', '0003', '0102', '0203', '030b', '4004', '8006');
    const property = fc.property(heads, octets(6), octets(18), (head, short, long) => {
      const [ext, ipv6] = [short, long].map((tail) => head + Buffer.from(tail).toString('hex'));
      expect(parseExtCommunity(formatExtCommunity(ext))).toBe(ext);
      expect(parseIpv6ExtCommunity(formatIpv6ExtCommunity(ipv6))).toBe(ipv6);
    });
    fc.assert(property, { seed: 1, numRuns: 1000 });
  });

  it('counts a set as one hop and a confederation as none', () => {
    expect(asPathLength(parseAsPath(FULL['as-path']))).toBe(3);
  });

  it.each(Object.keys(FULL).slice(1))('notices a difference in %s alone', (name) => {
    const [full, less] = [FULL, { ...FULL, [name]: undefined }].map(routeFromJson);
    expect(isSameAttributes(full.attributes, routeFromJson(FULL).attributes)).toBe(true);
    expect(isSameAttributes(full.attributes, less.attributes)).toBe(false);
    expect(describeChanges(full.attributes, less.attributes)).toEqual([
      `${name}: ${[FULL[name]].flat().join(' ')} -> none`,
    ]);
    expect(tableOf([full, less, full]).attributeSets).toHaveLength(2);
  });
});

describe('a route table', () => {
  it('gives back its routes in order, and shares what repeats', () => {
    const routes = Array.from({ length: 3000 }, (_, i) => ({
      prefix: i % 7 === 0 ? `2001:db8:${(i + 1).toString(16)}::/48` : `200.${i >> 9}.${(i >> 1) & 255}.0/24`,
      'as-path': `1 {2,${i % 5}}`,
      med: i % 2,
    }));
    const table = tableOf([{ prefix: '0.0.0.0/0' }, { prefix: '::/0' }, ...routes].map(routeFromJson));
    expect([...table].map(routeToJson)).toEqual([{ prefix: '0.0.0.0/0' }, { prefix: '::/0' }, ...routes]);
    expect(table.attributeSets).toHaveLength(11);
    expect(table.attributesAt(2).asPath).toBe(table.attributesAt(7).asPath);
    expect(table.prefixIds[4]).toBe(table.prefixIds[5]);
  });
});

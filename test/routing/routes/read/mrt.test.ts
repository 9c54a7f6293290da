import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { RouteFileError } from '../../../../routing/routes/read/file.js';
import {
  attribute,
  bytes,
  entry,
  ip,
  nlri,
  peerTable,
  record,
  rib,
  segment,
  tableDump,
  u16,
  u32,
} from '../../../support/mrt.js';
import { routesIn, tableIn } from './files.js';

const peers = peerTable(['192.0.2.1', 64500], ['2001:db8::2', 4200000000]);
const fromFirstPeer = { neighbor: '192.0.2.1', 'neighbor-as': 64500, protocol: 'bgp' };
const oneRoute = (...attributes: Buffer[]) =>
  bytes(peers, rib(2, nlri('10.0.0.0/8'), entry({}, ...attributes)));

const everyAttribute = oneRoute(
  attribute(1, [2]),
  attribute(2, segment(3, [65001, 65002]), segment(4, [65003]), segment(2, [1, 70000]), segment(1, [4, 3])),
  attribute(3, ip('192.0.2.9')),
  attribute(4, u32(0)),
  attribute(5, u32(4294967295)),
  attribute(8, u16(65535), u16(65281), u16(1), u16(2)),
  attribute(9, ip('192.0.2.7')),
  attribute(10, ip('192.0.2.9'), ip('192.0.2.8')),
  attribute(16, [0, 2], u16(64500), u32(7)),
  attribute(25, [0, 2], ip('2001:db8::1'), u16(5)),
  attribute(26, [1], u16(11), u32(1), u32(0)),
  attribute(32, u32(4200000000), u32(1), u32(2)),
  attribute(200, Buffer.alloc(300)),
);

describe('TABLE_DUMP_V2', () => {
  it('reads every attribute that a policy or path selection can use', async () => {
    expect(await routesIn(everyAttribute)).toEqual([
      {
        prefix: '10.0.0.0/8',
        ...fromFirstPeer,
        origin: 'incomplete',
        'as-path': '(65001 65002) [65003] 1 70000 {4,3}',
        'next-hop': '192.0.2.9',
        med: 0,
        'local-pref': 4294967295,
        aigp: '4294967296',
        community: ['1:2', '65535:65281'],
        'ext-community': ['route-target:64500:7'],
        'ipv6-ext-community': ['ipv6-route-target:2001:db8::1:5'],
        'large-community': ['4200000000:1:2'],
        'originator-id': '192.0.2.7',
        'cluster-list': ['192.0.2.9', '192.0.2.8'],
      },
    ]);
  });

  it('keeps apart the same attributes from different peers and address families', async () => {
    const file = bytes(
      peers,
      rib(2, nlri('0.0.0.0/0'), entry({ peer: 0 }), entry({ peer: 1 })),
      rib(3, nlri('10.0.0.0/8'), entry({})),
      peerTable(['192.0.2.3', 3]),
      rib(4, nlri('2001:db8::1/128'), entry({})),
    );
    expect(await routesIn(file)).toEqual([
      { prefix: '0.0.0.0/0', ...fromFirstPeer },
      { prefix: '0.0.0.0/0', neighbor: '2001:db8::2', 'neighbor-as': 4200000000, protocol: 'bgp' },
      { prefix: '10.0.0.0/8', ...fromFirstPeer, 'afi-safi': 'ipv4-multicast' },
      { prefix: '2001:db8::1/128', neighbor: '192.0.2.3', 'neighbor-as': 3, protocol: 'bgp' },
    ]);
  });

  it('ignores the trailing bits of a prefix', async () => {
    expect(await routesIn(bytes(peers, rib(2, [9, 10, 255], entry({}))))).toMatchObject([
      { prefix: '10.128.0.0/9' },
    ]);
  });

  it.each([
    ['alone', [[16], ip('2001:db8::9')]],
    ['with a link-local one', [[32], ip('2001:db8::9'), ip('fe80::1')]],
    ['after a route distinguisher', [[24], u32(0), u32(0), ip('2001:db8::9')]],
    ['in a whole MP_REACH_NLRI', [u16(2), [1, 16], ip('2001:db8::9'), [0], nlri('2001:db8::/32')]],
  ])('finds the next hop %s', async (_, parts) => {
    const file = oneRoute(attribute(14, ...parts), attribute(3, ip('0.0.0.0')));
    expect(await routesIn(file)).toMatchObject([{ 'next-hop': '2001:db8::9' }]);
  });

  it('takes the first of a repeated attribute', async () => {
    expect(await routesIn(oneRoute(attribute(4, u32(1)), attribute(4, u32(2))))).toMatchObject([{ med: 1 }]);
  });

  it('reads additional paths, whose identifier a generic record has in its NLRI', async () => {
    const path = (id: number) => entry({ pathId: u32(id) }, attribute(4, u32(id)));
    const file = bytes(
      peers,
      rib(8, nlri('10.0.0.0/8'), path(1), path(2)),
      rib(12, bytes(u16(2), [1], u32(3), nlri('2001:db8::/32')), entry({}, attribute(4, u32(3)))),
    );
    expect(await routesIn(file)).toMatchObject([
      { prefix: '10.0.0.0/8', med: 1 },
      { prefix: '10.0.0.0/8', med: 2 },
      { prefix: '2001:db8::/32', med: 3 },
    ]);
  });

  it('reads labelled and VPN routes, and tells of the families that it leaves out', async () => {
    const file = bytes(
      peers,
      record(13, 7, u32(1)),
      rib(6, bytes(u16(1), [4, 56], [0, 1, 0], [0, 2, 1], [10]), entry({})),
      rib(6, bytes(u16(1), [128, 104], [0, 1, 1], u16(0), u16(64500), u32(9), [10, 1]), entry({})),
      rib(6, bytes(u16(25), [70, 1, 2, 3]), entry({})),
      rib(6, bytes(u16(1), [128, 104], [0, 1, 1], u16(9), u16(64500), u32(9), [10, 1]), entry({})),
    );
    expect(await routesIn(file)).toMatchObject([
      { prefix: '10.0.0.0/8', 'afi-safi': 'ipv4-labeled-unicast' },
      { prefix: '10.1.0.0/16', 'route-distinguisher': '64500:9' },
    ]);
    expect((await tableIn(file)).warnings).toMatchObject([
      { cause: 'other-family', count: 1 },
      { cause: 'unknown-route-distinguisher', count: 1 },
    ]);
  });

  it('is not taken for bzip2 when its timestamp spells BZh9', async () => {
    expect(await routesIn(bytes(Buffer.from('BZh9'), oneRoute().subarray(4)))).toHaveLength(1);
  });
});

describe('TABLE_DUMP', () => {
  const twoOctetPath = attribute(2, segment(2, [1, 23456, 3], u16));
  const pathOf = async (...attributes: Buffer[]) =>
    (await routesIn(tableDump('10.0.0.0/8', '192.0.2.1', twoOctetPath, ...attributes)))[0]?.['as-path'];

  it('reads both families', async () => {
    const file = bytes(tableDump('10.0.0.0/8', '192.0.2.1'), tableDump('2001:db8::/32', '2001:db8::1'));
    expect(await routesIn(file)).toEqual([
      { prefix: '10.0.0.0/8', ...fromFirstPeer },
      { prefix: '2001:db8::/32', ...fromFirstPeer, neighbor: '2001:db8::1' },
    ]);
  });

  it('restores four-octet AS numbers from AS4_PATH', async () => {
    expect(await pathOf(attribute(17, segment(2, [70000, 3])))).toBe('1 70000 3');
  });

  const as4Path = attribute(17, segment(2, [70000, 3]));
  const aggregator = (asn: number) => attribute(7, u16(asn), ip('192.0.2.1'));
  const as4Aggregator = attribute(18, u32(70000), ip('192.0.2.1'));

  it.each([
    ['AGGREGATOR alone', [aggregator(1), as4Path], '1 70000 3'],
    ['AS4_AGGREGATOR alone', [as4Aggregator, as4Path], '1 70000 3'],
    ['both aggregators and AS_TRANS', [aggregator(23456), as4Aggregator, as4Path], '1 70000 3'],
    ["both aggregators and an old speaker's AS", [aggregator(1), as4Aggregator, as4Path], '1 23456 3'],
    ['a malformed AS4_AGGREGATOR', [aggregator(1), attribute(18, u32(1)), as4Path], '1 70000 3'],
    ['a malformed AGGREGATOR', [attribute(7, u16(1)), as4Aggregator, as4Path], '1 70000 3'],
    ['an AS4_PATH that is too long', [attribute(17, segment(2, [5, 6, 70000, 3]))], '1 23456 3'],
    ['an AS4_PATH that is as long', [attribute(17, segment(2, [80000, 70000, 3]))], '80000 70000 3'],
    [
      'a set, which counts as one',
      [attribute(17, segment(2, [70000]), segment(1, [3, 80000]))],
      '1 70000 {3,80000}',
    ],
    ['a confederation in AS4_PATH', [attribute(17, segment(3, [9, 8]), segment(2, [70000, 3]))], '1 70000 3'],
    ['an empty segment in AS4_PATH', [attribute(17, segment(2, []), segment(2, [70000, 3]))], '1 23456 3'],
  ])('builds the path as RFC 6793 says, with %s', async (_, attributes, path) => {
    expect(await pathOf(...attributes)).toBe(path);
  });

  it('keeps the leading confederation segments of a path that AS4_PATH replaces', async () => {
    const path = attribute(2, segment(3, [65001], u16), segment(2, [23456, 3], u16));
    expect(await routesIn(tableDump('10.0.0.0/8', '192.0.2.1', path, as4Path))).toMatchObject([
      { 'as-path': '(65001) 70000 3' },
    ]);
  });
});

describe('a faulty MRT file', () => {
  it('is refused with the record, the offset and the count wherever a record is cut', async () => {
    const whole = oneRoute();
    const last = rib(2, nlri('11.0.0.0/8'), entry({}), entry({ peer: 1 }));
    for (let length = 1; length < last.length; length++) {
      await expect(routesIn(bytes(whole, last.subarray(0, length)))).rejects.toThrow(
        `The route file "table" cannot be read at record 3, byte ${whole.length}, after 1 route. ` +
          'The file is cut off within the record.',
      );
    }
  });

  it.each([
    ['The file ends without any route.', peers],
    ['before any PEER_INDEX_TABLE', rib(2, nlri('10.0.0.0/8'), entry({}))],
    ['from peer 2, which the PEER_INDEX_TABLE lacks', bytes(peers, rib(2, [0], entry({ peer: 2 })))],
    ['An IPv4 prefix has the length 33.', bytes(peers, rib(2, [33, 1, 2, 3, 4, 5], entry({})))],
    ['The record is longer than what it holds.', bytes(peers, rib(2, [0], bytes(entry({}), [0])))],
    ['any route. 1 route was dropped for a malformed ORIGIN attribute', oneRoute(attribute(1, [3]))],
    ['any route. 1 record was left out for holding OSPF or IS-IS packets', record(11, 0, u32(0))],
    ['dump the table as TABLE_DUMP_V2', record(16, 2, u32(0))],
    ['BGP4MP has no subtype 12.', record(16, 12, u32(0))],
    ['the MRT type 0', bytes(oneRoute(), Buffer.alloc(64))],
    ['TABLE_DUMP_V2 has no subtype 99.', bytes(oneRoute(), record(13, 99))],
    ['The record claims 4294967295 bytes', bytes(u32(0), u16(13), u16(2), u32(0xffffffff))],
  ])('is refused: %s', async (reason, file) => {
    await expect(routesIn(file)).rejects.toThrow(reason);
  });

  it('ends in routes or in our own error, whichever bytes are changed', async () => {
    const damage = fc.array(fc.tuple(fc.nat(everyAttribute.length - 301), fc.nat(255)), { minLength: 1 });
    const property = fc.asyncProperty(damage, async (changes) => {
      const file = Buffer.from(everyAttribute);
      for (const [offset, value] of changes) file[offset] = value;
      const outcome = await routesIn(file).catch((error) => error);
      if (Array.isArray(outcome)) return;
      expect(outcome).toBeInstanceOf(RouteFileError);
      expect(outcome.message).not.toMatch(/out of range|outside buffer|Invalid/);
    });
    await fc.assert(property, { seed: 6396, numRuns: 400 });
  });
});

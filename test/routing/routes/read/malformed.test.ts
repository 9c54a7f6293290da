import { describe, expect, it } from 'vitest';
import {
  attribute,
  bgp4mp,
  bytes,
  entry,
  flagged,
  ip,
  mandatory,
  message,
  nlri,
  peerTable,
  reach,
  rib,
  segment,
  tableDump,
  u16,
  u32,
  unreach,
  update,
} from '../../../support/mrt.js';
import { outcomeOf, routesIn, tableIn } from './files.js';

const [GOOD, BAD] = ['10.0.0.0/8', '11.0.0.0/8'];
const peers = peerTable(['192.0.2.1', 64500]);
const internal = { localAs: 64500 };
const announce = (prefix, attributes, options = {}) =>
  bgp4mp(update({ attributes, announced: nlri(prefix) }), options);

/** The mandatory attributes, without the one that `faulty` takes the place of, and then `faulty`. */
function among(faulty, width = u32) {
  const usual = [attribute(1, [0]), attribute(2, segment(2, [64500], width)), attribute(3, ip('192.0.2.9'))];
  return bytes(...usual.filter((each) => each[1] !== faulty[1]), faulty);
}

/** Each gives a file with a good route, and one with the faulty attribute. In updates, that replaces a good one. */
const RECORD_TYPES = {
  TABLE_DUMP: (faulty) =>
    bytes(tableDump(GOOD, '192.0.2.1', mandatory([1], u16)), tableDump(BAD, '192.0.2.1', among(faulty, u16))),
  TABLE_DUMP_V2: (faulty) =>
    bytes(peers, rib(2, nlri(GOOD), entry({}, mandatory())), rib(2, nlri(BAD), entry({}, among(faulty)))),
  BGP4MP_MESSAGE: (faulty) =>
    bytes(
      ...[
        [GOOD, mandatory([1], u16)],
        [BAD, mandatory([1], u16)],
        [BAD, among(faulty, u16)],
      ].map(([prefix, all]) => announce(prefix, all, { ...internal, subtype: 1 })),
    ),
  BGP4MP_MESSAGE_AS4: (faulty) =>
    bytes(announce(GOOD, mandatory()), announce(BAD, mandatory()), announce(BAD, among(faulty), internal)),
};

describe.each(Object.entries(RECORD_TYPES))('in %s', (_, fileWith) => {
  it.each([
    ['malformed-origin', 'an unknown value', attribute(1, [3])],
    ['malformed-origin', 'two octets', attribute(1, [0, 0])],
    ['malformed-as-path', 'an unknown segment type', attribute(2, segment(9, [1]))],
    ['malformed-as-path', 'an empty segment', attribute(2, [2, 0])],
    ['malformed-as-path', 'an overrun', attribute(2, [2, 9], u32(1))],
    ['malformed-as-path', 'an underrun', attribute(2, [2])],
    ['malformed-next-hop', 'five octets', attribute(3, [1, 2, 3, 4, 5])],
    ['malformed-multi-exit-disc', 'two octets', attribute(4, u16(1))],
    ['malformed-local-pref', 'no octets', attribute(5)],
    ['malformed-communities', 'three octets', attribute(8, [1, 2, 3])],
    ['malformed-communities', 'no octets', attribute(8)],
    ['malformed-originator-id', 'eight octets', attribute(9, u32(1), u32(1))],
    ['malformed-cluster-list', 'six octets', attribute(10, u32(1), u16(1))],
    ['malformed-extended-communities', 'four octets', attribute(16, u32(1))],
    ['malformed-tunnel-encapsulation', 'a sub-TLV past its TLV', attribute(23, u16(1), u16(3), [4, 8, 0])],
    ['malformed-traffic-engineering', 'no octets', attribute(24)],
    ['malformed-ipv6-extended-communities', 'eight octets', attribute(25, u32(1), u32(1))],
    ['malformed-large-community', 'eight octets', attribute(32, u32(1), u32(1))],
    ['malformed-otc', 'two octets', attribute(35, u16(1))],
    ['malformed-attr-set', 'routes inside', attribute(128, u32(1), unreach(2, 1))],
    ['attribute-flags', 'an optional ORIGIN', flagged(0xc0, 1, [0])],
    ['attribute-flags', 'a transitive MED', flagged(0xc0, 4, u32(1))],
    ['attribute-length', 'a value past the list', bytes([0xc0, 8, 40], u32(1))],
    ['attribute-length', 'half a header', bytes([0xd0, 8, 0])],
    ['attribute-length', 'a stray octet', bytes([0x40])],
  ])('the route is treated as withdrawn: %s, %s', async (cause, _, faulty) => {
    expect(await outcomeOf(fileWith(faulty))).toEqual({ prefixes: [GOOD], warnings: { [cause]: 1 } });
  });

  it.each([
    ['malformed-atomic-aggregate', 'a value', attribute(6, [1])],
    ['malformed-aggregator', 'seven octets', attribute(7, Buffer.alloc(7))],
    ['malformed-aigp', 'a short TLV', attribute(26, [1], u16(7), u32(1))],
    ['malformed-aigp', 'the highest metric', attribute(26, [1], u16(11), Buffer.alloc(8, 255))],
    ['malformed-aigp', 'the transitive flag', flagged(0xc0, 26, [1], u16(11), u32(0), u32(1))],
    ['repeated-attribute', 'an unknown one', bytes(attribute(200), attribute(200), attribute(200))],
  ])('the attribute is discarded: %s, %s', async (cause, _, faulty) => {
    expect(await outcomeOf(fileWith(faulty))).toEqual({ prefixes: [GOOD, BAD], warnings: { [cause]: 1 } });
    expect((await routesIn(fileWith(faulty)))[1]).not.toHaveProperty('aigp');
  });

  it('only the strongest of several faults counts', async () => {
    const file = fileWith(bytes(attribute(6, [1]), attribute(8, [1]), attribute(16, [1])));
    expect(await outcomeOf(file)).toEqual({ prefixes: [GOOD], warnings: { 'malformed-communities': 1 } });
  });

  it('the partial and extended length flags, and unknown optional attributes, are no fault', async () => {
    const file = fileWith(bytes([0xf0, 8], u16(4), u32(1), attribute(200, [1]), attribute(6)));
    expect(await outcomeOf(file)).toEqual({ prefixes: [GOOD, BAD], warnings: {} });
  });
});

describe('a table dump', () => {
  it('counts every route of a cause, and names the first', async () => {
    const faulty = (prefix) => rib(2, nlri(prefix), entry({}, among(attribute(8, [1]))));
    const start = bytes(peers, rib(2, nlri(GOOD), entry({}, mandatory())));
    expect((await tableIn(bytes(start, faulty(BAD), faulty('12.0.0.0/8')))).warnings).toEqual([
      {
        cause: 'malformed-communities',
        count: 2,
        first: `record 3, byte ${start.length}`,
        message: `2 routes were dropped for a malformed COMMUNITIES attribute (RFC 7606 §7.8). The first is at record 3, byte ${start.length}: 11.0.0.0/8 from 192.0.2.1.`,
      },
    ]);
  });

  it.each([
    ['malformed-mp-reach-nlri', attribute(14, [5], Buffer.alloc(5))],
    ['repeated-nlri-attribute', bytes(attribute(14, [4], u32(1)), attribute(14, [4], u32(1)))],
    ['unrecognized-attribute', flagged(0x40, 200)],
  ])('drops only the route where a session would be reset: %s', async (cause, faulty) => {
    expect(await outcomeOf(RECORD_TYPES.TABLE_DUMP_V2(faulty))).toEqual({
      prefixes: [GOOD],
      warnings: { [cause]: 1 },
    });
  });

  it('takes attributes without flags, as BIRD writes those that it has set', async () => {
    const file = RECORD_TYPES.TABLE_DUMP_V2(bytes(flagged(0, 5, u32(200)), flagged(0, 8, u16(1), u16(2))));
    expect((await routesIn(file))[1]).toMatchObject({ 'local-pref': 200, community: ['1:2'] });
  });

  it("keeps a peer's route that lacks its ORIGIN, and says so", async () => {
    const file = bytes(peers, rib(2, nlri(GOOD), entry({}, attribute(2))));
    expect(await outcomeOf(file)).toEqual({ prefixes: [GOOD], warnings: { 'incomplete-attributes': 1 } });
  });

  it('discards AS4_PATH beside four-octet AS numbers', async () => {
    const file = RECORD_TYPES.TABLE_DUMP_V2(attribute(17, segment(2, [70000])));
    expect((await routesIn(file))[1]).toMatchObject({ 'as-path': '64500' });
    expect((await outcomeOf(file)).warnings).toEqual({ 'superfluous-as4': 1 });
  });
});

describe('an UPDATE', () => {
  const [origin, path, nextHop] = [attribute(1, [0]), attribute(2), attribute(3, ip('192.0.2.9'))];
  const hop = ip('2001:db8::9');
  const v6 = nlri('2001:db8::/32');

  it.each([
    ['ORIGIN', bytes(path, nextHop)],
    ['AS_PATH', bytes(origin, nextHop)],
    ['NEXT_HOP', bytes(origin, path)],
  ])('without %s withdraws its routes', async (_, attributes) => {
    const both = [...nlri(BAD), ...nlri('12.0.0.0/8')];
    const file = bytes(
      announce(GOOD, mandatory()),
      announce(BAD, mandatory()),
      bgp4mp(update({ attributes, announced: both })),
    );
    expect(await outcomeOf(file)).toEqual({ prefixes: [GOOD], warnings: { 'missing-attribute': 2 } });
  });

  it('with a faulty attribute withdraws the routes of MP_REACH_NLRI too', async () => {
    const sent = (...more) =>
      bgp4mp(update({ attributes: bytes(origin, path, ...more, reach(2, 1, hop, v6)) }));
    expect(await outcomeOf(bytes(announce(GOOD, mandatory()), sent(), sent(attribute(8))))).toEqual({
      prefixes: [GOOD],
      warnings: { 'malformed-communities': 1 },
    });
  });

  it('from an external peer loses LOCAL_PREF and the attributes of reflection, even malformed ones', async () => {
    const file = announce(
      GOOD,
      bytes(mandatory(), attribute(5, u32(200)), attribute(9, [1]), attribute(10, [1])),
    );
    expect((await routesIn(file))[0]).not.toHaveProperty('local-pref');
    expect((await outcomeOf(file)).warnings).toEqual({ 'external-local-pref': 1, 'external-reflection': 1 });
  });

  it.each([
    ['an internal peer', mandatory(), internal],
    ['another member of the confederation', among(attribute(2, segment(3, [64500]))), {}],
  ])('from %s keeps LOCAL_PREF', async (_, attributes, options) => {
    expect(await routesIn(announce(GOOD, bytes(attributes, attribute(5, u32(200))), options))).toMatchObject([
      { 'local-pref': 200 },
    ]);
  });

  it('has an AGGREGATOR as wide as its AS numbers', async () => {
    const file = announce(GOOD, among(attribute(7, u16(1), u32(1))));
    expect((await outcomeOf(file)).warnings).toEqual({ 'malformed-aggregator': 1 });
  });

  it.each([
    ['parts are longer than it is', message(2, u16(0), u16(50), mandatory())],
    ['malformed header', bytes([0], update({}).subarray(1))],
    ['malformed prefix', update({ attributes: mandatory(), announced: [33, 1, 2, 3, 4, 5] })],
    ['malformed prefix', update({ withdrawn: [24, 10] })],
    ['malformed MP_REACH_NLRI', update({ attributes: bytes(origin, path, reach(2, 1, u32(1), v6)) })],
    ['malformed MP_REACH_NLRI', update({ attributes: bytes(origin, path, reach(2, 1, hop, [129])) })],
    [
      'malformed MP_REACH_NLRI',
      update({ attributes: bytes(mandatory(), [0x80, 14, 99]), announced: nlri(BAD) }),
    ],
    ['malformed MP_UNREACH_NLRI', update({ attributes: attribute(15, u16(2)) })],
    ['malformed MP_UNREACH_NLRI', update({ attributes: flagged(0xc0, 15, u16(2), [1]) })],
    [
      'a second MP_REACH_NLRI or MP_UNREACH_NLRI',
      update({ attributes: bytes(unreach(2, 1), unreach(1, 1)) }),
    ],
    ['not marked optional', update({ attributes: among(flagged(0x40, 200)), announced: nlri(BAD) })],
    ['malformed COMMUNITIES', update({ attributes: among(attribute(8)) })],
  ])("resets its peer's session, and no other: %s", async (what, faulty) => {
    const file = bytes(
      announce(BAD, mandatory()),
      announce(GOOD, mandatory(), { peer: '192.0.2.2' }),
      bgp4mp(faulty),
    );
    expect(await outcomeOf(file)).toEqual({ prefixes: [GOOD], warnings: { 'session-reset': 1 } });
    expect((await tableIn(file)).warnings.at(-1)?.message).toContain(what);
  });
});

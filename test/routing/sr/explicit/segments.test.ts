import { describe, expect, it } from 'vitest';
import { policyWithList } from '../../../support/headend.js';
import {
  LINE,
  link,
  linkEntry,
  linkState,
  network,
  node,
  router,
  square,
  typed,
} from '../../../support/sr-xml.js';

const ways = async (topology, segments) => (await policyWithList(topology, segments)).ways;
const reason = async (topology, segments) =>
  (await policyWithList(topology, segments)).candidates[0]['invalid-reason'];
const warnings = async (topology, segments) => (await policyWithList(topology, segments)).best.warning;
const changed = (...content) => LINE + network(content);

const dualStack = (n) =>
  router(n, {
    'ipv6-router-id': `2001:db8::${n}`,
    'prefix-sid': { address: `2001:db8::${n}`, algorithm: 0, index: 100 + n },
    locator: { prefix: `fc00:${n}::/32`, 'end-sid': `fc00:${n}:1::` },
  });
const numbered = (a, b) =>
  link(a, b, {
    'local-ipv4-address': `10.${a}.${b}.${a}`,
    'remote-ipv4-address': `10.${a}.${b}.${b}`,
    'local-ipv6-address': `2001:db8:${a}${b}::${a}`,
    'remote-ipv6-address': `2001:db8:${a}${b}::${b}`,
    'local-interface-identifier': b,
    'remote-interface-identifier': a,
    'end-x-sid': [`fc00:${a}:e${b}::`, `fc00:${b}:e${a}::`],
  });
const DUAL = network([...[1, 2, 3, 4].map(dualStack), numbered(1, 2), numbered(2, 3), numbered(3, 4)]);
const byInterface = { 'local-ipv6-address': '2001:db8::3', 'local-interface-identifier': 4 };
const byAddresses = { 'local-ipv6-address': '2001:db8:34::3', 'remote-ipv6-address': '2001:db8:34::4' };

describe('the segment types of RFC 9256 §4', () => {
  it.each([
    ['A', 1, { 'sid-value': 99999 }, 99999],
    ['C', 3, { 'ipv4-address': '10.0.0.4' }, 16004],
    ['D', 4, { 'ipv6-address': '2001:db8::4' }, 16104],
    ['E', 5, { 'ipv4-address': '10.0.0.3', 'interface-identifier': 4 }, 15034],
    ['F', 6, { 'local-ipv4-address': '10.2.3.3', 'remote-ipv4-address': '10.2.3.2' }, 15032],
    [
      'G',
      7,
      { ...byInterface, 'remote-ipv6-address': '2001:db8::4', 'remote-interface-identifier': 3 },
      15034,
    ],
    ['H', 8, byAddresses, 15034],
  ])('resolves type %s to a label', async (_, type, fields, label) => {
    expect(await ways(DUAL, [16003, typed(type, fields)])).toEqual([`r2: 16003 ${label}`]);
  });

  it.each([
    ['B', 2, { 'sid-value': '2001:db8:ffff::1/128' }, '2001:db8:ffff::1'],
    ['I', 9, { 'ipv6-address': '2001:db8::4' }, 'fc00:4:1::'],
    ['J', 10, byInterface, 'fc00:3:e4::'],
    ['K', 11, byAddresses, 'fc00:3:e4::'],
  ])('resolves type %s to an SRv6 SID', async (_, type, fields, sid) => {
    expect(await ways(DUAL, ['fc00:2:1::', typed(type, fields)])).toEqual([`r2: fc00:2:1:: ${sid}`]);
  });

  it('stacks segments by ascending index, the first on top', async () => {
    const at = (index, label) => typed(1, { 'sid-value': label }, { index });
    expect(await ways(LINE, [at(100, 16004), at(20, 16003)])).toEqual(['r2: 16003 16004']);
  });

  it('infers a missing type from the container that is filled in', async () => {
    expect(await ways(LINE, [typed(3, { 'ipv4-address': '10.0.0.4' }, { type: undefined })])).toEqual([
      'r2: 16004',
    ]);
  });

  it('prefers the strict shortest path SID unless an algorithm is given', async () => {
    const strict = changed(node('r4', { 'prefix-sid': { address: '10.0.0.4', algorithm: 1, index: 44 } }));
    const to4 = (algorithm) => [typed(3, { 'ipv4-address': '10.0.0.4', algorithm })];
    expect(await ways(strict, to4(undefined))).toEqual(['r2: 16044']);
    expect(await ways(strict, to4(0))).toEqual(['r2: 16004']);
    expect(await reason(strict, to4(128))).toContain(
      'segment 1 (10.0.0.4) has no prefix SID of algorithm 128',
    );
  });

  it('carries the explicit null of the example in §4.1', async () => {
    const { ways, paths } = await policyWithList(LINE, [
      16002,
      16003,
      16004,
      'rt-types:ipv6-explicit-null-label',
    ]);
    expect(ways).toEqual(['r2: 16003 16004 2']);
    expect(paths[0]['outgoing-sids'].labels.at(-1)).toEqual({
      label: 'ietf-routing-types:ipv6-explicit-null-label',
    });
  });
});

describe('the validity of a list (RFC 9256 §5.1)', () => {
  it.each([
    [[], 'it is empty'],
    [[16003, 'fc00:4:1::'], 'it mixes SR-MPLS and SRv6 at segment 2 (SID fc00:4:1::)'],
    [[16099], 'segment 1 (label 16099) is not a SID that the headend can forward on'],
    [[15034], 'segment 1 (label 15034) is not a SID that the headend can forward on'],
    [['fc00:1:99::'], 'segment 1 (SID fc00:1:99::) is not a SID that the headend can forward on'],
    [[16003, '10.9.9.9'], 'segment 2 (10.9.9.9) names an address that no node has'],
    [[16001], 'it never leaves the headend'],
    [
      [typed(8, byAddresses)],
      'segment 1 (2001:db8:34::3 to 2001:db8:34::4) comes first, but is an adjacency of node "r3"',
    ],
    [
      [16003, typed(7, { ...byInterface, 'remote-ipv6-address': '2001:db8::2' })],
      'segment 2 (interface 4 of 2001:db8::3) names no link of node "r3"',
    ],
    [
      [16003, typed(1, { 'sid-value': 15012 }, { validate: true })],
      'segment 2 (label 15012) is to be validated, and is not in the SR database',
    ],
    [
      ['fc00:3:1::', typed(2, { 'sid-value': 'fc00:4:99::/128' }, { validate: true })],
      'segment 2 (SID fc00:4:99::) is to be validated, and is not in the SR database',
    ],
  ])('names what is wrong with %j', async (segments, why) => {
    expect(await reason(DUAL, segments)).toBe(`Segment list "list" is invalid: ${why}.`);
  });

  it('accepts a validated label that its reader knows', async () => {
    expect(await ways(LINE, [16003, typed(1, { 'sid-value': 15034 }, { validate: true })])).toEqual([
      'r2: 16003 15034',
    ]);
  });

  it('needs a path to the first segment, and later ones to be up', async () => {
    expect(await reason(LINE + linkState('r2-r3', false), [16003])).toContain(
      'to which the headend has no path',
    );
    expect(await reason(changed(node('r4', { enabled: false })), [16002, '10.0.0.4'])).toContain(
      'names node "r4", which is down',
    );
    expect(await reason(DUAL + linkState('r3-r4', false), [16003, typed(8, byAddresses)])).toContain(
      'is link "r3-r4", which is down',
    );
  });

  it('uses a one-way link in its direction only', async () => {
    const oneWay = (a, b) => network([router(1), router(4), link(a, b, { bidirectional: false })]);
    expect(await ways(oneWay(1, 4), [16004])).toEqual(['r4:']);
    expect(await ways(oneWay(4, 1), [16004])).toEqual([]);
  });

  it('takes a lone implicit null as pop and forward', async () => {
    const { paths, 'oper-state': state } = await policyWithList(LINE, ['rt-types:implicit-null-label']);
    expect(state).toBe('UP');
    expect(paths).toEqual([
      { 'path-id': 0, weight: 1, 'is-protected': false, 'is-pure-backup': false, 'segment-list': 'list' },
    ]);
  });

  it('only warns of a list that goes astray', async () => {
    expect(await warnings(LINE, [16004])).toBeUndefined();
    expect(await warnings(LINE, [16003])).toEqual([
      'Segment list "list" ends at node "r3", and not at 10.0.0.4.',
    ]);
    expect(await warnings(LINE + linkState('r3-r4', false), [16002, 16004])).toEqual([
      'In segment list "list", segment 2 (label 16004) cannot be reached from node "r2".',
      'The traffic on segment list "list" is lost.',
    ]);
    expect((await warnings(DUAL, [16002, typed(8, byAddresses)]))[0]).toContain(
      'is an adjacency of node "r3", but is read by node "r2"',
    );
  });
});

describe('labels', () => {
  it('counts an index through the ranges of each next hop', async () => {
    const srgbs = { 2: { srgb: ['900..901', '500..599'] }, 3: { srgb: '30000..30999' } };
    expect(await ways(square({}, {}, srgbs), ['10.0.0.4'])).toEqual(['r2: 502', 'r3: 30004']);
    expect(await ways(square({}, {}, srgbs), [16004])).toEqual(['r2: 502', 'r3: 30004']);
  });

  it('gives a later segment the label of the node where the one before it ends', async () => {
    expect(await ways(changed(node('r3', { srgb: '30000..30999' })), ['10.0.0.3', '10.0.0.4'])).toEqual([
      'r2: 16003 30004',
    ]);
  });

  it('has no label for an index beyond the SRGB', async () => {
    const small = { srgb: '16000..16003' };
    expect(await ways(square({}, {}, { 2: small }), ['10.0.0.4'])).toEqual(['r3: 16004']);
    expect(await reason(changed(node('r2', small)), ['10.0.0.4'])).toContain(
      'beyond the SRGB of every next hop',
    );
    expect(await reason(changed(node('r3', small)), ['10.0.0.3', '10.0.0.4'])).toContain(
      'has index 4, which is beyond the SRGB of node "r3"',
    );
  });

  it('needs all possible readers to agree after an anycast or unknown segment', async () => {
    const anycast = { 'prefix-sid': { address: '10.0.9.9', algorithm: 0, index: 99 } };
    const [same, different] = [undefined, '30000..30999'].map((srgb) =>
      square({}, {}, { 2: anycast, 3: { ...anycast, srgb } }),
    );
    expect(await ways(same, ['10.0.9.9', '10.0.0.4'])).toEqual(['r2: 16004', 'r3: 16004']);
    expect(await reason(different, ['10.0.9.9', '10.0.0.4'])).toContain('have different SRGBs');
    expect(await ways(same, [16002, 777, '10.0.0.4'])).toEqual(['r2: 777 16004']);
    expect(await reason(different, [16002, 777, '10.0.0.4'])).toContain('have different SRGBs');
  });
});

describe('the first SID (RFC 9256 §8.3)', () => {
  it('is not pushed if it is an adjacency of the headend', async () => {
    expect(await ways(LINE, [15012, 16003, 16004])).toEqual(['r2: 16003 16004']);
    expect(await ways(DUAL, ['fc00:1:e2::', 'fc00:4:1::'])).toEqual(['r2: fc00:4:1::']);
  });

  it('is popped toward its owner, and pushed toward any other next hop', async () => {
    const triangle = changed(link(1, 3, { 'igp-metric': 20 }));
    expect(await ways(triangle, [16003, 16004])).toEqual(['r2: 16003 16004', 'r3: 16004']);
  });

  it.each([
    ['no-php', '10.0.2.2', 'r2: 16022 16004'],
    ['explicit-null', '10.0.2.2', 'r2: 0 16004'],
    ['explicit-null', '2001:db8::2', 'r2: 2 16004'],
  ])('follows the %s of %s', async (behavior, address, way) => {
    const sid = { address, algorithm: 0, index: 22, 'last-hop-behavior': behavior };
    expect(await ways(changed(node('r2', { 'prefix-sid': sid })), [16022, 16004])).toEqual([way]);
  });

  it("is dropped if it is the headend's own", async () => {
    expect(await ways(LINE, ['10.0.0.1', 16004])).toEqual(['r2: 16004']);
    expect(await ways(DUAL, ['fc00:1:1::', 'fc00:4:1::'])).toEqual(['r2: fc00:4:1::']);
  });

  it('is routed to its locator if it is an SRv6 SID of another node', async () => {
    expect(await ways(DUAL, ['fc00:3:e4::'])).toEqual(['r2: fc00:3:e4::']);
    expect(await ways(DUAL, ['fc00:4:d4::'])).toEqual(['r2: fc00:4:d4::']);
  });

  it('gives one forwarding path for each parallel link', async () => {
    const parallel = changed(
      link(1, 2, { id: 'second', 'adjacency-sid': 15500, 'reverse-adjacency-sid': 15500 }),
    );
    const links = async (topology) =>
      (await policyWithList(topology, [16004])).paths.map((path) => path['outgoing-link']);
    expect(await links(parallel)).toEqual(['r1-r2', 'second']);
    expect(await links(parallel + network([linkEntry('r1-r2', { 'igp-metric': 11 })]))).toEqual(['second']);
  });
});

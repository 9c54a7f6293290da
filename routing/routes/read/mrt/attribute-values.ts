// The values of BGP path attributes. Each reader throws a SyntaxError for one that is malformed.
import { type AsPath, type AsSegment, asPathLength } from '../../as-path.js';
import type { Origin } from '../../route.js';
import type { Fields } from './fields.js';

export type AsOctets = 2 | 4;

const AS_SEQUENCE = 2;
const AIGP_TLV = 1;
const ORIGINS: readonly Origin[] = ['igp', 'egp', 'incomplete'];
const SEGMENT_KINDS: Readonly<Record<number, AsSegment['kind']>> = {
  1: 'set',
  3: 'confed-sequence',
  4: 'confed-set',
};

export function refuseValue(): never {
  throw new SyntaxError('The attribute is malformed.');
}

export function readOrigin(value: Fields): Origin {
  return ORIGINS[value.uint8()] ?? refuseValue();
}

/** RFC 7606 §7.2. */
export function readAsPath(value: Fields, asOctets: AsOctets): AsPath {
  const path: (number | AsSegment)[] = [];
  while (value.left > 0) {
    const type = value.uint8();
    const kind = SEGMENT_KINDS[type];
    const length = value.uint8();
    if (length === 0 || (!kind && type !== AS_SEQUENCE)) refuseValue();
    const members: number[] = [];
    for (let count = length; count > 0; count--) {
      (kind ? members : path).push(asOctets === 4 ? value.uint32() : value.uint16());
    }
    if (kind) path.push({ kind, members });
  }
  return path;
}

export function isConfederation(element: AsPath[number] | undefined): boolean {
  return typeof element === 'object' && element.kind !== 'set';
}

/** RFC 6793 §4.2.3: AS4_PATH gives back the numbers that a path of two-octet numbers has lost. */
export function mergeAsPaths(asPath: AsPath, as4Path: AsPath): AsPath {
  let missing = asPathLength(asPath) - asPathLength(as4Path);
  if (missing < 0) return asPath;
  const head = asPath.filter((element) => {
    missing -= asPathLength([element]);
    return missing >= 0;
  });
  return [...head, ...as4Path];
}

/** The next hop of MP_REACH_NLRI, after its length. */
export function readNextHop(nextHop: Fields): string | undefined {
  const length = nextHop.left;
  // A VPN's next hop starts with a route distinguisher of zero, and a link-local address may follow.
  if ([12, 24, 48].includes(length)) nextHop.skip(8);
  else if (![0, 4, 16, 32].includes(length)) refuseValue();
  return length === 0 ? undefined : nextHop.address(length < 16 ? 4 : 6);
}

/** RFC 7311 §3 and §3.2: the first AIGP TLV counts. A TLV's length includes its own three octets. */
export function readAigp(value: Fields): bigint | undefined {
  let metric: bigint | undefined;
  while (value.left > 0) {
    const type = value.uint8();
    const length = value.uint16() - 3;
    if (length < 0 || (type === AIGP_TLV && length !== 8)) refuseValue();
    const start = value.skip(length);
    if (type === AIGP_TLV) metric ??= value.bytes.readBigUInt64BE(start);
  }
  return metric === 2n ** 64n - 1n ? refuseValue() : metric;
}

/** RFC 9012 §2 and §13: each TLV must end where its last sub-TLV does. */
export function checkTunnels(value: Fields): void {
  while (value.left > 0) {
    value.skip(2);
    const tunnel = value.part(value.uint16(), 'The tunnel');
    while (tunnel.left > 0) tunnel.skip(tunnel.uint8() < 128 ? tunnel.uint8() : tunnel.uint16());
  }
}

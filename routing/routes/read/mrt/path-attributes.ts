// BGP path attributes (RFC 4271 §4.3), as MRT stores them.
import { type AsPath, type AsSegment, asPathLength } from '../../as-path.js';
import type { Attributes, Origin } from '../../route.js';
import type { Fields } from './fields.js';

type Found = { -readonly [Name in keyof Attributes]?: Attributes[Name] } & {
  mpNextHop?: string | undefined;
  as4Path?: AsPath;
  aggregatorAs?: number;
};

type AsOctets = 2 | 4;

const EXTENDED_LENGTH = 0x10;
const AS_SEQUENCE = 2;
const AS_TRANS = 23456;
const ORIGINS: readonly Origin[] = ['igp', 'egp', 'incomplete'];
const SEGMENT_KINDS: Readonly<Record<number, AsSegment['kind']>> = {
  1: 'set',
  3: 'confed-sequence',
  4: 'confed-set',
};

function readOrigin(value: Fields): Origin {
  const code = value.uint8();
  const origin = ORIGINS[code];
  if (!origin) throw new SyntaxError(`The ORIGIN attribute has the unknown value ${code}.`);
  return origin;
}

function readAsPath(value: Fields, asOctets: AsOctets): AsPath {
  const path: (number | AsSegment)[] = [];
  while (value.left > 0) {
    const type = value.uint8();
    const kind = SEGMENT_KINDS[type];
    if (!kind && type !== AS_SEQUENCE) {
      throw new SyntaxError(`An AS path has a segment of the unknown type ${type}.`);
    }
    const members: number[] = [];
    for (let count = value.uint8(); count > 0; count--) {
      (kind ? members : path).push(asOctets === 4 ? value.uint32() : value.uint16());
    }
    if (kind && members.length > 0) path.push({ kind, members });
  }
  return path;
}

/** RFC 6396 §4.3.4 keeps only the next hop, but many collectors write all of RFC 4760 §3. */
function readMpNextHop(value: Fields): string | undefined {
  if (value.bytes[value.at] !== value.left - 1) value.skip(3);
  const nextHop = value.part(value.uint8(), 'The next hop');
  value.skip(value.left);
  const length = nextHop.left;
  // A VPN's next hop starts with a route distinguisher of zero, and a link-local address may follow.
  if ([12, 24, 48].includes(length)) nextHop.skip(8);
  else if (![0, 4, 16, 32].includes(length)) throw new SyntaxError(`A next hop is ${length} bytes long.`);
  return length === 0 ? undefined : nextHop.address(length < 16 ? 4 : 6);
}

/** RFC 7311 §3: the first AIGP TLV counts. A TLV's length includes its own three octets. */
function readAigp(value: Fields): bigint | undefined {
  let metric: bigint | undefined;
  while (value.left > 0) {
    const type = value.uint8();
    const tlv = value.part(Math.max(value.uint16() - 3, 0), 'The AIGP metric');
    if (type === 1) metric ??= BigInt(`0x${tlv.text('hex', 8)}`);
  }
  return metric;
}

function readAggregatorAs(value: Fields): number {
  const asNumber = value.left === 8 ? value.uint32() : value.uint16();
  value.skip(value.left);
  return asNumber;
}

function octetLists(length: number): (value: Fields) => string[] {
  return (value) => value.list(() => value.text('hex', length));
}

interface Reader {
  readonly what: string;
  read(value: Fields, found: Found, asOctets: AsOctets): void;
}

function reader<Key extends keyof Found>(
  name: string,
  key: Key,
  read: (value: Fields, asOctets: AsOctets) => Found[Key],
): Reader {
  return {
    what: `The ${name} attribute`,
    read(value, found, asOctets) {
      found[key] = read(value, asOctets);
      value.expectEnd();
    },
  };
}

/** By type code. No policy can match or set the others. */
const READERS: ReadonlyMap<number, Reader> = new Map([
  [1, reader('ORIGIN', 'origin', readOrigin)],
  [2, reader('AS_PATH', 'asPath', readAsPath)],
  [3, reader('NEXT_HOP', 'nextHop', (value) => value.address(4))],
  [4, reader('MULTI_EXIT_DISC', 'med', (value) => value.uint32())],
  [5, reader('LOCAL_PREF', 'localPref', (value) => value.uint32())],
  [7, reader('AGGREGATOR', 'aggregatorAs', readAggregatorAs)],
  [8, reader('COMMUNITIES', 'communities', (value) => value.list(() => value.uint32()))],
  [14, reader('MP_REACH_NLRI', 'mpNextHop', readMpNextHop)],
  [16, reader('EXTENDED COMMUNITIES', 'extCommunities', octetLists(8))],
  [17, reader('AS4_PATH', 'as4Path', (value) => readAsPath(value, 4))],
  [25, reader('IPv6 EXTENDED COMMUNITIES', 'ipv6ExtCommunities', octetLists(20))],
  [26, reader('AIGP', 'aigp', readAigp)],
  [32, reader('LARGE_COMMUNITY', 'largeCommunities', octetLists(12))],
]);

/** RFC 6793 §4.2.3: AS4_PATH gives back the numbers that a path of two-octet numbers has lost. */
function restoredPath({ asPath = [], as4Path, aggregatorAs = AS_TRANS }: Found): AsPath {
  if (!as4Path || aggregatorAs !== AS_TRANS) return asPath;
  const tail = as4Path.filter((element) => asPathLength([element]) === 1);
  let missing = asPathLength(asPath) - tail.length;
  if (missing < 0) return asPath;
  const head = asPath.filter((element) => {
    missing -= asPathLength([element]);
    return missing >= 0;
  });
  return [...head, ...tail];
}

export function readPathAttributes(fields: Fields, asOctets: AsOctets): Partial<Attributes> {
  const found: Found = {};
  const seen: number[] = [];
  while (fields.left > 0) {
    const flags = fields.uint8();
    const code = fields.uint8();
    const length = flags & EXTENDED_LENGTH ? fields.uint16() : fields.uint8();
    // RFC 7606 §3(g): of a repeated attribute, the first counts.
    const known = seen.includes(code) ? undefined : READERS.get(code);
    if (known) {
      seen.push(code);
      known.read(fields.part(length, known.what), found, asOctets);
    } else fields.skip(length);
  }
  found.nextHop = found.mpNextHop ?? found.nextHop;
  if (asOctets === 2) found.asPath = restoredPath(found);
  return found;
}

// The link bandwidth extended community (RFC 10005), as 16 hexadecimal digits and as text. The wire has a
// 32-bit float of bytes a second.
import { MAX_UINT16, MAX_UINT32, parseUnsigned } from './scalars.js';

export const TRANSITIVE_BANDWIDTH = '0004';
export const NON_TRANSITIVE_BANDWIDTH = '4004';

const UNITS: Readonly<Record<string, number>> = { G: 1e9, M: 1e6, K: 1e3, '': 1 };

function encode(bitsPerSecond: number): string {
  const octets = Buffer.alloc(4);
  octets.writeFloatBE(bitsPerSecond / 8);
  return octets.toString('hex');
}

/** The same bandwidth in the other type, or undefined for any other community. */
export function otherBandwidthType(community: string): string | undefined {
  if (community.startsWith(TRANSITIVE_BANDWIDTH)) return NON_TRANSITIVE_BANDWIDTH + community.slice(4);
  return community.startsWith(NON_TRANSITIVE_BANDWIDTH)
    ? TRANSITIVE_BANDWIDTH + community.slice(4)
    : undefined;
}

/** What follows the name, as in `64500:10G`. The models count bits, and Junos and FRR bytes. Throws a SyntaxError. */
export function parseLinkBandwidth(text: string, counted: 'bits' | 'bytes'): string {
  const [, asn, amount, unit = '', transitive] =
    /^(\d+):(\d{1,15}(?:\.\d{1,9}(?=[KMG]))?)([KMG]?)(:transitive)?$/i.exec(text) ?? [];
  if (!asn || !amount) {
    throw new SyntaxError(`"link-bandwidth:${text}" is not a bandwidth such as link-bandwidth:64500:10G.`);
  }
  const bits = Number(amount) * (UNITS[unit.toUpperCase()] ?? 1) * (counted === 'bytes' ? 8 : 1);
  const administrator = parseUnsigned(asn, MAX_UINT16, 'a two-octet AS number').toString(16).padStart(4, '0');
  return (transitive ? TRANSITIVE_BANDWIDTH : NON_TRANSITIVE_BANDWIDTH) + administrator + encode(bits);
}

interface Amount {
  readonly count: number;
  readonly unit: string;
  readonly bits: number;
}

/** Of the units that can give the same octets back, the largest. */
function roundestAmount(community: string): Amount | undefined {
  if (otherBandwidthType(community) === undefined) return undefined;
  const encoded = community.slice(8);
  const bits = Buffer.from(encoded, 'hex').readFloatBE() * 8;
  for (const [unit, scale] of Object.entries(UNITS)) {
    const count = Math.abs(Math.round(bits / scale));
    if (count <= MAX_UINT32 && encode(count * scale) === encoded)
      return { count, unit: count === 0 ? '' : unit, bits: count * scale };
  }
  return undefined;
}

function administratorOf(community: string): number {
  return Number.parseInt(community.slice(4, 8), 16);
}

/** Of either type. Undefined for any other community, and for an amount that is no whole number of bits. */
export function formatLinkBandwidth(community: string): string | undefined {
  const amount = roundestAmount(community);
  return amount && `link-bandwidth:${administratorOf(community)}:${amount.count}${amount.unit}`;
}

function spellIn(community: string, name: string, units: Readonly<Record<string, number>>): string[] {
  const bits = roundestAmount(community)?.bits;
  if (bits === undefined) return [];
  return Object.entries(units)
    .filter(([, scale]) => bits % scale === 0)
    .map(([unit, scale]) => `${name}:${administratorOf(community)}:${bits / scale}${unit}`);
}

/** In every unit that the bandwidth is a whole number of. */
export function spellBandwidthInBits(community: string): string[] {
  return spellIn(community, 'link-bandwidth', { ...UNITS, k: 1e3 });
}

/** As Junos and FRR have it. */
export function spellBandwidthInBytes(community: string): string[] {
  return ['bandwidth', 'lb'].flatMap((name) => spellIn(community, name, { '': 8 }));
}

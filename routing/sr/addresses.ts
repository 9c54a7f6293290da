// Addresses as numbers. The text has passed its YANG type, so it is well formed.
import { formatAddress, parseAddress } from '../../yang/index.js';

export function isIpv6(address: string): boolean {
  return address.includes(':');
}

/** How the canonical text of an IPv4-mapped address starts (RFC 5952 §5). */
const MAPPED = '::ffff:';

/** RFC 4659 §3.2.1.2: an IPv4-mapped address asks for transport to the IPv4 address. Any other stays as it is. */
export function transportAddress(address: string): string {
  return address.startsWith(MAPPED) && address.includes('.') ? address.slice(MAPPED.length) : address;
}

/** The IPv4-mapped form of an IPv4 address, and the reverse. Any other address has only one spelling. */
export function otherSpelling(address: string): string | undefined {
  if (!isIpv6(address)) return MAPPED + address;
  const ipv4 = transportAddress(address);
  return ipv4 === address ? undefined : ipv4;
}

export function isSameAddress(a: string | undefined, b: string | undefined): boolean {
  return a === b || (a !== undefined && b !== undefined && transportAddress(a) === transportAddress(b));
}

/** Whether packets reach the address over IPv6, which they do not if it is IPv4-mapped. */
export function isReachedByIpv6(address: string): boolean {
  return isIpv6(transportAddress(address));
}

/** The endpoint of a color-only policy (RFC 9256 §8.8.1). */
export function isNullEndpoint(address: string): boolean {
  return address === '::' || transportAddress(address) === '0.0.0.0';
}

export function addressValue(address: string): bigint | undefined {
  return parseAddress(address)?.words.reduce((value, word) => (value << 32n) | BigInt(word), 0n);
}

export function ipv6Text(value: bigint): string {
  const words = [96n, 64n, 32n, 0n].map((shift) => Number((value >> shift) & 0xffff_ffffn));
  return formatAddress({ family: 6, words });
}

export function splitPrefix(prefix: string): { readonly address: string; readonly length: number } {
  const [address = '', length] = prefix.split('/');
  return { address, length: Number(length) };
}

/** The IPv6 prefix of this length that holds the address. */
export function prefixAround(address: string, length: number): string {
  const hostBits = BigInt(128 - length);
  return `${ipv6Text(((addressValue(address) ?? 0n) >> hostBits) << hostBits)}/${length}`;
}

/** RFC 9256 §2.4: `ASN:address` as a 160-bit number. Undefined for any other text. */
export function originatorValue(originator: string): bigint | undefined {
  const [, asn, address] = /^(\d{1,10}):(.+)$/.exec(originator) ?? [];
  const value = address === undefined ? undefined : addressValue(address);
  if (value === undefined || Number(asn) > 0xffff_ffff) return undefined;
  return (BigInt(Number(asn)) << 128n) | value;
}

// Addresses as numbers. The text has passed its YANG type, so it is well formed.
import { formatAddress, parseAddress } from '../../yang/types/addresses.js';

export function isIpv6(address: string): boolean {
  return address.includes(':');
}

/** The endpoint of a color-only policy (RFC 9256 §8.8.1). */
export function isNullEndpoint(address: string): boolean {
  return address === '0.0.0.0' || address === '::';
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

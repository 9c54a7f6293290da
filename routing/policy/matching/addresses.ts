const MAPPED = '::ffff:';

/**
 * An IPv4 address as IPv4-mapped, or the other way round (RFC 4291 §2.5.5.2). BGP carries an IPv4 next hop so
 * for IPv6 routes (RFC 4798 §2), and collectors list IPv4 peers so. It takes and gives canonical text.
 */
export function otherAddressSpelling(address: string): string | undefined {
  if (!address.includes('.')) return undefined;
  if (!address.includes(':')) return MAPPED + address;
  return address.startsWith(MAPPED) ? address.slice(MAPPED.length) : undefined;
}

/** The given ones come first. */
export function inBothSpellings(addresses: readonly string[]): string[] {
  return [...new Set([...addresses, ...addresses.flatMap((address) => otherAddressSpelling(address) ?? [])])];
}

/** An IPv4-mapped address as IPv4. */
export function inUsualSpelling(address: string): string {
  return address.includes(':') ? (otherAddressSpelling(address) ?? address) : address;
}

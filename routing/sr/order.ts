import { addressValue, isIpv6, originatorValue } from './addresses.js';
import { type Candidate, isSameCandidate, type Policy, type PolicyId, PROTOCOL_ORIGINS } from './policy.js';

/** The start of the keys of one color and address family. */
export function familyKey(color: number, ipv6: boolean): string {
  return `${color.toString(16).padStart(8, '0')}${ipv6 ? 6 : 4}`;
}

/** The start of the keys of one color whose endpoints are IPv4-mapped. */
export function mappedKey(color: number): string {
  return familyKey(color, true) + 'ffff'.padStart(24, '0');
}

/** Keys sort by color, then IPv4 before IPv6, then by address. */
export function policyKey({ color, endpoint }: PolicyId): string {
  const ipv6 = isIpv6(endpoint);
  return familyKey(color, ipv6) + (addressValue(endpoint) ?? 0n).toString(16).padStart(ipv6 ? 32 : 8, '0');
}

/** Sorts policies in the order in which they are recomputed and get their way (RFC 9256 §2.12). */
export function turnOf({ priority }: Policy, key: string): string {
  return String.fromCharCode(priority) + key;
}

/** RFC 9256 §2.9, most preferred first. `installed` is the active path, if that is to be preferred. */
export function rankCandidates(
  candidates: readonly Candidate[],
  installed?: Candidate,
): readonly Candidate[] {
  if (candidates.length < 2) return candidates;
  const isInstalled = (candidate: Candidate): number =>
    installed && isSameCandidate(candidate, installed) ? 1 : 0;
  const originator = (candidate: Candidate): bigint => originatorValue(candidate.originator) ?? 0n;
  return candidates.toSorted(
    (a, b) =>
      b.preference - a.preference ||
      PROTOCOL_ORIGINS[b.protocolOrigin] - PROTOCOL_ORIGINS[a.protocolOrigin] ||
      isInstalled(b) - isInstalled(a) ||
      Number(originator(a) - originator(b)) ||
      b.discriminator - a.discriminator,
  );
}

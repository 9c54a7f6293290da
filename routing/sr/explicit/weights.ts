const MOST_WEIGHT = 0xffff_ffff;

function gcd(a: bigint, b: bigint): bigint {
  return b === 0n ? a : gcd(b, a % b);
}

/**
 * RFC 9256 §2.11: the weight of each next hop of each list, when a list's share is divided equally among
 * them. They are the smallest integers that give those shares, rounded if they would not fit in 32 bits.
 */
export function branchWeights(
  lists: readonly { readonly weight: number; readonly branches: number }[],
): number[] {
  if (lists.length === 1) return [1];
  const multiple = lists.map(({ branches }) => BigInt(branches)).reduce((a, b) => (a * b) / gcd(a, b));
  const shares = lists.map(({ weight, branches }) => (BigInt(weight) * multiple) / BigInt(branches));
  const divisor = shares.reduce(gcd);
  const exact = shares.map((share) => Number(share / divisor));
  const scale = Math.min(1, MOST_WEIGHT / exact.reduce((a, b) => Math.max(a, b)));
  return exact.map((weight) => Math.max(1, Math.round(weight * scale)));
}

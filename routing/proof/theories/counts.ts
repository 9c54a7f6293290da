// Meets bounds on how many values a list has in several overlapping groups of classes.
import type { Budget } from '../logic/budget.js';

/** On what is still to be added. */
export interface Bound {
  least: number;
  most: number;
}

/** Values that count towards the same bounds. */
export interface Pool {
  readonly bounds: readonly Bound[];
  readonly spare: number;
}

/** How many values each pool gives, if the bounds can all be met. */
export function share(
  pools: readonly Pool[],
  bounds: readonly Bound[],
  budget: Budget,
): number[] | undefined {
  const [pool, ...others] = pools;
  budget.spend(pools.length * bounds.length);
  if (bounds.some(({ least, most }) => most < Math.max(least, 0))) return undefined;
  if (!pool) return bounds.every(({ least }) => least <= 0) ? [] : undefined;
  const later = (bound: Bound): number =>
    others.reduce((sum, other) => sum + (other.bounds.includes(bound) ? other.spare : 0), 0);
  const fewest = Math.max(0, ...pool.bounds.map((bound) => bound.least - later(bound)));
  const useful = Math.max(0, ...pool.bounds.map(({ least }) => least));
  const shift = (by: number): void => {
    for (const bound of pool.bounds) [bound.least, bound.most] = [bound.least + by, bound.most + by];
  };
  for (
    let amount = Math.min(pool.spare, useful, ...pool.bounds.map(({ most }) => most));
    amount >= fewest;
    amount--
  ) {
    shift(-amount);
    const rest = share(others, bounds, budget);
    shift(amount);
    if (rest) return [amount, ...rest];
  }
  return undefined;
}

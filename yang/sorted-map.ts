import btree from 'sorted-btree';
import diff from 'sorted-btree/extended/diffAgainst.js';

/** A persistent B-tree: `clone()` is free, and a change to the clone copies only its own way down. */
export const SortedMap = btree.default;
export type SortedMap<K, V> = InstanceType<typeof SortedMap<K, V>>;

/** The pairs of values that differ under a key, in descending key order. Shared subtrees are skipped. */
export function differences<K, V>(
  before: SortedMap<K, V>,
  after: SortedMap<K, V>,
): [V | undefined, V | undefined][] {
  const found: [V | undefined, V | undefined][] = [];
  diff.default(
    before,
    after,
    (_, removed) => void found.push([removed, undefined]),
    (_, added) => void found.push([undefined, added]),
    (_, old, current) => void found.push([old, current]),
  );
  return found;
}

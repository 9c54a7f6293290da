import btree from 'sorted-btree';
import { bulkLoad } from 'sorted-btree/extended/bulkLoad.js';
import { due, runToEnd, type Work } from './work.js';

/** A persistent B-tree: `clone()` is free, and a change to the clone copies only its own way down. */
export const SortedMap = btree.default;
export type SortedMap<K, V> = InstanceType<typeof SortedMap<K, V>>;

const NODE_SIZE = 32;

/** From values that are their own keys, in strictly ascending order. */
export function sortedMapOf<K, V extends K>(values: V[], compare: (a: K, b: K) => number): SortedMap<K, V> {
  return bulkLoad<K, V>(values, values, NODE_SIZE, compare);
}

/**
 * The library's own diff cannot pause, so ours reads its nodes. They are private, and so package.json pins the
 * exact version. A test holds the two diffs against each other: run it before taking another version.
 */
interface Internals<K, V> {
  readonly _root: TreeNode<K, V>;
  readonly _compare: (a: K, b: K) => number;
}

interface TreeNode<K, V> {
  readonly keys: readonly K[];
  readonly values: readonly V[];
  readonly children?: readonly TreeNode<K, V>[];
}

function heightOf<K, V>(node: TreeNode<K, V> | undefined): number {
  return node?.children ? heightOf(node.children[0]) + 1 : 0;
}

/** What is left of a tree, from some key on. */
class Remainder<K, V> {
  /** The next subtree. */
  node: TreeNode<K, V> | undefined;
  /** How many of its pairs have been taken, if it is a leaf. */
  index = 0;
  /** The subtrees after it, the nearest last. */
  private readonly later: TreeNode<K, V>[] = [];

  constructor({ _root: root }: Internals<K, V>) {
    this.node = root.keys.length > 0 ? root : undefined;
  }

  get key(): K {
    return this.node?.keys[this.index] as K;
  }

  skip(): void {
    this.node = this.later.pop();
    this.index = 0;
  }

  descend(): void {
    this.later.push(...(this.node?.children?.toReversed() ?? []));
    this.skip();
  }

  take(): V | undefined {
    const value = this.node?.values[this.index++];
    if (this.index === this.node?.keys.length) this.skip();
    return value;
  }
}

/** Visits the pairs of values that differ under a key, in key order. Shared subtrees are skipped. */
export function* forEachDifference<K, V>(
  before: SortedMap<K, V>,
  after: SortedMap<K, V>,
  visit: (before: V | undefined, after: V | undefined) => void,
): Work {
  const { _compare: compare } = after as unknown as Internals<K, V>;
  const a = new Remainder(before as unknown as Internals<K, V>);
  const b = new Remainder(after as unknown as Internals<K, V>);
  while (a.node || b.node) {
    if (a.node === b.node && a.index === b.index) {
      a.skip();
      b.skip();
    } else if (a.node?.children || b.node?.children) {
      (heightOf(a.node) > heightOf(b.node) ? a : b).descend();
    } else {
      const order = !a.node ? 1 : !b.node ? -1 : a.key === b.key ? 0 : compare(a.key, b.key);
      const old = order <= 0 ? a.take() : undefined;
      const current = order >= 0 ? b.take() : undefined;
      if (order !== 0 || old !== current) visit(old, current);
      if (due()) yield;
    }
  }
}

/** The same pairs all at once, in descending key order. */
export function differences<K, V>(
  before: SortedMap<K, V>,
  after: SortedMap<K, V>,
): [V | undefined, V | undefined][] {
  const found: [V | undefined, V | undefined][] = [];
  runToEnd(forEachDifference(before, after, (old, current) => found.push([old, current])));
  return found.reverse();
}

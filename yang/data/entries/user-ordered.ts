import { due, forEachDifference, SortedMap, type Work } from '../../../base/index.js';
import type { Value } from '../../value.js';
import type { Entries, EntriesDraft, EntryChange, Key, Node, Placement } from '../node.js';
import { type KeyOrder, startsWith } from './key-order.js';
import { longestIncreasing } from './longest-increasing.js';

/** Ranks give the order. They are spread out, so that an insert seldom has to renumber its neighbours. */
interface Ranked {
  readonly entry: Node;
  readonly rank: number;
}

const RANK_STEP = 2 ** 20;
const LEAST_SPREAD = 2 ** 10;
const byNumber = (a: number, b: number): number => a - b;

export class UserOrderedEntries implements Entries {
  constructor(
    private readonly byKey: SortedMap<Key, Ranked>,
    private readonly byRank: SortedMap<number, Node>,
  ) {}

  static empty(order: KeyOrder): UserOrderedEntries {
    return new UserOrderedEntries(
      new SortedMap<Key, Ranked>(undefined, order),
      new SortedMap<number, Node>(undefined, byNumber),
    );
  }

  get size(): number {
    return this.byRank.size;
  }

  [Symbol.iterator](): Iterator<Node> {
    return this.byRank.values();
  }

  get(key: Key): Node | undefined {
    return this.byKey.get(key)?.entry;
  }

  *startingWith(keys: readonly Value[]): Generator<Node> {
    for (const { entry } of this.byKey.values(keys)) {
      if (!startsWith(entry, keys)) return;
      yield entry;
    }
  }

  compare(a: Node, b: Node): number {
    return rankOf(this.byKey, a) - rankOf(this.byKey, b);
  }

  previous(key: Key): Node | undefined {
    return this.byRank.nextLowerPair(rankOf(this.byKey, key))?.[1];
  }

  *changesSince(earlier: Entries): Work<EntryChange[]> {
    const changes: EntryChange[] = [];
    const present: { before: Ranked | undefined; after: Ranked }[] = [];
    yield* forEachDifference((earlier as UserOrderedEntries).byKey, this.byKey, (before, after) => {
      if (after) present.push({ before, after });
      else changes.push({ before: before?.entry, after: undefined, moved: false });
    });
    present.sort((a, b) => a.after.rank - b.after.rank);
    const reranked = present.filter(({ before, after }) => before?.rank !== after.rank);
    const unmoved = this.unmovedAmong(reranked);
    for (const { before, after } of present) {
      const moved = before !== undefined && before.rank !== after.rank && !unmoved.has(before);
      if (moved || before?.entry !== after.entry)
        changes.push({ before: before?.entry, after: after.entry, moved });
      if (due()) yield;
    }
    return changes;
  }

  /**
   * A new rank need not mean a move. Entries that kept their ranks are fixed points; in each run between
   * two of them, the most entries that were there already, and in the same order, have not moved.
   */
  private unmovedAmong(reranked: readonly { before: Ranked | undefined; after: Ranked }[]): Set<Ranked> {
    const unmoved = new Set<Ranked>();
    if (!reranked.some(({ before }) => before)) return unmoved;
    let run: Ranked[] = [];
    let low: number | undefined;
    reranked.forEach(({ before, after }, index) => {
      const floor = low ?? this.byRank.nextLowerKey(after.rank) ?? -Infinity;
      const high = this.byRank.nextHigherKey(after.rank) ?? Infinity;
      low = floor;
      if (before) run.push(before);
      if (high === reranked[index + 1]?.after.rank) return;
      const stayed = run.filter(({ rank }) => rank > floor && rank < high);
      for (const ranked of longestIncreasing(stayed, ({ rank }) => rank)) unmoved.add(ranked);
      run = [];
      low = undefined;
    });
    return unmoved;
  }

  edit(): EntriesDraft {
    return new Draft(this, this.byKey.clone(), this.byRank.clone());
  }
}

function rankOf(byKey: SortedMap<Key, Ranked>, key: Key): number {
  const ranked = byKey.get(key);
  if (!ranked) throw new Error('The list has no entry with this key.');
  return ranked.rank;
}

class Draft implements EntriesDraft {
  private changed = false;

  constructor(
    private readonly original: UserOrderedEntries,
    private readonly byKey: SortedMap<Key, Ranked>,
    private readonly byRank: SortedMap<number, Node>,
  ) {}

  get(key: Key): Node | undefined {
    return this.byKey.get(key)?.entry;
  }

  set(entry: Node, placement?: Placement): void {
    const old = this.byKey.get(entry);
    const [low, high] = this.gapFor(placement ?? { where: 'last' });
    if (old && (!placement || old.rank === low || old.rank === high)) {
      if (old.entry !== entry) this.put(entry, old.rank);
      return;
    }
    if (old) this.byRank.delete(old.rank);
    if (high === undefined) this.put(entry, (low ?? 0) + RANK_STEP);
    else if (low === undefined) this.put(entry, high - RANK_STEP);
    else if (high - low > 1) this.put(entry, Math.floor((low + high) / 2));
    else this.putAndSpread(entry, low);
  }

  delete(key: Key): void {
    const old = this.byKey.get(key);
    if (!old) return;
    this.byKey.delete(key);
    this.byRank.delete(old.rank);
    this.changed = true;
  }

  finish(): Entries {
    return this.changed ? new UserOrderedEntries(this.byKey, this.byRank) : this.original;
  }

  private gapFor(placement: Placement): [low: number | undefined, high: number | undefined] {
    if (!('key' in placement)) {
      return placement.where === 'first'
        ? [undefined, this.byRank.minKey()]
        : [this.byRank.maxKey(), undefined];
    }
    const rank = rankOf(this.byKey, placement.key);
    return placement.where === 'before'
      ? [this.byRank.nextLowerKey(rank), rank]
      : [rank, this.byRank.nextHigherKey(rank)];
  }

  /** Takes in following entries until there is room for them all, and spaces them evenly behind `low`. */
  private putAndSpread(entry: Node, low: number): void {
    const crowd = [entry];
    let step = RANK_STEP;
    let last = low;
    for (const [rank, next] of this.byRank.entries(low + 1)) {
      const spread = Math.floor((rank - low) / (crowd.length + 1));
      if (spread >= Math.max(LEAST_SPREAD, crowd.length)) {
        step = spread;
        break;
      }
      crowd.push(next);
      last = rank;
    }
    this.byRank.deleteRange(low + 1, last, true);
    for (const [index, member] of crowd.entries()) this.put(member, low + step * (index + 1));
  }

  private put(entry: Node, rank: number): void {
    this.byKey.set(entry, { entry, rank });
    this.byRank.set(rank, entry);
    this.changed = true;
  }
}

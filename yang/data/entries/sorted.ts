import { forEachDifference, SortedMap } from '../../sorted-map.js';
import type { Value } from '../../value.js';
import type { Work } from '../../work.js';
import type { Entries, EntriesDraft, EntryChange, Key, Node } from '../node.js';
import { type KeyOrder, startsWith } from './key-order.js';

/** A system-ordered list, in key order. Each entry is its own key, so an entry costs two pointers. */
export class SortedEntries implements Entries {
  private constructor(
    private readonly map: SortedMap<Key, Node>,
    readonly compare: KeyOrder,
  ) {}

  static empty(order: KeyOrder): SortedEntries {
    return new SortedEntries(new SortedMap<Key, Node>(undefined, order), order);
  }

  get size(): number {
    return this.map.size;
  }

  [Symbol.iterator](): Iterator<Node> {
    return this.map.values();
  }

  get(key: Key): Node | undefined {
    return this.map.get(key);
  }

  *startingWith(keys: readonly Value[]): Generator<Node> {
    for (const entry of this.map.values(keys)) {
      if (!startsWith(entry, keys)) return;
      yield entry;
    }
  }

  previous(key: Key): Node | undefined {
    return this.map.nextLowerPair(key)?.[1];
  }

  *changesSince(earlier: Entries): Work<EntryChange[]> {
    const removed: EntryChange[] = [];
    const others: EntryChange[] = [];
    yield* forEachDifference((earlier as SortedEntries).map, this.map, (before, after) => {
      (after ? others : removed).push({ before, after, moved: false });
    });
    return removed.concat(others);
  }

  edit(): EntriesDraft {
    const map = this.map.clone();
    let changed = false;
    return {
      get: (key) => map.get(key),
      set: (entry) => {
        if (!changed && map.get(entry) === entry) return;
        map.set(entry, entry);
        changed = true;
      },
      delete: (key) => {
        changed = map.delete(key) || changed;
      },
      finish: () => (changed ? new SortedEntries(map, this.compare) : this),
    };
  }
}

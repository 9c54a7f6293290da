import type { Work } from '../../../base/index.js';
import { forEachDifference, SortedMap, sortedMapOf } from '../../../base/index.js';
import type { Value } from '../../value.js';
import type { Entries, EntriesDraft, EntryChange, Key, Node } from '../node.js';
import { type KeyOrder, startsWith } from './key-order.js';

/** A run is made into a tree without a pause. */
const LONGEST_RUN = 16_384;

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
    let map = this.map.clone();
    let changed = false;
    // The store and a reply have a list in key order, so a new one mostly comes that way and needs no search.
    let run: Node[] | undefined = map.size === 0 ? [] : undefined;
    const followsRun = (key: Key): boolean => {
      if (!run) return false;
      const last = run.at(-1);
      if (run.length < LONGEST_RUN && (!last || this.compare(last, key) < 0)) return true;
      endRun();
      return false;
    };
    const endRun = (): void => {
      if (run?.length) map = sortedMapOf(run, this.compare);
      run = undefined;
    };
    return {
      get: (key) => (followsRun(key) ? undefined : map.get(key)),
      set: (entry) => {
        if (followsRun(entry)) run?.push(entry);
        else if (changed || map.get(entry) !== entry) map.set(entry, entry);
        else return;
        changed = true;
      },
      add: (entry) => {
        if (followsRun(entry)) run?.push(entry);
        else if (!map.setIfNotPresent(entry, entry)) return false;
        changed = true;
        return true;
      },
      delete: (key) => {
        endRun();
        changed = map.delete(key) || changed;
      },
      finish: () => {
        endRun();
        return changed ? new SortedEntries(map, this.compare) : this;
      },
    };
  }
}

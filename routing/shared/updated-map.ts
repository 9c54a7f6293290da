import type { SortedMap } from '../../base/index.js';
import { due, type Work } from '../../base/index.js';
import type { Change, Value } from '../../yang/index.js';

/** Reads an entry that is new or has changed. Undefined leaves it out. */
export type EntryReader<V> = (change: Change, old: V | undefined) => Work<V | undefined>;

/** Brings a map up to date with the changed entries of a list that has one key. With none, it is `before` itself. */
export function* updatedMap<K extends Value, V>(
  before: SortedMap<K, V>,
  changes: Iterable<Change>,
  read: EntryReader<V>,
): Work<SortedMap<K, V>> {
  let after = before;
  for (const change of changes) {
    if (after === before) after = before.clone();
    const key = change.cursor.node[0] as K;
    const value = change.after && (yield* read(change, before.get(key)));
    if (value === undefined) after.delete(key);
    else after.set(key, value);
    if (due()) yield;
  }
  return after;
}

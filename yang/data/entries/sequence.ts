import { due, type Work } from '../../../base/index.js';
import type { Value } from '../../value.js';
import type { Entries, EntriesDraft, EntryChange, Key, Node } from '../node.js';
import { keyText, startsWith } from './key-order.js';

/**
 * A list of state or of a message. It keeps the order in which it was produced, and may have no keys
 * or repeated values (RFC 7950 §7.7, §7.8.2). It is built whole, so a plain array serves.
 */
export class SequenceEntries implements Entries {
  private byKey: Map<string, Node> | undefined;
  private indexes: Map<Node, number> | undefined;

  constructor(
    private readonly entries: readonly Node[],
    private readonly keyCount: number,
  ) {}

  get size(): number {
    return this.entries.length;
  }

  [Symbol.iterator](): Iterator<Node> {
    return this.entries[Symbol.iterator]();
  }

  get(key: Key): Node | undefined {
    if (this.keyCount === 0) return undefined;
    this.byKey ??= new Map(this.entries.map((entry) => [keyText(entry, this.keyCount), entry]));
    return this.byKey.get(keyText(key, this.keyCount));
  }

  startingWith(keys: readonly Value[]): Node[] {
    return this.entries.filter((entry) => startsWith(entry, keys));
  }

  compare(a: Node, b: Node): number {
    return this.indexOf(a) - this.indexOf(b);
  }

  previous(key: Key): Node | undefined {
    return this.entries[this.indexOf(key) - 1];
  }

  *changesSince(earlier: Entries): Work<EntryChange[]> {
    const changes: EntryChange[] = [];
    for (const before of earlier) {
      if (!this.get(before)) changes.push({ before, after: undefined, moved: false });
      if (due()) yield;
    }
    for (const after of this.entries) {
      const before = earlier.get(after);
      if (before !== after) changes.push({ before, after, moved: false });
      if (due()) yield;
    }
    return changes;
  }

  edit(): EntriesDraft {
    const identify = (key: Key): unknown => (this.keyCount === 0 ? key : keyText(key, this.keyCount));
    const entries = new Map(this.entries.map((entry) => [identify(entry), entry]));
    return {
      get: (key) => entries.get(identify(key)),
      set: (entry) => void entries.set(identify(entry), entry),
      delete: (key) => void entries.delete(identify(key)),
      finish: () => new SequenceEntries([...entries.values()], this.keyCount),
    };
  }

  private indexOf(key: Key): number {
    this.indexes ??= new Map(this.entries.map((entry, index) => [entry, index]));
    return this.indexes.get(key) ?? this.indexes.get(this.get(key) ?? key) ?? -1;
  }
}

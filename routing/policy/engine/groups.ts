// Sorts a table's routes into groups that a program cannot tell apart: those with the same attributes, and
// prefixes of one family that are in the same prefix sets. One route can then stand for each group.
import type { Prefix } from '../../../yang/types/addresses.js';
import type { Work } from '../../../yang/work.js';
import { Column, type RouteTable } from '../../routes/table.js';
import type { PrefixTrie } from '../matching/prefix-trie.js';

export interface Groups {
  /** By position in the selection. */
  readonly groupOf: Uint32Array;
  /** By group: the index in the table of its first route. */
  readonly firsts: Uint32Array;
  readonly sizes: Uint32Array;
}

/** Beyond this, looking each prefix up in every set is likely to cost more than the grouping saves. */
const MOST_PREFIX_SETS = 64;
/** The size of the array that finds the groups of the first classes. A Map serves the rest. */
const MOST_DIRECT_SLOTS = 1 << 22;
const MOST_HASHED_SLOTS = 1 << 20;
const ROUTES_PER_TURN = 2048;

/** Numbers the classes of prefixes from 0, in the order they are met. */
class PrefixClasses {
  /** A binary tree with a level for the family and one for each set. Its leaves hold a class, plus one. */
  private readonly tree = new Column();
  private count = 0;

  constructor(private readonly sets: readonly PrefixTrie[]) {
    this.addNode();
  }

  classOf(prefix: Prefix): number {
    if (this.sets.length > MOST_PREFIX_SETS) return this.count++;
    let slot = prefix.family === 4 ? 0 : 1;
    for (const set of this.sets) slot = this.below(slot) + (set.matches(prefix) ? 1 : 0);
    const { values } = this.tree;
    if (values[slot] === 0) values[slot] = ++this.count;
    return (values[slot] ?? 0) - 1;
  }

  private below(slot: number): number {
    const known = this.tree.values[slot];
    if (known) return known;
    const node = this.addNode();
    this.tree.values[slot] = node;
    return node;
  }

  private addNode(): number {
    this.tree.push(0);
    this.tree.push(0);
    return this.tree.length - 2;
  }
}

class Grouper {
  readonly groupOf: Uint32Array;
  readonly firsts = new Column();
  readonly sizes = new Column();
  private readonly classes: PrefixClasses;
  /** By class and attribute set: a group, plus one. */
  private readonly direct: Uint32Array;
  private readonly hashed = new Map<number, number>();

  constructor(
    private readonly table: RouteTable,
    prefixSets: readonly PrefixTrie[],
    private readonly selection: Uint32Array | undefined,
  ) {
    this.groupOf = new Uint32Array(selection?.length ?? table.size);
    this.classes = new PrefixClasses(prefixSets);
    const slots = table.attributeSets.length * 2 ** (Math.min(prefixSets.length, 16) + 1);
    this.direct = new Uint32Array(Math.min(slots, Math.max(MOST_DIRECT_SLOTS, table.size)));
  }

  take(start: number, end: number): void {
    const { table, selection, direct, groupOf, sizes } = this;
    const { prefixIds, attributeIds } = table;
    let lastPrefixId = -1;
    let firstSlot = 0;
    for (let position = start; position < end; position++) {
      const index = selection === undefined ? position : (selection[position] ?? 0);
      const prefixId = prefixIds[index] ?? 0;
      if (prefixId !== lastPrefixId) {
        lastPrefixId = prefixId;
        firstSlot = this.classes.classOf(table.prefixAt(index)) * table.attributeSets.length;
      }
      const slot = firstSlot + (attributeIds[index] ?? 0);
      const known = slot < direct.length ? direct[slot] : this.hashed.get(slot);
      const group = (known || this.open(slot, index)) - 1;
      groupOf[position] = group;
      sizes.values[group] = (sizes.values[group] ?? 0) + 1;
    }
  }

  private open(slot: number, index: number): number {
    this.firsts.push(index);
    this.sizes.push(0);
    const count = this.firsts.length;
    if (slot < this.direct.length) this.direct[slot] = count;
    else {
      // Forgetting a group only means that its later routes form another.
      if (this.hashed.size >= MOST_HASHED_SLOTS) this.hashed.clear();
      this.hashed.set(slot, count);
    }
    return count;
  }
}

export function* groupRoutes(
  table: RouteTable,
  prefixSets: readonly PrefixTrie[],
  selection: Uint32Array | undefined,
): Work<Groups> {
  const grouper = new Grouper(table, prefixSets, selection);
  const { groupOf } = grouper;
  for (let start = 0; start < groupOf.length; start += ROUTES_PER_TURN) {
    grouper.take(start, Math.min(start + ROUTES_PER_TURN, groupOf.length));
    yield;
  }
  return { groupOf, firsts: grouper.firsts.finish(), sizes: grouper.sizes.finish() };
}

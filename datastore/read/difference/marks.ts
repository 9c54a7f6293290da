// Where two snapshots may differ: in their stored trees, and at the marks that state and defaults add.

import { due, type Work } from '../../../base/index.js';
import type { InstancePath, Key, NodeSchema } from '../../../yang/index.js';
import {
  childSchemas,
  EMPTY_NODE,
  type Entries,
  isNonPresence,
  isParent,
  isRepeated,
  keyCount,
  keyText,
  mayRepeat,
  type Node,
} from '../../../yang/index.js';

export interface MarkedEntry {
  readonly key: Key;
  readonly marks: Marks;
}

/** A tree of the instances to look at, below one node. */
export class Marks {
  /** All below the node may differ. Otherwise the node itself may, and what is marked below it. */
  isWhole = false;
  /** For a list, the marks of each of its entries. */
  readonly children = new Map<NodeSchema, Marks>();
  /** By `keyText`. */
  readonly entries = new Map<NodeSchema, Map<string, MarkedEntry>>();

  /** Takes a path from this node, in which a list without all of its keys stands for each entry. */
  add(path: InstancePath): Marks {
    return path.reduce((marks: Marks, step) => marks.addStep(step), this);
  }

  isEmpty(): boolean {
    return this.children.size + this.entries.size === 0;
  }

  /** Whether one of these nodes may differ as a whole. The set holds their ancestors too. */
  covers(nodes: ReadonlySet<NodeSchema>): boolean {
    if (this.isWhole) return true;
    for (const [child, marks] of this.children) if (nodes.has(child) && marks.covers(nodes)) return true;
    for (const [list, entries] of this.entries)
      for (const { marks } of nodes.has(list) ? entries.values() : []) if (marks.covers(nodes)) return true;
    return false;
  }

  private addStep({ schema, keys = [] }: InstancePath[number]): Marks {
    if (!isRepeated(schema) || mayRepeat(schema) || keys.length < keyCount(schema)) {
      const marks = this.children.get(schema) ?? new Marks();
      this.children.set(schema, marks);
      return marks;
    }
    const entries = this.entries.get(schema) ?? new Map<string, MarkedEntry>();
    const text = keyText(keys, keyCount(schema));
    const entry = entries.get(text) ?? { key: keys, marks: new Marks() };
    this.entries.set(schema, entries.set(text, entry));
    return entry.marks;
  }
}

/** Whether a stored instance of one of these nodes differs. The set holds their ancestors too. */
export function* touches(
  schema: NodeSchema,
  [before, after]: readonly [Node, Node],
  nodes: ReadonlySet<NodeSchema>,
): Work<boolean> {
  for (const child of childSchemas(schema)) {
    const old = before[child.slot];
    const current = after[child.slot];
    if (old === current || !nodes.has(child)) continue;
    if (!isParent(child) || (!isNonPresence(child) && !(old && current))) return true;
    if (child.kind === 'container') {
      if (yield* touches(child, [(old ?? EMPTY_NODE) as Node, (current ?? EMPTY_NODE) as Node], nodes))
        return true;
      continue;
    }
    for (const change of yield* (current as Entries).changesSince(old as Entries)) {
      if (!change.before || !change.after || change.moved) return true;
      if (yield* touches(child, [change.before, change.after], nodes)) return true;
      if (due()) yield;
    }
  }
  return false;
}

// The places where two snapshots may differ though their stored trees do not.

import type { InstancePath, Key, NodeSchema } from '../../../yang/index.js';
import { isRepeated, keyCount, keyText, mayRepeat } from '../../../yang/index.js';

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

// Items by the subtrees that they care about, so that a change finds its items and never meets the others.

import { due, type Work } from '../../base/index.js';
import type {
  DataSchema,
  Entries,
  InstancePath,
  Node,
  NodeSchema,
  RepeatedSchema,
  Slot,
} from '../../yang/index.js';
import { isRepeated, keyCount, metadataOf, type Value, valueText } from '../../yang/index.js';

/** Stands for a child that is no list, and for every entry of one that is. */
const ANY = '';

function encodeKey(keys: readonly Value[] | undefined): string {
  return keys?.length ? JSON.stringify(keys.map(valueText)) : ANY;
}

/** One node of a trie of paths. */
export class PathIndex<Item> {
  /** Those whose path ends here. */
  private readonly items = new Set<Item>();
  private readonly children = new Map<NodeSchema, Map<string, PathIndex<Item>>>();

  add([step, ...rest]: InstancePath, item: Item): void {
    if (!step) return void this.items.add(item);
    const byKey = this.children.get(step.schema) ?? new Map<string, PathIndex<Item>>();
    const child = byKey.get(encodeKey(step.keys)) ?? new PathIndex();
    this.children.set(step.schema, byKey.set(encodeKey(step.keys), child));
    child.add(rest, item);
  }

  delete([step, ...rest]: InstancePath, item: Item): void {
    if (!step) return void this.items.delete(item);
    const byKey = this.children.get(step.schema);
    const child = byKey?.get(encodeKey(step.keys));
    child?.delete(rest, item);
    if (child?.items.size === 0 && child.children.size === 0) byKey?.delete(encodeKey(step.keys));
    if (byKey?.size === 0) this.children.delete(step.schema);
  }

  /** Adds to `found` the items whose subtrees overlap this one. A list without all its keys stands for every entry. */
  findAt(path: InstancePath, found: Set<Item>, depth = 0): void {
    const step = path[depth];
    if (!step) return void this.findAll(found);
    for (const item of this.items) found.add(item);
    const byKey = this.children.get(step.schema);
    if (!byKey) return;
    const { schema, keys } = step;
    const isOneEntry = isRepeated(schema) && keys?.length === keyCount(schema);
    for (const child of isOneEntry ? [byKey.get(ANY), byKey.get(encodeKey(keys))] : byKey.values())
      child?.findAt(path, found, depth + 1);
  }

  /** Adds to `found` the items in whose subtrees two versions of a stored node may differ. */
  *findChanged(schema: NodeSchema, before: Node, after: Node, found: Set<Item>): Work {
    if (before === after) return;
    if (metadataOf(schema, before) !== metadataOf(schema, after)) return this.findAll(found);
    for (const item of this.items) found.add(item);
    for (const [each, byKey] of this.children) {
      const child = each as DataSchema;
      const [old, current] = [before[child.slot], after[child.slot]] as (Slot | undefined)[];
      // Its defaults come and go with the other cases of its choice.
      const mayBeSwitched = old === undefined && child.cases.length > 0;
      if (old === current && !mayBeSwitched) continue;
      if (old && current && isRepeated(child))
        yield* PathIndex.findInEntries(child, old as Entries, current as Entries, byKey, found);
      else if (old && current && child.kind === 'container')
        yield* byKey.get(ANY)?.findChanged(child, old as Node, current as Node, found) ?? [];
      else for (const below of byKey.values()) below.findAll(found);
    }
  }

  private static *findInEntries<Item>(
    list: RepeatedSchema,
    old: Entries,
    current: Entries,
    byKey: ReadonlyMap<string, PathIndex<Item>>,
    found: Set<Item>,
  ): Work {
    const any = byKey.get(ANY);
    if (any?.children.size === 0 && byKey.size === 1) return any.findAll(found);
    for (const { before, after, moved } of yield* current.changesSince(old)) {
      const keys = (after ?? before)?.slice(0, keyCount(list)) as Value[];
      for (const entry of [any, byKey.get(encodeKey(keys))]) {
        if (before && after && !moved) yield* entry?.findChanged(list, before, after, found) ?? [];
        else entry?.findAll(found);
      }
      if (due()) yield;
    }
  }

  private findAll(found: Set<Item>): void {
    for (const item of this.items) found.add(item);
    for (const byKey of this.children.values()) for (const child of byKey.values()) child.findAll(found);
  }
}

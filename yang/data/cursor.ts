import type {
  ChoiceSchema,
  DataSchema,
  LeafListSchema,
  NodeSchema,
  RepeatedSchema,
  When,
} from '../schema/model.js';
import { findLine, isParent, isRepeated } from '../schema/navigate.js';
import { type Value, valueText } from '../value.js';
import { isInCasesInUse } from './choice.js';
import { entriesOf } from './entries.js';
import { EMPTY_NODE, type Entries, type Key, type Node, type Slot } from './node.js';
import { type InstancePath, stepTo } from './path.js';

export interface Conditions {
  /** The first `when` of a child that is false. */
  findFailing(parent: Cursor, child: DataSchema | ChoiceSchema): When | undefined;
}

/** What all cursors into one tree share. */
export interface TreeContext {
  /** Decides which defaults are in use. A tree without it is seen as it is stored, with no defaults and no implicit containers. */
  readonly conditions?: Conditions;
  /**
   * Produces a state child of a configuration node, or of the root, when it is first looked at.
   * A tree without it holds configuration only.
   */
  readonly state?: ((parent: Cursor, child: DataSchema) => Slot | undefined) | undefined;
}

const defaultEntries = new WeakMap<LeafListSchema, Entries>();

function defaultOf(schema: DataSchema): Slot | undefined {
  if (schema.kind === 'leaf') return schema.default;
  if (schema.kind === 'container') return schema.presence ? undefined : EMPTY_NODE;
  if (schema.kind !== 'leaf-list' || schema.defaults.length === 0) return undefined;
  if (!defaultEntries.has(schema)) {
    const entries = schema.defaults.map((value) => [value]);
    defaultEntries.set(schema, entriesOf(schema, entries));
  }
  return defaultEntries.get(schema);
}

/**
 * One instance in the accessible tree of RFC 7950 §6.4.1: what is stored, and also the defaults in use
 * and the non-presence containers. Names are as `findChild` takes them, and one that the schema lacks
 * reads as absent, since a deviation or another revision may have removed it.
 */
export class Cursor {
  constructor(
    readonly schema: NodeSchema,
    /** A leaf's value, an anydata's content, or a node. */
    readonly data: Exclude<Slot, Entries>,
    readonly parent: Cursor | undefined,
    readonly tree: TreeContext,
    /** It is not stored, but is a default or a non-presence container. */
    readonly implicit = false,
  ) {}

  get node(): Node {
    return this.data as Node;
  }

  /** Of a leaf or a leaf-list's entry. */
  get value(): Value {
    return (this.schema.kind === 'leaf-list' ? this.node[0] : this.data) as Value;
  }

  get root(): Cursor {
    return this.parent ? this.parent.root : this;
  }

  path(): InstancePath {
    if (this.schema.kind === 'root' || !this.parent) return [];
    return [...this.parent.path(), stepTo(this.schema, this.node)];
  }

  /** What is stored or produced for a child, without defaults. */
  explicit(child: DataSchema): Slot | undefined {
    const stored = this.node[child.slot] as Slot | undefined;
    return stored !== undefined || child.config || !this.isConfig() ? stored : this.tree.state?.(this, child);
  }

  /** What the accessible tree has for a child. */
  slot(child: DataSchema): Slot | undefined {
    const explicit = this.explicit(child);
    return explicit === undefined ? this.defaultInUse(child) : explicit;
  }

  /** The instance of a container, leaf or anydata child, or the first entry of a list. */
  instance(child: DataSchema): Cursor | undefined {
    if (isRepeated(child)) return this.instances(child).next().value;
    const explicit = this.explicit(child);
    const data = explicit === undefined ? this.defaultInUse(child) : explicit;
    if (data === undefined) return undefined;
    return new Cursor(child, data as Exclude<Slot, Entries>, this, this.tree, explicit === undefined);
  }

  /** In document order. */
  *instances(child: DataSchema): Generator<Cursor, undefined> {
    if (!isRepeated(child)) {
      const only = this.instance(child);
      if (only) yield only;
      return;
    }
    for (const entry of (this.slot(child) as Entries | undefined) ?? []) yield this.at(child, entry);
  }

  /** The cursor for an entry that was taken from this node's slot. */
  at(list: RepeatedSchema, entry: Node): Cursor {
    const implicit = list.kind === 'leaf-list' && list.defaults.length > 0 && !this.explicit(list);
    return new Cursor(list, entry, this, this.tree, implicit);
  }

  lookUp(list: RepeatedSchema, key: Key): Cursor | undefined {
    const entry = (this.slot(list) as Entries | undefined)?.get(key);
    return entry && this.at(list, entry);
  }

  /** Follows the steps of a path from here. */
  follow(path: InstancePath): Cursor | undefined {
    let cursor: Cursor | undefined = this;
    for (const { schema, keys, position } of path) {
      if (!('slot' in schema)) return undefined;
      if (position) cursor = cursor && Array.from<Cursor>(cursor.instances(schema))[position - 1];
      else cursor = keys && isRepeated(schema) ? cursor?.lookUp(schema, keys) : cursor?.instance(schema);
    }
    return cursor;
  }

  /** All children, in document order. */
  *children(): Generator<Cursor, undefined> {
    if (!isParent(this.schema)) return;
    for (const child of this.schema.children) yield* this.instances(child);
  }

  /** Follows names through containers: `conditions/match-prefix-set/prefix-set`. */
  get(names: string): Cursor | undefined {
    const [parent, child] = this.resolve(names);
    return child && parent?.instance(child);
  }

  /** The entries of the list or leaf-list that the names lead to. */
  all(names: string): Iterable<Cursor> {
    const [parent, child] = this.resolve(names);
    return parent && child ? parent.instances(child) : [];
  }

  entry(names: string, ...keys: Value[]): Cursor | undefined {
    const [parent, list] = this.resolve(names);
    return list && isRepeated(list) ? parent?.lookUp(list, keys) : undefined;
  }

  text(names: string): string | undefined {
    const leaf = this.get(names);
    return leaf && valueText(leaf.value);
  }

  number(names: string): number | undefined {
    const leaf = this.get(names);
    return leaf && Number(leaf.value);
  }

  /** Whether a boolean leaf is true, or a leaf of type empty or a presence container exists. */
  flag(names: string): boolean {
    const found = this.get(names);
    return found !== undefined && found.data !== false;
  }

  values(names: string): Value[] {
    return Array.from(this.all(names), (entry) => entry.value);
  }

  private resolve(names: string): [parent: Cursor | undefined, child: DataSchema | undefined] {
    const line = findLine(this.schema, names);
    let parent: Cursor | undefined = this;
    for (let i = 0; i < line.length - 1; i++) parent = parent?.instance(line[i] as DataSchema);
    return [parent, line[line.length - 1]];
  }

  private isConfig(): boolean {
    return this.schema.kind === 'root' || ('config' in this.schema && this.schema.config);
  }

  private defaultInUse(child: DataSchema): Slot | undefined {
    const fallback = defaultOf(child);
    const { conditions } = this.tree;
    if (fallback === undefined || !conditions) return undefined;
    if (!child.config && !this.tree.state && this.isConfig()) return undefined;
    if (child.cases.length > 0 && !isInCasesInUse(child, this.node)) return undefined;
    return child.whens.length === 0 || !conditions.findFailing(this, child) ? fallback : undefined;
  }
}

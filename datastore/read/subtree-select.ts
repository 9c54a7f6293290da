// RFC 6241 §6.3.

import type { Cursor } from '../../yang/data/cursor.js';
import type { Entries, Node } from '../../yang/data/node.js';
import { groupBy } from '../../yang/multimap.js';
import type { NodeSchema, RepeatedSchema } from '../../yang/schema/model.js';
import { isRepeated, keyCount } from '../../yang/schema/navigate.js';
import { type Value, valueText } from '../../yang/value.js';
import type { View } from '../../yang/xpath/context.js';
import { entriesStartingWith, extendedKeys } from '../../yang/xpath/key-lookup.js';
import { isSameNode, type Nodes, someOf } from '../../yang/xpath/nodes.js';
import { leadingKeysOf, type Pattern } from './subtree-pattern.js';

/** All the patterns for one child, arranged so that an entry meets only those that can match it. */
class Branch {
  /** The keys to look up, if every pattern fixes at least the first. */
  private readonly keys: Value[][] | undefined;
  private readonly byKey = new Map<string, Pattern[]>();
  private readonly others: Pattern[] = [];

  constructor(
    readonly schema: NodeSchema,
    patterns: readonly Pattern[],
  ) {
    if (!isRepeated(schema)) {
      this.others = [...patterns];
      return;
    }
    const fixed = patterns.map(leadingKeysOf);
    for (const [index, pattern] of patterns.entries()) {
      const texts = fixed[index] ?? [];
      const isFull = texts.length > 0 && texts.length === keyCount(schema);
      const key = JSON.stringify(texts);
      if (isFull && !this.byKey.has(key)) this.byKey.set(key, []);
      (this.byKey.get(key) ?? this.others).push(pattern);
    }
    this.keys = fixed.some((texts) => texts.length === 0)
      ? undefined
      : fixed.flatMap((texts) => texts.reduce<Value[][]>((keys, text) => extendedKeys(keys, [text]), [[]]));
  }

  candidates(list: RepeatedSchema, entries: Entries): Iterable<Node> {
    return this.keys ? entriesStartingWith(list, entries, this.keys) : entries;
  }

  patternsFor(node: Cursor): readonly Pattern[] {
    if (this.byKey.size === 0 || !isRepeated(this.schema)) return this.others;
    const texts = (node.node.slice(0, keyCount(this.schema)) as Value[]).map(valueText);
    return [...(this.byKey.get(JSON.stringify(texts)) ?? []), ...this.others];
  }
}

function slotOf(schema: NodeSchema): number {
  return 'slot' in schema ? schema.slot : Number.MAX_SAFE_INTEGER;
}

/** In document order. */
function branchesOf(patterns: readonly Pattern[]): Branch[] {
  const groups = groupBy(patterns, (pattern) => pattern.schema);
  return Array.from(groups, ([schema, group]) => new Branch(schema, group)).sort(
    (a, b) => slotOf(a.schema) - slotOf(b.schema),
  );
}

class Selector {
  private readonly branches = new Map<readonly Pattern[], Branch[]>();

  constructor(
    private readonly view: View,
    private readonly message: Cursor | undefined,
  ) {}

  *select(node: Cursor, patterns: readonly Pattern[]): Nodes {
    const matching = patterns.filter((pattern) => this.matches(node, pattern));
    yield matching.some(({ selects }) => selects) ? node : undefined;
    const [only] = matching;
    if (!only) return;
    const branches =
      matching.length === 1
        ? this.remembered(only.children)
        : branchesOf(matching.flatMap(({ children }) => children));
    for (const branch of branches) {
      for (const child of this.instances(node, branch)) {
        if (child) yield* this.select(child, branch.patternsFor(child));
        else yield;
      }
    }
  }

  private matches(node: Cursor, { attributes, content, conditions, children }: Pattern): boolean {
    this.view.spend(1 + attributes.length);
    if (content !== undefined && valueText(node.value) !== content) return false;
    const annotations = attributes.length > 0 ? [...(this.view.annotationsOf(node) ?? [])] : [];
    if (!attributes.every((test) => annotations.some(([annotation, value]) => test(annotation, value))))
      return false;
    if (!conditions.every((condition) => this.holds(node, condition))) return false;
    this.view.spend(children.length);
    return true;
  }

  private holds(parent: Cursor, condition: readonly Pattern[]): boolean {
    return this.remembered(condition).some((branch) =>
      someOf(this.instances(parent, branch), (node) =>
        branch.patternsFor(node).some((pattern) => this.matches(node, pattern)),
      ),
    );
  }

  private remembered(patterns: readonly Pattern[]): Branch[] {
    const branches = this.branches.get(patterns) ?? branchesOf(patterns);
    this.branches.set(patterns, branches);
    return branches;
  }

  private instances(parent: Cursor, branch: Branch): Nodes {
    const { schema } = branch;
    if (!('slot' in schema)) {
      return schema === this.message?.schema && isSameNode(this.message.parent, parent) ? [this.message] : [];
    }
    return isRepeated(schema)
      ? this.entries(parent, schema, branch)
      : [this.ifShown(parent.instance(schema))];
  }

  private *entries(parent: Cursor, list: RepeatedSchema, branch: Branch): Nodes {
    const entries = parent.slot(list) as Entries | undefined;
    for (const entry of entries ? branch.candidates(list, entries) : [])
      yield this.ifShown(parent.at(list, entry));
  }

  private ifShown(node: Cursor | undefined): Cursor | undefined {
    return node && this.view.shows(node) ? node : undefined;
  }
}

/** The selected nodes in document order. `message` is a notification that its parent does not hold. */
export function selectSubtrees(
  root: Cursor,
  patterns: readonly Pattern[],
  view: View,
  message?: Cursor,
): Nodes {
  return new Selector(view, message).select(root, patterns);
}

// RFC 6241 §6.3.

import type { Work } from '../../base/index.js';
import { addTo } from '../../base/index.js';
import type { Entries, Node, NodeSchema, RepeatedSchema, View } from '../../yang/index.js';
import {
  andThen,
  begin,
  Cursor,
  EMPTY_NODE,
  entriesStartingWith,
  extendedKeys,
  finish,
  isRepeated,
  isSameNode,
  keyCount,
  type Meter,
  type Nodes,
  type Pausable,
  Paused,
  some,
  type Value,
  valueText,
} from '../../yang/index.js';
import { leadingKeysOf, type Pattern } from './subtree-pattern.js';

/** Among the selected nodes, it stands for all entries of a list, so that they need not be gone through. */
export class EveryEntry extends Cursor {
  constructor(parent: Cursor, list: RepeatedSchema) {
    super(list, EMPTY_NODE, parent, parent.tree);
  }
}

/** All the patterns for one child, arranged so that an entry meets only those that can match it. */
class Branch {
  /** The keys to look up, if every pattern fixes at least the first. */
  private keys: Value[][] | undefined = [];
  private readonly byKey = new Map<string, Pattern[]>();
  private readonly others: Pattern[] = [];

  constructor(readonly schema: NodeSchema) {}

  add(pattern: Pattern): void {
    const { schema } = this;
    const texts = isRepeated(schema) ? leadingKeysOf(pattern) : [];
    const isFull = texts.length > 0 && isRepeated(schema) && texts.length === keyCount(schema);
    if (isFull) addTo(this.byKey, JSON.stringify(texts), pattern);
    else this.others.push(pattern);
    if (texts.length === 0) this.keys = undefined;
    this.keys?.push(...texts.reduce<Value[][]>((keys, text) => extendedKeys(keys, [text]), [[]]));
  }

  /** Whether it selects every instance, and nothing else. */
  isPlain(): boolean {
    const [only, another] = this.others;
    if (!only?.selects || another || this.byKey.size > 0) return false;
    return only.content === undefined && only.attributes.length + only.conditions.length === 0;
  }

  candidates(list: RepeatedSchema, entries: Entries, meter: Meter): Iterable<Node | undefined> {
    return this.keys ? entriesStartingWith(list, entries, this.keys, meter) : entries;
  }

  patternsFor(node: Cursor): readonly Pattern[] {
    if (this.byKey.size === 0 || !isRepeated(this.schema)) return this.others;
    const texts = (node.node.slice(0, keyCount(this.schema)) as Value[]).map(valueText);
    return (this.byKey.get(JSON.stringify(texts)) ?? []).concat(this.others);
  }
}

function slotOf(schema: NodeSchema): number {
  return 'slot' in schema ? schema.slot : Number.MAX_SAFE_INTEGER;
}

/** In document order. */
function* branchesOf(groups: Iterable<readonly Pattern[]>, meter: Meter): Work<Branch[]> {
  const branches = new Map<NodeSchema, Branch>();
  for (const patterns of groups) {
    for (const pattern of patterns) {
      const branch = branches.get(pattern.schema) ?? new Branch(pattern.schema);
      branches.set(pattern.schema, branch);
      branch.add(pattern);
      if (meter.isDue(1 + pattern.conditions.length)) yield;
    }
  }
  return [...branches.values()].sort((a, b) => slotOf(a.schema) - slotOf(b.schema));
}

const not = (verdict: boolean): boolean => !verdict;

export class Selector {
  private readonly branches = new Map<readonly Pattern[], Branch[]>();

  constructor(
    private readonly view: View,
    private readonly message?: Cursor,
  ) {}

  *select(node: Cursor, patterns: readonly Pattern[]): Nodes {
    const { budget } = this.view;
    const matching: Pattern[] = [];
    for (const pattern of patterns) {
      const verdict = this.matches(node, pattern);
      if (verdict instanceof Paused ? yield* verdict.rest : verdict) matching.push(pattern);
      if (budget.isDue()) yield;
    }
    yield matching.some(({ selects }) => selects) ? node : undefined;
    const [only] = matching;
    if (!only) return;
    const branches =
      matching.length === 1
        ? this.remembered(only.children)
        : begin(
            branchesOf(
              matching.map(({ children }) => children),
              budget,
            ),
          );
    for (const branch of branches instanceof Paused ? yield* branches.rest : branches) {
      if (!this.message && isRepeated(branch.schema) && branch.isPlain()) {
        yield new EveryEntry(node, branch.schema);
        continue;
      }
      for (const child of this.instances(node, branch)) {
        if (child) yield* this.select(child, branch.patternsFor(child));
        else yield;
      }
    }
  }

  /** What the patterns that match a node have for one of its children. */
  *findBranches(above: readonly Pattern[], child: NodeSchema): Work<Branch[]> {
    const found: Branch[] = [];
    for (const { children } of above)
      found.push(...(yield* finish(this.remembered(children))).filter(({ schema }) => schema === child));
    return found;
  }

  *match(node: Cursor, patterns: readonly Pattern[]): Work<Pattern[]> {
    const matching: Pattern[] = [];
    for (const pattern of patterns) {
      if (yield* finish(this.matches(node, pattern))) matching.push(pattern);
      if (this.view.budget.isDue()) yield;
    }
    return matching;
  }

  private matches(node: Cursor, { attributes, content, conditions, children }: Pattern): Pausable<boolean> {
    this.view.spend(1 + attributes.length);
    if (content !== undefined && valueText(node.value) !== content) return false;
    const annotations = attributes.length > 0 ? [...(this.view.annotationsOf(node) ?? [])] : [];
    if (!attributes.every((test) => annotations.some(([annotation, value]) => test(annotation, value))))
      return false;
    const { budget } = this.view;
    const fails =
      conditions.length > 0 && some(conditions, (each) => andThen(this.holds(node, each), not), budget);
    return fails instanceof Paused ? andThen(fails, this.accept, children) : this.accept(fails, children);
  }

  private readonly accept = (hasFailed: boolean, children: readonly Pattern[]): boolean => {
    if (!hasFailed) this.view.spend(children.length);
    return !hasFailed;
  };

  private holds(parent: Cursor, condition: readonly Pattern[]): Pausable<boolean> {
    const { budget } = this.view;
    const hasMatch = (branch: Branch): Pausable<boolean> =>
      some(
        this.instances(parent, branch),
        (node) => some(branch.patternsFor(node), (pattern) => this.matches(node, pattern), budget),
        budget,
      );
    return andThen(this.remembered(condition), (branches) => some(branches, hasMatch, budget));
  }

  private remembered(patterns: readonly Pattern[]): Pausable<Branch[]> {
    return this.branches.get(patterns) ?? begin(this.remember(patterns));
  }

  private *remember(patterns: readonly Pattern[]): Work<Branch[]> {
    const branches = yield* branchesOf([patterns], this.view.budget);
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

  *entries(parent: Cursor, list: RepeatedSchema, branch: Branch): Nodes {
    const entries = parent.slot(list) as Entries | undefined;
    for (const entry of entries ? branch.candidates(list, entries, this.view.budget) : [])
      yield entry && this.ifShown(parent.at(list, entry));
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

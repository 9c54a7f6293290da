// A filter that is applied from the top down, so that it can be followed along the paths of a change alone.

import type { Work } from '../../../base/index.js';
import type { Cursor, Expression, Nodes, RepeatedSchema, Step, View, XPath } from '../../../yang/index.js';
import {
  finish,
  firstOf,
  isPositional,
  matchesSchema,
  simplified,
  streamNodes,
  union,
} from '../../../yang/index.js';
import type { Pattern } from '../subtree-pattern.js';
import { Selector } from '../subtree-select.js';

/** What is left of a filter at one node. Its work yields when the view's budget is due. */
export interface FilterScope {
  /** The node itself is selected. */
  readonly selects: boolean;
  /** The parts of the filter that are still in play. With none, nothing below the node is selected. */
  readonly parts: readonly unknown[];
  enter(child: Cursor): Work<FilterScope>;
  /** Whether it selects a list as `EveryEntry`. */
  selectsEach?(list: RepeatedSchema): Work<boolean>;
  /** At least the entries in which something may be selected, in any order and perhaps more than once. */
  candidates(node: Cursor, list: RepeatedSchema): Nodes;
  /** The selected nodes from this one down, in document order. */
  nodes(node: Cursor): Nodes;
}

export const NO_SCOPE: FilterScope = {
  selects: false,
  parts: [],
  enter: () => finish(NO_SCOPE),
  candidates: () => [],
  nodes: () => [],
};

export function isSameScope(a: FilterScope, b: FilterScope): boolean {
  const isSame = (part: unknown, index: number): boolean => part === b.parts[index];
  return a.selects === b.selects && a.parts.length === b.parts.length && a.parts.every(isSame);
}

class SubtreeScope implements FilterScope {
  readonly selects: boolean;

  constructor(
    private readonly selector: Selector,
    readonly parts: readonly Pattern[],
  ) {
    this.selects = parts.some(({ selects }) => selects);
  }

  *enter(child: Cursor): Work<FilterScope> {
    const { selector } = this;
    const branches = yield* selector.findBranches(this.parts, child.schema);
    const patterns = branches.flatMap((branch) => branch.patternsFor(child));
    return new SubtreeScope(selector, yield* selector.match(child, patterns));
  }

  *selectsEach(list: RepeatedSchema): Work<boolean> {
    const [only, another] = yield* this.selector.findBranches(this.parts, list);
    return only !== undefined && !another && only.isPlain();
  }

  *candidates(node: Cursor, list: RepeatedSchema): Nodes {
    for (const branch of yield* this.selector.findBranches(this.parts, list))
      yield* this.selector.entries(node, list, branch);
  }

  nodes(node: Cursor): Nodes {
    return this.selector.select(node, this.parts);
  }
}

export function* startSubtreeScope(
  root: Cursor,
  patterns: readonly Pattern[],
  view: View,
): Work<FilterScope> {
  const selector = new Selector(view);
  return new SubtreeScope(selector, yield* selector.match(root, patterns));
}

/** A location path from one of its steps on. */
export interface PathRest {
  readonly step: Step;
  readonly next: PathRest | undefined;
  /** The step and those after it, as a relative path. */
  readonly path: XPath;
  /** Gives its context node if that passes the step's predicates. */
  readonly test: XPath | undefined;
}

export function relativePath(xpath: XPath, steps: readonly Step[]): XPath {
  return { ...xpath, root: { kind: 'path', start: 'context', steps } };
}

function leadsDown({ axis, test, predicates }: Step): boolean {
  return (
    (axis === 'child' || axis === 'descendant') && test.kind === 'name' && !predicates.some(isPositional)
  );
}

function linkSteps(xpath: XPath, steps: readonly Step[]): PathRest | undefined {
  const [step, ...later] = steps;
  if (!step) return undefined;
  const { predicates } = step;
  const root: Expression = { kind: 'filter', nodes: relativePath(xpath, []).root, predicates };
  const test = predicates.length > 0 ? { ...xpath, root } : undefined;
  return { step, next: linkSteps(xpath, later), path: relativePath(xpath, steps), test };
}

/** The paths of a union, if each only leads down and counts no positions. */
export function splitIntoPaths(xpath: XPath): PathRest[] | undefined {
  // A part of the expression has its own context node for current() to give.
  if (/current\s*\(/.test(xpath.source)) return undefined;
  const paths: PathRest[] = [];
  const open = [xpath.root];
  for (let part = open.pop(); part; part = open.pop()) {
    if (part.kind === 'binary' && part.operator === '|') {
      open.push(part.left, part.right);
      continue;
    }
    const steps = part.kind === 'path' && typeof part.start === 'string' ? simplified(part.steps) : [];
    const path = steps.every(leadsDown) && linkSteps(xpath, steps);
    if (!path) return undefined;
    paths.push(path);
  }
  return paths;
}

export class XPathScope implements FilterScope {
  constructor(
    private readonly view: View,
    readonly parts: readonly PathRest[],
    readonly selects = false,
  ) {}

  *enter(child: Cursor): Work<FilterScope> {
    const { view } = this;
    const parts = new Set<PathRest>();
    let selects = false;
    for (const part of this.parts) {
      const { step, test, next } = part;
      if (step.axis === 'descendant') parts.add(part);
      if (!matchesSchema(step.test, child.schema)) continue;
      if (test && !(yield* finish(firstOf(streamNodes(test, child, view), view.budget)))) continue;
      if (next) parts.add(next);
      else selects = true;
    }
    return new XPathScope(view, [...parts], selects);
  }

  *candidates(node: Cursor, list: RepeatedSchema): Nodes {
    if (this.parts.some(({ step }) => step.axis === 'descendant')) return yield* node.instances(list);
    const test = { kind: 'name', module: list.module.name, name: list.name } as const;
    for (const { step, path } of this.parts) {
      if (matchesSchema(step.test, list))
        yield* streamNodes(relativePath(path, [{ ...step, test }]), node, this.view);
    }
  }

  nodes(node: Cursor): Nodes {
    const found = this.parts.map(({ path }) => streamNodes(path, node, this.view));
    return found.reduce(union, this.selects ? [node] : []);
  }
}

// RFC 7950 §8.2: an edit that makes a node's `when` false deletes the node, unless it also writes it.

import type { Work } from '../base/index.js';
import type { DataError, DataSchema, Node, Report, Schema } from '../yang/index.js';
import {
  Change,
  failingWhen,
  formatPath,
  type InstancePath,
  isParent,
  reachOf,
  rootCursor,
  updateSlot,
} from '../yang/index.js';
import { whenError } from './structure.js';
import { walk } from './walk.js';
import { Watches } from './watches.js';

export interface Settling {
  readonly before: Node;
  readonly after: Node;
  /** Whether the edit itself names the node at this path. */
  isWritten(path: InstancePath): boolean;
  readonly report: Report;
}

const watchesBySchema = new WeakMap<Schema, Watches>();

/** Each stored node whose `when` the change has made false, outer ones first. */
function* findFalseWhens(schema: Schema, before: Node, after: Node): Work<DataError[]> {
  const watches = watchesBySchema.get(schema) ?? new Watches(schema);
  watchesBySchema.set(schema, watches);
  const found = new Map<string, DataError>();
  const check = ({ after: parent }: Change): void => {
    if (!parent || !isParent(parent.schema)) return;
    for (const child of parent.schema.children) {
      if (child.whens.length === 0 || parent.node[child.slot] === undefined) continue;
      const when = failingWhen(parent, child);
      const error = when && whenError(parent, child, when);
      if (error) found.set(formatPath(error.path ?? []), error);
    }
  };
  const change = new Change(rootCursor(schema, before), rootCursor(schema, after));
  yield* walk(change, watches, { changed: check, affected: check });
  return [...found.values()].sort((a, b) => (a.path?.length ?? 0) - (b.path?.length ?? 0));
}

/** The nodes that a node's conditions read, and those that their conditions read in turn. */
function dependenciesOf(node: DataSchema): Set<DataSchema> {
  const found = new Set([node]);
  for (const each of found) {
    for (const { xpath, context } of each.whens) {
      for (const read of reachOf(xpath, context === 'self' ? each : each.parent).nodes) found.add(read);
    }
  }
  return found;
}

/** RFC 7950 §7.21.5: a condition is judged after those of the nodes that it reads, whose deletion may make it true. */
function firstToGo(stale: InstancePath[]): InstancePath[] {
  const nodeAt = (path: InstancePath): DataSchema => path.at(-1)?.schema as DataSchema;
  const nodes = [...new Set(stale.map(nodeAt))];
  if (nodes.length === 1) return stale;
  const dependencies = new Map(nodes.map((node) => [node, dependenciesOf(node)]));
  const reads = (a: DataSchema, b: DataSchema): boolean => dependencies.get(a)?.has(b) === true;
  // A reach errs on the side of too much, so two nodes may seem to read each other.
  const waiting = new Set(nodes.filter((a) => nodes.some((b) => reads(a, b) && !reads(b, a))));
  return stale.filter((path) => !waiting.has(nodeAt(path)));
}

export function* settleWhens(schema: Schema, { before, after, isWritten, report }: Settling): Work<Node> {
  let tree = after;
  for (;;) {
    const errors = yield* findFalseWhens(schema, before, tree);
    const stale = errors.map(({ path = [] }) => path).filter((path) => !isWritten(path));
    // A deletion can make further conditions false, or those of written nodes true.
    if (stale.length === 0) {
      errors.forEach(report);
      return tree;
    }
    for (const path of firstToGo(stale).reverse()) {
      tree = updateSlot(tree, path, () => undefined);
      yield;
    }
  }
}

import { due, quoted, type Work } from '../../base/index.js';
import type { Cursor, NodeSchema, Nodes, Schema, Survey, View, XPath } from '../../yang/index.js';
import {
  childSchemas,
  finish,
  isNonPresence,
  Refusal,
  streamNodes,
  survey,
  typeOf,
} from '../../yang/index.js';
import type { ReadRequest } from './request.js';
import { type Pattern, patternsOf } from './subtree-pattern.js';
import { selectSubtrees } from './subtree-select.js';

/** A request's filter, of either kind or of none, made ready for one schema. */
export interface Selection {
  /** Only a read of state needs to know. */
  extent(): Work<Extent>;
  nodes(root: Cursor, view: View): Nodes;
  /** Those of a subtree filter, for the root. */
  readonly patterns?: readonly Pattern[];
}

interface Extent {
  /** The schema nodes whose instances it may select. */
  readonly selects: Iterable<NodeSchema>;
  /** Those that it may look at in order to decide. */
  readonly examines: Iterable<NodeSchema>;
  /** Those of which it may ask whether they hold anything. */
  readonly ends?: Iterable<NodeSchema>;
  /** It may look at anything. */
  readonly unbounded?: boolean;
}

const noMessages = (): [] => [];

/** Notes the nodes within `depth` levels. At the last level, what lies in a container decides whether it is shown. */
function* markWithin(schema: NodeSchema, depth: number, marked: Map<NodeSchema, number>): Work {
  if (depth <= (marked.get(schema) ?? -Infinity)) return;
  marked.set(schema, depth);
  if (due()) yield;
  if (depth <= 1 && !isNonPresence(schema)) return;
  for (const child of childSchemas(schema)) yield* markWithin(child, depth - 1, marked);
}

/** What a filter, or a part of one, can read from a context node. */
export function surveyFilter(xpath: XPath, context: NodeSchema): Work<Survey> {
  return survey(xpath, context, { messagesBelow: noMessages, mostSteps: xpath.limits.predicateSteps });
}

function* extentOfXPath(schema: Schema, xpath: XPath): Work<Extent> {
  const { nodes, results, ends, unbounded } = yield* surveyFilter(xpath, schema);
  return { selects: results, examines: nodes, ends, unbounded };
}

function byXPath(schema: Schema, xpath: XPath): Selection {
  const type = typeOf(xpath.root);
  if (type !== 'node-set') {
    const message = `The XPath filter ${quoted(xpath.source)} gives a ${type}, but must give a node-set.`;
    throw new Refusal({ tag: 'invalid-value', message });
  }
  return {
    extent: () => extentOfXPath(schema, xpath),
    nodes: (root, view) => streamNodes(xpath, root, view),
  };
}

function* extentOfPatterns(patterns: readonly Pattern[]): Work<Extent> {
  const [selects, examines] = [new Set<NodeSchema>(), new Set<NodeSchema>()];
  const open = [...patterns];
  for (let pattern = open.pop(); pattern; pattern = open.pop()) {
    examines.add(pattern.schema);
    if (pattern.selects) selects.add(pattern.schema);
    for (const group of [pattern.children, ...pattern.conditions])
      for (const below of group) open.push(below);
    if (due()) yield;
  }
  return { selects, examines };
}

export function* selectionOf(schema: Schema, { filter, maxDepth = Infinity }: ReadRequest): Work<Selection> {
  if (!filter) return { extent: () => finish({ selects: [schema], examines: [] }), nodes: (root) => [root] };
  if (filter.kind === 'xpath') return byXPath(schema, filter.xpath);
  const patterns = yield* patternsOf(schema, filter.nodes, {
    messagesBelow: noMessages,
    countsLevels: maxDepth < Infinity,
  });
  return {
    patterns,
    extent: () => extentOfPatterns(patterns),
    nodes: (root, view) => selectSubtrees(root, patterns, view),
  };
}

/** The schema nodes that a read may look at or report. */
export function* reachOfRead(
  schema: Schema,
  selection: Selection,
  { config, maxDepth = Infinity }: ReadRequest,
): Work<Set<NodeSchema>> {
  const { selects, examines, ends = [], unbounded } = yield* selection.extent();
  const marked = new Map<NodeSchema, number>();
  if (unbounded) yield* markWithin(schema, Infinity, marked);
  for (const end of ends) yield* markWithin(end, 1, marked);
  // The only state that a read of configuration looks at is what its filter tests.
  for (const selected of config === true ? [] : selects)
    yield* markWithin(selected, selected.kind === 'root' ? maxDepth + 1 : maxDepth, marked);
  return new Set([...examines, ...marked.keys()]);
}

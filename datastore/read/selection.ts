import type { Cursor } from '../../yang/data/cursor.js';
import { Refusal } from '../../yang/data/errors.js';
import type { NodeSchema, Schema } from '../../yang/schema/model.js';
import { childSchemas, isNonPresence } from '../../yang/schema/navigate.js';
import { quoted } from '../../yang/text/wording.js';
import type { XPath } from '../../yang/xpath/ast.js';
import type { View } from '../../yang/xpath/context.js';
import { streamNodes } from '../../yang/xpath/evaluate.js';
import type { Nodes } from '../../yang/xpath/nodes.js';
import { typeOf } from '../../yang/xpath/signatures.js';
import { surveyFilter } from './filter.js';
import type { ReadRequest } from './request.js';
import { type Pattern, patternsOf } from './subtree-pattern.js';
import { selectSubtrees } from './subtree-select.js';

/** A request's filter, of either kind or of none, made ready for one schema. */
export interface Selection {
  /** Only a read of state needs to know. */
  extent(): Extent;
  nodes(root: Cursor, view: View): Nodes;
}

interface Extent {
  /** The schema nodes whose instances it may select. */
  readonly selects: Iterable<NodeSchema>;
  /** Those that it may look at in order to decide. */
  readonly examines: Iterable<NodeSchema>;
}

const noMessages = (): [] => [];

/** The nodes within `depth` levels. At the last level, what lies in a container decides whether it is shown. */
function* within(schema: NodeSchema, depth: number): Generator<NodeSchema> {
  yield schema;
  if (depth <= 1 && !isNonPresence(schema)) return;
  for (const child of childSchemas(schema)) yield* within(child, depth - 1);
}

function byXPath(schema: Schema, xpath: XPath): Selection {
  const type = typeOf(xpath.root);
  if (type !== 'node-set') {
    const message = `The XPath filter ${quoted(xpath.source)} gives a ${type}, but must give a node-set.`;
    throw new Refusal({ tag: 'invalid-value', message });
  }
  const { nodes, results, ends, unbounded } = surveyFilter(schema, xpath, noMessages);
  return {
    extent: () => ({
      selects: unbounded ? [schema] : results,
      examines: unbounded
        ? within(schema, Infinity)
        : [...nodes, ...[...ends].flatMap((end) => [...within(end, 1)])],
    }),
    nodes: (root, view) => streamNodes(xpath, root, view),
  };
}

function flattened(pattern: Pattern): Pattern[] {
  return [pattern, ...[...pattern.children, ...pattern.conditions.flat()].flatMap(flattened)];
}

function extentOf(patterns: readonly Pattern[]): Extent {
  const all = patterns.flatMap(flattened);
  return {
    selects: new Set(all.filter(({ selects }) => selects).map((pattern) => pattern.schema)),
    examines: all.map((pattern) => pattern.schema),
  };
}

export function selectionOf(schema: Schema, { filter, maxDepth = Infinity }: ReadRequest): Selection {
  if (!filter) return { extent: () => ({ selects: [schema], examines: [] }), nodes: (root) => [root] };
  if (filter.kind === 'xpath') return byXPath(schema, filter.xpath);
  const patterns = patternsOf(schema, filter.nodes, {
    messagesBelow: noMessages,
    countsLevels: maxDepth < Infinity,
  });
  return { extent: () => extentOf(patterns), nodes: (root, view) => selectSubtrees(root, patterns, view) };
}

/** The schema nodes that a read may look at or report. */
export function reachOfRead(
  selection: Selection,
  { config, maxDepth = Infinity }: ReadRequest,
): Set<NodeSchema> {
  const { selects, examines } = selection.extent();
  const reach = new Set(examines);
  // The only state that such a read looks at is what its filter tests.
  if (config === true) return reach;
  for (const selected of selects) {
    for (const node of within(selected, selected.kind === 'root' ? maxDepth + 1 : maxDepth)) reach.add(node);
  }
  return reach;
}

// The filters of RFC 6241 §6 and §8.9, for datastores and for notifications (RFC 5277 §3.6).

import type { Work } from '../../base/index.js';
import { quoted } from '../../base/index.js';
import type { InstancePath, Json, MessageSchema, NodeSchema, Schema, View, XPath } from '../../yang/index.js';
import {
  Cursor,
  EMPTY_NODE,
  entriesOf,
  finish,
  firstOf,
  holdsForMessage,
  isRepeated,
  keyCount,
  limitsOf,
  type Node,
  pace,
  parseXPath,
  Refusal,
  rootOf,
  storedAnnotations,
  storedCursor,
  withSlot,
  type XmlElement,
} from '../../yang/index.js';
import { Budget } from './budget.js';
import { type Declarations, modulesByPrefix } from './prefixes.js';
import { type Pattern, patternsOf } from './subtree-pattern.js';
import { selectSubtrees } from './subtree-select.js';
import {
  type FilterNode,
  filterNodesOf,
  readJsonFilter,
  readPathFilter,
  unwrapped,
} from './subtree-syntax.js';

export type Filter =
  | {
      readonly kind: 'subtree';
      readonly nodes: readonly FilterNode[];
      /** What `prepareForNotifications` has made of the nodes. */
      readonly forNotifications?: readonly Pattern[];
    }
  | { readonly kind: 'xpath'; readonly xpath: XPath };

/** From the element that holds the filter's subtrees. */
export function subtreeFilter(element: XmlElement): Filter {
  const filter = unwrapped(element);
  if (filter !== element && filter.attributes.some(({ name }) => name === 'select')) {
    throw new Refusal({
      tag: 'bad-element',
      message: 'A subtree filter holds an XPath filter. Give the expression alone as the filter.',
      info: { badElement: filter.name },
    });
  }
  return { kind: 'subtree', nodes: filterNodesOf(filter) };
}

/** From the content of an anydata node that came as JSON (RFC 7951 §5.5). */
export function jsonFilter(schema: Schema, json: Json): Filter {
  return { kind: 'subtree', nodes: readJsonFilter(schema, json) };
}

/** Selects what the path leads to. A key that is missing matches any value. The root needs no filter. */
export function pathFilter(path: InstancePath): Filter | undefined {
  return filterForPaths([path]);
}

/** Selects what any of the paths leads to. */
export function filterForPaths(paths: readonly InstancePath[]): Filter | undefined {
  if (paths.some((path) => path.length === 0)) return undefined;
  return { kind: 'subtree', nodes: paths.flatMap(readPathFilter) };
}

/** `prefixes` are the namespace declarations in scope. A name without a prefix matches in any module. */
export function xpathFilter(schema: Schema, text: string, prefixes: Declarations): Filter {
  if (text.length > schema.limits.xpathLength) {
    throw new Refusal({
      tag: 'too-big',
      message: `The XPath filter is longer than ${schema.limits.xpathLength} characters.`,
    });
  }
  try {
    const scope = {
      prefixes: modulesByPrefix(schema, prefixes),
      defaultModule: undefined,
      homeModule: undefined,
    };
    return { kind: 'xpath', xpath: parseXPath(text.trim(), scope, schema.limits) };
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    throw new Refusal({
      tag: 'invalid-value',
      message: `The XPath filter ${quoted(text.trim())} is not valid. ${error.message}`,
    });
  }
}

function notificationsBelow(parent: NodeSchema): readonly MessageSchema[] {
  return 'notifications' in parent ? parent.notifications : [];
}

function bindToNotifications(schema: Schema, nodes: readonly FilterNode[]): Work<Pattern[]> {
  return patternsOf(schema, nodes, { messagesBelow: notificationsBelow, countsLevels: false });
}

/** The same filter, ready to be matched many times. Refuses one that cannot be applied to notifications. */
export function* prepareForNotifications(schema: Schema, filter: Filter): Work<Filter> {
  if (filter.kind !== 'subtree') return filter;
  return { ...filter, forNotifications: yield* bindToNotifications(schema, filter.nodes) };
}

/** The node in a tree that holds what a notification's encoding does: its ancestors, with their keys. */
function alone(node: Cursor, content: Node): Cursor {
  const { schema, parent } = node;
  if (!parent) return storedCursor(rootOf(schema), content);
  const keys = parent.schema.kind === 'list' ? parent.node.slice(0, keyCount(parent.schema)) : EMPTY_NODE;
  const slot = isRepeated(schema) ? entriesOf(schema, [content]) : content;
  const above = alone(parent, 'slot' in schema ? withSlot(keys, schema.slot, slot) : keys);
  return new Cursor(schema, content, above, above.tree);
}

/** The filter sees the notification and no datastore. Throws a Refusal if it goes over the work limit. */
export function* matchesFilter(filter: Filter, message: Cursor): Work<boolean> {
  const sent = alone(message, message.node);
  const budget = new Budget(limitsOf(message.schema));
  const view: View = {
    budget,
    shows: () => true,
    isVoid: () => false,
    annotationsOf: storedAnnotations,
    spend: (steps) => budget.spend(steps),
  };
  if (filter.kind === 'xpath') return yield* pace(holdsForMessage(filter.xpath, sent, view), budget);
  const patterns =
    filter.forNotifications ?? (yield* bindToNotifications(rootOf(message.schema), filter.nodes));
  const first = firstOf(selectSubtrees(sent.root, patterns, view, sent), budget);
  return (yield* pace(finish(first), budget)) !== undefined;
}

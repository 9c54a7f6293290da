// XPath 1.0 §2.2. A reverse axis gives its nodes in reverse document order.

import type { Cursor } from '../data/cursor.js';
import type { Entries, Node } from '../data/node.js';
import type { DataSchema, RepeatedSchema } from '../schema/model.js';
import { childSchemas, isRepeated } from '../schema/navigate.js';
import { valueText } from '../value.js';
import type { Axis } from './ast.js';
import type { Context, Scene } from './context.js';
import { allowsText, type Matcher, matchesName } from './node-test.js';
import {
  AttributeNode,
  DummyNode,
  documentOrder,
  gather,
  isElement,
  isSameChild,
  isSameNode,
  NO_NODES,
  type Nodes,
  Synthetic,
  storedAnnotations,
  TextNode,
  valueTypeOf,
} from './nodes.js';
import { flatten, type Pausable } from './pausing.js';

/** Gives, in document order, the entries that can pass a step's predicates, as far as their keys tell. */
export type Shortlist = (
  list: RepeatedSchema,
  entries: Entries,
  context: Context,
) => Pausable<Iterable<Node | undefined>>;

export interface Search {
  readonly matcher: Matcher;
  readonly shortlist: Shortlist | undefined;
}

/** Whether the scene has the instances of a schema node just as the tree has them. */
export function isUnaltered(scene: Scene, schema: DataSchema): boolean {
  return (schema.config || !scene.configOnly) && !scene.alteration?.removes(schema);
}

export function ifShown(node: Cursor, { view }: Scene): Cursor | undefined {
  if (!view) return node;
  view.spend(1);
  return view.shows(node) ? node : undefined;
}

function* cursorsAt(
  parent: Cursor,
  list: RepeatedSchema,
  entries: Iterable<Node | undefined>,
  scene: Scene,
): Nodes {
  for (const entry of entries) yield entry && ifShown(parent.at(list, entry), scene);
}

export function instancesOf(
  parent: Cursor,
  child: DataSchema,
  context: Context,
  shortlist?: Shortlist,
): Nodes {
  const { scene } = context;
  if (!isUnaltered(scene, child)) {
    const dummy = scene.alteration?.dummy;
    return dummy?.schema === child && isSameNode(dummy.parent, parent) ? [dummy] : NO_NODES;
  }
  if (!isRepeated(child)) {
    const only = parent.instance(child);
    return only ? [ifShown(only, scene)] : NO_NODES;
  }
  const all = parent.slot(child) as Entries | undefined;
  if (!all) return NO_NODES;
  const entries = shortlist ? flatten(shortlist(child, all, context)) : all;
  if (!Array.isArray(entries) || entries.length > 1) return cursorsAt(parent, child, entries, scene);
  return entries[0] ? [ifShown(parent.at(child, entries[0]), scene)] : NO_NODES;
}

export function messageBelow(node: Cursor, { message }: Scene): Cursor | undefined {
  return message && isSameNode(message.parent, node) ? message : undefined;
}

function textBelow(node: Cursor): Cursor | undefined {
  return valueTypeOf(node) && valueText(node.value) !== '' ? new TextNode(node) : undefined;
}

/** The child that the schema does not list, if there is one. */
function extraChild(node: Cursor, matcher: Matcher, scene: Scene): Cursor | undefined {
  return messageBelow(node, scene) ?? (allowsText(matcher.test) ? textBelow(node) : undefined);
}

function ifMatching(node: Cursor | undefined, matcher: Matcher): Cursor | undefined {
  return node && matcher.matches(node) ? node : undefined;
}

function children(node: Cursor, search: Search, context: Context): Nodes {
  if (node instanceof Synthetic) return NO_NODES;
  const schemas = search.matcher.childrenOf(node.schema);
  const extra = ifMatching(extraChild(node, search.matcher, context.scene), search.matcher);
  const only = schemas[0];
  if (!only) return extra ? [extra] : NO_NODES;
  if (schemas.length === 1 && !extra) return instancesOf(node, only, context, search.shortlist);
  return (function* () {
    for (const schema of schemas) yield* instancesOf(node, schema, context, search.shortlist);
    yield extra;
  })();
}

function* descendants(node: Cursor, search: Search, context: Context): Nodes {
  if (node instanceof Synthetic) return;
  const { matcher } = search;
  const { scene } = context;
  for (const schema of scene.message
    ? childSchemas(node.schema)
    : matcher.waysDown(node.schema, scene.meter)) {
    const deeper = scene.message || allowsText(matcher.test) || matcher.waysDown(schema).length > 0;
    for (const child of instancesOf(node, schema, context, deeper ? undefined : search.shortlist)) {
      yield ifMatching(child, matcher);
      if (child && deeper) yield* descendants(child, search, context);
    }
  }
  const extra = extraChild(node, matcher, scene);
  if (extra) yield* selfAndDescendants(extra, search, context);
}

function* selfAndDescendants(node: Cursor, search: Search, context: Context): Nodes {
  yield ifMatching(node, search.matcher);
  yield* descendants(node, search, context);
}

function* selfAndAncestors(start: Cursor | undefined, { matcher }: Search): Nodes {
  for (let node = start; node; node = node.parent) yield ifMatching(node, matcher);
}

function* laterSiblings(node: Cursor, among: readonly DataSchema[], context: Context): Nodes {
  const { parent, schema } = node;
  if (!parent || !isElement(node) || !('slot' in schema)) return;
  for (const sibling of among) {
    if (sibling.slot > schema.slot) yield* instancesOf(parent, sibling, context);
    if (sibling !== schema || !isRepeated(schema)) continue;
    let passed = false;
    for (const entry of instancesOf(parent, sibling, context)) {
      yield passed ? entry : undefined;
      passed ||= entry !== undefined && isSameChild(entry, node);
    }
  }
  yield messageBelow(parent, context.scene);
}

function* entriesBefore(entries: Entries, entry: Node): Generator<Node> {
  for (let at = entries.previous(entry); at; at = entries.previous(at)) yield at;
}

/** State may have no keys to tell an entry's place by. */
function* stateEntriesBefore(entries: Entries, entry: Node): Generator<Node | undefined> {
  const earlier: Node[] = [];
  for (const other of entries) {
    if (entries.compare(other, entry) >= 0) break;
    earlier.push(other);
    yield;
  }
  yield* earlier.reverse();
}

function* earlierSiblings(node: Cursor, among: readonly DataSchema[], context: Context): Nodes {
  const { parent, schema } = node;
  if (!parent || !isElement(node)) return;
  for (const sibling of among.toReversed()) {
    if (!('slot' in schema) || sibling.slot < schema.slot)
      yield* reversed(instancesOf(parent, sibling, context));
    if (sibling !== schema || !isRepeated(sibling) || node instanceof DummyNode) continue;
    const before = sibling.config ? entriesBefore : stateEntriesBefore;
    const entries = before(parent.slot(sibling) as Entries, node.node);
    yield* cursorsAt(parent, sibling, entries, context.scene);
  }
}

export function* reversed(nodes: Nodes): Nodes {
  yield* (yield* gather(nodes)).reverse();
}

function siblingAxis(siblings: typeof laterSiblings): AxisWalk {
  return function* (node, { matcher }, context) {
    if (!node.parent) return;
    for (const sibling of siblings(node, matcher.childrenOf(node.parent.schema), context)) {
      yield ifMatching(sibling, matcher);
    }
  };
}

function* following(start: Cursor, search: Search, context: Context): Nodes {
  if (start instanceof AttributeNode && start.parent) yield* descendants(start.parent, search, context);
  for (let node = start; node.parent; node = node.parent) {
    for (const sibling of laterSiblings(node, childSchemas(node.parent.schema), context)) {
      yield* sibling ? selfAndDescendants(sibling, search, context) : [undefined];
    }
  }
}

function* preceding(start: Cursor, search: Search, context: Context): Nodes {
  for (let node = start; node.parent; node = node.parent) {
    for (const sibling of earlierSiblings(node, childSchemas(node.parent.schema), context)) {
      yield* sibling ? reversed(selfAndDescendants(sibling, search, context)) : [undefined];
    }
  }
}

function attributes(node: Cursor, { matcher }: Search, { scene: { view } }: Context): Nodes {
  if (node instanceof Synthetic) return NO_NODES;
  return [...((view ? view.annotationsOf(node) : storedAnnotations(node)) ?? [])]
    .filter(([annotation]) => matchesName(matcher.test, annotation))
    .map(([annotation, value]) => new AttributeNode(node, annotation, value))
    .sort(documentOrder);
}

type AxisWalk = (node: Cursor, search: Search, context: Context) => Nodes;

export const AXES: Readonly<Record<Axis, AxisWalk>> = {
  self: (node, { matcher }) => [ifMatching(node, matcher)],
  parent: (node, { matcher }) => [ifMatching(node.parent, matcher)],
  child: children,
  descendant: descendants,
  'descendant-or-self': selfAndDescendants,
  ancestor: (node, search) => selfAndAncestors(node.parent, search),
  'ancestor-or-self': selfAndAncestors,
  'following-sibling': siblingAxis(laterSiblings),
  'preceding-sibling': siblingAxis(earlierSiblings),
  following,
  preceding,
  attribute: attributes,
  // Prefixes belong to an encoding, and the tree has none.
  namespace: () => NO_NODES,
};

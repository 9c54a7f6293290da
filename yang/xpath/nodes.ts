// The data model of XPath 1.0 §5, over cursors.

import { Cursor } from '../data/cursor.js';
import { keyOrder } from '../data/entries/key-order.js';
import { type Annotations, EMPTY_NODE, type Entries, metadataOf, positionSlot } from '../data/node.js';
import type { Annotation, DataSchema, Type } from '../schema/model.js';
import { isRepeated } from '../schema/navigate.js';
import type { Value } from '../value.js';
import { find, type Meter, type Pausable } from './pausing.js';

/**
 * A node-set, in document order and worked out as it is read. An `undefined` is no node: it marks work
 * that found nothing, so that a reader can pause in the middle of a long search.
 */
export type Nodes = Iterable<Cursor | undefined>;

export const NO_NODES: readonly Cursor[] = [];

/** A node that is no instance of the schema. It has no children. */
export abstract class Synthetic extends Cursor {}

export class TextNode extends Synthetic {
  constructor(leaf: Cursor) {
    super(leaf.schema, leaf.data, leaf, leaf.tree);
  }
}

/** An annotation of RFC 7952. */
export class AttributeNode extends Synthetic {
  constructor(
    owner: Cursor,
    readonly annotation: Annotation,
    value: Value,
  ) {
    super(owner.schema, value, owner, owner.tree);
  }

  override get value(): Value {
    return this.data as Value;
  }
}

/** Stands for a node while its own `when` is evaluated (RFC 7950 §7.21.5). */
export class DummyNode extends Synthetic {
  constructor(parent: Cursor, schema: DataSchema) {
    super(schema, EMPTY_NODE, parent, parent.tree);
  }
}

export function isElement(node: Cursor): boolean {
  return node instanceof Synthetic ? node instanceof DummyNode : node.schema.kind !== 'root';
}

/** The type of the node's value, if it has one. */
export function valueTypeOf(node: Cursor): Type | undefined {
  if (node instanceof AttributeNode) return node.annotation.type;
  const { schema } = node;
  const typed = schema.kind === 'leaf' || schema.kind === 'leaf-list';
  return typed && !(node instanceof DummyNode) ? schema.type : undefined;
}

export function storedAnnotations(node: Cursor): Annotations | undefined {
  const holder = node.schema.kind === 'leaf' || node.schema.kind === 'anydata' ? node.parent : node;
  return holder && metadataOf(holder.schema, holder.node)?.get(node.schema);
}

/** Most steps of a `must` or `when` find one node at most, and then no generator is needed. */
export function isSingle(nodes: Nodes): nodes is readonly (Cursor | undefined)[] {
  return Array.isArray(nodes) && nodes.length <= 1;
}

const always = (): boolean => true;

export function firstOf(nodes: Nodes, meter: Meter | undefined): Pausable<Cursor | undefined> {
  return isSingle(nodes) ? nodes[0] : find(nodes, always, meter);
}

/** Gathers the nodes, and passes the pauses on. */
export function* gather(nodes: Nodes): Generator<undefined, Cursor[]> {
  const all: Cursor[] = [];
  for (const node of nodes) {
    if (node) all.push(node);
    yield;
  }
  return all;
}

/** Whether two children of one node are the same. Cursors are made anew on every walk. */
export function isSameChild(a: Cursor, b: Cursor): boolean {
  if (a === b) return true;
  const { schema } = a;
  if (schema !== b.schema) return false;
  if (a instanceof Synthetic || b instanceof Synthetic)
    return rankOf(a) === rankOf(b) && nameOrder(a, b) === 0;
  if (a.data === b.data || !isRepeated(schema)) return true;
  if (schema.kind === 'list' && schema.keys.length > 0)
    return keyOrder(schema.keys.length)(a.node, b.node) === 0;
  const position = a.node[positionSlot(schema)];
  return position !== undefined && position === b.node[positionSlot(schema)];
}

export function isSameNode(a: Cursor | undefined, b: Cursor | undefined): boolean {
  return (
    a === b || (a !== undefined && b !== undefined && isSameChild(a, b) && isSameNode(a.parent, b.parent))
  );
}

/** Attributes come first, and a message last. */
function rankOf(node: Cursor): number {
  if (node instanceof AttributeNode) return -2;
  if (node instanceof TextNode) return -1;
  return 'slot' in node.schema ? node.schema.slot : Number.MAX_SAFE_INTEGER;
}

function nameOrder(a: Cursor, b: Cursor): number {
  if (!(a instanceof AttributeNode && b instanceof AttributeNode) || a.annotation === b.annotation) return 0;
  const [x, y] = [a.annotation, b.annotation];
  return `${x.module.name}:${x.name}` < `${y.module.name}:${y.name}` ? -1 : 1;
}

function siblingOrder(a: Cursor, b: Cursor): number {
  if (isSameChild(a, b)) return 0;
  const order = rankOf(a) - rankOf(b) || nameOrder(a, b);
  if (order !== 0 || !a.parent || !isRepeated(a.schema)) return order;
  return (a.parent.slot(a.schema) as Entries).compare(a.node, b.node);
}

export function levelOf(node: Cursor): number {
  return node.parent ? levelOf(node.parent) + 1 : 0;
}

function orderOnOneLevel(a: Cursor | undefined, b: Cursor | undefined): number {
  return a === b || !a || !b ? 0 : orderOnOneLevel(a.parent, b.parent) || siblingOrder(a, b);
}

export function ancestorAbove(node: Cursor, levels: number): Cursor {
  return levels > 0 && node.parent ? ancestorAbove(node.parent, levels - 1) : node;
}

/** Schema order among siblings, and a list's own order among its entries. */
export function documentOrder(a: Cursor, b: Cursor): number {
  const deeper = levelOf(a) - levelOf(b);
  return orderOnOneLevel(ancestorAbove(a, deeper), ancestorAbove(b, -deeper)) || deeper;
}

/** Drops the repeats from nodes that are in document order. */
export function* distinct(nodes: Nodes): Nodes {
  let last: Cursor | undefined;
  for (const node of nodes) {
    yield node && !isSameNode(node, last) ? node : undefined;
    last = node ?? last;
  }
}

const NOT_STARTED = { done: false, value: undefined } as const;

export function* union(left: Nodes, right: Nodes): Nodes {
  const lefts = left[Symbol.iterator]();
  const rights = right[Symbol.iterator]();
  // Each side starts in a turn of its own, or a long union would start all of its operands at once.
  let a: IteratorResult<Cursor | undefined> = NOT_STARTED;
  let b: IteratorResult<Cursor | undefined> = NOT_STARTED;
  while (!a.done || !b.done) {
    if (!a.done && (b.done || !a.value || (b.value && documentOrder(a.value, b.value) < 0))) {
      yield a.value;
      a = lefts.next();
    } else {
      if (!a.done && b.value && isSameNode(a.value, b.value)) a = lefts.next();
      yield b.value;
      b = rights.next();
    }
  }
}

// The immutable data tree. A node holds only values: its schema, parent and path belong to a cursor.

import type { Work } from '../../base/index.js';
import type { Annotation, NodeSchema } from '../schema/model.js';
import type { Json, Value } from '../value.js';

/**
 * The root, a container, a list entry or a message: one slot per child, as its schema lays them out.
 * A leaf-list's entry is a node too, with its value in slot 0. Trailing slots may be missing. Empty
 * lists and empty non-presence containers are never stored.
 */
export type Node = readonly (Slot | Metadata | undefined)[];

/** A leaf's value, an anydata's content, a container, or the entries of a list or leaf-list. */
export type Slot = Value | Anydata | Node | Entries;

export const EMPTY_NODE: Node = [];

/** Key values in the order of the `key` statement. An entry, which starts with them, serves as its own key. */
export type Key = Node;

/** The entries of one list or leaf-list. Iteration is in document order. */
export interface Entries extends Iterable<Node> {
  readonly size: number;
  get(key: Key): Node | undefined;
  /** The entries whose leading keys have these values, in key order. */
  startingWith(keys: readonly Value[]): Iterable<Node>;
  /** Of state that is in key order and has an index for `startingWith`, as configuration does. */
  readonly isIndexed?: boolean;
  /** Of state whose `get` may take long: the entries with these whole keys, in document order and with pauses. */
  search?(keys: readonly Key[]): Iterable<Node | undefined>;
  /** Negative when `a` comes first in document order. Both are entries of this list. */
  compare(a: Node, b: Node): number;
  /** The entry that precedes the one with this key in document order. */
  previous(key: Key): Node | undefined;
  /** What differs from an earlier version, at a cost that follows the difference and not the size. */
  changesSince(before: Entries): Work<EntryChange[]>;
  edit(): EntriesDraft;
}

/**
 * Removals come first, then the rest in the new document order. So putting each entry that is new or
 * moved behind its new predecessor, in turn, makes the old list the new one.
 */
export interface EntryChange {
  readonly before: Node | undefined;
  readonly after: Node | undefined;
  /** It is in both versions of a user-ordered list, and its place among the others has changed. */
  readonly moved: boolean;
}

/** RFC 7950 §7.7.9. */
export type Placement =
  { readonly where: 'first' | 'last' } | { readonly where: 'before' | 'after'; readonly key: Key };

/** A private copy for a batch of changes. It must not be used after `finish`. */
export interface EntriesDraft {
  get(key: Key): Node | undefined;
  /** Without a placement a new entry goes last and an old one stays. A placement's key must exist. */
  set(entry: Node, placement?: Placement): void;
  /** Adds an entry unless its key is taken, with one search for both. Not every kind of list has it. */
  add?(entry: Node): boolean;
  delete(key: Key): void;
  /** The entries that the draft was made from, if nothing has changed. */
  finish(): Entries;
}

export interface XmlAttribute {
  readonly namespace: string;
  readonly name: string;
  readonly value: string;
}

/** XML that no schema describes. It is plain data, so it can be stored as JSON. */
export interface XmlElement {
  /** Empty when it has none. */
  readonly namespace: string;
  readonly name: string;
  readonly attributes: readonly XmlAttribute[];
  /** The namespaces in scope as [prefix, namespace], since text may use them. The default one has prefix ''. */
  readonly prefixes: readonly (readonly [string, string])[];
  readonly children: readonly (XmlElement | string)[];
}

/** The content of an anydata or anyxml node, in the encoding that it came in. */
export type Anydata =
  { readonly format: 'xml'; readonly element: XmlElement } | { readonly format: 'json'; readonly json: Json };

export type Annotations = ReadonlyMap<Annotation, Value>;

/** RFC 7952 annotations of a node and of its leaves, by schema. They sit in the slot after the last child's. */
export type Metadata = ReadonlyMap<NodeSchema, Annotations>;

export function metadataSlot(schema: NodeSchema): number {
  return 'children' in schema ? schema.children.length : 1;
}

export function metadataOf(schema: NodeSchema, node: Node): Metadata | undefined {
  return node[metadataSlot(schema)] as Metadata | undefined;
}

/** An entry of state that is made anew on every walk keeps its position here, since it may have no key. */
export function positionSlot(schema: NodeSchema): number {
  return metadataSlot(schema) + 1;
}

export function isEmptyNode(node: Node): boolean {
  return node.every((slot) => slot === undefined);
}

export function withSlot(node: Node, index: number, slot: Slot | Metadata | undefined): Node {
  if (node[index] === slot) return node;
  // Allocated at its final size: an array that grows keeps a dozen spare slots.
  const copy = new Array<Slot | Metadata | undefined>(Math.max(node.length, index + 1));
  for (let i = 0; i < node.length; i++) copy[i] = node[i];
  copy[index] = slot;
  return copy;
}

// Data as it was written, in an edit or a file: typed and canonical, but not yet part of a tree.

import type { LeafSchema } from '../schema/model.js';
import type { Position } from '../text/position.js';
import type { Value } from '../value.js';
import type { Annotations, Anydata, Metadata, Placement } from './node.js';

/**
 * Laid out as a node is, so that an entry of plain leaves can go into the tree as it stands. A list or
 * leaf-list has an array of entries in the order written; a leaf-list's entry is `[value]`. Every list
 * entry has all its keys, and they are never marked.
 */
export type Fragment = readonly (FragmentSlot | undefined)[];

export type FragmentEntry = Fragment | Marked<Fragment>;

export type FragmentSlot = Value | Anydata | Fragment | Marked | readonly FragmentEntry[];

/** RFC 6241 §7.2. */
export type EditOperation = 'merge' | 'replace' | 'create' | 'delete' | 'remove';

export function isDeletion(operation: EditOperation | 'none' | undefined): boolean {
  return operation === 'delete' || operation === 'remove';
}

export interface Marks {
  readonly operation?: EditOperation | undefined;
  /** A `create` of a leaf that is tagged as a default: nothing is stored, and nothing may be (RFC 6243 §4.5.2). */
  readonly mustBeAbsent?: boolean | undefined;
  readonly placement?: Placement | undefined;
  readonly annotations?: Annotations | undefined;
  /** Of an entry's keys, which cannot be marked themselves. */
  readonly keyAnnotations?: Metadata | undefined;
  readonly position?: Position | undefined;
}

/** Wraps the few nodes that carry more than their content. A leaf being deleted has the content `null`. */
export class Marked<Content = Value | Anydata | Fragment> {
  constructor(
    readonly content: Content,
    readonly marks: Marks,
  ) {}
}

export function marked<Content>(content: Content, marks: Marks | undefined): Content | Marked<Content> {
  return marks ? new Marked(content, marks) : content;
}

export function withKeyAnnotations(
  marks: Marks | undefined,
  key: LeafSchema,
  annotations: Annotations,
): Marks {
  return { ...marks, keyAnnotations: new Map(marks?.keyAnnotations).set(key, annotations) };
}

export function contentOf<Content>(item: Content | Marked<Content>): Content {
  return item instanceof Marked ? item.content : item;
}

export function marksOf(item: unknown): Marks | undefined {
  return item instanceof Marked ? item.marks : undefined;
}

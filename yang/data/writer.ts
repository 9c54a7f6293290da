// Data that is made as it is written. A reply of any size then costs the memory of one entry, in any encoding.

import type { Work } from '../../base/index.js';
import type {
  AnydataSchema,
  ContainerSchema,
  DataSchema,
  ListSchema,
  NotificationSchema,
  ParentSchema,
  TypedSchema,
} from '../schema/model.js';
import type { Value } from '../value.js';
import type { Annotations, Anydata, Node, Slot } from './node.js';

/** The children of an open anydata node are modelled data, from any one place in the schema. */
export type OpenSchema = ContainerSchema | ListSchema | NotificationSchema | AnydataSchema;

/**
 * Takes data in document order: children in the order of the schema, and the entries of a list one after another.
 * All that is opened is written, so a producer must not open a non-presence container that stays empty.
 */
export interface DataWriter {
  /** Starts a container, one list entry, a notification or an anydata node. */
  open(schema: OpenSchema, annotations?: Annotations): void;
  close(): void;
  /** A leaf, one entry of a leaf-list, or an anydata node with content that no schema describes. */
  value(schema: TypedSchema | AnydataSchema, value: Value | Anydata, annotations?: Annotations): void;
  /** All instances of one child, as a tree holds them. The annotations are those of a leaf or anydata. */
  slot(schema: DataSchema, slot: Slot, annotations?: Annotations): Work;
  /** All children of a node of a tree, with their annotations. */
  children(parent: ParentSchema, node: Node): Work;
}

/** The children of one node. It belongs to a snapshot, so writing it again gives the same. */
export interface Data {
  readonly schema: ParentSchema;
  /** Each `yield` lets the writer's owner send on what it has, and wait for a slow reader. */
  writeTo(writer: DataWriter): Work;
}

export function dataOf(schema: ParentSchema, node: Node): Data {
  return { schema, writeTo: (writer) => writer.children(schema, node) };
}

/** An encoder yields once it holds this much text. */
export const PIECE_LENGTH = 16 * 1024;

/**
 * The text that `writing` appends, in pieces of about 16 KiB, each made when it is asked for. An empty piece means
 * that the data is taking time, and lets the caller pause.
 */
export function* inPieces(buffer: { text: string }, writing: Work): Iterable<string> {
  for (const _ of writing) {
    const piece = buffer.text.length >= PIECE_LENGTH ? buffer.text : '';
    if (piece !== '') buffer.text = '';
    yield piece;
  }
  if (buffer.text !== '') yield buffer.text;
}

// The `differences` container of RFC 9144, made as it is written: a patch can be as large as a datastore.

import type { Work } from '../../base/index.js';
import type { PatchEdit } from '../../datastore/index.js';
import type {
  AnydataSchema,
  ContainerSchema,
  Cursor,
  Data,
  DataWriter,
  ListSchema,
  MessageSchema,
  NodeSchema,
} from '../../yang/index.js';
import {
  type Annotations,
  EMPTY_NODE,
  type Entries,
  entriesOf,
  type InstancePath,
  isRepeated,
  memberName,
  metadataOf,
  metadataSlot,
  type Node,
  rootOf,
  stepTo,
  storedAnnotations,
  valueText,
  withSlot,
} from '../../yang/index.js';
import { requireChild } from './output.js';

function percentEncoded(text: string): string {
  return encodeURIComponent(text).replace(
    /[!'()*]/g,
    (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`,
  );
}

/** RFC 8040 §3.5.3. */
export function resourcePath(path: InstancePath): string {
  const segments = path.map(({ schema, keys = [] }) => {
    const values = keys.map((key) => percentEncoded(valueText(key)));
    return values.length > 0 ? `${memberName(schema)}=${values.join(',')}` : memberName(schema);
  });
  return `/${segments.join('/')}`;
}

/** A value stands apart from its ancestors, and so must state the origin that it has from them. */
function annotationsOf(node: Cursor): Annotations | undefined {
  const own = storedAnnotations(node);
  const origin = rootOf(node.schema).modules.get('ietf-origin')?.annotations.get('origin');
  if (!origin || !('config' in node.schema && node.schema.config)) return own;
  for (let at: Cursor | undefined = node; at; at = at.parent) {
    const value = storedAnnotations(at)?.get(origin);
    if (value !== undefined) return new Map(own).set(origin, value);
  }
  return own;
}

function annotated(
  holder: NodeSchema,
  node: Node,
  owner: NodeSchema,
  annotations: Annotations | undefined,
): Node {
  if (!annotations) return node;
  return withSlot(node, metadataSlot(holder), new Map(metadataOf(holder, node)).set(owner, annotations));
}

/** A node of the target's parent that holds the target alone, as it is on one side. */
function valueIn(parent: Cursor, { schema, instance }: PatchEdit): Node {
  if (!instance) return withSlot(EMPTY_NODE, schema.slot, parent.slot(schema));
  const target = (
    isRepeated(schema) ? parent.lookUp(schema, instance.node) : parent.instance(schema)
  ) as Cursor;
  if (schema.kind === 'leaf' || schema.kind === 'anydata') {
    return annotated(
      schema.parent,
      withSlot(EMPTY_NODE, schema.slot, target.data),
      schema,
      annotationsOf(target),
    );
  }
  const node = annotated(schema, target.node, schema, annotationsOf(target));
  return withSlot(EMPTY_NODE, schema.slot, isRepeated(schema) ? entriesOf(schema, [node]) : node);
}

function placementOf({ operation, parent, schema, instance }: PatchEdit): Record<string, string> {
  if (!instance || (operation !== 'insert' && operation !== 'move')) return {};
  const previous = (parent.cursor.slot(schema) as Entries).previous(instance.node);
  if (!previous) return { where: 'first' };
  return { point: resourcePath([...parent.cursor.path(), stepTo(schema, previous)]), where: 'after' };
}

function* writeEdit(writer: DataWriter, list: ListSchema, edit: PatchEdit, id: number): Work {
  const { operation, parent, schema, instance } = edit;
  const target = resourcePath([...parent.cursor.path(), stepTo(schema, instance?.node)]);
  const leaves = { 'edit-id': String(id), operation, target, ...placementOf(edit) };
  const sides = {
    value: operation !== 'delete' && operation !== 'move' && parent.after,
    'source-value': (operation === 'delete' || operation === 'replace') && parent.before,
  };
  writer.open(list);
  for (const [name, value] of Object.entries(leaves)) writer.value(requireChild(list, name), value);
  for (const [name, side] of Object.entries(sides)) {
    if (!side) continue;
    writer.open(requireChild<AnydataSchema>(list, name));
    yield* writer.children(schema.parent, valueIn(side, edit));
    writer.close();
  }
  writer.close();
}

/** `output` is that of an operation which has the container. */
export function describeDifferences(
  output: MessageSchema,
  patchId: string,
  edits: readonly PatchEdit[],
): Data {
  const differences = requireChild<ContainerSchema>(output, 'differences');
  const patch = requireChild<ContainerSchema>(differences, 'yang-patch');
  const list = requireChild<ListSchema>(patch, 'edit');
  return {
    schema: output,
    *writeTo(writer) {
      writer.open(differences);
      writer.open(patch);
      writer.value(requireChild(patch, 'patch-id'), patchId);
      for (const [index, edit] of edits.entries()) {
        yield* writeEdit(writer, list, edit, index + 1);
        // One target can be as long as its keys are, so each edit may be the one that fills a piece.
        yield;
      }
      writer.close();
      writer.close();
    },
  };
}

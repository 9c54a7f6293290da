// The `differences` container of RFC 9144 as XML, written as it is sent: a patch can be as large as a datastore.
import type { PatchEdit } from '../../../datastore/index.js';
import type { Cursor, NodeSchema } from '../../../yang/index.js';
import {
  type Annotations,
  EMPTY_NODE,
  type Entries,
  entriesOf,
  escapeText,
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
  writeXml,
} from '../../../yang/index.js';

function percentEncoded(text: string): string {
  return encodeURIComponent(text).replace(
    /[!'()*]/g,
    (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`,
  );
}

/** RFC 8040 §3.5.3. */
function resourcePath(path: InstancePath): string {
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

function* valueElement(name: string, parent: Cursor | undefined, edit: PatchEdit): Generator<string> {
  if (!parent) return;
  yield `        <${name}>\n`;
  yield* writeXml(edit.schema.parent, valueIn(parent, edit), { indent: 5 });
  yield `        </${name}>\n`;
}

function placementOf({ operation, parent, schema, instance }: PatchEdit): Record<string, string> {
  if (!instance || (operation !== 'insert' && operation !== 'move')) return {};
  const previous = (parent.cursor.slot(schema) as Entries).previous(instance.node);
  if (!previous) return { where: 'first' };
  return { point: resourcePath([...parent.cursor.path(), stepTo(schema, previous)]), where: 'after' };
}

function* editElement(edit: PatchEdit, id: number): Generator<string> {
  const { operation, parent, schema, instance } = edit;
  const target = resourcePath([...parent.cursor.path(), stepTo(schema, instance?.node)]);
  const leaves = Object.entries({ 'edit-id': id, operation, target, ...placementOf(edit) });
  yield `      <edit>\n${leaves.map(([name, value]) => `        <${name}>${value}</${name}>\n`).join('')}`;
  if (operation !== 'delete' && operation !== 'move') yield* valueElement('value', parent.after, edit);
  if (operation === 'delete' || operation === 'replace')
    yield* valueElement('source-value', parent.before, edit);
  yield '      </edit>\n';
}

/** The content of a reply. `namespace` is that of the operation whose output has the container. */
export function* differencesElement(
  namespace: string,
  patchId: string,
  edits: readonly PatchEdit[],
): Generator<string> {
  yield `  <differences xmlns="${namespace}">\n    <yang-patch>\n      <patch-id>${escapeText(patchId)}</patch-id>\n`;
  for (const [index, edit] of edits.entries()) yield* editElement(edit, index + 1);
  yield '    </yang-patch>\n  </differences>\n';
}

import type { Cursor, DataSchema, NodeSchema, Report } from '../../../yang/index.js';
import { descendantsOf, isParent } from '../../../yang/index.js';
import type { Statement } from '../model.js';
import { attempt, dispositionOf, type ModelReader, type PartReaders, reportAt } from './reader.js';

const GROUPS: ReadonlySet<string> = new Set(['config', 'bgp-conditions', 'bgp-actions']);

/** What is configured below a node: neither defaults nor state. A leaf-list shows as its first entry. */
function configuredChildren(parent: Cursor): Cursor[] {
  const children: Cursor[] = [];
  for (const child of isParent(parent.schema) ? parent.schema.children : []) {
    const instance = parent.node[child.slot] === undefined ? undefined : parent.instance(child);
    if (instance) children.push(instance);
  }
  return children;
}

const augmented = new WeakMap<NodeSchema, boolean>();

function isForeign({ module }: DataSchema, reader: ModelReader): boolean {
  return !reader.modules.includes(module.name);
}

/** To skip a condition would make its statement match too much, so whatever is not understood is refused. */
function refuse(node: Cursor, report: Report): void {
  const { module, name } = node.schema as DataSchema;
  reportAt(node, `Signalbox cannot evaluate ${module.name}:${name}.`, report);
}

function refuseForeign(parent: Cursor, reader: ModelReader, report: Report): void {
  const { schema } = parent;
  if (!augmented.has(schema)) {
    augmented.set(
      schema,
      [...descendantsOf(schema)].some((node) => isForeign(node, reader)),
    );
  }
  for (const child of augmented.get(schema) ? configuredChildren(parent) : []) {
    if (isForeign(child.schema as DataSchema, reader)) refuse(child, report);
    else refuseForeign(child, reader, report);
  }
}

function readParts<Part>(
  parent: Cursor,
  readers: PartReaders<Part>,
  reader: ModelReader,
  report: Report,
): Part[] {
  const parts: Part[] = [];
  for (const child of configuredChildren(parent)) {
    const schema = child.schema as DataSchema;
    const read = readers.get(schema.name);
    if (isForeign(schema, reader)) refuse(child, report);
    else if (GROUPS.has(schema.name)) parts.push(...readParts(child, readers, reader, report));
    else if (!read) refuse(child, report);
    else {
      refuseForeign(child, reader, report);
      const part = attempt(child, read, report);
      if (part) parts.push(part);
    }
  }
  // Without the spare slots of an array that grew, since a policy may have very many statements.
  return parts.slice();
}

export function readStatement(entry: Cursor, reader: ModelReader, report: Report): Statement {
  const partsOf = <Part>(name: string, readers: PartReaders<Part>): Part[] => {
    const parent = entry.get(name);
    return parent ? readParts(parent, readers, reader, report) : [];
  };
  return {
    name: String(entry.node[0]),
    call: entry.text(reader.callPolicy),
    conditions: partsOf('conditions', reader.conditions),
    actions: partsOf('actions', reader.actions),
    result: dispositionOf(entry.text(reader.policyResult)),
  };
}

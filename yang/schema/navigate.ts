import type { InputLimits } from '../limits.js';
import type { DataSchema, NodeSchema, ParentSchema, RepeatedSchema, Schema } from './model.js';

export function isParent(schema: NodeSchema): schema is ParentSchema {
  return schema.kind !== 'leaf' && schema.kind !== 'leaf-list' && schema.kind !== 'anydata';
}

export function isRepeated(schema: NodeSchema): schema is RepeatedSchema {
  return schema.kind === 'list' || schema.kind === 'leaf-list';
}

export function childSchemas(parent: NodeSchema): readonly DataSchema[] {
  return isParent(parent) ? parent.children : [];
}

/** Entries of state and of messages without keys may repeat, and so have no name (RFC 7950 §7.7, §7.8.2). */
export function mayRepeat(schema: DataSchema): boolean {
  return schema.kind === 'leaf-list' ? !schema.config : schema.kind === 'list' && schema.keys.length === 0;
}

export function isNonPresence(schema: NodeSchema): boolean {
  return schema.kind === 'container' && !schema.presence;
}

export function isKey(schema: DataSchema): boolean {
  return schema.parent.kind === 'list' && schema.slot < schema.parent.keys.length;
}

/** How many leading slots identify an entry. A leaf-list's entry is identified by its value. */
export function keyCount(schema: RepeatedSchema): number {
  return schema.kind === 'list' ? schema.keys.length : 1;
}

export function rootOf(schema: NodeSchema): Schema {
  return schema.kind === 'root' ? schema : rootOf(schema.parent);
}

export function limitsOf(schema: NodeSchema): InputLimits {
  return rootOf(schema).limits;
}

/** The root has depth 0. */
export function depthOf(schema: NodeSchema): number {
  return schema.kind === 'root' ? 0 : depthOf(schema.parent) + 1;
}

/** The nodes from the top level down to this one. */
export function lineageOf(schema: NodeSchema): Exclude<NodeSchema, Schema>[] {
  return schema.kind === 'root' ? [] : [...lineageOf(schema.parent), schema];
}

/** All data nodes below, each before its own children. */
export function* descendantsOf(schema: NodeSchema): Generator<DataSchema> {
  if (!isParent(schema)) return;
  for (const child of schema.children) {
    yield child;
    yield* descendantsOf(child);
  }
}

/** Finds `module:name`, or a bare name: in the parent's own module, or else in the only one that has it. */
export function findChild(parent: NodeSchema, name: string): DataSchema | undefined {
  if (!isParent(parent)) return undefined;
  const colon = name.indexOf(':');
  const candidates = parent.childrenByName.get(name.slice(colon + 1));
  if (colon < 0 && candidates?.length === 1) return candidates[0];
  const module = colon >= 0 ? name.slice(0, colon) : parent.kind === 'root' ? undefined : parent.module.name;
  return candidates?.find((child) => child.module.name === module);
}

/** Follows a path of names such as `/ietf-routing:routing/ribs`, downwards from `start`. */
export function findDescendant(start: NodeSchema, path: string): DataSchema | undefined {
  let found: DataSchema | undefined;
  for (const name of path.split('/').filter(Boolean)) {
    found = findChild(found ?? start, name);
    if (!found) return undefined;
  }
  return found;
}

const knownLines = new WeakMap<NodeSchema, Map<string, readonly DataSchema[]>>();

/** Code asks few paths, at each commit. A library's caller could make up any number. */
const MOST_KNOWN_LINES = 1000;

/** The nodes on the way to a descendant, or none if the schema lacks it. */
export function findLine(start: NodeSchema, path: string): readonly DataSchema[] {
  return knownLines.get(start)?.get(path) ?? learnLine(start, path);
}

function learnLine(start: NodeSchema, path: string): readonly DataSchema[] {
  const end = findDescendant(start, path);
  const line = end ? (lineageOf(end).slice(depthOf(start)) as DataSchema[]) : [];
  const known = knownLines.get(start) ?? new Map<string, readonly DataSchema[]>();
  if (known.size < MOST_KNOWN_LINES) knownLines.set(start, known.set(path, line));
  return line;
}

/** The node's name as RFC 7951 §4 writes it: qualified where its module differs from its parent's. */
export function memberName(schema: Exclude<NodeSchema, Schema>): string {
  const { parent, module, name } = schema;
  return parent.kind !== 'root' && parent.module === module ? name : `${module.name}:${name}`;
}

export function schemaPath(schema: NodeSchema): string {
  return `/${lineageOf(schema).map(memberName).join('/')}`;
}

export function hasExtension(schema: Pick<DataSchema, 'extensions'>, module: string, name: string): boolean {
  return schema.extensions.some((extension) => extension.module === module && extension.name === name);
}

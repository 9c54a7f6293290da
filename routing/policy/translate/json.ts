// Builds RFC 7951 JSON from paths, with the schema supplying module names and keys.
import type { DataSchema, NodeSchema, TypedSchema } from '../../../yang/index.js';
import {
  findChild,
  findDescendant,
  InvalidValue,
  isJsonArray,
  type Json,
  type JsonObject,
  memberName,
  parseJsonValue,
  rootOf,
  type Value,
} from '../../../yang/index.js';
import { type Leaves, refuse } from './writer.js';

type Members = Record<string, Json>;

export function nodeAt(parent: NodeSchema, path: string): DataSchema {
  return findDescendant(parent, path) ?? refuse(`The output's modules have no ${path}.`);
}

export function fits(leaf: TypedSchema, json: Json): boolean {
  return !(parseJsonValue(leaf.type, json, rootOf(leaf), leaf.module) instanceof InvalidValue);
}

/** Refuses a value that its leaf does not take, such as an address with a zone in OpenConfig. */
export function checkValue(node: DataSchema, json: Json): void {
  if (!('type' in node)) return;
  for (const value of node.kind === 'leaf-list' && isJsonArray(json) ? json : [json]) {
    if (!fits(node, value)) refuse(`${node.module.name}:${node.name} cannot be ${JSON.stringify(value)}.`);
  }
}

function put(into: Members, parent: NodeSchema, [name = '', ...below]: string[], json: Json): void {
  const child = nodeAt(parent, name);
  const member = memberName(child);
  if (below.length === 0) into[member] = json;
  else {
    into[member] ??= {};
    put(into[member] as Members, child, below, json);
  }
}

export function objectOf(parent: NodeSchema, leaves: Leaves): JsonObject {
  const members: Members = {};
  for (const [path, json] of Object.entries(leaves)) {
    if (json === undefined || (isJsonArray(json) && json.length === 0)) continue;
    put(members, parent, path.split('/'), json);
  }
  return members;
}

/** OpenConfig repeats an entry's keys in its `config`. */
export function entryOf(list: DataSchema, keys: readonly Value[], leaves: Leaves = {}): JsonObject {
  const places = findChild(list, 'config') ? ['', 'config/'] : [''];
  const keyLeaves = (list.kind === 'list' ? list.keys : []).flatMap(({ name }, index) =>
    places.map((place) => [place + name, keys[index]]),
  );
  return objectOf(list, { ...Object.fromEntries(keyLeaves), ...leaves });
}

// Which node a member of a file stands for, when its name is not as RFC 7951 §4 writes it.

import { alternatives, quoted } from '../../base/index.js';
import { type Problem, unknownNode } from '../encoding/problems.js';
import type { DataSchema, NodeSchema, Schema } from '../schema/model.js';
import { childSchemas, isParent } from '../schema/navigate.js';
import { isJsonArray, isJsonObject, type Json } from '../value.js';

export function splitName(member: string): { module: string | undefined; name: string } {
  const colon = member.indexOf(':');
  return {
    module: colon > 0 ? member.slice(0, colon) : undefined,
    name: colon > 0 ? member.slice(colon + 1) : member,
  };
}

/** By a module's name or by its prefix. */
export function isImplemented(root: Schema, module: string): boolean {
  return root.allModules.some((each) => each.implemented && (each.name === module || each.prefix === module));
}

function isCalled(node: DataSchema, member: string): boolean {
  const { module, name } = splitName(member);
  return node.name === name && [undefined, node.module.name, node.module.prefix].includes(module);
}

/** The children with that name, which may lack its module or have the module's prefix. */
export function nodesCalled(parent: NodeSchema, member: string): readonly DataSchema[] {
  const namesakes = isParent(parent) ? parent.childrenByName.get(splitName(member).name) : undefined;
  return namesakes?.filter((node) => isCalled(node, member)) ?? [];
}

/** The nodes with that name that containers alone lead to, so that no key is needed to say where they are. */
export function nestedNodesCalled(parent: NodeSchema, member: string): DataSchema[] {
  return childSchemas(parent).flatMap((child) =>
    child.kind === 'container' ? [...nodesCalled(child, member), ...nestedNodesCalled(child, member)] : [],
  );
}

/** How many of the names within `json` are nodes, if it is read as `node`. */
export function countKnownNames(node: NodeSchema, json: Json): number {
  if (isJsonArray(json)) return json.reduce((sum: number, entry) => sum + countKnownNames(node, entry), 0);
  if (!isJsonObject(json) || !isParent(node)) return 0;
  let count = 0;
  for (const member in json) {
    const inner = json[member] ?? null;
    const [child] = nodesCalled(node, member);
    if (child) count += 1 + countKnownNames(child, inner);
    else if (node.kind === 'list' && isLabelledEntry(node, inner)) count += countKnownNames(node, inner);
  }
  return count;
}

/** Whether a member of an object that stands for a list is an entry, labelled with its keys. */
export function isLabelledEntry(list: NodeSchema, json: Json | undefined): boolean {
  return isJsonObject(json) && Object.keys(json).some((member) => nodesCalled(list, member).length > 0);
}

/** Those of the candidates that know the most names in `json`. */
export function bestFitting(candidates: readonly DataSchema[], json: Json): readonly DataSchema[] {
  if (candidates.length < 2) return candidates;
  const counts = candidates.map((node) => countKnownNames(node, json));
  return candidates.filter((_, index) => counts[index] === Math.max(...counts));
}

export function ambiguousMember(member: string, candidates: readonly DataSchema[]): Problem {
  const names = new Set(candidates.map(({ module, name }) => `"${module.name}:${name}"`));
  const remedy = names.size > 1 ? `Write it as ${alternatives([...names])}.` : 'Put it within its parents.';
  const why = `several modules have it, and its content does not tell which is meant. ${remedy}`;
  return { ...unknownNode(member, why), what: `Ambiguous node ${quoted(member)}` };
}

// A user's file may stand in for a bundled module. Vendors ship altered copies of the standard modules, so a
// stand-in is used only if the server's own modules compile with it, and lose nothing by it.
import { basename } from 'node:path';
import type { NodeSchema, Schema } from '../schema/model.js';
import { isParent, schemaPath } from '../schema/navigate.js';
import { formatPosition } from '../text/position.js';
import { ModuleErrors } from './errors.js';

/** Compiles the server's own modules with these stand-ins, by name, and no others. */
export type Trial = (standIns: readonly string[]) => Schema;

function* nodesOf(parent: NodeSchema): Generator<NodeSchema> {
  const operations =
    'operations' in parent ? parent.operations.flatMap(({ input, output }) => [input, output]) : [];
  const notifications = 'notifications' in parent ? parent.notifications : [];
  for (const node of [...(isParent(parent) ? parent.children : []), ...operations, ...notifications]) {
    yield node;
    yield* nodesOf(node);
  }
}

/** In words: all that the server's code may count on. */
function* describeParts(schema: Schema): Generator<string> {
  for (const node of nodesOf(schema))
    yield `the ${node.kind} ${schemaPath(node)}${'type' in node ? ` of type ${node.type.kind}` : ''}`;
  for (const id of schema.identities.keys()) yield `the identity ${id}`;
  for (const { name, namespace, features } of schema.modules.values()) {
    yield `the namespace ${namespace}`;
    for (const feature of features) yield `the feature ${name}:${feature}`;
  }
}

function findObjection(
  trial: Trial,
  standIns: readonly string[],
  required: () => readonly string[],
): string | undefined {
  try {
    const present = new Set(describeParts(trial(standIns)));
    const lost = required().find((part) => !present.has(part));
    return lost && `The server would lack ${lost}.`;
  } catch (error) {
    if (!(error instanceof ModuleErrors)) throw error;
    const [{ position, message } = { position: undefined, message: '' }] = error.errors;
    return position
      ? `${formatPosition({ ...position, file: basename(position.file) })}: ${message}`
      : message;
  }
}

/** By name, why each stand-in that cannot be used cannot. Most can, so they are tried together and then by halves. */
export function vetStandIns(names: readonly string[], trial: Trial): Map<string, string> {
  const objections = new Map<string, string>();
  const accepted: string[] = [];
  let parts: string[] | undefined;
  const required = (): string[] => {
    parts ??= [...describeParts(trial([]))];
    return parts;
  };
  const vet = (group: readonly string[]): void => {
    const [first] = group;
    if (first === undefined) return;
    const objection = findObjection(trial, [...accepted, ...group], required);
    if (objection === undefined) accepted.push(...group);
    else if (group.length === 1) objections.set(first, objection);
    else {
      vet(group.slice(0, group.length >> 1));
      vet(group.slice(group.length >> 1));
    }
  };
  vet(names);
  return objections;
}

// What can be wrong with data as it is written, in XML and JSON alike (RFC 7950 §8.3.1).

import { alternatives, didYouMean, groupBy, quoted } from '../../base/index.js';
import type { DataError } from '../data/errors.js';
import { describePath, type InstancePath } from '../data/path.js';
import type { DataSchema, LeafSchema, NodeSchema, ParentSchema, TypedSchema } from '../schema/model.js';
import { descendantsOf, isParent, rootOf, schemaPath } from '../schema/navigate.js';
import type { InvalidValue } from '../types/invalid-value.js';
import type { Value } from '../value.js';

/** An error that still lacks its place, since the keys of an entry may come after it. */
export interface Problem extends Pick<DataError, 'tag' | 'appTag' | 'info'> {
  /** The message is "`what` at PLACE: `why`". */
  readonly what: string;
  readonly why: string;
}

export function errorAt(path: InstancePath, { what, why, ...rest }: Problem): DataError {
  return {
    ...rest,
    message: `${what} at ${describePath(path)}: ${why}`,
    path: path.length > 0 ? path : undefined,
  };
}

/** Whether nodes that are not configuration may stand below. */
export function holdsState(parent: ParentSchema): boolean {
  return parent.kind !== 'root' && !('config' in parent && parent.config);
}

export function badValue({ name }: DataSchema, { message, appTag }: InvalidValue): Problem {
  return { tag: 'invalid-value', appTag, info: { badElement: name }, what: 'Invalid value', why: message };
}

export function badNode({ name }: Pick<DataSchema, 'name'>, why: string): Problem {
  return { tag: 'bad-element', info: { badElement: name }, what: 'Invalid data', why };
}

export function repeatedNode(schema: DataSchema): Problem {
  return badNode(schema, `"${schema.name}" is given twice, but is not a list.`);
}

export function unknownNode(name: string, why: string): Problem {
  return { tag: 'unknown-element', info: { badElement: name }, what: `Unknown node ${quoted(name)}`, why };
}

/** A sentence, with its leading space, for data of a module that is not implemented but could be. */
export function adviseLoading(parent: NodeSchema, nameOrNamespace: string): string {
  const name = rootOf(parent).findAvailable(nameOrNamespace);
  return name ? ` To implement ${name}, give --module ${name}.` : '';
}

/** A request may be full of unknown names, and a walk of the schema for each would hold up other sessions. */
const descendantsByName = new WeakMap<NodeSchema, ReadonlyMap<string, readonly DataSchema[]>>();

function findDescendantsNamed(parent: NodeSchema, name: string): readonly DataSchema[] {
  const byName = descendantsByName.get(parent) ?? groupBy(descendantsOf(parent), (node) => node.name);
  descendantsByName.set(parent, byName);
  return byName.get(name) ?? [];
}

/** Says what may have been meant by a name that no child of `parent` has. */
export function unknownName(parent: NodeSchema, name: string): Problem {
  const reason = rootOf(parent).absent.get(parent)?.get(name);
  if (reason) return unknownNode(name, `it is left out of the schema, since ${reason}.`);
  const names = isParent(parent) ? [...parent.childrenByName.keys()] : [];
  const namesakes = findDescendantsNamed(parent, name);
  const [only] = namesakes.length === 1 ? namesakes : [];
  const hint = didYouMean(name, names) || (only ? ` It belongs in ${schemaPath(only.parent)}.` : '');
  return unknownNode(name, `the schema has no such node there.${hint}`);
}

/** For a name in a path, which may have its module or not. */
export function unknownChild(parent: NodeSchema, written: string): Problem {
  const name = written.slice(written.indexOf(':') + 1);
  const namesakes = (isParent(parent) && parent.childrenByName.get(name)) || [];
  const spellings = namesakes.map(({ module }) => `"${module.name}:${name}"`);
  return unknownNode(
    written,
    spellings.length > 0 ? `write it as ${alternatives(spellings)}.` : unknownName(parent, name).why,
  );
}

export function stateInConfiguration({ name }: DataSchema): Problem {
  const why = `"${name}" is state data (config false), which configuration cannot hold.`;
  return { tag: 'invalid-value', info: { badElement: name }, what: 'Invalid data', why };
}

export function missingKey({ name }: LeafSchema): Problem {
  return {
    tag: 'missing-element',
    info: { badElement: name },
    what: 'Missing key',
    why: `the entry has no "${name}".`,
  };
}

export function badAttribute(
  tag: 'unknown-attribute' | 'bad-attribute' | 'missing-attribute' | 'invalid-value',
  { name: badElement }: Pick<DataSchema, 'name'>,
  name: string,
  why: string,
): Problem {
  const kind =
    tag === 'unknown-attribute' ? 'Unexpected' : tag === 'missing-attribute' ? 'Missing' : 'Invalid';
  return { tag, info: { badAttribute: name, badElement }, what: `${kind} attribute ${quoted(name)}`, why };
}

/** RFC 6243 §4.5.2: what is tagged as a default must have the default's value. */
export function checkTaggedDefault(schema: TypedSchema, value: Value): Problem | undefined {
  if (schema.kind === 'leaf' ? schema.default === value : schema.defaults.includes(value)) return undefined;
  return badAttribute(
    'invalid-value',
    schema,
    'default',
    `${quoted(String(value))} is not the node's default.`,
  );
}

// The second reading of a value in a file, once its type has refused it as it stands.

import { alternatives, quoted } from '../../base/index.js';
import type { NodeSchema, Schema, Type, TypedSchema } from '../schema/model.js';
import { rootOf } from '../schema/navigate.js';
import { baseTypesOf } from '../schema/types.js';
import { InvalidValue } from '../types/invalid-value.js';
import { identitiesOf } from '../types/names.js';
import { parseValue } from '../types/parse.js';
import { jsonScope } from '../types/scope.js';
import type { Value } from '../value.js';
import type { ModelKnowledge } from './leniency.js';
import type { Problem } from './problems.js';

const identitiesByType = new WeakMap<Type, ReadonlyMap<string, readonly string[]>>();

/** The identities that a type allows, by their bare names and by those with their modules' prefixes. */
function identitySpellings(type: Type, schema: Schema): ReadonlyMap<string, readonly string[]> {
  const known = identitiesByType.get(type);
  if (known) return known;
  const spellings = new Map<string, string[]>();
  const all = baseTypesOf(type).flatMap((base) =>
    base.kind === 'identityref' ? identitiesOf(base, schema) : [],
  );
  for (const { id, name, module } of new Set(all)) {
    for (const text of [name, `${module.prefix}:${name}`])
      spellings.set(text, [...(spellings.get(text) ?? []), id]);
  }
  identitiesByType.set(type, spellings);
  return spellings;
}

/** An identity without its module's name. Undefined if the type has none that is called so. */
export function readBareIdentity(leaf: TypedSchema, text: string): Value | InvalidValue | undefined {
  const ids = identitySpellings(leaf.type, rootOf(leaf)).get(text) ?? [];
  if (ids.length < 2) return ids[0];
  return new InvalidValue(
    () => `Several modules have the identity ${quoted(text)}: write ${alternatives(ids.map(quoted))}.`,
  );
}

/** A key as a path gives it: its text, in which an identity may lack its module. */
export function readKeyText(leaf: TypedSchema, text: string): Value | InvalidValue {
  const value = parseValue(leaf.type, text, jsonScope(rootOf(leaf), leaf.module));
  return value instanceof InvalidValue ? (readBareIdentity(leaf, text) ?? value) : value;
}

/** A value of an earlier revision of the leaf's module. Undefined if the text is none. */
export function readFormerValue(
  leaf: TypedSchema,
  text: string,
  knowledge: ModelKnowledge,
): Value | InvalidValue | undefined {
  const upgraded = knowledge.upgradeValue(leaf, text);
  return upgraded && parseValue(leaf.type, upgraded, jsonScope(rootOf(leaf), leaf.module));
}

/** Says what to write, where the text is another model's way to write a value of this leaf. */
export function explainValue(
  leaf: TypedSchema,
  text: string,
  invalid: InvalidValue,
  knowledge: ModelKnowledge,
): InvalidValue {
  const scope = jsonScope(rootOf(leaf), leaf.module);
  const isAccepted = (spelling: string): boolean =>
    !((readBareIdentity(leaf, spelling) ?? parseValue(leaf.type, spelling, scope)) instanceof InvalidValue);
  if (isAccepted(text)) return invalid;
  const meant = knowledge.otherSpellings(text).find(isAccepted);
  if (meant !== undefined)
    return new InvalidValue(() => `${leaf.module.name} writes ${quoted(text)} as ${quoted(meant)}.`);
  const expected = knowledge.describeValue(leaf);
  return expected ? new InvalidValue(() => `${quoted(text)} is not ${expected}.`) : invalid;
}

/** Says what to write, where the name is another model's word for something below `parent`. */
export function explainName(
  parent: NodeSchema,
  name: string,
  problem: Problem,
  knowledge: ModelKnowledge,
): Problem {
  return { ...problem, why: knowledge.explainName(parent, name) ?? problem.why };
}

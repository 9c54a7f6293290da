import type { Schema } from '../../../yang/index.js';
import { bareName } from '../../routes/index.js';
import type { ConditionOf } from '../model.js';
import { namesMatchedBy } from '../readers/parts.js';
import { refuse } from './writer.js';

/** The identity below `base` that routes know by this name. */
export function identityNamed(schema: Schema, base: string, name: string): string {
  for (const { id, ancestors } of schema.identities.values()) {
    if (ancestors.has(base) && bareName(id) === name) return id;
  }
  return refuse(`No identity derived from ${base} means "${name}".`);
}

/** An identity also matches those derived from it, so these must correspond too. */
export function identitiesFor(
  { names, matching }: ConditionOf<'identity'>,
  schema: Schema,
  base: string,
): string[] {
  const ids = [...new Set(names)].map((name) => identityNamed(schema, base, name));
  const matched = ids.flatMap((id) => namesMatchedBy(schema, id));
  const odd = [...matching, ...matched].find((name) => matching.includes(name) !== matched.includes(name));
  return odd === undefined ? ids : refuse(`It would match "${odd}" in only one of the two models.`);
}

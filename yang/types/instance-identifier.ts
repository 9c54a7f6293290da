// RFC 7950 §9.13. The canonical value is `formatPath` of the path.
import type { InstancePath } from '../data/path.js';
import type { ListSchema, Schema } from '../schema/model.js';
import type { Value } from '../value.js';
import { InvalidValue } from './invalid-value.js';
import { keyParser } from './parse.js';
import { readKeys, readPath } from './path-syntax.js';
import { jsonScope, type ValueScope } from './scope.js';

/** The predicates of one step, as the `key` attribute has them (RFC 7950 §7.8.6). */
export function parseKeyPredicates(
  list: ListSchema,
  text: string,
  scope: ValueScope,
): Value[] | InvalidValue {
  return readKeys(list, text, scope, keyParser(scope));
}

/** Takes whatever `formatPath` gives for data nodes, a step to a whole list included. */
export function instancePathOf(canonicalValue: Value, schema: Schema): InstancePath {
  const scope = jsonScope(schema);
  const path = readPath(String(canonicalValue), scope, keyParser(scope), { allowsWholeLists: true });
  if (path instanceof InvalidValue) throw new Error(path.message);
  return path;
}

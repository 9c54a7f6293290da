/**
 * A leaf's canonical value in the form that RFC 7951 §6 gives it: a number for integers of up to
 * 32 bits, a boolean, `null` for type empty, and otherwise a string, in which identities and
 * instance-identifiers name modules. That form also tells the members of a union apart (§6.10).
 */
export type Value = string | number | boolean | null;

export type Json = Value | readonly Json[] | JsonObject;

export interface JsonObject {
  /** An undefined member is an absent one. */
  readonly [member: string]: Json | undefined;
}

export function valueText(value: Value): string {
  return value === null ? '' : String(value);
}

/** A total order on values, which is the order of system-ordered lists. */
export function compareValues(a: Value, b: Value): number {
  if (a === b) return 0;
  if (typeof a !== typeof b) return typeof a < typeof b ? -1 : 1;
  return (a as string) < (b as string) ? -1 : 1;
}

export function isJsonArray(json: Json | undefined): json is readonly Json[] {
  return Array.isArray(json);
}

export function isJsonObject(json: Json | undefined): json is JsonObject {
  return typeof json === 'object' && json !== null && !Array.isArray(json);
}

/** `[null]`, which is how RFC 7951 §6.9 writes the type empty. */
export function isEmptyValue(json: Json): boolean {
  return isJsonArray(json) && json.length === 1 && json[0] === null;
}

export function valueJson(value: Value): Json {
  return value === null ? [null] : value;
}

/** `__proto__` is a valid name in YANG and JSON, but assigning to it would set the prototype. */
export function setMember(members: Record<string, Json>, name: string, value: Json): void {
  if (name === '__proto__') Object.defineProperty(members, name, { value, enumerable: true });
  else members[name] = value;
}

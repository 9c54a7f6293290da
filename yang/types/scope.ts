import type { Module, Schema } from '../schema/model.js';

/** What the prefixes within a value mean where it is written. */
export interface ValueScope {
  readonly schema: Schema;
  moduleFor(prefix: string | undefined): Module | undefined;
  /** The value is a `default` statement's, so an integer may be hexadecimal or octal (RFC 7950 §9.2.1). */
  readonly inModule?: boolean;
}

/** RFC 7951 §6.8 and §6.11: prefixes are the names of modules. */
export function jsonScope(schema: Schema, ownModule?: Module): ValueScope {
  return { schema, moduleFor: (prefix) => (prefix === undefined ? ownModule : schema.modules.get(prefix)) };
}

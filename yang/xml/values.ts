// Reads values as clients and editors really write them. Text that is valid as it stands always keeps
// the meaning that RFC 7950 gives it; only what would be refused gets a second, lenient reading.

import type { Module, Schema, Type } from '../schema/model.js';
import { baseTypesOf } from '../schema/types.js';
import { InvalidValue } from '../types/invalid-value.js';
import { parseValue, resolvedType } from '../types/parse.js';
import type { ValueScope } from '../types/scope.js';
import { knownTypedef } from '../types/typedefs.js';
import { isXPathType } from '../types/xpath-text.js';
import type { Value } from '../value.js';
import { isEnvelopeNamespace, namespaceOf, type Prefixes } from './namespaces.js';
import { isPadded, trimmed } from './whitespace.js';

export function strictScope(schema: Schema, prefixes: Prefixes): ValueScope {
  return {
    schema,
    moduleFor: (prefix) => schema.modulesByNamespace.get(namespaceOf(prefixes, prefix ?? '') ?? ''),
  };
}

function moduleCalled(schema: Schema, prefix: string): Module | undefined {
  const users = [...schema.modules.values()].filter((module) => module.prefix === prefix);
  return schema.modules.get(prefix) ?? (users.length === 1 ? users[0] : undefined);
}

/**
 * lxml, and so ncclient, drops the declaration of a prefix whose namespace is already in scope. Such a
 * prefix is taken for a module's name, or else its prefix, or else for the module of the node at hand.
 */
export function lenientScope(schema: Schema, prefixes: Prefixes, own: Module | undefined): ValueScope {
  return {
    schema,
    moduleFor(prefix) {
      const namespace = namespaceOf(prefixes, prefix ?? '');
      if (prefix === undefined) {
        return isEnvelopeNamespace(namespace ?? '')
          ? own
          : (schema.modulesByNamespace.get(namespace ?? '') ?? own);
      }
      return namespace === undefined
        ? (moduleCalled(schema, prefix) ?? own)
        : schema.modulesByNamespace.get(namespace);
    },
  };
}

function isFreeText(type: Type): boolean {
  return type.kind === 'string' && !knownTypedef(type);
}

export class ValueReader {
  private prefixes: Prefixes = [];
  private scope: ValueScope;

  constructor(private readonly schema: Schema) {
    this.scope = strictScope(schema, this.prefixes);
  }

  read(
    owner: { readonly type: Type; readonly module: Module },
    text: string,
    prefixes: Prefixes,
  ): Value | InvalidValue {
    if (prefixes !== this.prefixes) {
      this.prefixes = prefixes;
      this.scope = strictScope(this.schema, prefixes);
    }
    const value = parseValue(owner.type, text, this.scope);
    return value instanceof InvalidValue ? this.readLeniently(owner.type, owner.module, text) : value;
  }

  private readLeniently(type: Type, module: Module, text: string): Value | InvalidValue {
    // Nothing would show a wrong guess at a prefix in an XPath expression.
    const own = baseTypesOf(type).some(isXPathType) ? undefined : module;
    const scope = lenientScope(this.schema, this.prefixes, own);
    const value = parseValue(type, text, scope);
    if (!(value instanceof InvalidValue) || !isPadded(text)) return value;
    const bare = parseValue(type, trimmed(text), scope);
    if (bare instanceof InvalidValue) return baseTypesOf(type).some(isFreeText) ? value : bare;
    return isFreeText(resolvedType(type, bare, this.schema)) ? value : bare;
  }
}

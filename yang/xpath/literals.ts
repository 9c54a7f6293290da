// Strings that stand for typed values.
import type { Module, NodeSchema, Schema, Type } from '../schema/model.js';
import { rootOf } from '../schema/navigate.js';
import { InvalidValue, parseValue } from '../types/parse.js';
import { valueText } from '../value.js';
import type { XPath } from './ast.js';

/**
 * The module that a prefix in a string names. A module's name serves too, since that is how an identity
 * reads as a string. A filter has no home module, and takes that of the node.
 */
export function moduleFor(xpath: XPath, prefix: string | undefined, node: NodeSchema): Module | undefined {
  const schema: Schema = rootOf(node);
  if (prefix !== undefined) return schema.modules.get(xpath.prefixes.get(prefix) ?? prefix);
  if (xpath.homeModule !== undefined) return schema.modules.get(xpath.homeModule);
  return node.kind === 'root' ? undefined : node.module;
}

export type Canonicaliser = (text: string, type: Type, node: NodeSchema) => string;

/** Puts text into the canonical form of the type that it is compared with, if it is a value of that type. */
export function canonicaliser(xpath: XPath): Canonicaliser {
  let last: { text: string; type: Type; node: NodeSchema; canonical: string } | undefined;
  return (text, type, node) => {
    if (type.kind === 'enumeration' || type.kind === 'boolean') return text;
    if (last?.text !== text || last.type !== type || last.node !== node) {
      const value = parseValue(type, text, {
        schema: rootOf(node),
        moduleFor: (prefix) => moduleFor(xpath, prefix, node),
      });
      last = { text, type, node, canonical: value instanceof InvalidValue ? text : valueText(value) };
    }
    return last.canonical;
  };
}

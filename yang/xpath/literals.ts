// Strings that stand for typed values.
import type { Module, NodeSchema, Schema, Type } from '../schema/model.js';
import { rootOf } from '../schema/navigate.js';
import { InvalidValue } from '../types/invalid-value.js';
import { parseValue } from '../types/parse.js';
import { knownTypedef } from '../types/typedefs.js';
import { isXPathType } from '../types/xpath-text.js';
import { valueText } from '../value.js';
import type { XPath } from './ast.js';
import type { Scene } from './context.js';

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

export type Canonicaliser = (
  text: string,
  type: Type,
  node: NodeSchema,
  scene: Pick<Scene, 'view'>,
) => string;

/** A module's expression lasts as long as the server, and must keep no long value from data. */
const LONGEST_REMEMBERED = 1024;

/** Puts text into the canonical form of the type that it is compared with, if it is a value of that type. */
export function canonicaliser(xpath: XPath): Canonicaliser {
  let last: { text: string; type: Type; node: NodeSchema; canonical: string } | undefined;
  return (text, type, node, { view }) => {
    if (last?.text === text && last.type === type && last.node === node) return last.canonical;
    if (type.kind === 'enumeration' || type.kind === 'boolean') return text;
    // Reading a value cannot pause. What is longer than any literal is from data, and canonical already.
    if (view && text.length > xpath.limits.xpathLength) return text;
    const value = isKeptAsWritten(type)
      ? text
      : parseValue(type, text, {
          schema: rootOf(node),
          moduleFor: (prefix) => moduleFor(xpath, prefix, node),
        });
    view?.budget.isDue(text.length);
    const canonical = value instanceof InvalidValue ? text : valueText(value);
    if (view || text.length <= LONGEST_REMEMBERED) last = { text, type, node, canonical };
    return canonical;
  };
}

function isKeptAsWritten(type: Type): boolean {
  return type.kind === 'string' && !knownTypedef(type) && !isXPathType(type);
}

// Paths and values in XML, where prefixes stand for modules.

import { type InstancePath, type PathStep, xpathLiteral } from '../data/path.js';
import type { Module, Schema, Type } from '../schema/model.js';
import { rootOf } from '../schema/navigate.js';
import { baseTypesOf } from '../schema/types.js';
import { instancePathOf } from '../types/instance-identifier.js';
import { resolvedType } from '../types/parse.js';
import { isNodePathType, isXPathType, mapPrefixes, qualifyPath } from '../types/xpath-text.js';
import { type Value, valueText } from '../value.js';
import { escapeAttribute } from './escape.js';

/** The prefixes that one element declares. */
export class Declarations {
  readonly namespaces = new Map<string, string>();

  /** The module's own prefix, numbered if another namespace has taken it. */
  prefixFor({ prefix, namespace }: Pick<Module, 'prefix' | 'namespace'>): string {
    const stem = /^xml/i.test(prefix) ? `_${prefix}` : prefix;
    let chosen = stem;
    for (let n = 2; (this.namespaces.get(chosen) ?? namespace) !== namespace; n++) chosen = stem + n;
    this.namespaces.set(chosen, namespace);
    return chosen;
  }

  /** As attributes, each after a space. */
  toString(): string {
    return Array.from(this.namespaces, ([prefix, uri]) => ` xmlns:${prefix}="${escapeAttribute(uri)}"`).join(
      '',
    );
  }
}

export function mayUsePrefixes(type: Type): boolean {
  return baseTypesOf(type).some(
    (base) => base.kind === 'identityref' || base.kind === 'instance-identifier' || isXPathType(base),
  );
}

/** A canonical value's lexical form, not yet escaped. */
export function lexicalValue(type: Type, value: Value, schema: Schema, declarations: Declarations): string {
  const text = valueText(value);
  if (typeof value !== 'string' || !mayUsePrefixes(type)) return text;
  const actual = resolvedType(type, value, schema);
  const prefixOf = (name: string): string => {
    const module = schema.modules.get(name);
    return module ? declarations.prefixFor(module) : name;
  };
  if (actual.kind === 'identityref') return text.replace(/^[^:]+(?=:)/, prefixOf);
  if (actual.kind === 'instance-identifier') return pathText(instancePathOf(value, schema), declarations);
  if (!isXPathType(actual)) return text;
  return mapPrefixes(isNodePathType(actual) ? qualifyPath(text, 'everywhere') : text, prefixOf);
}

function stepText({ schema, keys = [], position }: PathStep, declarations: Declarations): string {
  const prefix = declarations.prefixFor(schema.module);
  const predicates = keys.map((value: Value | undefined, index) => {
    const leaf = schema.kind === 'list' ? schema.keys[index] : schema;
    if (value === undefined || !leaf || !('type' in leaf)) return '';
    const literal = xpathLiteral(lexicalValue(leaf.type, value, rootOf(schema), declarations));
    return `[${leaf === schema ? '.' : `${prefix}:${leaf.name}`}=${literal}]`;
  });
  return `${prefix}:${schema.name}${position ? `[${position}]` : predicates.join('')}`;
}

function pathText(path: InstancePath, declarations: Declarations): string {
  return `/${path.map((step) => stepText(step, declarations)).join('/')}`;
}

/** RFC 7950 §9.13.2. The text is not yet escaped. */
export function xmlPath(path: InstancePath): { text: string; namespaces: Map<string, string> } {
  const declarations = new Declarations();
  return { text: pathText(path, declarations), namespaces: declarations.namespaces };
}

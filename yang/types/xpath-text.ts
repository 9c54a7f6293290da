// Values of yang:xpath1.0 use the prefixes of the XML around them (RFC 6991 §3). They are kept with
// the names of modules for prefixes, which mean the same anywhere.

import { quoted } from '../../base/index.js';
import type { Type } from '../schema/model.js';
import { InvalidValue } from './invalid-value.js';
import type { ValueScope } from './scope.js';

const NAME = String.raw`[A-Za-z_][\w.-]*`;
const LITERAL = `'[^']*'|"[^"]*"`;
const TOKEN = new RegExp(`${LITERAL}|${NAME}(?::(?:${NAME}|\\*))?`, 'g');
const PREFIXED = new RegExp(`^(['"]?)(${NAME}):((?:${NAME}|\\*)\\1)$`);
const PATH_TOKEN = new RegExp(`${LITERAL}|([/[]\\s*)(?:(${NAME}):)?(${NAME})`, 'g');

export function isXPathType(type: Type): boolean {
  return type.typedefs.includes('ietf-yang-types:xpath1.0');
}

/** RFC 8341's paths are instance-identifiers, whose names inherit their module in JSON. */
export function isNodePathType(type: Type): boolean {
  return type.typedefs.includes('ietf-netconf-acm:node-instance-identifier');
}

/** Replaces the prefixes of names, and of literals that are one qualified name, as identities are. */
export function mapPrefixes(text: string, replace: (prefix: string, inLiteral: boolean) => string): string {
  return text.replace(TOKEN, (token) => {
    const [, quote = '', prefix, rest] = PREFIXED.exec(token) ?? [];
    return prefix === undefined ? token : `${quote}${replace(prefix, quote !== '')}:${rest}`;
  });
}

/** Writes a path's prefixes on every name, or only where they change (RFC 7951 §6.11). */
export function qualifyPath(text: string, where: 'everywhere' | 'on-change'): string {
  let inherited: string | undefined;
  return text.replace(PATH_TOKEN, (token, lead?: string, written?: string, name?: string) => {
    if (lead === undefined) return token;
    const prefix = written ?? inherited;
    const isShown = prefix !== undefined && (where === 'everywhere' || prefix !== inherited);
    if (lead.startsWith('/')) inherited = prefix;
    return `${lead}${isShown ? `${prefix}:` : ''}${name}`;
  });
}

export function canonicalXPath(type: Type, text: string, scope: ValueScope): string | InvalidValue {
  let unknown: string | undefined;
  const value = mapPrefixes(text, (prefix, inLiteral) => {
    const module = scope.moduleFor(prefix);
    if (!module && !inLiteral) unknown ??= prefix;
    return module?.name ?? prefix;
  });
  if (unknown) return new InvalidValue(() => `The prefix "${unknown}" in ${quoted(text)} names no module.`);
  return isNodePathType(type) ? qualifyPath(value.trim(), 'on-change') : value;
}

// RFC 7950 §9.4 and §9.8.

import { quoted } from '../../base/index.js';
import type { Bounds, Pattern, Type, TypeOfKind } from '../schema/model.js';
import { InvalidValue } from './invalid-value.js';
import { describeBounds, isWithin } from './numbers.js';
import { isReadable, type KnownTypedef, knownTypedef, nameType } from './typedefs.js';

const ILLEGAL_CHARACTER = /[^\t\n\r -\u{10ffff}]|[\p{Surrogate}\p{Noncharacter_Code_Point}]/u;
const BEYOND_ASCII = /[^ -~]/;
/** V8 copies shorter substrings by itself. */
const SHORTEST_SLICE = 13;
/** Each string type keeps its last value for good. */
const LONGEST_REMEMBERED = 1024;

/** A substring keeps alive the whole chunk of input that it was cut from. This copy does not. */
export function detached(text: string): string {
  return text.length < SHORTEST_SLICE ? text : [text.slice(0, 1), text.slice(1)].join('');
}

function characterCount(text: string): number {
  let count = 0;
  for (let i = 0; i < text.length; i++) if ((text.charCodeAt(i) & 0xfc00) !== 0xdc00) count++;
  return count;
}

function checkCharacters(text: string): InvalidValue | undefined {
  const code = BEYOND_ASCII.test(text) ? ILLEGAL_CHARACTER.exec(text)?.[0].codePointAt(0) : undefined;
  if (code === undefined) return undefined;
  const name = `U+${code.toString(16).toUpperCase().padStart(4, '0')}`;
  return new InvalidValue(
    () => `${quoted(text)} has the character ${name}, which a YANG string cannot hold.`,
  );
}

function checkLength(text: string, count: number, bounds: Bounds): InvalidValue | undefined {
  if (isWithin(count, bounds)) return undefined;
  return new InvalidValue(
    () => `${quoted(text)} has the length ${count}, but must have ${describeBounds(bounds)}.`,
    bounds,
  );
}

function checkPatterns(
  text: string,
  patterns: readonly Pattern[],
  type: Type,
  known?: KnownTypedef,
): InvalidValue | undefined {
  const failed = patterns.find((pattern) => pattern.matches(text) === pattern.inverted);
  if (!failed) return undefined;
  return new InvalidValue(() => {
    // With a canonical form the text is what the typedef asks for, and only a further restriction refuses it.
    const isWellFormed = known?.impliedPatterns && known.canonical?.(text) !== undefined;
    if (known && !isWellFormed && !failed.inverted) return `${quoted(text)} is not ${known.expected}.`;
    const pattern = isReadable(failed.source)
      ? `the pattern '${failed.source}'`
      : `a pattern of ${nameType(type)}`;
    return `${quoted(text)} ${failed.inverted ? 'must not' : 'does not'} match ${pattern}.`;
  }, failed);
}

export function stringParser(type: TypeOfKind<'string'>): (text: string) => string | InvalidValue {
  const { length, patterns } = type;
  const known = knownTypedef(type);
  const unimplied = patterns.filter(
    ({ source, inverted }) => inverted || !known?.impliedPatterns?.includes(source),
  );
  const isOnlyAddress = known?.impliedPatterns !== undefined && unimplied.length === 0 && !length;
  const parse = (text: string): string | InvalidValue => {
    const value = known?.canonical ? known.canonical(text) : text;
    if (value === undefined) return new InvalidValue(() => `${quoted(text)} is not ${known?.expected}.`);
    const hasZone = text.includes('%');
    // Addresses and prefixes are most of a large configuration, and reading one has checked all but its zone.
    if (isOnlyAddress && !hasZone) return detached(value);
    return (
      checkCharacters(text) ??
      (length && checkLength(text, characterCount(text), length)) ??
      checkPatterns(text, hasZone ? patterns : unimplied, type, known) ??
      detached(value)
    );
  };
  // Entries often repeat a value, and OpenConfig every key. The repeat needs no checks, and no memory.
  let last: string | undefined;
  return (text) => {
    if (text === last) return last;
    const value = parse(text);
    if (value === text && text.length <= LONGEST_REMEMBERED) last = value;
    return value;
  };
}

/** Line breaks are let through, since PEM and MIME tools write them. */
export function parseBinary({ length }: TypeOfKind<'binary'>, text: string): string | InvalidValue {
  const compact = text.replace(/\r?\n[ \t]*/g, '');
  if (compact.length % 4 !== 0 || !/^[A-Za-z0-9+/]*={0,2}$/.test(compact)) {
    return new InvalidValue(() => `${quoted(text)} is not base64.`);
  }
  const octets = Buffer.from(compact, 'base64');
  return (length && checkLength(text, octets.length, length)) ?? octets.toString('base64');
}

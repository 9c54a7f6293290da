// The string functions of XPath 1.0 §4.2. A value may have millions of characters, so they work in parts.

import type { Work } from '../../base/index.js';
import { splitText } from '../../base/index.js';
import { andThen, begin, type Meter, type Pausable, visitAll } from './pausing.js';

export const CHARACTERS_PER_STEP = 16;

/** The built-in search may compare each character of the text with each of the part. */
const MOST_BUILT_IN_COMPARISONS = 2 ** 20;

function visitParts<Result>(
  text: string,
  visit: (part: string) => unknown,
  result: () => Pausable<Result>,
  meter: Meter | undefined,
): Pausable<Result> {
  const visitAndCount = (part: string): void => {
    meter?.isDue(part.length / CHARACTERS_PER_STEP);
    visit(part);
  };
  return visitAll(splitText(text), visitAndCount, result, meter);
}

function mapParts(text: string, map: (part: string) => string, meter: Meter | undefined): Pausable<string> {
  let mapped = '';
  return visitParts(
    text,
    (part) => (mapped += map(part)),
    () => mapped,
    meter,
  );
}

export function countCharacters(text: string, meter: Meter | undefined): Pausable<number> {
  let count = 0;
  return visitParts(
    text,
    (part) => (count += [...part].length),
    () => count,
    meter,
  );
}

/** The characters from position `from` up to but not including `to`. The first is at 1. */
export function substring(
  text: string,
  from: number,
  to: number,
  meter: Meter | undefined,
): Pausable<string> {
  let position = 0;
  const isWithin = (): boolean => ++position >= from && position < to;
  return mapParts(text, (part) => [...part].filter(isWithin).join(''), meter);
}

export function normalizeSpace(text: string, meter: Meter | undefined): Pausable<string> {
  let followsSpace = true;
  const collapse = (part: string): string => {
    const collapsed = part.replace(/[ \t\r\n]+/g, ' ');
    const start = Number(followsSpace && collapsed.startsWith(' '));
    followsSpace = collapsed.endsWith(' ');
    return collapsed.slice(start);
  };
  return andThen(mapParts(text, collapse, meter), (all) => (followsSpace ? all.slice(0, -1) : all));
}

export function translate(
  text: string,
  from: string,
  to: string,
  meter: Meter | undefined,
): Pausable<string> {
  const replacements = new Map<string, string>();
  const targets = to[Symbol.iterator]();
  const learn = (part: string): void => {
    for (const character of part) {
      const target = targets.next().value ?? '';
      if (!replacements.has(character)) replacements.set(character, target);
    }
  };
  const replace = (part: string): string =>
    Array.from(part, (character) => replacements.get(character) ?? character).join('');
  return visitParts(from, learn, () => mapParts(text, replace, meter), meter);
}

/** Knuth, Morris and Pratt's search, which is linear. */
function* search(text: string, part: string, meter: Meter | undefined): Work<number> {
  const borders = new Int32Array(part.length + 1);
  const extend = (matched: number, code: number): number => {
    let length = matched;
    while (length > 0 && part.charCodeAt(length) !== code) length = borders[length] ?? 0;
    return part.charCodeAt(length) === code ? length + 1 : 0;
  };
  for (let i = 1; i < part.length; i++) {
    borders[i + 1] = extend(borders[i] ?? 0, part.charCodeAt(i));
    if (i % CHARACTERS_PER_STEP === 0 && meter?.isDue()) yield;
  }
  for (let i = 0, matched = 0; i < text.length; i++) {
    matched = extend(matched, text.charCodeAt(i));
    if (matched === part.length) return i + 1 - matched;
    if (i % CHARACTERS_PER_STEP === 0 && meter?.isDue()) yield;
  }
  return -1;
}

export function indexOfPart(text: string, part: string, meter: Meter | undefined): Pausable<number> {
  const comparisons = (text.length - part.length + 1) * part.length;
  return comparisons <= MOST_BUILT_IN_COMPARISONS ? text.indexOf(part) : begin(search(text, part, meter));
}

// The JSON that `bgpq4 -j` writes: named lists of prefixes, each with a range of lengths.

import { quoted } from '../base/index.js';
import type { Json, JsonObject, Locator, Position, Report, Schema } from '../yang/index.js';
import {
  addressBits,
  descendantsOf,
  describeJson,
  formatPrefix,
  isJsonArray,
  isJsonObject,
  parseJson,
  parseJsonWithPositions,
  parsePrefix,
  positionsIn,
  Refusal,
  withoutHostBits,
} from '../yang/index.js';

const START = /^\s*\{\s*"(?:[^"\\\n]|\\.)*"\s*:\s*\[/;
const LIST_START = /"((?:[^"\\\n]|\\.)*)"\s*:\s*\[/g;
/** These two are for a text without its `LIST_START`s, which may be cut off anywhere. */
const REACHES_ENTRY = /^[\s\d,\]{}]*"(prefix|exact|greater-equal|less-equal)"/;
const HAS_NO_ENTRY = /^[\s\d,\]{}]*("[^"]*"?\s*:?\s*)?$/;
/** RFC 2622 §5: the name of a set may have colons, as a module's member does. */
const RPSL_NAME = /^(AS\d|AS-|RS-)/i;
/** An empty list of AS numbers differs from an empty list of prefixes only in its blanks. */
const EMPTY_AS_LIST = /^\s*\{"[^\n]*": \[\r?\n\]\}\s*$/;
/** Several runs may have been written to one file. */
const END_OF_RUN = /\]\s*\}\s*(?=\{)/g;
const MEMBERS = ['prefix', 'exact', 'greater-equal', 'less-equal'];
const AS_NUMBERS =
  'is a list of AS numbers, as bgpq4 writes with -t or -f. Only its lists of prefixes are read: write these numbers as an as-path-set.';

/** Goes by the start of a text and does not parse, so that a file with a mistake is refused with its line. */
export function isBgpq4(schema: Schema, head: string): boolean {
  if (!START.test(head)) return false;
  const names = Array.from(head.matchAll(LIST_START), ([, name = '']) => name);
  const rest = head.replace(LIST_START, '');
  const hasEntries = REACHES_ENTRY.test(rest) && /"exact"\s*:/.test(rest);
  if (!hasEntries && !HAS_NO_ENTRY.test(rest)) return false;
  if (!hasEntries && names.some((name) => name.includes(':') && !RPSL_NAME.test(name))) return false;
  // Of the schema's nodes, only a list outside all others could be written so.
  const lists = [...descendantsOf(schema)].filter(
    ({ kind, parent, config }) => kind.endsWith('list') && (parent === schema || (config && !hasEntries)),
  );
  const isInOwnLayout = /^\{ "[^\n]*": \[\r?\n/.test(head);
  return isInOwnLayout || !lists.some(({ name }) => names.some((each) => each.split(':').at(-1) === name));
}

export interface Bgpq4Entry {
  readonly prefix: string;
  readonly family: 4 | 6;
  readonly lower: number;
  readonly upper: number;
  readonly position: Position | undefined;
}

export interface Bgpq4List {
  readonly name: string;
  readonly entries: readonly Bgpq4Entry[];
  readonly position: Position | undefined;
}

function readLength(entry: JsonObject, name: string, least: number, most: number): number {
  const length = entry[name];
  if (typeof length === 'number' && Number.isInteger(length) && length >= least && length <= most)
    return length;
  const given = length === undefined ? 'missing' : describeJson(length);
  throw new SyntaxError(`its "${name}" is ${given}, and must be a whole number from ${least} to ${most}`);
}

function readEntry(entry: Json, position: Position | undefined): Bgpq4Entry {
  if (!isJsonObject(entry)) throw new SyntaxError(`it is ${describeJson(entry)}, and not an object`);
  const unknown = Object.keys(entry).find((name) => !MEMBERS.includes(name));
  if (unknown !== undefined) throw new SyntaxError(`bgpq4 writes no member ${quoted(unknown)}`);
  if (typeof entry.prefix !== 'string') throw new SyntaxError('it needs a "prefix" that is a string');
  const parsed = parsePrefix(entry.prefix.trim());
  if (!parsed) throw new SyntaxError(`${quoted(entry.prefix)} is not an IP prefix such as 192.0.2.0/24`);
  if (typeof entry.exact !== 'boolean') throw new SyntaxError('it needs an "exact" that is true or false');
  const { family, length } = parsed;
  const prefix = formatPrefix(withoutHostBits(parsed));
  if (entry.exact) {
    if (Object.keys(entry).length > 2) throw new SyntaxError('it is "exact", and has a range of lengths too');
    return { prefix, family, lower: length, upper: length, position };
  }
  const bits = addressBits(family);
  const lower = 'greater-equal' in entry ? readLength(entry, 'greater-equal', length, bits) : length;
  return { prefix, family, lower, upper: readLength(entry, 'less-equal', lower, bits), position };
}

function readRun(json: JsonObject, text: string, locate: Locator, report: Report): Bgpq4List[] {
  return Object.entries(json).flatMap(([name, items = null]) => {
    const position = locate(json, name);
    const refuse = (message: string, at = position): [] => {
      report({ tag: 'invalid-value', message, position: at });
      return [];
    };
    if (!isJsonArray(items))
      return refuse(`${quoted(name)} is ${describeJson(items)}, but bgpq4 writes a list of prefixes there.`);
    if (items.length > 0 ? items.every((item) => typeof item === 'number') : EMPTY_AS_LIST.test(text))
      return refuse(`${quoted(name)} ${AS_NUMBERS}`);
    const entries = items.flatMap((item, index) => {
      try {
        return readEntry(item, locate(items, index));
      } catch (error) {
        if (!(error instanceof SyntaxError)) throw error;
        return refuse(
          `Invalid entry in bgpq4's list ${quoted(name)}: ${error.message}.`,
          locate(items, index),
        );
      }
    });
    return { name, entries, position };
  });
}

/** From a position in a part of a file to that in the whole. */
function shifted(start: Position, { line, column }: Position): Position {
  return { ...start, line: start.line + line - 1, column: line === 1 ? start.column + column - 1 : column };
}

export interface Bgpq4Options {
  readonly file: string;
  readonly report: Report;
  /** Gives every list and entry its position. Errors have theirs in any case. */
  readonly positions?: boolean | undefined;
}

function readRuns({ limits }: Schema, text: string, { file, report, positions }: Bgpq4Options): Bgpq4List[] {
  const starts = [0, ...Array.from(text.matchAll(END_OF_RUN), (end) => end.index + end[0].length)];
  const positionAt = positions ? positionsIn(text, file) : undefined;
  return starts.flatMap((offset, index) => {
    const run = text.slice(offset, starts[index + 1]);
    const start = positionAt?.(offset);
    const place = (within: Position | undefined): Position | undefined =>
      start && within && shifted(start, within);
    try {
      const { json, locate } = start
        ? parseJsonWithPositions(run, file, limits)
        : { json: parseJson(run, file, limits), locate: undefined };
      return readRun(json as JsonObject, run, (holder, key) => place(locate?.(holder, key)), report);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      for (const each of error.errors) report({ ...each, position: place(each.position) });
      return [];
    }
  });
}

/** For a text that `isBgpq4`. What is wrong is reported and left out. */
export function readBgpq4Lists(schema: Schema, text: string, options: Bgpq4Options): Bgpq4List[] {
  if (!options.positions) {
    // Positions are dear, so only a file with something to report is read with them.
    let isSound = true;
    const report = (): void => {
      isSound = false;
    };
    const lists = readRuns(schema, text, { ...options, report });
    if (isSound) return lists;
  }
  return readRuns(schema, text, { ...options, positions: true });
}

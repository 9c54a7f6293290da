// From the regular expressions of XML Schema Part 2, Appendix F, to those of RE2.
import { type CharSet, complement, subtract, toRe2, union } from './char-set.js';
import type { CharClass, PatternNode } from './syntax.js';

interface Piece {
  /** Safe to follow with a quantifier unless it ends in one. */
  readonly text: string;
  /** The greatest product of nested repeat counts within it, which RE2 limits. */
  readonly repeats: number;
  /** About how long its classes are once their ranges are written out. */
  readonly bulk: number;
}

const MOST_REPEATS = 1000;
const MOST_BULK = 2 ** 23;
/** RE2 expands a class with Unicode categories, such as \w, into hundreds of ranges. */
const BULK_OF_CATEGORIES = 2 ** 13;

function single(text: string): Piece {
  return { text, repeats: 1, bulk: text.length + (/\\p\{/i.test(text) ? BULK_OF_CATEGORIES : 0) };
}

function joined(pieces: readonly Piece[], separator: string): Piece {
  return {
    text: pieces.map(({ text }) => text).join(separator),
    repeats: pieces.reduce((most, { repeats }) => Math.max(most, repeats), 1),
    bulk: pieces.reduce((sum, { bulk }) => sum + bulk, 0),
  };
}

function checkedBulk(bulk: number): number {
  if (bulk > MOST_BULK) throw new SyntaxError('Its character classes are too many or too large.');
  return bulk;
}

/** A count beyond RE2's limit is split into runs of `step`, in such a way that only one split matches. */
function repeated({ text, repeats, bulk }: Piece, min: number, max: number): Piece {
  const count = Math.max(1, max === Infinity ? min : max);
  const step = Math.floor(MOST_REPEATS / repeats);
  const whole = {
    repeats: repeats * Math.min(step, count),
    bulk: checkedBulk(bulk * Math.ceil(count / step)),
  };
  if (count <= step) return { ...whole, text: `${text}{${min},${max === Infinity ? '' : max}}` };
  const run = `${text}{${step}}`;
  const required = `${run.repeat(Math.floor(min / step))}${text}{${min % step}}`;
  if (max === Infinity) return { ...whole, text: `${required}${text}*` };
  const runs = Math.floor((max - min) / step);
  const optional = `${`(?:${text}{0,${step - 1}}|${run}`.repeat(runs)}${text}{0,${(max - min) % step}}`;
  return { ...whole, text: required + optional + ')'.repeat(runs) };
}

function listMembers(set: CharSet | CharClass): CharSet {
  if ('ranges' in set) return set;
  const all = union(set.members.map(listMembers));
  const kept = set.negated ? complement(all) : all;
  return set.removed ? subtract(kept, listMembers(set.removed)) : kept;
}

function translateClass(characters: CharClass): string {
  const { members, negated, removed } = characters;
  return removed ? toRe2(listMembers(characters)) : toRe2(union(members.map(listMembers)), negated);
}

function translateChoice(branches: readonly (readonly PatternNode[])[]): Piece {
  let bulk = 0;
  const translatePart = (part: PatternNode): Piece => {
    const piece = translate(part);
    bulk = checkedBulk(bulk + piece.bulk);
    return piece;
  };
  const whole = joined(
    branches.map((parts) => joined(parts.map(translatePart), '')),
    '|',
  );
  return { ...whole, text: `(?:${whole.text})` };
}

function translate(node: PatternNode): Piece {
  switch (node.kind) {
    case 'class':
      return single(translateClass(node.characters));
    case 'anchor':
      return single(`(?:${node.symbol})`);
    case 'choice':
      return translateChoice(node.branches);
    case 'repeat':
      return repeated(translate(node.body), node.min, node.max);
  }
}

/** Throws a SyntaxError if its classes would be too much for RE2. */
export function translatePattern(pattern: PatternNode): string {
  return translate(pattern).text;
}

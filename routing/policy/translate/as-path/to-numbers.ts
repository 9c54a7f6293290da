// The way back from to-text.ts. It is open only to patterns that cannot tell one kind of segment from another.

import { isAllNumbers, isDigits, numbersOf } from '../../matching/decimal.js';
import { parseTextExpression } from '../../matching/dialects.js';
import type { Expression } from '../../matching/expression.js';
import { refuse } from '../writer.js';
import { matchesEverything, partsOf, quantifier } from './syntax.js';

const BOUNDARY = parseTextExpression('_');

function giveUp(): never {
  return refuse(
    'IETF patterns see whole AS numbers, and neither digits nor the brackets of AS sets and confederations. ' +
      'A pattern carries over if each number has "_" on both sides and "_+" before the next, ' +
      'as in ^_64500_+6451[2-9]_$. Any other does if its set has the signalbox-policy:dialect "characters".',
  );
}

/** `_+`, or with a `least` of 0 also `_*`. */
function isBoundaries(part: Expression | undefined, least = 1): boolean {
  if (part?.kind !== 'repeat' || part.body !== BOUNDARY) return false;
  return part.min >= least && part.min <= 1 && !Number.isFinite(part.max);
}

function numberText(digits: readonly Expression[]): string {
  const ranges = numbersOf({ kind: 'sequence', parts: digits }) ?? giveUp();
  if (ranges.length === 0) giveUp();
  if (isAllNumbers(ranges)) return '.';
  const text = ranges.map(([first, last]) => (first === last ? first : `${first}-${last}`)).join(' ');
  return /^\d+$/.test(text) ? text : `[${text}]`;
}

function groupText(group: Expression, isLast: boolean): string {
  if (group === BOUNDARY) giveUp();
  if (group.kind === 'end') return '$';
  if (group.kind === 'sequence') return `(${sequenceText(group.parts, isLast)})`;
  if (group.kind === 'either')
    return `(${group.parts.map((part) => sequenceText(partsOf(part), isLast)).join('|')})`;
  if (group.kind !== 'repeat') giveUp();
  const body = sequenceText(partsOf(group.body), false);
  return `${/^(\d+|\.|\[[^\]]*\])$/.test(body) ? body : `(${body})`}${quantifier(group)}`;
}

/** The parts start where a number does. `isLast` if nothing follows them in the pattern. */
function sequenceText(parts: readonly Expression[], isLast: boolean): string {
  const texts: string[] = [];
  let digits: Expression[] = [];
  for (const [index, part] of parts.entries()) {
    const next = parts[index + 1];
    const endsPattern = next ? next.kind === 'end' : isLast;
    if (isDigits(part)) digits.push(part);
    else if (digits.length > 0) {
      // One "_" cannot pass the two characters in `1 {2`.
      if (!isBoundaries(part) && !(part === BOUNDARY && endsPattern)) giveUp();
      texts.push(numberText(digits));
      digits = [];
    } else if (part.kind === 'start') {
      if (next !== BOUNDARY && !isBoundaries(next, 0) && next?.kind !== 'end') giveUp();
      texts.push('^');
    } else if (parts[index - 1]?.kind !== 'start' || part.kind === 'end')
      texts.push(groupText(part, isLast && !next));
  }
  return digits.length > 0 ? giveUp() : texts.join(' ');
}

function alternativeText(alternative: Expression): string {
  const parts = partsOf(alternative);
  const [first, ...rest] = parts;
  if (first?.kind === 'start') return sequenceText(parts, true);
  return first === BOUNDARY || isBoundaries(first) ? sequenceText(rest, true) || '.*' : giveUp();
}

export function toNumberPattern(source: string, expression: Expression): string {
  if (matchesEverything(source)) return '.*';
  const alternatives =
    expression.kind === 'either' && expression !== BOUNDARY ? expression.parts : [expression];
  return alternatives.map(alternativeText).join('|').replaceAll('^ ', '^').replaceAll(' $', '$');
}

// Ranges of AS numbers, to and from expressions over their decimal digits.
import { MAX_UINT32 } from '../../routes/index.js';
import type { Expression, SymbolRange } from './expression.js';

const ZERO = 0x30;
const LONGEST = String(MAX_UINT32).length;
const MOST_SPANS = 10_000;

export function isAllNumbers([only]: readonly SymbolRange[]): boolean {
  return only?.[0] === 0 && only[1] === MAX_UINT32;
}

/** Ascending, with neighbours joined. */
export function merged(ranges: readonly SymbolRange[]): SymbolRange[] {
  const result: [number, number][] = [];
  for (const [first, last] of ranges.toSorted(([a], [b]) => a - b)) {
    const previous = result.at(-1);
    if (previous && first <= previous[1] + 1) previous[1] = Math.max(previous[1], last);
    else result.push([first, last]);
  }
  return result;
}

export function complement(ranges: readonly SymbolRange[]): SymbolRange[] {
  const gaps: SymbolRange[] = [];
  let next = 0;
  for (const [first, last] of merged(ranges)) {
    if (first > next) gaps.push([next, first - 1]);
    next = last + 1;
  }
  return next > MAX_UINT32 ? gaps : [...gaps, [next, MAX_UINT32]];
}

/** Alternatives that match the numbers of a range: 64512-64529 is `6451[2-9]` or `6452[0-9]`. */
export function digitPatterns([first, last]: SymbolRange): string[] {
  const patterns: string[] = [];
  for (let from = first; from <= last; ) {
    let free = 0;
    while (from > 0 && from % 10 ** (free + 1) === 0 && from + 10 ** (free + 1) - 1 <= last) free++;
    const step = 10 ** free;
    const digit = (from / step) % 10;
    const count = Math.min(10 - digit, Math.floor((last - from + 1) / step));
    const varying = count === 1 ? digit : `[${digit}-${digit + count - 1}]`;
    const tail = free > 1 ? `[0-9]{${free}}` : '[0-9]'.repeat(free);
    patterns.push(`${String(from / step).slice(0, -1)}${varying}${tail}`);
    from += count * step;
  }
  return patterns;
}

/** The strings of this many digits whose values are from `first` to `last`. */
interface Span {
  readonly digits: number;
  readonly first: number;
  readonly last: number;
}

const EMPTY_TEXT: readonly Span[] = [{ digits: 0, first: 0, last: 0 }];

function* joined(head: Span, tail: Span): Generator<Span> {
  const digits = head.digits + tail.digits;
  const scale = 10 ** tail.digits;
  if (digits > LONGEST) return;
  const isGapless = tail.last - tail.first === scale - 1;
  for (let each = head.first; each <= (isGapless ? head.first : head.last); each++) {
    yield {
      digits,
      first: each * scale + tail.first,
      last: (isGapless ? head.last : each) * scale + tail.last,
    };
  }
}

type Spans = readonly Span[] | undefined;

function concatenated(heads: Spans, tails: Spans): Spans {
  if (!heads || !tails) return undefined;
  const spans: Span[] = [];
  for (const head of heads) {
    for (const tail of tails) {
      for (const span of joined(head, tail)) if (spans.push(span) > MOST_SPANS) return undefined;
    }
  }
  return spans;
}

function united(all: readonly Spans[]): Spans {
  const spans = all.flatMap((each) => each ?? []);
  return all.includes(undefined) || spans.length > MOST_SPANS ? undefined : spans;
}

function spansOf(expression: Expression): Spans {
  switch (expression.kind) {
    case 'symbols': {
      const spans = merged(expression.ranges).map(([a, b]) => ({
        digits: 1,
        first: a - ZERO,
        last: b - ZERO,
      }));
      return !expression.negated && spans.every(({ first, last }) => first >= 0 && last <= 9)
        ? spans
        : undefined;
    }
    case 'sequence':
      return expression.parts.map(spansOf).reduce(concatenated, EMPTY_TEXT);
    case 'either':
      return united(expression.parts.map(spansOf));
    case 'repeat': {
      const { min, max } = expression;
      const body = spansOf(expression.body);
      const powers: Spans[] = [body && EMPTY_TEXT];
      while (powers.length <= Math.min(max, min + LONGEST)) powers.push(concatenated(powers.at(-1), body));
      return united(powers.slice(min));
    }
    default:
      return undefined;
  }
}

/** Whether all that it can match is digits. */
export function isDigits(expression: Expression): boolean {
  if (expression.kind === 'repeat') return isDigits(expression.body);
  return 'parts' in expression ? expression.parts.every(isDigits) : spansOf(expression) !== undefined;
}

/** The AS numbers that an expression over digits matches in whole, unless it also matches no digits at all. */
export function numbersOf(expression: Expression): SymbolRange[] | undefined {
  const spans = spansOf(expression);
  if (!spans || spans.some(({ digits }) => digits === 0)) return undefined;
  const ranges = spans.map(({ digits, first, last }): SymbolRange => {
    const leastWithoutLeadingZero = digits === 1 ? 0 : 10 ** (digits - 1);
    return [Math.max(first, leastWithoutLeadingZero), Math.min(last, MAX_UINT32)];
  });
  return merged(ranges.filter(([first, last]) => first <= last));
}

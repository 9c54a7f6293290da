import type { LabelRange } from './model.js';

/** RFC 3032 §2.1. */
export const IPV4_EXPLICIT_NULL = 0;
export const IPV6_EXPLICIT_NULL = 2;
export const IMPLICIT_NULL = 3;
export const FIRST_LABEL = 16;
export const LAST_LABEL = 1_048_575;

export function inRange(range: LabelRange | undefined, label: number): boolean {
  return range !== undefined && range.first <= label && label <= range.last;
}

export function rangeText({ first, last }: LabelRange): string {
  return `${first}..${last}`;
}

export function blockSize(block: readonly LabelRange[]): number {
  return block.reduce((sum, { first, last }) => sum + last - first + 1, 0);
}

/** RFC 8660 §2.4: an index is counted through the ranges, and one beyond them has no label. */
export function labelAt(block: readonly LabelRange[], index: number): number | undefined {
  let left = index;
  for (const { first, last } of block) {
    if (first + left <= last) return first + left;
    left -= last - first + 1;
  }
  return undefined;
}

export function indexOfLabel(block: readonly LabelRange[], label: number): number | undefined {
  const position = block.findIndex((range) => inRange(range, label));
  const range = block[position];
  return range && blockSize(block.slice(0, position)) + label - range.first;
}

/** What is left of a range without the labels of the others. */
export function withoutRanges(range: LabelRange, taken: readonly LabelRange[]): LabelRange[] {
  const left: LabelRange[] = [];
  let first = range.first;
  for (const gap of taken.toSorted((a, b) => a.first - b.first)) {
    left.push({ first, last: Math.min(range.last, gap.first - 1) });
    first = Math.max(first, gap.last + 1);
  }
  return [...left, { first, last: range.last }].filter((each) => each.first <= each.last);
}

/** A pair for each range that starts within another. Each pair is in the order of the list. */
export function* findOverlaps(ranges: readonly LabelRange[]): Generator<readonly [LabelRange, LabelRange]> {
  let furthest: readonly [position: number, range: LabelRange] | undefined;
  for (const entry of [...ranges.entries()].sort(([, a], [, b]) => a.first - b.first)) {
    const [position, range] = entry;
    if (furthest && range.first <= furthest[1].last)
      yield furthest[0] < position ? [furthest[1], range] : [range, furthest[1]];
    if (!furthest || range.last > furthest[1].last) furthest = entry;
  }
}

// Sets of characters, as XML Schema Part 2 §F.1 builds them.
import { blockRanges } from './blocks.js';

type Range = readonly [first: number, last: number];

/** General categories stay as names while they can, since listing their members takes time. */
export interface CharSet {
  readonly ranges: readonly Range[];
  readonly categories: readonly string[];
}

const LAST = 0x10ffff;
const CATEGORY = /^(L[ultmo]?|M[nce]?|N[dlo]?|P[cdseifo]?|Z[slp]?|S[mcko]?|C[cfon]?)$/;

export function setOf(...ranges: Range[]): CharSet {
  return { ranges, categories: [] };
}

export function union(sets: readonly CharSet[]): CharSet {
  return { ranges: sets.flatMap((set) => set.ranges), categories: sets.flatMap((set) => set.categories) };
}

const listed = new Map<string, Range[]>();

function listCategory(name: string): Range[] {
  const known = listed.get(name);
  if (known) return known;
  const member = new RegExp(`\\p{${name}}`, 'u');
  const ranges: Range[] = [];
  for (let code = 0, first = -1; code <= LAST + 1; code++) {
    const inside = code <= LAST && member.test(String.fromCodePoint(code));
    if (inside && first < 0) first = code;
    if (inside || first < 0) continue;
    ranges.push([first, code - 1]);
    first = -1;
  }
  listed.set(name, ranges);
  return ranges;
}

export function complement({ ranges, categories }: CharSet): CharSet {
  const gaps: Range[] = [];
  let next = 0;
  for (const [first, last] of [...ranges, ...categories.flatMap(listCategory)].sort((a, b) => a[0] - b[0])) {
    if (first > next) gaps.push([next, first - 1]);
    next = Math.max(next, last + 1);
  }
  if (next <= LAST) gaps.push([next, LAST]);
  return { ranges: gaps, categories: [] };
}

export function subtract(set: CharSet, removed: CharSet): CharSet {
  return complement(union([complement(set), removed]));
}

/** What `\p{name}` stands for. */
export function propertySet(name: string): CharSet | undefined {
  if (CATEGORY.test(name)) return { ranges: [], categories: [name] };
  const ranges = name.startsWith('Is') ? blockRanges(name.slice(2)) : [];
  return ranges.length > 0 ? setOf(...ranges) : undefined;
}

// XML 1.0 (fifth edition) §2.3.
const NAME_START = setOf(
  [0x3a, 0x3a],
  [0x41, 0x5a],
  [0x5f, 0x5f],
  [0x61, 0x7a],
  [0xc0, 0xd6],
  [0xd8, 0xf6],
  [0xf8, 0x2ff],
  [0x370, 0x37d],
  [0x37f, 0x1fff],
  [0x200c, 0x200d],
  [0x2070, 0x218f],
  [0x2c00, 0x2fef],
  [0x3001, 0xd7ff],
  [0xf900, 0xfdcf],
  [0xfdf0, 0xfffd],
  [0x10000, 0xeffff],
);
const NAME_REST = setOf([0x2d, 0x2e], [0x30, 0x39], [0xb7, 0xb7], [0x300, 0x36f], [0x203f, 0x2040]);

/** By the letter of their escape. The capital letter stands for the complement. */
export const ESCAPED_SETS: ReadonlyMap<string, CharSet> = new Map([
  ['s', setOf([0x9, 0xa], [0xd, 0xd], [0x20, 0x20])],
  ['i', NAME_START],
  ['c', union([NAME_START, NAME_REST])],
  ['d', { ranges: [], categories: ['Nd'] }],
  ['w', { ranges: [], categories: ['L', 'M', 'N', 'S'] }],
]);

const escaped = (code: number): string => `\\x{${code.toString(16)}}`;

/** RE2 has no name for the unassigned characters, and leaves them out of C. */
const isUnknownToRe2 = (name: string): boolean => name === 'C' || name === 'Cn';

export function toRe2(set: CharSet, negated = false): string {
  const ranges = [...set.ranges, ...set.categories.filter(isUnknownToRe2).flatMap(listCategory)];
  const categories = set.categories.filter((name) => !isUnknownToRe2(name));
  const members = [
    ...ranges.map(([first, last]) =>
      first === last ? escaped(first) : `${escaped(first)}-${escaped(last)}`,
    ),
    ...categories.map((name) => `\\p{${name}}`),
  ];
  if (members.length === 0) return toRe2(setOf([0, LAST]), !negated);
  return `[${negated ? '^' : ''}${members.join('')}]`;
}

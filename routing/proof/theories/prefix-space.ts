// Sets of prefixes as diagrams over a family bit, the address and then the length. No set depends on the bits beyond
// a prefix's length, so sets with the same prefixes are the same diagram, however their entries were written.
import { addressBits, type Prefix, withoutHostBits } from '../../../yang/index.js';
import { type PrefixRange, RANGE_COLUMNS, rowsOf } from '../../policy/index.js';
import { Arena, type Bdd, FALSE, isConstant, not, TRUE } from '../logic/bdd.js';
import type { Budget } from '../logic/budget.js';

export const FAMILIES = [4, 6] as const;
type Family = Prefix['family'];

const LENGTH_BITS = 8;
const ADDRESS_BITS = 128;
/** Variables count from the root. */
const FAMILY_VARIABLE = 1;
const FIRST_ADDRESS_VARIABLE = 2;
const FIRST_LENGTH_VARIABLE = FIRST_ADDRESS_VARIABLE + ADDRESS_BITS;
/** The commonest lengths in the Internet's table. */
const USUAL_LENGTH = { 4: 24, 6: 48 } as const;

const WORTH_REMEMBERING = 64;
const FEW_SETS = 4;
const MOST_REMEMBERED = 4096;

const { FAMILY, ADDRESS, LENGTH, LOWER, UPPER, COUNT } = RANGE_COLUMNS;

export function withBit(words: readonly number[], bit: number): number[] {
  return words.map((word, index) => (index === bit >> 5 ? (word | (1 << (31 - (bit & 31)))) >>> 0 : word));
}

export function rootPrefix(family: Family): Prefix {
  return { family, words: family === 4 ? [0] : [0, 0, 0, 0], length: 0 };
}

/** Moves the rows whose address has a 0 at this bit to the front, and tells where the others start. */
export function splitRows(
  rows: Uint32Array,
  ids: Uint32Array,
  start: number,
  end: number,
  bit: number,
): number {
  const column = ADDRESS + (bit >> 5);
  const mask = 1 << (31 - (bit & 31));
  return partition(ids, start, end, (id) => ((rows[id * COUNT + column] as number) & mask) === 0);
}

export function partition(
  ids: Uint32Array,
  start: number,
  end: number,
  isFirst: (id: number) => boolean,
): number {
  let middle = start;
  for (let index = start; index < end; index++) {
    const id = ids[index] as number;
    if (!isFirst(id)) continue;
    ids[index] = ids[middle] as number;
    ids[middle++] = id;
  }
  return middle;
}

/** It outlives the questions, so that a large set is built once and then only patched. */
export class PrefixSpace {
  readonly arena: Arena;
  /** Parts of sets that took long to be found disjoint. The next version of a large set has nearly all the same parts. */
  private readonly disjoint = new Set<string>();
  /** The contexts of one router ask the same few questions. */
  private readonly common = new Map<string, Prefix | undefined>();
  private steps = 0;
  private readonly intervals = new Map<number, Bdd>();

  constructor(budget: Budget) {
    this.arena = new Arena(budget);
    for (let variable = 1; variable < FIRST_LENGTH_VARIABLE + LENGTH_BITS; variable++)
      this.arena.addVariable(-variable);
  }

  /** The set of all addresses, with the lengths from `lower` to `upper`. */
  lengths(lower: number, upper: number): Bdd {
    const build = (bit: number, first: number): Bdd => {
      const size = 1 << (LENGTH_BITS - bit);
      if (first > upper || first + size <= lower) return FALSE;
      if (first >= lower && first + size - 1 <= upper) return TRUE;
      const [low, high] = [build(bit + 1, first), build(bit + 1, first + size / 2)];
      return this.arena.node(FIRST_LENGTH_VARIABLE + bit, low, high);
    };
    const key = 256 * lower + upper;
    const known = this.intervals.get(key) ?? build(0, 0);
    this.intervals.set(key, known);
    return known;
  }

  /** `set` tests no address. */
  hasLength(set: Bdd, length: number): boolean {
    let rest = set;
    while (!isConstant(rest)) {
      const bit = this.arena.variableOf(rest) - FIRST_LENGTH_VARIABLE;
      rest = (length >> (LENGTH_BITS - 1 - bit)) & 1 ? this.arena.high(rest) : this.arena.low(rest);
    }
    return rest === TRUE;
  }

  testsAddress(set: Bdd): boolean {
    return !isConstant(set) && this.arena.variableOf(set) < FIRST_LENGTH_VARIABLE;
  }

  ofFamily(set: Bdd, family: Family): Bdd {
    return this.arena.branch(set, FAMILY_VARIABLE, family === 6);
  }

  /** The part of a set in which the address has this bit. Its earlier bits have been chosen. */
  half(set: Bdd, bit: number, isOne: boolean): Bdd {
    return this.arena.branch(set, FIRST_ADDRESS_VARIABLE + bit, isOne);
  }

  fromRanges(ranges: readonly PrefixRange[]): Bdd {
    return this.fromRows(rowsOf(ranges));
  }

  fromRows(rows: Uint32Array): Bdd {
    const { arena } = this;
    const ids = Uint32Array.from({ length: rows.length / COUNT }, (_, id) => id);
    const build = (start: number, end: number, bit: number, inherited: Bdd): Bdd => {
      arena.budget.spend();
      let lengths = inherited;
      const longer = partition(ids, start, end, (id) => rows[id * COUNT + LENGTH] === bit);
      for (let index = start; index < longer; index++) {
        const row = (ids[index] as number) * COUNT;
        lengths = arena.or(lengths, this.lengths(rows[row + LOWER] as number, rows[row + UPPER] as number));
      }
      if (longer === end) return lengths;
      const middle = splitRows(rows, ids, longer, end, bit);
      const low = middle === longer ? lengths : build(longer, middle, bit + 1, lengths);
      const high = middle === end ? lengths : build(middle, end, bit + 1, lengths);
      return arena.node(FIRST_ADDRESS_VARIABLE + bit, low, high);
    };
    const ipv6 = partition(ids, 0, ids.length, (id) => rows[id * COUNT + FAMILY] === 4);
    return arena.node(FAMILY_VARIABLE, build(0, ipv6, 0, FALSE), build(ipv6, ids.length, 0, FALSE));
  }

  has(set: Bdd, { family, words, length }: Prefix): boolean {
    let rest = this.ofFamily(set, family);
    while (this.testsAddress(rest)) {
      const bit = this.arena.variableOf(rest) - FIRST_ADDRESS_VARIABLE;
      rest = this.half(rest, bit, (((words[bit >> 5] ?? 0) >>> (31 - (bit & 31))) & 1) === 1);
    }
    return this.hasLength(rest, length);
  }

  /** A prefix that is in all the sets. Their intersection is not built, since that may take as long as a set is large. */
  findCommon(sets: readonly Bdd[]): Prefix | undefined {
    if (sets.length > FEW_SETS) return this.search(sets);
    const key = sets.join();
    if (this.common.size >= MOST_REMEMBERED) this.common.clear();
    if (!this.common.has(key)) this.common.set(key, this.search(sets));
    return this.common.get(key);
  }

  private search(sets: readonly Bdd[]): Prefix | undefined {
    for (const family of FAMILIES) {
      const found = this.descend(
        sets.map((set) => this.ofFamily(set, family)),
        rootPrefix(family),
      );
      if (found) return found;
    }
    return undefined;
  }

  private descend(given: readonly Bdd[], within: Prefix): Prefix | undefined {
    const { arena } = this;
    arena.budget.spend(1 + given.length);
    this.steps++;
    const sets = new Set(given);
    // Two versions of a set share all that has not changed, so this ends most of a search for their difference.
    if (sets.has(FALSE) || given.some((set) => sets.has(not(set)))) return undefined;
    sets.delete(TRUE);
    let lengths = this.lengths(0, addressBits(within.family));
    let bit = ADDRESS_BITS;
    for (const set of sets) {
      if (this.testsAddress(set)) bit = Math.min(bit, arena.variableOf(set) - FIRST_ADDRESS_VARIABLE);
      else lengths = arena.and(lengths, set);
    }
    if (lengths === FALSE) return undefined;
    if (bit === ADDRESS_BITS)
      return withoutHostBits({ ...within, length: this.usualLength(lengths, within) });
    const key = bit % 4 === 0 ? `${within.family} ${[...sets].sort()}` : undefined;
    if (key && this.disjoint.has(key)) return undefined;
    const start = this.steps;
    const halves = (isOne: boolean): Bdd[] => Array.from(sets, (set) => this.half(set, bit, isOne));
    const found =
      this.descend(halves(false), within) ??
      this.descend(halves(true), { ...within, words: withBit(within.words, bit) });
    if (key && !found && this.steps - start > WORTH_REMEMBERING) this.disjoint.add(key);
    return found;
  }

  /** The longest that is not beyond the usual one, or else the shortest. */
  private usualLength(lengths: Bdd, { family }: Prefix): number {
    for (let length: number = USUAL_LENGTH[family]; length >= 0; length--)
      if (this.hasLength(lengths, length)) return length;
    let length: number = USUAL_LENGTH[family];
    while (!this.hasLength(lengths, length)) length++;
    return length;
  }
}

// Reduced ordered binary decision diagrams with complement edges, after Brace, Rudell and Bryant (1990).
// Nodes are rows of one typed array, and are never collected: an arena is dropped whole.
import type { Budget } from './budget.js';

/** Twice a node's index, plus one if it is complemented. Equal functions are equal numbers. */
export type Bdd = number;

export const TRUE: Bdd = 0;
export const FALSE: Bdd = 1;

export function not(f: Bdd): Bdd {
  return f ^ 1;
}

export function constant(value: boolean): Bdd {
  return value ? TRUE : FALSE;
}

export function isConstant(f: Bdd): boolean {
  return f <= FALSE;
}

/** The columns of a node. `NEXT` chains the nodes of one bucket. */
const VARIABLE = 0;
const LOW = 1;
const HIGH = 2;
const NEXT = 3;
const COLUMNS = 4;
/** Two operands and their conjunction. */
const CACHE_COLUMNS = 3;
const BYTES_PER_NODE = 4 * (COLUMNS + 1 + CACHE_COLUMNS);
const FIRST_CAPACITY = 1024;

function hash(a: number, b: number, c: number): number {
  const mixed = Math.imul(a, 0x9e3779b1) + Math.imul(b, 0x85ebca6b) + Math.imul(c, 0xc2b2ae35);
  return mixed ^ (mixed >>> 15);
}

export class Arena {
  /** By variable: one with a higher rank is nearer to the root. Variable 0 is that of the constants. */
  readonly ranks: number[] = [Number.NEGATIVE_INFINITY];
  private count = 1;
  private nodes = new Int32Array(FIRST_CAPACITY * COLUMNS);
  private buckets = new Int32Array(FIRST_CAPACITY);
  private cache = new Int32Array(FIRST_CAPACITY * CACHE_COLUMNS);

  constructor(public budget: Budget) {}

  get bytes(): number {
    return this.buckets.length * BYTES_PER_NODE;
  }

  addVariable(rank: number): number {
    return this.ranks.push(rank) - 1;
  }

  variableOf(f: Bdd): number {
    return this.nodes[(f >> 1) * COLUMNS + VARIABLE] as number;
  }

  rankOf(f: Bdd): number {
    return this.ranks[this.variableOf(f)] as number;
  }

  low(f: Bdd): Bdd {
    return (this.nodes[(f >> 1) * COLUMNS + LOW] as number) ^ (f & 1);
  }

  high(f: Bdd): Bdd {
    return (this.nodes[(f >> 1) * COLUMNS + HIGH] as number) ^ (f & 1);
  }

  /** The function with a value for a variable that is at or above its root. */
  branch(f: Bdd, variable: number, value: boolean): Bdd {
    if (this.variableOf(f) !== variable) return f;
    return value ? this.high(f) : this.low(f);
  }

  /** The variable must rank above those of both branches. */
  node(variable: number, low: Bdd, high: Bdd): Bdd {
    if (low === high) return low;
    // A high edge is never complemented, which makes the form canonical.
    if (high & 1) return not(this.node(variable, not(low), not(high)));
    if (this.count === this.buckets.length) this.grow();
    const { nodes, buckets } = this;
    const bucket = hash(variable, low, high) & (buckets.length - 1);
    for (let index = buckets[bucket] as number; index !== 0; ) {
      const row = index * COLUMNS;
      if (nodes[row + LOW] === low && nodes[row + HIGH] === high && nodes[row + VARIABLE] === variable)
        return index << 1;
      index = nodes[row + NEXT] as number;
    }
    const row = this.count * COLUMNS;
    nodes[row + VARIABLE] = variable;
    nodes[row + LOW] = low;
    nodes[row + HIGH] = high;
    nodes[row + NEXT] = buckets[bucket] as number;
    buckets[bucket] = this.count;
    return this.count++ << 1;
  }

  and(f: Bdd, g: Bdd): Bdd {
    if (f > g) return this.and(g, f);
    if (f === TRUE || f === g) return g;
    if (f === FALSE || f === not(g)) return FALSE;
    const slot = this.slotOf(f, g);
    if (this.cache[slot] === f && this.cache[slot + 1] === g) return this.cache[slot + 2] as number;
    this.budget.spend();
    const variable = this.variableOf(this.rankOf(f) > this.rankOf(g) ? f : g);
    const low = this.and(this.branch(f, variable, false), this.branch(g, variable, false));
    const high = this.and(this.branch(f, variable, true), this.branch(g, variable, true));
    const result = this.node(variable, low, high);
    // The cache may have been replaced meanwhile.
    const place = this.slotOf(f, g);
    this.cache[place] = f;
    this.cache[place + 1] = g;
    this.cache[place + 2] = result;
    return result;
  }

  or(f: Bdd, g: Bdd): Bdd {
    return not(this.and(not(f), not(g)));
  }

  xor(f: Bdd, g: Bdd): Bdd {
    return this.choose(f, not(g), g);
  }

  choose(condition: Bdd, then: Bdd, otherwise: Bdd): Bdd {
    if (then === otherwise) return then;
    if (then === TRUE) return this.or(condition, otherwise);
    if (then === FALSE) return this.and(not(condition), otherwise);
    return this.or(this.and(condition, then), this.and(not(condition), otherwise));
  }

  /** It starts at the bottom, so that each step only adds to the top of what there is. */
  all(parts: readonly Bdd[]): Bdd {
    const sorted = parts.toSorted((a, b) => (a === b ? 0 : this.rankOf(a) < this.rankOf(b) ? -1 : 1));
    return sorted.reduce((f, g) => this.and(f, g), TRUE);
  }

  any(parts: readonly Bdd[]): Bdd {
    return not(this.all(parts.map(not)));
  }

  private slotOf(f: Bdd, g: Bdd): number {
    return (hash(f, g, 0) & (this.buckets.length - 1)) * CACHE_COLUMNS;
  }

  private grow(): void {
    this.budget.allocate(this.bytes);
    const capacity = 2 * this.buckets.length;
    const nodes = new Int32Array(capacity * COLUMNS);
    const buckets = new Int32Array(capacity);
    nodes.set(this.nodes);
    for (let index = 1; index < this.count; index++) {
      const row = index * COLUMNS;
      const bucket =
        hash(nodes[row + VARIABLE] as number, nodes[row + LOW] as number, nodes[row + HIGH] as number) &
        (capacity - 1);
      nodes[row + NEXT] = buckets[bucket] as number;
      buckets[bucket] = index;
    }
    this.nodes = nodes;
    this.buckets = buckets;
    this.cache = new Int32Array(capacity * CACHE_COLUMNS);
  }
}

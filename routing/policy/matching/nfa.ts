// Thompson's construction. The nodes are rows of one typed array, since counted repeats make millions of them.
import { admits, type Expression } from './expression.js';

type Symbols = Extract<Expression, { readonly kind: 'symbols' }>;

/** A node's kind is one of these, or else the index of the symbols that it reads. */
const FORK = -1;
const START = -2;
const END = -3;
const ACCEPT = -4;

/** The columns of a row. Only a fork has another node to go on to. */
const KIND = 0;
const NEXT = 1;
const OTHER = 2;
const COLUMNS = 3;

class NfaBuilder {
  rows = new Int32Array(16 * COLUMNS);
  count = 0;
  readonly symbols = new Map<Symbols, number>();

  node(kind: number, next = 0, other = 0): number {
    const row = this.count * COLUMNS;
    if (row === this.rows.length) {
      const larger = new Int32Array(2 * row);
      larger.set(this.rows);
      this.rows = larger;
    }
    this.rows[row + KIND] = kind;
    this.rows[row + NEXT] = next;
    this.rows[row + OTHER] = other;
    return this.count++;
  }

  /** The node that matches the expression and goes on to `then`. */
  build(expression: Expression, then: number): number {
    switch (expression.kind) {
      case 'symbols': {
        const kind = this.symbols.get(expression) ?? this.symbols.size;
        this.symbols.set(expression, kind);
        return this.node(kind, then);
      }
      case 'start':
        return this.node(START, then);
      case 'end':
        return this.node(END, then);
      case 'sequence':
        return expression.parts.reduceRight((next, part) => this.build(part, next), then);
      case 'either':
        return this.either(expression.parts, then);
      case 'repeat':
        return this.repeat(expression.body, expression.min, expression.max, then);
    }
  }

  private either(parts: readonly Expression[], then: number): number {
    const entries = parts.map((part) => this.build(part, then));
    if (entries.length === 0) return this.build({ kind: 'symbols', ranges: [], negated: false }, then);
    return entries.reduce((others, entry) => this.node(FORK, entry, others));
  }

  private repeat(body: Expression, min: number, max: number, then: number): number {
    let entry = then;
    if (Number.isFinite(max)) {
      for (let count = min; count < max; count++) entry = this.node(FORK, this.build(body, entry), then);
    } else {
      entry = this.node(FORK, then, then);
      const again = this.build(body, entry);
      this.rows[entry * COLUMNS + NEXT] = again;
    }
    for (let count = 0; count < min; count++) entry = this.build(body, entry);
    return entry;
  }
}

/** The nodes at which a search can stand without reading a symbol. */
export interface Closure {
  readonly stops: readonly number[];
  readonly accepts: boolean;
  /** The same for the same stops, in whatever order. */
  readonly hash: number;
}

export class Nfa {
  readonly entry: number;
  /** In order: the symbols at which some range starts or stops. Those between two of them are alike to every node. */
  readonly boundaries: Float64Array;
  /** How many nodes and ranges it has looked at, as a measure of time. */
  work: number;
  private readonly rows: Int32Array;
  private readonly symbols: readonly Symbols[];
  /** By node: the number of the last closure that reached it. */
  private readonly marks: Float64Array;
  private closures = 0;

  constructor(expression: Expression) {
    const builder = new NfaBuilder();
    this.entry = builder.build(expression, builder.node(ACCEPT));
    this.rows = builder.rows.slice(0, builder.count * COLUMNS);
    this.marks = new Float64Array(builder.count);
    this.symbols = [...builder.symbols.keys()];
    const boundaries = new Set([0]);
    for (const { ranges } of this.symbols)
      for (const [first, last] of ranges) boundaries.add(first).add(last + 1);
    this.boundaries = Float64Array.from(boundaries).sort();
    this.work = builder.count;
  }

  /** It uses the array of seeds up. */
  closure(seeds: number[], atStart: boolean, atEnd: boolean): Closure {
    const { rows, marks } = this;
    const mark = ++this.closures;
    const stops: number[] = [];
    let accepts = false;
    let hash = 0;
    for (let node = seeds.pop(); node !== undefined; node = seeds.pop()) {
      this.work++;
      if (marks[node] === mark) continue;
      marks[node] = mark;
      const kind = rows[node * COLUMNS + KIND];
      if (kind === FORK) seeds.push(rows[node * COLUMNS + OTHER] ?? 0);
      if (kind === FORK || (kind === START && atStart) || (kind === END && atEnd)) {
        seeds.push(rows[node * COLUMNS + NEXT] ?? 0);
      } else if (kind === ACCEPT) accepts = true;
      else if (kind !== START) {
        stops.push(node);
        const mixed = Math.imul(node + 1, 0x9e3779b1);
        hash = (hash + Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b)) & 0x3fffffff;
      }
    }
    return { stops, accepts, hash };
  }

  /** Whether the latest closure has reached all of these. */
  hasReached(nodes: readonly number[]): boolean {
    return nodes.every((node) => this.marks[node] === this.closures);
  }

  /** Whether the expression is found if the input ends at these nodes. */
  acceptsAtEnd(nodes: readonly number[], atStart: boolean): boolean {
    const ends = nodes.filter((node) => this.rows[node * COLUMNS + KIND] === END);
    return this.closure(ends, atStart, true).accepts;
  }

  /** Where those of the nodes that read the symbol go on to. */
  moves(nodes: readonly number[], symbol: number): number[] {
    const { rows } = this;
    const targets: number[] = [];
    for (const node of nodes) {
      const kind = rows[node * COLUMNS + KIND] ?? END;
      const reads = kind < 0 ? undefined : this.symbols[kind];
      this.work += reads?.ranges.length ?? 1;
      if (reads && admits(reads.ranges, reads.negated, symbol))
        targets.push(rows[node * COLUMNS + NEXT] ?? 0);
    }
    return targets;
  }
}

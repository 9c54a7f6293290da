// Searches for an expression in time linear in the input: Thompson's construction, made deterministic
// one transition at a time as inputs call for it.
import { admits, type Expression, type SymbolRange } from './expression.js';

interface NfaNode {
  readonly id: number;
  readonly kind: 'symbols' | 'start' | 'end' | 'fork' | 'accept';
  readonly ranges: readonly SymbolRange[];
  readonly negated: boolean;
  next: readonly NfaNode[];
}

export interface State {
  /** The expression has been found, whatever follows. */
  readonly found: boolean;
  /** It has been found if the input ends here. */
  readonly foundAtEnd: boolean;
  /** Where the attempts under way stand. The attempt that starts here is left out: every state has it. */
  readonly nodes: readonly NfaNode[];
  /** By class of symbol. */
  readonly next: (State | undefined)[];
}

/** How many slots the states may take before they are forgotten, and found again as needed. */
const MOST_SLOTS = 1_000_000;
const ASCII = 128;

class NfaBuilder {
  /** The symbols at which some range starts or stops. Those between two of them are alike to every node. */
  readonly boundaries = new Set([0]);
  private count = 0;

  node(
    kind: NfaNode['kind'],
    next: NfaNode[],
    ranges: readonly SymbolRange[] = [],
    negated = false,
  ): NfaNode {
    for (const [first, last] of ranges) this.boundaries.add(first).add(last + 1);
    return { id: this.count++, kind, ranges, negated, next };
  }

  /** The node that matches the expression and goes on to `then`. */
  build(expression: Expression, then: NfaNode): NfaNode {
    switch (expression.kind) {
      case 'symbols':
        return this.node('symbols', [then], expression.ranges, expression.negated);
      case 'start':
      case 'end':
        return this.node(expression.kind, [then]);
      case 'sequence':
        return expression.parts.reduceRight((next, part) => this.build(part, next), then);
      case 'either':
        return this.node(
          'fork',
          expression.parts.map((part) => this.build(part, then)),
        );
      case 'repeat':
        return this.repeat(expression.body, expression.min, expression.max, then);
    }
  }

  private repeat(body: Expression, min: number, max: number, then: NfaNode): NfaNode {
    let entry = then;
    if (Number.isFinite(max)) {
      for (let count = min; count < max; count++) entry = this.node('fork', [this.build(body, entry), then]);
    } else {
      entry = this.node('fork', []);
      entry.next = [this.build(body, entry), then];
    }
    for (let count = 0; count < min; count++) entry = this.build(body, entry);
    return entry;
  }
}

/** The nodes at which one can stop without reading a symbol. */
function closure(seeds: readonly NfaNode[], atStart: boolean, atEnd: boolean): NfaNode[] {
  const reached = new Set(seeds);
  const stops: NfaNode[] = [];
  for (const node of reached) {
    const { kind } = node;
    if (kind === 'fork' || (kind === 'start' && atStart) || (kind === 'end' && atEnd)) {
      for (const next of node.next) reached.add(next);
    } else if (kind !== 'start') stops.push(node);
  }
  return stops;
}

function accepts(nodes: readonly NfaNode[]): boolean {
  return nodes.some(({ kind }) => kind === 'accept');
}

function moves(nodes: readonly NfaNode[], symbol: number): NfaNode[] {
  const reads = ({ kind, ranges, negated }: NfaNode): boolean =>
    kind === 'symbols' && admits(ranges, negated, symbol);
  return nodes.filter(reads).flatMap(({ next }) => next);
}

export class Automaton {
  readonly start: State;
  private readonly boundaries: Float64Array;
  private readonly asciiClasses: Uint8Array;
  /** Its nodes are those of a new attempt, and its transitions are part of every state's. */
  private readonly fresh: State;
  private readonly states = new Map<string, State>();
  private slots = 0;

  constructor(expression: Expression) {
    const builder = new NfaBuilder();
    const entry = builder.build(expression, builder.node('accept', []));
    this.boundaries = Float64Array.from(builder.boundaries).sort();
    this.asciiClasses = Uint8Array.from({ length: ASCII }, (_, symbol) => this.search(symbol));
    this.fresh = this.create(closure([entry], false, false), false, false);
    this.start = this.create(closure([entry], true, false), true, false);
  }

  step(state: State, symbol: number): State {
    const symbolClass = symbol < ASCII ? (this.asciiClasses[symbol] ?? 0) : this.search(symbol);
    return state.next[symbolClass] ?? this.discover(state, symbolClass, symbol);
  }

  read(from: State, text: string): State {
    let state = from;
    for (let i = 0; i < text.length && !state.found; i++) state = this.step(state, text.charCodeAt(i));
    return state;
  }

  finds(text: string): boolean {
    return this.read(this.start, text).foundAtEnd;
  }

  private search(symbol: number): number {
    let low = 0;
    let high = this.boundaries.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if ((this.boundaries[middle] ?? 0) <= symbol) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  private discover(state: State, symbolClass: number, symbol: number): State {
    if (state.found) return state;
    if (this.slots > MOST_SLOTS) this.forget();
    const begun = this.fresh.next[symbolClass] ?? this.stateAt(moves(this.fresh.nodes, symbol));
    this.fresh.next[symbolClass] = begun;
    const continued = moves(state.nodes, symbol);
    const next = continued.length === 0 ? begun : this.stateAt([...continued, ...begun.nodes]);
    state.next[symbolClass] = next;
    return next;
  }

  private stateAt(seeds: readonly NfaNode[]): State {
    const nodes = closure(seeds, false, false);
    const key = Uint32Array.from(nodes, ({ id }) => id)
      .sort()
      .join();
    const state = this.states.get(key) ?? this.create(nodes, false, this.fresh.foundAtEnd);
    this.states.set(key, state);
    return state;
  }

  private create(nodes: readonly NfaNode[], atStart: boolean, foundAtEnd: boolean): State {
    this.slots += nodes.length + this.boundaries.length;
    return {
      found: accepts(nodes),
      foundAtEnd: foundAtEnd || accepts(closure(nodes, atStart, true)),
      nodes,
      next: new Array<State | undefined>(this.boundaries.length).fill(undefined),
    };
  }

  private forget(): void {
    for (const state of [this.start, this.fresh, ...this.states.values()]) state.next.fill(undefined);
    this.states.clear();
    this.slots = 0;
  }
}

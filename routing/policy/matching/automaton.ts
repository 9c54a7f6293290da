// Searches for an expression in time linear in the input. Its NFA is made deterministic one transition at a
// time, as inputs call for it.
import type { Expression } from './expression.js';
import { type Forgetful, MatchCache } from './match-cache.js';
import { Nfa } from './nfa.js';

export interface State {
  /** The expression has been found, whatever follows. */
  readonly found: boolean;
  /** It has been found if the input ends here. */
  readonly foundAtEnd: boolean;
  /** Where the attempts under way stand. The attempt that starts here is left out: every state has it. */
  readonly nodes: readonly number[];
  /** By class of symbol, for the first classes. */
  readonly next: (State | undefined)[];
  /** For the other classes. A set of many AS numbers has too many for an array in each state. */
  far: Map<number, State> | undefined;
}

const ASCII = 128;
const NEAR_CLASSES = 256;

/** What V8 takes, rounded up. */
const STATE_BYTES = 256;
const SLOT_BYTES = 12;
const FAR_BYTES = 64;

function finalState(): State {
  const next = new Array<State | undefined>(NEAR_CLASSES).fill(undefined);
  const state: State = { found: true, foundAtEnd: true, nodes: [], next, far: undefined };
  next.fill(state);
  return state;
}

const FOUND = finalState();

/** Where `follow` ends when it meets a transition that has not been worked out. It stops a search as a find does. */
export const UNKNOWN = finalState();

export class Automaton implements Forgetful {
  readonly start: State;
  private readonly nfa: Nfa;
  private readonly asciiClasses: Uint8Array;
  /** Its nodes are those of a new attempt, and its transitions are part of every state's. */
  private readonly fresh: State;
  /** By the hash of their nodes. */
  private readonly states = new Map<number, State[]>();

  constructor(
    expression: Expression,
    private readonly cache = new MatchCache(),
  ) {
    this.nfa = new Nfa(expression);
    this.asciiClasses = Uint8Array.from({ length: ASCII }, (_, symbol) => this.search(symbol));
    this.fresh = this.initial(false);
    this.start = this.initial(true);
  }

  /** Grows with the time that building it and working out its transitions has taken. */
  get work(): number {
    return this.nfa.work;
  }

  /** Ascending. It cannot tell apart the symbols from one of these up to the next. */
  get boundaries(): Float64Array {
    return this.nfa.boundaries;
  }

  /** Whether the expression is found, if no further symbol can change that. */
  settled({ found, foundAtEnd, nodes }: State): boolean | undefined {
    if (found) return true;
    return nodes.length === 0 && this.fresh.nodes.length === 0 && !foundAtEnd ? false : undefined;
  }

  /** Takes constant time, and gives `UNKNOWN` where `step` would have to work. */
  follow(state: State, symbol: number): State {
    const symbolClass = this.classOf(symbol);
    if (symbolClass < NEAR_CLASSES) return state.next[symbolClass] ?? UNKNOWN;
    return state.found ? state : (state.far?.get(symbolClass) ?? UNKNOWN);
  }

  step(state: State, symbol: number): State {
    const next = this.follow(state, symbol);
    return next === UNKNOWN ? this.discover(state, symbol) : next;
  }

  read(from: State, text: string): State {
    let state = from;
    for (let i = 0; i < text.length && !state.found; i++) state = this.step(state, text.charCodeAt(i));
    return state;
  }

  finds(text: string): boolean {
    return this.read(this.start, text).foundAtEnd;
  }

  forget(): void {
    for (const state of [this.start, this.fresh, ...[...this.states.values()].flat()]) {
      if (!state.found) state.next.fill(undefined);
      state.far = undefined;
    }
    this.states.clear();
  }

  private classOf(symbol: number): number {
    return symbol < ASCII ? (this.asciiClasses[symbol] ?? 0) : this.search(symbol);
  }

  private search(symbol: number): number {
    const { boundaries } = this.nfa;
    let low = 0;
    let high = boundaries.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if ((boundaries[middle] ?? 0) <= symbol) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  private discover(state: State, symbol: number): State {
    const { nfa, fresh } = this;
    let begun = this.follow(fresh, symbol);
    if (begun === UNKNOWN) begun = this.connect(fresh, symbol, this.stateAt(nfa.moves(fresh.nodes, symbol)));
    const continued = begun.found ? [] : nfa.moves(state.nodes, symbol);
    const next = continued.length === 0 ? begun : this.stateAt(continued.concat(begun.nodes));
    return this.connect(state, symbol, next);
  }

  private connect(from: State, symbol: number, to: State): State {
    const symbolClass = this.classOf(symbol);
    this.cache.reserve(this, symbolClass < NEAR_CLASSES ? 0 : FAR_BYTES);
    if (symbolClass < NEAR_CLASSES) from.next[symbolClass] = to;
    else from.far = (from.far ?? new Map<number, State>()).set(symbolClass, to);
    return to;
  }

  private stateAt(seeds: number[]): State {
    const { nfa } = this;
    const { stops, accepts, hash } = nfa.closure(seeds, false, false);
    if (accepts) return FOUND;
    const isSame = ({ nodes }: State): boolean => nodes.length === stops.length && nfa.hasReached(nodes);
    const known = this.states.get(hash)?.find(isSame);
    if (known) return known;
    const state = this.create(stops, this.fresh.foundAtEnd || nfa.acceptsAtEnd(stops, false));
    this.cache.reserve(this, STATE_BYTES + SLOT_BYTES * (stops.length + state.next.length));
    this.states.set(hash, [...(this.states.get(hash) ?? []), state]);
    return state;
  }

  private initial(atStart: boolean): State {
    const { stops, accepts } = this.nfa.closure([this.nfa.entry], atStart, false);
    return accepts ? FOUND : this.create(stops, this.nfa.acceptsAtEnd(stops, atStart));
  }

  private create(nodes: readonly number[], foundAtEnd: boolean): State {
    const classes = Math.min(this.nfa.boundaries.length, NEAR_CLASSES);
    const next = new Array<State | undefined>(classes).fill(undefined);
    return { found: false, foundAtEnd, nodes, next, far: undefined };
  }
}

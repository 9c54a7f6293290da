// Runs a pattern's automaton over an AS path or a text: at once where its transitions are known, and else in turns.
// The loops over a path use indexes: V8 stores such arrays in several ways, which makes for-of slow.
import type { Work } from '../../../base/index.js';
import { type AsPath, formatAsPath, MAX_UINT16 } from '../../routes/index.js';
import type { Pattern } from '../model.js';
import { Automaton, type State, UNKNOWN } from './automaton.js';
import { sizeOf } from './expression.js';
import type { MatchCache } from './match-cache.js';
import { formatAsdot } from './notations.js';

const SPACE = 0x20;
const ZERO = 0x30;

/** In the units of `Automaton.work`: about a millisecond. */
const WORK_PER_TURN = 50_000;
/** What a symbol or a search costs before any node is looked at. */
const WORK_PER_SYMBOL = 2;
const WORK_PER_SEARCH = 50;
/** One transition may look at every node of its automaton, and cannot be interrupted. */
const MOST_MERGED_NODES = 200_000;

/** Adds up the work of one condition's searches. */
export class Turn {
  private spent = 0;

  /** True if it is time to yield. */
  spend(work: number): boolean {
    this.spent += work;
    if (this.spent < WORK_PER_TURN) return false;
    this.spent = 0;
    return true;
  }
}

/** Segments are flattened in place. */
function followNumbers(automaton: Automaton, path: AsPath): State {
  let state = automaton.start;
  for (let i = 0; i < path.length && !state.found; i++) {
    const element = path[i] as AsPath[number];
    if (typeof element === 'number') state = automaton.follow(state, element);
    else for (const member of element.members) state = automaton.follow(state, member);
  }
  return state;
}

function followDigits(automaton: Automaton, from: State, number: number): State {
  if (number < 10) return automaton.follow(from, ZERO + number);
  const leading = (number / 10) >>> 0;
  return automaton.follow(followDigits(automaton, from, leading), ZERO + number - 10 * leading);
}

/** Reads the text that `formatAsPath` gives, without making it. */
function followText(automaton: Automaton, path: AsPath): State {
  let state = automaton.start;
  for (let i = 0; i < path.length && !state.found; i++) {
    const element = path[i] as AsPath[number];
    if (i > 0) state = automaton.follow(state, SPACE);
    if (typeof element === 'number') state = followDigits(automaton, state, element);
    else for (const symbol of symbolsOfText(formatAsPath([element]))) state = automaton.follow(state, symbol);
  }
  return state;
}

/** Routes are spelt in ASCII. */
export function symbolsOfText(text: string): Uint8Array {
  return Buffer.from(text, 'latin1');
}

export function numbersOfPath(path: AsPath): number[] {
  return path.flatMap((element) => (typeof element === 'number' ? element : element.members));
}

function hasFourOctetAs(path: AsPath): boolean {
  return path.some((element) =>
    typeof element === 'number' ? element > MAX_UINT16 : hasFourOctetAs(element.members),
  );
}

/** The path in asdot, if the pattern is written for that and it differs from the usual text. */
function asdotText(path: AsPath, { notations }: Pattern): Uint8Array | undefined {
  if (notations.length === 0 || !hasFourOctetAs(path)) return undefined;
  return symbolsOfText(formatAsPath(path).replace(/\d+/g, formatAsdot));
}

/** Each text that the pattern is tried on. */
export function symbolsOfPath(path: AsPath, pattern: Pattern): Iterable<number>[] {
  if (pattern.over === 'as-numbers') return [numbersOfPath(path)];
  const [usual, asdot] = [symbolsOfText(formatAsPath(path)), asdotText(path, pattern)];
  return asdot ? [usual, asdot] : [usual];
}

/** Equal for patterns that are tried on the same texts. */
export function formOf({ over, notations }: Pattern): string {
  return over + notations.join();
}

/** A pattern, whose automaton is built when it is first needed. */
export class Search {
  private automaton: Automaton | undefined;

  constructor(
    readonly pattern: Pattern,
    private readonly cache: MatchCache,
  ) {}

  /** Whether the pattern matches, or undefined if only `run` can tell. */
  recall(path: AsPath): boolean | undefined {
    const { automaton, pattern } = this;
    if (!automaton) return undefined;
    let state = pattern.over === 'text' ? followText(automaton, path) : followNumbers(automaton, path);
    const asdot = state.foundAtEnd ? undefined : asdotText(path, pattern);
    if (asdot) state = asdot.reduce((from, symbol) => automaton.follow(from, symbol), automaton.start);
    return state === UNKNOWN ? undefined : state.foundAtEnd !== pattern.negated;
  }

  /** Whether the pattern matches a value that has these texts. */
  *run(texts: readonly Iterable<number>[], turn: Turn): Work<boolean> {
    let isFound = false;
    for (const symbols of texts) isFound ||= yield* this.find(symbols, turn);
    return isFound !== this.pattern.negated;
  }

  private *find(symbols: Iterable<number>, turn: Turn): Work<boolean> {
    let counted = this.automaton?.work ?? 0;
    this.automaton ??= new Automaton(this.pattern.expression, this.cache);
    const { automaton } = this;
    if (turn.spend(WORK_PER_SEARCH + automaton.work - counted)) yield;
    let state = automaton.start;
    for (const symbol of symbols) {
      if (state.found) break;
      counted = automaton.work;
      state = automaton.step(state, symbol);
      if (turn.spend(WORK_PER_SYMBOL + automaton.work - counted)) yield;
    }
    return state.foundAtEnd;
  }
}

/** As few patterns as can be, one of which matches wherever one of the given ones does. */
export function* mergePatterns(patterns: readonly Pattern[]): Work<Pattern[]> {
  const merged: Pattern[] = [];
  const open = new Map<string, { parts: Pattern['expression'][]; nodes: number }>();
  const turn = new Turn();
  for (const pattern of patterns) {
    const nodes = sizeOf(pattern.expression);
    if (turn.spend(nodes)) yield;
    if (pattern.negated) {
      merged.push(pattern);
      continue;
    }
    let group = open.get(formOf(pattern));
    if (!group || group.nodes + nodes > MOST_MERGED_NODES) {
      group = { parts: [], nodes: 0 };
      open.set(formOf(pattern), group);
      merged.push({ ...pattern, expression: { kind: 'either', parts: group.parts } });
    }
    group.parts.push(pattern.expression);
    group.nodes += nodes;
  }
  return merged;
}

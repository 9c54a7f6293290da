// Each test of an AS path as a deterministic machine that reads one AS number at a time. A test after a prepend is
// the same machine, started in the state that the prepended numbers lead to.
import { Automaton, type AutomatonState, formatAsdot, MatchCache, type Pattern } from '../../policy/index.js';
import { type AsPath, MAX_UINT16 } from '../../routes/index.js';
import type { Budget } from '../logic/budget.js';

export type SegmentKind = Exclude<AsPath[number], number>['kind'];

/** An AS number with its place in the path. */
export interface Token {
  readonly asn: number;
  /** The segment that ends before it. */
  readonly closes: SegmentKind | undefined;
  /** The segment that it is in, and whether it is that segment's first. */
  readonly within: SegmentKind | undefined;
  readonly opens: boolean;
}

export function plainToken(asn: number): Token {
  return { asn, closes: undefined, within: undefined, opens: false };
}

export function tokensOf(path: AsPath): Token[] {
  let closes: SegmentKind | undefined;
  return path.flatMap((element) => {
    const before = closes;
    closes = typeof element === 'number' ? undefined : element.kind;
    if (typeof element === 'number') return { ...plainToken(element), closes: before };
    return element.members.map((asn, at) => ({
      asn,
      closes: at === 0 ? before : undefined,
      within: element.kind,
      opens: at === 0,
    }));
  });
}

/** States are small numbers, and 0 is the start. */
export interface Machine {
  readonly key: string;
  /** The length that it counts up to, if that is all that it does. Its state is then the count. */
  readonly length?: number;
  read(state: number, token: Token): number;
  /** `open` is the segment that the last number was in. */
  accepts(state: number, open: SegmentKind | undefined): boolean;
  /** Its answer, if no further number can change that. */
  settled(state: number): boolean | undefined;
  /** It cannot tell apart the numbers from one of these up to the next. Undefined if that would take too many. */
  boundaries(budget: Budget): Iterable<number> | undefined;
  /** Or it tells numbers apart by their digits, which it starts to read in one of these states. */
  digits?(budget: Budget): { readonly automaton: Automaton; readonly entries: readonly AutomatonState[] };
}

const [YES, NO] = [1, 2];

/** A machine that reads on until `judge` gives its answer. At the end of the path the answer is no. */
function judging(key: string, judge: (token: Token) => boolean | undefined, asn?: number): Machine {
  return {
    key,
    read(state, token) {
      const answer = state === 0 ? judge(token) : state === YES;
      return answer === undefined ? 0 : answer ? YES : NO;
    },
    accepts: (state) => state === YES,
    settled: (state) => (state === 0 ? undefined : state === YES),
    boundaries: () => (asn === undefined ? [] : [asn, asn + 1]),
  };
}

export function containing(asn: number): Machine {
  return judging(`has ${asn}`, (token) => token.asn === asn || undefined, asn);
}

/** The head of a path is its first number outside a segment, which is what `use-last-as` prepends. */
export function headedBy(asn: number): Machine {
  return judging(`head ${asn}`, (token) => (token.within ? undefined : token.asn === asn), asn);
}

export const HAS_HEAD = judging('head', ({ within }) => (within ? undefined : true));
export const HAS_NUMBERS = judging('numbers', () => true);
export const HAS_SEGMENT = judging('segment', ({ within }) => (within ? true : undefined));
export const HAS_CONFEDERATION = judging('confederation', ({ within }) =>
  within && within !== 'set' ? true : undefined,
);

/** RFC 6811 §2: the path ends in this AS, or else starts in the local AS and that is this one. */
export function originatedBy(asn: number, localAs: number | undefined): Machine {
  const isLocal = asn === localAs;
  return {
    key: `origin ${asn} ${isLocal}`,
    read: (_, { asn: last, within }) => ((within ? within !== 'set' && isLocal : last === asn) ? YES : NO),
    accepts: (state) => (state === 0 ? isLocal : state === YES),
    settled: () => undefined,
    boundaries: () => [asn, asn + 1],
  };
}

/** Counts as `asPathLength` does. */
export function reachingLength(length: number): Machine {
  return {
    key: `length ${length}`,
    length,
    read: (state, { within, opens }) =>
      state < length && (within === undefined || (within === 'set' && opens)) ? state + 1 : state,
    accepts: (state) => state >= length,
    settled: (state) => state >= length || undefined,
    boundaries: () => [],
  };
}

abstract class PatternMachine {
  readonly automaton: Automaton;
  /** The start is there twice if a path leads back to it, since only the first number has no separator before it. */
  private readonly states: AutomatonState[];
  private readonly numbers = new Map<AutomatonState, number>();

  constructor(
    readonly key: string,
    { expression }: Pattern,
  ) {
    // States are compared by identity, so none may be forgotten. The budget bounds them.
    this.automaton = new Automaton(expression, new MatchCache(Number.POSITIVE_INFINITY));
    this.states = [this.automaton.start];
  }

  settled(state: number): boolean | undefined {
    return this.automaton.settled(this.at(state));
  }

  protected at(state: number): AutomatonState {
    return this.states[state] as AutomatonState;
  }

  protected numberOf(state: AutomatonState): number {
    const number = this.numbers.get(state) ?? this.states.push(state) - 1;
    this.numbers.set(state, number);
    return number;
  }
}

/** For a pattern on whole AS numbers, to which segments are flattened. */
class NumberMachine extends PatternMachine implements Machine {
  read(state: number, { asn }: Token): number {
    return this.numberOf(this.automaton.step(this.at(state), asn));
  }

  accepts(state: number): boolean {
    return this.at(state).foundAtEnd;
  }

  boundaries(): Iterable<number> {
    return this.automaton.boundaries;
  }
}

const OPENING = { set: '{', 'confed-sequence': '(', 'confed-set': '[' } as const;
const CLOSING = { set: '}', 'confed-sequence': ')', 'confed-set': ']' } as const;
const BEFORE_NUMBERS = ' ,{([';
const OTHER_CHARACTERS = '0123456789.})]';

/** For a pattern on the text that `formatAsPath` gives. */
abstract class CharacterMachine extends PatternMachine {
  private entries: readonly AutomatonState[] | undefined;

  protected abstract spell(asn: number): string;

  read(state: number, { asn, closes, within, opens }: Token): number {
    const separator = within && !opens && within !== 'confed-sequence' ? ',' : ' ';
    const lead = (closes ? CLOSING[closes] : '') + (state === 0 ? '' : separator);
    const text = lead + (within && opens ? OPENING[within] : '') + this.spell(asn);
    return this.numberOf(this.automaton.read(this.at(state), text));
  }

  accepts(state: number, open: SegmentKind | undefined): boolean {
    return this.automaton.read(this.at(state), open ? CLOSING[open] : '').foundAtEnd;
  }

  /** Every state in which a number may begin, and some more. */
  protected findEntries(budget: Budget): readonly AutomatonState[] {
    if (this.entries) return this.entries;
    const { automaton } = this;
    const [reached, entries] = [new Set([automaton.start]), new Set([automaton.start])];
    for (const state of reached) {
      const work = automaton.work;
      for (const character of BEFORE_NUMBERS) entries.add(automaton.read(state, character));
      for (const character of BEFORE_NUMBERS + OTHER_CHARACTERS)
        reached.add(automaton.read(state, character));
      budget.spend(automaton.work - work);
    }
    this.entries = [...entries].filter((state) => automaton.settled(state) === undefined);
    return this.entries;
  }
}

class TextMachine extends CharacterMachine implements Machine {
  protected spell = String;

  boundaries(): Iterable<number> {
    return [];
  }

  digits(budget: Budget): ReturnType<NonNullable<Machine['digits']>> {
    return { automaton: this.automaton, entries: this.findEntries(budget) };
  }
}

const MOST_ASDOT_BOUNDARIES = 20_000;
const HALF = MAX_UINT16 + 1;

/** For the same in asdot (RFC 5396), whose digits say nothing of the decimal ones. Each half is tried in full. */
class AsdotMachine extends CharacterMachine implements Machine {
  private found: { readonly boundaries: readonly number[] | undefined } | undefined;

  protected spell = formatAsdot;

  boundaries(budget: Budget): Iterable<number> | undefined {
    this.found ??= { boundaries: this.findBoundaries(budget) };
    return this.found.boundaries;
  }

  private findBoundaries(budget: Budget): number[] | undefined {
    const { automaton } = this;
    const runs = new Map<AutomatonState, (readonly [first: number, reached: AutomatonState])[]>();
    const runsFrom = (state: AutomatonState): readonly (readonly [number, AutomatonState])[] => {
      const list = runs.get(state) ?? [];
      for (let low = runs.has(state) ? HALF : 0; low < HALF; low++) {
        budget.spend();
        const reached = automaton.read(state, String(low));
        if (list.at(-1)?.[1] !== reached) list.push([low, reached]);
      }
      runs.set(state, list);
      return list;
    };
    const boundaries = new Set<number>();
    for (const entry of this.findEntries(budget)) {
      let last: AutomatonState | undefined;
      for (let high = 0; high < HALF; high++) {
        budget.spend();
        for (const [low, reached] of runsFrom(high === 0 ? entry : automaton.read(entry, `${high}.`))) {
          if (reached !== last) boundaries.add(high * HALF + low);
          last = reached;
        }
        if (boundaries.size > MOST_ASDOT_BOUNDARIES) return undefined;
      }
    }
    return [...boundaries];
  }
}

/** The expression is found in a path if one of these accepts it. `id` is equal for equal patterns. */
export function createMachines(pattern: Pattern, id: number): Machine[] {
  const key = `pattern ${id}`;
  const usual = new (pattern.over === 'text' ? TextMachine : NumberMachine)(key, pattern);
  return pattern.notations.length > 0 ? [usual, new AsdotMachine(`${key} asdot`, pattern)] : [usual];
}

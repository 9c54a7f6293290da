// Member sets made ready for matching. That is done when a set is first used, and lasts until it changes.
// The loops over a route's lists use indexes: V8 stores such arrays in several ways, which makes for-of slow.
import { type AsPath, formatAsPath } from '../../routes/as-path.js';
import type { Literal, MemberSet, Pattern } from '../model.js';
import { Automaton, type State } from './automaton.js';
import type { Expression } from './expression.js';

export interface ListMatcher<List> {
  /** Some member matches. */
  any(list: List): boolean;
  /** Every member matches. */
  all(list: List): boolean;
}

/** How patterns see a value. */
export type Spelling = (value: never) => string;

const MOST_REMEMBERED = 100_000;
const SPACE = 0x20;
const ZERO = 0x30;
/** Up to this many literals, comparing each is faster than hashing. */
const FEW = 8;

function either(patterns: readonly Pattern[]): Expression {
  return { kind: 'either', parts: patterns.map(({ expression }) => expression) };
}

function lazily<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => {
    made ??= make();
    return made;
  };
}

class Members {
  readonly literals: readonly Literal[];
  readonly patterns: Pattern[] = [];
  private readonly hashed = new Set<Literal>();

  constructor(set: MemberSet) {
    set.members.forEachPair((_, member) => {
      if (member.kind === 'literal') this.hashed.add(member.value);
      else this.patterns.push(member);
    });
    this.literals = [...this.hashed];
  }

  hasLiteral(value: Literal): boolean {
    if (this.literals.length > FEW) return this.hashed.has(value);
    for (let i = 0; i < this.literals.length; i++) if (this.literals[i] === value) return true;
    return false;
  }
}

/** Addresses, tags and communities: a member is tried on each value in turn. */
export class ValueMatcher extends Members implements ListMatcher<readonly Literal[]> {
  private readonly anyPattern = lazily(() => new Automaton(either(this.patterns)));
  private readonly eachPattern = lazily(() =>
    this.patterns.map(({ expression }) => new Automaton(expression)),
  );
  private readonly remembered = new Map<Literal, boolean>();

  constructor(
    set: MemberSet,
    private readonly spelling: Spelling,
  ) {
    super(set);
  }

  has(value: Literal): boolean {
    return this.hasLiteral(value) || (this.patterns.length > 0 && this.fitsPattern(value));
  }

  any(values: readonly Literal[]): boolean {
    for (let i = 0; i < values.length; i++) if (this.has(values[i] as Literal)) return true;
    return false;
  }

  all(values: readonly Literal[]): boolean {
    if (!this.literals.every((literal) => values.includes(literal))) return false;
    return this.eachPattern().every((pattern) => values.some((value) => pattern.finds(this.spell(value))));
  }

  private spell(value: Literal): string {
    return this.spelling(value as never);
  }

  private fitsPattern(value: Literal): boolean {
    const known = this.remembered.get(value);
    if (known !== undefined) return known;
    if (this.remembered.size >= MOST_REMEMBERED) this.remembered.clear();
    const fits = this.anyPattern().finds(this.spell(value));
    this.remembered.set(value, fits);
    return fits;
  }
}

/** Segments are flattened in place. */
function findsInNumbers(automaton: Automaton, path: AsPath): boolean {
  let state = automaton.start;
  for (let i = 0; i < path.length; i++) {
    const element = path[i] as AsPath[number];
    if (typeof element === 'number') state = automaton.step(state, element);
    else for (const member of element.members) state = automaton.step(state, member);
    if (state.found) return true;
  }
  return state.foundAtEnd;
}

function readDigits(automaton: Automaton, from: State, number: number): State {
  if (number < 10) return automaton.step(from, ZERO + number);
  const leading = (number / 10) >>> 0;
  return automaton.step(readDigits(automaton, from, leading), ZERO + number - 10 * leading);
}

/** Searches the text that `formatAsPath` gives, without making it. */
function findsInText(automaton: Automaton, path: AsPath): boolean {
  let state = automaton.start;
  for (let i = 0; i < path.length; i++) {
    const element = path[i] as AsPath[number];
    if (i > 0) state = automaton.step(state, SPACE);
    if (typeof element === 'number') state = readDigits(automaton, state, element);
    else state = automaton.read(state, formatAsPath([element]));
    if (state.found) return true;
  }
  return state.foundAtEnd;
}

type PathTest = (path: AsPath) => boolean;

function pathTest({ expression, over, negated }: Pattern): PathTest {
  const automaton = new Automaton(expression);
  if (over === 'text') return (path) => findsInText(automaton, path) !== negated;
  return (path) => findsInNumbers(automaton, path) !== negated;
}

/** One automaton does for all the patterns that look for something. The patterns of a set share a dialect. */
function mergedTests(patterns: readonly Pattern[]): PathTest[] {
  const sought = patterns.filter(({ negated }) => !negated);
  const merged = sought.slice(0, 1).map((first) => ({ ...first, expression: either(sought) }));
  return [...merged, ...patterns.filter(({ negated }) => negated)].map(pathTest);
}

class AsPathMatcher extends Members implements ListMatcher<AsPath> {
  private readonly anyTests = mergedTests(this.patterns);
  private readonly eachTest = lazily(() => this.patterns.map(pathTest));
  /** One path is asked about for each class of prefixes in turn, and by both sides of a preview. */
  private lastPath: AsPath | undefined;
  private lastAnswer = false;

  any(path: AsPath): boolean {
    if (path !== this.lastPath) {
      this.lastAnswer = this.findsAny(path);
      this.lastPath = path;
    }
    return this.lastAnswer;
  }

  all(path: AsPath): boolean {
    const contains = (asn: Literal): boolean =>
      path.some((element) =>
        typeof element === 'number' ? element === asn : element.members.includes(Number(asn)),
      );
    return this.literals.every(contains) && this.eachTest().every((test) => test(path));
  }

  private findsAny(path: AsPath): boolean {
    if (this.literals.length > 0 && this.hasLiteralIn(path)) return true;
    for (const test of this.anyTests) if (test(path)) return true;
    return false;
  }

  private hasLiteralIn(path: AsPath): boolean {
    for (let i = 0; i < path.length; i++) {
      const element = path[i] as AsPath[number];
      if (typeof element === 'number' ? this.hasLiteral(element) : this.hasLiteralIn(element.members))
        return true;
    }
    return false;
  }
}

const valueMatchers = new WeakMap<MemberSet, Map<Spelling, ValueMatcher>>();
const asPathMatchers = new WeakMap<MemberSet, AsPathMatcher>();

export function valueMatcherOf(set: MemberSet, spelling: Spelling): ValueMatcher {
  const bySpelling = valueMatchers.get(set) ?? new Map<Spelling, ValueMatcher>();
  const matcher = bySpelling.get(spelling) ?? new ValueMatcher(set, spelling);
  valueMatchers.set(set, bySpelling.set(spelling, matcher));
  return matcher;
}

export function asPathMatcherOf(set: MemberSet): ListMatcher<AsPath> {
  const matcher = asPathMatchers.get(set) ?? new AsPathMatcher(set);
  asPathMatchers.set(set, matcher);
  return matcher;
}

// Member sets made ready for matching. That is done when a set is first used, and lasts until it changes.
// The loops over a route's lists use indexes: V8 stores such arrays in several ways, which makes for-of slow.

import { due, type Work } from '../../../base/index.js';
import type { AsPath } from '../../routes/index.js';
import { sortedSet } from '../../routes/index.js';
import type { Literal, MemberSet, Pattern } from '../model.js';
import type { Forgetful, MatchCache } from './match-cache.js';
import type { Spelling } from './notations.js';
import {
  formOf,
  mergePatterns,
  numbersOfPath,
  Search,
  symbolsOfPath,
  symbolsOfText,
  Turn,
} from './search.js';

/** The answer if it is quick to give, and else the work of finding it. */
export type Answer = boolean | Work<boolean>;

export interface ListMatcher<List> {
  /** Some member matches. */
  any(list: List): Answer;
  /** Every member matches. */
  all(list: List): Answer;
}

/** Up to this many literals, comparing each is faster than hashing. */
const FEW = 8;
/** More searches than this take too long to try without a pause. */
const MOST_QUICK_SEARCHES = 8;
const REMEMBERED_BYTES = 96;

/** A set's members, sorted by what it takes to match them. */
export class Members {
  readonly literals: readonly Literal[];
  /** One of these matches if some pattern does. */
  readonly merged: readonly Search[];
  readonly each: readonly Search[];
  private readonly hasAliases: boolean;
  private sortedLiterals: readonly Literal[] | undefined;

  private constructor(
    private readonly hashed: ReadonlySet<Literal>,
    /** From each alias to its literal. */
    private readonly aliases: ReadonlyMap<Literal, Literal>,
    patterns: readonly Pattern[],
    merged: readonly Pattern[],
    readonly cache: MatchCache,
  ) {
    this.literals = [...hashed];
    this.hasAliases = aliases.size > 0;
    this.merged = merged.map((pattern) => new Search(pattern, cache));
    this.each = patterns.length === 1 ? this.merged : patterns.map((pattern) => new Search(pattern, cache));
  }

  static *of(set: MemberSet, cache: MatchCache): Work<Members> {
    const literals = new Set<Literal>();
    const aliases = new Map<Literal, Literal>();
    const patterns: Pattern[] = [];
    for (const member of set.members.values()) {
      if (member.kind === 'literal') literals.add(member.value);
      else patterns.push(member);
      if (member.kind === 'literal' && member.alias !== undefined) aliases.set(member.alias, member.value);
      if (due()) yield;
    }
    return new Members(literals, aliases, patterns, yield* mergePatterns(patterns), cache);
  }

  /** The literals as a route holds them, shared by all the statements that put them on one. */
  get sorted(): readonly Literal[] {
    this.sortedLiterals ??= sortedSet(this.literals);
    return this.sortedLiterals;
  }

  hasLiteral(value: Literal): boolean {
    if (this.hasAliases && this.aliases.has(value)) return true;
    if (this.literals.length > FEW) return this.hashed.has(value);
    for (let i = 0; i < this.literals.length; i++) if (this.literals[i] === value) return true;
    return false;
  }

  hasAllLiteralsIn(given: readonly Literal[]): boolean {
    const { literals, aliases } = this;
    const values = this.hasAliases ? given.flatMap((value) => [value, aliases.get(value) ?? value]) : given;
    if (literals.length <= FEW) return literals.every((literal) => values.includes(literal));
    return new Set(values.filter((value) => this.hashed.has(value))).size === literals.length;
  }
}

/** Addresses, tags and communities: a member is tried on each value in turn. */
export class ValueMatcher implements ListMatcher<readonly Literal[]>, Forgetful {
  /** Whether some pattern matches a value. */
  private readonly remembered = new Map<Literal, boolean>();
  /** Routes that follow each other often share a list. */
  private lastValues: readonly Literal[] | undefined;
  private lastAnswer = false;

  constructor(
    readonly members: Members,
    private readonly spelling: Spelling,
  ) {}

  /** Undefined if only `search` can tell. */
  recall(value: Literal): boolean | undefined {
    const { members } = this;
    return (
      (members.literals.length > 0 && members.hasLiteral(value)) ||
      (members.merged.length > 0 && this.remembered.get(value))
    );
  }

  *search(value: Literal, turn: Turn): Work<boolean> {
    const known = this.recall(value);
    if (known !== undefined) return known;
    let fits = false;
    for (const search of this.members.merged) fits ||= yield* search.run(this.spell(value, search), turn);
    this.members.cache.reserve(this, REMEMBERED_BYTES);
    this.remembered.set(value, fits);
    return fits;
  }

  any(values: readonly Literal[]): Answer {
    if (values === this.lastValues) return this.lastAnswer;
    let known: boolean | undefined = false;
    for (let i = 0; i < values.length && known === false; i++) known = this.recall(values[i] as Literal);
    if (known === undefined) return this.searchAny(values);
    this.lastValues = values;
    this.lastAnswer = known;
    return known;
  }

  all(values: readonly Literal[]): Answer {
    const { members } = this;
    return members.hasAllLiteralsIn(values) && (members.each.length === 0 || this.searchAll(values));
  }

  forget(): void {
    this.remembered.clear();
  }

  private spell(value: Literal, { pattern }: Search): Uint8Array[] {
    return this.spelling(value as never, pattern.notations).map(symbolsOfText);
  }

  private *searchAny(values: readonly Literal[]): Work<boolean> {
    const turn = new Turn();
    for (const value of values) if (yield* this.search(value, turn)) return true;
    return false;
  }

  private *searchAll(values: readonly Literal[]): Work<boolean> {
    const turn = new Turn();
    for (const search of this.members.each) {
      let fits = false;
      for (let i = 0; i < values.length && !fits; i++)
        fits = yield* search.run(this.spell(values[i] as Literal, search), turn);
      if (!fits) return false;
    }
    return true;
  }
}

/** Whether any of the searches gives the answer that is sought; undefined if that is not known at once. */
function recallSome(searches: readonly Search[], path: AsPath, sought: boolean): boolean | undefined {
  if (searches.length > MOST_QUICK_SEARCHES) return undefined;
  for (let i = 0; i < searches.length; i++) {
    const known = (searches[i] as Search).recall(path);
    if (known === undefined) return undefined;
    if (known === sought) return true;
  }
  return false;
}

export class AsPathMatcher implements ListMatcher<AsPath> {
  /** One path is asked about for each class of prefixes in turn, and by both sides of a preview. */
  private lastPath: AsPath | undefined;
  private lastAnswer = false;
  /** A bit for each literal's last five bits, which rules most AS numbers out without a look-up. */
  private readonly endings: number;

  constructor(private readonly members: Members) {
    this.endings = members.literals.reduce<number>((bits, literal) => bits | (1 << Number(literal)), 0);
  }

  any(path: AsPath): Answer {
    if (path === this.lastPath) return this.lastAnswer;
    const { literals, merged } = this.members;
    const known = (literals.length > 0 && this.hasLiteralIn(path)) || recallSome(merged, path, true);
    if (known === undefined) return this.search(merged, path, true);
    this.lastPath = path;
    this.lastAnswer = known;
    return known;
  }

  all(path: AsPath): Answer {
    const { members } = this;
    const numbers = members.literals.length > 0 ? numbersOfPath(path) : [];
    if (!members.hasAllLiteralsIn(numbers)) return false;
    const fails = recallSome(members.each, path, false);
    return fails === undefined ? this.search(members.each, path, false) : !fails;
  }

  /** The first search that gives the answer that is sought decides. Without one, the answer is the other. */
  private *search(searches: readonly Search[], path: AsPath, sought: boolean): Work<boolean> {
    const turn = new Turn();
    const symbols: Record<string, readonly Iterable<number>[]> = {};
    for (const search of searches) {
      const form = formOf(search.pattern);
      symbols[form] ??= symbolsOfPath(path, search.pattern);
      if ((yield* search.run(symbols[form], turn)) === sought) return sought;
    }
    return !sought;
  }

  private hasLiteralIn(path: AsPath): boolean {
    const { members, endings } = this;
    for (let i = 0; i < path.length; i++) {
      const element = path[i] as AsPath[number];
      if (typeof element !== 'number') {
        if (this.hasLiteralIn(element.members)) return true;
      } else if ((endings >>> element) & 1 && members.hasLiteral(element)) return true;
    }
    return false;
  }
}

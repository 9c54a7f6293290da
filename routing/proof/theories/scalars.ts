// The attributes that have one value or none.
import { type Bdd, constant, FALSE, not, TRUE } from '../logic/bdd.js';
import type { Solver } from '../logic/solver.js';
import type { Finding, Literal, Theory } from '../logic/theory.js';

/** The one value that a question allows, which may be an absent one. */
export type Fixed<Value> = { readonly value: Value } | undefined;

export type Choice = string | number | bigint | undefined;

/** Some values, or else any value at all. */
type ChoiceAtom = ReadonlySet<Choice> | 'present';

/** An attribute that is only ever compared for equality. */
export class ChoiceTheory implements Theory<ChoiceAtom, Choice> {
  /** The values that atoms name. */
  readonly named = new Set<Choice>();

  /** `candidates` gives every value that it may have, or else ever more of them, the plainest first. */
  constructor(
    private readonly solver: Solver,
    private readonly candidates: () => Iterable<Choice>,
    private readonly fixed: Fixed<Choice>,
  ) {
    if (fixed) this.named.add(fixed.value);
  }

  isOneOf(values: ReadonlySet<Choice>, key: string): Bdd {
    if (this.fixed) return constant(values.has(this.fixed.value));
    const given = new Set(values);
    const absent = given.delete(undefined) ? not(this.solver.atom(this, undefined, 'present')) : FALSE;
    for (const value of given) this.named.add(value);
    return given.size === 0 ? absent : this.solver.arena.or(absent, this.solver.atom(this, key, given));
  }

  holds(atom: ChoiceAtom, value: Choice): boolean {
    return atom === 'present' ? value !== undefined : atom.has(value);
  }

  find(literals: readonly Literal<ChoiceAtom>[]): Finding<Choice> {
    if (this.fixed) return this.fixed;
    const fits = (value: Choice): boolean =>
      literals.every(({ atom, holds }) => this.holds(atom, value) === holds);
    const listed = literals.find(({ atom, holds }) => holds && atom !== 'present')?.atom;
    const isAbsent = literals.some(({ atom, holds }) => !holds && atom === 'present');
    for (const value of isAbsent ? [undefined] : ((listed as ReadonlySet<Choice>) ?? this.candidates())) {
      this.solver.budget.spend(literals.length);
      if (fits(value)) return { value };
    }
    return {};
  }
}

export type Amount = bigint | undefined;

/** A number. An atom is a bound that it reaches, so the atom 0 says that it is present. */
export class NumberTheory implements Theory<bigint, Amount> {
  /** By bound: the routes that reach it. */
  private readonly ladder = new Map<bigint, Bdd>();

  constructor(
    private readonly solver: Solver,
    readonly most: bigint,
    private readonly fixed: Fixed<Amount>,
  ) {}

  reaches(bound: bigint, below?: number): Bdd {
    if (bound > this.most) return FALSE;
    if (this.fixed) return constant(this.holds(bound, this.fixed.value));
    if (!this.ladder.has(bound) && below !== undefined) return this.solver.atom(this, bound, bound, below);
    // Each bound is tied to the next ones, so that a diagram has no way on which a number is both large and small.
    const { arena } = this.solver;
    const bounds = this.ladder.has(bound) ? [] : [...this.ladder.keys()].sort((a, b) => (a < b ? -1 : 1));
    const lower = this.ladder.get(bounds.findLast((each) => each < bound) ?? -1n) ?? TRUE;
    const higher = this.ladder.get(bounds.find((each) => each > bound) ?? -1n) ?? FALSE;
    const reached =
      this.ladder.get(bound) ?? arena.or(higher, arena.and(lower, this.solver.atom(this, bound, bound)));
    this.ladder.set(bound, reached);
    return reached;
  }

  holds(bound: bigint, value: Amount): boolean {
    return value !== undefined && value >= bound;
  }

  find(literals: readonly Literal<bigint>[]): Finding<Amount> {
    let value = this.fixed?.value;
    for (const { atom, holds } of literals) if (holds && (value === undefined || atom > value)) value = atom;
    return literals.every(({ atom, holds }) => this.holds(atom, value) === holds) ? { value } : {};
  }
}

/** Statements of which nothing is known, such as what a pattern makes of a local AS that was not given. */
export class FreeTheory implements Theory<string, ReadonlySet<string>> {
  holds(atom: string, value: ReadonlySet<string>): boolean {
    return value.has(atom);
  }

  find(literals: readonly Literal<string>[]): Finding<ReadonlySet<string>> {
    return { value: new Set(literals.flatMap(({ atom, holds }) => (holds ? atom : []))) };
  }
}

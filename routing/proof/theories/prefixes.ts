import type { Prefix } from '../../../yang/index.js';
import { type Bdd, FALSE, not, TRUE } from '../logic/bdd.js';
import type { Solver } from '../logic/solver.js';
import type { Finding, Literal, Model, Theory } from '../logic/theory.js';
import type { PrefixSpace } from './prefix-space.js';

/** With fewer, joining them would cost more than it saves. */
const FEW_SETS = 8;

/** The route's prefix. An atom is a set in the prefix space, which the prefix is in. */
export class PrefixTheory implements Theory<Bdd, Prefix> {
  private readonly known = new Map<Bdd, Bdd>();
  /** The union of some sets that do not overlap, and of their atoms. */
  private exclusive = { prefixes: FALSE, routes: FALSE };

  /** Only the prefixes that are in every set of `scope` are considered. */
  constructor(
    private readonly solver: Solver,
    readonly space: PrefixSpace,
    private readonly scope: readonly Bdd[],
  ) {}

  get isEmpty(): boolean {
    return !this.space.findCommon(this.scope);
  }

  canBeIn(set: Bdd, isInside: boolean): boolean {
    return this.space.findCommon([...this.scope, isInside ? set : not(set)]) !== undefined;
  }

  /** A set that has all of the scope or none of it needs no variable, and often spares the rest of a chain. */
  isIn(set: Bdd, below?: number): Bdd {
    let answer = this.known.get(set);
    answer ??= !this.canBeIn(set, true) ? FALSE : this.canBeIn(set, false) ? this.makeAtom(set, below) : TRUE;
    this.known.set(set, answer);
    return answer;
  }

  /**
   * A diagram that does not know that customers' sets exclude each other has a way for each pair of them. So the atom of
   * a set that overlaps none of the earlier such sets also says that the prefix is in none of those.
   */
  private makeAtom(set: Bdd, below: number | undefined): Bdd {
    const { solver, space, exclusive } = this;
    const atom = solver.atom(this, set, set, below);
    if (this.known.size < FEW_SETS || space.findCommon([exclusive.prefixes, set])) return atom;
    const strengthened = solver.arena.and(atom, not(exclusive.routes));
    this.exclusive = {
      prefixes: space.arena.or(exclusive.prefixes, set),
      routes: solver.arena.or(exclusive.routes, atom),
    };
    return strengthened;
  }

  holds(set: Bdd, prefix: Prefix): boolean {
    return this.space.has(set, prefix);
  }

  find(literals: readonly Literal<Bdd>[]): Finding<Prefix> {
    const value = this.space.findCommon([
      ...this.scope,
      ...literals.map(({ atom, holds }) => (holds ? atom : not(atom))),
    ]);
    return value ? { value } : {};
  }

  /** All the prefixes with which a route that has the model's attributes satisfies the formula. */
  findRegion(f: Bdd, model: Model): Bdd {
    const { arena } = this.space;
    const region = this.solver.project<Bdd, Bdd>(f, model, this, {
      constant: (value) => value,
      choose: (set, then, otherwise) => arena.choose(set, then, otherwise),
    });
    return this.scope.reduce((all, set) => arena.and(all, set), region);
  }
}

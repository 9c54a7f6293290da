import type { Prefix } from '../../../yang/index.js';
import { type Bdd, FALSE, not, TRUE } from '../logic/bdd.js';
import type { Finding, Literal, Model, Solver, Theory } from '../logic/solver.js';
import type { PrefixSpace } from './prefix-space.js';

/** The route's prefix. An atom is a set in the prefix space, which the prefix is in. */
export class PrefixTheory implements Theory<Bdd, Prefix> {
  constructor(
    private readonly solver: Solver,
    readonly space: PrefixSpace,
  ) {}

  isIn(set: Bdd, below?: number): Bdd {
    if (set === FALSE) return FALSE;
    return set === this.space.universe ? TRUE : this.solver.atom(this, set, set, below);
  }

  holds(set: Bdd, prefix: Prefix): boolean {
    return this.space.has(set, prefix);
  }

  find(literals: readonly Literal<Bdd>[]): Finding<Prefix> {
    const value = this.space.findCommon(literals.map(({ atom, holds }) => (holds ? atom : not(atom))));
    return value ? { value } : {};
  }

  /** All the prefixes with which a route that has the model's attributes satisfies the formula. */
  findRegion(f: Bdd, model: Model): Bdd {
    const { arena, universe } = this.space;
    return this.solver.project<Bdd, Bdd>(f, model, this, {
      constant: (value) => (value === TRUE ? universe : FALSE),
      choose: (set, then, otherwise) => arena.choose(set, then, otherwise),
    });
  }
}

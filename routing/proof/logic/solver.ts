// Formulas over routes. Each variable is an atom: a statement about one part of the route as it arrives.
import { Arena, type Bdd, FALSE, isConstant, TRUE } from './bdd.js';
import type { Budget } from './budget.js';
import { VariableOrder } from './order.js';
import { type Meaning, Search, type Solution } from './search.js';
import type { Model, Theory } from './theory.js';

export class Solver {
  readonly arena: Arena;
  readonly order: VariableOrder;
  private readonly search: Search;
  private readonly meanings: Meaning[] = [];
  private readonly variables = new Map<Theory, Map<unknown, number>>();

  constructor(readonly budget: Budget) {
    this.arena = new Arena(budget);
    this.order = new VariableOrder(this.arena);
    this.search = new Search(this.arena, this.meanings);
  }

  /** Atoms with the same key are the same. A new one goes above the variable `below`, or else the order's cursor. */
  atom<Atom>(theory: Theory<Atom>, key: unknown, atom: Atom, below?: number): Bdd {
    const known = this.variables.get(theory) ?? new Map<unknown, number>();
    this.variables.set(theory, known);
    let variable = known.get(key);
    if (variable === undefined) {
      variable = this.order.add(below);
      known.set(key, variable);
      this.meanings[variable] = { theory, atom };
    }
    return this.arena.node(variable, FALSE, TRUE);
  }

  holds(f: Bdd, model: Model): boolean {
    let rest = f;
    while (!isConstant(rest)) rest = this.follow(rest, model);
    return rest === TRUE;
  }

  /** The formula in terms of one theory's atoms, with the other parts as the model has them. */
  project<Atom, Result>(
    f: Bdd,
    model: Model,
    theory: Theory<Atom>,
    build: { constant(f: Bdd): Result; choose(atom: Atom, then: Result, otherwise: Result): Result },
  ): Result {
    const known = new Map<Bdd, Result>();
    const visit = (from: Bdd): Result => {
      let g = from;
      while (!isConstant(g) && this.meaningOf(g).theory !== theory) g = this.follow(g, model);
      if (isConstant(g)) return build.constant(g);
      const result =
        known.get(g) ??
        build.choose(this.meaningOf(g).atom as Atom, visit(this.arena.high(g)), visit(this.arena.low(g)));
      known.set(g, result);
      return result;
    };
    return visit(f);
  }

  /** Each preference is met if it can be, beside the earlier ones. */
  solve(f: Bdd, listPreferences: () => readonly Bdd[] = () => []): Solution {
    let solution = this.search.run(f, false);
    let narrowed = f;
    for (const preference of solution.model ? listPreferences() : []) {
      if (!solution.model) break;
      const both = this.arena.and(narrowed, preference);
      const plainer = this.holds(preference, solution.model) ? solution : this.search.run(both, true);
      if (plainer.model) [solution, narrowed] = [plainer, both];
    }
    return solution;
  }

  /** Whether it is certain that no route satisfies the formula. */
  refutes(f: Bdd): boolean {
    const { model, doubt } = this.solve(f);
    return !model && doubt === undefined;
  }

  private meaningOf(f: Bdd): Meaning {
    return this.meanings[this.arena.variableOf(f)] as Meaning;
  }

  private follow(f: Bdd, model: Model): Bdd {
    const { theory, atom } = this.meaningOf(f);
    this.budget.spend();
    return theory.holds(atom, model.of(theory)) ? this.arena.high(f) : this.arena.low(f);
  }
}

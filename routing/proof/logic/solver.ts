// Decides whether any route satisfies a formula. Each variable is a statement about one part of the route as it
// arrives, and the parts are independent. The diagram does not know how the statements about one part are related,
// so that part's theory is asked about each way of satisfying it, and the ways that it refutes are ruled out.
import { addTo } from '../../../base/index.js';
import { Arena, type Bdd, FALSE, isConstant, not, TRUE } from './bdd.js';
import type { Budget } from './budget.js';
import { VariableOrder } from './order.js';

export interface Literal<Atom> {
  readonly atom: Atom;
  readonly holds: boolean;
}

/** `doubt` says why a value that was not found may still exist. */
export type Finding<Value> = { readonly value: Value } | { readonly doubt?: string };

/** What is known of one part of a route, such as its AS path. */
export interface Theory<Atom = unknown, Value = unknown> {
  holds(atom: Atom, value: Value): boolean;
  /** The plainest value with these properties. In a hurry, it soon gives up with a doubt. */
  find(literals: readonly Literal<Atom>[], isHurried: boolean): Finding<Value>;
}

interface Meaning {
  readonly theory: Theory;
  readonly atom: unknown;
}

interface BoundLiteral extends Literal<unknown> {
  readonly variable: number;
}

/** One route, as a value for each of its parts. */
export class Model {
  constructor(private readonly values: Map<Theory, unknown>) {}

  /** A part that nothing was asked of has its plainest value. */
  of<Value>(theory: Theory<never, Value>): Value {
    const part = theory as Theory;
    if (!this.values.has(part)) this.values.set(part, (theory.find([], false) as { value: Value }).value);
    return this.values.get(part) as Value;
  }
}

/** With neither member, no route satisfies the formula. */
export interface Solution {
  readonly model?: Model;
  readonly doubt?: string | undefined;
}

/** With more literals, a search that must fail can take too long, so pairs of them are tried first. */
const FEW_LITERALS = 4;
/** Of a search that is only for a plainer route. */
const MOST_HURRIED_ROUNDS = 64;

export class Solver {
  readonly arena: Arena;
  readonly order: VariableOrder;
  private readonly meanings: Meaning[] = [];
  private readonly variables = new Map<Theory, Map<unknown, number>>();

  constructor(readonly budget: Budget) {
    this.arena = new Arena(budget);
    this.order = new VariableOrder(this.arena);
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
    let solution = this.search(f, false);
    let narrowed = f;
    for (const preference of solution.model ? listPreferences() : []) {
      if (!solution.model) break;
      const both = this.arena.and(narrowed, preference);
      const plainer = this.holds(preference, solution.model) ? solution : this.search(both, true);
      if (plainer.model) [solution, narrowed] = [plainer, both];
    }
    return solution;
  }

  private meaningOf(f: Bdd): Meaning {
    return this.meanings[this.arena.variableOf(f)] as Meaning;
  }

  private follow(f: Bdd, model: Model): Bdd {
    const { theory, atom } = this.meaningOf(f);
    this.budget.spend();
    return theory.holds(atom, model.of(theory)) ? this.arena.high(f) : this.arena.low(f);
  }

  private search(f: Bdd, isHurried: boolean): Solution {
    const { arena } = this;
    const costs = new Map<Bdd, number>();
    let doubt: string | undefined;
    for (let rest = f, round = 0; rest !== FALSE; round++) {
      if (isHurried && round > MOST_HURRIED_ROUNDS) break;
      const values = new Map<Theory, unknown>();
      const before = rest;
      for (const [theory, literals] of this.cheapestWay(rest, costs)) {
        const outcome = this.check(theory, literals, isHurried);
        if ('value' in outcome) values.set(theory, outcome.value);
        else {
          const ways = outcome.core.map(({ variable, holds }) =>
            holds ? arena.node(variable, FALSE, TRUE) : arena.node(variable, TRUE, FALSE),
          );
          rest = arena.and(rest, not(arena.all(ways)));
          doubt ??= outcome.doubt;
        }
      }
      if (rest === before) return { model: new Model(values) };
    }
    return { doubt };
  }

  /** The path to true on which the fewest atoms hold, since a plain route has few properties. */
  private cheapestWay(f: Bdd, costs: Map<Bdd, number>): Map<Theory, BoundLiteral[]> {
    const { arena } = this;
    const cost = (g: Bdd): number => {
      if (isConstant(g)) return g === TRUE ? 0 : Number.POSITIVE_INFINITY;
      let known = costs.get(g);
      if (known === undefined) {
        this.budget.spend();
        known = cost(arena.low(g));
        if (known > 1) known = Math.min(known, 1 + cost(arena.high(g)));
        costs.set(g, known);
      }
      return known;
    };
    const way = new Map<Theory, BoundLiteral[]>();
    for (let g = f; !isConstant(g); ) {
      const holds = cost(g) < cost(arena.low(g));
      const { theory, atom } = this.meaningOf(g);
      addTo(way, theory, { variable: arena.variableOf(g), atom, holds });
      g = holds ? arena.high(g) : arena.low(g);
    }
    return way;
  }

  /** Most atoms that must not hold do not anyway, so the theory is told only of those that a value has run into. */
  private check(
    theory: Theory,
    literals: readonly BoundLiteral[],
    isHurried: boolean,
  ): { value: unknown } | { core: readonly BoundLiteral[]; doubt?: string | undefined } {
    const active = literals.filter(({ holds }) => holds);
    for (;;) {
      const pair = active.length > FEW_LITERALS ? this.findClash(theory, active) : undefined;
      if (pair) return { core: pair };
      const found = theory.find(active, isHurried);
      if (!('value' in found))
        return found.doubt ? { core: active, doubt: found.doubt } : { core: this.shrink(theory, active) };
      this.budget.spend(literals.length);
      const broken = literals.find(({ atom, holds }) => !holds && theory.holds(atom, found.value));
      if (!broken) return found;
      if (active.includes(broken)) throw new Error('A theory has given a value that it was told not to.');
      active.push(broken);
    }
  }

  private isRefuted(theory: Theory, literals: readonly BoundLiteral[]): boolean {
    const found = theory.find(literals, true);
    return !('value' in found) && found.doubt === undefined;
  }

  /** The latest literal and another that cannot both hold. */
  private findClash(theory: Theory, literals: readonly BoundLiteral[]): readonly BoundLiteral[] | undefined {
    const latest = literals.at(-1) as BoundLiteral;
    const other = literals.find((each) => each !== latest && this.isRefuted(theory, [each, latest]));
    return other && this.shrink(theory, [other, latest]);
  }

  /** A smaller conflict rules more out. */
  private shrink(theory: Theory, conflict: readonly BoundLiteral[]): readonly BoundLiteral[] {
    let core = conflict;
    for (const literal of conflict) {
      const others = core.filter((each) => each !== literal);
      if (others.length > 0 && this.isRefuted(theory, others)) core = others;
    }
    return core;
  }
}

// Looks for a way through a diagram, to true, that some route can take. At the end of each way the theories are asked.
// A conflict sends the search back to the last choice that had a part in it, and a node that fails is remembered with
// the earlier choices that it failed for. So the search seldom does more than visit each node once.
import { addTo, groupBy } from '../../../base/index.js';
import { type Arena, type Bdd, FALSE, isConstant, TRUE } from './bdd.js';
import { type Literal, Model, satisfy, type Theory } from './theory.js';

export interface Meaning {
  readonly theory: Theory;
  readonly atom: unknown;
}

/** Twice a variable, plus one if it is false. */
type Choice = number;

/** Choices that fail together. With a doubt, that is not certain. */
interface Failure {
  readonly choices: readonly Choice[];
  readonly doubt?: string | undefined;
  /** They contradict each other, and so fail at any node. */
  readonly isConflict?: boolean;
}

/** With neither member, no route satisfies the formula. */
export interface Solution {
  readonly model?: Model;
  readonly doubt?: string | undefined;
}

const DEAD_END: Failure = { choices: [] };
const MOST_FAILURES_OF_NODE = 4;
/** Of a search that is only for a plainer route. */
const MOST_HURRIED_CONFLICTS = 64;

/** What it learns about one formula serves for the next. */
export class Search {
  /** By each of their choices. */
  private readonly conflicts = new Map<Choice, Failure[]>();
  private readonly failures = new Map<Bdd, Failure[]>();
  private readonly costs = new Map<Bdd, number>();
  private readonly chosen = new Set<Choice>();
  /** By theory: the value that it last gave, which often still serves while another theory is in conflict. */
  private readonly lastValues = new Map<Theory, unknown>();
  private conflictsLeft = 0;
  private isHurried = false;

  constructor(
    private readonly arena: Arena,
    private readonly meanings: readonly Meaning[],
  ) {}

  run(f: Bdd, isHurried: boolean): Solution {
    this.chosen.clear();
    this.isHurried = isHurried;
    this.conflictsLeft = isHurried ? MOST_HURRIED_CONFLICTS : Number.POSITIVE_INFINITY;
    const result = this.visit(f);
    return result instanceof Model ? { model: result } : { doubt: result.doubt };
  }

  private visit(f: Bdd): Model | Failure {
    if (isConstant(f)) return f === FALSE ? DEAD_END : this.askTheories();
    const { arena } = this;
    arena.budget.spend(4);
    const known = this.failures.get(f)?.find((failure) => this.applies(failure));
    if (known) return known;
    const variable = arena.variableOf(f);
    const prefersTrue = this.cost(f) < this.cost(arena.low(f));
    const reasons = new Set<Choice>();
    let doubt: string | undefined;
    for (const holds of [prefersTrue, !prefersTrue]) {
      const [choice, next] = holds ? [2 * variable, arena.high(f)] : [2 * variable + 1, arena.low(f)];
      if (next === FALSE) continue;
      this.chosen.add(choice);
      const result = this.conflicts.get(choice)?.find((each) => this.applies(each)) ?? this.visit(next);
      this.chosen.delete(choice);
      if (result instanceof Model || (result.isConflict && !result.choices.includes(choice))) return result;
      for (const reason of result.choices) if (reason !== choice) reasons.add(reason);
      doubt ??= result.doubt;
    }
    const failure = { choices: [...reasons], doubt };
    // What a search has given up on in a hurry may still be found.
    if (!(this.isHurried && doubt))
      this.failures.set(f, [failure, ...(this.failures.get(f) ?? [])].slice(0, MOST_FAILURES_OF_NODE));
    return failure;
  }

  private applies({ choices }: Failure): boolean {
    this.arena.budget.spend();
    return choices.every((choice) => this.chosen.has(choice));
  }

  /** How few atoms must hold on a way to true. A plain route has few properties, so such a way is tried first. */
  private cost(f: Bdd): number {
    if (isConstant(f)) return f === TRUE ? 0 : Number.POSITIVE_INFINITY;
    let cost = this.costs.get(f);
    if (cost === undefined) {
      this.arena.budget.spend();
      cost = this.cost(this.arena.low(f));
      if (cost > 1) cost = Math.min(cost, 1 + this.cost(this.arena.high(f)));
      this.costs.set(f, cost);
    }
    return cost;
  }

  private askTheories(): Model | Failure {
    if (this.conflictsLeft-- <= 0) return { choices: [], doubt: 'it was given up', isConflict: true };
    const { budget } = this.arena;
    const literals = Array.from(this.chosen, (choice): Meaning & Literal<unknown> & { choice: Choice } => {
      const { theory, atom } = this.meanings[choice >> 1] as Meaning;
      return { theory, atom, holds: (choice & 1) === 0, choice };
    });
    budget.spend(literals.length);
    const groups = [...groupBy(literals, ({ theory }) => theory)];
    const isServed = ([theory, own]: (typeof groups)[number]): boolean =>
      this.lastValues.has(theory) &&
      own.every(({ atom, holds }) => theory.holds(atom, this.lastValues.get(theory)) === holds);
    const served = new Set(groups.filter(isServed));
    const values = new Map<Theory, unknown>();
    // An old value may have properties that are not needed, so those theories are asked too, but last.
    for (const group of [...groups.filter((each) => !served.has(each)), ...served]) {
      const [theory, own] = group;
      const outcome = satisfy(theory, own, this.isHurried, budget);
      if ('value' in outcome) this.lastValues.set(theory, outcome.value);
      else if (!served.has(group))
        return this.learn(
          outcome.core.map(({ choice }) => choice),
          outcome.doubt,
        );
      values.set(theory, this.lastValues.get(theory));
    }
    return new Model(values);
  }

  private learn(choices: readonly Choice[], doubt: string | undefined): Failure {
    const conflict = { choices, doubt, isConflict: true };
    if (!(this.isHurried && doubt)) for (const choice of choices) addTo(this.conflicts, choice, conflict);
    return conflict;
  }
}

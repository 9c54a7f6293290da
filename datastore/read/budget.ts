import type { Work } from '../../base/index.js';
import type { FilterBudget, InputLimits } from '../../yang/index.js';
import { Meter, type Pausable, Paused, Refusal } from '../../yang/index.js';

/** Limits the work that one client's filter may cause, and tells when it should pause. */
export class Budget extends Meter implements FilterBudget {
  private spent = 0;
  /** The most that the predicates under way allow `spent` to reach. */
  private ceiling = Infinity;

  constructor(private limits: Pick<InputLimits, 'filterSteps' | 'predicateSteps'>) {
    super();
  }

  /** From now on it refuses nothing, and only tells when to pause. */
  lift(): void {
    this.limits = { filterSteps: Infinity, predicateSteps: Infinity };
  }

  spend(steps: number): void {
    const { filterSteps, predicateSteps } = this.limits;
    this.spent += steps;
    this.isDue(steps);
    if (this.spent > this.ceiling) this.refuse(`${predicateSteps} steps on one predicate`);
    if (this.spent > filterSteps) this.refuse(`${filterSteps} steps`);
  }

  limitPredicate<Argument, T>(
    evaluate: (argument: Argument) => Pausable<T>,
    argument: Argument,
  ): Pausable<T> {
    if (this.ceiling < Infinity) return evaluate(argument);
    this.ceiling = this.spent + this.limits.predicateSteps;
    const value = evaluate(argument);
    const left = this.ceiling - this.spent;
    this.ceiling = Infinity;
    return value instanceof Paused ? new Paused(this.resumePredicate(value.rest, left)) : value;
  }

  /** What is spent while it is paused, such as by the other side of a union, is not its own. */
  private *resumePredicate<T>(rest: Work<T>, allowance: number): Work<T> {
    for (let left = allowance; ; yield) {
      this.ceiling = this.spent + left;
      const step = rest.next();
      left = this.ceiling - this.spent;
      this.ceiling = Infinity;
      if (step.done) return step.value;
    }
  }

  private refuse(limit: string): never {
    throw new Refusal({
      tag: 'resource-denied',
      message: `The filter needs more than the limit of ${limit}. Select list entries by their keys, and avoid predicates that search a whole list.`,
    });
  }
}

import { Refusal } from '../../yang/data/errors.js';
import type { InputLimits } from '../../yang/limits.js';

const STEPS_PER_PAUSE = 1000;

/** Limits the work that one client's filter may cause. */
export class Budget {
  private spent = 0;
  private pausedAt = 0;

  constructor(private readonly limits: InputLimits) {}

  spend(steps: number): void {
    const { filterSteps, predicateSteps } = this.limits;
    this.spent += steps;
    if (this.spent - this.pausedAt > predicateSteps) this.refuse(`${predicateSteps} steps on one predicate`);
    if (this.spent > filterSteps) this.refuse(`${filterSteps} steps`);
  }

  /** Whether it is time to let others run. The caller must then do so. */
  takePause(): boolean {
    if (this.spent - this.pausedAt < STEPS_PER_PAUSE) return false;
    this.pausedAt = this.spent;
    return true;
  }

  private refuse(limit: string): never {
    throw new Refusal({
      tag: 'resource-denied',
      message: `The filter needs more than the limit of ${limit}. Select list entries by their keys, and avoid predicates that search a whole list.`,
    });
  }
}

import { Refusal } from '../../yang/data/errors.js';

/** A step is a node looked at, or a part of a predicate evaluated. This allows a few passes over millions of entries. */
const MOST_STEPS = 50_000_000;
/** A predicate cannot be interrupted, and other sessions wait while it runs. */
const MOST_STEPS_AT_ONCE = 1_000_000;
const STEPS_PER_PAUSE = 1000;

/** Limits the work that one client's filter may cause. */
export class Budget {
  private spent = 0;
  private pausedAt = 0;

  spend(steps: number): void {
    this.spent += steps;
    if (this.spent - this.pausedAt > MOST_STEPS_AT_ONCE)
      this.refuse(`${MOST_STEPS_AT_ONCE} steps on one predicate`);
    if (this.spent > MOST_STEPS) this.refuse(`${MOST_STEPS} steps`);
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

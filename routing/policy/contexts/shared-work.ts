import type { Work } from '../../../base/index.js';

/** Work that several callers can push on, each for as long as it cares. Left alone, it simply stands still. */
export class SharedWork<T> {
  private outcome: { readonly value: T } | { readonly error: unknown } | undefined;

  constructor(private readonly work: Work<T>) {}

  get result(): T | undefined {
    return this.outcome && 'value' in this.outcome ? this.outcome.value : undefined;
  }

  *finish(): Work<T> {
    while (!this.outcome) {
      this.step();
      yield;
    }
    if ('error' in this.outcome) throw this.outcome.error;
    return this.outcome.value;
  }

  private step(): void {
    try {
      const { done, value } = this.work.next();
      if (done) this.outcome = { value };
    } catch (error) {
      this.outcome = { error };
    }
  }
}

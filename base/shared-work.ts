import { OutOfMemory } from './interruption.js';
import type { Job } from './job.js';
import type { Work } from './work.js';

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

/** Shared work that begins on first use, and lets go of what it has made if the heap runs short. */
export class SharedResult<T> {
  private work: SharedWork<T> | undefined;

  async get(job: Job, begin: () => Work<T>): Promise<T> {
    this.work ??= new SharedWork(begin());
    const { work } = this;
    try {
      return await job.run(work.finish());
    } catch (error) {
      if (error instanceof OutOfMemory && this.work === work) this.work = undefined;
      throw error;
    }
  }
}

import { setImmediate } from 'node:timers/promises';

/** A long computation that offers, with each `yield`, to let other sessions have the thread. */
export type Work<T = void> = Generator<undefined, T, void>;

const STEPS_PER_OFFER = 128;
export const SLICE_MS = 5;
/** A longer timeout would fire at once. */
export const LONGEST_TIMER_MS = 2 ** 31 - 1;
let steps = 0;

/** For hot loops, `if (due()) yield;`, since a yield costs a step through every nested generator. */
export function due(): boolean {
  steps = (steps + 1) % STEPS_PER_OFFER;
  return steps === 0;
}

export function runToEnd<T>(work: Work<T>): T {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}

/** For work that must end whatever happens. A client's work runs in its `Job` instead. */
export async function runInSlices<T>(work: Work<T>): Promise<T> {
  let deadline = performance.now() + SLICE_MS;
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
    if (performance.now() < deadline) continue;
    await setImmediate();
    deadline = performance.now() + SLICE_MS;
  }
}

const BACKGROUND_SLICE_MS = 1;

/** For work that goes on for seconds. A commit takes several turns of the event loop, and waits a slice for each. */
export async function runInBackground<T>(work: Work<T>, signal?: AbortSignal): Promise<T> {
  for (;;) {
    signal?.throwIfAborted();
    const deadline = performance.now() + BACKGROUND_SLICE_MS;
    do {
      const step = work.next();
      if (step.done) return step.value;
    } while (performance.now() < deadline);
    await setImmediate();
  }
}

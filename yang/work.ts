import { setImmediate } from 'node:timers/promises';

/** A long computation that offers, with each `yield`, to let other sessions have the thread. */
export type Work<T = void> = Generator<undefined, T, void>;

const STEPS_PER_OFFER = 128;
const SLICE_MS = 5;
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

/** Runs the work in slices of a few milliseconds, with a turn of the event loop between them. */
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

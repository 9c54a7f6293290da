/** A long computation that offers, with each `yield`, to let other sessions have the thread. */
export type Work<T = void> = Generator<undefined, T, void>;

const STEPS_PER_OFFER = 128;
/** A longer timeout would fire at once. */
export const LONGEST_TIMER_MS = 2 ** 31 - 1;
/** All work shares this count. It only spaces out the offers, so no result depends on it. */
let steps = 0;

/** For hot loops, `if (due()) yield;`, since a yield costs a step through every nested generator. */
export function due(): boolean {
  steps = (steps + 1) % STEPS_PER_OFFER;
  return steps === 0;
}

/** Calls `work` on one range after another. A hot loop in a plain function is optimised sooner than in a generator. */
export function* inTurns(size: number, perTurn: number, work: (start: number, end: number) => void): Work {
  for (let start = 0; start < size; start += perTurn) {
    work(start, Math.min(start + perTurn, size));
    yield;
  }
}

export function runToEnd<T>(work: Work<T>): T {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}

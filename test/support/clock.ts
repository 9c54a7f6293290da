import { onTestFinished, vi } from 'vitest';

/**
 * Until the test ends, time passes only when the test says so: by `vi.advanceTimersByTime`, or by one interval for
 * each turn of `expect.poll` or `vi.waitFor`. Sockets and files work as ever. Call it before the server starts.
 */
export function stopClock() {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date', 'performance'] });
  onTestFinished(() => void vi.useRealTimers());
}

/** Stops the clock, and moves it to the end of each wait of at most `mostMs` as soon as that wait begins. */
export function skipWaitsUpTo(mostMs: number) {
  stopClock();
  const schedule = globalThis.setTimeout;
  const skipping = (callback, ms) => {
    if (ms <= mostMs) setImmediate(() => vi.isFakeTimers() && vi.advanceTimersByTime(ms));
    return schedule(callback, ms);
  };
  // The fake's properties tell vitest how to put the real function back.
  globalThis.setTimeout = Object.assign(skipping, schedule);
}

/** Until the test ends, each look at the clock takes `ms`. So a job's slices are counted in steps, and not timed. */
export function countTime(ms: number) {
  const start = performance.now();
  let looks = 0;
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => start + ms * looks++);
  onTestFinished(() => clock.mockRestore());
}

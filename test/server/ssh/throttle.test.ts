import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { LoginThrottle } from '../../../server/ssh/throttle.js';

const open = new AbortController().signal;

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

/** The time from now at which each attempt is answered. */
async function answerTimes(throttle, attempts) {
  const start = Date.now();
  const answers = attempts.map(([address, right, gone = open]) =>
    throttle.attempt(address, gone, async () => right).then(() => Date.now() - start),
  );
  await vi.advanceTimersByTimeAsync(60_000);
  return Promise.all(answers);
}

const guesses = (count) => Array(count).fill(['192.0.2.1', false]);

it('allows three mistakes, then doubles the wait up to its limit, also for guesses made at once', async () => {
  expect(await answerTimes(new LoginThrottle(1000), guesses(7))).toEqual([0, 0, 0, 250, 750, 1750, 2750]);
});

it('does not delay another address', async () => {
  const times = await answerTimes(new LoginThrottle(1000), [...guesses(6), ['192.0.2.2', true]]);
  expect(times.at(-1)).toBe(0);
});

it('takes the right password at once after many wrong ones, but remembers them', async () => {
  const throttle = new LoginThrottle(1000);
  await answerTimes(throttle, guesses(9));
  expect(await answerTimes(throttle, [['192.0.2.1', true], ...guesses(1)])).toEqual([0, 1000]);
});

it('spends no time on an attempt whose connection has gone', async () => {
  const attempts = [...guesses(4), ['192.0.2.1', false, AbortSignal.abort()], ['192.0.2.1', true]];
  expect((await answerTimes(new LoginThrottle(1000), attempts)).at(-1)).toBe(250);
});

it('forgets an address that has been quiet for five minutes', async () => {
  const throttle = new LoginThrottle(1000);
  await answerTimes(throttle, guesses(9));
  await vi.advanceTimersByTimeAsync(300_000);
  expect(await answerTimes(throttle, guesses(1))).toEqual([0]);
});

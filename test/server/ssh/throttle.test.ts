import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { LoginThrottle } from '../../../service/users/throttle.js';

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

/** How long each of these attempts waits, when it is made as soon as the one before is answered. */
async function waitsInTurn(throttle, attempts) {
  const waits = [];
  for (const [address, right] of attempts) {
    const start = Date.now();
    const answer = throttle.attempt(address, open, async () => right).then(() => Date.now() - start);
    await vi.advanceTimersByTimeAsync(0);
    while ((await Promise.race([answer, Promise.resolve()])) === undefined)
      await vi.advanceTimersByTimeAsync(50);
    waits.push(await answer);
  }
  return waits;
}

it('allows three mistakes, then doubles the wait up to its limit', async () => {
  expect(await waitsInTurn(new LoginThrottle(1000), guesses(7))).toEqual([0, 0, 0, 250, 500, 1000, 1000]);
});

it('makes a right guess wait as long as a wrong one, so that hanging up early tells nothing', async () => {
  const waits = await waitsInTurn(new LoginThrottle(1000), [...guesses(6), ['192.0.2.1', true]]);
  expect(waits.slice(-2)).toEqual([1000, 1000]);
});

it('keeps the real user waiting no longer than one delay, however many guesses are ahead', async () => {
  const times = await answerTimes(new LoginThrottle(1000), [...guesses(900), ['192.0.2.1', true]]);
  expect(times.slice(0, 5)).toEqual([0, 0, 0, 250, 500]);
  expect(times.at(-1)).toBe(1000);
});

it('checks one password of an address at a time', async () => {
  const throttle = new LoginThrottle(1000);
  const check = vi.fn(() => new Promise(() => {}));
  for (const address of ['192.0.2.1', '192.0.2.1', '192.0.2.2']) throttle.attempt(address, open, check);
  await vi.advanceTimersByTimeAsync(60_000);
  expect(check).toHaveBeenCalledTimes(2);
});

it('does not delay another address', async () => {
  const times = await answerTimes(new LoginThrottle(1000), [...guesses(6), ['192.0.2.2', true]]);
  expect(times.at(-1)).toBe(0);
});

it('takes the right password at once when the guessing has paused, but remembers it', async () => {
  const throttle = new LoginThrottle(1000);
  await answerTimes(throttle, guesses(9));
  expect(await answerTimes(throttle, [['192.0.2.1', true], ...guesses(2)])).toEqual([0, 0, 1000]);
});

it('does not check an attempt whose connection has gone while it waited', async () => {
  const throttle = new LoginThrottle(1000);
  await waitsInTurn(throttle, guesses(3));
  const [connection, check] = [new AbortController(), vi.fn(async () => true)];
  const answer = throttle.attempt('192.0.2.1', connection.signal, check);
  await vi.advanceTimersByTimeAsync(100);
  connection.abort();
  await vi.advanceTimersByTimeAsync(1000);
  expect([await answer, check.mock.calls]).toEqual([false, []]);
});

it('forgets failures after five minutes, even if the real user logs in meanwhile', async () => {
  const throttle = new LoginThrottle(1000);
  await answerTimes(throttle, guesses(9));
  for (let minute = 1; minute <= 5; minute++) await answerTimes(throttle, [['192.0.2.1', true]]);
  expect(await answerTimes(throttle, guesses(3))).toEqual([0, 0, 0]);
});

it('forgets the oldest addresses when there are very many', async () => {
  const throttle = new LoginThrottle(1000);
  await waitsInTurn(throttle, guesses(4));
  for (let i = 0; i < 16_384; i++)
    await throttle.attempt(`2001:db8::${i.toString(16)}`, open, async () => false);
  expect(await waitsInTurn(throttle, guesses(1))).toEqual([0]);
});

// Runs a fuzz target. SIGNALBOX_FUZZ_SCALE multiplies the runs, and SIGNALBOX_FUZZ_SEED replaces the seed.
import { createContext, Script } from 'node:vm';
import fc from 'fast-check';
import { expect, vi } from 'vitest';

const SCALE = Number(process.env.SIGNALBOX_FUZZ_SCALE ?? 1);
const SEED = Number(process.env.SIGNALBOX_FUZZ_SEED ?? 6241);
const HANG_MS = 30_000;
const FAIR_SHARE = 0.1;

/** What the engine says, or a template that was filled with nothing. No generated input has these words. */
export const NOT_OUR_WORDS =
  /\bundefined\b(?! entity)|\[object |Maximum call stack|Cannot convert \S+ to a BigInt|Invalid regular expression:|outside buffer bounds|The value of "\w+" is out of range|Invalid (array|string|typed array) length/;

vi.setConfig({ testTimeout: 180_000 * SCALE });

/** Only a script's timeout can interrupt a loop that never yields. */
const context = createContext({});
const call = new Script('attempt()');
function watched(attempt) {
  context.attempt = attempt;
  return call.runInContext(context, { timeout: HANG_MS });
}

interface Target {
  runs: number;
  /** The class of our own errors. Any other fails the test. */
  refusal?;
  /** Returns false, or throws a `refusal`, if the input is refused. */
  attempt(input): unknown;
}

/** Every input must end in a result or a refusal, and both must be common, or the inputs test little. */
export async function fuzz(inputs, { runs, refusal, attempt }: Target) {
  const counts = { accepted: 0, refused: 0 };
  const property = fc.asyncProperty(inputs, async (input) => {
    try {
      counts[(await watched(() => attempt(input))) === false ? 'refused' : 'accepted']++;
    } catch (error) {
      if (!refusal || !(error instanceof refusal) || NOT_OUR_WORDS.test(error.message)) throw error;
      counts.refused++;
    }
  });
  const numRuns = Math.ceil(runs * SCALE);
  await fc.assert(property, { seed: SEED, numRuns, timeout: HANG_MS, endOnFailure: true });
  expect(Math.min(counts.accepted, counts.refused) / numRuns, JSON.stringify(counts)).toBeGreaterThan(
    FAIR_SHARE,
  );
}

/** For what must not fail at all, not even with a refusal, once the input has been accepted. */
export async function surely(action) {
  try {
    return await action();
  } catch (cause) {
    throw new Error(`The input was accepted, but then: ${cause.message}`, { cause });
  }
}

/** Seeds for `seeded`, spread evenly. */
export const seeds = fc.noBias(fc.integer());

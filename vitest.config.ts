import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { defineConfig } from 'vitest/config';

/** A mocked module and V8's counters work only on code that the process has not loaded yet. */
const NEEDS_OWN_PROCESS = /\bvi\.mock\(|\/work-count\.js'/;

const ALL = 'test/**/*.test.ts';
const INTEROP = 'test/interop/**/*.test.ts';
const SOAK_ONLY = 'test/soak/**/*.test.ts';
const isolated = readdirSync(join(import.meta.dirname, 'test'), { recursive: true, encoding: 'utf8' })
  .map((name) => `test/${name}`)
  .filter((path) => path.endsWith('.test.ts'))
  .filter((path) => NEEDS_OWN_PROCESS.test(readFileSync(join(import.meta.dirname, path), 'utf8')));

/** A timeout only bounds a hang. */
const common = (timeout: number) => ({
  testTimeout: timeout,
  hookTimeout: timeout,
  expect: { poll: { timeout: 60_000 } },
  globalSetup: 'test/support/run-folder.ts',
  // Without this, vitest unwraps the default export of CommonJS packages differently from Node.
  deps: { interopDefault: false },
});

const quick = {
  ...common(180_000),
  provide: { quick: true },
  maxWorkers: '100%',
};

export default defineConfig({
  test: {
    projects: [
      {
        test: {
          ...quick,
          name: 'unit',
          include: [ALL],
          exclude: [INTEROP, SOAK_ONLY, ...isolated],
          // Loading the product takes longer than most files run, so a worker does it once.
          isolate: false,
          setupFiles: 'test/support/quick-setup.ts',
          // Tests make much short-lived garbage, and no core is spare for the collector's helper threads.
          execArgv: ['--min-semi-space-size=32', '--max-semi-space-size=32', '--single-threaded-gc'],
        },
      },
      { test: { ...quick, name: 'isolated', include: isolated, exclude: [INTEROP, SOAK_ONLY] } },
      {
        test: {
          ...common(600_000),
          name: 'soak',
          include: [ALL],
          exclude: [INTEROP],
          maxWorkers: '100%',
          sequence: { groupOrder: 1 },
        },
      },
      { test: { ...common(600_000), name: 'interop', include: [INTEROP], sequence: { groupOrder: 2 } } },
    ],
  },
});

import { defineConfig } from 'vitest/config';

const ALL = 'test/**/*.test.ts';
const INTEROP = 'test/interop/**/*.test.ts';
const SOAK_ONLY = 'test/soak/**/*.test.ts';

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
};

export default defineConfig({
  test: {
    projects: [
      {
        test: {
          ...quick,
          name: 'unit',
          include: [ALL],
          exclude: [INTEROP, SOAK_ONLY],
        },
      },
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

// Records the fixtures of a release, by running it: node test/release/record.js BUILT-CHECKOUT
// The work is in recording.ts, and runs under vitest for the sake of the tests' helpers.
import { resolve } from 'node:path';
import { startVitest } from 'vitest/node';

const [checkout] = process.argv.slice(2);
if (!checkout) throw new Error('Name a built checkout of the release.');
await startVitest('test', [], {
  config: false,
  watch: false,
  include: ['test/release/recording.ts'],
  env: { RELEASE_CHECKOUT: resolve(checkout) },
  testTimeout: 600_000,
  deps: { interopDefault: false },
});

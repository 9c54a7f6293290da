import { onTestFinished } from 'vitest';
import { DEFAULT_LIMITS } from '../../service/limits.js';
import { DEFAULT_INPUT_LIMITS } from '../../yang/limits.js';

/** What the schemas and servers of a test file share, so that a test can change a limit in a running server. */
export const testLimits = { ...DEFAULT_INPUT_LIMITS, ...DEFAULT_LIMITS };

/** Changes those limits until the test ends. */
export function limitInput(changes: Partial<typeof testLimits>) {
  const before = { ...testLimits };
  Object.assign(testLimits, changes);
  onTestFinished(() => void Object.assign(testLimits, before));
}

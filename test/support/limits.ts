import { onTestFinished } from 'vitest';
import { inputLimits } from '../../yang/limits.js';

/** Changes the process's limits until the test ends. */
export function limitInput(changes: Partial<typeof inputLimits>) {
  const before = { ...inputLimits };
  Object.assign(inputLimits, changes);
  onTestFinished(() => void Object.assign(inputLimits, before));
}

// Runs before each file that shares its process with other files.
import { afterAll, vi } from 'vitest';
import './share-schemas.js';

// Whatever the file has left in place, the next one starts with the real clock, functions and environment.
afterAll(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

import { setImmediate } from 'node:timers/promises';
import type { Job } from '../../base/index.js';
import { SLICE_MS } from '../../base/index.js';

/** For a loop that awaits many short tasks, none of which would give other sessions a turn by itself. */
export async function* paced<T>(items: Iterable<T>, job: Job): AsyncGenerator<T, undefined> {
  let deadline = performance.now() + SLICE_MS;
  for (const item of items) {
    yield item;
    if (performance.now() < deadline) continue;
    await setImmediate();
    job.throwIfCancelled();
    deadline = performance.now() + SLICE_MS;
  }
}

import { setImmediate } from 'node:timers/promises';

const SLICE_MS = 5;

/** For a loop that awaits many short tasks, none of which would give other sessions a turn by itself. */
export async function* paced<T>(items: Iterable<T>): AsyncGenerator<T, undefined> {
  let deadline = performance.now() + SLICE_MS;
  for (const item of items) {
    yield item;
    if (performance.now() < deadline) continue;
    await setImmediate();
    deadline = performance.now() + SLICE_MS;
  }
}

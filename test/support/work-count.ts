// Work as V8 counts it: every function call and every block entered, in the product and in its B-tree.
import { Session } from 'node:inspector';

const ROOT = new URL('../..', import.meta.url).href;
const isCounted = (url: string) =>
  url.includes('/sorted-btree/') ||
  (url.startsWith(ROOT) && !/^(test|node_modules)\//.test(url.slice(ROOT.length)));

const session = new Session();
session.connect();
// From the import on, since only a function that is compiled later gets counters for its blocks.
session.post('Profiler.enable');
session.post('Profiler.startPreciseCoverage', { callCount: true, detailed: true });

/** The steps since the last call. */
function takeSteps(): number {
  let steps = 0;
  session.post('Profiler.takePreciseCoverage', (_, { result }) => {
    for (const { url, functions } of result) {
      if (!isCounted(url)) continue;
      for (const { ranges } of functions) for (const { count } of ranges) steps += count;
    }
  });
  return steps;
}

export async function stepsOf(action: () => Promise<unknown>): Promise<number> {
  takeSteps();
  await action();
  return takeSteps();
}

// Running as it was after the commits in the history. These reads work on a snapshot, beside the writers.
import type { Job } from '../base/index.js';
import { type Node, Refusal } from '../yang/index.js';
import type { Past } from './store/history.js';
import type { Store } from './store/store.js';

export function readTreeAfter(store: Store, id: number, job: Job): Promise<Node> {
  return store.readPast((past) => rewind(past, id, job));
}

export function readTreesAround(store: Store, id: number, job: Job): Promise<{ before: Node; after: Node }> {
  return store.readPast(async (past) => {
    const after = await rewind(past, id, job);
    return { before: await past.rewindTo(id - 1, job), after };
  });
}

async function rewind(past: Past, id: number, job: Job): Promise<Node> {
  if (await past.holds(id)) return past.rewindTo(id, job);
  const range = await past.findRange();
  const kept = range ? `it holds commits ${range.oldest} to ${range.last}` : 'it is empty';
  throw new Refusal({ tag: 'invalid-value', message: `Commit ${id} is not in the history: ${kept}.` });
}

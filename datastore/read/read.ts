import { Job } from '../../base/index.js';
import type { Node } from '../../yang/index.js';
import { type Data, dataOf, rootCursor } from '../../yang/index.js';
import type { Access } from '../access.js';
import { assemble } from './assemble.js';
import { Budget } from './budget.js';
import { Reporting } from './reporting.js';
import type { BoundProvider, ReadRequest, ReadSource } from './request.js';
import { reachOfRead, selectionOf } from './selection.js';
import { State } from './state.js';
import { ReadView } from './view.js';

export type { BoundProvider, ReadRequest, ReadSource };

/** Nothing tells how long a provider takes, so the read offers to pause after each call. */
function pauseAfter(provider: BoundProvider, budget: Budget): BoundProvider {
  return {
    ...provider,
    read(parent) {
      budget.askForPause();
      return provider.read(parent);
    },
  };
}

/** What a request selects of a datastore. All that can refuse the request is done before the data is returned. */
export async function select(
  source: ReadSource,
  request: ReadRequest,
  access: Access,
  job: Job,
): Promise<Data> {
  return dataOf(source.schema, await read(source, request, access, job));
}

/** What a request selects of a datastore, as a tree that shares with the source all that it can. */
export async function read(
  source: ReadSource,
  request: ReadRequest,
  access: Access,
  job = new Job(),
): Promise<Node> {
  const { schema, tree, providers } = source;
  const budget = new Budget(schema.limits);
  const state =
    source.view === 'configuration'
      ? undefined
      : new State(
          schema,
          providers.map((each) => pauseAfter(each, budget)),
        );
  const view = new ReadView(new Reporting(source, request, state), access, budget);
  const selection = await job.run(selectionOf(schema, request));
  if (state && providers.some(({ ready }) => ready)) {
    const reach = await job.run(reachOfRead(schema, selection, request));
    await state.ready(() => reach, job);
  }
  const root = rootCursor(schema, tree, state?.slotOf);
  return job.run(assemble(root, selection.nodes(root, view), view, request.maxDepth ?? Infinity));
}

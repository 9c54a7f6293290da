import { rootCursor } from '../../yang/accessible-tree.js';
import type { Node } from '../../yang/data/node.js';
import { Job } from '../../yang/job.js';
import type { Access } from '../access.js';
import { assemble } from './assemble.js';
import { Budget } from './budget.js';
import { Reporting } from './reporting.js';
import type { BoundProvider, ReadRequest, ReadSource } from './request.js';
import { reachOfRead, selectionOf } from './selection.js';
import { State } from './state.js';
import { ReadView } from './view.js';

export type { BoundProvider, ReadRequest, ReadSource };

/** What a request selects of a datastore, as a tree that shares with the source all that it can. */
export async function read(
  source: ReadSource,
  request: ReadRequest,
  access: Access,
  job = new Job(),
): Promise<Node> {
  const { schema, tree, providers } = source;
  const state = source.view === 'configuration' ? undefined : new State(schema, providers);
  const view = new ReadView(new Reporting(source, request, state), access, new Budget(schema.limits));
  const selection = selectionOf(schema, request);
  await state?.ready(() => reachOfRead(selection, request), job);
  const root = rootCursor(schema, tree, state?.slotOf);
  return job.run(assemble(root, selection.nodes(root, view), view, request.maxDepth ?? Infinity));
}

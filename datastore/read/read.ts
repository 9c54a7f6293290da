// A read has two phases. The first does all that can refuse it, and the second makes the data as it is written.

import { Job, type Work } from '../../base/index.js';
import type { Cursor, Data, Node, Nodes } from '../../yang/index.js';
import { buildNode, rootCursor } from '../../yang/index.js';
import type { Access } from '../access.js';
import { Assembler } from './assemble.js';
import { Budget } from './budget.js';
import { Rehearsal } from './rehearsal.js';
import { Reporting } from './reporting.js';
import type { ReadRequest, ReadSource } from './request.js';
import { reachOfRead, type Selection, selectionOf } from './selection.js';
import { State } from './state.js';
import { ReadView } from './view.js';

export type { ReadRequest, ReadSource };

/** A filter that selects more nodes is evaluated again as they are written, so that they are never all held. */
const MOST_HELD = 65_536;

/** One snapshot, as one request of one user sees it. */
export class Reading {
  readonly root: Cursor;
  readonly view: ReadView;
  readonly state: State | undefined;
  readonly maxDepth: number;
  readonly wholeLeafLists: boolean;

  constructor(source: ReadSource, request: ReadRequest, access: Access, { withoutVolatile = false } = {}) {
    const { schema, tree, providers } = source;
    const budget = new Budget(schema.limits);
    const options = { withoutVolatile, meter: budget };
    this.state = source.view === 'configuration' ? undefined : new State(schema, providers, options);
    this.view = new ReadView(new Reporting(source, request, this.state), access, budget);
    this.root = rootCursor(schema, tree, this.state?.slotOf);
    this.maxDepth = request.maxDepth ?? Infinity;
    this.wholeLeafLists = request.wholeLeafLists ?? false;
  }
}

/** Evaluates the filter within its budget, and asks the sources that cannot be asked later. */
function* settle(source: ReadSource, selection: Selection, reading: Reading): Work<Data> {
  const { root, view, state, maxDepth } = reading;
  const rehearsal = state && new Rehearsal(state, view, maxDepth);
  let held: Cursor[] | undefined = [];
  for (const node of selection.nodes(root, view)) {
    if (node && held && held.push(node) > MOST_HELD) held = undefined;
    if (node && rehearsal?.needs(node.schema)) yield* rehearsal.visitSelected(node);
    if (view.budget.takePause()) yield;
  }
  view.budget.lift();
  const selected = (): Nodes => held ?? selection.nodes(root, view);
  return {
    schema: source.schema,
    writeTo: (writer) => new Assembler(view, selected(), maxDepth, writer).write(root),
  };
}

/** Waits for the sources, and gives the rest of the first phase. */
async function begin(
  source: ReadSource,
  request: ReadRequest,
  access: Access,
  job: Job,
): Promise<Work<Data>> {
  const reading = new Reading(source, request, access);
  const selection = await job.run(selectionOf(source.schema, request));
  if (reading.state && source.providers.some(({ ready }) => ready)) {
    const reach = await job.run(reachOfRead(source.schema, selection, request));
    await reading.state.ready(() => reach, job);
  }
  return settle(source, selection, reading);
}

/** What a request selects of a datastore. All that can refuse the request is done before the data is returned. */
export async function select(
  source: ReadSource,
  request: ReadRequest,
  access: Access,
  job: Job,
): Promise<Data> {
  return job.run(await begin(source, request, access, job));
}

function* collect(selecting: Work<Data>): Work<Node> {
  return yield* buildNode(yield* selecting);
}

/** The same as a tree, which shares with the source all that is reported as it is stored. */
export async function read(
  source: ReadSource,
  request: ReadRequest,
  access: Access,
  job = new Job(),
): Promise<Node> {
  return job.run(collect(await begin(source, request, access, job)));
}

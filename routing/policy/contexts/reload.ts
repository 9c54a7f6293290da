// The `reload-route-table` operation of signalbox-policy.

import { due, Queue, type Work } from '../../../base/index.js';
import type { Access, RpcContext } from '../../../datastore/index.js';
import type { Cursor, JsonObject } from '../../../yang/index.js';
import { Refusal, rootOf } from '../../../yang/index.js';
import { CONTEXTS } from '../adapter/modules.js';
import type { PolicyState } from '../state.js';
import { maySeeParts } from './access.js';
import type { Load, RoutesDirectory } from './directory.js';
import { loadToJson } from './providers.js';
import { TableSource } from './tables.js';

/** Any other name is refused alike, so that the operation cannot be used to look around the directory. */
function* checkInUse({ root }: PolicyState, name: string, access: Access): Work {
  for (const context of root.all(CONTEXTS)) {
    if (context.text('route-table') === name && maySeeParts(access, context, ['route-table', 'table']))
      return;
    if (due()) yield;
  }
  throw new Refusal({
    tag: 'invalid-value',
    message: `No policy context uses a route table named "${name}".`,
  });
}

function withLoad(state: PolicyState, name: string, load: Load): PolicyState {
  const named = state.tables.get(name);
  // A half-written file must not cost the contexts the table that they have.
  if (!named || (load.kind === 'failed' && named.source.result?.kind !== 'failed')) return state;
  const tables = state.tables.clone();
  tables.set(name, { ...named, source: new TableSource(name, async () => load, load) });
  return { ...state, tables };
}

export class Reloader {
  /** One at a time: an older reading must not land on a newer one, and each takes a table's worth of memory. */
  private readonly queue = new Queue();

  constructor(private readonly directory: RoutesDirectory) {}

  async reload(input: Cursor, running: PolicyState, context: RpcContext<PolicyState>): Promise<JsonObject> {
    const name = input.text('route-table') ?? '';
    await context.job.run(checkInUse(running, name, context.access));
    return this.queue.run(async () => {
      // The file is read before the commits' queue is joined, so that none of them waits for it.
      const { signal } = context.job;
      const load = await this.directory.load(name, rootOf(running.root.schema), { afresh: true, signal });
      context.job.throwIfCancelled();
      await context.update(async (state) => withLoad(state, name, load));
      if (load.kind === 'failed') throw new Refusal({ tag: 'operation-failed', message: load.error });
      return loadToJson(load);
    });
  }
}

// The `reload-route-table` operation of signalbox-policy.

import { due, Queue, type Work } from '../../../base/index.js';
import type { Access, RpcContext } from '../../../datastore/index.js';
import type { Cursor, JsonObject } from '../../../yang/index.js';
import { Refusal, rootOf } from '../../../yang/index.js';
import { CONTEXTS } from '../adapter/modules.js';
import type { PolicyState } from '../state.js';
import { maySeeParts } from './access.js';
import type { RoutesDirectory } from './directory.js';
import { loadToJson } from './providers.js';
import type { Reload } from './tables.js';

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

export class Reloader {
  /** One at a time: an older reading must not land on a newer one, and each takes a table's worth of memory. */
  private readonly queue = new Queue();

  constructor(private readonly directory: RoutesDirectory) {}

  async reload(input: Cursor, running: PolicyState, context: RpcContext<Reload>): Promise<JsonObject> {
    const name = input.text('route-table') ?? '';
    await context.job.run(checkInUse(running, name, context.access));
    return this.queue.run(async () => {
      const { signal } = context.job;
      const load = await this.directory.load(name, rootOf(running.root.schema), { afresh: true, signal });
      context.job.throwIfCancelled();
      await context.feed({ name, load });
      if (load.kind === 'failed') throw new Refusal({ tag: 'operation-failed', message: load.error });
      return loadToJson(load);
    });
  }
}

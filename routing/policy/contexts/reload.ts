// The `reload-route-table` and `reload-vrps` operations of signalbox-policy.

import { due, Queue, type Work } from '../../../base/index.js';
import { type Access, mayReadAll, mention, type RpcContext } from '../../../datastore/index.js';
import type { Cursor, JsonObject } from '../../../yang/index.js';
import { Refusal, rootOf } from '../../../yang/index.js';
import { CONTEXTS, RPKI } from '../adapter/modules.js';
import type { PolicyState } from '../state.js';
import { maySeeParts } from './access.js';
import type { RoutesDirectory } from './directory.js';
import { loadToJson, vrpsToJson } from './providers.js';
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

  async reloadTable(input: Cursor, running: PolicyState, context: RpcContext<Reload>): Promise<JsonObject> {
    const name = input.text('route-table') ?? '';
    await context.job.run(checkInUse(running, name, context.access));
    const options = { afresh: true, signal: context.job.signal };
    return this.queue.run(async () => {
      const load = await this.directory.load(name, rootOf(running.root.schema), options);
      await feed({ of: 'routes', name, load }, context);
      return loadToJson(load);
    });
  }

  async reloadVrps({ root, vrps }: PolicyState, context: RpcContext<Reload>): Promise<JsonObject> {
    if (!mayReadAll(context.access, () => mention(root, RPKI)))
      throw new Refusal({
        tag: 'access-denied',
        message: 'You may not read rpki, so you may not reload its VRPs.',
      });
    if (!vrps) throw new Refusal({ tag: 'operation-failed', message: 'Running names no rpki/vrp-file.' });
    return this.queue.run(async () => {
      const load = await this.directory.loadVrps(vrps.name, { afresh: true, signal: context.job.signal });
      await feed({ of: 'vrps', name: vrps.name, load }, context);
      return vrpsToJson(load);
    });
  }
}

/** A failure is fed too, since it replaces an older one. */
async function feed(reload: Reload, context: RpcContext<Reload>): Promise<void> {
  context.job.throwIfCancelled();
  await context.feed(reload);
  if (reload.load.kind === 'failed')
    throw new Refusal({ tag: 'operation-failed', message: reload.load.error });
}

import type { Application, RpcContext } from './application.js';
import type { Caller } from './caller.js';
import { assertNoConflicts } from './candidate.js';
import { readTreeAfter } from './earlier.js';
import { announce } from './events.js';
import type { Running, RunningParts } from './running.js';

/** For one call of an operation. Running and the candidate are taken at once, so the call sees one moment. */
export function createRpcContexts(
  { current: running, candidate, snapshots }: Running,
  { pipeline, store, events }: RunningParts,
  caller: Caller,
  operation: string,
): (application: Application) => RpcContext {
  const { access, job } = caller;
  return (application) => ({
    access,
    job,
    running,
    async candidate() {
      assertNoConflicts(candidate);
      return job.run(pipeline.prepare(running, candidate?.tree ?? running.tree));
    },
    earlier: async (id) => job.run(pipeline.prepare(running, await readTreeAfter(store, id, job))),
    feed: (input) => snapshots.feed(application, [input], { caller, datastore: 'running', operation }),
    notify: (notification) => announce(events, (time) => events.emit('notification', notification, time)),
  });
}

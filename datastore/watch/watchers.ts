// All the watchers of one server's datastores.

import { Queue } from '../../base/index.js';
import type { Readable } from '../caller.js';
import type { Version } from '../version.js';
import { checkTrigger, type Watch, type WatchRequest } from './request.js';
import { Watcher } from './watcher.js';

export class Watchers {
  private readonly all = new Set<Watcher>();
  /** Those that have caught up, and wait for a change. */
  private readonly following = new Set<Watcher>();
  /** The watchers take turns in it, so together they hold up a request no more than one would. */
  private readonly lane = new Queue();
  private scheduled: NodeJS.Immediate | undefined;
  private isClosed = false;

  constructor(private readonly current: (datastore: Readable) => Version) {}

  add(request: WatchRequest): Watch {
    checkTrigger(request.trigger);
    const watcher = new Watcher(request, {
      lane: this.lane,
      current: () => this.current(request.datastore),
      follow: (each) => {
        this.following.add(each);
        this.changed();
      },
      remove: (each) => {
        this.all.delete(each);
        this.following.delete(each);
      },
    });
    this.all.add(watcher);
    if (this.isClosed) watcher.end();
    return watcher;
  }

  /** Called after any change of a datastore. The work is left to a later turn of the event loop. */
  changed(): void {
    if (this.following.size > 0) this.scheduled ??= setImmediate(() => this.wake());
  }

  close(): void {
    this.isClosed = true;
    for (const watcher of this.all) watcher.end();
  }

  private wake(): void {
    this.scheduled = undefined;
    for (const watcher of this.following) {
      const { seen, options } = watcher;
      const { identity } = this.current(options.datastore);
      if (seen?.version.identity === identity && seen.access === options.access()) continue;
      this.following.delete(watcher);
      watcher.wake();
    }
  }
}

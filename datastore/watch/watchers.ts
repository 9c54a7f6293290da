// The watchers of one datastore. After a change it wakes those that may have something to send, and no others.

import { Job, type Queue, type Work } from '../../base/index.js';
import type { Schema } from '../../yang/index.js';
import type { Version } from '../version.js';
import { findAffected } from './affected.js';
import { PathIndex } from './path-index.js';
import { checkTrigger, type Watch, type WatchRequest } from './request.js';
import { type Scope, Scopes } from './scope.js';
import { Watcher, type WatchHost } from './watcher.js';

export class Watchers implements WatchHost {
  /** A periodic watcher has an empty scope. */
  private readonly all = new Map<Watcher, Scope>();
  /** Those that have caught up, and wait for a change. */
  private readonly following = new Set<Watcher>();
  private readonly index = new PathIndex<Watcher>();
  private readonly scopes: Scopes;
  private isDue = false;
  private isWaking = false;

  constructor(
    schema: Schema,
    readonly current: () => Version,
    readonly lane: Queue,
  ) {
    this.scopes = new Scopes(schema);
  }

  add(request: WatchRequest): Watch {
    checkTrigger(request.trigger);
    const watcher = new Watcher(request, this);
    this.all.set(watcher, []);
    return watcher;
  }

  *enrol(watcher: Watcher): Work {
    const scope = yield* this.scopes.find(watcher.options.request.filter);
    if (!this.all.has(watcher)) return;
    this.all.set(watcher, scope);
    for (const path of scope) this.index.add(path, watcher);
  }

  follow(watcher: Watcher): void {
    const { seen, options } = watcher;
    if (!seen) return;
    this.following.add(watcher);
    if (seen.version.identity !== this.current().identity || seen.access !== options.access()) this.changed();
  }

  remove(watcher: Watcher): void {
    for (const path of this.all.get(watcher) ?? []) this.index.delete(path, watcher);
    this.all.delete(watcher);
    this.following.delete(watcher);
  }

  /** Called when the datastore, or anybody's rights, may have changed. The work is left to a later turn. */
  changed(): void {
    this.isDue = this.following.size > 0;
    if (this.isDue && !this.isWaking) void this.wakeWhileDue();
  }

  endAll(): void {
    for (const watcher of this.all.keys()) watcher.end();
  }

  private async wakeWhileDue(): Promise<void> {
    const job = new Job({ background: true });
    this.isWaking = true;
    while (this.isDue) {
      await job.pause();
      this.isDue = false;
      // Each watcher then meets the fault in its own read, which has somebody to tell.
      await job.run(this.wakeAffected()).catch(() => this.following.forEach(this.wake));
    }
    this.isWaking = false;
  }

  /** The others move on to the current version, so that an idle watcher keeps no old one alive. */
  private *wakeAffected(): Work {
    const version = this.current();
    const behind = new Map<object, { readonly version: Version; readonly watchers: Watcher[] }>();
    for (const watcher of this.following) {
      const { seen, options } = watcher;
      if (seen?.access !== options.access()) this.wake(watcher);
      else if (seen.version.identity !== version.identity) {
        const group = behind.get(seen.version.identity);
        if (group) group.watchers.push(watcher);
        else behind.set(seen.version.identity, { version: seen.version, watchers: [watcher] });
      }
    }
    for (const group of behind.values()) {
      const affected = yield* findAffected(this.index, group.version, version);
      for (const watcher of group.watchers) {
        if (affected.has(watcher)) this.wake(watcher);
        else watcher.skipTo(version);
      }
    }
  }

  private readonly wake = (watcher: Watcher): void => {
    this.following.delete(watcher);
    watcher.wake();
  };
}

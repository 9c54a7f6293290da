// What each datastore holds now, for reads and watches.

import { Queue } from '../base/index.js';
import type { DataSchema, Node } from '../yang/index.js';
import type { DatastoreName, Readable } from './caller.js';
import type { Pipeline } from './pipeline.js';
import { providersOf } from './providers.js';
import { findServed } from './read/state.js';
import type { Revision } from './revision.js';
import type { Running } from './running.js';
import type { Startup } from './startup.js';
import type { Version } from './version.js';
import type { Watch, WatchRequest } from './watch/request.js';
import { Watchers } from './watch/watchers.js';

export class Contents {
  private readonly watchers = new Map<Readable, Watchers>();
  private readonly lane = new Queue();
  private isClosed = false;

  constructor(
    private readonly pipeline: Pipeline,
    private readonly running: Running,
    private readonly startup: Startup,
  ) {}

  tree(datastore: Exclude<DatastoreName, 'operational'>): Node {
    if (datastore === 'startup') return this.startup.tree;
    return (datastore === 'candidate' && this.running.candidate?.tree) || this.running.current.tree;
  }

  revision(datastore: Readable): Revision {
    if (datastore === 'startup') return this.startup.revision;
    return datastore === 'candidate' ? this.running.candidateRevision : this.running.revision;
  }

  version(datastore: Readable): Version {
    const { schema, applications } = this.pipeline;
    const revision = this.revision(datastore);
    if (datastore !== 'operational' && datastore !== 'running-and-state') {
      const tree = this.tree(datastore);
      return {
        identity: tree,
        revision,
        source: () => ({ schema, tree, view: 'configuration', providers: [] }),
      };
    }
    const { current } = this.running;
    const view = datastore === 'operational' ? datastore : 'configuration-and-state';
    return {
      identity: current,
      revision,
      source: (access) => ({
        schema,
        tree: current.tree,
        view,
        providers: providersOf(applications, current, access),
      }),
    };
  }

  /** The tops of the state that changes without notice. */
  volatileNodes(): DataSchema[] {
    const { schema, applications } = this.pipeline;
    return providersOf(applications, this.running.current).flatMap((source) =>
      source.basis ? [] : findServed(schema, source),
    );
  }

  watch(request: WatchRequest): Watch {
    const { datastore } = request;
    const watchers =
      this.watchers.get(datastore) ??
      new Watchers(this.pipeline.schema, () => this.version(datastore), this.lane);
    this.watchers.set(datastore, watchers);
    const watch = watchers.add(request);
    if (this.isClosed) watchers.endAll();
    return watch;
  }

  /** Any change may be one of access rules, so it concerns the watchers of every datastore. */
  changed(): void {
    for (const watchers of this.watchers.values()) watchers.changed();
  }

  /** Ends the watches, and any that begins later. */
  close(): void {
    this.isClosed = true;
    for (const watchers of this.watchers.values()) watchers.endAll();
  }
}

import { EventEmitter } from 'node:events';
import { HeapGuard, Job, Queue } from '../base/index.js';
import type { Schema } from '../yang/index.js';
import { buildNode, type Data, EMPTY_NODE, type Node, Refusal, storedChange } from '../yang/index.js';
import { FULL_ACCESS } from './access.js';
import { admit } from './admission.js';
import type { Application, RpcContext, Snapshot } from './application.js';
import { type Booted, type BootOptions, boot, STARTUP_OVERRIDE } from './boot.js';
import {
  assertInSession,
  type Caller,
  type DatastoreName,
  type Readable,
  SERVER,
  type WritableDatastore,
} from './caller.js';
import { assertNoConflicts, isModified } from './candidate.js';
import { type CommitOptions, ConfirmedCommits } from './confirmed-commit.js';
import { readTreeAfter, readTreesAround } from './earlier.js';
import { type Edit, editTree } from './edit.js';
import { announce, type DatastoreEvents } from './events.js';
import { Inbox } from './feed.js';
import { type Invocation, invoke } from './invoke.js';
import { type Lock, Locks, lockDenied } from './locks.js';
import { Pipeline, type Prepared } from './pipeline.js';
import { providersOf } from './providers.js';
import { type ReadRequest, select } from './read/read.js';
import { redact } from './redact.js';
import { Reviews } from './review.js';
import { assertRevision, newRevision, type Revision } from './revision.js';
import { type CommitNotes, notWritten, Running } from './running.js';
import type { Commit } from './store/format.js';
import type { Storage } from './store/storage.js';
import { Store } from './store/store.js';
import type { Version } from './version.js';
import type { Watch, WatchRequest } from './watch/request.js';
import { Watchers } from './watch/watchers.js';
import { checkWriteAccess } from './write-access.js';

export interface DatastoresOptions extends BootOptions {
  readonly schema: Schema;
  readonly applications: readonly Application[];
  readonly storage: Storage;
  /** The server's memory guard. Datastores that have no server make their own. */
  readonly heap?: HeapGuard | undefined;
  /** How many commits are kept; at least 1. */
  readonly historySize?: number | undefined;
  /** Gives a promise for a client's write to wait for, if the listeners to the events are too far behind. */
  readonly backPressure?: (() => Promise<void> | undefined) | undefined;
}

/** A comment counts when the target is running, and an override also when it is startup. */
export interface WriteOptions extends CommitNotes {
  /** Check all that the write would, validate the result, and change nothing. */
  readonly testOnly?: boolean | undefined;
}

export interface EditOptions extends WriteOptions {
  /** Refuse the edit unless the target still has this revision. */
  readonly ifRevision?: Revision | undefined;
}

export interface Reading {
  /** For a read that includes state, that of running. */
  readonly revision: Revision;
  readonly data: Data;
}

/** A datastore, or a complete configuration given inline. */
export type ConfigSource = Exclude<DatastoreName, 'operational'> | Edit['fragments'];

export const DEFAULT_HISTORY_SIZE = 100;

/**
 * The NMDA datastores (RFC 8342) and the operations on them. Writes and lock grants take turns; reads
 * work on a snapshot and wait for nobody. A request that is not carried out throws a `Refusal`.
 */
export class Datastores {
  readonly events: DatastoreEvents = new EventEmitter();
  private readonly queue = new Queue();
  private readonly locks = new Locks();
  private readonly watchers = new Watchers((datastore) => this.versionOf(datastore));
  private readonly main: Running;
  private readonly reviews: Reviews;
  private startup: Node | undefined;
  private startupRevision = newRevision();
  private readonly confirmed: ConfirmedCommits;
  private readonly backPressure: DatastoresOptions['backPressure'];
  private readonly closing = new AbortController();
  private readonly feeding: Job;

  private constructor(
    private readonly pipeline: Pipeline,
    private readonly store: Store,
    { prepared, startup, replaced }: Booted,
    { backPressure, heap = new HeapGuard(pipeline.schema.limits) }: DatastoresOptions,
  ) {
    this.backPressure = backPressure;
    this.feeding = new Job({ signal: this.closing.signal, heap, background: true });
    this.startup = startup;
    this.reviews = new Reviews(pipeline, this.events, heap);
    this.main = new Running(prepared, pipeline, store, this.locks, this.events, this.reviews, () =>
      this.watchers.changed(),
    );
    this.confirmed = new ConfirmedCommits(this.main, store, this.queue, this.events);
    this.main.snapshots.start();
    for (const application of pipeline.applications) {
      const feed = new Inbox({
        job: this.feeding,
        apply: (inputs) => this.main.snapshots.feed(application, inputs, this.feeding),
        report: (error) =>
          this.events.emit('failure', error, `feeding the application "${application.name}"`),
      });
      application.started?.({ feed, heap });
    }
    if (!replaced) return;
    const { tree, operation, override } = replaced;
    const request = { caller: SERVER, datastore: 'running', operation, override } as const;
    this.reviews.audit(
      (job) => job.run(pipeline.prepare(prepared, tree, { restoring: true })),
      prepared,
      request,
    );
  }

  /** Takes over the storage, and closes it if it cannot start. */
  static async open(options: DatastoresOptions): Promise<Datastores> {
    const store = new Store(options.storage, options.schema, options.historySize ?? DEFAULT_HISTORY_SIZE);
    try {
      const pipeline = new Pipeline(options.schema, options.applications);
      return new Datastores(pipeline, store, await boot(pipeline, store, options), options);
    } catch (error) {
      await store.close();
      throw error;
    }
  }

  get schema(): Schema {
    return this.pipeline.schema;
  }

  get running(): Snapshot {
    return this.main.current;
  }

  get hasStartup(): boolean {
    return this.startup !== undefined;
  }

  /** The history, oldest first. */
  get commits(): readonly Commit[] {
    return this.store.commits;
  }

  lockOf(datastore: WritableDatastore): Lock | undefined {
    return this.locks.of(datastore);
  }

  /** The snapshot is taken at once, so no commit comes between two reads that are begun together. */
  async select(caller: Caller, datastore: Readable, request: ReadRequest = {}): Promise<Reading> {
    const { revision, source } = this.versionOf(datastore);
    return { revision, data: await select(source(caller.access), request, caller.access, caller.job) };
  }

  /** The updates of a selection. Changes count from the snapshot at the time of this call. */
  watch(request: WatchRequest): Watch {
    return this.watchers.add(request);
  }

  /** As `select`, but all in memory. */
  async read(caller: Caller, datastore: Readable, request: ReadRequest = {}): Promise<Node> {
    return caller.job.run(buildNode((await this.select(caller, datastore, request)).data));
  }

  /** All or nothing. Running and startup must be valid afterwards; the candidate need not (RFC 7950 §8.3.3). */
  edit(
    caller: Caller,
    target: WritableDatastore,
    edit: Edit,
    { ifRevision, ...options }: EditOptions = {},
  ): Promise<Revision> {
    return this.inTurn(caller, async () => {
      this.assertWritable(caller, target);
      assertRevision(target, this.revisionOf(target), ifRevision);
      const tree = await caller.job.run(editTree(this.schema, this.treeOf(target), edit));
      await this.put(caller, target, tree, {
        operation: 'edit',
        replaces: edit.defaultOperation === 'replace',
        ...options,
      });
      return this.revisionOf(target);
    });
  }

  copy(
    caller: Caller,
    source: ConfigSource,
    target: WritableDatastore,
    options: WriteOptions = {},
  ): Promise<void> {
    return this.inTurn(caller, async () => {
      if (source === target) {
        throw new Refusal({
          tag: 'invalid-value',
          layer: 'protocol',
          message: `The source and the target are both ${target}.`,
        });
      }
      this.assertWritable(caller, target);
      // RFC 8341 §3.2.6: saving running needs no rights to data; any other copy omits what may not be read.
      const copier =
        source === 'running' && target === 'startup' ? { ...caller, access: FULL_ACCESS } : caller;
      if (source === 'candidate' && target === 'running') assertNoConflicts(this.main.candidate);
      const tree =
        typeof source === 'string'
          ? await this.read(copier, source)
          : await this.replacing(this.treeOf(target), source, caller.job);
      await this.put(copier, target, tree, { ...options, operation: 'copy', replaces: true });
    });
  }

  /** `<delete-config>`, which RFC 6241 §7.4 allows for startup alone. */
  deleteStartup(caller: Caller, { override }: CommitNotes = {}): Promise<void> {
    return this.inTurn(caller, async () => {
      this.assertWritable(caller, 'startup');
      await this.putStartup(caller, EMPTY_NODE, { operation: 'delete', override });
    });
  }

  /** Refuses what a commit of the source would refuse, access rights and locks apart. */
  async validate(caller: Caller, source: ConfigSource): Promise<void> {
    const { current } = this.main;
    await this.redacting(caller, async () =>
      this.reviews.validate(current, await this.prepare(source, caller.job), caller.job),
    );
  }

  /** Returns the entry in the history; a commit that changes nothing has none. */
  commit(caller: Caller, options: CommitOptions = {}): Promise<Commit | undefined> {
    return this.inTurn(caller, () => {
      this.locks.assertWritable('running', caller);
      this.locks.assertWritable('candidate', caller);
      assertNoConflicts(this.main.candidate);
      return this.confirmed.commit(caller, this.treeOf('candidate'), options);
    });
  }

  cancelCommit(caller: Caller, persistId?: string): Promise<void> {
    return this.inTurn(caller, () => this.confirmed.cancel(caller, persistId));
  }

  discard(caller: Caller): Promise<void> {
    return this.inTurn(caller, () => {
      this.locks.assertWritable('candidate', caller);
      this.main.candidate = undefined;
    });
  }

  /** Returns running to what it was after an earlier commit, as a new commit. */
  rollback(caller: Caller, id: number, notes: CommitNotes = {}): Promise<Commit | undefined> {
    return this.inTurn(caller, async () => {
      this.assertWritable(caller, 'running');
      // It may only delete, which is known once the tree is.
      const tree = await readTreeAfter(this.store, id, caller.job.withReserve());
      const { revertTo } = this.store;
      return this.main.change({
        caller,
        tree,
        operation: 'rollback',
        comment: notes.comment ?? `Back to commit ${id}.`,
        override: notes.override,
        revertTo,
      });
    });
  }

  /** The whole configuration before and after a commit in the history, whatever the caller may read. */
  treesAround(id: number, job: Job): Promise<{ before: Node; after: Node }> {
    return readTreesAround(this.store, id, job);
  }

  lock(caller: Caller, target: WritableDatastore): Promise<void> {
    return this.inTurn(caller, async () => {
      this.treeOf(target);
      assertInSession(caller, 'A lock');
      this.locks.assertFree(target);
      if (target === 'running') this.confirmed.assertLockable(caller);
      if (
        target === 'candidate' &&
        (await caller.job.run(isModified(this.schema, this.main.candidate, this.main.current.tree)))
      ) {
        throw lockDenied(
          0,
          'The candidate has changes that are neither committed nor discarded, so it cannot be locked.',
        );
      }
      this.locks.acquire(target, caller);
    });
  }

  unlock(caller: Caller, target: WritableDatastore): Promise<void> {
    return this.inTurn(caller, () => this.release(target, caller.sessionId));
  }

  /** Frees the session's locks, and reverts its confirmed commit. Call it after the session's last request. */
  sessionEnded(sessionId: number): Promise<void> {
    return this.queue.run(async () => {
      for (const datastore of this.locks.heldBy(sessionId)) this.release(datastore, sessionId);
      await this.confirmed.sessionEnded(sessionId);
    });
  }

  /** Runs an application's rpc or action, and returns its output. */
  invoke(caller: Caller, invocation: Invocation): Promise<Node> {
    const { current: running, candidate } = this.main;
    const contextFor = (application: Application): RpcContext => ({
      access: caller.access,
      job: caller.job,
      running,
      candidate: async () => {
        assertNoConflicts(candidate);
        return caller.job.run(this.pipeline.prepare(running, candidate?.tree ?? running.tree));
      },
      earlier: async (id) =>
        caller.job.run(this.pipeline.prepare(running, await readTreeAfter(this.store, id, caller.job))),
      feed: (input) =>
        this.main.snapshots.feed(application, [input], this.feeding, {
          caller,
          datastore: 'running',
          operation: invocation.operation.name,
        }),
      notify: (notification) =>
        announce(this.events, (time) => this.events.emit('notification', notification, time)),
    });
    return this.redacting(caller, () => invoke(this.pipeline.applications, running, invocation, contextFor));
  }

  /** Waits for the writes under way. A pending confirmed commit is reverted at the next start. */
  close(): Promise<void> {
    this.watchers.close();
    return this.queue.run(async () => {
      this.closing.abort();
      await this.main.snapshots.settled();
      this.confirmed.stop();
      this.reviews.stop();
      for (const each of this.pipeline.applications) each.stopped?.(this.main.current.stateOf(each));
      return this.store.close();
    });
  }

  private treeOf(datastore: Exclude<DatastoreName, 'operational'>): Node {
    if (datastore === 'candidate') return this.main.candidate?.tree ?? this.main.current.tree;
    if (datastore !== 'startup') return this.main.current.tree;
    if (this.startup) return this.startup;
    const message =
      'There is no startup datastore: running itself survives a restart. To have one, serve with --boot startup.';
    throw new Refusal({ tag: 'invalid-value', layer: 'protocol', message });
  }

  private revisionOf(datastore: Readable): Revision {
    if (datastore === 'startup') return this.startupRevision;
    return datastore === 'candidate' ? this.main.candidateRevision : this.main.revision;
  }

  private versionOf(datastore: Readable): Version {
    const { schema, applications } = this.pipeline;
    const revision = this.revisionOf(datastore);
    if (datastore !== 'operational' && datastore !== 'running-and-state') {
      const tree = this.treeOf(datastore);
      return {
        identity: tree,
        revision,
        source: () => ({ schema, tree, view: 'configuration', providers: [] }),
      };
    }
    const { current } = this.main;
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

  private replacing(tree: Node, fragments: Edit['fragments'], job: Job): Promise<Node> {
    return job.run(editTree(this.schema, tree, { fragments, defaultOperation: 'replace' }));
  }

  private async prepare(source: ConfigSource, job: Job): Promise<Prepared> {
    const { current } = this.main;
    if (source === 'candidate') assertNoConflicts(this.main.candidate);
    const tree =
      typeof source === 'string' ? this.treeOf(source) : await this.replacing(current.tree, source, job);
    return job.run(this.pipeline.prepare(current, tree));
  }

  private assertWritable(caller: Caller, target: WritableDatastore): void {
    this.treeOf(target);
    this.locks.assertWritable(target, caller);
    if (target === 'running') this.confirmed.assertRunningWritable(caller);
    if (target === 'startup') this.confirmed.assertStartupWritable();
  }

  private async put(
    caller: Caller,
    target: WritableDatastore,
    tree: Node,
    { testOnly, replaces, ...request }: WriteOptions & { operation: 'edit' | 'copy'; replaces: boolean },
  ): Promise<void> {
    const { main } = this;
    if (target === 'startup') return this.putStartup(caller, tree, { ...request, testOnly });
    if (target === 'running') {
      if (testOnly) await main.check({ ...request, caller, tree }, { testOnly });
      else await main.change({ caller, tree, revertTo: this.store.revertTo, ...request });
      return;
    }
    const job = await admit(storedChange(this.schema, this.treeOf(target), tree), caller.job);
    await job.run(checkWriteAccess(caller.access, this.schema, this.treeOf(target), tree));
    if (testOnly) {
      const { current } = main;
      const after = await caller.job.run(this.pipeline.prepare(current, tree));
      return this.reviews.validate(current, after, caller.job);
    }
    const conflicts = replaces ? [] : (main.candidate?.conflicts ?? []);
    main.candidate = tree === main.current.tree && conflicts.length === 0 ? undefined : { tree, conflicts };
  }

  /**
   * The one way in which startup changes. A restart would put it in the place of running, so it is judged as a
   * commit of it would be. The startup that it replaces is not in force, and so has no say.
   */
  private async putStartup(
    caller: Caller,
    tree: Node,
    { operation, override, testOnly }: WriteOptions & { readonly operation: string },
  ): Promise<void> {
    const { current } = this.main;
    const change = storedChange(this.schema, this.treeOf('startup'), tree);
    const job = await admit(change, caller.job);
    await job.run(checkWriteAccess(caller.access, this.schema, this.treeOf('startup'), tree));
    const after = await job.run(this.pipeline.prepare(current, tree));
    const request = { caller, datastore: 'startup', operation, override, testOnly } as const;
    const made = await this.reviews.judge(current, after, request);
    if (testOnly) return;
    await this.main.snapshots
      .writing(() => this.store.saveStartup(tree, job, [[...STARTUP_OVERRIDE, override]]))
      .catch((error: unknown) => {
        throw notWritten(error);
      });
    this.startup = tree;
    this.startupRevision = newRevision();
    this.watchers.changed();
    announce(this.events, (time) =>
      this.events.emit('change', { datastore: 'startup', caller, change, override }, time),
    );
    made();
    this.main.checkpointIfDue();
  }

  private release(datastore: WritableDatastore, sessionId: number): void {
    this.locks.release(datastore, sessionId);
    // RFC 6241 §8.3.5.2.
    if (datastore === 'candidate') this.main.candidate = undefined;
  }

  private inTurn<T>(caller: Caller, task: () => T | Promise<T>): Promise<T> {
    return this.redacting(caller, () => this.queue.run(() => this.backPressure?.()?.then(task) ?? task()));
  }

  private async redacting<T>(caller: Caller, task: () => Promise<T>): Promise<T> {
    try {
      return await task();
    } catch (error) {
      throw redact(error, caller.access);
    }
  }
}

import { EventEmitter } from 'node:events';
import { HeapGuard, type Job, Queue } from '../base/index.js';
import type { DataSchema, Schema } from '../yang/index.js';
import { buildNode, type Data, EMPTY_NODE, type Node, Refusal, storedChange } from '../yang/index.js';
import { FULL_ACCESS, maySee } from './access.js';
import { admit } from './admission.js';
import type { Application, Snapshot } from './application.js';
import { type Booted, type BootOptions, boot } from './boot.js';
import {
  assertInSession,
  type Caller,
  type DatastoreName,
  type Readable,
  SERVER,
  type WritableDatastore,
} from './caller.js';
import { assertNoConflicts, isModified } from './candidate.js';
import { type CommitOptions, ConfirmedCommits, type Settlement } from './confirmed-commit.js';
import { Contents } from './contents.js';
import { readTreeAfter, readTreesAround } from './earlier.js';
import { type Edit, editTree } from './edit.js';
import type { DatastoreEvents } from './events.js';
import { type Invocation, invoke } from './invoke.js';
import { type Lock, Locks, lockDenied } from './locks.js';
import { applyPathEdits, type PathEdit } from './path-edits.js';
import { Pipeline, type Prepared } from './pipeline.js';
import { type ReadRequest, select } from './read/read.js';
import { redact } from './redact.js';
import { Reviews } from './review.js';
import { assertRevision, type ExpectedRevision, type Revision } from './revision.js';
import { createRpcContexts } from './rpc-context.js';
import type { RunningParts } from './running.js';
import { type CommitNotes, Running } from './running.js';
import { Startup } from './startup.js';
import type { Commit } from './store/format.js';
import type { Storage } from './store/storage.js';
import { Store } from './store/store.js';
import type { Watch, WatchRequest } from './watch/request.js';
import { checkWriteAccess } from './write-access.js';

export interface DatastoresOptions extends BootOptions {
  readonly schema: Schema;
  readonly applications: readonly Application[];
  readonly storage: Storage;
  /** The server's memory guard. Datastores that have no server make their own. */
  readonly heap?: HeapGuard | undefined;
  /** How many commits are kept; at least 1. */
  readonly historySize?: number | undefined;
  /** Gives a promise for a client's write, or a feed, to wait for, if the listeners to the events are too far behind. */
  readonly backPressure?: (() => Promise<void> | undefined) | undefined;
}

/** A comment counts when the target is running, and an override also when it is startup. */
export interface EditOptions extends CommitNotes {
  /** Check all that the write would, validate the result, and change nothing. */
  readonly testOnly?: boolean | undefined;
  /** Refuse the edit unless the target still has this revision. */
  readonly ifRevision?: ExpectedRevision | undefined;
}

export interface PathEditOptions extends Omit<EditOptions, 'testOnly'> {
  /** Saves running to startup afterwards, if there is one (RFC 8040 §1.4). A confirmed commit is saved once confirmed. */
  readonly saves?: boolean | undefined;
  /** Makes an edit of running a confirmed commit, with `id` as its `persist` token. */
  readonly confirm?: { readonly id: string; readonly seconds: number | undefined } | undefined;
}

export interface Edited {
  readonly revision: Revision;
  /** Whether the node of the last edit is new. False if the caller may not know. */
  readonly created: boolean;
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
  private readonly parts: RunningParts;
  private readonly reviews: Reviews;
  private readonly main: Running;
  private readonly startup: Startup;
  private readonly contents: Contents;
  private readonly confirmed: ConfirmedCommits;

  private constructor(
    private readonly pipeline: Pipeline,
    private readonly store: Store,
    { prepared, startup, replaced }: Booted,
    { backPressure = () => undefined, heap = new HeapGuard(pipeline.schema.limits) }: DatastoresOptions,
  ) {
    const { locks, events } = this;
    this.reviews = new Reviews(pipeline, events, heap);
    this.parts = {
      pipeline,
      store,
      locks,
      events,
      heap,
      backPressure,
      reviews: this.reviews,
      changed: () => this.contents.changed(),
    };
    this.main = new Running(prepared, this.parts);
    this.startup = new Startup(startup, this.main, this.parts);
    this.contents = new Contents(pipeline, this.main, this.startup);
    this.confirmed = new ConfirmedCommits(this.main, store, this.queue, events);
    this.main.snapshots.start();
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
    return this.startup.exists;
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
    const { revision, source } = this.contents.version(datastore);
    return { revision, data: await select(source(caller.access), request, caller.access, caller.job) };
  }

  /** The updates of a selection. Changes count from the snapshot at the time of this call. */
  watch(request: WatchRequest): Watch {
    return this.contents.watch(request);
  }

  /** The tops of the state that cannot be watched on change. */
  volatileNodes(): DataSchema[] {
    return this.contents.volatileNodes();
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
    { ifRevision, testOnly, ...options }: EditOptions = {},
  ): Promise<Revision> {
    if (testOnly)
      return this.redacting(caller, () => this.test(caller, target, edit, { ifRevision, ...options }));
    return this.inTurn(caller, async () => {
      this.assertWritable(caller, target);
      assertRevision(target, this.contents.revision(target), ifRevision);
      const tree = await caller.job.run(editTree(this.schema, this.contents.tree(target), edit));
      await this.put(caller, target, tree, {
        operation: 'edit',
        replaces: edit.defaultOperation === 'replace',
        ...options,
      });
      return this.contents.revision(target);
    });
  }

  /** As `edit`, for edits that each name their node by a path, and apply in order. */
  editPaths(
    caller: Caller,
    target: WritableDatastore,
    edits: readonly PathEdit[],
    { ifRevision, saves, confirm, ...notes }: PathEditOptions = {},
  ): Promise<Edited> {
    return this.inTurn(caller, async () => {
      const savesStartup = saves && target === 'running' && this.startup.exists;
      this.assertWritable(caller, target);
      if (savesStartup) this.assertWritable(caller, 'startup');
      assertRevision(target, this.contents.revision(target), ifRevision);
      const { tree, created } = await caller.job.run(
        applyPathEdits(this.schema, this.contents.tree(target), edits, caller.access),
      );
      if (confirm) {
        const terms = { confirmed: true, confirmTimeout: confirm.seconds, persist: confirm.id };
        await this.confirmed.commit(caller, tree, { ...terms, ...notes }, 'edit');
      } else {
        await this.put(caller, target, tree, { operation: 'edit', replaces: false, ...notes });
        if (savesStartup) await this.saveRunning(caller);
      }
      return {
        revision: this.contents.revision(target),
        created: created && maySee(caller.access, edits.at(-1)?.path ?? []),
      };
    });
  }

  /** Confirms, cancels or extends a confirmed commit. What is confirmed is saved to startup, if there is one. */
  settle(caller: Caller, settlement: Settlement): Promise<void> {
    return this.inTurn(caller, async () => {
      const savesStartup = settlement.action === 'confirm' && this.startup.exists;
      if (savesStartup) this.locks.assertWritable('startup', caller);
      await this.confirmed.settle(caller, settlement);
      if (savesStartup) await this.saveRunning(caller);
    });
  }

  copy(
    caller: Caller,
    source: ConfigSource,
    target: WritableDatastore,
    options: CommitNotes = {},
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
          : await this.replacing(this.contents.tree(target), source, caller.job);
      await this.put(copier, target, tree, { ...options, operation: 'copy', replaces: true });
    });
  }

  /** `<delete-config>`, which RFC 6241 §7.4 allows for startup alone. */
  deleteStartup(caller: Caller, { override }: CommitNotes = {}): Promise<void> {
    return this.inTurn(caller, async () => {
      this.assertWritable(caller, 'startup');
      await this.startup.change({ caller, tree: EMPTY_NODE, operation: 'delete', override });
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
      return this.confirmed.commit(caller, this.contents.tree('candidate'), options);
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
      this.contents.tree(target);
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
    const running = this.main.current;
    const contextFor = createRpcContexts(this.main, this.parts, caller, invocation.operation.name);
    return this.redacting(caller, () => invoke(this.pipeline.applications, running, invocation, contextFor));
  }

  /** Waits for the writes under way. A pending confirmed commit is reverted at the next start. */
  close(): Promise<void> {
    this.contents.close();
    return this.queue.run(async () => {
      this.confirmed.stop();
      this.reviews.stop();
      await this.main.snapshots.stop();
      return this.store.close();
    });
  }

  private replacing(tree: Node, fragments: Edit['fragments'], job: Job): Promise<Node> {
    return job.run(editTree(this.schema, tree, { fragments, defaultOperation: 'replace' }));
  }

  private async prepare(source: ConfigSource, job: Job): Promise<Prepared> {
    const { current } = this.main;
    if (source === 'candidate') assertNoConflicts(this.main.candidate);
    const tree =
      typeof source === 'string'
        ? this.contents.tree(source)
        : await this.replacing(current.tree, source, job);
    return job.run(this.pipeline.prepare(current, tree));
  }

  private assertWritable(caller: Caller, target: WritableDatastore): void {
    this.contents.tree(target);
    this.locks.assertWritable(target, caller);
    if (target === 'running') this.confirmed.assertRunningWritable(caller);
    if (target === 'startup') this.confirmed.assertStartupWritable();
  }

  /** An edit that is only tested is a read: it works on the snapshot of its call, and takes no turn. */
  private async test(
    caller: Caller,
    target: WritableDatastore,
    edit: Edit,
    { ifRevision, override }: EditOptions,
  ): Promise<Revision> {
    this.assertWritable(caller, target);
    const revision = this.contents.revision(target);
    assertRevision(target, revision, ifRevision);
    const [base, current] = [this.contents.tree(target), this.main.current];
    const tree = await caller.job.run(editTree(this.schema, base, edit));
    const job = await admit(storedChange(this.schema, base, tree), caller.job);
    await job.run(checkWriteAccess(caller.access, this.schema, base, tree));
    const after = await job.run(this.pipeline.prepare(current, tree));
    const request = { caller: { ...caller, job }, operation: 'edit', override, testOnly: true };
    if (target === 'candidate') await this.reviews.validate(current, after, job);
    else await this.reviews.judge(current, after, { ...request, datastore: target });
    return revision;
  }

  private async put(
    caller: Caller,
    target: WritableDatastore,
    tree: Node,
    { replaces, ...request }: CommitNotes & { operation: 'edit' | 'copy'; replaces: boolean },
  ): Promise<void> {
    const { main } = this;
    if (target === 'startup') return this.startup.change({ ...request, caller, tree });
    if (target === 'running') {
      await main.change({ caller, tree, revertTo: this.store.revertTo, ...request });
      return;
    }
    const job = await admit(storedChange(this.schema, this.contents.tree(target), tree), caller.job);
    await job.run(checkWriteAccess(caller.access, this.schema, this.contents.tree(target), tree));
    const conflicts = replaces ? [] : (main.candidate?.conflicts ?? []);
    main.candidate = tree === main.current.tree && conflicts.length === 0 ? undefined : { tree, conflicts };
  }

  /** Running has changed already, so this goes on when the client has left, and a failure says what stands. */
  private async saveRunning(caller: Caller): Promise<void> {
    const saver = { ...caller, access: FULL_ACCESS, job: SERVER.job };
    await this.startup
      .change({ caller: saver, tree: this.main.current.tree, operation: 'copy' })
      .catch((error: Error) => {
        const message = `Running has been changed, but could not be saved to startup: ${error.message}`;
        throw new Refusal({ tag: 'operation-failed', message });
      });
  }

  private release(datastore: WritableDatastore, sessionId: number): void {
    this.locks.release(datastore, sessionId);
    // RFC 6241 §8.3.5.2.
    if (datastore === 'candidate') this.main.candidate = undefined;
  }

  private inTurn<T>(caller: Caller, task: () => T | Promise<T>): Promise<T> {
    return this.redacting(caller, () =>
      this.queue.run(() => this.parts.backPressure()?.then(task) ?? task()),
    );
  }

  private async redacting<T>(caller: Caller, task: () => Promise<T>): Promise<T> {
    try {
      return await task();
    } catch (error) {
      throw redact(error, caller.access);
    }
  }
}

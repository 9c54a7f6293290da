import { type HeapGuard, Interruption } from '../base/index.js';
import type { Node } from '../yang/index.js';
import { firstDifference, Refusal, storedChange } from '../yang/index.js';
import { admit } from './admission.js';
import type { Caller } from './caller.js';
import { type Candidate, followRunning } from './candidate.js';
import { announce, type DatastoreEvents } from './events.js';
import type { Locks } from './locks.js';
import type { Pipeline, Prepared } from './pipeline.js';
import type { Reviews } from './review.js';
import { newRevision, type Revision, revisionAfter } from './revision.js';
import { type AcceptedCommit, Snapshots } from './snapshots.js';
import type { Commit } from './store/format.js';
import { Superseded } from './store/storage.js';
import type { RunningUpdate, Store } from './store/store.js';
import { checkWriteAccess } from './write-access.js';

/** What a request has to say about a change to running, for the history. */
export type CommitNotes = Pick<Commit, 'comment' | 'override'>;

export interface RunningChange extends CommitNotes {
  readonly caller: Caller;
  readonly tree: Node;
  readonly operation: Commit['operation'];
  /** The commit that a pending confirmed commit returns to, once this change is made. */
  readonly revertTo: number | undefined;
}

/** What the datastores of one server share. */
export interface RunningParts {
  readonly pipeline: Pipeline;
  readonly store: Store;
  readonly locks: Locks;
  readonly events: DatastoreEvents;
  readonly reviews: Reviews;
  readonly heap: HeapGuard;
  /** To be called when any datastore has changed, or running's state. */
  changed(): void;
  backPressure(): Promise<void> | undefined;
}

export function notWritten(error: unknown): Error {
  if (error instanceof Refusal || error instanceof Interruption) return error;
  if (error instanceof Superseded)
    return new Refusal({ tag: 'operation-failed', appTag: 'superseded', message: error.message });
  const message = `The change could not be written to disk, so it was not made: ${(error as Error).message}`;
  return new Refusal({ tag: 'operation-failed', message });
}

/** The running datastore with the candidate that depends on it. Its caller makes one change at a time. */
export class Running {
  readonly snapshots: Snapshots;
  private edited: { readonly candidate: Candidate; readonly revision: Revision } | undefined;
  private lastRevision: Revision;

  constructor(
    prepared: Prepared,
    private readonly parts: RunningParts,
  ) {
    this.lastRevision = revisionAfter(parts.store.commits.at(-1));
    this.snapshots = new Snapshots(prepared, {
      ...parts,
      remember: (remember) => this.write({ revertTo: parts.store.revertTo, remember }),
    });
  }

  get current(): Prepared {
    return this.snapshots.current;
  }

  get revision(): Revision {
    return this.lastRevision;
  }

  /** Undefined while it equals running. */
  get candidate(): Candidate | undefined {
    return this.edited?.candidate;
  }

  set candidate(candidate: Candidate | undefined) {
    const { edited } = this;
    const revision = edited && edited.candidate.tree === candidate?.tree ? edited.revision : newRevision();
    this.edited = candidate && { candidate, revision };
    this.parts.changed();
  }

  get candidateRevision(): Revision {
    return this.edited?.revision ?? this.revision;
  }

  /** All of a change that can refuse it, short of the disk. `made` is to be called once it is made. */
  private async check({
    caller,
    tree,
    operation,
    override,
  }: Omit<RunningChange, 'revertTo'>): Promise<Omit<AcceptedCommit, 'write'>> {
    const before = this.current;
    const { schema } = this.parts.pipeline;
    const job = await admit(storedChange(schema, before.tree, tree), caller.job);
    await job.run(checkWriteAccess(caller.access, schema, before.tree, tree));
    const restoring = operation === 'revert';
    const after = await job.run(this.parts.pipeline.prepare(before, tree, { restoring }));
    const request = {
      caller: { ...caller, job },
      datastore: 'running',
      operation,
      override,
    } as const;
    // RFC 6241 §8.4.1: a confirmed commit must be undone.
    const made = restoring
      ? () => this.parts.reviews.audit(() => before, after, request)
      : await this.parts.reviews.judge(before, after, request);
    return { before, after, job, restoring, made };
  }

  /** The one way in which running changes. Nothing is altered before the write has succeeded. */
  async change(request: RunningChange): Promise<Commit | undefined> {
    const { caller, tree, operation, comment, override, revertTo } = request;
    const { schema } = this.parts.pipeline;
    const trees = { before: this.current.tree, after: tree };
    const change = storedChange(schema, trees.before, tree);
    if (!(await caller.job.withReserve().run(firstDifference(change)))) {
      await this.snapshots.writing(() => this.write({ revertTo, remember: [] }));
      if (operation === 'commit') this.candidate = undefined;
      return undefined;
    }
    const { made, ...accepted } = await this.check(request);
    const locked = this.parts.locks.of('candidate') !== undefined;
    const candidate =
      operation === 'commit'
        ? undefined
        : await caller.job.run(followRunning(schema, this.candidate, { locked, ...trees }));
    const commit = {
      id: this.parts.store.lastCommit + 1,
      time: new Date().toISOString(),
      user: caller.user,
      protocol: caller.protocol,
      operation,
      comment,
      override,
    };
    await this.snapshots.commit({
      write: (remember) => this.write({ change: { commit, ...trees }, revertTo, remember }),
      made: () => {
        this.candidate = candidate;
        this.lastRevision = revisionAfter(commit);
        announce(this.parts.events, (time) =>
          this.parts.events.emit('change', { datastore: 'running', caller, change, commit, override }, time),
        );
        made();
      },
      ...accepted,
    });
    return commit;
  }

  /** To be called after each write. The checkpoint begins once the reply is on its way. */
  checkpointIfDue(): void {
    announce(this.parts.events, () => {
      this.parts.store
        .checkpointIfDue()
        .catch((error: unknown) => this.parts.events.emit('failure', error, 'writing a checkpoint'));
    });
  }

  private async write(update: RunningUpdate): Promise<void> {
    try {
      await this.parts.store.updateRunning(update);
    } catch (error) {
      throw notWritten(error);
    }
    this.checkpointIfDue();
  }
}

import { Interruption } from '../base/index.js';
import type { Node } from '../yang/index.js';
import { firstDifference, Refusal, storedChange } from '../yang/index.js';
import { admit } from './admission.js';
import type { Application } from './application.js';
import type { Caller } from './caller.js';
import { type Candidate, followRunning } from './candidate.js';
import { announce, type DatastoreEvents } from './events.js';
import type { Locks } from './locks.js';
import type { Pipeline, Prepared } from './pipeline.js';
import type { Reviews } from './review.js';
import { newRevision, type Revision, revisionAfter } from './revision.js';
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

export function rememberedBy(
  applications: readonly Application[],
  before: Prepared | undefined,
  after: Prepared,
): RunningUpdate['remember'] {
  return applications.flatMap((application) => {
    const [old, current] = [before?.stateOf(application), after.stateOf(application)];
    const entries = old === current ? [] : (application.remember?.(old, current) ?? []);
    return Array.from(entries, ([key, value]) => [application.name, key, value] as const);
  });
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
  private edited: { readonly candidate: Candidate; readonly revision: Revision } | undefined;
  private lastRevision: Revision;

  constructor(
    private prepared: Prepared,
    private readonly pipeline: Pipeline,
    private readonly store: Store,
    private readonly locks: Locks,
    private readonly events: DatastoreEvents,
    private readonly reviews: Reviews,
    /** Called when running, its state or the candidate has changed. */
    private readonly changed: () => void,
  ) {
    this.lastRevision = revisionAfter(store.commits.at(-1));
  }

  get current(): Prepared {
    return this.prepared;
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
    this.changed();
  }

  get candidateRevision(): Revision {
    return this.edited?.revision ?? this.revision;
  }

  /** All of a change that can refuse it, short of the disk. `made` is to be called once it is made. */
  async check(
    { caller, tree, operation, override }: Omit<RunningChange, 'revertTo'>,
    { testOnly = false } = {},
  ): Promise<{ readonly after: Prepared; made(): void }> {
    const before = this.prepared;
    const { schema } = this.pipeline;
    const job = await admit(storedChange(schema, before.tree, tree), caller.job);
    await job.run(checkWriteAccess(caller.access, schema, before.tree, tree));
    const after = await job.run(this.pipeline.prepare(before, tree, { restoring: operation === 'revert' }));
    const request = {
      caller: { ...caller, job },
      datastore: 'running',
      operation,
      override,
      testOnly,
    } as const;
    // RFC 6241 §8.4.1: a confirmed commit must be undone.
    if (operation === 'revert')
      return { after, made: () => this.reviews.audit(() => before, after, request) };
    return { after, made: await this.reviews.judge(before, after, request) };
  }

  /** The one way in which running changes. Nothing is altered before the write has succeeded. */
  async change(request: RunningChange): Promise<Commit | undefined> {
    const { caller, tree, operation, comment, override, revertTo } = request;
    const { schema } = this.pipeline;
    const before = this.prepared;
    const change = storedChange(schema, before.tree, tree);
    if (!(await caller.job.withReserve().run(firstDifference(change)))) {
      await this.write({ revertTo, remember: [] });
      if (operation === 'commit') this.candidate = undefined;
      return undefined;
    }
    const { after, made } = await this.check(request);
    const trees = { before: before.tree, after: tree };
    const locked = this.locks.of('candidate') !== undefined;
    const candidate =
      operation === 'commit'
        ? undefined
        : await caller.job.run(followRunning(schema, this.candidate, { ...trees, locked }));
    const commit = {
      id: this.store.lastCommit + 1,
      time: new Date().toISOString(),
      user: caller.user,
      operation,
      comment,
      override,
    };
    const remember = rememberedBy(this.pipeline.applications, before, after);
    await this.write({ change: { commit, ...trees }, revertTo, remember });

    this.candidate = candidate;
    this.lastRevision = revisionAfter(commit);
    announce(this.events, (time) =>
      this.events.emit('change', { datastore: 'running', caller, change, commit, override }, time),
    );
    made();
    this.swap(before, after);
    return commit;
  }

  /** Gives an application another state while the configuration stays. */
  async setState<State>(application: Application<State>, state: State): Promise<void> {
    const before = this.prepared;
    const after = before.withState(application, state);
    const remember = rememberedBy([application], before, after);
    if (remember.length > 0) await this.write({ revertTo: this.store.revertTo, remember });
    this.swap(before, after);
  }

  /** To be called after each write. The checkpoint begins once the reply is on its way. */
  checkpointIfDue(): void {
    announce(this.events, () => {
      this.store
        .checkpointIfDue()
        .catch((error: unknown) => this.events.emit('failure', error, 'writing a checkpoint'));
    });
  }

  /** Tells the applications of their first state. */
  start(): void {
    this.swap(undefined, this.prepared);
  }

  private swap(before: Prepared | undefined, after: Prepared): void {
    this.prepared = after;
    this.changed();
    for (const application of this.pipeline.applications) {
      const [old, current] = [before?.stateOf(application), after.stateOf(application)];
      if (before && old === current) continue;
      announce(this.events, (time) => {
        for (const notification of application.applied?.(old, current) ?? [])
          this.events.emit('notification', notification, time);
      });
    }
  }

  private async write(update: RunningUpdate): Promise<void> {
    try {
      await this.store.updateRunning(update);
    } catch (error) {
      throw notWritten(error);
    }
    this.checkpointIfDue();
  }
}

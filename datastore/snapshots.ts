// Running's snapshot, and the two things that replace it: a commit and a feed.
//
// A commit is validated, prepared, reviewed and mostly written while feeds go on. It then takes the gate, prepares
// again the applications that were fed meanwhile, writes the one batch that makes it count, and swaps. A feed holds
// the gate from its preparation to its swap. The gate is first come, first served, so neither starves the other, and
// each snapshot is prepared from the one before it, so neither loses the other's change.

import { type HeapGuard, Job, Queue } from '../base/index.js';
import type { Application } from './application.js';
import { announce, type DatastoreEvents } from './events.js';
import { Inbox } from './feed.js';
import type { Pipeline, Prepared, Remembered } from './pipeline.js';
import type { ReviewRequest, Reviews } from './review.js';
import type { Memory } from './store/format.js';

export function rememberedBy(
  applications: readonly Application[],
  before: Prepared | undefined,
  after: Prepared,
  remembered?: Remembered,
): readonly Memory[] {
  return applications.flatMap((application) => {
    const [old, current] = [before?.stateOf(application), after.stateOf(application)];
    if (!application.remember || old === current) return [];
    const entries = application.remember(old, current, remembered?.get(application.name) ?? new Map());
    return Array.from(entries, ([key, value]) => [application.name, key, value] as const);
  });
}

/** A commit that nothing has refused. */
export interface AcceptedCommit {
  /** The snapshot that it was prepared from, and the result. */
  readonly before: Prepared;
  readonly after: Prepared;
  readonly job: Job;
  readonly restoring: boolean;
  /** Makes it durable. Feeds wait from the call of `remember` on, so that is to come as late as it can. */
  write(remember: () => Promise<readonly Memory[]>): Promise<void>;
  /** Called together with the swap. */
  made(): void;
}

export interface SnapshotsOptions {
  readonly pipeline: Pipeline;
  readonly reviews: Reviews;
  readonly events: DatastoreEvents;
  readonly heap: HeapGuard;
  /** Stores what a feed leaves to remember. */
  remember(writes: readonly Memory[]): Promise<void>;
  changed(): void;
  /** Gives a promise to wait for, if the listeners to the events are too far behind. */
  backPressure(): Promise<void> | undefined;
}

export class Snapshots {
  private readonly gate = new Queue();
  /** The store takes one write at a time. Whoever needs both takes this before the gate. */
  private readonly writes = new Queue();
  private readonly closing = new AbortController();
  private readonly feeding: Job;
  /** The last feed that a request has caused, and the generation of the snapshot that it replaced. */
  private lastRequested: { readonly request: ReviewRequest; readonly generation: number } | undefined;

  constructor(
    private prepared: Prepared,
    private readonly options: SnapshotsOptions,
  ) {
    this.feeding = new Job({ signal: this.closing.signal, heap: options.heap, background: true });
  }

  get current(): Prepared {
    return this.prepared;
  }

  /** Tells the applications of their first state, and gives each its feed. */
  start(): void {
    const { pipeline, events, heap } = this.options;
    this.swap(undefined, this.prepared);
    for (const application of pipeline.applications) {
      const feed = new Inbox({
        closed: this.closing.signal,
        apply: (inputs) => this.feed(application, inputs),
        report: (error) => events.emit('failure', error, `feeding the application "${application.name}"`),
      });
      application.started?.({ feed, heap });
    }
  }

  /** The caller makes one commit at a time. */
  commit({ before, after, job, restoring, write, made }: AcceptedCommit): Promise<void> {
    const { pipeline, reviews } = this.options;
    return this.writes.run(async () => {
      let leave: (() => void) | undefined;
      let rebased = after;
      let rebasing: Promise<readonly Memory[]> | undefined;
      const rebase = async (): Promise<readonly Memory[]> => {
        leave = await this.gate.enter();
        if (this.prepared !== before)
          rebased = await job.run(pipeline.rebase({ before, after }, this.prepared, { restoring }));
        return rememberedBy(pipeline.applications, this.prepared, rebased);
      };
      try {
        await write(() => (rebasing ??= rebase())).catch(async (error: unknown) => {
          // An application's fault must not pass for one of the disk.
          await rebasing;
          throw error;
        });
        made();
        // The commit was judged without that feed, and the feed without this commit.
        const overtaken = this.lastRequested;
        if (overtaken && overtaken.generation >= before.generation)
          reviews.audit(() => after, rebased, overtaken.request);
        this.swap(this.prepared, rebased);
      } finally {
        leave?.();
      }
    });
  }

  /** Makes one snapshot of the inputs, or throws and changes nothing. What a request feeds is judged afterwards. */
  async feed(application: Application, inputs: readonly unknown[], request?: ReviewRequest): Promise<void> {
    const { pipeline, reviews, remember, backPressure } = this.options;
    const job = this.feeding;
    await backPressure();
    const apply = (): Promise<void> =>
      this.gate.run(async () => {
        // Enough small feeds would fill the heap.
        job.withReserve().makeRoom();
        const before = this.prepared;
        const after = await job.run(pipeline.feed(before, application, inputs));
        if (after === before) return;
        const writes = rememberedBy(pipeline.applications, before, after);
        if (writes.length > 0) await remember(writes);
        this.swap(before, after);
        if (!request) return;
        this.lastRequested = { request, generation: before.generation };
        reviews.audit(() => before, after, request);
      });
    const mayWrite = pipeline.withDependants(application).some((each) => each.remember);
    return mayWrite ? this.writes.run(apply) : apply();
  }

  /** For any other write to the store. */
  writing<T>(write: () => Promise<T>): Promise<T> {
    return this.writes.run(write);
  }

  /** Ends the feeds, waits for one that is being written, and stops the applications. */
  async stop(): Promise<void> {
    this.closing.abort();
    await this.writes.run(() => this.gate.run(() => undefined));
    for (const each of this.options.pipeline.applications) each.stopped?.(this.prepared.stateOf(each));
  }

  private swap(before: Prepared | undefined, after: Prepared): void {
    const { pipeline, events, changed } = this.options;
    this.prepared = after;
    changed();
    for (const application of pipeline.applications) {
      const [old, current] = [before?.stateOf(application), after.stateOf(application)];
      if (!application.applied || (before && old === current)) continue;
      announce(events, (time) => {
        let hasNotified = false;
        for (const notification of application.applied?.(old, current) ?? []) {
          events.emit('notification', notification, time);
          hasNotified = true;
        }
        if (hasNotified && before?.root === after.root) events.emit('feed-notified');
      });
    }
  }
}

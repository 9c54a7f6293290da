// Asks the applications for their objections to a change, and tells what became of those.

import { Cancelled, type HeapGuard, Job, Queue } from '../base/index.js';
import { type DataError, ErrorList } from '../yang/index.js';
import type { Application, ReviewVerdict, Snapshot } from './application.js';
import type { Caller } from './caller.js';
import { announce, type DatastoreEvents } from './events.js';
import type { Pipeline } from './pipeline.js';

export interface ReviewRequest extends Pick<ReviewVerdict, 'datastore' | 'operation' | 'override'> {
  readonly caller: Caller;
  /** Nothing is to be written, so nobody is told of a refusal. */
  readonly testOnly?: boolean | undefined;
}

/** Only the applications that object are in it. */
type Objections = ReadonlyMap<Application, readonly DataError[]>;

/** Each holds on to two configurations, and perhaps to a route table that has been replaced. */
const MOST_AUDITS = 4;

export class Reviews {
  private readonly audits = new Queue();
  private pendingAudits = 0;
  private readonly closing = new AbortController();

  constructor(
    private readonly pipeline: Pipeline,
    private readonly events: DatastoreEvents,
    private readonly heap: HeapGuard,
  ) {}

  /** Throws a `Refusal` with the objections, and tells nobody else. */
  async validate(before: Snapshot, after: Snapshot, job: Job): Promise<void> {
    this.throwIfAny(await this.collect(before, after, job));
  }

  /**
   * Throws a `Refusal` with the objections, unless the request overrides them. Returns what is to be called once
   * the change is made.
   */
  async judge(before: Snapshot, after: Snapshot, request: ReviewRequest): Promise<() => void> {
    const { caller, override, testOnly } = request;
    if (override === undefined) {
      const objections = await this.collect(before, after, caller.job);
      if (!testOnly) this.tell(objections, 'refused', request);
      this.throwIfAny(objections);
      return () => undefined;
    }
    // An override is also the way past a review for which memory is short.
    const objections = await this.collect(before, after, caller.job).catch((error: unknown): Objections => {
      if (error instanceof Cancelled) throw error;
      this.events.emit('failure', error, 'finding what an override overrides');
      return new Map();
    });
    return () => this.tell(objections, 'overridden', request);
  }

  /** Judges in the background a change that has been made, since it is of a kind that cannot be refused. */
  audit(before: (job: Job) => Snapshot | Promise<Snapshot>, after: Snapshot, request: ReviewRequest): void {
    const { signal } = this.closing;
    if (!this.pipeline.applications.some(({ review }) => review)) return;
    const fail = (error: unknown): void => {
      if (!signal.aborted)
        this.events.emit('failure', error, `judging a ${request.operation} after the fact`);
    };
    if (this.pendingAudits >= MOST_AUDITS) {
      fail(new Error(`It is not judged, since ${MOST_AUDITS} earlier changes still wait for that.`));
      return;
    }
    this.pendingAudits++;
    void this.audits.run(async () => {
      try {
        // The reply goes first, and a server that is starting has its listeners by then.
        await new Promise(setImmediate);
        const job = new Job({ signal, heap: this.heap });
        this.tell(await this.collect(await before(job), after, job), 'unenforced', request);
      } catch (error) {
        fail(error);
      } finally {
        this.pendingAudits--;
      }
    });
  }

  /** Cancels the audits. */
  stop(): void {
    this.closing.abort();
  }

  private async collect(before: Snapshot, after: Snapshot, job: Job): Promise<Objections> {
    const found = new Map<Application, readonly DataError[]>();
    for (const application of this.pipeline.applications) {
      const objections = application.review ? await application.review(before, after, job) : [];
      if (objections.length > 0) found.set(application, objections);
    }
    return found;
  }

  private throwIfAny(objections: Objections): void {
    const errors = new ErrorList(this.pipeline.schema.limits);
    for (const own of objections.values()) own.forEach(errors.report);
    errors.throwIfAny();
  }

  private tell(objections: Objections, outcome: ReviewVerdict['outcome'], request: ReviewRequest): void {
    const { datastore, operation, override, caller } = request;
    const { user, sessionId } = caller;
    for (const [application, own] of objections) {
      const verdict = {
        outcome,
        datastore,
        operation,
        override,
        caller: { user, sessionId },
        objections: own,
      };
      announce(this.events, (time) => {
        this.events.emit('verdict', verdict, time);
        for (const notification of application.reviewed?.(verdict) ?? [])
          this.events.emit('notification', notification, time);
      });
    }
  }
}

/** The first objection of each guard, by the guard's name: the key of the entry that the objection's path leads to. */
export function objectionsByGuard({ objections }: ReviewVerdict): Map<string, DataError> {
  const byGuard = new Map<string, DataError>();
  for (const objection of objections) {
    const name = objection.path?.at(-1)?.keys?.join(' ') ?? '';
    if (!byGuard.has(name)) byGuard.set(name, objection);
  }
  return byGuard;
}

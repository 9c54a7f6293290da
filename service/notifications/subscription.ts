import { Cancelled, Fifo, type Job, LONGEST_TIMER_MS, sizeText } from '../../base/index.js';
import { type Filter, FULL_ACCESS, matchesFilter } from '../../datastore/index.js';
import { type Cursor, type Data, Refusal, type Schema } from '../../yang/index.js';
import type { Limits } from '../limits.js';
import { messageData, messageFor, occurrenceOf, type StreamEvent } from './event.js';
import type { EventStream, Listener, PublishedEvent } from './stream.js';

export const STREAMS_MODULE = 'nc-notifications';

/** What a subscriber asks for (RFC 5277 §2.1.1). Times are in milliseconds since 1970. */
export interface Terms {
  readonly filter?: Filter | undefined;
  readonly startTime?: number | undefined;
  readonly stopTime?: number | undefined;
}

export interface EventMessage {
  /** In milliseconds since 1970. */
  readonly time: number;
  /** The notification. A nested one is within its ancestors, which have only their keys. */
  readonly data: Data;
}

interface SubscriptionOptions extends Terms {
  readonly schema: Schema;
  readonly stream: EventStream;
  readonly limits: Pick<Limits, 'queuedNotifications' | 'queuedNotificationBytes'>;
  readonly job: Job;
  /** The event as the subscriber may have it now, if at all. */
  visible(event: StreamEvent): Cursor | undefined;
  onOver(): void;
}

/** Gives a stream's events to one subscriber, as fast as it takes them (RFC 5277 §2.1). */
export class Subscription implements Listener, AsyncIterable<EventMessage> {
  /** The events from the log, and the later ones. Each stays in its queue until it has been sent. */
  private readonly backlog = new Fifo<PublishedEvent>();
  private readonly waiting = new Fifo<PublishedEvent>();
  private readonly startOffset: number;
  private state: 'listening' | 'draining' | 'over' = 'listening';
  private timer: NodeJS.Timeout | undefined;
  private wake: (() => void) | undefined;
  private readonly failure = new AbortController();

  /** It collects events from now on, whenever the subscriber begins to take them. */
  constructor(private readonly options: SubscriptionOptions) {
    const { stream, job, startTime, stopTime } = options;
    this.startOffset = stream.offset;
    if (startTime !== undefined)
      for (const event of stream.logged()) if (this.isInPeriod(event)) this.backlog.push(event);
    stream.listeners.add(this);
    job.signal?.addEventListener('abort', this.cancel);
    if (stopTime !== undefined) this.stopAfter(stopTime);
  }

  /** Aborted with a `Refusal` once the subscriber is too far behind. It is then unlikely to ask for the next event. */
  get overrun(): AbortSignal {
    return this.failure.signal;
  }

  offer(event: PublishedEvent): void {
    const { queuedNotifications, queuedNotificationBytes } = this.options.limits;
    const isWanted = this.state === 'listening' && this.isInPeriod(event);
    // To drop events instead would leave the client with a wrong picture, and no way to know it.
    if (isWanted && this.waiting.size >= queuedNotifications)
      this.fail(`The session has fallen more than ${queuedNotifications} notifications behind.`);
    else if (this.bytesBehind(event) > queuedNotificationBytes)
      this.fail(
        `The session has fallen more than ${sizeText(queuedNotificationBytes)} of notifications behind.`,
      );
    else if (isWanted) {
      this.waiting.push(event);
      this.wake?.();
    }
  }

  /** Each event counts as waiting until the next one is asked for. */
  async *[Symbol.asyncIterator](): AsyncGenerator<EventMessage> {
    try {
      yield* this.drain(this.backlog);
      if (this.options.startTime !== undefined && this.state !== 'over') yield this.marker('replayComplete');
      while (this.state === 'listening' || this.waiting.size > 0) {
        if (this.waiting.size > 0) yield* this.drain(this.waiting);
        else await new Promise<void>((resolve) => (this.wake = resolve));
      }
      this.overrun.throwIfAborted();
      if (this.state === 'over') return;
      // First, since the client may subscribe again as soon as it has the marker.
      this.cancel();
      yield this.marker('notificationComplete');
    } catch (error) {
      if (!(error instanceof Cancelled)) throw error;
    } finally {
      this.cancel();
    }
  }

  readonly cancel = (): void => {
    const { stream, job, onOver } = this.options;
    stream.listeners.delete(this);
    job.signal?.removeEventListener('abort', this.cancel);
    this.backlog.clear();
    this.waiting.clear();
    this.enter('over');
    onOver();
  };

  /**
   * Events that it does not want count too. So all that the subscribers hold lies within one stretch of the
   * stream, and many of them take no more memory than one.
   */
  private bytesBehind(newest: PublishedEvent): number {
    const oldest = this.backlog.first ?? this.waiting.first ?? newest;
    return newest.offset - Math.max(oldest.offset, this.startOffset);
  }

  private async *drain(queue: Fifo<PublishedEvent>): AsyncGenerator<EventMessage> {
    const { filter, visible, job } = this.options;
    for (await job.pace(); queue.first; await job.pace()) {
      const event = queue.first;
      // The filter sees only what the user may, or it would be a way to probe the rest.
      const message = visible(event);
      if (message && (!filter || (await job.run(matchesFilter(filter, message)))))
        yield { time: event.time, data: messageData(message) };
      queue.shift();
    }
  }

  /** Neither a filter nor a rule holds these back (RFC 5277 §3.3.2, RFC 8341 §3.4.6). */
  private marker(name: 'replayComplete' | 'notificationComplete'): EventMessage {
    const marker = occurrenceOf(this.options.schema, { name: `${STREAMS_MODULE}:${name}`, content: {} });
    return { time: Date.now(), data: messageData(messageFor(FULL_ACCESS, marker)) };
  }

  private isInPeriod({ time }: StreamEvent): boolean {
    const { startTime = -Infinity, stopTime = Infinity } = this.options;
    return time >= startTime && time <= stopTime;
  }

  private stopAfter(stopTime: number): void {
    const left = stopTime - Date.now();
    if (left >= 0)
      this.timer = setTimeout(() => this.stopAfter(stopTime), Math.min(left + 1, LONGEST_TIMER_MS));
    else void this.options.stream.whenCurrent(() => this.state === 'over' || this.enter('draining'));
  }

  private enter(state: 'draining' | 'over'): void {
    this.state = state;
    clearTimeout(this.timer);
    this.wake?.();
  }

  private fail(message: string): void {
    this.cancel();
    this.failure.abort(new Refusal({ tag: 'resource-denied', message }));
  }
}

import { FULL_ACCESS } from '../../datastore/access.js';
import { LONGEST_TIMER_MS } from '../../datastore/confirmed-commit.js';
import { matchesFilter } from '../../datastore/read/filter.js';
import type { Cursor } from '../../yang/data/cursor.js';
import { Refusal } from '../../yang/data/errors.js';
import type { Schema } from '../../yang/schema/model.js';
import { Pacer } from '../session/pacer.js';
import type { Session } from '../session/session.js';
import { notificationXml } from './encoding.js';
import { messageFor, occurrenceOf, type StreamEvent } from './event.js';
import type { EventStream, Listener } from './stream.js';
import type { Terms } from './terms.js';

export const STREAMS_MODULE = 'nc-notifications';

interface SubscriptionOptions extends Terms {
  readonly schema: Schema;
  readonly session: Session;
  readonly stream: EventStream;
  /** How many events may wait to be sent. */
  readonly queueSize: number;
  /** The event as the session's user may have it now, if at all. */
  visible(event: StreamEvent): Cursor | undefined;
}

/** Sends a stream's events to one session, as fast as it reads them (RFC 5277 §2.1). */
export class Subscription implements Listener {
  private readonly waiting: StreamEvent[] = [];
  private unsent = 0;
  private state: 'listening' | 'draining' | 'over' = 'listening';
  private timer: NodeJS.Timeout | undefined;
  private wake: (() => void) | undefined;
  private readonly pacer = new Pacer();
  private readonly backlog: StreamEvent[];

  /** It takes events from now on, but sends none before `run`. */
  constructor(private readonly options: SubscriptionOptions) {
    const { stream, startTime, stopTime } = options;
    this.backlog = startTime === undefined ? [] : stream.logged().filter((event) => this.isInPeriod(event));
    stream.listeners.add(this);
    if (stopTime !== undefined) this.stopAfter(stopTime);
  }

  get isOver(): boolean {
    return this.state === 'over';
  }

  offer(event: StreamEvent): void {
    if (!this.isInPeriod(event)) return;
    const { queueSize } = this.options;
    // To drop events instead would leave the client with a wrong picture, and no way to know it.
    if (this.unsent >= queueSize) {
      this.fail(`The session has fallen more than ${queueSize} notifications behind.`);
      return;
    }
    this.unsent++;
    this.waiting.push(event);
    this.wake?.();
  }

  /** Never fails. */
  async run(): Promise<void> {
    try {
      await this.replay();
      await this.follow();
    } catch (error) {
      if (error instanceof Refusal) return this.fail(error.message);
      this.options.session.log.error({ err: error }, 'internal error');
      this.fail('The server could not send a notification.');
    }
  }

  cancel(): void {
    this.stopListening('over');
  }

  private async replay(): Promise<void> {
    if (this.options.startTime === undefined) return;
    for (const event of this.backlog.splice(0)) await this.deliver(event);
    await this.sendMarker('replayComplete');
  }

  private async follow(): Promise<void> {
    while (this.state === 'listening' || (this.state === 'draining' && this.unsent > 0)) {
      if (this.unsent === 0) await new Promise<void>((resolve) => (this.wake = resolve));
      for (const event of this.waiting.splice(0)) {
        await this.deliver(event);
        this.unsent--;
      }
    }
    if (this.isOver) return;
    // First, since the client may subscribe again as soon as it has the marker.
    this.cancel();
    await this.sendMarker('notificationComplete');
  }

  private async deliver(event: StreamEvent): Promise<void> {
    await this.pacer.pause();
    if (this.isOver) return;
    const { filter, visible } = this.options;
    // The filter sees only what the user may, or it would be a way to probe the rest.
    const message = visible(event);
    if (message && (!filter || matchesFilter(filter, message))) await this.send(message, event.time);
  }

  /** Neither a filter nor a rule holds these back (RFC 5277 §3.3.2, RFC 8341 §3.4.6). */
  private sendMarker(name: 'replayComplete' | 'notificationComplete'): Promise<void> {
    const marker = occurrenceOf(this.options.schema, { name: `${STREAMS_MODULE}:${name}`, content: {} });
    return this.send(messageFor(FULL_ACCESS, marker), Date.now());
  }

  private async send(message: Cursor, time: number): Promise<void> {
    const { session } = this.options;
    if (session.ended) return;
    session.count('out-notifications');
    await session.send(session.heap.watchPieces(notificationXml(message, time)));
  }

  private isInPeriod({ time }: StreamEvent): boolean {
    const { startTime = -Infinity, stopTime = Infinity } = this.options;
    return time >= startTime && time <= stopTime;
  }

  private stopAfter(stopTime: number): void {
    const left = stopTime - Date.now();
    if (left >= 0)
      this.timer = setTimeout(() => this.stopAfter(stopTime), Math.min(left + 1, LONGEST_TIMER_MS));
    else void this.options.stream.whenCurrent(() => this.isOver || this.stopListening('draining'));
  }

  private stopListening(state: 'draining' | 'over'): void {
    this.state = state;
    this.options.stream.listeners.delete(this);
    clearTimeout(this.timer);
    this.wake?.();
  }

  private fail(failure: string): void {
    this.cancel();
    void this.options.session.end({ reason: 'other', failure });
  }
}

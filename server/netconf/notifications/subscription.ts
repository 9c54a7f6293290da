import { Fifo, Job, LONGEST_TIMER_MS, sizeText } from '../../../base/index.js';
import { FULL_ACCESS, matchesFilter } from '../../../datastore/index.js';
import type { EventStream, Limits, Listener, PublishedEvent } from '../../../service/index.js';
import { messageFor, occurrenceOf, type StreamEvent } from '../../../service/index.js';
import type { Cursor, Schema } from '../../../yang/index.js';
import { asRefusal } from '../../../yang/index.js';
import type { Session } from '../session/session.js';
import { notificationXml } from './encoding.js';
import type { Terms } from './terms.js';

export const STREAMS_MODULE = 'nc-notifications';

interface SubscriptionOptions extends Terms {
  readonly schema: Schema;
  readonly session: Session;
  readonly stream: EventStream;
  readonly filterBytes: number;
  readonly limits: Pick<Limits, 'queuedNotifications' | 'queuedNotificationBytes'>;
  /** The event as the session's user may have it now, if at all. */
  visible(event: StreamEvent): Cursor | undefined;
}

/** Sends a stream's events to one session, as fast as it reads them (RFC 5277 §2.1). */
export class Subscription implements Listener {
  /** The events from the log, and the later ones. Each stays in its queue until it has been sent. */
  private readonly backlog = new Fifo<PublishedEvent>();
  private readonly waiting = new Fifo<PublishedEvent>();
  private readonly startOffset: number;
  private state: 'listening' | 'draining' | 'over' = 'listening';
  private timer: NodeJS.Timeout | undefined;
  private wake: (() => void) | undefined;
  private readonly pacer = new Job();

  /** It takes events from now on, but sends none before `run`. */
  constructor(private readonly options: SubscriptionOptions) {
    const { stream, startTime, stopTime } = options;
    this.startOffset = stream.offset;
    if (startTime !== undefined)
      for (const event of stream.logged()) if (this.isInPeriod(event)) this.backlog.push(event);
    stream.listeners.add(this);
    if (stopTime !== undefined) this.stopAfter(stopTime);
  }

  get filterBytes(): number {
    return this.options.filterBytes;
  }

  get isOver(): boolean {
    return this.state === 'over';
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

  /** Never fails. */
  async run(): Promise<void> {
    try {
      await this.replay();
      await this.follow();
    } catch (error) {
      const refusal = asRefusal(error);
      if (refusal) return this.fail(refusal.message);
      this.options.session.log.error({ err: error }, 'internal error');
      this.fail('The server could not send a notification.');
    }
  }

  cancel(): void {
    this.options.stream.listeners.delete(this);
    this.backlog.clear();
    this.waiting.clear();
    this.enter('over');
  }

  /**
   * Events that it does not want count too. So all that the subscribers hold lies within one stretch of the
   * stream, and many of them take no more memory than one.
   */
  private bytesBehind(newest: PublishedEvent): number {
    const oldest = this.backlog.first ?? this.waiting.first ?? newest;
    return newest.offset - Math.max(oldest.offset, this.startOffset);
  }

  private async replay(): Promise<void> {
    if (this.options.startTime === undefined) return;
    while (this.backlog.size > 0) await this.deliverFirst(this.backlog);
    await this.sendMarker('replayComplete');
  }

  private async follow(): Promise<void> {
    while (this.state === 'listening' || this.waiting.size > 0) {
      if (this.waiting.size > 0) await this.deliverFirst(this.waiting);
      else await new Promise<void>((resolve) => (this.wake = resolve));
    }
    if (this.isOver) return;
    // First, since the client may subscribe again as soon as it has the marker.
    this.cancel();
    await this.sendMarker('notificationComplete');
  }

  private async deliverFirst(queue: Fifo<PublishedEvent>): Promise<void> {
    await this.pacer.pace();
    const event = queue.first;
    if (!event) return;
    const { filter, visible, session } = this.options;
    // The filter sees only what the user may, or it would be a way to probe the rest.
    const message = visible(event);
    if (message && (!filter || (await session.startJob().run(matchesFilter(filter, message)))))
      await this.send(message, event.time);
    queue.shift();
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
    else void this.options.stream.whenCurrent(() => this.isOver || this.enter('draining'));
  }

  private enter(state: 'draining' | 'over'): void {
    this.state = state;
    clearTimeout(this.timer);
    this.wake?.();
  }

  private fail(failure: string): void {
    this.cancel();
    void this.options.session.end({ reason: 'other', failure });
  }
}

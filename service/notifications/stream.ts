import { setImmediate } from 'node:timers/promises';
import { Fifo, Job, Queue } from '../../base/index.js';
import type { JsonObject } from '../../yang/index.js';
import type { Limits } from '../limits.js';
import type { Occurrence, StreamEvent } from './event.js';

export const STREAM_NAME = 'NETCONF';

/** Until it is published, a commit keeps its former tree and its applications' notifications alive. */
const MOST_UNPUBLISHED_COMMITS = 8;

/** An event's own objects and closures, and the names of its user and session. */
const BYTES_PER_EVENT = 640;

export interface SizedOccurrence extends Occurrence {
  /** The memory that its content keeps alive, beyond what every event takes. */
  readonly contentBytes?: number;
}

export interface PublishedEvent extends StreamEvent {
  /** The memory of all the events before it, added up. */
  readonly offset: number;
}

export interface Listener {
  offer(event: PublishedEvent): void;
}

/** The stream that carries every event (RFC 5277 §3.2.3), with a log of the latest for replay (§3.3). */
export class EventStream {
  readonly listeners = new Set<Listener>();
  private readonly queue = new Queue();
  private readonly pacer = new Job();
  private readonly created = new Date();
  private readonly log = new Fifo<PublishedEvent>();
  private publishedBytes = 0;
  private unpublishedCommits = 0;
  private agedTime: number | undefined;

  constructor(private readonly limits: Pick<Limits, 'replayLog' | 'replayLogBytes'>) {}

  /** That of the next event. */
  get offset(): number {
    return this.publishedBytes;
  }

  /** The event has its place in the stream from now, however long it takes to make. */
  publish(
    time: number,
    make: () => SizedOccurrence | undefined | Promise<SizedOccurrence | undefined>,
  ): Promise<void> {
    return this.queue.run(async () => {
      await this.pacer.pace();
      const occurrence = await make();
      if (!occurrence) return;
      // A literal that starts with a spread and adds to it has a hidden class of its own, which doubles its size.
      const event = { time, offset: this.publishedBytes, ...occurrence };
      this.publishedBytes += BYTES_PER_EVENT + (occurrence.contentBytes ?? 0);
      this.log.push(event);
      this.forgetOldest();
      for (const listener of this.listeners) listener.offer(event);
    });
  }

  /** Runs the task when all that has happened so far is in the stream, and nothing later is. */
  async whenCurrent<T>(task: () => T): Promise<T> {
    // Events are announced one turn of the event loop after the fact.
    await setImmediate();
    return this.queue.run(task);
  }

  /** Counts a commit, or a feed, until all its events are in the stream. */
  noteCommit(): void {
    this.unpublishedCommits++;
    void this.whenCurrent(() => this.unpublishedCommits--);
  }

  /** What a write must wait for, if anything. Commits can be made faster than their events, which would queue without bound. */
  backPressure(): Promise<void> | undefined {
    return this.unpublishedCommits < MOST_UNPUBLISHED_COMMITS ? undefined : this.whenCurrent(() => undefined);
  }

  /** Oldest first. */
  logged(): PublishedEvent[] {
    return this.log.toArray();
  }

  /** RFC 5277 §3.4. */
  describe(): JsonObject {
    return {
      name: STREAM_NAME,
      description: 'Every notification that this server sends.',
      replaySupport: true,
      replayLogCreationTime: this.created.toISOString(),
      replayLogAgedTime: this.agedTime === undefined ? undefined : new Date(this.agedTime).toISOString(),
    };
  }

  /** A replay has no gaps, so an event that is too large for the log takes all before it along. */
  private forgetOldest(): void {
    const { log, limits } = this;
    for (let oldest = log.first; oldest; oldest = log.first) {
      if (log.size <= limits.replayLog && this.offset - oldest.offset <= limits.replayLogBytes) return;
      this.agedTime = oldest.time;
      log.shift();
    }
  }
}

import { setImmediate } from 'node:timers/promises';
import { Queue } from '../../datastore/queue.js';
import type { JsonObject } from '../../yang/value.js';
import { Pacer } from '../session/pacer.js';
import type { Occurrence, StreamEvent } from './event.js';

export const STREAM_NAME = 'NETCONF';

export interface Listener {
  offer(event: StreamEvent): void;
}

/** The stream that carries every event (RFC 5277 §3.2.3), with a log of the latest for replay (§3.3). */
export class EventStream {
  readonly listeners = new Set<Listener>();
  private readonly queue = new Queue();
  private readonly pacer = new Pacer();
  private readonly created = new Date();
  /** A ring, whose oldest event is at `next` once it is full. */
  private readonly log: StreamEvent[] = [];
  private next = 0;
  private agedTime: number | undefined;

  constructor(private readonly logSize: number) {}

  /** The event has its place in the stream from now, however long it takes to make. */
  publish(time: number, make: () => Occurrence | undefined | Promise<Occurrence | undefined>): Promise<void> {
    return this.queue.run(async () => {
      await this.pacer.pause();
      const occurrence = await make();
      if (!occurrence) return;
      // A literal that starts with a spread and adds to it has a hidden class of its own, which doubles its size.
      const event = { time, ...occurrence };
      this.agedTime = this.log[this.next]?.time;
      this.log[this.next] = event;
      this.next = (this.next + 1) % this.logSize;
      for (const listener of this.listeners) listener.offer(event);
    });
  }

  /** Runs the task when all that has happened so far is in the stream, and nothing later is. */
  async whenCurrent<T>(task: () => T): Promise<T> {
    // Events are announced one turn of the event loop after the fact.
    await setImmediate();
    return this.queue.run(task);
  }

  /** Oldest first. */
  logged(): StreamEvent[] {
    return [...this.log.slice(this.next), ...this.log.slice(0, this.next)];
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
}

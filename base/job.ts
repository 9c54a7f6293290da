import { setImmediate, setTimeout } from 'node:timers/promises';
import { HEAP_RESERVE, type Room } from './heap.js';
import { Cancelled } from './interruption.js';
import type { Queue } from './queue.js';
import { LONGEST_TIMER_MS, type Work } from './work.js';

const SLICE_MS = 5;
/** A commit takes several turns of the event loop, and waits a slice of background work for each. */
const BACKGROUND_SLICE_MS = 1;

export interface JobOptions {
  /** Aborted when nobody waits for the result any more. */
  readonly signal?: AbortSignal | undefined;
  readonly heap?: Room | undefined;
  /** For work that goes on for seconds beside the requests. Its slices are shorter. */
  readonly background?: boolean | undefined;
  /** The jobs of one lane take turns: each turn of the event loop resumes only one of them. */
  readonly lane?: Queue | undefined;
}

/**
 * The one pacer: it runs work in slices, so that other sessions are answered meanwhile. With a signal or a heap
 * it ends the work when the client has gone or memory is short, so such work must change nothing before it has ended.
 */
export class Job {
  /** Since the last turn of the event loop that this job gave away. Many short works add up to a slice. */
  private busyMs = 0;
  private lastPause = performance.now();
  private readonly sliceMs: number;

  constructor(private readonly options: JobOptions = {}) {
    this.sliceMs = options.background ? BACKGROUND_SLICE_MS : SLICE_MS;
  }

  get signal(): AbortSignal | undefined {
    return this.options.signal;
  }

  /** Work that fits in one slice is not refused for want of memory, so that locks and small reads go on. */
  async run<T>(work: Work<T>): Promise<T> {
    this.throwIfCancelled();
    let start = performance.now();
    for (let ownMs = 0; ; ) {
      const step = work.next();
      const ms = performance.now() - start;
      if (this.busyMs + ms >= this.sliceMs && !step.done) {
        ownMs += ms;
        await this.pause();
        if (ownMs >= this.sliceMs) this.makeRoom();
        start = performance.now();
      } else if (step.done) {
        this.busyMs += ms;
        if (this.busyMs >= 2 * this.sliceMs) await this.pause();
        return step.value;
      }
    }
  }

  /** For a loop whose awaits may all resolve at once, which would starve the other sessions. */
  async pace(): Promise<void> {
    if (performance.now() - this.lastPause >= this.sliceMs) await this.pause();
  }

  /** Waits for what others may share, such as the reading of a file, but no longer than the client does. */
  async wait<T>(shared: Promise<T>): Promise<T> {
    const { signal } = this;
    if (!signal) return shared;
    let cancel = (): void => {};
    const cancelled = new Promise<never>((_, reject) => {
      cancel = () => reject(new Cancelled());
    });
    if (signal.aborted) cancel();
    signal.addEventListener('abort', cancel);
    try {
      return await Promise.race([cancelled, shared]);
    } finally {
      signal.removeEventListener('abort', cancel);
    }
  }

  /** Waits for at least this long, but no longer than the client does. */
  async sleep(ms: number): Promise<void> {
    const { signal } = this;
    const end = performance.now() + ms;
    for (let left = ms; left > 0 && !signal?.aborted; left = end - performance.now())
      await setTimeout(Math.min(Math.ceil(left), LONGEST_TIMER_MS), undefined, { signal }).catch(
        () => undefined,
      );
    this.throwIfCancelled();
  }

  /** For one of many background works that must not add up. It has this job's heap, and ends with `signal`. */
  inLane(lane: Queue, signal: AbortSignal): Job {
    return new Job({ ...this.options, signal, lane, background: true });
  }

  /** For work that frees memory in the end, and so may go on in a heap that is too full for other work. */
  withReserve(): Job {
    return this.options.heap ? new Job({ ...this.options, heap: HEAP_RESERVE }) : this;
  }

  /** Throws `OutOfMemory` if the heap is too full for this job. */
  makeRoom(): void {
    this.options.heap?.makeRoom();
  }

  throwIfCancelled(): void {
    if (this.signal?.aborted) throw new Cancelled();
  }

  /** Lets all that is waiting go first. */
  async pause(): Promise<void> {
    await (this.options.lane?.run(setImmediate) ?? setImmediate());
    this.busyMs = 0;
    this.lastPause = performance.now();
    this.throwIfCancelled();
  }
}

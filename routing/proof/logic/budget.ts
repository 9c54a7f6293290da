import { HeapGuard, shareOfHeap, sizeText } from '../../../base/index.js';

/** A question that cannot be answered. The message is the cause, as a clause. */
export class Undecided extends Error {}

export interface Allowance {
  /** What is left of the request's time. */
  readonly ms: number;
  readonly bytes: number;
  /** Its one element is set once nobody waits for the answer. */
  readonly cancelled: Int32Array;
}

export const OUT_OF_TIME = 'the proof needs more time than the limit proof-time allows';

const STEPS_PER_CHECK = 4096;
const CHECKS_PER_HEAP_CHECK = 16;
/** The thread's heap holds more than one question's work, and a full one would end the thread. */
const MOST_HEAP_PERCENT = 60;

/** The time and memory of one question. Each method throws `Undecided` once either is spent. */
export class Budget {
  private readonly deadline: number;
  private steps = 0;
  private checks = 0;
  /** Typed arrays lie outside the heap, so they are counted as they are made. */
  private arrayBytes = 0;

  constructor(private readonly allowance: Allowance) {
    this.deadline = performance.now() + allowance.ms;
  }

  spend(steps = 1): void {
    this.steps += steps;
    if (this.steps < STEPS_PER_CHECK) return;
    this.steps = 0;
    if (Atomics.load(this.allowance.cancelled, 0) !== 0) throw new Undecided('the proof was cancelled');
    if (performance.now() > this.deadline) throw new Undecided(OUT_OF_TIME);
    if (++this.checks % CHECKS_PER_HEAP_CHECK === 0) this.checkHeap();
  }

  /** To be called before that much more is taken. */
  allocate(bytes: number): void {
    if (this.arrayBytes + bytes > this.allowance.bytes) this.failForMemory();
    this.arrayBytes += bytes;
  }

  private checkHeap(): void {
    const percent = (100 * (this.allowance.bytes - this.arrayBytes)) / shareOfHeap(100);
    if (new HeapGuard({ heapPercent: Math.min(percent, MOST_HEAP_PERCENT) }).isShort()) this.failForMemory();
  }

  private failForMemory(): never {
    throw new Undecided(describeMemoryLimit(this.allowance.bytes));
  }
}

export function describeMemoryLimit(bytes: number): string {
  return `the proof needs more memory than the limit proof-memory (${sizeText(bytes)}) or the heap allows`;
}

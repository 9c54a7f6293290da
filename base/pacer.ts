import { setImmediate } from 'node:timers/promises';

const SLICE_MS = 5;

/** Keeps a loop whose awaits all resolve at once from starving the other sessions. */
export class Pacer {
  private sliceStart = performance.now();

  async pause(): Promise<void> {
    if (performance.now() - this.sliceStart < SLICE_MS) return;
    await setImmediate();
    this.sliceStart = performance.now();
  }
}

/** Runs tasks one at a time, in the order given. */
export class Queue {
  private last: Promise<unknown> = Promise.resolve();

  run<T>(task: () => T | Promise<T>): Promise<T> {
    const result = this.last.then(task);
    // The caller gets the failure; the next task only needs to know that this one is over.
    this.last = result.then(
      () => undefined,
      () => undefined,
    );
    return result;
  }

  /** Waits for a turn, which lasts until the function that it gives is called. */
  enter(): Promise<() => void> {
    return new Promise((entered) => void this.run(() => new Promise<void>((leave) => entered(leave))));
  }
}

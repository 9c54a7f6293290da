// The input that an application gets in the background, on its way into running's snapshot.

import { Interruption } from '../base/index.js';
import { Refusal } from '../yang/index.js';

/** Takes an application's input at any time. Its `prepare` gets the inputs in the order in which they came. */
export interface Feed<Input> {
  /**
   * Resolves once running's snapshot reflects the input. If it rejects, the input has had no effect and a `failure`
   * has been reported, so nobody needs to wait for it. Throws if the feed is full, or the datastores have closed.
   */
  push(input: Input): Promise<void>;
  /** Gives a promise to wait for while the feed is full. With several sources, ask again afterwards. */
  backPressure(): Promise<void> | undefined;
}

/** As many again may be in the batch that is being applied. */
export const MOST_WAITING_INPUTS = 4096;

interface Waiting<Input> {
  readonly input: Input;
  resolve(): void;
  reject(error: unknown): void;
}

export interface InboxOptions<Input> {
  /** Aborted when the datastores close. */
  readonly closed: AbortSignal;
  /** Makes one new snapshot of all these inputs, or throws and changes nothing. */
  apply(inputs: readonly Input[]): Promise<void>;
  report(error: unknown): void;
}

/** All that arrives while one batch is applied makes the next, so a burst costs few snapshots. */
export class Inbox<Input> implements Feed<Input> {
  private waiting: Waiting<Input>[] = [];
  private isDraining = false;
  private room: Promise<void> | undefined;
  private onRoom: (() => void) | undefined;

  constructor(private readonly options: InboxOptions<Input>) {}

  push(input: Input): Promise<void> {
    if (this.options.closed.aborted) throw closedError();
    if (this.waiting.length >= MOST_WAITING_INPUTS) {
      const message = `The feed is full: ${MOST_WAITING_INPUTS} inputs wait to be applied.`;
      throw new Refusal({ tag: 'resource-denied', message });
    }
    const applied = new Promise<void>((resolve, reject) => this.waiting.push({ input, resolve, reject }));
    applied.catch(() => undefined);
    if (!this.isDraining) void this.drain();
    return applied;
  }

  backPressure(): Promise<void> | undefined {
    if (this.waiting.length < MOST_WAITING_INPUTS) return undefined;
    this.room ??= new Promise((resolve) => {
      this.onRoom = resolve;
    });
    return this.room;
  }

  private async drain(): Promise<void> {
    this.isDraining = true;
    while (this.waiting.length > 0) {
      // The rest of a burst joins the batch, and requests get their turn.
      await new Promise(setImmediate);
      const batch = this.waiting;
      this.waiting = [];
      this.room = undefined;
      this.onRoom?.();
      const errors: unknown[] = [];
      await this.apply(batch, errors);
      if (errors.length > 0) this.options.report(errors[0]);
    }
    this.isDraining = false;
  }

  /** A batch that fails is halved, so that an input is not lost for having come together with a bad one. */
  private async apply(batch: readonly Waiting<Input>[], errors: unknown[]): Promise<void> {
    try {
      await this.options.apply(batch.map(({ input }) => input));
      for (const { resolve } of batch) resolve();
    } catch (error) {
      if (this.options.closed.aborted) {
        for (const { reject } of batch) reject(closedError());
      } else if (batch.length === 1 || error instanceof Interruption) {
        errors.push(error);
        for (const { reject } of batch) reject(error);
      } else {
        await new Promise(setImmediate);
        await this.apply(batch.slice(0, batch.length >> 1), errors);
        await this.apply(batch.slice(batch.length >> 1), errors);
      }
    }
  }
}

function closedError(): Error {
  return new Interruption('The datastores have closed, and take no more input.');
}

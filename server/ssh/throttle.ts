const FREE_FAILURES = 3;
const FIRST_DELAY_MS = 250;
const FORGET_AFTER_MS = 300_000;

interface Source {
  failures: number;
  lastTurn: Promise<unknown>;
  waiting: number;
  expiry?: NodeJS.Timeout;
}

/**
 * Slows down password guessing. One address gets one check at a time, and a failed check keeps its turn
 * for a growing while. No account is ever locked, and no other address is affected.
 */
export class LoginThrottle {
  private readonly sources = new Map<string, Source>();

  constructor(private readonly longestDelayMs: number) {}

  /** An attempt whose connection has gone by its turn is not made, and costs nobody any time. */
  attempt(address: string, gone: AbortSignal, check: () => Promise<boolean>): Promise<boolean> {
    const source = this.sources.get(address) ?? { failures: 0, lastTurn: Promise.resolve(), waiting: 0 };
    this.sources.set(address, source);
    clearTimeout(source.expiry);
    source.waiting++;
    const turn = source.lastTurn.then(() => !gone.aborted && this.take(source, check));
    source.lastTurn = turn.catch(() => undefined).then(() => this.leave(address, source));
    return turn;
  }

  private async take(source: Source, check: () => Promise<boolean>): Promise<boolean> {
    if (await check()) return true;
    const excess = source.failures++ - FREE_FAILURES;
    if (excess < 0) return false;
    const delay = Math.min(FIRST_DELAY_MS * 2 ** excess, this.longestDelayMs);
    return new Promise((resolve) => setTimeout(resolve, delay, false).unref());
  }

  private leave(address: string, source: Source): void {
    if (--source.waiting > 0) return;
    if (source.failures === 0) this.sources.delete(address);
    else source.expiry = setTimeout(() => this.sources.delete(address), FORGET_AFTER_MS).unref();
  }
}

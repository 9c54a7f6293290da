const FREE_FAILURES = 3;
const FIRST_DELAY_MS = 250;
const FORGET_AFTER_MS = 300_000;
/** About 10 MiB. One IPv6 network has addresses without end. */
const MOST_SOURCES = 16_384;

interface Source {
  failures: number;
  lastFailure: number;
  lastTurn: Promise<unknown>;
  waiting: number;
  expiry?: NodeJS.Timeout;
}

/**
 * Slows down password guessing. One address gets one check at a time, and after failures each attempt
 * waits before its check, so that a guesser learns nothing by hanging up early. The waits of attempts made
 * at once overlap: if they added up, a guesser could keep out the real user on the same address.
 */
export class LoginThrottle {
  private readonly sources = new Map<string, Source>();

  constructor(private readonly longestDelayMs: number) {}

  /** An attempt whose connection has gone by its turn is not made. */
  attempt(address: string, gone: AbortSignal, check: () => Promise<boolean>): Promise<boolean> {
    const arrival = performance.now();
    const source = this.sourceOf(address);
    source.waiting++;
    const turn = source.lastTurn.then(async () => {
      const wait = Math.min(arrival, source.lastFailure) + this.delayOf(source) - performance.now();
      if (wait > 0 && !gone.aborted) await new Promise((resolve) => setTimeout(resolve, wait).unref());
      return !gone.aborted && this.take(source, check);
    });
    source.lastTurn = turn.catch(() => undefined).then(() => this.leave(address, source));
    return turn;
  }

  private sourceOf(address: string): Source {
    const fresh = { failures: 0, lastFailure: -Infinity, lastTurn: Promise.resolve(), waiting: 0 };
    const source: Source = this.sources.get(address) ?? fresh;
    // The map is in the order of the latest attempts.
    this.sources.delete(address);
    if (this.sources.size >= MOST_SOURCES) this.forgetOldest();
    this.sources.set(address, source);
    clearTimeout(source.expiry);
    return source;
  }

  private forgetOldest(): void {
    for (const [address, { waiting, expiry }] of this.sources) {
      if (waiting > 0) continue;
      clearTimeout(expiry);
      this.sources.delete(address);
      return;
    }
  }

  private delayOf({ failures }: Source): number {
    const excess = failures - FREE_FAILURES;
    return excess < 0 ? 0 : Math.min(FIRST_DELAY_MS * 2 ** excess, this.longestDelayMs);
  }

  private async take(source: Source, check: () => Promise<boolean>): Promise<boolean> {
    if (await check()) return true;
    source.failures++;
    source.lastFailure = performance.now();
    return false;
  }

  private leave(address: string, source: Source): void {
    if (--source.waiting > 0) return;
    const left = source.lastFailure + FORGET_AFTER_MS - performance.now();
    if (left <= 0) this.sources.delete(address);
    else source.expiry = setTimeout(() => this.sources.delete(address), left).unref();
  }
}

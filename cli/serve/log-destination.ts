const MOST_HELD_BYTES = 4 * 2 ** 20;
const RETRY_MS = 100;

/**
 * Never throws and never waits for a reader, so that a full disk or a stuck pipe costs entries and not the
 * server. What cannot be written is held up to a bound; beyond it, entries are counted.
 */
export class LogDestination {
  private readonly held: Buffer[] = [];
  private heldBytes = 0;
  private lost = 0;
  private retry: NodeJS.Timeout | undefined;

  constructor(
    /** Returns how many bytes it took. */
    private readonly put: (bytes: Buffer) => number,
    private readonly reportLost: (entries: number) => void,
  ) {}

  write(entry: string): void {
    if (this.heldBytes > MOST_HELD_BYTES) {
      this.lost++;
      return;
    }
    const bytes = Buffer.from(entry);
    this.held.push(bytes);
    this.heldBytes += bytes.length;
    if (!this.retry) this.flush();
  }

  flush(): void {
    this.retry = undefined;
    try {
      for (let [bytes] = this.held; bytes; [bytes] = this.held) {
        const taken = this.put(bytes);
        this.heldBytes -= taken;
        if (taken < bytes.length) this.held[0] = bytes.subarray(taken);
        else this.held.shift();
      }
    } catch {
      this.retry = setTimeout(() => this.flush(), RETRY_MS).unref();
      return;
    }
    const { lost } = this;
    this.lost = 0;
    if (lost > 0) this.reportLost(lost);
  }
}

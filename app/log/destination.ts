import { writeSync } from 'node:fs';

const MOST_HELD_BYTES = 4 * 2 ** 20;
const RETRY_MS = 20;
const LAST_WAIT_MS = 500;

/**
 * Never throws and never waits for a reader, so that a full disk, a stuck pipe or a paused terminal costs
 * entries and not the server. What cannot be written is held up to a bound; beyond it, entries are counted.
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
    private readonly reportFailure?: (error: NodeJS.ErrnoException) => void,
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

  /** For the end of the process: gives a slow reader a moment to take what is held. */
  drain(): void {
    const nothing = new Int32Array(new SharedArrayBuffer(4));
    for (let waited = 0; this.held.length > 0 && waited < LAST_WAIT_MS; waited += RETRY_MS) {
      Atomics.wait(nothing, 0, 0, RETRY_MS);
      this.flush();
    }
  }

  private flush(): void {
    clearTimeout(this.retry);
    this.retry = undefined;
    try {
      for (let [bytes] = this.held; bytes; [bytes] = this.held) {
        const taken = this.put(bytes);
        this.heldBytes -= taken;
        if (taken < bytes.length) this.held[0] = bytes.subarray(taken);
        else this.held.shift();
      }
    } catch (error) {
      this.reportFailure?.(error as NodeJS.ErrnoException);
      this.retry = setTimeout(() => this.flush(), RETRY_MS).unref();
      return;
    }
    const { lost } = this;
    this.lost = 0;
    if (lost > 0) this.reportLost(lost);
  }
}

interface TerminalStream {
  readonly _handle?: { setBlocking?(blocking: boolean): unknown };
}

/** Writes to standard output or standard error without ever waiting for it. */
export function standardDestination(
  stream: typeof process.stdout | typeof process.stderr,
  reportLost: (entries: number) => void,
  reportFailure?: (error: NodeJS.ErrnoException) => void,
): LogDestination {
  // Node opens a pipe as non-blocking, but a terminal as blocking, and has no public way to change that.
  // A write on another thread is no way out: the process cannot exit while that thread waits.
  if (stream.isTTY) (stream as TerminalStream)._handle?.setBlocking?.(false);
  const destination = new LogDestination((bytes) => writeSync(stream.fd, bytes), reportLost, reportFailure);
  process.once('exit', () => destination.drain());
  return destination;
}

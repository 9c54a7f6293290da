import type { Socket } from 'node:net';
import type { ServerChannel } from 'ssh2';
import type { Transport } from '../transport.js';

/** The most that is handed on at once, so that a backlog is still parsed in short steps. */
const READ_BYTES = 32 * 1024;

/** The `netconf` subsystem's channel (RFC 6242 §3). */
export class ChannelTransport implements Transport {
  private readonly closing = new AbortController();
  readonly closed: AbortSignal = this.closing.signal;
  private inputEnded = false;
  private wakeReader: (() => void) | undefined;
  private wakeWriter: (() => void) | undefined;

  constructor(
    private readonly channel: ServerChannel,
    private readonly socket: Socket,
    readonly user: string,
    readonly sourceHost: string,
  ) {
    channel.on('readable', () => this.wakeReader?.());
    channel.on('end', () => {
      this.inputEnded = true;
      this.wakeReader?.();
    });
    channel.on('error', () => this.lost());
  }

  /** The bytes that have arrived and wait to be read. */
  get backlog(): number {
    return this.channel.readableLength;
  }

  async read(): Promise<Buffer | undefined> {
    while (!this.closed.aborted && !this.inputEnded) {
      const size = this.channel.readableLength > READ_BYTES ? READ_BYTES : undefined;
      const bytes: Buffer | null = this.channel.read(size);
      if (bytes) return bytes;
      await new Promise<void>((resolve) => {
        this.wakeReader = resolve;
      });
    }
    return undefined;
  }

  async write(bytes: Buffer): Promise<void> {
    await this.until((done) => {
      // Without its native part, ssh2 writes a packet's length, body and tag as three segments.
      this.socket.cork();
      this.channel.write(bytes, done);
      this.socket.uncork();
    });
    // ssh2 heeds only the window that the peer grants, which may be far more than the peer reads.
    if (this.socket.writableNeedDrain) await this.until((done) => this.socket.once('drain', done));
  }

  close(failure?: string): void {
    if (this.closed.aborted) return;
    if (failure !== undefined) this.channel.stderr.write(`${failure}\n`);
    // Without an exit status, `ssh -s` reports a failure.
    this.channel.exit(failure === undefined ? 0 : 1);
    this.channel.eof();
    this.channel.close();
    this.lost();
  }

  /** The peer has closed the channel, or the connection has gone. */
  lost(): void {
    this.closing.abort();
    this.wakeReader?.();
    this.wakeWriter?.();
  }

  /** ssh2 never calls back once a channel has closed. */
  private until(start: (done: () => void) => void): Promise<void> {
    return new Promise((resolve) => {
      this.wakeWriter = resolve;
      if (this.closed.aborted) resolve();
      else start(() => resolve());
    });
  }
}

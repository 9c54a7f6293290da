import type { Logger } from 'pino';
import type { HeapGuard } from '../../../base/index.js';
import { Job } from '../../../base/index.js';
import { incremented } from '../../../service/index.js';
import type { Transport } from '../../transport/index.js';
import { type Framing, frame } from '../messages/framing.js';

/** RFC 6022 §2.1.4. */
export type Counters = Record<'in-rpcs' | 'in-bad-rpcs' | 'out-rpc-errors' | 'out-notifications', number>;

export function zeroCounters(): Counters {
  return { 'in-rpcs': 0, 'in-bad-rpcs': 0, 'out-rpc-errors': 0, 'out-notifications': 0 };
}

export interface Termination {
  /** As RFC 6470 names them. */
  readonly reason: 'closed' | 'killed' | 'dropped' | 'timeout' | 'bad-hello' | 'other';
  readonly killedBy?: number;
  /** What went wrong, for the peer and the log. */
  readonly failure?: string;
}

export interface SessionOptions {
  readonly id: number;
  readonly transport: Transport;
  readonly logger: Logger;
  readonly sendTimeoutMs: number;
  readonly heap: HeapGuard;
  /** The server's counters, which follow the session's. */
  readonly totals: Counters;
  /** Frees all that the session holds. It never fails. */
  readonly release: (session: Session, termination: Termination) => Promise<void>;
}

/** One NETCONF session: who it is, and the way to send it messages. */
export class Session {
  readonly id: number;
  readonly user: string;
  readonly sourceHost: string;
  readonly loginTime = new Date();
  readonly counters = zeroCounters();
  /** Its entries name the user and the session. */
  readonly log: Logger;
  /** Undefined until the client's hello has come. */
  framing: Framing | undefined;
  private released: Promise<void> | undefined;
  private lastMessage: Promise<unknown> = Promise.resolve();

  constructor(private readonly options: SessionOptions) {
    const { id, transport, logger } = options;
    this.id = id;
    this.user = transport.user;
    this.sourceHost = transport.sourceHost;
    this.log = logger.child({ user: this.user, session: id });
    transport.closed.addEventListener('abort', () => void this.end({ reason: 'dropped' }));
  }

  get ended(): boolean {
    return this.released !== undefined;
  }

  get heap(): HeapGuard {
    return this.options.heap;
  }

  /** For the work of one request, which stops once its reply cannot be sent. */
  startJob(): Job {
    return new Job({ signal: this.options.transport.closed, heap: this.heap });
  }

  count(counter: keyof Counters): void {
    for (const counters of [this.counters, this.options.totals])
      counters[counter] = incremented(counters[counter]);
  }

  /**
   * Sends one XML document after those sent before it, taking its pieces as fast as the peer reads.
   * It fails only if the pieces do, and before any has been sent.
   */
  send(document: Iterable<string>): Promise<void> {
    const framing = this.framing ?? 'end-of-message';
    const sent = this.lastMessage.then(() => this.write(frame(document, framing)));
    this.lastMessage = sent.catch(() => undefined);
    return sent;
  }

  /** Frees what the session holds, once, but leaves it able to send a last reply. */
  release(termination: Termination): Promise<void> {
    this.released ??= this.options.release(this, termination);
    return this.released;
  }

  /** Closes the transport at once, and resolves when the session's locks are free. */
  end(termination: Termination): Promise<void> {
    const released = this.release(termination);
    this.options.transport.close(termination.failure);
    return released;
  }

  private async write(frames: Iterable<Buffer>): Promise<void> {
    const { transport } = this.options;
    const pacer = new Job();
    const stalled = setTimeout(() => this.endStalled(), this.options.sendTimeoutMs);
    let begun = false;
    try {
      for (const bytes of frames) {
        if (transport.closed.aborted) return;
        begun = true;
        await transport.write(bytes);
        stalled.refresh();
        await pacer.pace();
      }
    } catch (error) {
      if (!begun) throw error;
      // Half a message cannot be taken back, and must not pass for a whole one.
      this.log.error({ err: error }, 'internal error');
      await this.end({ reason: 'other', failure: 'The server could not finish its message.' });
    } finally {
      clearTimeout(stalled);
    }
  }

  /** Its SSH client may go on answering keepalives, while the reply holds a snapshot and the session its locks. */
  private endStalled(): void {
    const failure = `The client has read nothing for ${this.options.sendTimeoutMs / 1000} seconds.`;
    void this.end({ reason: 'timeout', failure });
  }
}

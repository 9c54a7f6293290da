import { Job } from '../../../base/index.js';
import type { Session } from '../../../service/index.js';
import type { Transport } from '../../transport/index.js';
import { type Framing, frame } from '../messages/framing.js';

/** Sends the messages of one session, whole and in order. */
export class Outbox {
  /** Undefined until the client's hello has come. */
  framing: Framing | undefined;
  private lastMessage: Promise<unknown> = Promise.resolve();
  private isWriting = false;
  /** One timer serves all messages, since making one costs a short reply a hundredth of its time. */
  private stalled: NodeJS.Timeout | undefined;

  constructor(
    private readonly session: Session,
    private readonly transport: Transport,
    private readonly sendTimeoutMs: number,
  ) {
    transport.closed.addEventListener('abort', () => clearTimeout(this.stalled));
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

  private async write(frames: Iterable<Buffer>): Promise<void> {
    const { session, transport } = this;
    const pacer = new Job();
    if (transport.closed.aborted) return;
    this.stalled ??= setTimeout(() => this.isWriting && this.endStalled(), this.sendTimeoutMs);
    const stalled = this.stalled.refresh();
    this.isWriting = true;
    let begun = false;
    try {
      for (const bytes of frames) {
        if (transport.closed.aborted) return;
        if (bytes.length > 0) {
          begun = true;
          await transport.write(bytes);
        }
        stalled.refresh();
        await pacer.pace();
      }
    } catch (error) {
      if (!begun) throw error;
      // Half a message cannot be taken back, and must not pass for a whole one.
      session.log.error({ err: error }, 'internal error');
      await session.end({ reason: 'other', failure: 'The server could not finish its message.' });
    } finally {
      this.isWriting = false;
    }
  }

  /** Its SSH client may go on answering keepalives, while the reply holds a snapshot and the session its locks. */
  private endStalled(): void {
    const failure = `The client has read nothing for ${this.sendTimeoutMs / 1000} seconds.`;
    void this.session.end({ reason: 'timeout', failure });
  }
}

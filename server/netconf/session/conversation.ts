import { Job } from '../../../base/index.js';
import type { Limits, Service, Session, Termination } from '../../../service/index.js';
import { asRefusal, type DataError } from '../../../yang/index.js';
import type { Transport } from '../../transport/index.js';
import { Deframer, END_OF_MESSAGE, FramingError } from '../messages/framing.js';
import { HelloReader, helloText } from '../messages/hello.js';
import { IncomingMessage } from '../messages/incoming.js';
import { RequestReader } from '../messages/request.js';
import { Outbox } from './outbox.js';
import { Responder } from './responder.js';
import type { Statistics } from './statistics.js';

export const SHUTTING_DOWN = 'The server is shutting down.';

/** An element with an error, or with many prefixes in scope, takes a hundred times as long as a plain one. */
const PARSED_AT_ONCE = 4096;

export interface ConversationOptions {
  readonly service: Service;
  readonly statistics: Statistics;
  readonly capabilities: readonly string[];
  readonly limits: Limits;
}

/**
 * Runs a session from its hello to its end. It reads nothing while a request is being answered, so
 * requests are served in order (RFC 6241 §4.5), and those sent ahead wait within the transport's window.
 */
export class Conversation {
  private readonly session: Session;
  private readonly outbox: Outbox;
  private readonly responder: Responder;
  private readonly deframer = new Deframer();
  private readonly pacer = new Job();
  private reader: HelloReader | RequestReader = new HelloReader();
  private message: IncomingMessage;
  private deadline: NodeJS.Timeout | undefined;
  private answering: Promise<void> | undefined;
  private stopping = false;

  constructor(
    private readonly transport: Transport,
    private readonly options: ConversationOptions,
  ) {
    const { service, statistics, limits } = options;
    const session = service.sessions.open(transport);
    statistics.opened(session);
    this.session = session;
    this.outbox = new Outbox(session, transport, limits.sendTimeoutMs);
    this.responder = new Responder({
      service,
      session,
      outbox: this.outbox,
      closed: transport.closed,
      count: (counter) => statistics.count(session, counter),
    });
    this.message = this.expectMessage();
  }

  /** Never fails. */
  async run(): Promise<void> {
    const { session } = this;
    try {
      this.allow(this.options.limits.helloTimeoutMs, 'The hello');
      await this.outbox.send([helloText(this.options.capabilities, session.id)]);
      await this.readAll();
    } catch (error) {
      if (error instanceof FramingError)
        await this.abandon({ tag: 'malformed-message', message: error.message });
      else {
        session.log.error({ err: error }, 'internal error');
        await session.end({ reason: 'other', failure: 'The server has met an internal error.' });
      }
    } finally {
      clearTimeout(this.deadline);
      this.message.discard();
    }
  }

  /** Ends the session once the request under way has been answered, or has had its time. */
  async stop(): Promise<void> {
    this.stopping = true;
    await new Promise<void>((resolve) => {
      const timer = setTimeout(resolve, this.options.limits.shutdownTimeoutMs);
      void Promise.allSettled([this.answering]).then(() => {
        clearTimeout(timer);
        resolve();
      });
    });
    await this.session.end({ reason: 'other', failure: SHUTTING_DOWN });
  }

  private expectMessage(): IncomingMessage {
    const { heap, schema } = this.options.service;
    return new IncomingMessage(this.reader, heap, schema.limits);
  }

  private async readAll(): Promise<void> {
    const { session, transport, deframer } = this;
    for (let bytes = await transport.read(); bytes; bytes = await transport.read()) {
      for (const piece of deframer.push(bytes)) {
        if (session.ended) return;
        if (this.stopping) return this.stop();
        if (piece === END_OF_MESSAGE) await this.finishMessage();
        else await this.continueMessage(piece);
        await this.pacer.pace();
      }
      if (deframer.inMessage) this.allow(this.options.limits.messageTimeoutMs, 'The message');
    }
    if (!deframer.inMessage) await session.end({ reason: 'dropped' });
    else
      await this.abandon({
        tag: 'malformed-message',
        message: 'The input ended in the middle of a message.',
      });
  }

  private async continueMessage(bytes: Buffer): Promise<void> {
    const { helloBytes, messageBytes } = this.options.limits;
    const most = this.reader instanceof HelloReader ? helloBytes : messageBytes;
    if (this.message.size + bytes.length > most)
      return this.abandon({
        tag: 'too-big',
        message: `The message is larger than the limit of ${most} bytes.`,
      });
    for (let start = 0; start < bytes.length; start += PARSED_AT_ONCE) {
      if (start > 0) await this.pacer.pace();
      this.message.write(bytes.subarray(start, start + PARSED_AT_ONCE));
    }
  }

  private async finishMessage(): Promise<void> {
    const { reader, message } = this;
    clearTimeout(this.deadline);
    this.deadline = undefined;
    message.end();
    this.reader = new RequestReader(this.options.service.schema);
    this.message = this.expectMessage();
    if (reader instanceof HelloReader) return this.agree(reader, message.fault);
    this.answering = this.responder.answer(reader, message.fault);
    return this.answering;
  }

  private async agree(hello: HelloReader, fault: unknown): Promise<void> {
    const { session } = this;
    try {
      if (fault !== undefined) throw fault;
      this.outbox.framing = hello.agreedFraming();
    } catch (error) {
      const refusal = asRefusal(error);
      if (!refusal) throw error;
      return session.end({ reason: 'bad-hello', failure: refusal.message });
    }
    this.deframer.framing = this.outbox.framing;
    this.options.service.sessions.emit('start', session);
  }

  /** Ends a session whose stream cannot be followed any further. */
  private async abandon(error: DataError): Promise<void> {
    const { session, reader } = this;
    if (session.ended) return;
    if (reader instanceof HelloReader) return session.end({ reason: 'bad-hello', failure: error.message });
    const termination: Termination = { reason: 'other', failure: error.message };
    this.options.statistics.count(session, 'in-bad-rpcs');
    // The locks go first, since this peer may never read the reply.
    await session.release(termination);
    await this.responder.refuse(reader.envelope, [{ ...error, layer: 'rpc' }]);
    await session.end(termination);
  }

  private allow(ms: number, what: string): void {
    const failure = `${what} was not complete after ${ms / 1000} seconds.`;
    this.deadline ??= setTimeout(() => void this.session.end({ reason: 'timeout', failure }), ms);
  }
}

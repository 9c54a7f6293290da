import { Cancelled } from '../../../base/index.js';
import type { Outcome, Service, Session, Subscription } from '../../../service/index.js';
import { describeCauses, INTERNAL_ERROR } from '../../../service/index.js';
import type { XmlTag } from '../../../yang/index.js';
import { asRefusal, type DataError, encodeXml, NETCONF_NAMESPACE, Refusal } from '../../../yang/index.js';
import { notificationXml } from '../messages/notification.js';
import { OK, reply, rpcErrors } from '../messages/reply.js';
import type { RequestReader } from '../messages/request.js';
import type { Outbox } from './outbox.js';
import type { Counter } from './statistics.js';

/** RFC 6241 Appendix A: a base:1.0 client does not know malformed-message. */
function forOldClients(error: DataError): DataError {
  return error.tag === 'malformed-message' ? { ...error, tag: 'operation-failed' } : error;
}

interface ResponderOptions {
  readonly service: Service;
  readonly session: Session;
  readonly outbox: Outbox;
  /** Aborted when no reply can be sent any more. */
  readonly closed: AbortSignal;
  count(counter: Counter): void;
}

/** Gives one session's requests to the service, and encodes what comes back. */
export class Responder {
  constructor(private readonly options: ResponderOptions) {}

  /** Sends exactly one reply to a request that has been read, with or without a fault. */
  async answer(request: RequestReader, fault: unknown): Promise<void> {
    const { service, session, outbox, closed, count } = this.options;
    const isBad = fault instanceof Refusal && fault.errors.some(({ layer }) => layer === 'rpc');
    count(isBad ? 'in-bad-rpcs' : 'in-rpcs');
    let operation: string | undefined;
    let outcome: Outcome;
    try {
      if (fault !== undefined) throw fault;
      const { call } = request;
      operation = call.operation.name;
      outcome = await service.invoke(session.principal, call, closed);
      const content =
        outcome.output && encodeXml(outcome.output, { indent: 1, namespace: NETCONF_NAMESPACE });
      await outbox.send(reply(request.envelope, content ? service.heap.watchPieces(content) : OK));
    } catch (error) {
      if (error instanceof Cancelled) return session.log.info({ operation }, 'request cancelled');
      const refusal = asRefusal(error);
      if (!refusal) session.log.error({ operation, err: error }, 'internal error');
      return this.refuse(request.envelope, refusal?.errors ?? [INTERNAL_ERROR], operation);
    }
    // <close-session> has left the connection open for its reply.
    if (session.ended) await session.end({ reason: 'closed' });
    // Not awaited: the session goes on answering requests (RFC 5277 §6).
    else if (outcome.subscription) void this.deliver(outcome.subscription);
  }

  refuse(envelope: XmlTag | undefined, errors: readonly DataError[], operation?: string): Promise<void> {
    const { session, outbox, count } = this.options;
    // Not the messages, which may quote a secret.
    session.log.warn({ operation, ...describeCauses(errors) }, 'request refused');
    count('out-rpc-errors');
    const known = outbox.framing === 'chunked' ? errors : errors.map(forOldClients);
    return outbox.send(reply(envelope, rpcErrors(known)));
  }

  /** RFC 5277 has no way to tell that a subscription has failed, but to end its session. */
  private async deliver(subscription: Subscription): Promise<void> {
    const { service, session, outbox, count } = this.options;
    const fail = (error: unknown): void => {
      const refusal = asRefusal(error);
      if (!refusal) session.log.error({ err: error }, 'internal error');
      void session.end({
        reason: 'other',
        failure: refusal?.message ?? 'The server could not send a notification.',
      });
    };
    const { overrun } = subscription;
    overrun.addEventListener('abort', () => fail(overrun.reason));
    try {
      for await (const message of subscription) {
        if (session.ended) return;
        count('out-notifications');
        await outbox.send(service.heap.watchPieces(notificationXml(message)));
      }
    } catch (error) {
      fail(error);
    }
  }
}

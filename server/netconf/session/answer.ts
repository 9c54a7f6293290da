import { Cancelled } from '../../../base/index.js';
import { describeCauses } from '../../../service/index.js';
import type { XmlTag } from '../../../yang/index.js';
import { asRefusal, type DataError, Refusal } from '../../../yang/index.js';
import type { Call } from '../messages/call.js';
import { OK, reply, rpcErrors } from '../messages/reply.js';
import type { RequestReader } from '../messages/request.js';
import type { Session } from './session.js';

export interface Outcome {
  /** The reply's content, indented by one level. Without it the reply is `<ok/>`. */
  readonly content?: Iterable<string>;
  /** Runs once the reply has been sent. */
  afterwards?(): Promise<void> | void;
}

/** Carries out a call, or throws a Refusal. */
export type Perform = (call: Call, session: Session) => Promise<Outcome>;

const INTERNAL_ERROR: DataError = {
  tag: 'operation-failed',
  message: "The request failed because of an internal error. The server's log has the details.",
};

/** Sends exactly one reply to a request that has been read, with or without a fault. */
export async function answer(
  session: Session,
  request: RequestReader,
  fault: unknown,
  perform: Perform,
): Promise<void> {
  const isBad = fault instanceof Refusal && fault.errors.some(({ layer }) => layer === 'rpc');
  session.count(isBad ? 'in-bad-rpcs' : 'in-rpcs');
  let call: Call | undefined;
  let outcome: Outcome;
  try {
    if (fault !== undefined) throw fault;
    call = request.call;
    outcome = await perform(call, session);
    await session.send(
      reply(request.envelope, outcome.content ? session.heap.watchPieces(outcome.content) : OK),
    );
  } catch (error) {
    const operation = call?.operation.name;
    if (error instanceof Cancelled) return session.log.info({ operation }, 'request cancelled');
    const refusal = asRefusal(error);
    if (!refusal) session.log.error({ operation, err: error }, 'internal error');
    return refuse(session, request.envelope, refusal?.errors ?? [INTERNAL_ERROR], operation);
  }
  await outcome.afterwards?.();
}

/** RFC 6241 Appendix A: a base:1.0 client does not know malformed-message. */
function forOldClients(error: DataError): DataError {
  return error.tag === 'malformed-message' ? { ...error, tag: 'operation-failed' } : error;
}

export function refuse(
  session: Session,
  envelope: XmlTag | undefined,
  errors: readonly DataError[],
  operation?: string,
): Promise<void> {
  // Not the messages, which may quote a secret.
  session.log.warn({ operation, ...describeCauses(errors) }, 'request refused');
  session.count('out-rpc-errors');
  const known = session.framing === 'chunked' ? errors : errors.map(forOldClients);
  return session.send(reply(envelope, rpcErrors(known)));
}

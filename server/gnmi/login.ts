// Each call logs in by its metadata (§3.1), before any of its messages is read.
import { type Metadata, ServerInterceptingCall, type ServerInterceptor, status } from '@grpc/grpc-js';
import type { Credentials, Limits } from '../../service/index.js';
import {
  type Connection,
  type Gate,
  type Listener,
  readAuthorization,
  TurnedAway,
  type Visit,
} from '../transport/index.js';
import { GrpcRefusal, statusOf } from './messages/status.js';

/** Clients that have only a certificate send the other two as empty strings. */
function credentialsIn(metadata: Metadata, { certificate }: Connection): Credentials | undefined {
  const [authorization, user, password] = ['authorization', 'username', 'password'].map(
    (name) => [...metadata.get(name), ...metadata.get(`${name}-bin`)][0]?.toString() || undefined,
  );
  if (authorization !== undefined) return readAuthorization(authorization);
  if (password !== undefined) return { method: 'password', user: user ?? '', password };
  if (user === undefined || user === certificate?.user) return undefined;
  throw new TurnedAway(
    'unauthenticated',
    "A username needs a password, unless it is that of the client's certificate.",
  );
}

interface LoginOptions {
  readonly gate: Gate;
  readonly listener: Listener;
  readonly limits: Limits;
  /** Gets each call that has logged in, by the metadata that its handler is given. */
  readonly visits: WeakMap<Metadata, Visit>;
}

export function createLoginInterceptor({ gate, listener, limits, visits }: LoginOptions): ServerInterceptor {
  return ({ path, responseStream }, call) => {
    const connection = listener.find(call.getConnectionInfo());
    if (!connection) {
      call.sendStatus({ code: status.UNAVAILABLE, details: 'The connection has closed.' });
      return new ServerInterceptingCall(call, { start: () => undefined });
    }
    const visit = gate.begin(connection, 'gnmi');
    let endsConnection = false;
    let isAnswered = false;
    const refuse = (error: unknown): void => {
      const refusal = visit.explain(error, path.slice(path.lastIndexOf('/') + 1));
      endsConnection = refusal instanceof TurnedAway && refusal.endsConnection;
      if (refusal) call.sendStatus(statusOf(refusal));
    };
    const message = `The request was not complete after ${limits.messageTimeoutMs / 1000} seconds.`;
    let timer = setTimeout(
      () => refuse(new GrpcRefusal(status.DEADLINE_EXCEEDED, { tag: 'operation-failed', message })),
      limits.messageTimeoutMs,
    );
    const logIn = async (metadata: Metadata): Promise<void> => {
      await gate.logIn(visit, credentialsIn(metadata, connection));
      visits.set(metadata, visit);
    };
    return new ServerInterceptingCall(call, {
      start: (begin) =>
        begin({
          onReceiveMetadata: (metadata, next) => void logIn(metadata).then(() => next(metadata), refuse),
          onReceiveMessage(received, next) {
            // A call with one request is read only once the client has closed its side.
            if (responseStream) clearTimeout(timer);
            next(received);
          },
          onReceiveHalfClose(next) {
            clearTimeout(timer);
            next();
          },
          // gRPC calls this at the end of every call.
          onCancel() {
            clearTimeout(timer);
            if (!isAnswered) visit.end();
            visit.leave();
            if (endsConnection) setImmediate(() => connection.socket.destroySoon());
          },
        }),
      sendMessage(response, next) {
        // A stream has its own watch for a client that reads nothing.
        if (!responseStream && !visit.signal.aborted)
          timer = setTimeout(() => connection.socket.destroy(), limits.sendTimeoutMs);
        next(response);
        // gRPC would send the status only once the response has been written, which costs another turn and packet.
        if (!responseStream) call.sendStatus({ code: status.OK, details: 'OK' });
        isAnswered = !responseStream;
      },
    });
  };
}

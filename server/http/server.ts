import { createServer as createHttp1, type IncomingMessage, type ServerResponse } from 'node:http';
import { createServer as createHttp2 } from 'node:http2';
import type { AddressInfo } from 'node:net';
import type { TLSSocket } from 'node:tls';
import type { Logger } from 'pino';
import { Queue } from '../../base/index.js';
import type { Limits } from '../../service/index.js';
import type { Refusal } from '../../yang/index.js';
import { type Connection, type Gate, Listener, type TlsIdentity, TurnedAway } from '../transport/index.js';
import { Exchange, type Reply } from './exchange.js';
import { checkOrigin } from './origin.js';

export interface Site {
  /** Replies, or throws. The request has not logged in yet. */
  answer(exchange: Exchange): Promise<void>;
  describeRefusal(exchange: Exchange, refusal: Refusal): Reply;
}

interface HttpOptions {
  /** Without it, HTTP is plain. */
  readonly identity: TlsIdentity | undefined;
  readonly site: Site;
  readonly gate: Gate;
  readonly limits: Limits;
  readonly logger: Logger;
}

interface Client {
  readonly exchanges: Set<Exchange>;
  /** Requests that HTTP/1.1 sends ahead take effect in their order. */
  readonly turns: Queue;
  /** Ends a connection that goes without a request for too long. */
  readonly idle: NodeJS.Timeout;
}

/** Of one connection at a time. */
const MOST_REQUESTS = 100;

/** A path has room for long keys, and a query for an XPath filter. */
const MOST_HEADER_BYTES = 64 * 1024;

export class HttpServer {
  private readonly listener: Listener;
  private readonly clients = new WeakMap<Connection, Client>();
  // The timeouts are ours, and hold for both versions.
  private readonly http1 = createHttp1({
    maxHeaderSize: MOST_HEADER_BYTES,
    keepAliveTimeout: 0,
    requireHostHeader: false,
  });
  private readonly http2 = createHttp2({
    // In megabytes. One value can be longer than the default, which would refuse the requests beside it.
    maxSessionMemory: 256,
    settings: { maxConcurrentStreams: MOST_REQUESTS, maxHeaderListSize: MOST_HEADER_BYTES },
  });

  constructor(private readonly options: HttpOptions) {
    this.listener = new Listener({
      ...options,
      protocols: ['h2', 'http/1.1'],
      onConnection: (connection) => this.accept(connection),
    });
    // `100 Continue` is sent only once the body is wanted.
    for (const event of ['request', 'checkContinue']) {
      this.http1.on(event, this.onRequest);
      this.http2.on(event, this.onRequest);
    }
  }

  listen(host: string, port: number): Promise<AddressInfo> {
    return this.listener.listen(host, port);
  }

  close(): Promise<void> {
    return this.listener.close(() => this.options.gate.stop());
  }

  private accept(connection: Connection): void {
    const { socket } = connection;
    const exchanges = new Set<Exchange>();
    const idle = setTimeout(
      () => exchanges.size === 0 && socket.destroy(),
      this.options.limits.helloTimeoutMs,
    );
    this.clients.set(connection, { exchanges, turns: new Queue(), idle });
    socket.once('close', () => {
      clearTimeout(idle);
      for (const { visit } of exchanges) {
        visit.end();
        visit.leave();
      }
    });
    const serve = (isHttp2: boolean): boolean =>
      (isHttp2 ? this.http2 : this.http1).emit('connection', socket);
    if (this.options.identity) serve((socket as TLSSocket).alpnProtocol === 'h2');
    else {
      // Without TLS, only its first bytes tell HTTP/2 (RFC 9113 §3.4).
      socket.once('data', (bytes: Buffer) => {
        const isHttp2 = bytes.toString('latin1', 0, 3) === 'PRI';
        socket.pause().unshift(bytes);
        serve(isHttp2);
        if (!isHttp2) socket.resume();
      });
    }
  }

  private readonly onRequest = (request: IncomingMessage, response: ServerResponse): void => {
    const { gate, limits } = this.options;
    const connection = this.listener.find(request.socket);
    const client = connection && this.clients.get(connection);
    const isHttp1 = request.httpVersionMajor === 1;
    if (!client || (isHttp1 && client.exchanges.size >= MOST_REQUESTS)) return void request.socket.destroy();
    const visit = gate.begin(connection, 'restconf');
    const exchange = new Exchange(request, response, visit, limits);
    let isAnswered = false;
    let unread: NodeJS.Timeout | undefined;
    client.exchanges.add(exchange);
    request.on('error', () => visit.end());
    response.on('error', () => visit.end());
    response.once('close', () => {
      clearTimeout(unread);
      if (!isAnswered) visit.end();
      visit.leave();
      client.exchanges.delete(exchange);
      if (!connection.socket.destroyed) client.idle.refresh();
    });
    const answer = async (): Promise<void> => {
      await this.answer(exchange);
      isAnswered = true;
      // The end of a reply, too, may find a client that reads nothing.
      if (client.exchanges.has(exchange))
        unread = setTimeout(() => connection.socket.destroy(), limits.sendTimeoutMs).unref();
    };
    void (isHttp1 ? client.turns.run(answer) : answer());
  };

  /** Never fails. */
  private async answer(exchange: Exchange): Promise<void> {
    const { site } = this.options;
    try {
      checkOrigin(exchange);
      await site.answer(exchange);
    } catch (error) {
      const refusal = exchange.visit.explain(error, exchange.method);
      if (!refusal || exchange.hasReplied) return exchange.breakOff();
      exchange.endsConnection = refusal instanceof TurnedAway && refusal.endsConnection;
      await exchange.reply(site.describeRefusal(exchange, refusal)).catch(() => exchange.breakOff());
    }
  }
}

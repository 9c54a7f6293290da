// A listening socket, and the limits on those who connect to it. They are the same for every protocol.
import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import type { Logger } from 'pino';
import type { Limits } from '../../service/index.js';

/** How long a peer gets to take our last bytes and hang up. */
const LINGER_MS = 1000;

/** Linux refuses a longer time. */
const LONGEST_TCP_KEEPALIVE_MS = 32_767_000;

/** Has TCP probe a peer once it has been silent for as long as the limits allow. */
export function keepAlive(
  socket: Socket,
  limits: Pick<Limits, 'keepaliveIntervalMs' | 'keepaliveProbes'>,
): void {
  const silenceMs = limits.keepaliveIntervalMs * (limits.keepaliveProbes + 1);
  socket.setKeepAlive(true, Math.min(Math.max(silenceMs, 1000), LONGEST_TCP_KEEPALIVE_MS));
}

export function sourceOf({ remoteAddress = '' }: Socket): string {
  return remoteAddress.replace(/^::ffff:(?=.*\.)/, '');
}

/** Owns the sockets, which the libraries of the protocols would neither time out nor close. */
export class Admissions {
  // With Nagle's algorithm a round trip takes 40 ms instead of 1.
  private readonly tcp = createServer({ noDelay: true }, (socket) => this.admit(socket));
  private readonly sockets = new Set<Socket>();
  /** Those that have not logged in, oldest first. */
  private readonly pending = new Map<Socket, { readonly source: string; readonly timer: NodeJS.Timeout }>();

  constructor(
    private readonly options: { readonly limits: Limits; readonly logger: Logger },
    private readonly onSocket: (socket: Socket) => void,
  ) {}

  async listen(host: string, port: number): Promise<AddressInfo> {
    await once(this.tcp.listen({ host, port, backlog: this.options.limits.pendingLogins }), 'listening');
    this.tcp.on('error', (error) => this.options.logger.error({ err: error }, 'cannot accept a connection'));
    return this.tcp.address() as AddressInfo;
  }

  isPending(socket: Socket): boolean {
    return this.pending.has(socket);
  }

  /** Notes a login. If there is no room for it, gives the reason, and the caller hangs up. */
  loggedIn(socket: Socket): string | undefined {
    const { limits, logger } = this.options;
    this.endPending(socket);
    if (this.sockets.size - this.pending.size <= limits.connections) return undefined;
    const reason = `The server has reached its limit of ${limits.connections} connections.`;
    logger.warn({ source: sourceOf(socket), reason }, 'connection cut');
    return reason;
  }

  /** Takes no more connections, lets `drain` end what is under way, and then hangs up. */
  async close(drain: () => Promise<void>): Promise<void> {
    const closed = new Promise((resolve) => this.tcp.close(resolve));
    for (const socket of this.pending.keys()) socket.destroy();
    await drain();
    for (const socket of this.sockets) socket.end();
    const timer = setTimeout(() => {
      for (const socket of this.sockets) socket.destroy();
    }, LINGER_MS);
    await closed;
    clearTimeout(timer);
  }

  private admit(socket: Socket): void {
    const { limits } = this.options;
    // Turning the newcomer away instead would let idle connections keep everybody out.
    if (this.pending.size >= limits.pendingLogins) this.displaceOne();
    const timer = setTimeout(() => socket.destroy(), limits.loginTimeoutMs);
    this.pending.set(socket, { source: sourceOf(socket), timer });
    this.sockets.add(socket);
    // Each of a connection's sessions may wait for the socket to drain.
    socket.setMaxListeners(0);
    socket.once('close', () => {
      this.endPending(socket);
      this.sockets.delete(socket);
    });
    this.onSocket(socket);
  }

  /** The oldest of the address that has the most, so that a flood from one address displaces only itself. */
  private displaceOne(): void {
    const counts = new Map<string, number>();
    for (const { source } of this.pending.values()) counts.set(source, (counts.get(source) ?? 0) + 1);
    const most = [...counts.values()].reduce((a, b) => Math.max(a, b), 0);
    for (const [socket, { source }] of this.pending) {
      if (counts.get(source) !== most) continue;
      this.options.logger.warn({ source }, 'too many pending logins');
      this.endPending(socket);
      this.sockets.delete(socket);
      socket.destroy();
      return;
    }
  }

  private endPending(socket: Socket): void {
    clearTimeout(this.pending.get(socket)?.timer);
    this.pending.delete(socket);
  }
}

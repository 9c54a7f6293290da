import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import ssh2, { type Algorithms, type ClientInfo, type Connection } from 'ssh2';
import { LONGEST_TIMER_MS } from '../../../base/index.js';
import { type ConnectionOptions, SshConnection } from './connection.js';
import { TcpTable } from './tcp-table.js';

export interface ListenerOptions extends ConnectionOptions {
  readonly hostKey: string;
}

/** No SHA-1 and no CBC; no large Diffie-Hellman groups, which hold the thread for seconds; no compression. */
const ALGORITHMS: Algorithms = {
  kex: [
    'curve25519-sha256',
    'curve25519-sha256@libssh.org',
    'ecdh-sha2-nistp256',
    'ecdh-sha2-nistp384',
    'ecdh-sha2-nistp521',
    'diffie-hellman-group14-sha256',
  ],
  cipher: [
    'aes128-gcm@openssh.com',
    'aes256-gcm@openssh.com',
    'chacha20-poly1305@openssh.com',
    'aes128-ctr',
    'aes192-ctr',
    'aes256-ctr',
  ],
  hmac: ['hmac-sha2-256-etm@openssh.com', 'hmac-sha2-512-etm@openssh.com', 'hmac-sha2-256', 'hmac-sha2-512'],
  compress: ['none'],
};

/** How long a peer gets to take our last bytes and hang up. */
const LINGER_MS = 1000;

const peerName = (address: string | undefined, port: number | undefined): string => `${address} ${port}`;

interface PendingLogin {
  readonly socket: Socket;
  readonly address: string | undefined;
  readonly timer: NodeJS.Timeout;
}

/** Owns the sockets, which ssh2 would neither time out nor close, and hands them to ssh2. */
export class SshListener {
  // With Nagle's algorithm a round trip takes 40 ms instead of 1.
  private readonly tcp = createServer({ noDelay: true }, (socket) => this.admit(socket));
  private readonly ssh: ssh2.Server;
  private readonly sockets = new Set<Socket>();
  /** By peer, oldest first. */
  private readonly pendingLogins = new Map<string, PendingLogin>();
  private tcpTable: TcpTable | undefined;

  constructor(private readonly options: ListenerOptions) {
    const config = {
      hostKeys: [options.hostKey],
      ident: 'Signalbox',
      algorithms: ALGORITHMS,
      // ssh2 would drop a peer that answers no keepalive, and cannot be told to send none.
      keepaliveInterval: LONGEST_TIMER_MS,
      keepaliveCountMax: Number.MAX_SAFE_INTEGER,
    };
    this.ssh = new ssh2.Server(config, (client, info) => this.greet(client, info));
  }

  /** Returns the port. */
  async listen(host: string, port: number): Promise<number> {
    await once(this.tcp.listen({ host, port, backlog: this.options.limits.pendingLogins }), 'listening');
    this.tcp.on('error', (error) => this.options.logger.error({ err: error }, 'cannot accept a connection'));
    const address = this.tcp.address() as AddressInfo;
    this.tcpTable = TcpTable.open(address);
    return address.port;
  }

  /** Takes no more connections, lets `drain` end the sessions, and then hangs up. */
  async close(drain: () => Promise<void>): Promise<void> {
    const closed = new Promise((resolve) => this.tcp.close(resolve));
    for (const { socket } of this.pendingLogins.values()) socket.destroy();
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
    const peer = peerName(socket.remoteAddress, socket.remotePort);
    // Turning the newcomer away instead would let idle connections keep everybody out.
    if (this.pendingLogins.size >= limits.pendingLogins) this.displaceOne();
    const timer = setTimeout(() => socket.destroy(), limits.loginTimeoutMs);
    this.pendingLogins.set(peer, { socket, address: socket.remoteAddress, timer });
    this.sockets.add(socket);
    // Each of a connection's sessions may wait for the socket to drain.
    socket.setMaxListeners(0);
    socket.once('close', () => {
      clearTimeout(timer);
      this.endPending(peer, socket);
      this.sockets.delete(socket);
    });
    this.ssh.injectSocket(socket);
  }

  /** The oldest of the address that has the most, so that a flood from one address displaces only itself. */
  private displaceOne(): void {
    const counts = new Map<string | undefined, number>();
    for (const { address } of this.pendingLogins.values())
      counts.set(address, (counts.get(address) ?? 0) + 1);
    const most = [...counts.values()].reduce((a, b) => Math.max(a, b), 0);
    for (const [peer, { socket, address }] of this.pendingLogins) {
      if (counts.get(address) !== most) continue;
      this.options.logger.warn({ source: address }, 'too many pending logins');
      this.endPending(peer, socket);
      this.sockets.delete(socket);
      socket.destroy();
      return;
    }
  }

  private greet(client: Connection, { ip, port, header }: ClientInfo): void {
    const { limits, logger } = this.options;
    const peer = peerName(ip, port);
    const socket = this.pendingLogins.get(peer)?.socket;
    if (!socket) {
      client.on('error', () => undefined).end();
      return;
    }
    client.once('ready', () => {
      this.endPending(peer, socket);
      if (this.sockets.size - this.pendingLogins.size <= limits.connections) return;
      const reason = `The server has reached its limit of ${limits.connections} connections.`;
      logger.warn({ source: ip, reason }, 'connection cut');
      client.end();
      socket.destroySoon();
    });
    new SshConnection(
      client,
      socket,
      { software: header.versions.software, table: this.tcpTable },
      this.options,
    );
  }

  private endPending(peer: string, socket: Socket): void {
    const pending = this.pendingLogins.get(peer);
    if (pending?.socket !== socket) return;
    clearTimeout(pending.timer);
    this.pendingLogins.delete(peer);
  }
}

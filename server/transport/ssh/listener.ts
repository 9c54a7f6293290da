import type { Socket } from 'node:net';
import ssh2, { type Algorithms, type ClientInfo, type Connection } from 'ssh2';
import { LONGEST_TIMER_MS } from '../../../base/index.js';
import { Admissions } from '../admissions.js';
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

const peerName = (address: string | undefined, port: number | undefined): string => `${address} ${port}`;

/** Hands the admitted sockets to ssh2. */
export class SshListener {
  private readonly admissions: Admissions;
  private readonly ssh: ssh2.Server;
  /** By peer, since ssh2 does not tell which socket a connection has. */
  private readonly sockets = new Map<string, Socket>();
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
    this.admissions = new Admissions(options, (socket) => this.inject(socket));
  }

  /** Returns the port. */
  async listen(host: string, port: number): Promise<number> {
    const address = await this.admissions.listen(host, port);
    this.tcpTable = TcpTable.open(address);
    return address.port;
  }

  /** Takes no more connections, lets `drain` end the sessions, and then hangs up. */
  close(drain: () => Promise<void>): Promise<void> {
    return this.admissions.close(drain);
  }

  private inject(socket: Socket): void {
    const peer = peerName(socket.remoteAddress, socket.remotePort);
    this.sockets.set(peer, socket);
    socket.once('close', () => this.sockets.get(peer) === socket && this.sockets.delete(peer));
    this.ssh.injectSocket(socket);
  }

  private greet(client: Connection, { ip, port, header }: ClientInfo): void {
    const socket = this.sockets.get(peerName(ip, port));
    if (!socket || !this.admissions.isPending(socket)) {
      client.on('error', () => undefined).end();
      return;
    }
    client.once('ready', () => {
      if (this.admissions.loggedIn(socket) === undefined) return;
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
}

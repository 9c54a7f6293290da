// Accepts TCP connections, with TLS if it has an identity, and tells a protocol who is at the other end.
import type { AddressInfo, Socket } from 'node:net';
import { createServer, type PeerCertificate, type Server, type TLSSocket } from 'node:tls';
import type { Logger } from 'pino';
import { LONGEST_TIMER_MS } from '../../../base/index.js';
import type { Credentials, Limits } from '../../../service/index.js';
import { Admissions, keepAlive, sourceOf } from '../admissions.js';
import type { TlsIdentity, TlsSettings } from './identity.js';

export interface Connection {
  /** What the protocol reads and writes: the TLS socket, if there is TLS. */
  readonly socket: Socket;
  readonly sourceHost: string;
  /** What the client's certificate proves, if it gave one. */
  readonly certificate: Extract<Credentials, { method: 'certificate' }> | undefined;
  /** Notes a login. If there is no room for it, gives the reason. */
  loggedIn(): string | undefined;
}

interface ListenerOptions {
  /** Without it, connections are plain. */
  readonly identity: TlsIdentity | undefined;
  /** For ALPN, the preferred one first. */
  readonly protocols: string[];
  readonly limits: Limits;
  readonly logger: Logger;
  onConnection(connection: Connection): void;
}

/** What the libraries of protocols tell of a socket that they were given. */
export type Endpoints = Partial<Pick<Socket, 'localAddress' | 'remoteAddress' | 'remotePort'>>;

const nameOf = ({ localAddress, remoteAddress, remotePort }: Endpoints): string =>
  `${localAddress} ${remoteAddress} ${remotePort}`;

/** RFC 7589 §7, with the map type common-name. A subject with none, or with several, names nobody. */
function credentialsOf({ subject, valid_to }: PeerCertificate): Connection['certificate'] {
  return {
    method: 'certificate',
    user: typeof subject?.CN === 'string' ? subject.CN : '',
    notAfter: Date.parse(valid_to),
  };
}

export class Listener {
  private readonly admissions: Admissions;
  private readonly accepted = new Map<string, { readonly tcp: Socket; connection?: Connection }>();
  private tls: { readonly settings: TlsSettings; readonly server: Server } | undefined;

  constructor(private readonly options: ListenerOptions) {
    this.admissions = new Admissions(options, (tcp) => this.accept(tcp));
  }

  listen(host: string, port: number): Promise<AddressInfo> {
    return this.admissions.listen(host, port);
  }

  /** Undefined once the connection has closed. */
  find(endpoints: Endpoints): Connection | undefined {
    return this.accepted.get(nameOf(endpoints))?.connection;
  }

  /** Takes no more connections, lets `drain` end what is under way, and then hangs up. */
  close(drain: () => Promise<void>): Promise<void> {
    return this.admissions.close(async () => {
      await drain();
      for (const { connection } of this.accepted.values()) connection?.socket.destroySoon();
    });
  }

  private accept(tcp: Socket): void {
    const { identity, limits } = this.options;
    const name = nameOf(tcp);
    this.accepted.set(name, { tcp });
    tcp.on('error', () => tcp.destroy());
    tcp.once('close', () => this.accepted.get(name)?.tcp === tcp && this.accepted.delete(name));
    keepAlive(tcp, limits);
    if (identity) this.serverFor(identity).emit('connection', tcp);
    else this.handOver(tcp, undefined);
  }

  /** New settings get a new server, so that no session is resumed that the old authorities vouched for. */
  private serverFor(identity: TlsIdentity): Server {
    const { protocols, logger } = this.options;
    const settings = identity.current();
    if (this.tls?.settings === settings) return this.tls.server;
    const server = createServer(
      {
        ...settings.context,
        ALPNProtocols: protocols,
        requestCert: identity.asksForCertificates,
        // A client without a certificate may still have a password.
        rejectUnauthorized: false,
        // The time to log in covers the handshake.
        handshakeTimeout: LONGEST_TIMER_MS,
      },
      (socket) => this.secured(socket),
    );
    server.on('tlsClientError', ({ message }, socket) => {
      logger.debug({ source: sourceOf(socket), reason: message }, 'connection failed');
      socket.destroy();
    });
    this.tls = { settings, server };
    return server;
  }

  private secured(socket: TLSSocket): void {
    socket.on('error', () => socket.destroy());
    // A second handshake could bring another certificate.
    socket.disableRenegotiation();
    const certificate = socket.getPeerCertificate();
    if (!certificate?.raw) this.handOver(socket, undefined);
    else if (socket.authorized) this.handOver(socket, credentialsOf(certificate));
    else {
      const entry = { source: sourceOf(socket), method: 'certificate', reason: socket.authorizationError };
      this.options.logger.warn(entry, 'login refused');
      socket.destroy();
    }
  }

  private handOver(socket: Socket, certificate: Connection['certificate']): void {
    const accepted = this.accepted.get(nameOf(socket));
    if (!accepted) return void socket.destroy();
    const loggedIn = (): string | undefined => this.admissions.loggedIn(accepted.tcp);
    accepted.connection = { socket, sourceHost: sourceOf(socket), certificate, loggedIn };
    this.options.onConnection(accepted.connection);
  }
}

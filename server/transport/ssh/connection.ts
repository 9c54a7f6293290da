import type { Socket } from 'node:net';
import type { Logger } from 'pino';
import type { AuthContext, AuthenticationType, Connection, Session } from 'ssh2';
import type { Limits, Logins } from '../../../service/index.js';
import { sourceOf } from '../admissions.js';
import type { Transport } from '../transport.js';
import { acceptsLogin } from './authenticator.js';
import { ChannelTransport } from './channel-transport.js';
import { type LivenessOptions, watchLiveness } from './liveness.js';

export interface ConnectionOptions {
  readonly logins: Logins;
  readonly limits: Limits;
  readonly logger: Logger;
  readonly onTransport: (transport: Transport) => void;
}

const METHODS: AuthenticationType[] = ['publickey', 'password'];
const LONGEST_LOGGED_NAME = 64;
/** Many times what a key exchange and a login with large keys take. */
const MOST_BYTES_BEFORE_LOGIN = 256 * 1024;
const CHUNK_ALLOWANCE = 64 * 1024;

/** ssh2 has no public call for this. */
function sendKeepalive(client: Connection): void {
  (client as unknown as { _protocol: { ping(): void } })._protocol.ping();
}

/** One client's connection: a login, then any number of `netconf` channels. ssh2 refuses all else. */
export class SshConnection {
  private readonly gone = new AbortController();
  private readonly transports = new Set<ChannelTransport>();
  private readonly address: string;
  private user: string | undefined;
  private attempts = 0;
  private channels = 0;

  constructor(
    private readonly client: Connection,
    private readonly socket: Socket,
    peer: Pick<LivenessOptions, 'software' | 'table'>,
    private readonly options: ConnectionOptions,
  ) {
    this.address = sourceOf(socket);
    client.on('authentication', (attempt) => void this.authenticate(attempt));
    client.on('session', (accept, reject) =>
      this.user === undefined || !this.hasRoomForChannel() ? reject() : this.offer(accept(), this.user),
    );
    client.once('ready', () =>
      watchLiveness(socket, {
        limits: options.limits,
        ...peer,
        probe: () => sendKeepalive(client),
        onDead: (reason) => this.cut(reason),
        onError: (error) => options.logger.warn({ err: error }, 'cannot tell whether a peer is alive'),
      }),
    );
    socket.on('data', () => this.checkFlow());
    client.on('error', (error) => this.failed(error));
    client.on('end', () => this.lost());
    client.on('close', () => this.lost());
  }

  private async authenticate(attempt: AuthContext): Promise<void> {
    const { logins, limits, logger } = this.options;
    const { username, method } = attempt;
    const entry = { user: username.slice(0, LONGEST_LOGGED_NAME), source: this.address, method };
    try {
      if (++this.attempts > limits.loginAttempts) throw new Error('There were too many login attempts.');
      if (!(await acceptsLogin(logins, attempt, this.address, this.gone.signal))) {
        // Clients offer every key that they have, and `none`, as a matter of course.
        logger[method === 'password' ? 'warn' : 'debug'](entry, 'login refused');
        attempt.reject(METHODS);
        return;
      }
      if (attempt.method !== 'publickey' || attempt.signature) {
        this.user = username;
        logger.info(entry, 'login');
      }
      attempt.accept();
    } catch (error) {
      if (this.gone.signal.aborted) return;
      logger.warn(
        { ...entry, reason: error instanceof Error ? error.message : String(error) },
        'login refused',
      );
      this.client.end();
      this.hangUp();
    }
  }

  private hasRoomForChannel(): boolean {
    const { idleChannels } = this.options.limits;
    if (this.channels < idleChannels) return true;
    const inUse = [...this.transports].filter(({ closed }) => !closed.aborted).length;
    return this.channels - inUse < idleChannels;
  }

  /** ssh2 keeps whatever a peer sends past its window, and answers a peer that reads no answer. */
  private checkFlow(): void {
    const reason = this.gone.signal.aborted ? undefined : this.excess();
    if (reason !== undefined) this.cut(reason);
  }

  private cut(reason: string): void {
    this.options.logger.warn({ user: this.user, source: this.address, reason }, 'connection cut');
    this.lost();
    this.socket.destroy();
  }

  private excess(): string | undefined {
    const { pipelineBytes } = this.options.limits;
    if (this.user === undefined && this.socket.bytesRead > MOST_BYTES_BEFORE_LOGIN)
      return `The peer has sent more than ${MOST_BYTES_BEFORE_LOGIN} bytes without logging in.`;
    // Each session may have a chunk under way.
    if (this.socket.writableLength > pipelineBytes + this.transports.size * CHUNK_ALLOWANCE)
      return `The peer has left more than ${pipelineBytes} bytes unread.`;
    let abandoned = 0;
    for (const { backlog, closed } of this.transports) {
      if (closed.aborted) abandoned += backlog;
      if (Math.max(backlog, abandoned) > pipelineBytes)
        return `The peer has sent more than ${pipelineBytes} bytes ahead of the server.`;
    }
    return undefined;
  }

  private offer(session: Session, user: string): void {
    this.channels++;
    let transport: ChannelTransport | undefined;
    session.on('subsystem', (accept, reject, { name }) => {
      // ssh2 passes no `reject` when the client wants no answer, and `accept` gives nothing a second time.
      const channel = name === 'netconf' && !transport ? accept() : reject?.();
      if (!channel) return;
      transport = new ChannelTransport(channel, this.socket, user, this.address);
      this.transports.add(transport);
      this.options.onTransport(transport);
    });
    session.once('close', () => {
      // ssh2 never forgets a channel that is closed unused, so that one still counts.
      if (!transport) return;
      this.channels--;
      this.transports.delete(transport);
      transport.lost();
    });
  }

  private failed(error: Error): void {
    // Many clients reset the connection after an orderly close-session.
    const inUse = [...this.transports].some(({ closed }) => !closed.aborted);
    const entry = { user: this.user, source: this.address, reason: error.message };
    this.options.logger[inUse ? 'warn' : 'debug'](entry, 'connection failed');
    this.hangUp();
  }

  private hangUp(): void {
    this.lost();
    // ssh2 only half-closes the socket, which a dead peer would leave open.
    setImmediate(() => this.socket.destroy());
  }

  private lost(): void {
    if (this.gone.signal.aborted) return;
    this.gone.abort();
    if (this.user === undefined && this.attempts > 0) {
      this.options.logger.warn({ source: this.address, attempts: this.attempts }, 'left without logging in');
    }
    for (const transport of this.transports) transport.lost();
  }
}

// For the protocols in which each request logs in by itself: the login, the limit on requests under way, and their end.
import { setMaxListeners } from 'node:events';
import type { Logger } from 'pino';
import { Cancelled } from '../../../base/index.js';
import type { Protocol } from '../../../datastore/index.js';
import type { Credentials, Limits, Login, Logins, Principal } from '../../../service/index.js';
import { describeCauses, INTERNAL_ERROR } from '../../../service/index.js';
import { asRefusal, Refusal } from '../../../yang/index.js';
import type { Connection } from '../tls/listener.js';

const LONGEST_LOGGED_NAME = 64;

/** A refusal that is about the client or the server, and not about what the request asks. */
export class TurnedAway extends Refusal {
  constructor(
    readonly reason: 'unauthenticated' | 'unavailable',
    message: string,
    /** The connection is of no more use. */
    readonly endsConnection = false,
  ) {
    super({
      tag: reason === 'unavailable' ? 'resource-denied' : 'access-denied',
      layer: 'protocol',
      message,
    });
  }
}

const shuttingDown = (): TurnedAway => new TurnedAway('unavailable', 'The server is shutting down.', true);

interface GateOptions {
  readonly logins: Logins;
  readonly limits: Limits;
  readonly logger: Logger;
}

/** One request, from its arrival to the end of its reply. */
export class Visit {
  private readonly ending = new AbortController();
  /** Aborted when nobody waits any more. Its reason is a Refusal if the server has ended the request. */
  readonly signal: AbortSignal = this.ending.signal;
  /** It has no end of its own, as a subscription has none. */
  isLasting = false;
  login: Login | undefined;
  private recheck: NodeJS.Timeout | undefined;

  constructor(
    readonly connection: Connection,
    private readonly protocol: Protocol,
    private readonly options: GateOptions,
    private readonly onLeave: () => void,
  ) {}

  get principal(): Principal {
    if (!this.login) throw new Error('The request has not logged in.');
    return { user: this.login.user, sourceHost: this.connection.sourceHost, protocol: this.protocol };
  }

  /** From now on a shutdown does not wait for it, and it ends within a keepalive interval of its credentials. */
  becomeLasting(): void {
    const revoke = (): void =>
      this.end(new TurnedAway('unauthenticated', 'The credentials are no longer valid.'));
    this.isLasting = true;
    // Each path of a subscription listens for the end.
    setMaxListeners(0, this.signal);
    this.recheck ??= setInterval(
      () => void this.login?.holds().then((holds) => holds || revoke(), revoke),
      this.options.limits.keepaliveIntervalMs,
    ).unref();
  }

  end(reason: Error = new Cancelled()): void {
    this.ending.abort(reason);
  }

  /** Must be called when the reply is over, however it ended. */
  leave(): void {
    clearInterval(this.recheck);
    this.onLeave();
  }

  /** Logs a failure, and gives what the client is to be told. Undefined if the client has gone. */
  explain(thrown: unknown, operation: string): Refusal | undefined {
    const { logger } = this.options;
    const error: unknown = thrown instanceof Cancelled && this.signal.aborted ? this.signal.reason : thrown;
    const entry = { user: this.login?.user, protocol: this.protocol, operation };
    if (error instanceof Cancelled) {
      if (!this.isLasting) logger.info(entry, 'request cancelled');
      return undefined;
    }
    const refusal = asRefusal(error);
    if (!refusal) logger.error({ ...entry, err: error }, 'internal error');
    // Not the messages, which may quote a secret. A refused login is in the log already.
    else if (this.login) logger.warn({ ...entry, ...describeCauses(refusal.errors) }, 'request refused');
    return refusal ?? new Refusal(INTERNAL_ERROR);
  }
}

export class Gate {
  /** Those that have logged in. */
  private readonly visits = new Set<Visit>();
  private readonly records = new WeakMap<Connection, { user?: string; failures: number }>();
  private onEmpty: (() => void) | undefined;
  private stopped: Promise<void> | undefined;

  constructor(private readonly options: GateOptions) {}

  begin(connection: Connection, protocol: Protocol): Visit {
    const visit: Visit = new Visit(connection, protocol, this.options, () => {
      if (this.visits.delete(visit) && this.visits.size === 0) this.onEmpty?.();
    });
    return visit;
  }

  /** Without credentials of its own, a request has those of its connection's certificate. Throws `TurnedAway`. */
  async logIn(visit: Visit, offered: Credentials | undefined): Promise<void> {
    const { limits, logins, logger } = this.options;
    const { connection, signal } = visit;
    const credentials = offered ?? connection.certificate;
    if (!credentials)
      throw new TurnedAway('unauthenticated', 'Log in with a password, a token or a client certificate.');
    const record = this.records.get(connection) ?? { failures: 0 };
    this.records.set(connection, record);
    if (record.failures >= limits.loginAttempts)
      throw new TurnedAway('unauthenticated', 'There were too many login attempts.', true);

    const source = connection.sourceHost;
    const login = await logins.logIn(credentials, source, signal);
    if (signal.aborted) throw new Cancelled();
    if (!login) {
      const user = 'user' in credentials ? credentials.user.slice(0, LONGEST_LOGGED_NAME) : undefined;
      logger.warn({ user, source, method: credentials.method }, 'login refused');
      throw new TurnedAway(
        'unauthenticated',
        WRONG[credentials.method],
        ++record.failures >= limits.loginAttempts,
      );
    }

    const noRoom = record.user === undefined ? connection.loggedIn() : undefined;
    if (noRoom !== undefined) throw new TurnedAway('unavailable', noRoom, true);
    visit.login = login;
    if (record.user !== login.user)
      logger.info({ ...visit.principal, sourceHost: undefined, source, method: login.method }, 'login');
    record.user = login.user;
    if (this.stopped) throw shuttingDown();
    if (this.visits.size >= limits.sessions)
      throw new TurnedAway(
        'unavailable',
        `The server has reached its limit of ${limits.sessions} requests under way.`,
      );
    this.visits.add(visit);
  }

  /** Ends the subscriptions, and resolves once the other requests have been answered, or have had their time. */
  stop(): Promise<void> {
    this.stopped ??= this.drain();
    return this.stopped;
  }

  private async drain(): Promise<void> {
    for (const visit of this.visits) if (visit.isLasting) visit.end(shuttingDown());
    if (this.visits.size === 0) return;
    await new Promise<void>((resolve) => {
      const timer = setTimeout(resolve, this.options.limits.shutdownTimeoutMs);
      this.onEmpty = () => {
        clearTimeout(timer);
        resolve();
      };
    });
    for (const visit of this.visits) visit.end(shuttingDown());
  }
}

const WRONG = {
  password: 'The user name or the password is wrong.',
  token: 'The token is wrong, has expired or has been revoked.',
  certificate: "The client certificate has expired, or its common name is no user's name.",
} as const;

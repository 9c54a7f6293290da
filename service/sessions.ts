// Sessions, as locks, confirmed commits and RFC 6470's events know them. A request needs none.

import { EventEmitter } from 'node:events';
import type { Logger } from 'pino';
import type { Protocol } from '../datastore/index.js';
import { incremented } from './counter.js';

/** Who makes a request, as a protocol has authenticated them. */
export interface Principal {
  readonly user: string;
  readonly sourceHost?: string | undefined;
  readonly protocol?: Protocol | undefined;
  /** Without one, the request can hold no lock, and confirm a commit only by its `persist` token. */
  readonly session?: Session | undefined;
}

export interface Termination {
  /** As RFC 6470 names them. */
  readonly reason: 'closed' | 'killed' | 'dropped' | 'timeout' | 'bad-hello' | 'other';
  readonly killedBy?: number;
  /** What went wrong, for the peer and the log. */
  readonly failure?: string;
}

/** The connection that carries a session. */
export interface Peer {
  readonly user: string;
  readonly sourceHost: string;
  /** Aborted when nothing more can be sent, whichever side has closed. */
  readonly closed: AbortSignal;
  /** With a reason, the peer is told of a failure. */
  close(failure?: string): void;
}

export class Session {
  readonly principal: Principal;
  readonly loginTime = new Date();
  /** Its entries name the user and the session. */
  readonly log: Logger;
  private released: Promise<void> | undefined;

  constructor(
    readonly id: number,
    private readonly peer: Peer,
    logger: Logger,
    private readonly free: (termination: Termination) => Promise<void>,
  ) {
    this.principal = { user: peer.user, sourceHost: peer.sourceHost, protocol: 'netconf', session: this };
    this.log = logger.child({ user: peer.user, session: id });
    peer.closed.addEventListener('abort', () => void this.end({ reason: 'dropped' }));
  }

  get ended(): boolean {
    return this.released !== undefined;
  }

  /** Frees what the session holds, once, but leaves its connection open for a last reply. It never fails. */
  release(termination: Termination): Promise<void> {
    this.released ??= this.free(termination);
    return this.released;
  }

  /** Closes the connection at once, and resolves when the session's locks are free. */
  end(termination: Termination): Promise<void> {
    const released = this.release(termination);
    this.peer.close(termination.failure);
    return released;
  }
}

interface SessionEvents {
  /** The protocol emits this once the session can make requests. */
  start: [session: Session];
  /** The session is no longer open, and its locks are about to be freed. */
  ending: [session: Session, termination: Termination];
  /** Its locks are free. A session that never started ends too. */
  end: [session: Session, termination: Termination];
}

/** The open sessions of all protocols. */
export class Sessions extends EventEmitter<SessionEvents> {
  private readonly byId = new Map<number, Session>();
  private lastId = 0;

  constructor(
    private readonly logger: Logger,
    private readonly freeHoldings: (session: Session) => Promise<void>,
  ) {
    super();
  }

  get size(): number {
    return this.byId.size;
  }

  find(id: number): Session | undefined {
    return this.byId.get(id);
  }

  open(peer: Peer): Session {
    do this.lastId = incremented(this.lastId);
    while (this.lastId === 0 || this.byId.has(this.lastId));
    const session: Session = new Session(this.lastId, peer, this.logger, (termination) =>
      this.release(session, termination),
    );
    this.byId.set(session.id, session);
    session.log.info({ source: peer.sourceHost }, 'session opened');
    return session;
  }

  private async release(session: Session, termination: Termination): Promise<void> {
    this.byId.delete(session.id);
    this.emit('ending', session, termination);
    session.log.info(termination, 'session ended');
    try {
      await this.freeHoldings(session);
    } catch (error) {
      session.log.error({ err: error }, 'cannot free what the session held');
    }
    this.emit('end', session, termination);
  }
}

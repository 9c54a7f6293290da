import { EventEmitter } from 'node:events';
import type { Logger } from 'pino';
import type { HeapGuard } from '../../../base/index.js';
import { incremented } from '../../../service/index.js';
import type { Transport } from '../../transport/index.js';
import { Session, type Termination, zeroCounters } from './session.js';

interface SessionEvents {
  /** The hellos have been exchanged. */
  start: [session: Session];
  /** Also for a session that never got that far. */
  end: [session: Session, termination: Termination];
}

/** The open sessions, and the statistics of RFC 6022 §2.1.5. */
export class Sessions extends EventEmitter<SessionEvents> {
  readonly startTime = new Date();
  readonly statistics = { 'in-bad-hellos': 0, 'in-sessions': 0, 'dropped-sessions': 0, ...zeroCounters() };
  private readonly byId = new Map<number, Session>();
  private lastId = 0;

  constructor(
    private readonly logger: Logger,
    private readonly heap: HeapGuard,
    private readonly freeHoldings: (session: Session) => Promise<void>,
  ) {
    super();
  }

  get size(): number {
    return this.byId.size;
  }

  all(): Session[] {
    return [...this.byId.values()];
  }

  find(id: number): Session | undefined {
    return this.byId.get(id);
  }

  open(transport: Transport, sendTimeoutMs: number): Session {
    do this.lastId = incremented(this.lastId);
    while (this.lastId === 0 || this.byId.has(this.lastId));
    const session = new Session({
      id: this.lastId,
      transport,
      heap: this.heap,
      sendTimeoutMs,
      logger: this.logger,
      totals: this.statistics,
      release: (ended, termination) => this.release(ended, termination),
    });
    this.byId.set(session.id, session);
    this.count('in-sessions');
    session.log.info({ source: session.sourceHost }, 'session opened');
    return session;
  }

  private async release(session: Session, termination: Termination): Promise<void> {
    const { reason } = termination;
    this.byId.delete(session.id);
    if (reason === 'bad-hello') this.count('in-bad-hellos');
    else if (reason !== 'closed' && reason !== 'killed') this.count('dropped-sessions');
    session.log.info(termination, 'session ended');
    try {
      await this.freeHoldings(session);
    } catch (error) {
      session.log.error({ err: error }, 'cannot free what the session held');
    }
    this.emit('end', session, termination);
  }

  private count(statistic: keyof Sessions['statistics']): void {
    this.statistics[statistic] = incremented(this.statistics[statistic]);
  }
}

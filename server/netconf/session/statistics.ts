// The counters of RFC 6022 §2.1.4 and §2.1.5.

import type { Session, Termination } from '../../../service/index.js';
import { incremented } from '../../../service/index.js';

type Counters = Record<'in-rpcs' | 'in-bad-rpcs' | 'out-rpc-errors' | 'out-notifications', number>;
export type Counter = keyof Counters;

function zeroCounters(): Counters {
  return { 'in-rpcs': 0, 'in-bad-rpcs': 0, 'out-rpc-errors': 0, 'out-notifications': 0 };
}

export class Statistics {
  readonly startTime = new Date();
  readonly totals = { 'in-bad-hellos': 0, 'in-sessions': 0, 'dropped-sessions': 0, ...zeroCounters() };
  /** The open NETCONF sessions, oldest first. */
  readonly sessions = new Map<Session, Counters>();

  opened(session: Session): void {
    this.sessions.set(session, zeroCounters());
    this.add('in-sessions');
  }

  count(session: Session, counter: Counter): void {
    const own = this.sessions.get(session);
    if (own) own[counter] = incremented(own[counter]);
    this.add(counter);
  }

  ended(session: Session, { reason }: Termination): void {
    if (!this.sessions.delete(session)) return;
    if (reason === 'bad-hello') this.add('in-bad-hellos');
    else if (reason !== 'closed' && reason !== 'killed') this.add('dropped-sessions');
  }

  private add(total: keyof Statistics['totals']): void {
    this.totals[total] = incremented(this.totals[total]);
  }
}

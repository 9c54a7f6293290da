// RFC 6241 §8.4.

import type { Queue } from '../base/index.js';
import { LONGEST_TIMER_MS } from '../base/index.js';
import type { Node } from '../yang/index.js';
import { type ErrorTag, Refusal } from '../yang/index.js';
import { assertInSession, type Caller, SERVER } from './caller.js';
import { announce, type ConfirmedCommitEvent, type DatastoreEvents } from './events.js';
import { lockDenied } from './locks.js';
import type { CommitNotes, Running } from './running.js';
import type { Commit } from './store/format.js';
import type { Store } from './store/store.js';

export interface CommitOptions extends CommitNotes {
  readonly confirmed?: boolean | undefined;
  /** In seconds. */
  readonly confirmTimeout?: number | undefined;
  readonly persist?: string | undefined;
  readonly persistId?: string | undefined;
}

/** What becomes of the pending commit whose `persist` token is `id`. */
export type Settlement = { readonly id: string } & (
  | { readonly action: 'confirm' | 'cancel' }
  | { readonly action: 'extend'; readonly seconds: number }
);

interface Pending {
  /** Running as it was before the first commit of the sequence. */
  readonly base: Node;
  /** Undefined for a persistent one whose session has ended, or that was made outside a session. */
  owner: Caller | undefined;
  readonly token: string | undefined;
  timer?: NodeJS.Timeout;
}

const DEFAULT_TIMEOUT = 600;
const RETRY_MS = 5000;

function refusal(tag: ErrorTag, message: string): Refusal {
  return new Refusal({ tag, layer: 'protocol', message });
}

/** Commits the candidate, with or without the need to confirm. Its callers hold their turn in the queue. */
export class ConfirmedCommits {
  private pending: Pending | undefined;

  constructor(
    private readonly running: Running,
    private readonly store: Store,
    private readonly queue: Queue,
    private readonly events: DatastoreEvents,
  ) {}

  async commit(
    caller: Caller,
    tree: Node,
    options: CommitOptions,
    operation: 'commit' | 'edit' = 'commit',
  ): Promise<Commit | undefined> {
    const { confirmed, confirmTimeout, persist, persistId, ...notes } = options;
    if (!confirmed && (confirmTimeout !== undefined || persist !== undefined)) {
      const message = 'A commit with confirm-timeout or persist also needs <confirmed/>.';
      throw new Refusal({
        tag: 'missing-element',
        layer: 'protocol',
        info: { badElement: 'confirmed' },
        message,
      });
    }
    this.assertMayContinue(caller, persistId);
    const earlier = this.pending;
    const token = persist ?? earlier?.token;
    if (confirmed && token === undefined) assertInSession(caller, 'A confirmed commit without persist');
    const base = earlier?.base ?? this.running.current.tree;
    const revertTo = confirmed ? (this.store.revertTo ?? this.store.lastCommit) : undefined;
    const commit = await this.running.change({ caller, tree, operation, revertTo, ...notes });
    this.stop();
    if (confirmed) {
      const timeout = confirmTimeout ?? DEFAULT_TIMEOUT;
      this.pending = { base, owner: caller.sessionId === 0 ? undefined : caller, token };
      this.expireIn(this.pending, timeout * 1000);
      this.announce({ event: earlier ? 'extend' : 'start', caller, timeout: Math.ceil(timeout) });
    } else if (earlier) this.announce({ event: 'complete', caller });
    return commit;
  }

  async cancel(caller: Caller, persistId: string | undefined): Promise<void> {
    this.assertMayContinue(caller, persistId);
    if (!this.pending) throw refusal('operation-failed', 'There is no confirmed commit to cancel.');
    await this.revert(this.pending, { event: 'cancel', caller }, 'The confirmed commit was cancelled.');
  }

  /** Leaves the candidate alone. */
  async settle(caller: Caller, settlement: Settlement): Promise<void> {
    if (!this.pending) throw refusal('operation-failed', 'No commit awaits confirmation.');
    if (settlement.action === 'cancel') return this.cancel(caller, settlement.id);
    const extension = settlement.action === 'extend' && {
      confirmed: true,
      confirmTimeout: settlement.seconds,
    };
    await this.commit(caller, this.running.current.tree, { persistId: settlement.id, ...extension }, 'edit');
  }

  async sessionEnded(sessionId: number): Promise<void> {
    const { pending } = this;
    if (pending?.owner?.sessionId !== sessionId) return;
    const caller = pending.owner;
    pending.owner = undefined;
    if (pending.token !== undefined) return;
    await this.revertOrRetry(
      pending,
      { event: 'cancel', caller },
      'The session of the confirmed commit ended.',
    );
  }

  /** RFC 6241 §7.5. */
  assertLockable(caller: Caller): void {
    if (!this.pending || this.pending.owner?.sessionId === caller.sessionId) return;
    throw lockDenied(
      this.pending.owner?.sessionId ?? 0,
      `Running cannot be locked while ${this.describe()}.`,
    );
  }

  /** A revert would silently take away what another session has been told is stored, so that is refused. */
  assertRunningWritable(caller: Caller): void {
    if (!this.pending || this.pending.owner?.sessionId === caller.sessionId) return;
    throw refusal('in-use', `Running cannot be changed while ${this.describe()}.`);
  }

  /** A restart must undo the commit, which a startup saved meanwhile would bring back. */
  assertStartupWritable(): void {
    if (this.pending) throw refusal('in-use', `Startup cannot be changed while ${this.describe()}.`);
  }

  /** Forgets the pending commit without reverting it. The store still knows of it. */
  stop(): void {
    clearTimeout(this.pending?.timer);
    this.pending = undefined;
  }

  private describe(): string {
    const owner = this.pending?.owner;
    return `a confirmed commit${owner ? ` of session ${owner.sessionId} (${owner.user})` : ''} awaits confirmation`;
  }

  private assertMayContinue(caller: Caller, persistId: string | undefined): void {
    const { pending } = this;
    if (persistId !== undefined) {
      if (pending?.token !== persistId)
        throw refusal('invalid-value', 'No pending confirmed commit has this persist-id.');
    } else if (pending?.token !== undefined) {
      throw refusal('in-use', `The request needs a persist-id, since ${this.describe()}.`);
    } else if (pending && pending.owner?.sessionId !== caller.sessionId) {
      throw refusal('in-use', `The request must come from the same session, since ${this.describe()}.`);
    }
  }

  private expireIn(pending: Pending, ms: number): void {
    const expire = (): void => {
      if (ms > LONGEST_TIMER_MS) this.expireIn(pending, ms - LONGEST_TIMER_MS);
      else
        void this.queue.run(() =>
          this.revertOrRetry(pending, { event: 'timeout' }, 'The confirmed commit timed out.'),
        );
    };
    clearTimeout(pending.timer);
    pending.timer = setTimeout(expire, Math.min(ms, LONGEST_TIMER_MS));
  }

  private async revertOrRetry(pending: Pending, event: ConfirmedCommitEvent, comment: string): Promise<void> {
    if (this.pending !== pending) return;
    try {
      await this.revert(pending, event, comment);
    } catch (error) {
      this.events.emit('failure', error, 'reverting a confirmed commit');
      // The writer that has taken over has undone the commit at its start.
      if (this.store.isSuperseded) this.stop();
      else this.expireIn(pending, RETRY_MS);
    }
  }

  private async revert(pending: Pending, event: ConfirmedCommitEvent, comment: string): Promise<void> {
    await this.running.change({
      caller: SERVER,
      tree: pending.base,
      operation: 'revert',
      comment,
      revertTo: undefined,
    });
    this.stop();
    this.announce(event);
  }

  private announce(event: ConfirmedCommitEvent): void {
    announce(this.events, (time) => this.events.emit('confirmed-commit', event, time));
  }
}

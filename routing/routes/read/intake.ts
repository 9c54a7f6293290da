// Where the decoders of all formats put what they read.

import type { Work } from '../../../base/index.js';
import type { Prefix } from '../../../yang/index.js';
import { attributesOf } from '../attributes.js';
import type { Attributes } from '../route.js';
import type { RouteTable } from '../table.js';
import { decisiveFaults, describeRoute, type Fault, isFatal } from './faults.js';
import { Journal, type Session } from './journal.js';
import { RouterIds } from './router-ids.js';
import type { WarningKind, WarningTally } from './tally.js';

/** What names a route within a session. */
export interface Destination {
  readonly prefix: Prefix;
  /** Left out for unicast, where the prefix and the route distinguisher tell. */
  readonly afiSafi?: string | undefined;
  readonly rd?: string | undefined;
  /** RFC 7911. */
  readonly pathId?: number | undefined;
}

/** Path attributes as they were parsed. */
export interface Parsed {
  readonly attributes: Partial<Attributes>;
  readonly faults: readonly Fault[];
}

/** In place of the id of a set of attributes, for a route that is treated as withdrawn. */
export const DROPPED = -1;

/** The journal is replayed once it has doubled, so memory follows the table and time follows the file. */
const FEWEST_PENDING = 65_536;
/** Long attributes fill memory with few entries, so the bytes that were read count too. */
const BYTES_PER_ENTRY = 256;

const MOST_REMEMBERED_BYTES = 128 * 2 ** 20;
const BYTES_PER_KEY = 64;

const ESTABLISHED = 6;

const UPDATES_ONLY: WarningKind = {
  cause: 'updates-only',
  unit: 'update',
  outcome: 'read with no table dump before, so the table lacks the routes that did not change meanwhile',
};
const SESSION_RESET: WarningKind = {
  cause: 'session-reset',
  unit: 'session',
  outcome:
    "reset, with the loss of the peer's earlier routes, for an UPDATE that cannot be treated as a withdrawal",
};
export const SENT_UPDATES: WarningKind = {
  cause: 'sent-updates',
  unit: 'record',
  outcome: "sent by the file's writer and not to it, so the writer is the neighbor of those routes",
};

/** A file is broken once this many routes are malformed, if they are also nine in ten of all. */
const FEWEST_DROPPED_IF_BROKEN = 100;

export class RouteIntake {
  readonly routerIds = new RouterIds();
  private journal = new Journal();
  /** Most routes repeat the attributes of an earlier one byte for byte, and need not be parsed. */
  private readonly known = new Map<string, number>();
  private knownBytes = 0;
  private replayedAt = 0;
  private hasDump = false;
  private admitted = 0;
  private dropped = 0;
  /** Whether a route was added or taken away. Only then is an empty table a result. */
  hasContent = false;

  constructor(readonly tally: WarningTally) {}

  /** How many routes the table had when that was last known. It is exact for a dump. */
  get size(): number {
    return this.journal.settled;
  }

  /** For progress and the place of an error: `size`, and the routes that were announced since. */
  get routes(): number {
    return this.journal.builder.size - this.journal.withdrawals;
  }

  /** Grows with every route and withdrawal, until the next `settle`. */
  get entries(): number {
    return this.journal.builder.size;
  }

  /** The id of a set of attributes. It holds until the next `settle`. */
  share(attributes: Attributes): number {
    return this.journal.builder.share(attributes);
  }

  /** What `admit` returned for the same `source`, if that had no fault. */
  recall(source: string): number | undefined {
    return this.known.get(source);
  }

  /** Counts the faults that decide what becomes of a route. */
  noteFaults({ neighbor }: Session, { prefix }: Destination, faults: readonly Fault[]): void {
    if (faults.length === 0) return;
    for (const fault of decisiveFaults(faults))
      this.tally.note(fault, 1, () => describeRoute(prefix, neighbor));
  }

  /** Counts the faults of a BGP route, and returns the id of its attributes or DROPPED. */
  admit(session: Session, destination: Destination, { attributes, faults }: Parsed, source?: string): number {
    this.noteFaults(session, destination, faults);
    if (faults.some(isFatal)) {
      this.dropped++;
      return DROPPED;
    }
    const id = this.shareFrom(session, destination, attributes);
    return source === undefined || faults.length > 0 ? id : this.remember(source, id);
  }

  /**
   * A route of a table. After updates, it replaces the route that they left.
   * The session is needed only if it has a scope or the route is dropped.
   */
  add(session: Session | undefined, destination: Destination, id: number): void {
    const { journal } = this;
    this.hasDump = true;
    if (journal.pending > 0 || this.replayedAt > 0) this.append(session, destination, id);
    else if (id !== DROPPED) {
      this.append(session, destination, id);
      journal.settled++;
    }
  }

  /** `mayBeDump` is for a format that prints the routes of a table as announcements. */
  announce(session: Session, destination: Destination, id: number, { mayBeDump = false } = {}): void {
    if (!mayBeDump && !this.hasDump) this.tally.note(UPDATES_ONLY);
    this.append(session, destination, id);
  }

  withdraw(session: Session, destination: Destination): void {
    this.hasContent = true;
    this.announce(session, destination, DROPPED);
  }

  /**
   * RFC 4271 §8.2.2: a session loses its routes when it leaves Established, and starts with none.
   * Other changes may be those of a second connection to the same peer (§6.8).
   */
  changeState(session: Session, from: number, to: number): void {
    if ((from === ESTABLISHED) !== (to === ESTABLISHED)) this.endSession(session);
  }

  endSession(session: Session): void {
    this.journal.endSession(session);
    if (!session.scope) this.journal.endScope(scopeOfSent(session.neighbor));
  }

  resetSession(session: Session, { what }: Fault): void {
    this.dropped++;
    this.tally.note(SESSION_RESET, 1, () => `${session.neighbor} sent ${what}`);
    this.journal.endSession(session);
  }

  isDueToSettle(offset: number): boolean {
    const { pending, settled } = this.journal;
    if (pending === 0) return false;
    const room = Math.max(settled, FEWEST_PENDING);
    return pending > room || offset - this.replayedAt > room * BYTES_PER_ENTRY;
  }

  /** Applies the updates so far, and lets go of all that they have made obsolete. `offset` is the file's. */
  *settle(offset: number): Work {
    if (this.journal.pending === 0) return;
    this.forget();
    this.journal = yield* this.journal.replay();
    this.replayedAt = offset;
  }

  /** Whether so much was malformed that what is left says nothing of the table that the file was meant to hold. */
  get isBroken(): boolean {
    const { admitted, dropped } = this;
    return admitted === 0 ? dropped > 0 : dropped >= Math.max(FEWEST_DROPPED_IF_BROKEN, 9 * admitted);
  }

  /** Call `settle` first. */
  finish(): RouteTable {
    return this.journal.builder.finish(this.tally.warnings, this.routerIds.known);
  }

  private append(session: Session | undefined, destination: Destination, id: number): void {
    const { prefix, pathId = 0 } = destination;
    if (id !== DROPPED) {
      this.hasContent = true;
      this.admitted++;
      this.journal.append(prefix, id, pathId, session?.scope);
    } else if (session) {
      const source = `withdrawn ${session.neighbor} ${session.neighborAs} ${destination.afiSafi} ${destination.rd}`;
      const bare = this.recall(source) ?? this.remember(source, this.shareFrom(session, destination, {}));
      this.journal.append(prefix, bare, pathId, session.scope);
      this.journal.markLastWithdrawn();
    }
  }

  private shareFrom(
    { neighbor, neighborAs }: Session,
    { afiSafi, rd }: Destination,
    attributes: Partial<Attributes>,
  ): number {
    return this.share(
      attributesOf(Object.assign(attributes, { neighbor, neighborAs, protocol: 'bgp', afiSafi, rd })),
    );
  }

  private remember(source: string, id: number): number {
    if (this.knownBytes > MOST_REMEMBERED_BYTES) this.forget();
    this.knownBytes += source.length + BYTES_PER_KEY;
    this.known.set(source, id);
    return id;
  }

  private forget(): void {
    this.known.clear();
    this.knownBytes = 0;
  }
}

/** The scope of the routes that the writer of a file sent to a peer. */
export function scopeOfSent(recipient: string): string {
  return `to ${recipient}`;
}

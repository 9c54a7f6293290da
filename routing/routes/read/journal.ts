// Announcements, withdrawals and ends of sessions in the order they came, and the routes that they leave.

import { due, type Work } from '../../../base/index.js';
import type { Prefix } from '../../../yang/index.js';
import type { RouteTable } from '../table.js';
import { RouteTableBuilder } from '../table.js';

export const AS_TRANS = 23456;

/** Where routes come from. */
export interface Session {
  readonly neighbor: string;
  readonly neighborAs: number;
  /** Tells apart sessions with one neighbor, as those of two collectors. Most files have none. */
  readonly scope?: string | undefined;
}

/** Numbers by route that take no room while all are zero, as they are for a plain dump. */
class SparseColumn {
  private values = new Uint32Array(0);

  get(index: number): number {
    return index < this.values.length ? (this.values[index] ?? 0) : 0;
  }

  set(index: number, value: number): void {
    if (value === 0) return;
    if (index >= this.values.length) {
      const larger = new Uint32Array(2 * index + 1024);
      larger.set(this.values);
      this.values = larger;
    }
    this.values[index] = value;
  }
}

/** The routes of one session, address family and route distinguisher. */
interface Streams {
  /** By entry. */
  readonly ids: Uint32Array;
  /** By stream: its entries before this index went with their session. */
  readonly ends: readonly number[];
}

/**
 * Every entry is appended to the columns of a table, a withdrawal too, so a dump needs no index of its
 * routes. Entries before `settled` are distinct routes. `replay` works out what the later ones do to them.
 */
export class Journal {
  readonly builder = new RouteTableBuilder();
  settled = 0;
  withdrawals = 0;
  private readonly pathIds = new SparseColumn();
  private readonly withdrawn = new SparseColumn();
  private readonly scopeIds = new SparseColumn();
  private readonly scopes = new Map([['', 0]]);
  /** How many entries there were when a session, all of an address or all of a scope last ended. */
  private readonly ends = new Map<string, number>();

  /** How much `replay` has to work out. */
  get pending(): number {
    return this.builder.size - this.settled + this.ends.size;
  }

  append(prefix: Prefix, attributesId: number, pathId: number, scope: string | undefined): void {
    const index = this.builder.size;
    this.pathIds.set(index, pathId);
    if (scope) {
      if (!this.scopes.has(scope)) this.scopes.set(scope, this.scopes.size);
      this.scopeIds.set(index, this.scopes.get(scope) ?? 0);
    }
    this.builder.addShared(prefix, attributesId);
  }

  markLastWithdrawn(): void {
    this.withdrawals++;
    this.withdrawn.set(this.builder.size - 1, 1);
  }

  /** RFC 6396 §4.4.1 lets a state change have 0 for the AS, and its two-octet form may have AS_TRANS. */
  endSession({ scope = '', neighbor, neighborAs }: Session): void {
    const isKnown = neighborAs !== 0 && neighborAs !== AS_TRANS;
    this.ends.set(`${scope}|${neighbor}${isKnown ? `|${neighborAs}` : ''}`, this.builder.size);
  }

  endScope(scope: string): void {
    this.ends.set(scope, this.builder.size);
  }

  /** A settled journal of the routes that are left, each where it first appeared, and only their attributes. */
  *replay(): Work<Journal> {
    const table = this.builder.finish();
    const scopes = [...this.scopes.keys()];
    const streams = yield* this.findStreams(table, scopes);
    // An open-addressed hash table: for each route that has pending entries, the last one's index plus 1.
    const slots = new Uint32Array(2 ** Math.ceil(Math.log2(2 * (table.size - this.settled) + 2)));
    for (let index = this.settled; index < table.size; index++) {
      slots[this.findSlot(table, streams, slots, index)] = index + 1;
      if (due()) yield;
    }
    const next = new Journal();
    const isTaken = new Uint8Array(slots.length);
    const newIds = new Int32Array(table.attributeSets.length).fill(-1);
    for (let index = 0; index < table.size; index++) {
      if (due()) yield;
      const slot = this.findSlot(table, streams, slots, index);
      if (isTaken[slot]) continue;
      if (slots[slot]) isTaken[slot] = 1;
      const last = (slots[slot] || index + 1) - 1;
      if (this.withdrawn.get(last) || last < (streams.ends[streams.ids[last] ?? 0] ?? 0)) continue;
      const id = table.attributeIds[last] ?? 0;
      if (newIds[id] === -1) newIds[id] = next.builder.share(table.attributesAt(last));
      next.append(
        table.prefixAt(last),
        newIds[id] ?? 0,
        this.pathIds.get(last),
        scopes[this.scopeIds.get(last)],
      );
    }
    next.settled = next.builder.size;
    return next;
  }

  private *findStreams(table: RouteTable, scopes: readonly string[]): Work<Streams> {
    const ids = new Uint32Array(table.size);
    const ends: number[] = [];
    const byName = new Map<string, number>();
    // By set of attributes: the last entry that had it, whose stream is the same if its scope is.
    const lastUses = new Int32Array(table.attributeSets.length).fill(-1);
    for (let index = 0; index < table.size; index++) {
      if (due()) yield;
      const set = table.attributeIds[index] ?? 0;
      const lastUse = lastUses[set] ?? -1;
      lastUses[set] = index;
      if (lastUse >= 0 && this.scopeIds.get(lastUse) === this.scopeIds.get(index)) {
        ids[index] = ids[lastUse] ?? 0;
        continue;
      }
      const { neighbor, neighborAs, afiSafi, rd } = table.attributesAt(index);
      const scope = scopes[this.scopeIds.get(index)] ?? '';
      const session = `${scope}|${neighbor}|${neighborAs}`;
      const name = `${session}|${afiSafi}|${rd}`;
      if (!byName.has(name)) {
        byName.set(name, ends.length);
        ends.push(
          Math.max(...[scope, `${scope}|${neighbor}`, session].map((key) => this.ends.get(key) ?? 0)),
        );
      }
      ids[index] = byName.get(name) ?? 0;
    }
    return { ids, ends };
  }

  /** The slot of an entry's route, or the free one that it would get. RFC 7911 §2: a path id is part of a route's name. */
  private findSlot(table: RouteTable, { ids }: Streams, slots: Uint32Array, index: number): number {
    const stream = ids[index] ?? 0;
    const pathId = this.pathIds.get(index);
    const mixed = Math.imul(
      table.prefixHashAt(index) ^ Math.imul(stream, 0x85ebca6b) ^ Math.imul(pathId, 0xc2b2ae35),
      0x9e3779b1,
    );
    const mask = slots.length - 1;
    for (let slot = (mixed ^ (mixed >>> 15)) & mask; ; slot = (slot + 1) & mask) {
      const other = (slots[slot] ?? 0) - 1;
      if (other < 0) return slot;
      if (
        ids[other] === stream &&
        this.pathIds.get(other) === pathId &&
        table.hasSamePrefix(index, table, other)
      )
        return slot;
    }
  }
}

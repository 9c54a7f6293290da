// Finds a route of one table in another, by its prefix and source.
import { type Attributes, afiSafiOf, type RouteTable } from '../../routes/index.js';

export const NO_ROUTE = -1;

/** Numbers the sources of routes: a neighbor, and in a VPN a route distinguisher. */
class SourceIds {
  /** By attribute set, from 1, and 0 until it is asked for. */
  private readonly known: Uint32Array;

  constructor(
    private readonly table: RouteTable,
    private readonly ids: Map<string | undefined, number>,
    private readonly byDestination: boolean,
  ) {
    this.known = new Uint32Array(table.attributeSets.length);
  }

  at(index: number): number {
    const set = this.table.attributeIds[index] ?? 0;
    return this.known[set] || this.learn(set);
  }

  private learn(set: number): number {
    const { neighbor, rd } = this.table.attributeSets[set] as Attributes;
    const from = this.byDestination ? undefined : neighbor;
    const key = rd === undefined ? from : `${from} ${rd}`;
    this.known[set] = this.ids.get(key) ?? this.ids.set(key, this.ids.size + 1).size;
    return this.known[set];
  }
}

/** Tells whether a route of one table is a route of another. */
export class RouteIdentity {
  private readonly sources: SourceIds;
  private readonly otherSources: SourceIds;
  /** By attribute set of the other table: the last set found to have its source, which spares looking into both. */
  private readonly lastAlike: Int32Array;
  /** Both hold best paths, of which a destination has one, whoever sent it. */
  private readonly byDestination: boolean;

  constructor(
    readonly table: RouteTable,
    readonly other: RouteTable,
  ) {
    const ids = new Map<string | undefined, number>();
    this.byDestination = [table, other].every(({ attributeSets }) => attributeSets[0]?.sender);
    this.sources = new SourceIds(table, ids, this.byDestination);
    this.otherSources = new SourceIds(other, ids, this.byDestination);
    this.lastAlike = new Int32Array(other.attributeSets.length).fill(-1);
  }

  isSame(index: number, otherIndex: number): boolean {
    const { table, other } = this;
    if (!table.hasSamePrefix(index, other, otherIndex)) return false;
    const set = table.attributeIds[index] ?? 0;
    const otherSet = other.attributeIds[otherIndex] ?? 0;
    if (this.lastAlike[otherSet] === set) return true;
    const ours = table.attributesAt(index);
    const theirs = other.attributesAt(otherIndex);
    const family = table.familyAt(index);
    const isSameSource = this.byDestination
      ? afiSafiOf(family, ours) === afiSafiOf(family, theirs)
      : ours.neighbor === theirs.neighbor;
    if (!isSameSource || ours.rd !== theirs.rd) return false;
    this.lastAlike[otherSet] = set;
    return true;
  }

  hashOf(index: number): number {
    return this.table.prefixHashAt(index) + this.sources.at(index);
  }

  hashOfOther(index: number): number {
    return this.other.prefixHashAt(index) + this.otherSources.at(index);
  }
}

/** A chained hash table in flat arrays, since a `Map` of a million routes would take seconds to fill. */
export class RouteIndex {
  private readonly heads: Int32Array;
  /** By index in the table. */
  private readonly next: Int32Array;

  constructor(
    private readonly identity: RouteIdentity,
    capacity: number,
  ) {
    this.heads = new Int32Array(2 ** Math.ceil(Math.log2(capacity + 1))).fill(NO_ROUTE);
    this.next = new Int32Array(identity.table.size);
  }

  /** The last to be added is the first to be taken. */
  add(index: number): void {
    const bucket = this.identity.hashOf(index) & (this.heads.length - 1);
    this.next[index] = this.heads[bucket] ?? NO_ROUTE;
    this.heads[bucket] = index;
  }

  /** Removes and returns the route that is the same as this one of the other table. */
  take(otherIndex: number): number {
    const { heads, next, identity } = this;
    const bucket = identity.hashOfOther(otherIndex) & (heads.length - 1);
    let previous = NO_ROUTE;
    for (let index = heads[bucket] ?? NO_ROUTE; index !== NO_ROUTE; index = next[index] ?? NO_ROUTE) {
      if (identity.isSame(index, otherIndex)) {
        if (previous === NO_ROUTE) heads[bucket] = next[index] ?? NO_ROUTE;
        else next[previous] = next[index] ?? NO_ROUTE;
        return index;
      }
      previous = index;
    }
    return NO_ROUTE;
  }
}

// Finds a route of one table in another, by its prefix and source.
import type { Attributes } from '../../routes/route.js';
import type { RouteTable } from '../../routes/table.js';

export const NO_ROUTE = -1;

/** Numbers the sources of routes: a neighbor, and in a VPN a route distinguisher. */
class Sources {
  /** By attribute set, from 1, and 0 until it is asked for. */
  private readonly known: Uint32Array;

  constructor(
    private readonly table: RouteTable,
    private readonly ids: Map<string | undefined, number>,
  ) {
    this.known = new Uint32Array(table.attributeSets.length);
  }

  at(index: number): number {
    const set = this.table.attributeIds[index] ?? 0;
    return this.known[set] || this.learn(set);
  }

  private learn(set: number): number {
    const { neighbor, rd } = this.table.attributeSets[set] as Attributes;
    const key = rd === undefined ? neighbor : `${neighbor} ${rd}`;
    this.known[set] = this.ids.get(key) ?? this.ids.set(key, this.ids.size + 1).size;
    return this.known[set];
  }
}

/** Hashes each prefix once, as the routes to it follow each other. */
class Hashes {
  private prefixId = -1;
  private hash = 0;

  constructor(private readonly table: RouteTable) {}

  at(index: number): number {
    const prefixId = this.table.prefixIds[index] ?? 0;
    if (prefixId !== this.prefixId) this.hash = this.table.prefixHashAt(index);
    this.prefixId = prefixId;
    return this.hash;
  }
}

/** A chained hash table in flat arrays, since a `Map` of a million routes would take seconds to fill. */
export class RouteIndex {
  /** By index in the table. */
  readonly taken: Uint8Array;
  private readonly next: Int32Array;
  private readonly heads: Int32Array;
  private readonly sources: Sources;
  private readonly otherSources: Sources;
  private readonly hashes: Hashes;
  private readonly otherHashes: Hashes;

  /** It holds routes of `table`, and is asked for those of `other`. */
  constructor(
    private readonly table: RouteTable,
    private readonly other: RouteTable,
    capacity: number,
  ) {
    this.taken = new Uint8Array(table.size);
    this.next = new Int32Array(table.size);
    this.heads = new Int32Array(2 ** Math.ceil(Math.log2(capacity + 1))).fill(NO_ROUTE);
    const ids = new Map<string | undefined, number>();
    this.sources = new Sources(table, ids);
    this.otherSources = new Sources(other, ids);
    this.hashes = new Hashes(table);
    this.otherHashes = new Hashes(other);
  }

  /** The last to be added is the first to be taken. */
  add(index: number): void {
    const bucket = (this.hashes.at(index) + this.sources.at(index)) & (this.heads.length - 1);
    this.next[index] = this.heads[bucket] ?? NO_ROUTE;
    this.heads[bucket] = index;
  }

  /** Removes and returns the route that is the same as this one of the other table. */
  take(at: number): number {
    const { heads, next } = this;
    const source = this.otherSources.at(at);
    const bucket = (this.otherHashes.at(at) + source) & (heads.length - 1);
    let previous = NO_ROUTE;
    for (let index = heads[bucket] ?? NO_ROUTE; index !== NO_ROUTE; index = next[index] ?? NO_ROUTE) {
      if (this.sources.at(index) === source && this.table.hasSamePrefix(index, this.other, at)) {
        if (previous === NO_ROUTE) heads[bucket] = next[index] ?? NO_ROUTE;
        else next[previous] = next[index] ?? NO_ROUTE;
        this.taken[index] = 1;
        return index;
      }
      previous = index;
    }
    return NO_ROUTE;
  }
}

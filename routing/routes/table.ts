import type { Prefix } from '../../yang/index.js';
import { type AsPath, formatAsPath } from './as-path.js';
import { ATTRIBUTE_NAMES, draftOf, NO_ATTRIBUTES } from './attributes.js';
import type { Attributes, Route } from './route.js';
import type { TableWarning } from './warnings.js';

/** A packed prefix is its length, with this bit for IPv6, and then its words. */
const IPV6 = 0x100;

function packedLength(head: number): number {
  return head < IPV6 ? 2 : 5;
}

/**
 * Routes in columns, in the order they were added. A full table has several times fewer attribute
 * sets than routes, and lists the routes to one prefix together, so both are kept once and shared.
 */
export class RouteTable {
  constructor(
    /** By route. Routes with the same id have the same prefix, and a file's neighbouring ones share theirs. */
    readonly prefixIds: Uint32Array,
    /** By route: its index in `attributeSets`. */
    readonly attributeIds: Uint32Array,
    readonly attributeSets: readonly Attributes[],
    private readonly packedPrefixes: Uint32Array,
    /** To be shown wherever a result of this table is. */
    readonly warnings: readonly TableWarning[],
    /** The BGP identifiers of the neighbours, by address, where the file tells them. */
    readonly routerIds: ReadonlyMap<string, string> = new Map(),
  ) {}

  /** Other routes to this table's prefixes, which the two then share. */
  derive(
    prefixIds: Uint32Array,
    attributeIds: Uint32Array,
    attributeSets: readonly Attributes[],
  ): RouteTable {
    const { packedPrefixes, warnings, routerIds } = this;
    return new RouteTable(prefixIds, attributeIds, attributeSets, packedPrefixes, warnings, routerIds);
  }

  get size(): number {
    return this.prefixIds.length;
  }

  prefixAt(index: number): Prefix {
    const packed = this.packedPrefixes;
    const at = this.prefixIds[index] ?? 0;
    const head = packed[at] ?? 0;
    if (head < IPV6) return { family: 4, words: [packed[at + 1] ?? 0], length: head };
    const words = [packed[at + 1] ?? 0, packed[at + 2] ?? 0, packed[at + 3] ?? 0, packed[at + 4] ?? 0];
    return { family: 6, words, length: head - IPV6 };
  }

  /** The first 32 bits of a route's prefix. With `lengthAt`, it lets a scan rule routes out without allocating. */
  leadingWordAt(index: number): number {
    return this.packedPrefixes[(this.prefixIds[index] ?? 0) + 1] ?? 0;
  }

  /** One of the 32-bit words of a route's prefix, of which IPv4 has one. */
  wordAt(index: number, word: number): number {
    return this.packedPrefixes[(this.prefixIds[index] ?? 0) + 1 + word] ?? 0;
  }

  countIpv6(): number {
    let count = 0;
    for (let index = 0; index < this.prefixIds.length; index++) if (this.familyAt(index) === 6) count++;
    return count;
  }

  familyAt(index: number): Prefix['family'] {
    return (this.packedPrefixes[this.prefixIds[index] ?? 0] ?? 0) < IPV6 ? 4 : 6;
  }

  lengthAt(index: number): number {
    return (this.packedPrefixes[this.prefixIds[index] ?? 0] ?? 0) & (IPV6 - 1);
  }

  /** Equal for equal prefixes, in any table. */
  prefixHashAt(index: number): number {
    const packed = this.packedPrefixes;
    const at = this.prefixIds[index] ?? 0;
    let hash = 0;
    for (let word = packedLength(packed[at] ?? 0) - 1; word >= 0; word--) {
      hash = Math.imul(hash ^ (packed[at + word] ?? 0), 0x9e3779b1);
      hash ^= hash >>> 16;
    }
    return hash;
  }

  hasSamePrefix(index: number, other: RouteTable, otherIndex: number): boolean {
    const at = this.prefixIds[index] ?? 0;
    const otherAt = other.prefixIds[otherIndex] ?? 0;
    const ours = this.packedPrefixes;
    const theirs = other.packedPrefixes;
    if (ours[at] !== theirs[otherAt] || ours[at + 1] !== theirs[otherAt + 1]) return false;
    return (
      (ours[at] ?? 0) < IPV6 ||
      (ours[at + 2] === theirs[otherAt + 2] &&
        ours[at + 3] === theirs[otherAt + 3] &&
        ours[at + 4] === theirs[otherAt + 4])
    );
  }

  attributesAt(index: number): Attributes {
    return this.attributeSets[this.attributeIds[index] ?? 0] ?? NO_ATTRIBUTES;
  }

  routeAt(index: number): Route {
    return { prefix: this.prefixAt(index), attributes: this.attributesAt(index) };
  }

  *[Symbol.iterator](): Generator<Route, undefined> {
    for (let index = 0; index < this.size; index++) yield this.routeAt(index);
  }
}

/** A Uint32Array that grows. */
export class Column {
  values: Uint32Array;
  length = 0;

  /** Where the final length is known, giving it spares the copies. */
  constructor(capacity = 1024) {
    this.values = new Uint32Array(Math.max(capacity, 1));
  }

  push(value: number): void {
    if (this.length === this.values.length) {
      const larger = new Uint32Array(2 * this.length);
      larger.set(this.values);
      this.values = larger;
    }
    this.values[this.length++] = value;
  }

  finish(): Uint32Array {
    return this.length === this.values.length ? this.values : this.values.slice(0, this.length);
  }
}

/** One copy of each distinct string or list. */
class Pool {
  private readonly ids = new Map<string, number>();
  readonly values: unknown[] = [];

  idOf(key: string, value: unknown): number {
    const known = this.ids.get(key);
    if (known !== undefined) return known;
    // Copies, since a slice of a string pins the whole of it and an array that grew has spare slots.
    const copy = Array.isArray(value) ? value.slice() : structuredClone(value);
    this.ids.set(typeof copy === 'string' ? copy : key, this.values.length);
    return this.values.push(copy) - 1;
  }
}

export class RouteTableBuilder {
  private readonly prefixIds: Column;
  private readonly attributeIds: Column;
  private readonly packedPrefixes: Column;
  private readonly attributeSets: Attributes[] = [];
  private readonly setIds = new Map<string, number>();
  /** In the key of a set, a letter marks each attribute that is present. */
  private readonly pools = ATTRIBUTE_NAMES.map((name, index) => ({
    name,
    mark: String.fromCharCode(0x41 + index),
    pool: new Pool(),
  }));
  private lastPrefixId = 0;

  /** `expected` has the number of routes by family, if that is known. */
  constructor(expected?: Readonly<Record<Prefix['family'], number>>) {
    this.prefixIds = new Column(expected && expected[4] + expected[6]);
    this.attributeIds = new Column(expected && expected[4] + expected[6]);
    this.packedPrefixes = new Column(
      expected && expected[4] * packedLength(0) + expected[6] * packedLength(IPV6),
    );
  }

  get size(): number {
    return this.prefixIds.length;
  }

  add({ prefix, attributes }: Route): void {
    this.addShared(prefix, this.share(attributes));
  }

  /** The id of an attribute set. A reader that can tell a repeat by its bytes need ask only once. */
  share(attributes: Attributes): number {
    const shared: Record<keyof Attributes, unknown> = draftOf(attributes);
    let key = '';
    for (const { name, mark, pool } of this.pools) {
      const value = attributes[name];
      if (value === undefined || (typeof value === 'object' && value.length === 0)) continue;
      if (typeof value === 'number' || typeof value === 'bigint') key += mark + value;
      else {
        const id = pool.idOf(name === 'asPath' ? formatAsPath(value as AsPath) : String(value), value);
        shared[name] = pool.values[id];
        key += mark + id;
      }
    }
    const known = this.setIds.get(key);
    if (known !== undefined) return known;
    this.setIds.set(key, this.attributeSets.length);
    return this.attributeSets.push(shared as Attributes) - 1;
  }

  /** The id of a set that is kept as it is, with no search for an equal one. */
  addAttributes(attributes: Attributes): number {
    return this.attributeSets.push(attributes) - 1;
  }

  /** The prefix must have no host bits. */
  addShared(prefix: Prefix, attributesId: number): void {
    const head = prefix.length + (prefix.family === 6 ? IPV6 : 0);
    if (!this.isLastPrefix(head, prefix.words)) {
      this.lastPrefixId = this.packedPrefixes.length;
      this.packedPrefixes.push(head);
      for (const word of prefix.words) this.packedPrefixes.push(word);
    }
    this.prefixIds.push(this.lastPrefixId);
    this.attributeIds.push(attributesId);
  }

  /** The table keeps nothing of the builder, whose indexes are larger than it is. */
  finish(warnings: readonly TableWarning[] = [], routerIds?: RouteTable['routerIds']): RouteTable {
    return new RouteTable(
      this.prefixIds.finish(),
      this.attributeIds.finish(),
      this.attributeSets.slice(),
      this.packedPrefixes.finish(),
      warnings,
      routerIds,
    );
  }

  private isLastPrefix(head: number, words: readonly number[]): boolean {
    const { values, length } = this.packedPrefixes;
    const at = this.lastPrefixId;
    if (length === 0 || values[at] !== head) return false;
    for (let i = 0; i < words.length; i++) if (values[at + 1 + i] !== words[i]) return false;
    return true;
  }
}

export function tableOf(routes: Iterable<Route>): RouteTable {
  const builder = new RouteTableBuilder();
  for (const route of routes) builder.add(route);
  return builder.finish();
}

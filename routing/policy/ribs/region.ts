import { due, type Work } from '../../../base/index.js';
import type { Prefix } from '../../../yang/index.js';
import { Column, type RouteTable } from '../../routes/index.js';
import { type PrefixRange, PrefixTrie, PrefixTrieDraft } from '../matching/prefix-trie.js';

/** Tables are mostly in address order, so that most blocks of routes can be passed over whole. */
const BLOCK = 512;
const BLOCKS_PER_TURN = 16;

/** Of the first 32 bits of a block's prefixes. */
type Bounds = readonly [least: number, greatest: number];

/** By block. Each is noted when it is first scanned. */
const blockBounds = new WeakMap<RouteTable, Bounds[]>();

function boundsOf(table: RouteTable, start: number, end: number): Bounds {
  let [least, greatest] = [Number.POSITIVE_INFINITY, 0];
  for (let index = start; index < end; index++) {
    const word = table.leadingWordAt(index);
    least = Math.min(least, word);
    greatest = Math.max(greatest, word);
  }
  return [least, greatest];
}

/** A part of the address space, whose routes can be picked from a table for far less than evaluating it. */
export class Region {
  private constructor(
    private readonly trie: PrefixTrie,
    /** The spans of first 32 bits that it touches, in order and apart: each one's start, and then its end. */
    private readonly edges: Float64Array,
    private readonly shortest: number,
    private readonly longest: number,
  ) {}

  static *of(ranges: readonly PrefixRange[]): Work<Region> {
    const draft = new PrefixTrieDraft(PrefixTrie.EMPTY);
    const spans: [number, number][] = [];
    let [shortest, longest] = [128, 0];
    for (const range of ranges) {
      draft.add(range);
      const size = 2 ** Math.max(32 - range.prefix.length, 0);
      const start = range.prefix.words[0] ?? 0;
      spans.push([start, start + size]);
      shortest = Math.min(shortest, range.lower);
      longest = Math.max(longest, range.upper);
      if (due()) yield;
    }
    const edges: number[] = [];
    for (const [start, end] of spans.sort(([a], [b]) => a - b)) {
      if (start > (edges.at(-1) ?? -1)) edges.push(start, end);
      else edges.push(Math.max(end, edges.pop() ?? 0));
    }
    return new Region(draft.finish(), Float64Array.from(edges), shortest, longest);
  }

  has(prefix: Prefix): boolean {
    return this.trie.matches(prefix);
  }

  /** The indexes of its routes, or undefined as soon as there are more than `most`. */
  *select(table: RouteTable, most = table.size): Work<Uint32Array | undefined> {
    const found = new Column();
    const bounds = blockBounds.get(table) ?? [];
    blockBounds.set(table, bounds);
    for (let block = 0, scanned = 0; ; block++) {
      block = this.findBlock(bounds, block);
      const [start, end] = [block * BLOCK, Math.min((block + 1) * BLOCK, table.size)];
      if (start >= table.size) break;
      bounds[block] ??= boundsOf(table, start, end);
      this.scan(table, start, end, found);
      if (found.length > most) return undefined;
      if (++scanned % BLOCKS_PER_TURN === 0) yield;
    }
    return found.finish();
  }

  /** The first block from here on that may hold one of its routes, or that has never been scanned. */
  private findBlock(bounds: readonly Bounds[], from: number): number {
    for (let block = from; ; block++) {
      const known = bounds[block];
      if (!known || this.touches(known[0], known[1])) return block;
    }
  }

  private scan(table: RouteTable, start: number, end: number, found: Column): void {
    const { prefixIds } = table;
    let prefixId = -1;
    let isInside = false;
    for (let index = start; index < end; index++) {
      if (prefixIds[index] !== prefixId) {
        prefixId = prefixIds[index] ?? 0;
        isInside = this.mayHold(table, index) && this.trie.matches(table.prefixAt(index));
      }
      if (isInside) found.push(index);
    }
  }

  private mayHold(table: RouteTable, index: number): boolean {
    const word = table.leadingWordAt(index);
    const length = table.lengthAt(index);
    return this.shortest <= length && length <= this.longest && this.touches(word, word);
  }

  private touches(least: number, greatest: number): boolean {
    const { edges } = this;
    let passed = 0;
    for (let high = edges.length; passed < high; ) {
      const middle = (passed + high) >> 1;
      if ((edges[middle] ?? 0) <= least) passed = middle + 1;
      else high = middle;
    }
    return passed % 2 === 1 || (passed < edges.length && (edges[passed] ?? 0) <= greatest);
  }
}

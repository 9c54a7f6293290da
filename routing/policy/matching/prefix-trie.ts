// A persistent trie that takes four bits a step and skips the steps at which nothing branches.
import { type Prefix, withoutHostBits } from '../../../yang/index.js';

/** Matches the routes inside `prefix` whose length is within the bounds. `lower` is at least its own length. */
export interface PrefixRange {
  readonly prefix: Prefix;
  readonly lower: number;
  readonly upper: number;
}

type Words = Prefix['words'];
/** Sparse entries have a node each, so an IPv4 address is kept as its one word, without an array. */
type Key = Words | number;

interface TrieNode {
  /** How many nibbles lead here. */
  readonly depth: number;
  /** An address that starts with those nibbles. */
  readonly key: Key;
  /** The draft that made it, and so may still alter it. */
  readonly owner: symbol;
  /** The entries whose prefix ends within the next nibble, as `pack` gives them. */
  ranges: readonly number[];
  /** A bit for each value of that nibble that some entry covers. */
  covered: number;
  children: (TrieNode | undefined)[];
}

const NO_CHILDREN: TrieNode['children'] = Array.from({ length: 16 }, () => undefined);
const NIBBLE_BITS = 0xffff;

const NO_RANGES: TrieNode['ranges'] = [];

function wordAt(key: Key, index: number): number {
  return typeof key === 'number' ? key : (key[index] ?? 0);
}

function nibbleAt(key: Key, depth: number): number {
  return (wordAt(key, depth >> 3) >>> (28 - 4 * (depth & 7))) & 15;
}

/** How many leading nibbles agree, up to `most`. */
function sharedDepth(a: Key, b: Key, most: number): number {
  for (let word = 0; 8 * word < most; word++) {
    const difference = wordAt(a, word) ^ wordAt(b, word);
    if (difference !== 0) return Math.min(most, 8 * word + (Math.clz32(difference) >> 2));
  }
  return most;
}

function depthFor({ length }: Prefix): number {
  return Math.max(length - 1, 0) >> 2;
}

/** An entry is one small integer: its bounds, and a bit for each value of its last nibble that it covers. */
function pack({ prefix, lower, upper }: PrefixRange): number {
  const depth = depthFor(prefix);
  const width = 16 >> (prefix.length - 4 * depth);
  const first = nibbleAt(prefix.words, depth) & -width;
  return (((1 << width) - 1) << first) | (lower << 16) | (upper << 24);
}

function unpack(family: Prefix['family'], { depth, key }: TrieNode, packed: number): PrefixRange {
  const bits = packed & NIBBLE_BITS;
  const first = 31 - Math.clz32(bits & -bits);
  const width = 32 - Math.clz32(bits) - first;
  const address = typeof key === 'number' ? [key >>> 0] : key;
  const above = withoutHostBits({ family, words: address, length: 4 * depth }).words;
  const words = above.map((word, i) => (i === depth >> 3 ? word + first * 16 ** (7 - (depth & 7)) : word));
  const prefix = { family, words, length: 4 * depth + 4 - Math.log2(width) };
  return { prefix, lower: (packed >>> 16) & 255, upper: packed >>> 24 };
}

function hasRange(ranges: readonly number[], nibble: number, length: number): boolean {
  for (let i = 0; i < ranges.length; i++) {
    const packed = ranges[i] as number;
    if ((packed >>> nibble) & 1 && ((packed >>> 16) & 255) <= length && length <= packed >>> 24) return true;
  }
  return false;
}

function* rangesBelow(
  family: Prefix['family'],
  node: TrieNode | undefined,
): Generator<PrefixRange, undefined> {
  if (!node) return;
  for (const packed of node.ranges) yield unpack(family, node, packed);
  for (const child of node.children) if (child) yield* rangesBelow(family, child);
}

/** The entries in the nodes on the way to a prefix and below it. Those that overlap it are among them. */
function* rangesAround(prefix: Prefix, from: TrieNode | undefined): Generator<PrefixRange, undefined> {
  const { family, words, length } = prefix;
  for (let node = from; node !== undefined; node = node.children[nibbleAt(words, node.depth)]) {
    const known = Math.min(node.depth, length >> 2);
    if (sharedDepth(node.key, words, known) < known) return;
    if (node.depth >= length >> 2) return yield* rangesBelow(family, node);
    for (const packed of node.ranges) yield unpack(family, node, packed);
  }
}

function* rangesNotShared(
  family: Prefix['family'],
  a: TrieNode | undefined,
  b: TrieNode | undefined,
): Generator<PrefixRange, undefined> {
  if (a === b) return;
  if (a && b && a.depth > b.depth) return yield* rangesNotShared(family, b, a);
  if (!a || !b || sharedDepth(a.key, b.key, a.depth) < a.depth) {
    yield* rangesBelow(family, a);
    return yield* rangesBelow(family, b);
  }
  const isLevel = a.depth === b.depth;
  const others = isLevel ? b.ranges : [];
  for (const packed of a.ranges) if (!others.includes(packed)) yield unpack(family, a, packed);
  for (const packed of others) if (!a.ranges.includes(packed)) yield unpack(family, a, packed);
  for (const [nibble, child] of a.children.entries()) {
    const other = isLevel ? b.children[nibble] : nibble === nibbleAt(b.key, a.depth) ? b : undefined;
    if (child !== other) yield* rangesNotShared(family, child, other);
  }
}

/** It may hold an entry twice, since differently written entries of a configuration can mean the same. */
export class PrefixTrie {
  static readonly EMPTY = new PrefixTrie(undefined, undefined);

  constructor(
    readonly ipv4: TrieNode | undefined,
    readonly ipv6: TrieNode | undefined,
  ) {}

  has(family: Prefix['family']): boolean {
    return (family === 4 ? this.ipv4 : this.ipv6) !== undefined;
  }

  /** Whether any entry matches, which need not be the longest (RFC 9067 §7.2). */
  matches({ family, words, length }: Prefix): boolean {
    if (family === 4) return (this.probeIpv4((words[0] ?? 0) | 0, length) & 1) === 1;
    for (let node = this.ipv6; node !== undefined && 4 * node.depth <= length; ) {
      const nibble = nibbleAt(words, node.depth);
      if ((node.covered >>> nibble) & 1 && hasRange(node.ranges, nibble, length)) {
        // The skipped nibbles are only compared now. If they differ, they do for all that is below too.
        return sharedDepth(node.key, words, node.depth) === node.depth;
      }
      node = node.children[nibble];
    }
    return false;
  }

  /**
   * The same for an address as a signed 32-bit number, which a pass over a table has without allocating. The lowest
   * bit is the answer. The others count the leading bits of the address that it depends on.
   */
  probeIpv4(address: number, length: number): number {
    let bits = 0;
    for (let node = this.ipv4; node !== undefined && 4 * node.depth <= length; ) {
      bits = 4 * node.depth + 4;
      const nibble = (address >>> (32 - bits)) & 15;
      if ((node.covered >>> nibble) & 1 && hasRange(node.ranges, nibble, length))
        return 2 * bits + (Math.clz32((node.key as number) ^ address) >= bits - 4 ? 1 : 0);
      node = node.children[nibble];
    }
    return 2 * bits;
  }

  /** The entries that only one of the two has. What they share is skipped. */
  *differencesFrom(other: PrefixTrie): Generator<PrefixRange, undefined> {
    yield* rangesNotShared(4, this.ipv4, other.ipv4);
    yield* rangesNotShared(6, this.ipv6, other.ipv6);
  }

  hasEntry(range: PrefixRange): boolean {
    const { family, words } = range.prefix;
    const depth = depthFor(range.prefix);
    let node = family === 4 ? this.ipv4 : this.ipv6;
    while (node && node.depth < depth) node = node.children[nibbleAt(words, node.depth)];
    return (
      node?.depth === depth &&
      sharedDepth(node.key, words, depth) === depth &&
      node.ranges.includes(pack(range))
    );
  }

  /** Every entry whose prefix covers this one or lies within it, and a few of their neighbours. */
  around(prefix: Prefix): Generator<PrefixRange, undefined> {
    return rangesAround(prefix, prefix.family === 4 ? this.ipv4 : this.ipv6);
  }

  /** Without host bits. */
  *[Symbol.iterator](): Generator<PrefixRange, undefined> {
    yield* rangesBelow(4, this.ipv4);
    yield* rangesBelow(6, this.ipv6);
  }
}

/** A batch of changes, which copies only the nodes on their way down. It must not be used after `finish`. */
export class PrefixTrieDraft {
  private readonly id = Symbol();
  /** Most nodes have one entry, and few of those differ, so they share the array. */
  private readonly singles = new Map<number, TrieNode['ranges']>();
  private readonly roots: Record<Prefix['family'], TrieNode | undefined>;

  constructor(from: PrefixTrie) {
    this.roots = { 4: from.ipv4, 6: from.ipv6 };
  }

  add(range: PrefixRange): void {
    const { family, words } = range.prefix;
    this.roots[family] = this.insert(this.roots[family], words, depthFor(range.prefix), pack(range));
  }

  delete(range: PrefixRange): void {
    const { family, words } = range.prefix;
    this.roots[family] = this.remove(this.roots[family], words, depthFor(range.prefix), pack(range));
  }

  clear(family: Prefix['family']): void {
    this.roots[family] = undefined;
  }

  finish(): PrefixTrie {
    return new PrefixTrie(this.roots[4], this.roots[6]);
  }

  private insert(node: TrieNode | undefined, words: Words, depth: number, packed: number): TrieNode {
    const top = node ? this.enclosing(node, words, depth) : this.create(depth, words);
    if (top.depth === depth) {
      top.ranges = this.extended(top.ranges, packed);
      top.covered |= packed & NIBBLE_BITS;
    } else {
      const nibble = nibbleAt(words, top.depth);
      setChild(top, nibble, this.insert(top.children[nibble], words, depth, packed));
    }
    return top;
  }

  private extended(ranges: TrieNode['ranges'], packed: number): TrieNode['ranges'] {
    // Unlike push this leaves no spare slots, and concat is slow for a number.
    if (ranges.length > 0) return ranges.toSpliced(ranges.length, 0, packed);
    const single = this.singles.get(packed) ?? [packed];
    this.singles.set(packed, single);
    return single;
  }

  /** An own node to put in this one's place, at or above both it and the new entry. */
  private enclosing(node: TrieNode, words: Words, depth: number): TrieNode {
    const shared = sharedDepth(node.key, words, Math.min(node.depth, depth));
    if (shared === node.depth) return this.own(node);
    const fork = this.create(shared, words);
    setChild(fork, nibbleAt(node.key, shared), node);
    return fork;
  }

  private remove(
    node: TrieNode | undefined,
    words: Words,
    depth: number,
    packed: number,
  ): TrieNode | undefined {
    if (!node || node.depth > depth || sharedDepth(node.key, words, node.depth) < node.depth) return node;
    const top = this.own(node);
    if (top.depth === depth) {
      const index = top.ranges.indexOf(packed);
      if (index >= 0) top.ranges = top.ranges.toSpliced(index, 1);
      top.covered = top.ranges.reduce((bits, range) => bits | range, 0) & NIBBLE_BITS;
    } else {
      const nibble = nibbleAt(words, top.depth);
      setChild(top, nibble, this.remove(top.children[nibble], words, depth, packed));
    }
    if (top.ranges.length > 0) return top;
    const children = top.children.filter((child) => child !== undefined);
    return children.length > 1 ? top : children[0];
  }

  private create(depth: number, words: Words): TrieNode {
    const key = words.length === 1 ? wordAt(words, 0) | 0 : words;
    return { depth, key, owner: this.id, ranges: NO_RANGES, covered: 0, children: NO_CHILDREN };
  }

  private own(node: TrieNode): TrieNode {
    if (node.owner === this.id) return node;
    const { depth, key, ranges, covered } = node;
    const children = node.children === NO_CHILDREN ? NO_CHILDREN : node.children.slice();
    return { depth, key, owner: this.id, ranges, covered, children };
  }
}

function setChild(node: TrieNode, nibble: number, child: TrieNode | undefined): void {
  if (node.children === NO_CHILDREN) node.children = NO_CHILDREN.slice();
  node.children[nibble] = child;
}

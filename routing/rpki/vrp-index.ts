// The VRPs of one address family, in typed arrays: sorted prefixes, each linked to the nearest one that covers it.
import { due, sortRows, type Work } from '../../base/index.js';
import { addressBits, covers, type Prefix } from '../../yang/index.js';
import { Column, type RpkiState } from '../routes/index.js';

export interface Vrp {
  /** Without host bits. */
  readonly prefix: Prefix;
  readonly maxLength: number;
  readonly as: number;
}

const NO_PREFIX = -1;

export class VrpIndex {
  /** By prefix, in the order of address and then length. A prefix has `width` words. */
  private readonly words: Uint32Array;
  private readonly lengths: Uint8Array;
  private readonly parents: Int32Array;
  /** By prefix: where its VRPs start. They end where those of the next prefix start. */
  private readonly starts: Uint32Array;
  /** By VRP. Those of one prefix are in the order of AS and then maximum length. */
  private readonly origins: Uint32Array;
  private readonly maxLengths: Uint8Array;
  private prefixes = 0;
  size = 0;

  constructor(
    private readonly width: number,
    capacity: number,
  ) {
    this.words = new Uint32Array(capacity * width);
    this.lengths = new Uint8Array(capacity);
    this.parents = new Int32Array(capacity);
    this.starts = new Uint32Array(capacity + 1);
    this.origins = new Uint32Array(capacity);
    this.maxLengths = new Uint8Array(capacity);
  }

  /** VRPs must come in the index's order. One that repeats the last is dropped. */
  append({ prefix, maxLength, as }: Vrp): void {
    const last = this.prefixes - 1;
    if (last === NO_PREFIX || this.compare(last, prefix) !== 0) {
      this.words.set(prefix.words, this.prefixes * this.width);
      this.lengths[this.prefixes] = prefix.length;
      this.parents[this.prefixes++] = this.nearestCover(last, prefix);
    } else if (this.origins[this.size - 1] === as && this.maxLengths[this.size - 1] === maxLength) return;
    this.origins[this.size] = as;
    this.maxLengths[this.size++] = maxLength;
    this.starts[this.prefixes] = this.size;
  }

  stateOf(prefix: Prefix, originAs: number | undefined): RpkiState {
    let at = this.nearestCover(this.lastUpTo(prefix), prefix);
    if (at === NO_PREFIX) return 'not-found';
    // RFC 6811 §2: no VRP matches the origin NONE, and a VRP for AS 0 matches no route.
    if (originAs === undefined || originAs === 0) return 'invalid';
    for (; at !== NO_PREFIX; at = this.parents[at] ?? NO_PREFIX)
      if (this.longestAllowed(at, originAs) >= prefix.length) return 'valid';
    return 'invalid';
  }

  /** The VRPs whose prefix covers this one or lies within it. */
  *around(prefix: Prefix): Generator<Vrp, undefined> {
    const last = this.lastUpTo(prefix);
    for (let at = this.nearestCover(last, prefix); at !== NO_PREFIX; at = this.parents[at] ?? NO_PREFIX)
      yield* this.listAt(at, prefix.family);
    for (let at = last + 1; at < this.prefixes; at++) {
      const vrps = this.listAt(at, prefix.family);
      if (!vrps.every((vrp) => covers(prefix, vrp.prefix))) return;
      yield* vrps;
    }
  }

  private listAt(at: number, family: Prefix['family']): Vrp[] {
    const words = Array.from(this.words.subarray(at * this.width, (at + 1) * this.width));
    const prefix = { family, words, length: this.lengths[at] ?? 0 };
    const start = this.starts[at] ?? 0;
    return Array.from(this.origins.subarray(start, this.starts[at + 1]), (as, index) => ({
      prefix,
      maxLength: this.maxLengths[start + index] ?? 0,
      as,
    }));
  }

  private compare(at: number, { words, length }: Prefix): number {
    for (let i = 0; i < this.width; i++) {
      const ours = this.words[at * this.width + i] ?? 0;
      const theirs = words[i] ?? 0;
      if (ours !== theirs) return ours < theirs ? -1 : 1;
    }
    return (this.lengths[at] ?? 0) - length;
  }

  /** The last prefix that does not sort after this one. */
  private lastUpTo(prefix: Prefix): number {
    let low = 0;
    for (let high = this.prefixes; low < high; ) {
      const middle = (low + high) >>> 1;
      if (this.compare(middle, prefix) <= 0) low = middle + 1;
      else high = middle;
    }
    return low - 1;
  }

  /** Whatever covers a prefix also covers all that sort between the two, so it is `last` or an ancestor of it. */
  private nearestCover(last: number, prefix: Prefix): number {
    let at = last;
    while (at !== NO_PREFIX && !this.covers(at, prefix)) at = this.parents[at] ?? NO_PREFIX;
    return at;
  }

  private covers(at: number, { words, length }: Prefix): boolean {
    let bits = this.lengths[at] ?? 0;
    if (bits > length) return false;
    for (let i = 0; bits > 0; i++, bits -= 32) {
      const difference = (this.words[at * this.width + i] ?? 0) ^ (words[i] ?? 0);
      if (Math.clz32(difference) < Math.min(bits, 32)) return false;
    }
    return true;
  }

  /** The greatest maximum length that a prefix's VRPs give an AS, or -1 if none names it. */
  private longestAllowed(at: number, as: number): number {
    const start = this.starts[at] ?? 0;
    let low = start;
    for (let high = this.starts[at + 1] ?? 0; low < high; ) {
      const middle = (low + high) >>> 1;
      if ((this.origins[middle] ?? 0) <= as) low = middle + 1;
      else high = middle;
    }
    return low > start && this.origins[low - 1] === as ? (this.maxLengths[low - 1] ?? 0) : -1;
  }
}

/** Takes the VRPs of one family in any order. */
export class VrpIndexBuilder {
  private readonly words: readonly Column[];
  private readonly lengths = new Column();
  private readonly origins = new Column();
  private readonly maxLengths = new Column();

  constructor(private readonly family: Prefix['family']) {
    this.words = Array.from({ length: addressBits(family) / 32 }, () => new Column());
  }

  add({ prefix, maxLength, as }: Vrp): void {
    for (let i = 0; i < this.words.length; i++) this.words[i]?.push(prefix.words[i] ?? 0);
    this.lengths.push(prefix.length);
    this.origins.push(as);
    this.maxLengths.push(maxLength);
  }

  *finish(): Work<VrpIndex> {
    const { family, words, lengths, origins, maxLengths } = this;
    const keys = [...words, lengths, origins, maxLengths].map(({ values }) => values);
    const order = yield* sortRows(keys, lengths.length);
    const index = new VrpIndex(words.length, order.length);
    for (let i = 0; i < order.length; i++) {
      const row = order[i] ?? 0;
      index.append({
        prefix: {
          family,
          words: words.map(({ values }) => values[row] ?? 0),
          length: lengths.values[row] ?? 0,
        },
        maxLength: maxLengths.values[row] ?? 0,
        as: origins.values[row] ?? 0,
      });
      if (due()) yield;
    }
    return index;
  }
}

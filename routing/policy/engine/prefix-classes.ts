import type { Prefix } from '../../../yang/index.js';
import type { RouteTable } from '../../routes/index.js';
import type { PrefixTrie } from '../matching/prefix-trie.js';
import { Destination } from './destination.js';

/** What `classOf` gives for a prefix that is in no class. */
export const NO_CLASS = 0xffff;

/** Beyond this, looking each prefix up in every set is likely to cost more than the classes save. */
const MOST_PREFIX_SETS = 64;

/** How many classes are worth having, if there is room for `cells` and each class takes `cellsPerClass`. */
export function mostClassesFor(sets: readonly PrefixTrie[], cells: number, cellsPerClass: number): number {
  return sets.length > MOST_PREFIX_SETS ? 0 : Math.min(Math.floor(cells / cellsPerClass), NO_CLASS);
}

/** Puts prefixes of one family that are in the same sets into one class. Classes are numbered as they are met. */
export class PrefixClasses {
  /** By class. */
  readonly destinations: Destination[] = [];
  /** A binary tree with a level for the family and one for each set. Its leaves hold a class, plus one. */
  private readonly tree = [0, 0];
  /**
   * For each length of an IPv4 prefix: the last address, how many of its bits decided, and its class plus one.
   * Tables are mostly in address order, and so the next prefix often needs no look-up.
   */
  private readonly recent = new Int32Array(3 * 33);

  constructor(
    private readonly sets: readonly PrefixTrie[],
    private readonly most = NO_CLASS,
  ) {}

  classOf(prefix: Prefix): number {
    let slot = prefix.family === 4 ? 0 : 1;
    for (const set of this.sets) {
      const node = this.tree[slot] ?? 0;
      if (node === 0) return this.addClass(prefix);
      slot = node + (set.matches(prefix) ? 1 : 0);
    }
    const leaf = this.tree[slot] ?? 0;
    return leaf === 0 ? this.addClass(prefix) : leaf - 1;
  }

  /** The class of a route's prefix. */
  classAt(table: RouteTable, index: number): number {
    const found =
      table.familyAt(index) === 4 ? this.findIpv4(table.leadingWordAt(index) | 0, table.lengthAt(index)) : -1;
    return found >= 0 ? found : this.classOf(table.prefixAt(index));
  }

  /** Negative if no class has been made for it yet. */
  private findIpv4(address: number, length: number): number {
    const { recent } = this;
    const at = 3 * length;
    if (Math.clz32(address ^ (recent[at] as number)) >= (recent[at + 1] as number) && recent[at + 2] !== 0)
      return (recent[at + 2] as number) - 1;
    return this.searchIpv4(address, length);
  }

  private searchIpv4(address: number, length: number): number {
    const { sets, tree, recent } = this;
    let node = tree[0] as number;
    let bits = 0;
    for (let set = 0; node !== 0 && set < sets.length; set++) {
      const answer = (sets[set] as PrefixTrie).probeIpv4(address, length);
      bits = Math.max(bits, answer >> 1);
      node = tree[node + (answer & 1)] as number;
    }
    recent[3 * length] = address;
    recent[3 * length + 1] = bits;
    recent[3 * length + 2] = node;
    return node - 1;
  }

  private addClass(prefix: Prefix): number {
    const { sets, tree, destinations } = this;
    if (destinations.length >= this.most) return NO_CLASS;
    const answers = sets.map((set) => set.matches(prefix));
    let slot = prefix.family === 4 ? 0 : 1;
    for (const answer of answers) {
      const node = tree[slot] || tree.push(0, 0) - 2;
      tree[slot] = node;
      slot = node + (answer ? 1 : 0);
    }
    tree[slot] = destinations.push(new Destination(prefix, sets, answers));
    return destinations.length - 1;
  }
}

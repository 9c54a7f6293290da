import type { Prefix } from '../../../yang/index.js';
import type { PrefixTrie } from '../matching/prefix-trie.js';

/**
 * All that conditions and actions may know of a route's prefix. Prefixes that agree in this are alike
 * to a program, so one destination, with its answers kept, can stand for them all.
 */
export class Destination {
  readonly family: Prefix['family'];

  constructor(
    private readonly prefix: Prefix,
    private readonly sets: readonly PrefixTrie[],
    private readonly answers?: readonly boolean[],
  ) {
    this.family = prefix.family;
  }

  /** True only if that is known without a look-up. */
  isKnownOutside(set: number): boolean {
    return this.answers?.[set] === false;
  }

  /** `set` is an index in the program's prefix sets. */
  isIn(set: number): boolean {
    return (this.answers === undefined ? this.sets[set]?.matches(this.prefix) : this.answers[set]) === true;
  }
}

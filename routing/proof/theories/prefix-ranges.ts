// A set of prefixes in an engineer's terms: as ranges, and by one ordinary example.

import { addressBits, covers, type Prefix } from '../../../yang/index.js';
import type { PrefixRange } from '../../policy/index.js';
import { parseRoutePrefix } from '../../routes/index.js';
import { type Bdd, FALSE, not } from '../logic/bdd.js';
import type { Extent } from '../question.js';
import { FAMILIES, type PrefixSpace, rootPrefix, withBit } from './prefix-space.js';

/** Best first: the documentation's addresses (RFC 5737, RFC 3849), then what could be seen in the Internet's table. */
const ORDINARY: readonly (readonly [prefix: string, lower: number, upper: number])[] = [
  ['203.0.113.0/24', 24, 24],
  ['198.51.100.0/24', 24, 24],
  ['192.0.2.0/24', 24, 24],
  ['8.0.0.0/5', 8, 24],
  ['16.0.0.0/4', 8, 24],
  ['32.0.0.0/3', 8, 24],
  ['64.0.0.0/2', 8, 24],
  ['128.0.0.0/1', 8, 24],
  ['0.0.0.0/0', 8, 24],
  ['2001:db8::/32', 32, 48],
  ['2000::/3', 16, 48],
  ['203.0.113.0/24', 25, 32],
  ['2001:db8::/32', 49, 128],
];

/** The set is not empty. */
export function pickPrefix(space: PrefixSpace, set: Bdd): Prefix {
  for (const [text, lower, upper] of ORDINARY) {
    const found = space.findCommon([
      set,
      space.fromRanges([{ prefix: parseRoutePrefix(text), lower, upper }]),
    ]);
    if (found) return found;
  }
  return space.findCommon([set]) as Prefix;
}

/** The lengths that a set has for every address below a node, and those that it has for some. */
type Reach = readonly [everywhere: Bdd, somewhere: Bdd];

class RangeLister {
  private readonly reaches = new Map<Bdd, Reach>();

  constructor(private readonly space: PrefixSpace) {}

  /** The widest ranges, in address order. They do not overlap. With `towards`, only those that enclose that prefix. */
  *list(set: Bdd, prefix: Prefix, listed: Bdd, towards?: Prefix): Generator<PrefixRange, undefined> {
    const { space } = this;
    const { arena } = space;
    const longest = addressBits(prefix.family);
    const open = arena.and(space.lengths(prefix.length, longest), not(listed));
    const [everywhere, somewhere] = this.reachOf(set);
    if (arena.and(open, somewhere) === FALSE || (towards && !covers(prefix, towards))) return;
    const here = arena.and(open, everywhere);
    for (let lower = prefix.length; lower <= longest && here !== FALSE; lower++) {
      if (!space.hasLength(here, lower)) continue;
      let upper = lower;
      while (space.hasLength(here, upper + 1)) upper++;
      yield { prefix, lower, upper };
      lower = upper;
    }
    for (const isOne of prefix.length < longest ? [false, true] : []) {
      const words = isOne ? withBit(prefix.words, prefix.length) : prefix.words;
      const half = { family: prefix.family, words, length: prefix.length + 1 };
      yield* this.list(space.half(set, prefix.length, isOne), half, arena.or(listed, here), towards);
    }
  }

  private reachOf(set: Bdd): Reach {
    const { arena } = this.space;
    if (!this.space.testsAddress(set)) return [set, set];
    let reach = this.reaches.get(set);
    if (!reach) {
      arena.budget.spend();
      const [low, high] = [this.reachOf(arena.low(set)), this.reachOf(arena.high(set))];
      reach = [arena.and(low[0], high[0]), arena.or(low[1], high[1])];
      this.reaches.set(set, reach);
    }
    return reach;
  }
}

const MOST_RANGES = 10;
/** With more, a set may be easier to tell by what it lacks. */
const FEW_RANGES = 3;

export function describeExtent(space: PrefixSpace, set: Bdd, example: Prefix): Extent {
  const lister = new RangeLister(space);
  const listSome = (of: Bdd): PrefixRange[] => {
    const some: PrefixRange[] = [];
    for (const family of FAMILIES)
      for (const range of lister.list(space.ofFamily(of, family), rootPrefix(family), FALSE))
        if (some.push(range) > MOST_RANGES) return some;
    return some;
  };
  const hasExample = ({ prefix, lower, upper }: PrefixRange): boolean =>
    covers(prefix, example) && lower <= example.length && example.length <= upper;
  const enclosing = lister.list(
    space.ofFamily(set, example.family),
    rootPrefix(example.family),
    FALSE,
    example,
  );
  const ranges = [
    ...[...enclosing].filter(hasExample),
    ...listSome(set).filter((range) => !hasExample(range)),
  ];
  const lacking = ranges.length > FEW_RANGES ? listSome(not(set)) : undefined;
  return {
    ranges: ranges.slice(0, MOST_RANGES),
    hasMoreRanges: ranges.length > MOST_RANGES,
    allBut: lacking && lacking.length < Math.min(ranges.length, MOST_RANGES + 1) ? lacking : undefined,
  };
}

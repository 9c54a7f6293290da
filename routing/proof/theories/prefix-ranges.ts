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

class RangeLister {
  private readonly known = new Map<Bdd, Map<Bdd, Bdd>>();

  constructor(private readonly space: PrefixSpace) {}

  /** The widest ranges, in address order. They do not overlap. With `towards`, only those that enclose that prefix. */
  *list(set: Bdd, prefix: Prefix, listed: Bdd, towards?: Prefix): Generator<PrefixRange, undefined> {
    const { space } = this;
    const { arena } = space;
    const longest = addressBits(prefix.family);
    const open = arena.and(space.lengths(prefix.length, longest), not(listed));
    if (towards && !covers(prefix, towards)) return;
    const here = this.findEverywhere(set, open);
    const rest = arena.and(open, not(here));
    for (let lower = prefix.length; lower <= longest && here !== FALSE; lower++) {
      if (!space.hasLength(here, lower)) continue;
      let upper = lower;
      while (space.hasLength(here, upper + 1)) upper++;
      yield { prefix, lower, upper };
      lower = upper;
    }
    // The other lengths are missing either everywhere, or only somewhere.
    for (const isOne of this.findEverywhere(not(set), rest) === rest ? [] : [false, true]) {
      const words = isOne ? withBit(prefix.words, prefix.length) : prefix.words;
      const half = { family: prefix.family, words, length: prefix.length + 1 };
      yield* this.list(space.half(set, prefix.length, isOne), half, arena.or(listed, here), towards);
    }
  }

  /** Those of the lengths that the set has for every address. It looks no further once none is left. */
  private findEverywhere(set: Bdd, lengths: Bdd): Bdd {
    const { arena } = this.space;
    if (lengths === FALSE || !this.space.testsAddress(set)) return arena.and(set, lengths);
    const known = this.known.get(lengths) ?? new Map<Bdd, Bdd>();
    this.known.set(lengths, known);
    let found = known.get(set);
    if (found === undefined) {
      arena.budget.spend();
      found = this.findEverywhere(arena.high(set), this.findEverywhere(arena.low(set), lengths));
      known.set(set, found);
    }
    return found;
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

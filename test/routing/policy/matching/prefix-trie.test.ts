import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { PrefixTrie, PrefixTrieDraft } from '../../../../routing/policy/matching/prefix-trie.js';
import { formatPrefix, withoutHostBits } from '../../../../yang/types/addresses.js';

// Few different words, so that prefixes nest and share nodes.
const word = fc.constantFrom(0, 1, 0x0a000000, 0x0a010000, 0x0a018000, 0x0a0180ff, 0x80000000, 0xffffffff);
const prefixOf = (family, count) =>
  fc.record({
    family: fc.constant(family),
    words: fc.array(word, { minLength: count, maxLength: count }),
    length: fc.nat(32 * count),
  });
const prefix = fc.oneof(prefixOf(4, 1), prefixOf(6, 4));
const range = fc.tuple(prefix, fc.nat(3), fc.nat(128)).map(([each, skip, span]) => {
  const lower = Math.min(each.length + skip, 32 * each.words.length);
  return { prefix: each, lower, upper: Math.min(lower + span, 32 * each.words.length) };
});

const bits = ({ words, length }) =>
  words
    .map((each) => each.toString(2).padStart(32, '0'))
    .join('')
    .slice(0, length);
const covers = ({ prefix: own, lower, upper }, route) =>
  own.family === route.family &&
  bits(route).startsWith(bits(own)) &&
  lower <= route.length &&
  route.length <= upper;
const listed = (ranges) =>
  Array.from(
    ranges,
    (each) => `${formatPrefix(withoutHostBits(each.prefix))} ${each.lower} ${each.upper}`,
  ).sort();

function changed(trie, added, removed = []) {
  const draft = new PrefixTrieDraft(trie);
  for (const each of added) draft.add(each);
  for (const each of removed) draft.delete(each);
  return draft.finish();
}

function nodesOf(node, found = new Set()) {
  if (node) for (const child of found.add(node) && node.children) nodesOf(child, found);
  return found;
}

describe('a prefix trie', () => {
  it('matches as a scan of its entries does, in every version that it has had', () => {
    const batch = fc.tuple(fc.array(range, { maxLength: 12 }), fc.array(fc.nat(), { maxLength: 6 }));
    const property = fc.property(
      fc.array(batch, { maxLength: 6 }),
      fc.array(prefix, { minLength: 40 }),
      (batches, routes) => {
        const versions = [{ trie: PrefixTrie.EMPTY, ranges: [] }];
        for (const [added, picks] of batches) {
          const ranges = [...versions.at(-1).ranges, ...added];
          const removed = picks.flatMap((pick) => ranges.splice(pick % ranges.length, 1));
          versions.push({ trie: changed(versions.at(-1).trie, added, removed), ranges });
        }
        for (const { trie, ranges } of versions) {
          expect(listed(trie)).toEqual(listed(ranges));
          expect(trie.has(6)).toBe(ranges.some((each) => each.prefix.family === 6));
          expect(routes.map((route) => trie.matches(route))).toEqual(
            routes.map((route) => ranges.some((each) => covers(each, route))),
          );
        }
      },
    );
    fc.assert(property, { seed: 1, numRuns: 200 });
  });

  it('copies only the way down to an entry that changes', () => {
    const host = (address) => ({ prefix: { family: 4, words: [address], length: 32 }, lower: 32, upper: 32 });
    const before = changed(
      PrefixTrie.EMPTY,
      Array.from({ length: 50_000 }, (_, i) => host(i * 80_021)),
    );
    const old = nodesOf(before.ipv4);
    for (const after of [changed(before, [host(7)]), changed(before, [], [host(80_021)])]) {
      expect([...nodesOf(after.ipv4)].filter((node) => !old.has(node)).length).toBeLessThanOrEqual(8);
    }
  });
});

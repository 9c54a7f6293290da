import fc from 'fast-check';
import library from 'sorted-btree/extended/diffAgainst.js';
import { expect, it } from 'vitest';
import { differences, forEachDifference, SortedMap } from '../../base/sorted-map.js';

const key = fc.nat(300);
const steps = fc.array(
  fc.oneof(
    fc.tuple(key, fc.nat(2)).map(
      ([k, value]) =>
        (map) =>
          map.set(k, `${k}:${value}`),
    ),
    key.map((k) => (map) => map.delete(k)),
    fc.tuple(key, key).map(
      ([low, high]) =>
        (map) =>
          map.deleteRange(low, high, true),
    ),
  ),
  { maxLength: 12 },
);

/** With small nodes, so that the tree is deep. */
const filled = (size: number, compare?) =>
  new SortedMap(
    Array.from({ length: size }, (_, k) => [k, `${k}:0`]),
    compare,
    4,
  );

function changed(map, changes) {
  const copy = map.clone();
  for (const change of changes) change(copy);
  return copy;
}

it("finds what the library's diff finds, whether or not the maps share nodes", () => {
  fc.assert(
    fc.property(key, steps, steps, fc.option(key), (size, first, second, otherSize) => {
      const base = filled(size);
      const [before, after] = [
        changed(base, first),
        changed(otherSize === null ? base : filled(otherSize), second),
      ];
      const expected = [];
      library.default(
        before,
        after,
        (_, removed) => void expected.push([removed, undefined]),
        (_, added) => void expected.push([undefined, added]),
        (_, old, current) => void expected.push([old, current]),
      );
      expect(differences(before, after)).toEqual(expected);
    }),
    { seed: 1, numRuns: 1000 },
  );
});

it('offers pauses on a long way through equal maps, and skips a shared one', () => {
  const pauses = (before, after) => [...forEachDifference(before, after, () => undefined)].length;
  const map = filled(20_000);
  expect(pauses(map, filled(20_000))).toBeGreaterThan(100);
  expect(pauses(map, map.with(10_000.5, 'new'))).toBeLessThan(2);
});

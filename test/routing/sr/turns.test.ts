// Long segment lists and label blocks must not hold up other sessions.
import { expect, it } from 'vitest';
import { findOverlaps, withoutRanges } from '../../../routing/sr/topology/labels.js';
import { update } from '../../../routing/sr/update.js';
import { headend } from '../../support/headend.js';
import { explicit, LINE, policy, sr } from '../../support/sr-xml.js';

const range = ([first, last]) => ({ first, last });

it('pauses after each segment of a list, and for each policy that shares it', async () => {
  const list = Array.from({ length: 40 }, (_, i) => (i % 2 ? '10.0.0.4' : '10.0.0.2'));
  const policies = Array.from({ length: 30 }, (_, i) => policy([explicit('list')], { color: i + 1 }));
  const state = (await headend(LINE, sr({ lists: { list }, policies }))).engine();
  const pauses = [...update(state, { now: new Date(), segmentLists: state.segmentLists.entries() })];
  expect(pauses.length).toBeGreaterThanOrEqual(list.length + policies.length);
});

it('takes label ranges out of a block in one pass, in whatever order they come', () => {
  const taken = [
    [90, 120],
    [0, 12],
    [40, 49],
    [30, 39],
    [35, 36],
    [200, 300],
  ].map(range);
  expect(withoutRanges(range([10, 100]), taken)).toEqual(
    [
      [13, 29],
      [50, 89],
    ].map(range),
  );
  expect(withoutRanges(range([10, 100]), [])).toEqual([range([10, 100])]);
});

it('finds overlapping label ranges without comparing each with all others', () => {
  const [a, b, c, d] = [
    [50, 59],
    [20, 90],
    [91, 99],
    [30, 39],
  ].map(range);
  expect([...findOverlaps([a, b, c, d])]).toEqual([
    [b, d],
    [a, b],
  ]);
  expect([...findOverlaps(Array.from({ length: 200_000 }, (_, i) => range([2 * i, 2 * i + 1])))]).toEqual([]);
});

// Shapes that are common in real policy, and that each would take a proof exponential memory without some precaution.
import { expect, it } from 'vitest';
import { DIFFERENCES, flowOf, Prover, parseRange } from '../../../routing/proof/index.js';
import { libraryOf } from '../../support/small-universes.js';

const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const matching = (of, members, option = 'any') => ({
  kind: 'member-set',
  of,
  set: { members },
  option,
  raw: false,
});
const compare = (of, operator, value) => ({ kind: 'compare', of, operator, value });
const med = (operation, value) => ({ kind: 'metric', of: 'med', operation, value });
const adding = (community) => ({
  kind: 'communities',
  of: 'community',
  operation: 'add',
  inline: [community],
  sets: [],
});
const deciding = (i) => (i % 5 === 0 ? 'reject-route' : 'accept-route');
const tagged = (i) => matching('community', [`1:${i}`]);

/** Each gives a policy, and with `isOther` one that has the verdict against it. */
const SHAPES = [
  [
    'patterns on either half of a community',
    'different',
    (isOther) =>
      times(100, (i) => ({
        conditions: [matching('community', [i % 2 ? `^${i}:` : `:${isOther && i === 8 ? 800 : i}$`])],
        actions: [med('set', i)],
        result: deciding(i),
      })),
  ],
  [
    'patterns on two fields of a large community',
    'different',
    (isOther) =>
      times(100, (i) => ({
        conditions: [
          matching('large-community', [i % 2 ? `^1:${i}:` : `^1:[0-9]+:${isOther && i === 8 ? 800 : i}$`]),
        ],
        result: deciding(i),
      })),
  ],
  [
    'a count after many additions',
    'different',
    (isOther) => [
      ...times(60, (i) => ({ conditions: [tagged(i)], actions: [adding(0x20000 + i)] })),
      { conditions: [compare('community-count', 'le', isOther ? 51 : 50)], result: 'accept-route' },
    ],
  ],
  [
    'many tests of a MED that earlier statements add to',
    'different',
    (isOther) =>
      times(60, (i) => ({
        conditions: [tagged(i), compare('med', 'eq', i)],
        actions: [med('add', isOther && i === 9 ? 2 : 1)],
      })),
  ],
  [
    'sums in the opposite order',
    'equivalent',
    (isOther) =>
      times(100, (i) => (isOther ? 99 - i : i)).map((i) => ({
        name: `s${i}`,
        conditions: [tagged(i)],
        actions: [med('add', i + 1)],
      })),
  ],
  [
    "customers' statements in the opposite order",
    'equivalent',
    (isOther) =>
      times(100, (i) => (isOther ? 99 - i : i)).map((i) => ({
        name: `s${i}`,
        conditions: [{ kind: 'prefix-set', set: [parseRange(`20.0.${i}.0/24`, true)], option: 'any' }],
        actions: [med('set', i)],
        result: deciding(i),
      })),
  ],
  [
    'a path that must have all of 200 numbers',
    'different',
    (isOther) => [
      {
        conditions: [
          matching(
            'as-path',
            times(200, (i) => `_${isOther && i === 7 ? 7 : 1000 + i}_`),
            'all',
          ),
        ],
        result: 'accept-route',
      },
    ],
  ],
  [
    'patterns on the path after 100 prepends',
    'different',
    (isOther) => [
      ...times(100, (i) => ({
        conditions: [tagged(i)],
        actions: [{ kind: 'prepend', asn: isOther && i === 9 ? 7 : 1000 + i, times: 1 }],
      })),
      ...times(200, (i) => ({ conditions: [matching('as-path', [`_${1000 + i}_`])], result: deciding(i) })),
    ],
  ],
];

it.each(SHAPES)('decides %s in 64 MiB: %s', async (_, verdict, write) => {
  const prover = new Prover({ limits: { proofMs: 600_000, proofBytes: 64 * 2 ** 20 } });
  const answers = [];
  for (const defaultDisposition of ['reject-route', 'accept-route']) {
    const [before, after] = [false, true].map((isOther) =>
      flowOf({
        library: libraryOf({ p: write(isOther) }),
        chain: { policies: ['p'], defaultDisposition },
        environment: {},
      }),
    );
    answers.push(await prover.compare({ before, after, changes: DIFFERENCES, most: 1 }));
  }
  expect(answers.map(({ doubt }) => doubt)).toEqual([undefined, undefined]);
  expect(answers.some(({ witnesses }) => witnesses.length > 0) ? 'different' : 'equivalent').toBe(verdict);
});

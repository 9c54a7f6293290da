import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Network } from '../../../../routing/sr/topology/network.js';

const SIZE = 24;
const ids = Array.from({ length: SIZE }, (_, i) => i);
const nodes = ids.map((i) => ({
  id: `${i}`,
  enabled: true,
  srgb: [],
  prefixSids: [],
  locators: [],
  algorithms: [],
}));

/** Mostly to a near neighbor, which makes chains, rings and dead ends. */
const links = (metrics) =>
  fc.array(
    fc.record({
      from: fc.nat(SIZE - 1),
      step: fc.constantFrom(1, 1, 1, 1, SIZE - 1, 2, 7),
      bidirectional: fc.constantFrom(true, true, false),
      enabled: fc.constantFrom(true, true, true, true, false),
      igpMetric: metrics,
    }),
    { minLength: SIZE, maxLength: 2 * SIZE },
  );

function floydWarshall(drawn) {
  const d = ids.map((i) => ids.map((j) => (i === j ? 0 : Infinity)));
  for (const { from, step, bidirectional, igpMetric } of drawn.filter(({ enabled }) => enabled)) {
    const to = (from + step) % SIZE;
    d[from][to] = Math.min(d[from][to], igpMetric);
    if (bidirectional) d[to][from] = Math.min(d[to][from], igpMetric);
  }
  for (const k of ids)
    for (const i of ids) for (const j of ids) d[i][j] = Math.min(d[i][j], d[i][k] + d[k][j]);
  return d;
}

it.each([
  ['small', fc.integer({ min: 1, max: 9 })],
  ['32-bit', fc.integer({ min: 2 ** 32 - 9, max: 2 ** 32 - 1 })],
])('has the distances of Floyd and Warshall, with %s metrics', (_, metrics) => {
  fc.assert(
    fc.property(links(metrics), (drawn) => {
      const network = new Network({
        headend: '0',
        nodes,
        flexAlgorithms: [],
        links: drawn.map(({ from, step, ...link }, i) => ({
          ...link,
          id: `l${i}`,
          source: { node: `${from}` },
          destination: { node: `${(from + step) % SIZE}` },
          affinities: [],
          endXSids: [],
        })),
      });
      const routers = ids.map((i) => network.routersById.get(`${i}`));
      const plane = network.plane(0);
      const expected = floydWarshall(drawn);
      expect(routers.map(({ index }) => routers.map((to) => plane.toward([to])[index]))).toEqual(expected);
      expect(routers.map(({ index }) => plane.fromHeadend('igp')[index])).toEqual(expected[0]);
    }),
    { seed: 8345, numRuns: 200 },
  );
});

import fc from 'fast-check';
import { expect, it } from 'vitest';
import { activePath } from '../../../../routing/sr/result.js';
import { sized } from '../../../support/size.js';
import { Oracle, sumOf } from '../../../support/sr-oracle.js';
import {
  disjointnessTypes,
  dynamicPaths,
  endpoints,
  policyOf,
  stateOf,
  topologies,
} from '../../../support/sr-random.js';

const RUNS = Number(process.env.SIGNALBOX_RUNS ?? sized({ quick: 120, full: 400 }));
const seeded = { seed: 9256, numRuns: RUNS, endOnFailure: true };
const requests = fc.record({ endpoint: endpoints, path: dynamicPaths });

function pathsFor(topology, wanted) {
  const policies = wanted.map(({ endpoint, path }, i) => policyOf(i + 1, endpoint, [path]));
  return [...stateOf({ topology, policies }).policies.values()].map(activePath);
}

/** Forwards the stack label by label, checks each branch, and returns the arcs of all. */
function expectDelivery(oracle, { endpoint, path }, found) {
  const branches = found.forwarding.flatMap((way) => oracle.forward(way));
  for (const arcs of branches) {
    expect(oracle.nodes.get(arcs.at(-1).to).routerId).toBe(endpoint);
    expect(arcs.filter((arc) => !oracle.allows(path, arc))).toEqual([]);
    for (const type of ['igp', 'te', 'latency']) {
      expect(sumOf(arcs, type)).toBeLessThanOrEqual(path.bounds[type] ?? Infinity);
    }
  }
  expect(Math.max(...branches.map((arcs) => sumOf(arcs, oracle.objectiveOf(path))))).toBe(
    found.computed.metric,
  );
  expect(new Set(found.hops.map(({ link, from }) => link + from))).toEqual(
    new Set(branches.flat().map(({ link, from }) => link.id + from)),
  );
  return branches.flat();
}

it('finds the very list that exhaustive search does, and every branch of it arrives within the constraints', () => {
  const seen = { none: 0, one: 0, several: 0, adjacency: 0 };
  fc.assert(
    fc.property(topologies, fc.array(requests, { minLength: 4, maxLength: 4 }), (topology, wanted) => {
      const oracle = new Oracle(topology);
      for (const [i, found] of pathsFor(topology, wanted).entries()) {
        const best = oracle.bestList(wanted[i].endpoint, wanted[i].path);
        const segments = best?.segments.map(({ node, link }) => ({ node, link }));
        expect(found?.computed).toEqual(best && { metric: best.metric, segments });
        if (found) expectDelivery(oracle, wanted[i], found);
        seen[best ? (segments.length > 1 ? 'several' : 'one') : 'none']++;
        if (segments?.some(({ link }) => link)) seen.adjacency++;
      }
    }),
    seeded,
  );
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(RUNS / 10);
});

/** As bits, all that a path over these arcs must have to itself: links, transit nodes and SRLGs. */
function claims(arcs, type, endpoint) {
  const transit = arcs.map(({ to }) => to.at(-1)).filter((n) => n !== endpoint.at(-1));
  return [
    ...arcs.map(({ link }) => Number(link.id.slice(1))),
    ...(type.includes('node') ? transit.map((n) => 16 + Number(n)) : []),
    ...(type.includes('srlg') ? arcs.flatMap(({ link }) => link.srlgs.map((srlg) => 24 + srlg)) : []),
  ].reduce((bits, bit) => bits | (1 << bit), 0);
}

/** The least metric for each set of claims, cheapest first. */
function optionsOf(oracle, { endpoint, path }, type) {
  const least = new Map();
  for (const { segments, metric } of oracle.allLists(endpoint, path)) {
    let bits = 0;
    for (const segment of segments) {
      segment.claims ??= claims(segment.branches.flat(), type, endpoint);
      bits |= segment.claims;
    }
    least.set(bits, Math.min(metric, least.get(bits) ?? Infinity));
  }
  return Array.from(least, ([bits, metric]) => ({ bits, metric })).sort((a, b) => a.metric - b.metric);
}

it('finds a disjoint pair whenever there is one, at the least total cost', () => {
  const seen = { moved: 0, impossible: 0 };
  fc.assert(
    fc.property(
      topologies,
      requests,
      requests,
      disjointnessTypes,
      fc.boolean(),
      (topology, one, other, type, alike) => {
        const oracle = new Oracle(topology);
        const wanted = [one, alike ? one : other].map(({ endpoint, path }) => ({
          endpoint,
          path: { ...path, disjointness: { group: 1, type } },
        }));
        const [firsts, seconds] = wanted.map((each) => optionsOf(oracle, each, type));
        const least = firsts.reduce(
          (sum, a) =>
            Math.min(sum, a.metric + (seconds.find((b) => (a.bits & b.bits) === 0)?.metric ?? Infinity)),
          Infinity,
        );

        const found = pathsFor(topology, wanted);
        const metrics = found.map((path) => path?.computed.metric);
        if (least === Infinity) {
          expect(metrics).toEqual([firsts[0]?.metric, firsts[0] ? undefined : seconds[0]?.metric]);
          if (firsts[0] && seconds[0]) seen.impossible++;
          return;
        }
        expect(metrics[0] + metrics[1]).toBe(least);
        const [a, b] = found.map((path, i) =>
          claims(expectDelivery(oracle, wanted[i], path), type, wanted[i].endpoint),
        );
        expect(a & b).toBe(0);
        if (least > firsts[0].metric + seconds[0].metric) seen.moved++;
      },
    ),
    seeded,
  );
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(RUNS / 20);
});

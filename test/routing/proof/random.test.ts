import { describe, expect, it } from 'vitest';
import { groupBy } from '../../../base/multimap.js';
import { compareEach, compareExhaustively } from '../../support/exhaustive.js';
import { sized } from '../../support/size.js';
import {
  ASPECTS,
  dice,
  LOCAL_AS,
  libraryOf,
  mutate,
  OWN_ADDRESS,
  randomAspects,
  randomPolicies,
  routesOf,
} from '../../support/small-universes.js';

const SEED = Number(process.env.SIGNALBOX_SEED ?? 0);
const RUNS =
  Number(process.env.SIGNALBOX_RUNS ?? sized({ quick: 10, full: 100 })) * Object.keys(ASPECTS).length;
const ROUTER = { localAs: LOCAL_AS, localAddresses: [OWN_ADDRESS], igpCost: 1 };

/** Runs the cases, and gives the share of each outcome among their verdicts. */
async function tally(runs, make) {
  const outcomes = [];
  const doubts = new Set();
  for (let seed = SEED; seed < SEED + runs; seed++) {
    const d = dice(seed);
    const aspects = randomAspects(d, seed);
    const [old, current, routes] = make(d, aspects);
    const result = await compareExhaustively(old, current, routes, `seed ${seed}`);
    await compareEach(old, current, d.some(routes, 4, 4), `seed ${seed}`);
    outcomes.push(...result.outcomes);
    if (result.doubt) doubts.add(result.doubt);
  }
  const share = (outcome) => (groupBy(outcomes, String).get(outcome)?.length ?? 0) / outcomes.length;
  expect(share('none')).toBeGreaterThan(0.3);
  expect(share('found')).toBeGreaterThan(0.2);
  expect(share('beyond')).toBeLessThan(0.03);
  expect(share('unknown')).toBeLessThan(0.01);
  for (const doubt of doubts) expect(doubt).toMatch(/two of its spellings/);
}

const chainOf = (d) => ({
  policies: d.one([['p'], ['p', 'r'], ['q', 'p']]),
  defaultDisposition: d.one(['accept-route', 'accept-route', 'reject-route']),
});

function sessionOf(d, direction) {
  return {
    direction,
    routerId: d.one([undefined, '192.0.2.7']),
    clusterId: d.one([undefined, '192.0.2.8', '192.0.2.6']),
    peerAs: d.one([undefined, 1, LOCAL_AS, LOCAL_AS]),
    peerRouterId: d.one([undefined, '192.0.2.5']),
    isClient: d.below(2) === 0,
    recipients: direction === 'export' ? d.one([[], ['192.0.2.1', '::ffff:192.0.2.1']]) : [],
  };
}

it('tells the cluster ids of two reflectors apart on a route that has both already', async () => {
  const stages = (clusterId) => [
    {
      library: libraryOf({ p: [] }),
      chain: { policies: ['p'], defaultDisposition: 'accept-route' },
      environment: {
        ...ROUTER,
        session: { direction: 'export', peerAs: LOCAL_AS, isClient: true, recipients: [], clusterId },
      },
    },
  ];
  const routes = routesOf([], { neighborAs: LOCAL_AS, clusterList: ['192.0.2.6', '192.0.2.8'] });
  expect(routes).not.toEqual([]);
  for (const other of ['192.0.2.8', '192.0.2.6', undefined])
    await compareEach(stages('192.0.2.6'), stages(other), routes.slice(0, 2), `against ${other}`);
});

describe('verdicts equal exhaustive evaluation', () => {
  it('on a random chain against a mutation of it', () =>
    tally(RUNS, (d, aspects) => {
      const [policies, chain, model] = [
        randomPolicies(d, aspects),
        chainOf(d),
        d.one(['ietf', 'openconfig']),
      ];
      const stages = (each) => [{ library: libraryOf(each, model), chain, environment: ROUTER }];
      return [stages(policies), stages(mutate(d, aspects, policies)), routesOf(aspects)];
    }));

  it('on two unrelated chains, in different trees', () =>
    tally(RUNS / 2, (d, aspects) => {
      const stages = (model) => [
        { library: libraryOf(randomPolicies(d, aspects), model), chain: chainOf(d), environment: ROUTER },
      ];
      return [stages('ietf'), stages('openconfig'), routesOf(aspects)];
    }));

  it("on an import and an export with BGP's rules, one of whose policies or settings changes", () =>
    tally(RUNS, (d, aspects) => {
      const directions = d.one([['import'], ['export'], ['import', 'export'], ['import', 'export']]);
      const old = directions.map((direction) => ({
        policies: randomPolicies(d, aspects),
        chain: chainOf(d),
        session: sessionOf(d, direction),
      }));
      const at = d.below(old.length);
      const { policies, session } = old[at];
      const setting = d.one(['peerAs', 'isClient', 'clusterId', 'peerRouterId', 'recipients']);
      const change = d.below(3)
        ? { policies: mutate(d, aspects, policies) }
        : { session: { ...session, [setting]: sessionOf(d, session.direction)[setting] } };
      const stages = (all) =>
        all.map((each) => ({
          library: libraryOf(each.policies),
          chain: each.chain,
          environment: { ...ROUTER, session: each.session },
        }));
      const internal = { neighborAs: LOCAL_AS, neighbor: '192.0.2.1', aigp: 0n, med: 1 };
      const senders = [
        {},
        { neighborAs: 1 },
        internal,
        { ...internal, clusterList: ['192.0.2.6', '192.0.2.8'] },
      ];
      return [
        stages(old),
        stages(old.with(at, { ...old[at], ...change })),
        senders.flatMap((base) => routesOf(aspects, base)),
      ];
    }));
});

// A RIB beside BIRD, which gets the same routes over BGP sessions and announces its best paths on them.
import { beforeAll, describe, expect, it } from 'vitest';
import { runBird } from './rib/bird-router.js';
import { randomNetwork, readRealPaths } from './rib/network.js';
import { listOf, startSignalbox } from './rib/signalbox-router.js';

const RULES = [
  'as-loop',
  'reflection-loop',
  'own-next-hop',
  'back-to-sender',
  'no-advertise',
  'no-export',
  'internal-to-internal',
];
/** All but `order`, which takes two paths from one neighbour. */
const STEPS = [
  'local',
  'local-pref',
  'aigp',
  'as-path-length',
  'origin',
  'med',
  'external',
  'igp-cost',
  'router-id',
  'cluster-list-length',
  'neighbor-address',
];
const FIRST_SEED = Number(process.env.SIGNALBOX_SEED ?? 1);
const RUNS = [0, 0.4, 0.4, 0.7, 1, 1].map((policyShare, i) => ({
  seed: FIRST_SEED + i,
  prefixes: 600,
  policyShare,
}));

const isAccepted = ({ disposition }) => disposition === 'accept-route';
const pathName = ({ route }) => `${route.prefix} from ${route.neighbor ?? 'the router'}`;

/** A route with every attribute in one line. The order within a kind of communities has no meaning. */
function describeRoute(prefix, attributes) {
  const members = Object.entries(attributes)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `${name} ${name.endsWith('community') ? listOf(value).toSorted() : value}`);
  return [prefix, ...members.sort()].join('; ');
}

/** A result also names the path that it came from, which BGP does not send. */
const announcementsIn = (results) =>
  results
    .filter(isAccepted)
    .map(({ route: { prefix, neighbor: _, 'neighbor-as': __, protocol: ___, ...sent } }) =>
      describeRoute(prefix, sent),
    );

/** Shows only what differs, since the lists have thousands of lines. */
function expectSame(what, ours, birds) {
  const without = (some, others) => {
    const known = new Set(others);
    return some
      .filter((line) => !known.has(line))
      .sort()
      .slice(0, 3);
  };
  expect
    .soft({ count: ours.length, only: without(ours, birds) }, what)
    .toEqual({ count: birds.length, only: without(birds, ours) });
}

describe('a RIB with random policies and real routes', () => {
  const seen = new Map();
  const note = (what) => what && seen.set(what, (seen.get(what) ?? 0) + 1);
  let realPaths = [];
  beforeAll(async () => {
    realPaths = await readRealPaths();
  });

  it.each(RUNS)(
    "has BIRD's paths and announcements: seed $seed, share of random chains $policyShare",
    async (run) => {
      const network = randomNetwork(realPaths, run);
      const bird = await runBird(network);
      expect(bird.log).toBe('');
      const signalbox = await startSignalbox(network);

      const decisions = [];
      for (const prefix of network.prefixes) decisions.push(await signalbox.bestPath(prefix));
      const paths = decisions.flatMap(({ path }) => listOf(path));
      expectSame(
        'accepted paths',
        paths.filter((path) => !path.context || isAccepted(path)).map(pathName),
        bird.paths,
      );
      expectSame('best paths', paths.filter(({ best }) => best === 'true').map(pathName), bird.best);
      for (const path of paths) {
        note(path['bgp-rule'] ?? path['lost-at']);
        if (path.policy) note(`import ${path.disposition}`);
      }

      const state = await signalbox.state();
      expect
        .soft(state.rib)
        .toMatchObject({ prefixes: `${bird.best.length}`, routes: `${bird.paths.length}` });
      expect.soft(state.rib).not.toHaveProperty('assumption');

      for (const [i, { address, context }] of network.neighbors.entries()) {
        const sent = Array.from(bird.announced[i], ([prefix, attributes]) =>
          describeRoute(prefix, attributes),
        );
        const received = bird.paths.filter((path) => path.endsWith(` ${address}`));
        const query = { context: context.name, neighbor: address };
        const imported = await signalbox.routes({ ...query, disposition: 'accept-route' });
        expectSame(`import from ${address}`, imported.map(pathName), received);
        const exported = await signalbox.routes({ ...query, direction: 'export' });
        expectSame(`the paths offered to ${address}`, exported.map(pathName), bird.best);
        expectSame(`export to ${address} of ${context.name}`, announcementsIn(exported), sent);
        for (const result of exported) {
          note(result['bgp-rule']);
          if (result.policy) note(`${context.model} export ${result.disposition}`);
          if (isAccepted(result)) note(`announced IPv${result.route.prefix.includes(':') ? 6 : 4}`);
        }
        for (const attributes of bird.announced[i].values())
          for (const name of Object.keys(attributes)) note(`sent ${name}`);
        if (context.sessions.length > 1) continue;

        const explained = decisions
          .flatMap((each) => listOf(each.export))
          .filter((each) => each.context === context.name);
        expectSame(`get-best-path's export of ${context.name}`, announcementsIn(explained), sent);
        expect.soft(state.contexts.find(({ name }) => name === context.name)).toMatchObject({
          import: { routes: `${network.neighbors[i].routes.length}`, accepted: `${received.length}` },
          export: { routes: `${bird.best.length}`, accepted: `${sent.length}` },
        });
      }
    },
  );

  it('met every rule, step and attribute in those runs, and policies of both models decided', () => {
    const decided = ['import', 'ietf export', 'openconfig export'].flatMap((chain) =>
      ['accept-route', 'reject-route'].map((disposition) => `${chain} ${disposition}`),
    );
    const sent = [
      'med',
      'local-pref',
      'aigp',
      'community',
      'ext-community',
      'large-community',
      'originator-id',
      'cluster-list',
    ];
    const wanted = [
      ...RULES,
      ...STEPS,
      ...decided,
      ...sent.map((name) => `sent ${name}`),
      'announced IPv4',
      'announced IPv6',
    ];
    expect(wanted.filter((what) => (seen.get(what) ?? 0) < 20)).toEqual([]);
  });
});

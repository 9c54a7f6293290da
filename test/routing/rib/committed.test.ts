// Every preview of a RIB is set against what is seen, route by route, around the real commit.

import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { caller } from '../../support/configure.js';
import { jsonLines } from '../../support/impact.js';
import { contexts, ietf } from '../../support/policy.js';
import { decision, observedGroups, POLICY_CHANGES, pick } from '../../support/random-changes.js';
import { caseXml, randomCase, randomRoutes, routeJson } from '../../support/random-policies.js';
import { main, ribOf, session, vrpFile } from '../../support/rib.js';
import { sized } from '../../support/size.js';

/** Some of the random paths hold it. */
const LOCAL_AS = 4200000000;
const NEIGHBORS = [1, 2, 3, 4, 5].map((n) => `192.0.2.${n}`);
const SAMPLE = randomRoutes(96).map(routeJson);
const ROUTES = SAMPLE.flatMap(({ prefix }, i) =>
  NEIGHBORS.filter((_, n) => (i + 1) & (1 << n) || i % 5 === n).map((neighbor, n) => ({
    ...pick(SAMPLE, i + 5 * n),
    prefix,
    neighbor,
    'route-distinguisher': i % 11 === 0 && n % 2 ? '1:1' : undefined,
  })),
);
const roas = (step) =>
  JSON.stringify({
    roas: SAMPLE.filter((_, i) => i % step === 0).map(({ prefix }, i) => ({
      prefix,
      asn: pick([1, 2, 12], i),
      maxLength: 14,
    })),
  });
const FILES = {
  later: jsonLines(
    ROUTES.filter((_, i) => i % 7)
      .map((route, i) => (i % 5 ? route : { ...route, med: 7 }))
      .toReversed(),
  ),
  few: roas(19),
  many: roas(7),
};

const SESSIONS = {
  a: { neighbor: NEIGHBORS[0], 'peer-as': 1 },
  twin: { neighbor: NEIGHBORS[1], 'peer-as': 2 },
  group: { neighbor: NEIGHBORS.slice(2, 4) },
  inside: { neighbor: NEIGHBORS[4], 'peer-as': LOCAL_AS },
};
const NAMES = Object.keys(SESSIONS);

const ofSession = (change) => (c, donor, n) => {
  const name = pick(NAMES, n >> 2);
  return { ...c, [name]: { ...c[name], ...change(donor, n, c[name] ?? {}) } };
};
const CHANGES = [
  ...POLICY_CHANGES,
  POLICY_CHANGES[0],
  ofSession(({ chain }) => ({ in: chain })),
  ofSession(({ chain }) => ({ out: chain })),
  ofSession((_, __, { isGone }) => ({ isGone: !isGone })),
  (c) => ({ ...c, ...Object.fromEntries(NAMES.map((name) => [name, { ...c[name], isGone: false }])) }),
  ofSession((_, n) => ({ table: pick(['table', 'later'], n) })),
  (c) => ({ ...c, isClient: !c.isClient }),
  (c, _, n) => ({ ...c, originate: [n, n + 1].map((i) => pick(SAMPLE, i).prefix) }),
  (c) => ({ ...c, vrps: c.vrps === 'many' ? 'few' : 'many' }),
  (c, donor, n) => POLICY_CHANGES[0]({ ...c, originate: pick(SAMPLE, n).prefix }, donor, n),
  (c, donor) => ({ ...c, ...donor }),
];

const replacing = (text) => text.replace(/^<[\w-]+ /, '$&nc:operation="replace" ');
const VALIDATE = ietf({
  policies: {
    rov: [
      {
        conditions: { 'match-rpki': { '@xmlns': 'urn:signalbox:signalbox-policy', state: 'invalid' } },
        actions: { 'policy-result': 'reject-route' },
      },
    ],
  },
});

function configurationOf(c) {
  const entries = NAMES.filter((name) => name === 'group' || !c[name]?.isGone).map((name) => {
    const {
      in: imports = name === 'inside' ? ['p3'] : ['p2'],
      out = c.chain,
      table = 'table',
    } = c[name] ?? {};
    return session(name, undefined, {
      ...SESSIONS[name],
      'route-table': table,
      'route-reflector-client': name === 'inside' ? c.isClient : undefined,
      ietf: {
        'apply-policy': {
          'import-policy': [...new Set([...(name === 'a' ? ['rov'] : []), ...imports])],
          'default-import-policy': 'accept-route',
          'export-policy': [...new Set(out)],
          'default-export-policy': `${c.fallback}-route`,
        },
      },
    });
  });
  const rib = main({ 'local-as': LOCAL_AS, 'router-id': '10.0.0.1', originate: c.originate });
  return caseXml(c) + VALIDATE + replacing(rib) + vrpFile(c.vrps ?? 'few') + replacing(contexts(...entries));
}

const destination = ({ prefix, 'route-distinguisher': rd }) => `${prefix} ${rd}`;
const ID = { import: (route) => `${destination(route)} ${route.neighbor}`, export: destination };
const SEEN = {
  import: ({ route }) => route,
  export: ({ route: { neighbor: _, 'neighbor-as': __, protocol: ___, ...sent } }) => sent,
};

/** The lists of routes, which are evaluated one by one, and must agree with the counts, which are not. */
async function observe(system) {
  const lists = new Map();
  for (const context of await system.contexts()) {
    for (const direction of ['import', 'export']) {
      const results = await system.routes(context.name, direction);
      const count = (test) => results.filter(test).length;
      expect(context[direction]).toMatchObject({
        routes: results.length,
        accepted: count(({ disposition }) => disposition === 'accept-route'),
        rejected: count(({ disposition }) => disposition === 'reject-route'),
        modified: count(({ modified }) => modified),
        'stopped-by-bgp': count((result) => result['bgp-rule']),
      });
      for (const { policy, name, hits } of context[direction].statement ?? []) {
        const decided = count((result) => result.policy === policy && result.statement === name);
        expect(Number(hits)).toBeGreaterThanOrEqual(decided);
      }
      lists.set(
        `${context.name} ${direction}`,
        new Map(results.map((each) => [ID[direction](each.route), each])),
      );
    }
  }
  return lists;
}

/** Each prefix is decided on its own, so this does not rest on the RIB that is kept. */
async function bestPaths(system) {
  const best = new Map();
  for (const { prefix } of SAMPLE)
    for (const path of (await system.bestPath(prefix)).path ?? [])
      if (path.best) best.set(destination(path.route), path);
  return best;
}

function observedMoves(before, after) {
  const moves = { gained: 0, lost: 0, moved: 0, changed: 0 };
  for (const id of new Set([...before.keys(), ...after.keys()])) {
    const [was, is] = [before.get(id), after.get(id)];
    if (!was || !is) moves[was ? 'lost' : 'gained']++;
    else if (was.context !== is.context || was.route.neighbor !== is.route.neighbor) moves.moved++;
    else if (!isDeepStrictEqual(was.route, is.route)) moves.changed++;
  }
  return moves;
}

it('previews for best paths and for every neighbor what the commit then does', async () => {
  const steps = fc.sample(fc.tuple(randomCase, fc.nat(255)), {
    seed: 11,
    numRuns: sized({ quick: 2, full: 8 }) * CHANGES.length + 1,
  });
  let [[current]] = steps;
  const system = await ribOf(configurationOf(current), ROUTES, FILES);
  let [lists, best] = [await observe(system), await bestPaths(system)];
  const kinds = new Set();
  for (const [step, [donor, n]] of steps.slice(1).entries()) {
    current = pick(CHANGES, step)(current, donor, n);
    await system.edit(configurationOf(current), 'candidate');
    const report = await system.rpc('preview-commit');
    await system.datastores.commit(caller());
    const before = { lists, best };
    [lists, best] = [await observe(system), await bestPaths(system)];
    for (const key of new Set([...before.lists.keys(), ...lists.keys()])) {
      const [name, direction] = key.split(' ');
      const [was = new Map(), is = new Map()] = [before.lists.get(key), lists.get(key)];
      const { group = [], routes } =
        report.context?.find((each) => each.name === name && each.direction === direction) ?? {};
      const observed = observedGroups(was, is, SEEN[direction]);
      const keyOf = (each) => [each.change, decision(each.before), decision(each.after)].join();
      expect(new Map(group.map((each) => [keyOf(each), each.routes])), `step ${step}, ${key}`).toEqual(
        new Map([...observed].map(([id, ids]) => [id, ids.length])),
      );
      for (const each of group) {
        expect(observed.get(keyOf(each))).toEqual(
          expect.arrayContaining(each.example.map(({ route }) => ID[direction](route))),
        );
        expect(routes).toBe(new Set([...was.keys(), ...is.keys()]).size);
        kinds.add(`${direction} ${each.change}`);
      }
    }
    const moves = observedMoves(before.best, best);
    expect(report.rib?.[0] ?? { gained: 0, lost: 0, moved: 0, changed: 0 }, `step ${step}`).toMatchObject(
      moves,
    );
    for (const [kind, count] of Object.entries(moves)) if (count > 0) kinds.add(kind);
    const kept = [...lists.get('group export')].map(([id, { route }]) => [id, route.neighbor]);
    expect(new Map(kept)).toEqual(new Map([...best].map(([id, { route }]) => [id, route.neighbor])));
    expect((await system.rib()).prefixes).toBe(best.size);
  }
  expect(kinds.size).toBe(10);
});

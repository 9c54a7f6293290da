// Every preview is set against what is seen, route by route and policy by policy, around the real commit.
import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { activeCandidate } from '../../../routing/sr/result.js';
import { choose } from '../../../routing/tunnel/choice.js';
import { caller } from '../../support/configure.js';
import { A, B, impactOf, jsonLines } from '../../support/impact.js';
import { contexts, xml } from '../../support/policy.js';
import { decision, observedGroups, POLICY_CHANGES, pick } from '../../support/random-changes.js';
import { caseXml, randomCase, randomRoutes, routeJson } from '../../support/random-policies.js';
import {
  bindingSid,
  DELETE,
  dynamic,
  explicit,
  link,
  network,
  node,
  policy,
  square,
  sr,
} from '../../support/sr-xml.js';
import { sequence, tunnelPolicies, tunnels } from '../../support/tunnel-xml.js';

const ROUTES = randomRoutes(160).flatMap((route, i) =>
  [[A], [B], [A, B]][i % 3].map((neighbor) => ({ ...routeJson(route), neighbor })),
);
const LATER = ROUTES.filter((_, i) => i % 7).map((route, i) => (i % 5 ? route : { ...route, med: 7 }));
const TABLES = {
  first: jsonLines(ROUTES.slice(20)),
  later: jsonLines(LATER),
  reversed: jsonLines(LATER.toReversed()),
};

const CHANGES = [
  ...POLICY_CHANGES,
  (c, { chain }) => ({ ...c, chain }),
  (c, { fallback }) => ({ ...c, fallback }),
  (c, _, n) => ({ ...c, neighbor: pick([[], [A], [B], [A, B]], n) }),
  (c, _, n) => ({ ...c, table: pick(['first', 'later', 'reversed'], n) }),
  (c, donor) => ({ ...c, ...donor }),
];

function configurationOf(c) {
  const context = (name) => ({
    '@nc:operation': 'replace',
    name,
    'route-table': c.table ?? 'first',
    neighbor: c.neighbor,
  });
  const chain = [...new Set(c.chain)];
  const config = { 'export-policy': chain, 'default-export-policy': `${c.fallback.toUpperCase()}_ROUTE` };
  return (
    caseXml(c) +
    contexts(
      {
        ...context('ietf'),
        ietf: { 'apply-policy': { 'import-policy': chain, 'default-import-policy': `${c.fallback}-route` } },
      },
      { ...context('oc'), openconfig: { 'apply-policy': { config } } },
    )
  );
}

const CHAINS = [
  ['ietf', 'import'],
  ['oc', 'export'],
];
const idOf = ({ route }) => `${route.prefix} ${route.neighbor}`;

async function outcomes(system, [context, direction]) {
  const { result } = await system.rpc('get-context-routes', xml({ context, direction, limit: 1000 }));
  return new Map(result.map((each) => [idOf(each), each]));
}

it('previews for routes what the commit then does', async () => {
  const system = await impactOf('', TABLES);
  const steps = fc.sample(fc.tuple(randomCase, fc.nat(255)), {
    seed: 7,
    numRuns: 181,
  });
  let [[current]] = steps;
  await system.edit(configurationOf(current));
  let seen = await Promise.all(CHAINS.map((chain) => outcomes(system, chain)));
  const effective = new Set();
  for (const [step, [donor, n]] of steps.slice(1).entries()) {
    current = pick(CHANGES, step)(current, donor, n);
    await system.edit(configurationOf(current), 'candidate');
    const report = await system.rpc('preview-commit', '<examples>2</examples>');
    await system.datastores.commit(caller());
    const before = seen;
    seen = await Promise.all(CHAINS.map((chain) => outcomes(system, chain)));
    for (const [i, [name, direction]] of CHAINS.entries()) {
      const { group = [], routes } =
        report.context?.find((each) => each.name === name && each.direction === direction) ?? {};
      const previewed = group.map((each) => [
        [each.change, decision(each.before), decision(each.after)].join(),
        [each.routes, each.example.map(idOf)],
      ]);
      const observed = [...observedGroups(before[i], seen[i])].map(([key, ids]) => [
        key,
        [ids.length, ids.slice(0, 2)],
      ]);
      expect(new Map(previewed), `step ${step}`).toEqual(new Map(observed));
      if (group.length === 0) continue;
      expect(routes).toBe(new Set([...before[i].keys(), ...seen[i].keys()]).size);
      effective.add(step % CHANGES.length);
    }
  }
  expect(effective.size).toBeGreaterThan(CHANGES.length - 3);
});

const color = fc.integer({ min: 1, max: 3 });
const candidate = fc.constantFrom(
  explicit('upper'),
  explicit('lower'),
  explicit({ upper: 1, lower: 2 }),
  dynamic(),
);
const transportEdit = fc.oneof(
  fc
    .tuple(fc.constantFrom('12', '13', '24', '34'), fc.nat(2), fc.nat(1))
    .map(([[a, b], up, cost]) => network([link(a, b, { enabled: up > 0, 'igp-metric': 10 + cost })])),
  fc
    .tuple(fc.constantFrom('r2', 'r3'), fc.nat(2))
    .map(([id, up]) => network([node(id, { enabled: up > 0 })])),
  fc
    .tuple(color, fc.array(candidate, { maxLength: 2 }), fc.constantFrom(undefined, 15500, 15501))
    .map(([color, candidates, sid]) =>
      sr({ policies: [policy(candidates, { color, ...bindingSid(sid) })] }).replace(
        '<policy>',
        '<policy nc:operation="replace">',
      ),
    ),
  fc.constant(
    sr({ policies: [{ color: 3, endpoint: '10.0.0.4', [DELETE]: true }] }).replace('"delete"', '"remove"'),
  ),
  fc
    .tuple(fc.constantFrom('t1', 't2', 'g1'), fc.boolean())
    .map(([name, enabled]) => tunnels({ [name]: { enabled } })),
  fc.integer({ min: 1, max: 3 }).map((most) => tunnelPolicies({ te: sequence(['cr-lsp', 'gre'], most) })),
);

function transportOf({ snapshot }) {
  const state = snapshot.stateOf({ name: 'tunnel' });
  const facts = new Map();
  for (const each of state.sr.policies.values()) {
    const { candidate, path } = activeCandidate(each) ?? {};
    const ways = path?.forwarding
      .map(({ nextHop, stack, weight }) => [nextHop.link, stack, weight].join())
      .sort();
    facts.set(each.policy.color, {
      up: !!path,
      sid: each.binding?.sid.toString(),
      links: path?.hops.map(({ link }) => link).sort() ?? [],
      ways,
      via: candidate?.discriminator,
    });
  }
  facts.set(
    'te',
    choose(state, state.catalog.policies.get('te'), '10.0.0.4').tunnels.map(({ name }) => name),
  );
  return facts;
}

it('previews for SR policies and tunnels what the commit then does', async () => {
  const system = await impactOf(
    square() +
      sr({
        lists: { upper: [15012, 15024], lower: [15013, 15034] },
        policies: [1, 2].map((color) => policy([dynamic()], { color })),
      }) +
      tunnels({ t1: { 'sr-policy': { color: 1 } }, t2: { 'sr-policy': { color: 2 } }, g1: {} }) +
      tunnelPolicies({ te: sequence(['cr-lsp', 'gre']) }),
  );
  const kinds = new Set();
  for (const edit of fc.sample(transportEdit, { seed: 7, numRuns: 200 })) {
    const before = transportOf(system);
    await system.edit(edit, 'candidate');
    const report = await system.rpc('preview-commit');
    await system.datastores.commit(caller());
    const after = transportOf(system);
    const changed = [1, 2, 3, 'te'].filter((key) => !isDeepStrictEqual(before.get(key), after.get(key)));
    const brief = ({ up, sid, links }) => [up, sid, links];
    const told = (state) => [
      state['oper-state'] === 'up',
      state['binding-sid'],
      state.link?.toSorted() ?? [],
    ];
    expect([
      ...(report['sr-policy'] ?? []).map((each) => [
        each.color,
        ...[each.before, each.after].map((state) => state && told(state)),
      ]),
      ...(report['tunnel-choice'] ?? []).map((each) => [
        each['tunnel-policy'],
        each.before ?? [],
        each.after ?? [],
      ]),
    ]).toEqual(
      changed.map((key) => [
        key,
        ...[before.get(key), after.get(key)].map((facts) => (key === 'te' ? facts : facts && brief(facts))),
      ]),
    );
    for (const { change } of report['sr-policy'] ?? []) for (const kind of change) kinds.add(kind);
  }
  expect([...kinds].sort()).toEqual([
    'binding-sid',
    'candidate-path',
    'comes-up',
    'created',
    'deleted',
    'goes-down',
    'path',
  ]);
});

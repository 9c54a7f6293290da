import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { runToEnd } from '../../../base/work.js';
import { evaluateTable } from '../../../routing/policy/engine/evaluate-table.js';
import { compileChain } from '../../../routing/policy/engine/program.js';
import { routeFromJson } from '../../../routing/routes/route-json.js';
import { tableOf } from '../../../routing/routes/table.js';
import { ACCEPT, ietf, Policies, prefixSet, prefixSets } from '../../support/policy.js';
import {
  caseXml,
  randomCase,
  randomRoutes,
  routeJson,
  summary,
  summaryOfResult,
} from '../../support/random-policies.js';
import { sized } from '../../support/size.js';

const holds = (given, sets, test) => {
  const members = sets[given?.set];
  return (
    !given || { any: members.some(test), all: members.every(test), invert: !members.some(test) }[given.option]
  );
};
const compares = (given, actual) =>
  !given ||
  { eq: actual === given.value, le: actual <= given.value, ge: actual >= given.value }[given.operator];

function naiveMatch(s, route, { prefixSets: ranges, pathSets, communitySets }) {
  const { family, bits, path, communities } = route;
  const encloses = (each) =>
    each.family === family &&
    bits.startsWith(each.bits) &&
    each.lower <= bits.length &&
    bits.length <= each.upper;
  return (
    holds(s.prefixes, ranges, encloses) &&
    holds(s.paths, pathSets, ({ test }) => test(path)) &&
    holds(s.communities, communitySets, ({ test }) => communities.some(test)) &&
    compares(s.pathLength, path.length) &&
    compares(s.communityCount, communities.length) &&
    (s.med === undefined || s.med === route.med) &&
    (s.origin === undefined || s.origin === route.origin)
  );
}

function naiveAct(s, route, { communitySets }) {
  route.localPref = s.setLocalPref ?? route.localPref;
  route.origin = s.setOrigin ?? route.origin;
  if (s.setMed) {
    const [old, { operation, value }] = [route.med ?? 0, s.setMed];
    route.med = { set: value, add: Math.min(old + value, 2 ** 32 - 1), subtract: Math.max(old - value, 0) }[
      operation
    ];
  }
  if (s.prepend) route.path = [...Array(s.prepend.times).fill(s.prepend.asn), ...route.path];
  if (!s.setCommunities) return;
  const { operation, inline = [], set } = s.setCommunities;
  const isNamed = (each) => inline.includes(each) || communitySets[set]?.some(({ test }) => test(each));
  const others = route.communities.filter((each) => !isNamed(each));
  route.communities = { add: [...others, ...inline], remove: others, replace: inline }[operation];
}

/** Adds the statements that match to `hits`. */
function naive(given, original, hits) {
  const route = { ...original };
  const run = (policy) => {
    for (const [index, s] of given.policies[policy].entries()) {
      if (s.call && (run(s.call)?.result ?? given.fallback) === 'reject') continue;
      if (!naiveMatch(s, route, given)) continue;
      const name = `${policy} ${index + 1}`;
      hits[name] = (hits[name] ?? 0) + 1;
      naiveAct(s, route, given);
      if (s.result) return { result: s.result, name };
    }
    return undefined;
  };
  const decision = given.chain.reduce((found, policy) => found ?? run(policy), undefined);
  const accepted = (decision?.result ?? given.fallback) === 'accept';
  const after = summary(accepted, route);
  return { after, verdict: [accepted, decision?.name, accepted && after !== summary(true, original)] };
}

const nameOf = (statement) => statement && `${statement.policy} ${statement.source.name}`;

function tableRun(library, chain, table, selection?) {
  const program = runToEnd(compileChain(library, chain));
  const result = runToEnd(evaluateTable(program, table, { selection }));
  const verdicts = Array.from({ length: result.routes }, (_, position) => result.verdictAt(position)).map(
    ({ disposition, decidedBy, modified }) => [disposition === 'accept-route', nameOf(decidedBy), modified],
  );
  const hits = program.statements
    .map((each) => [nameOf(each), result.hits[each.id]])
    .filter(([, count]) => count > 0);
  return { ...result, verdicts, hits: Object.fromEntries(hits) };
}

describe('random policies', () => {
  const routes = randomRoutes(96);
  const table = tableOf(routes.map(routeJson).map(routeFromJson));

  it('decide and change routes as a naive evaluator does, in both models, singly and as a table', () => {
    // Each case is an edit of the one before, so the readers' updates are tested too.
    let policies = Policies.with();
    const seen = new Set();
    for (const given of fc.sample(randomCase, { seed: 1, numRuns: sized({ quick: 40, full: 120 }) })) {
      policies = policies.edit(caseXml(given));
      const hits = {};
      const expected = routes.map((route) => naive(given, route, hits));
      const verdicts = expected.map(({ verdict }) => verdict);
      const chain = { policies: given.chain, defaultDisposition: `${given.fallback}-route` };
      for (const model of ['ietf', 'openconfig']) {
        const parameters = {
          model,
          policy: chain.policies,
          'default-policy': chain.defaultDisposition,
          trace: false,
        };
        const results = policies.evaluate({ ...parameters, route: routes.map(routeJson) });
        expect(results.map(summaryOfResult)).toEqual(expected.map(({ after }) => after));
        const library = policies.state.libraries[model];
        expect(tableRun(library, chain, table)).toEqual(
          expect.objectContaining({
            verdicts,
            hits,
            accepted: verdicts.filter(([accepted]) => accepted).length,
            modified: verdicts.filter(([, , modified]) => modified).length,
          }),
        );
        // So few routes leave room for only two classes of prefixes; the rest are evaluated singly.
        const selection = [90, 3, 4, 50, 17, 33, 71];
        expect(tableRun(library, chain, table, Uint32Array.from(selection)).verdicts).toEqual(
          selection.map((index) => verdicts[index]),
        );
      }
      for (const [accepted, name, modified] of verdicts)
        seen.add(`${accepted} ${name !== undefined} ${modified}`);
    }
    expect(seen.size).toBe(6);
  });
});

describe('a table', () => {
  it.each([3, 100])('is counted in full over many turns, with %d prefix sets', (count) => {
    const names = Array.from({ length: count }, (_, i) => String(i));
    const sets = prefixSets(...names.map((name) => prefixSet(name, 'ipv4', `10.${name}.0.0/16 24 24`)));
    const p = names.map((name) => ({
      conditions: { 'match-prefix-set': { 'prefix-set': name } },
      actions: ACCEPT,
    }));
    const { libraries } = Policies.with().edit(ietf({ sets, policies: { p } })).state;
    const many = Array.from({ length: 25_600 + 256 }, (_, i) => ({
      prefix: `10.${i >> 8}.${i & 255}.0/24`,
      med: i % 5000,
    }));
    const chain = { policies: ['p'], defaultDisposition: 'reject-route' };
    const result = tableRun(libraries.ietf, chain, tableOf(many.map(routeFromJson)));
    expect(result).toMatchObject({ accepted: 256 * count, rejected: many.length - 256 * count, modified: 0 });
    expect(Object.values(result.hits)).toEqual(Array(count).fill(256));
    expect(result.verdicts.map(([, name]) => name)).toEqual(
      many.map((_, i) => (i >> 8 < count ? `p ${(i >> 8) + 1}` : undefined)),
    );
  });

  it('may be empty', () => {
    const chain = { policies: [], defaultDisposition: 'accept-route' };
    expect(tableRun(Policies.with().state.libraries.ietf, chain, tableOf([]))).toMatchObject({
      routes: 0,
      accepted: 0,
    });
  });
});

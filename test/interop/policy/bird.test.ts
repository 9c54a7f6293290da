import fc from 'fast-check';
import { describe, expect, it, onTestFinished } from 'vitest';
import { parseCommunity } from '../../../routing/routes/communities.js';
import { Policies } from '../../support/policy.js';
import {
  caseXml,
  prefixText,
  randomCase,
  randomRoutes,
  routeJson,
  summary,
  summaryOfResult,
} from '../../support/random-policies.js';
import { birdRoute, startBird } from '../support/bird.js';
import { program } from '../support/outside.js';

const MAX = 4294967295;
const RESULTS = { accept: 1, reject: 2 };
const pair = (community) => `(${community.replace(':', ',')})`;
const origin = (name) => `ORIGIN_${name.toUpperCase()}`;

function setTest(given, sets, test) {
  if (!given) return undefined;
  const tests = sets[given.set].map((member) => `(${test(member)})`);
  if (given.option === 'all') return ['true', ...tests].join(' && ');
  return `${given.option === 'invert' ? '!' : ''}(${['false', ...tests].join(' || ')})`;
}

/** In BIRD an absent MED compares as a number would, so it is tested for first. */
function conditions(s, { prefixSets, pathSets, communitySets }) {
  const compare = (given, value) =>
    given && `${value} ${{ eq: '=', le: '<=', ge: '>=' }[given.operator]} ${given.value}`;
  const inRange = (each) =>
    `net.type = NET_IP${each.family} && net ~ [ ${prefixText(each)}{${each.lower},${each.upper}} ]`;
  const all = [
    setTest(s.prefixes, prefixSets, inRange),
    setTest(s.paths, pathSets, ({ bird }) => `bgp_path ~ [= ${bird} =]`),
    setTest(s.communities, communitySets, ({ bird }) => `bgp_community ~ [ (${bird}) ]`),
    compare(s.pathLength, 'bgp_path.len'),
    compare(s.communityCount, 'bgp_community.len'),
    s.med !== undefined && `defined(bgp_med) && bgp_med = ${s.med}`,
    s.origin && `bgp_origin = ${origin(s.origin)}`,
  ];
  return ['true', ...all.filter(Boolean).map((each) => `(${each})`)].join(' && ');
}

/** BIRD's integers wrap. */
function medAction({ operation, value }) {
  const change = {
    set: `bgp_med = ${value};`,
    add: `if bgp_med > ${MAX - value} then bgp_med = ${MAX}; else bgp_med = bgp_med + ${value};`,
    subtract: `if bgp_med < ${value} then bgp_med = 0; else bgp_med = bgp_med - ${value};`,
  };
  return `if !defined(bgp_med) then bgp_med = 0; ${change[operation]}`;
}

function communityAction({ operation, inline, set }, { communitySets }) {
  if (set) return communitySets[set].map(({ bird }) => `bgp_community.delete([ (${bird}) ]);`).join(' ');
  const changes = inline.map(
    (each) => `bgp_community.${operation === 'remove' ? 'delete' : 'add'}(${pair(each)});`,
  );
  return `${operation === 'replace' ? 'bgp_community.empty;' : ''} ${changes.join(' ')}`;
}

function actions(s, given) {
  const all = [
    s.setLocalPref !== undefined && `bgp_local_pref = ${s.setLocalPref};`,
    s.setOrigin && `bgp_origin = ${origin(s.setOrigin)};`,
    s.setMed && medAction(s.setMed),
    s.prepend && `bgp_path.prepend(${s.prepend.asn});`.repeat(s.prepend.times),
    s.setCommunities && communityAction(s.setCommunities, given),
    s.result && `return ${RESULTS[s.result]};`,
  ];
  return all.filter(Boolean).join(' ');
}

/** A policy is a function that returns its result, or 0 off its end. */
function filterOf(given, id) {
  const statement = (s) => {
    const body = `if ${conditions(s, given)} then { ${actions(s, given)} }`;
    const isTrue = given.fallback === 'accept' ? `!= ${RESULTS.reject}` : `= ${RESULTS.accept}`;
    return s.call ? `if ${s.call}_${id}() ${isTrue} then { ${body} }` : body;
  };
  const functions = Object.entries(given.policies)
    .reverse()
    .map(
      ([name, statements]) =>
        `function ${name}_${id}() { ${statements.map(statement).join('\n')} return 0; }`,
    );
  const chain = given.chain.map((name) => `case ${name}_${id}() { 1: accept; 2: reject; }`);
  return `${functions.join('\n')}\nfilter F${id} { ${chain.join(' ')} ${given.fallback}; }`;
}

function staticRoute(route) {
  const scalars = [
    ` bgp_origin = ${origin(route.origin)};`,
    route.path.length === 0 ? ' bgp_path.empty;' : '',
    route.med === undefined ? '' : ` bgp_med = ${route.med};`,
    route.localPref === undefined ? '' : ` bgp_local_pref = ${route.localPref};`,
  ];
  return birdRoute(prefixText(route), route.path, route.communities.map(parseCommunity), scalars.join(''));
}

/** By prefix. */
function acceptedIn(answer) {
  const entries = answer
    .split(/^(?=[\da-f:.]+\/\d+ )/m)
    .slice(1)
    .map((text) => {
      const field = (name) => new RegExp(`BGP\\.${name}: ?(.*)`).exec(text)?.[1].trim();
      const communities = [...text.matchAll(/\((\d+),(\d+)\)/g)].map(([, high, low]) => `${high}:${low}`);
      const route = {
        path: [field('as_path')],
        communities,
        med: field('med'),
        localPref: field('local_pref'),
      };
      return [text.split(' ')[0], summary(true, { ...route, origin: field('origin').toLowerCase() })];
    });
  return new Map(entries);
}

describe('random policies', () => {
  it('give each route the disposition and the attributes that BIRD gives it', async () => {
    const routes = randomRoutes(200);
    const cases = fc.sample(randomCase, { seed: 7, numRuns: 300 });
    const protocols = [4, 6].map((family) => {
      const own = routes.filter((route) => route.family === family);
      return `protocol static { ipv${family};\n${own.map(staticRoute).join('\n')} }`;
    });
    const configuration = [...cases.map(filterOf), ...protocols].join('\n');
    const bird = await startBird(program('bird', 'bird2'), configuration, routes.length);
    onTestFinished(() => bird.stop());

    let policies = Policies.with();
    const outcomes = new Set();
    for (const [id, given] of cases.entries()) {
      policies = policies.edit(caseXml(given));
      const accepted = acceptedIn(await bird.ask(`show route filter F${id} all`));
      for (const model of ['ietf', 'openconfig']) {
        const parameters = {
          model,
          policy: given.chain,
          'default-policy': `${given.fallback}-route`,
          trace: false,
        };
        const results = policies.evaluate({ ...parameters, route: routes.map(routeJson) });
        expect(results.map(summaryOfResult), filterOf(given, id)).toEqual(
          results.map(({ route }) => accepted.get(route.prefix) ?? 'rejected'),
        );
      }
      for (const outcome of accepted.values()) outcomes.add(outcome);
    }
    expect(outcomes.size).toBeGreaterThan(1000);
  });
});

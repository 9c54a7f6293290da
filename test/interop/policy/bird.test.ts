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
import { filterOf, origin } from '../support/bird-filters.js';
import { program } from '../support/outside.js';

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
    const configuration = [...cases.map((given, id) => filterOf(given, id)), ...protocols].join('\n');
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

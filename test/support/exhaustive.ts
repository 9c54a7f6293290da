// Holds the prover's verdict on two flows against the evaluator's results for every route of a small universe.
import { expect } from 'vitest';
import { runToEnd } from '../../base/work.js';
import { compileChain, Evaluator } from '../../routing/policy/index.js';
import { Prover } from '../../routing/proof/index.js';
import { classifySender } from '../../routing/rib/index.js';
import {
  ATTRIBUTE_NAMES,
  draftOf,
  isSameAnnouncement,
  isSameAttributes,
  routeToJson,
} from '../../routing/routes/index.js';
import { trieOf } from './small-universes.js';

export const CHANGES = ['newly-accepted', 'newly-rejected', 'modified', 'rejected'];

/** Gives a route's attributes after the stages, or nothing if one rejects it. */
export function runner(stages) {
  const evaluators = stages.map(
    ({ library, chain, environment }) => new Evaluator(runToEnd(compileChain(library, chain)), environment),
  );
  return ({ prefix, attributes: first }) => {
    let attributes = first;
    for (const [at, evaluator] of evaluators.entries()) {
      const outcome = evaluator.evaluate(prefix, attributes);
      if (outcome.disposition === 'reject-route') return undefined;
      const { session, localAs, igpCost } = stages[at].environment;
      attributes = draftOf(outcome.attributes);
      if (session?.direction === 'import')
        attributes.sender = {
          kind: classifySender(attributes, localAs, session),
          routerId: session.peerRouterId,
          igpCost,
        };
    }
    return attributes;
  };
}

function classifier(old, current) {
  const [before, after] = [runner(old), runner(current)];
  const isSent = [old, current].every((stages) => stages.at(-1).environment.session?.direction === 'export');
  return (route) => {
    const [was, is] = [before(route), after(route)];
    if (!is) return was ? ['newly-rejected', 'rejected'] : ['rejected'];
    if (!was) return ['newly-accepted'];
    return (isSent ? isSameAnnouncement : isSameAttributes)(was, is) ? [] : ['modified'];
  };
}

/** For each change: `none`, `found`, or `beyond` if only a route outside the universe shows it. */
export async function compareExhaustively(old, current, routes, label) {
  const classify = classifier(old, current);
  const seen = new Map(routes.flatMap((route) => classify(route).map((change) => [change, route])));
  const [before, after] = [old, current].map((stages) => ({
    arrival: { neighbors: [], isBgp: false },
    stages,
  }));
  const { witnesses, doubt } = await new Prover().compare({ before, after, changes: CHANGES, most: 1 });
  const prefixes = new Set(routes.map(({ prefix }) => prefix));
  const outcomes = CHANGES.map((change) => {
    const witness = witnesses.find((each) => each.change === change);
    const missed = !witness && !doubt && seen.has(change) && routeToJson(seen.get(change));
    expect(missed, `${label}: it is said that no route is ${change}`).toBe(false);
    if (!witness) return doubt ? 'unknown' : 'none';
    const { route, ranges, hasMoreRanges, allBut } = witness;
    expect(classify(route), label).toContain(change);
    const listed = trieOf(ranges);
    expect(listed.matches(route.prefix), label).toBe(true);
    for (const prefix of prefixes) {
      const isAlike = classify({ ...route, prefix }).includes(change);
      if (allBut && !trieOf(allBut).matches(prefix)) expect(isAlike, label).toBe(true);
      // A modified route may differ in another attribute elsewhere.
      if (listed.matches(prefix) || !(hasMoreRanges || change === 'modified'))
        expect(isAlike, label).toBe(listed.matches(prefix));
    }
    return seen.has(change) ? 'found' : 'beyond';
  });
  return { outcomes, doubt };
}

/** A universe of one route has no other route to agree by, so the verdicts must be just the evaluator's. */
export async function compareEach(old, current, routes, label) {
  const classify = classifier(old, current);
  const [before, after] = [old, current].map((stages) => ({
    arrival: { neighbors: [], isBgp: false },
    stages,
  }));
  for (const route of routes) {
    const { prefix, attributes } = route;
    const fixed = Object.fromEntries([...ATTRIBUTE_NAMES, 'rpki'].map((name) => [name, attributes[name]]));
    const within = trieOf([{ prefix, lower: prefix.length, upper: prefix.length }]);
    const { witnesses, doubt } = await new Prover().compare({
      before,
      after,
      within,
      fixed,
      changes: CHANGES,
      most: 1,
    });
    expect(
      [witnesses.map(({ change }) => change), doubt],
      `${label}, ${JSON.stringify(routeToJson(route))}`,
    ).toEqual([classify(route), undefined]);
  }
}

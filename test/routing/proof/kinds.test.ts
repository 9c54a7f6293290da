import { describe, expect, it } from 'vitest';
import { CHOICES } from '../../../routing/proof/symbolic/choices.js';
import { NUMBERS } from '../../../routing/proof/symbolic/numbers.js';
import { LIST_ATTRIBUTES } from '../../../routing/proof/symbolic/universe.js';
import { ATTRIBUTE_NAMES, routeFromJson } from '../../../routing/routes/index.js';
import { validateRoute } from '../../../routing/rpki/index.js';
import { compareExhaustively } from '../../support/exhaustive.js';
import { Policies } from '../../support/policy.js';
import { ROUTES, tryEveryLeaf, VRPS } from '../../support/policy-effects.js';
import { sized } from '../../support/size.js';
import { ASPECTS, dice, kindOf } from '../../support/small-universes.js';

const ROUTER = { localAs: 9, localAddresses: ['192.0.2.9'], peerAddress: '192.0.2.8', igpCost: 9 };
const routes = ROUTES.map((route) => validateRoute(VRPS.result.vrps, routeFromJson(route), ROUTER.localAs));
const MOST_OF_A_KIND = sized({ quick: 4, full: Number.POSITIVE_INFINITY });

const generated = new Set(
  Object.values(ASPECTS)
    .flatMap(({ conditions, actions }) => [...conditions, ...actions])
    .flatMap((make) => Array.from({ length: 200 }, (_, seed) => kindOf(make(dice(seed))))),
);

describe.each(['ietf', 'openconfig'])('every condition and action of the %s tree', (model) => {
  it('is proved as it is evaluated, and occurs in the random policies', async () => {
    const samples = new Map();
    tryEveryLeaf(Policies.with(), model, ({ state }) => {
      const library = state.libraries[model];
      const statement = library.policies.get('p').statements.get('1');
      for (const kind of [...statement.conditions, ...statement.actions].map(kindOf))
        samples.set(kind, [...(samples.get(kind) ?? []), library].slice(-MOST_OF_A_KIND));
    });
    expect(samples.size).toBeGreaterThan(30);
    expect([...samples.keys()].filter((kind) => !generated.has(kind))).toEqual([]);
    for (const [kind, libraries] of samples) {
      const outcomes = [];
      for (const library of libraries) {
        // A condition shows only if its statement has a result.
        const policy = library.policies.get('p');
        const statement = policy.statements.get('1');
        const result = statement.conditions.length > 0 ? 'reject-route' : undefined;
        const statements = policy.statements.with('1', { ...statement, result }, true);
        const changed = { ...library, policies: library.policies.with('p', { ...policy, statements }, true) };
        const stage = (policies) => [
          { library: changed, chain: { policies, defaultDisposition: 'accept-route' }, environment: ROUTER },
        ];
        const verdicts = await compareExhaustively(stage([]), stage(['p']), routes, kind);
        expect(verdicts.doubt, kind).toBeUndefined();
        outcomes.push(...verdicts.outcomes);
      }
      expect(
        outcomes.filter((outcome) => outcome !== 'none'),
        kind,
      ).not.toEqual([]);
    }
  });
});

it('has a theory for every attribute of a route', () => {
  const known = [
    ...Object.keys(CHOICES),
    ...Object.keys(NUMBERS),
    ...Object.values(LIST_ATTRIBUTES),
    'asPath',
  ];
  expect(known.toSorted()).toEqual([...ATTRIBUTE_NAMES, 'rpki'].toSorted());
});

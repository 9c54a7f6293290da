import { expect, it } from 'vitest';
import { compareEach, compareExhaustively } from '../../support/exhaustive.js';
import { ASPECTS, LOCAL_AS, libraryOf, routesOf } from '../../support/small-universes.js';

const matching = (member, dialect) => ({
  kind: 'member-set',
  of: 'as-path',
  set: { members: [member], dialect },
  option: 'any',
  raw: false,
});
const prepend = (asn, times) => ({ kind: 'prepend', asn, times });
const stagesOf = (p, session?) => [
  {
    library: libraryOf({ p }),
    chain: { policies: ['p'], defaultDisposition: 'accept-route' },
    environment: { localAs: LOCAL_AS, session },
  },
];

const PREPENDS = [
  [],
  [prepend(1, 2)],
  [prepend('last', 1)],
  [prepend('last', 2), prepend(2, 1)],
  [prepend(2, 1), prepend('last', 1)],
];

it.each([
  ...['1,2', '1 2\\)', '^2 2 [{(]', '2} 1$', '^(1 )+1$'].map((member) => [
    member,
    matching(member, 'characters'),
  ]),
  ...['^1 1 1', '^2 . 1$'].map((member) => [member, matching(member, 'as-numbers')]),
  ...[2, 3, 4].map((value) => [
    `length ${value}`,
    { kind: 'compare', of: 'as-path-length', operator: 'eq', value },
  ]),
])('tests %s after prepends as the evaluator does, on paths with segments too', async (name, condition) => {
  const routes = routesOf([ASPECTS['path on numbers']]).filter(
    ({ attributes: { asPath } }) => asPath.length < 3,
  );
  const outcomes = [];
  for (const actions of PREPENDS) {
    const [old, current] = [
      [{ actions }],
      [{ actions }, { conditions: [condition], result: 'reject-route' }],
    ].map((p) => stagesOf(p));
    await compareEach(old, current, routes, name);
    outcomes.push(...(await compareExhaustively(old, current, routes, name)).outcomes);
  }
  expect(outcomes).toContain('found');
});

it('sends a MED to another AS only if the export has set it', async () => {
  const session = { direction: 'export', peerAs: 1, recipients: [] };
  const setting = (operation, value) =>
    stagesOf([{ actions: [{ kind: 'metric', of: 'med', operation, value }] }], session);
  const routes = routesOf([ASPECTS.med], { neighborAs: 2 });
  await compareEach(stagesOf([], session), setting('add', 0), routes, 'MED');
  await compareEach(setting('set', 1), setting('add', 1), routes, 'MED');
});

import fc from 'fast-check';
import { expect, it } from 'vitest';
import { runToEnd } from '../../../base/work.js';
import { withFailures } from '../../../routing/sr/failures.js';
import { changedChoices, changedSelections } from '../../../routing/tunnel/changes.js';
import { choose } from '../../../routing/tunnel/choice.js';
import { outcomeOf } from '../../../routing/tunnel/selection.js';
import { withSrState } from '../../../routing/tunnel/state.js';
import { providerEdge } from '../../support/provider-edge.js';
import { explicit, LINE, linkState, policy, sr } from '../../support/sr-xml.js';
import {
  attach,
  binding,
  PE,
  rdFilter,
  selector,
  sequence,
  tunnelPolicies,
  tunnels,
} from '../../support/tunnel-xml.js';

const SR = LINE + sr({ lists: { l: ['10.0.0.4'] }, policies: [policy([explicit('l')])] });
const BACKED = { 'sr-policy': { color: 1, endpoint: PE } };

const names = (choice) => String(choice?.tunnels.map(({ name }) => name).sort() ?? '');
const listed = (before, after) =>
  runToEnd(changedChoices(before, after)).map(
    (change) => `${change.policy} ${change.nextHop}: ${names(change.before)} > ${names(change.after)}`,
  );

it('lists the choices that a simulated failure changes', async () => {
  const edge = await providerEdge(
    SR,
    tunnels({ lsp1: {}, te1: BACKED }),
    tunnelPolicies({ p: sequence(['cr-lsp', 'lsp']), q: {} }),
  );
  const state = edge.engine();
  const failed = withSrState(state, runToEnd(withFailures(state.sr, { links: ['r2-r3'] })));
  expect(listed(state, failed)).toEqual(['p 10.0.0.4: te1 > lsp1']);
});

it('finds after any edit just what comparing every choice from scratch finds', async () => {
  const NEXT_HOPS = [PE, '10.0.0.5'];
  const TUNNELS = ['te1', 'te2', 'te3', 'lsp1'];
  const POLICIES = ['p', 'q', 'r'];
  const oneOf = (values) => fc.constantFrom(...values);
  const TYPES = ['lsp', 'cr-lsp', 'gre'];
  const course = oneOf([{ state: 'up' }, { state: 'down' }, BACKED]);
  const flags = fc.record({
    nextHopAddress: oneOf(NEXT_HOPS),
    downSwitch: fc.boolean(),
    ignoreDestinationCheck: fc.boolean(),
  });
  const mode = fc.oneof(
    fc.tuple(fc.shuffledSubarray(TYPES), oneOf([1, 3])).map(([types, most]) => sequence(types, most)),
    fc
      .tuple(fc.subarray(TUNNELS, { maxLength: 2 }), flags)
      .map(([bound, members]) => binding(bound, members)),
    oneOf([{}]),
  );
  const edit = fc.oneof(
    fc
      .tuple(oneOf(TUNNELS), oneOf(NEXT_HOPS), course)
      .map(([name, destination, members]) => tunnels({ [name]: { destination, ...members } })),
    fc
      .tuple(oneOf(POLICIES), mode, oneOf(['merge', 'replace', 'replace']))
      .map(([name, members, operation]) =>
        tunnelPolicies({ [name]: { '@nc:operation': operation, ...members } }),
      ),
    oneOf(POLICIES).map((name) => tunnelPolicies({ [name]: { '@nc:operation': 'remove' } })),
    fc.boolean().map((enabled) => linkState('r2-r3', enabled)),
  );
  const edge = await providerEdge(SR, tunnels(Object.fromEntries(TUNNELS.map((name) => [name, {}]))));
  const chosen = (state, name, nextHop) => {
    const applied = name && state.catalog.policies.get(name);
    return name && !applied ? '' : names(choose(state, applied, nextHop));
  };
  let found = 0;
  for (const text of fc.sample(edit, { seed: 7, numRuns: 200 })) {
    const before = edge.engine();
    await edge.edit(text);
    const expected = [undefined, ...POLICIES].flatMap((name) =>
      NEXT_HOPS.flatMap((nextHop) => {
        const [was, is] = [before, edge.engine()].map((state) => chosen(state, name, nextHop));
        return was === is ? [] : [`${name} ${nextHop}: ${was} > ${is}`];
      }),
    );
    expect(listed(before, edge.engine()).sort(), text).toEqual(expected.sort());
    found += expected.length;
  }
  expect(found).toBeGreaterThan(50);
  const { binders, endingAt, backedBy } = edge.engine().catalog;
  await edge.restart();
  const pairs = (relation) =>
    [...relation.subjects()].map((subject) => [subject, relation.membersOf(subject)]);
  const fresh = edge.engine().catalog;
  expect([binders, endingAt, backedBy].map(pairs)).toEqual(
    [fresh.binders, fresh.endingAt, fresh.backedBy].map(pairs),
  );
}, 30_000);

it('lists the routes that a selector treats otherwise when its filter changes', async () => {
  const edge = await providerEdge(
    tunnels({ te1: {} }) + tunnelPolicies({ p: {} }),
    rdFilter(1, '64500:1') + selector('s', { rd: 1, apply: 'p' }) + attach('vpnv4', 's'),
  );
  const before = edge.engine();
  await edge.edit(rdFilter(1, '64500:1', '64500:*'));
  const changes = runToEnd(changedSelections(before, edge.engine()));
  expect(changes).toMatchObject([{ family: 'vpnv4', nextHop: PE, rd: '64500:*', after: { policy: 'p' } }]);
  expect(outcomeOf(changes[0].before)).toBe('no-match');
});

import { expect, it } from 'vitest';
import { runToEnd } from '../../../base/work.js';
import { compileChain } from '../../../routing/policy/engine/program.js';
import { chainWarnings } from '../../../routing/policy/warnings/chain.js';
import { NO_POLICIES } from '../../support/member-sets.js';
import { keyed, OC_ACCEPT, openconfig } from '../../support/policy.js';

/** The warnings of a statement whose action names one set for each list of members. */
function warningsFor(options, ...lists) {
  const names = lists.map((_, at) => `s${at}`);
  const sets = names.map((name, at) =>
    keyed({ 'ext-community-set-name': name }, { 'ext-community-member': lists[at] }),
  );
  return warningsOf(
    { config: { options, method: 'REFERENCE' }, reference: { config: { 'ext-community-set-refs': names } } },
    { 'bgp-defined-sets': { 'ext-community-sets': { 'ext-community-set': sets } } },
  );
}

function warningsOf(action, sets?) {
  const actions = { ...OC_ACCEPT, 'bgp-actions': { 'set-ext-community': action } };
  const { libraries } = NO_POLICIES.edit(openconfig({ sets, policies: { p: [{ actions }] } })).state;
  const program = runToEnd(
    compileChain(libraries.openconfig, { policies: ['p'], defaultDisposition: 'reject-route' }),
  );
  return runToEnd(chainWarnings({ program, environment: {} }, { given: [] }));
}

const TWO = ['link-bandwidth:1:1G', 'link-bandwidth:1:5M'];
const WARNING =
  'Statement "1" of policy "p" gives a route both link-bandwidth:1:1G and link-bandwidth:1:5M, ' +
  'though a router heeds only one link bandwidth.';

it('warns of two bandwidths that one action gives, inline or from sets', () => {
  const inline = { config: { options: 'ADD', method: 'INLINE' }, inline: { config: { communities: TWO } } };
  expect(warningsOf(inline)).toEqual([WARNING]);
  expect(warningsFor('REPLACE', TWO)).toEqual([WARNING]);
  expect(warningsFor('ADD', [TWO[0]], [TWO[1], 'route-target:1:1'])).toEqual([WARNING]);
});

it('advises on them as well', () => {
  const action = { config: { options: 'ADD', method: 'INLINE' }, inline: { config: { communities: TWO } } };
  const actions = { ...OC_ACCEPT, 'bgp-actions': { 'set-ext-community': action } };
  const { state } = NO_POLICIES.edit(openconfig({ policies: { p: [{ actions }] } }));
  expect(runToEnd(state.advice.finish())).toContainEqual(
    expect.objectContaining({ kind: 'conflicting-communities', message: WARNING }),
  );
});

it('warns of two origin validation states', () => {
  expect(warningsFor('ADD', ['raw:43:00:00:00:00:00:00:00', 'raw:43:00:00:00:00:00:00:02'])).toEqual([
    expect.stringContaining('only one origin validation state'),
  ]);
});

it('does not warn of a removal, of one bandwidth in two units or types, or of two colours', () => {
  expect(warningsFor('REMOVE', TWO)).toEqual([]);
  expect(warningsFor('ADD', [TWO[0], 'link-bandwidth:1:1000M', `${TWO[0]}:transitive`])).toEqual([]);
  expect(warningsFor('ADD', ['color:00:1', 'color:00:2', TWO[0]])).toEqual([]);
});

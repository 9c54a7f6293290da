import { describe, expect, it } from 'vitest';
import { runToEnd } from '../../../base/work.js';
import { createPolicyApplication } from '../../../routing/policy/application.js';
import { keyed, OC_ACCEPT, OURS, openconfig } from '../../support/policy.js';
import { serve } from '../../support/server.js';
import { DEFAULT, decisions, jsonOf, translated } from '../../support/translation.js';

const MEMBERS = {
  one: ['1:1:1'],
  two: ['1:1:1', '4200000000:2:3'],
  own: ['^1:'],
  range: ['large:*:[1..2]:3'],
};

function config(statement, members = MEMBERS) {
  const sets = Object.entries(members).map(([name, all]) =>
    keyed({ 'large-community-set-name': name }, { 'large-community-member': all }),
  );
  return openconfig({
    sets: { 'bgp-defined-sets': { 'large-community-sets': { ...OURS, 'large-community-set': sets } } },
    policies: { p: [statement] },
  });
}

const matching = (set, option?) => ({
  conditions: {
    'bgp-conditions': {
      'match-large-community-set': {
        ...OURS,
        config: { 'large-community-set': set, 'match-set-options': option },
      },
    },
  },
  actions: OC_ACCEPT,
});
const setting = (action) => ({
  actions: { ...OC_ACCEPT, 'bgp-actions': { 'set-large-community': { ...OURS, ...action } } },
});
const inline = (options, ...communities) =>
  setting({ config: { method: 'INLINE', options }, inline: { config: { communities } } });
const referring = (options, ...sets) =>
  setting({
    config: { method: 'REFERENCE', options },
    reference: { config: { 'large-community-set-refs': sets } },
  });

const route = [[], ['1:1:1'], ['1:1:1', '4200000000:2:3'], ['1:9:9', '11:1:1']].map((all) => ({
  prefix: '10.0.0.0/8',
  'large-community': all,
}));

/** The results, which must be the same in the IETF tree, and back from there. */
function evaluate(statement) {
  const policies = DEFAULT.edit(config(statement));
  const there = translated(policies, 'ietf');
  const results = decisions(policies, { policy: 'p', route });
  expect(decisions(there, { policy: 'p', model: 'ietf', route })).toEqual(results);
  expect(decisions(translated(there, 'openconfig'), { policy: 'p', model: 'openconfig', route })).toEqual(
    results,
  );
  return results;
}

describe('large communities in the OpenConfig tree', () => {
  it.each([
    ['two', undefined, [false, true, true, false]],
    ['two', 'ALL', [false, false, true, false]],
    ['two', 'INVERT', [true, false, false, true]],
    ['own', 'ANY', [false, true, true, true]],
    ['range', 'ANY', [false, false, true, false]],
  ])('match the set %s with the option %s', (set, option, expected) => {
    expect(evaluate(matching(set, option)).map(({ disposition }) => disposition === 'accept-route')).toEqual(
      expected,
    );
  });

  it.each([
    ['added', inline('ADD', '2:2:2'), '1:1:1 2:2:2 4200000000:2:3'],
    ['removed', inline('REMOVE', '1:1:1'), '4200000000:2:3'],
    ['replaced', inline('REPLACE', '2:2:2'), '2:2:2'],
    ['replaced by none', inline('REPLACE'), undefined],
    ['replaced by a set', referring('REPLACE', 'one'), '1:1:1'],
    ['removed by a pattern', referring('REMOVE', 'own'), '4200000000:2:3'],
    ['removed by several sets', referring('REMOVE', 'own', 'range'), undefined],
  ])('are %s', (_, statement, expected) => {
    expect(evaluate(statement)[2].route['large-community']?.join(' ')).toBe(expected);
  });

  it('come back from the IETF tree as they were written', () => {
    const policies = DEFAULT.edit(
      config({ ...referring('ADD', 'two'), conditions: matching('own', 'INVERT').conditions }),
    );
    expect(jsonOf(translated(translated(policies, 'ietf'), 'openconfig'))).toEqual(jsonOf(policies));
  });

  it.each([
    ['a condition on a set that does not exist', config(matching('none')), '"none"'],
    ['an action with a set that does not exist', config(referring('ADD', 'none')), '"none"'],
    [
      'a pattern to add',
      config(referring('ADD', 'own')),
      'the member "^1:" is a pattern and not a community',
    ],
    ['a number beyond 32 bits', config(matching('s'), { s: ['1:1:4294967296'] }), 'from 0 to 4294967295'],
    ['a standard community', config(inline('ADD', '1:1')), 'a large community such as'],
    ['an action without options', config(inline(undefined, '1:1:1')), 'The action needs "options"'],
    ['a reference to nothing', config(referring('ADD')), 'no large-community-set is named'],
    ['an option without a set', config(matching(undefined, 'INVERT')), 'no large-community-set is given'],
    [
      'communities for the other method',
      config(inline('ADD', '1:1:1')).replace('INLINE', 'REFERENCE'),
      'INLINE',
    ],
  ])('refuse %s', (_, text, cause) => {
    expect(DEFAULT.errors(text)[0].message).toContain(cause);
  });

  it('get advice', () => {
    const { state } = DEFAULT.edit(config(matching('s'), { s: ['^1:2$'], spare: ['1:1:1'] }));
    expect(
      runToEnd(state.advice.finish()).map(({ kind, subject }) => `${kind} ${subject.kind} ${subject.name}`),
    ).toEqual([
      'unused-policy policy p',
      'unmatchable-pattern large-community s',
      'unused-set large-community spare',
    ]);
  });

  it('are mirrored in state', async () => {
    const client = await (await serve({ applications: [createPolicyApplication()] })).connect();
    const statement = { ...referring('ADD', 'one'), conditions: matching('one', 'ALL').conditions };
    expect((await client.edit('running', config(statement, { one: ['1:1:1'] }))).errors).toEqual([]);
    const filter = '<filter><routing-policy xmlns="http://openconfig.net/yang/routing-policy"/></filter>';
    const text = (await client.must(`<get>${filter}</get>`)).text.replace(/>\s+</g, '><');
    for (const leaves of [
      '<large-community-set-name>one</large-community-set-name><large-community-member>1:1:1</large-community-member>',
      '<large-community-set>one</large-community-set><match-set-options>ALL</match-set-options>',
      '<method>REFERENCE</method><options>ADD</options>',
      '<large-community-set-refs>one</large-community-set-refs>',
    ])
      expect(text).toContain(`<state>${leaves}</state>`);
  });
});

import { describe, expect, it } from 'vitest';
import { createPolicyApplication } from '../../../routing/policy/application.js';
import { configure } from '../../support/configure.js';
import { errorsOf } from '../../support/data.js';
import { dialectLeaf, matchingSet, NO_POLICIES, patternAdvice, withSet } from '../../support/member-sets.js';
import { jsonOf, translated } from '../../support/translation.js';

/** What bgpq4 1.9 writes for AS 42 with the customers 715, 3856 and 196608, by -f and by -G. */
const IOS = {
  in: ['^42(_42)*$', '^42(_[0-9]+)*_(715|3856)$', '^42(_[0-9]+)*_(196608)$'],
  out: ['^(_42)*$', '^(_[0-9]+)*_(715|3856)$', '^(_[0-9]+)*_(196608)$'],
};
const wrapped = (wrap) => ({ in: IOS.in.map(wrap), out: IOS.out.map(wrap) });
const BGPQ4 = [
  ['IOS and Huawei', 'characters', IOS, ['openconfig']],
  ['IOS XR', 'characters', wrapped((each) => `ios-regex '${each}'`), ['ietf', 'openconfig']],
  ['Huawei XPL', 'characters', wrapped((each) => `regular ${each},`), ['ietf', 'openconfig']],
  [
    'Junos',
    'as-numbers',
    {
      in: ['^42(42)*$', '^42(.)*(715|3856)$', '^42(.)*(196608)$'],
      out: ['^42(42)*$', '^(.)*(715|3856)$', '^(.)*(196608)$'],
    },
    ['ietf'],
  ],
  [
    'SR OS',
    'whole-path',
    { in: ['42+', '42.*[715 3856]', '42.*[196608]'], out: ['42+', '.*[715 3856]', '.*[196608]'] },
    [],
  ],
];

const OWN = ['42', '42 42', '42 3856', '42 7 3856', '42 715 3856', '42 42 9 196608'];
const PATHS = [...OWN, '7 42 715', '421 3856', '42 13856', '42 3856 7', '42 7', '4242'];
const EXPECTED = { in: OWN, out: [...OWN, '7 42 715', '421 3856'] };
const matched = (policies) => PATHS.filter((path) => policies.accepts({ 'as-path': path }));

describe.each(BGPQ4)("bgpq4's patterns for %s", (_, dialect, lists, understoodIn) => {
  describe.each(['ietf', 'openconfig'])('in the %s tree', (model) => {
    it.each(['in', 'out'])('are right or warned of as they stand (%s)', (direction) => {
      const policies = withSet(model, 'as-path', lists[direction]);
      const advice = patternAdvice(policies);
      if (understoodIn.includes(model))
        expect([matched(policies), advice]).toEqual([EXPECTED[direction], []]);
      else {
        expect(advice.length).toBeGreaterThanOrEqual(2);
        for (const { message } of advice)
          expect(message).toContain(`signalbox-policy:dialect to "${dialect}"`);
      }
    });

    it.each(['in', 'out'])('are read as written in their dialect, also once translated (%s)', (direction) => {
      const policies = withSet(model, 'as-path', lists[direction], { dialect });
      const other = translated(policies, model === 'ietf' ? 'openconfig' : 'ietf');
      for (const each of [policies, other])
        expect([matched(each), patternAdvice(each)]).toEqual([EXPECTED[direction], []]);
    });
  });
});

describe('a set without a dialect', () => {
  it('keeps its meaning, and the warning names both dialects', () => {
    const policies = withSet('ietf', 'as-path', ['^42(_[0-9]+)*_(3856)$']);
    expect(matched(policies)).toEqual(['42 3856', '42 7 3856']);
    expect(patternAdvice(policies)).toMatchObject([
      {
        kind: 'doubtful-dialect',
        message:
          'The as-path-set "s" has the pattern "^42(_[0-9]+)*_(3856)$", which is read in the dialect "as-numbers", ' +
          'where [0-9] is one whole AS number from that range, and not a digit. It looks like a pattern on ' +
          'characters, as for IOS, FRR or Huawei: to have it read so, set the set\'s signalbox-policy:dialect to "characters".',
      },
    ]);
  });

  it.each([
    ['ietf', ['_6451[2-9]_', '_645.._', '^[0-9]+$', '_6451(2|3)$', '.* 64500', '64500 .*', '1.10']],
    ['openconfig', ['_[64496-64511]_', '.* 11537 .*', '^64500+$', '.{100,}', '_1.10_']],
  ])('in the %s tree is warned of %j', (model, members) => {
    expect(patternAdvice(withSet(model, 'as-path', members)).length).toBe(members.length);
  });

  it.each([
    [
      'ietf',
      [
        '^64500+ .$',
        '[1 5-9]',
        '[^1 2]',
        '_64500_',
        '^64500_',
        '_64500$',
        '.*',
        '^$',
        '^42 .*',
        '.* 7 .*',
        '42 .* 3856',
        '[64512-65534]',
        '.{50,}',
      ],
    ],
    [
      'openconfig',
      [
        '_6450[0-9]$',
        '20[0-9]',
        '(^100)(.*)+(300$)',
        '^[0-9]+$',
        '.*',
        '^$',
        '_[0-35-9]+_',
        '^100_.*',
        '^_64500_+6451[2-9]_$',
      ],
    ],
  ])('in the %s tree is not warned of %j', (model, members) => {
    expect(patternAdvice(withSet(model, 'as-path', members))).toEqual([]);
  });
});

describe('the dialect leaf', () => {
  const members = ['^42(_[0-9]+)*_(3856)$'];
  const removal = matchingSet('ietf', 'as-path', [], { dialect: 'characters' }).replace(
    dialectLeaf('characters'),
    '<dialect xmlns="urn:signalbox:signalbox-policy" nc:operation="delete"/>',
  );

  it('applies to the members that the set has already, until it is deleted', () => {
    const before = withSet('ietf', 'as-path', members);
    const chosen = before.edit(matchingSet('ietf', 'as-path', [], { dialect: 'characters' }));
    const again = chosen.edit(removal);
    expect([before, chosen, again].map((each) => each.accepts({ 'as-path': '42 715 3856' }))).toEqual([
      false,
      true,
      false,
    ]);
    expect(again.state.libraries.ietf.compiledBytes).toBe(before.state.libraries.ietf.compiledBytes);
  });

  it('cannot be deleted while a member needs it', () => {
    const policies = withSet('ietf', 'as-path', ['^\\d+$'], { dialect: 'characters' });
    expect(policies.errors(removal)).toMatchObject([
      { message: expect.stringContaining('is not a valid pattern') },
    ]);
  });

  it("shows in an OpenConfig set's state", async () => {
    const text = matchingSet('openconfig', 'as-path', ['42+'], { dialect: 'whole-path' });
    const store = await configure([createPolicyApplication()], text);
    const state = await store.state('/openconfig-routing-policy:routing-policy/defined-sets');
    expect(JSON.stringify(state)).toMatch(/"state":\{[^}]*"signalbox-policy:dialect":"whole-path"/);
  });

  it('silences the doubt when it names the default', () => {
    expect(patternAdvice(withSet('ietf', 'as-path', ['^[0-9]$'], { dialect: 'as-numbers' }))).toEqual([]);
  });

  it('is left out of a translation that OpenConfig can say by itself', () => {
    const policies = translated(withSet('ietf', 'as-path', members, { dialect: 'characters' }), 'openconfig');
    expect(JSON.stringify(jsonOf(policies))).toContain(`"as-path-set-member":${JSON.stringify(members)}}`);
  });

  it('is suggested where a pattern cannot be translated without it', () => {
    const policies = NO_POLICIES.edit(matchingSet('openconfig', 'as-path', ['20[0-9]']));
    expect(errorsOf(() => translated(policies, 'ietf'))[0].message).toContain(
      'signalbox-policy:dialect "characters"',
    );
  });
});

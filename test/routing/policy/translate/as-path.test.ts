import fc from 'fast-check';
import { expect, it } from 'vitest';
import { SortedMap } from '../../../../base/sorted-map.js';
import { runToEnd } from '../../../../base/work.js';
import { MatchCache } from '../../../../routing/policy/matching/match-cache.js';
import { parseMember } from '../../../../routing/policy/matching/members.js';
import { AsPathMatcher, Members } from '../../../../routing/policy/matching/set-matchers.js';
import { memberValue } from '../../../../routing/policy/translate/members.js';
import { parseAsPath } from '../../../../routing/routes/as-path.js';

function into(model, pattern) {
  const from = model === 'ietf' ? 'openconfig' : 'ietf';
  return memberValue('as-path', pattern, parseMember('as-path', pattern, from), from, {
    model,
    schema: undefined,
  });
}

function matched(model, pattern, paths) {
  const members = new SortedMap();
  members.set(pattern, parseMember('as-path', pattern, model));
  const matcher = new AsPathMatcher(runToEnd(Members.of({ members }, new MatchCache())));
  return paths.filter((path) => {
    const answer = matcher.any(parseAsPath(path));
    return typeof answer === 'boolean' ? answer : runToEnd(answer);
  });
}

const asn = fc.constantFrom(0, 1, 2, 9, 10, 12, 21, 112, 4294967295);
const segment = fc
  .tuple(fc.constantFrom('{,}', '( )', '[,]'), fc.array(asn, { minLength: 1, maxLength: 2 }))
  .map(([[open, between, close], members]) => `${open}${members.join(between)}${close}`);
const PATHS = fc
  .sample(fc.array(fc.oneof(asn, asn, segment), { maxLength: 4 }), { seed: 1, numRuns: 150 })
  .map((path) => path.join(' '));

function patterns(atoms, between) {
  return fc.letrec((tie) => ({
    item: fc.oneof(
      { maxDepth: 2 },
      { arbitrary: fc.constantFrom(...atoms), weight: 4 },
      {
        arbitrary: fc
          .tuple(
            fc.array(tie('sequence'), { minLength: 1, maxLength: 2 }),
            fc.constantFrom('', '*', '+', '?', '{2}'),
          )
          .map(([options, count]) => `(${options.join('|')})${count}`),
        weight: 1,
      },
    ),
    sequence: fc.array(tie('item'), { minLength: 1, maxLength: 3 }).map((items) => items.join(between)),
  })).sequence;
}

it.each([
  ['64500', '_64500_'],
  ['^$', '^$'],
  ['.*', '.*'],
  ['^64500', '^_64500_'],
  ['64500$', '_64500_$'],
  ['^64500+ .$', '^_(64500_+)+[0-9]+_$'],
  ['[64512-64529]', '_(6451[2-9]|6452[0-9])_'],
])('writes %s as %s, and back', (ietf, openconfig) => {
  expect([into('openconfig', ietf), into('ietf', openconfig)]).toEqual([openconfig, ietf]);
});

it.each([
  ['^1_', '^1', '{1,2}'],
  ['_2$', '2$', '{1,2}'],
  ['_1_2_', '1 2', '1 {2,3}'],
  ['20[0-9]', '[200-209]', '12001'],
])('refuses %s, which differs from %s on the path %s', (openconfig, lookalike, path) => {
  expect(matched('openconfig', openconfig, [path])).not.toEqual(matched('ietf', lookalike, [path]));
  expect(() => into('ietf', openconfig)).toThrow('IETF patterns see whole AS numbers');
});

it('keeps the ends of any range of AS numbers', () => {
  const end = fc.oneof(fc.nat(1200), fc.integer({ min: 0, max: 4294967294 }));
  for (const ends of fc.sample(fc.tuple(end, end), { seed: 2, numRuns: 100 })) {
    const [first, last] = [Math.min(...ends), Math.max(...ends) + 1];
    expect(into('ietf', into('openconfig', `[${first}-${last}]`))).toBe(`[${first}-${last}]`);
  }
});

it('gives every IETF pattern an OpenConfig one that matches the same paths', () => {
  const atoms = ['1', '2', '12', '.', '.*', '^', '$', '[1 9-21]', '[^1 2]', '[100-4294967295]'];
  for (const pattern of fc.sample(patterns(atoms, ' '), { seed: 3, numRuns: 200 })) {
    const expected = matched('ietf', pattern, PATHS);
    const text = into('openconfig', pattern);
    expect(matched('openconfig', text, PATHS), `${pattern} as ${text}`).toEqual(expected);
    expect(matched('ietf', into('ietf', text), PATHS), `${text} back`).toEqual(expected);
  }
}, 60_000);

it('translates an OpenConfig pattern only into one that matches the same paths', () => {
  const atoms = [
    '1_+',
    '2_+',
    '[0-9]+_+',
    '1[0-2]?_+',
    '1_',
    '2_$',
    '1',
    '0',
    '_',
    '_*',
    '^',
    '^_',
    '$',
    ' ',
    '.',
  ];
  const anchored = fc.tuple(fc.constantFrom('_', '_', '^_', '^', '.?'), patterns(atoms, ''));
  let count = 0;
  for (const pattern of fc.sample(anchored, { seed: 4, numRuns: 1000 }).map((parts) => parts.join(''))) {
    let numbers: string;
    try {
      numbers = into('ietf', pattern);
    } catch (error) {
      expect(error.message).toContain('IETF patterns see whole AS numbers');
      continue;
    }
    count++;
    expect(matched('ietf', numbers, PATHS), `${pattern} as ${numbers}`).toEqual(
      matched('openconfig', pattern, PATHS),
    );
  }
  expect(count).toBeGreaterThan(100);
}, 60_000);

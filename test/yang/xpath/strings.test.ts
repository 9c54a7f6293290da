// The string functions and re-match() work in parts, and must agree with their plain definitions and with RE2.
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { runToEnd } from '../../../base/work.js';
import { PatternAutomaton } from '../../../yang/types/pattern/automaton.js';
import { parsePattern } from '../../../yang/types/pattern/syntax.js';
import { compilePattern } from '../../../yang/types/pattern.js';
import { finish, Meter, sortInSlices } from '../../../yang/xpath/pausing.js';
import {
  countCharacters,
  indexOfPart,
  normalizeSpace,
  substring,
  translate,
} from '../../../yang/xpath/strings.js';

const SEEDED = { seed: 7950, numRuns: 60 };
const runs = fc.tuple(
  fc.constantFrom('a', 'ab', ' ', '\n', '😀', 'a😀'),
  fc.constantFrom(1, 2, 2047, 4095, 4096),
);
const texts = fc
  .array(runs, { maxLength: 6 })
  .map((all) => all.map(([text, count]) => text.repeat(count)).join(''));
const valueFrom = (apply, ...args) => runToEnd(finish(apply(...args, new Meter())));

it('gives the same for a long text as if it were one part', () => {
  const property = fc.property(texts, fc.nat(9000), fc.nat(5000), (text, from, length) => {
    const characters = [...text];
    const middle = characters.slice(from, from + length).join('');
    expect(valueFrom(countCharacters, text)).toBe(characters.length);
    expect(valueFrom(substring, text, from + 1, from + 1 + length)).toBe(middle);
    expect(valueFrom(normalizeSpace, text)).toBe(text.split(/\s+/).filter(Boolean).join(' '));
    expect(valueFrom(translate, text, '😀a😀b', 'x😀y')).toBe(
      characters.map((each) => ({ '😀': 'x', a: '😀', b: '' })[each] ?? each).join(''),
    );
    for (const part of [middle, `${middle}b`])
      expect(valueFrom(indexOfPart, text, part)).toBe(text.indexOf(part));
  });
  fc.assert(property, SEEDED);
});

it('sorts in slices as the built-in sort does', () => {
  const compare = (a, b) => (a % 100) - (b % 100);
  const property = fc.property(fc.array(fc.nat(), { maxLength: 900, size: 'max' }), (numbers) => {
    expect(runToEnd(sortInSlices(numbers, compare, new Meter()))).toEqual(numbers.toSorted(compare));
  });
  fc.assert(property, SEEDED);
});

it('matches what RE2 matches', () => {
  const atoms = [
    'a',
    'b',
    '.',
    '😀',
    '\\d',
    '\\W',
    '\\s',
    '[^a]',
    '[a-c-[b]]',
    '[^\\d-[a]]',
    '\\p{IsBasicLatin}',
    '\\P{L}',
  ];
  const quantifiers = fc.constantFrom('', '', '?', '*', '+', '{2}', '{0}', '{0,2}', '{2,}', '{1,3}');
  const { pattern } = fc.letrec((tie) => ({
    atom: fc.oneof(
      { maxDepth: 2 },
      fc.constantFrom(...atoms),
      tie('pattern').map((inner) => `(${inner})`),
    ),
    branch: fc
      .array(fc.tuple(tie('atom'), quantifiers), { maxLength: 3 })
      .map((parts) => parts.flat().join('')),
    pattern: fc.array(tie('branch'), { minLength: 1, maxLength: 2 }).map((branches) => branches.join('|')),
  }));
  const subjects = fc.array(fc.string({ unit: fc.constantFrom(...'aab1\n😀'), maxLength: 5 }), {
    minLength: 10,
  });
  const verdicts = { true: 0, false: 0 };
  const property = fc.property(pattern, subjects, (source, all) => {
    const tree = parsePattern(source, { anchored: false, regexSize: 200_000 });
    const [automaton, expected] = [
      runToEnd(PatternAutomaton.build(tree, () => true)),
      compilePattern(source),
    ];
    for (const text of all) {
      expect(runToEnd(automaton.matches(text, () => true)), JSON.stringify(text)).toBe(expected(text));
      verdicts[expected(text)]++;
    }
  });
  fc.assert(property, { ...SEEDED, numRuns: 150 });
  expect(Math.min(verdicts.true, verdicts.false)).toBeGreaterThan(250);
});

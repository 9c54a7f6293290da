import fc from 'fast-check';
import { RE2JS } from 're2js';
import { describe, expect, it } from 'vitest';
import { Automaton } from '../../../../routing/policy/matching/automaton.js';
import {
  parseAsNumberExpression,
  parseTextExpression,
} from '../../../../routing/policy/matching/dialects.js';
import { MatchCache } from '../../../../routing/policy/matching/match-cache.js';

const finds = (source, text) => new Automaton(parseTextExpression(source)).finds(text);

const { expression } = fc.letrec((tie) => ({
  atom: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(
      '1',
      '2',
      ':',
      ' ',
      '.',
      '[12]',
      '[^1]',
      '[0-2:]',
      '[[:digit:]]',
      '\\d',
      '\\.',
      '(^)',
      '($)',
    ),
    tie('expression').map((inner) => `(${inner})`),
  ),
  piece: fc
    .tuple(tie('atom'), fc.constantFrom('', '', '', '*', '+', '?', '{2}', '{0,2}', '{1,}'))
    .map((parts) => parts.join('')),
  expression: fc
    .array(fc.array(tie('piece'), { minLength: 1, maxLength: 4 }), { minLength: 1, maxLength: 2 })
    .map((branches) => branches.map((pieces) => pieces.join('')).join('|')),
}));

describe('an automaton', () => {
  it('finds what RE2 finds', () => {
    const texts = fc.array(fc.string({ unit: fc.constantFrom(...'123: .'), maxLength: 6 }), {
      minLength: 15,
    });
    const anchors = fc.constantFrom(['', ''], ['^(', ')'], ['(', ')$'], ['^(', ')$']);
    const property = fc.property(expression, anchors, texts, (body, [start, end], inputs) => {
      const source = `${start}${body}${end}`;
      fc.pre(source.trim() !== '');
      const [ours, theirs] = [new Automaton(parseTextExpression(source)), RE2JS.compile(source)];
      expect(inputs.filter((text) => ours.finds(text))).toEqual(inputs.filter((text) => theirs.test(text)));
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });

  it('stays right when it has too many states to keep', () => {
    const automaton = new Automaton(parseTextExpression('1[01]{17}$'), new MatchCache(100_000));
    const bits = fc
      .sample(fc.bigInt(0n, 2n ** 400n), { seed: 1, numRuns: 400 })
      .map((value) => value.toString(2));
    expect(bits.filter((text) => automaton.finds(text))).toEqual(bits.filter((text) => text.at(-18) === '1'));
  });

  it.each([
    ['[]1]', ']', true],
    ['[1-]', '-', true],
    ['[^]]', ']', false],
    ['[\\d]', '7', true],
    ['^1(|2)$', '1', true],
    ['_1_', '{1,2}', true],
    ['_1_', '11', false],
  ])('reads %s so that "%s" gives %s', (source, text, expected) => {
    expect(finds(source, text)).toBe(expected);
  });

  it.each([
    ['', 'it is empty'],
    ['1)', 'a ")" closes no group'],
    ['*1', 'a "*" has nothing to repeat'],
    ['1+?', 'a "?" has nothing to repeat'],
    ['1{', 'does not start a count'],
    ['1{3,2}', 'the range {3,2} runs backwards'],
    ['1{256}', 'a count is more than 255'],
    ['[9-1]', 'the range 9-1 runs backwards'],
    ['[1', 'a "[" is never closed'],
    ['((1{255}){255}){255}', 'too large'],
    ['('.repeat(5000), 'nest more than 100 deep'],
  ])('is not made, in either dialect, of pattern %#', (source, cause) => {
    expect(() => parseTextExpression(source)).toThrow(cause);
    expect(() => parseAsNumberExpression(source)).toThrow(cause);
  });
});

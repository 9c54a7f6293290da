import { describe, expect, it } from 'vitest';
import { compilePattern } from '../../../yang/types/pattern.js';

describe('XSD patterns', () => {
  it.each([
    ['match the whole text', 'ab|c', ['ab', 'c'], ['abc', 'ac', 'ab\n', '']],
    ['take ^ and $ as characters', '^a$', ['^a$'], ['a']],
    ['leave line ends out of the dot', '.', ['a', '😀'], ['\n', '\r']],
    ['subtract classes', '[a-z-[aeiou]]+', ['bcd'], ['bad', '-']],
    ['subtract within a subtraction', '[a-z-[a-f-[c]]]', ['c', 'g'], ['a', 'f']],
    ['negate before they subtract', '[^a-c-[x]]', ['d'], ['a', 'x']],
    ['subtract from a category', String.raw`[\p{Lu}-[A-Z]]`, ['É'], ['E', 'é']],
    ['know the characters of XML names', String.raw`\i\c*`, ['_a-1.é', ':'], ['1a', '-', 'a b']],
    ['know their complements', String.raw`\I\C`, ['1 '], ['a ', '11']],
    ['know blocks', String.raw`\p{IsBasicLatin}\P{IsGreek}`, ['aé'], ['éa', 'aα']],
    ['take the digits of all scripts', String.raw`\d`, ['7', '٣'], ['a']],
    ['leave punctuation out of \\w', String.raw`\w\W`, ['é_', '+ '], ['__', 'aa']],
    ['take complements within a class', String.raw`[\S\t]`, ['a', '\t'], [' ']],
    ['take a dash at either end of a class', String.raw`[-a][a-]\-`, ['---', 'aa-'], ['ba-']],
    ['take a brace that starts no count', 'a{x}', ['a{x}'], ['a']],
    ['have empty branches', '(a|)b', ['ab', 'b'], ['a']],
  ])('%s', (_, source, accepted, refused) => {
    expect([...accepted, ...refused].filter(compilePattern(source))).toEqual(accepted);
  });

  it.each([
    ['a{1500,3200}', [1500, 2000, 2500, 3200], [1499, 3201]],
    ['a{2001,}', [2001, 5000], [2000]],
    ['(a{40}){30,31}', [1200, 1240], [1199, 1220, 1280]],
    ['a{0,4096}', [0, 1000, 4096], [4097]],
  ])('count beyond the limit of RE2: %s', (source, accepted, refused) => {
    const matches = compilePattern(source);
    expect([...accepted, ...refused].filter((count) => matches('a'.repeat(count)))).toEqual(accepted);
  });

  it('read ^ and $ as anchors when asked to', () => {
    const matches = compilePattern(String.raw`^[0-9]+\.\.[0-9]+|exact$|[$^]`, { anchored: true });
    expect(['8..24', 'exact', '$', '^8..24', 'exact$', 'inexact'].filter(matches)).toEqual([
      '8..24',
      'exact',
      '$',
    ]);
  });

  it.each([
    ['(a', '"(" without a ")"'],
    ['a)', '")" without a "("'],
    ['[a', '"[" without a "]"'],
    ['[]', 'empty character class'],
    ['*a', 'nothing to repeat'],
    ['a**', 'nothing to repeat'],
    ['[z-a]', '"z-a" is not a range'],
    ['a{3,2}', 'wrong order'],
    [String.raw`\b`, 'not an escape'],
    [String.raw`\p{IsElvish}`, 'neither a Unicode category nor a block'],
    ['(a{1000}){1000}', 'too large'],
    ['(){0,999999999999}', 'too large'],
    [String.raw`(a{1000}\w\w\w\w\w\w\w\w\w){0,150}`, 'too many or too large'],
  ])('are refused with the cause: %s', (source, cause) => {
    expect(() => compilePattern(source)).toThrow(SyntaxError);
    expect(() => compilePattern(source)).toThrow(cause);
  });

  it.each([
    ['too many or too large', String.raw`\w`.repeat(20_000)],
    ['nested too deeply', `${'[a-'.repeat(20_000)}[a]${']'.repeat(20_000)}`],
  ])('are refused when their classes are %s', (cause, source) => {
    expect(() => compilePattern(source)).toThrow(cause);
  });

  it('are refused at their first use when only RE2 finds them too complex', () => {
    const branches = Array.from({ length: 250 }, (_, i) => `${'.'.repeat(i + 1)}x`).join('|');
    const matches = compilePattern('(a|b'.repeat(190) + branches + ')*'.repeat(190));
    expect(() => matches('a')).toThrow('is too complex to match.');
  });
});

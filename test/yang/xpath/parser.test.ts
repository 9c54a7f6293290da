import { describe, expect, it } from 'vitest';
import { parseXPath } from '../../../yang/xpath/parser.js';

const parse = (source) =>
  parseXPath(source, { prefixes: new Map([['p', 'other']]), defaultModule: 'own', homeModule: 'own' }).root;
const child = (name, module = 'own') => ({
  axis: 'child',
  test: { kind: 'name', module, name },
  predicates: [],
});
const path = (...steps) => ({ kind: 'path', start: 'context', steps });

describe('parseXPath', () => {
  it('resolves prefixes, and gives other names the default module', () => {
    expect(parse('a/p:b/p:*')).toEqual(path(child('a'), child('b', 'other'), child(undefined, 'other')));
    expect(parse('*').steps[0].test).toEqual({ kind: 'name', module: undefined, name: undefined });
  });

  it('tells operators and functions from nodes of the same names', () => {
    expect(parse('div div div')).toEqual({
      kind: 'binary',
      operator: 'div',
      left: path(child('div')),
      right: path(child('div')),
    });
    expect(parse('* * *')).toMatchObject({ operator: '*' });
    expect(parse('text/count/child/or-else')).toEqual(
      path(child('text'), child('count'), child('child'), child('or-else')),
    );
    expect(parse("(a)or(b='x')and c")).toMatchObject({ operator: 'or', right: { operator: 'and' } });
  });

  it('reads a hyphen as part of a name', () => {
    expect(parse('a-1')).toEqual(path(child('a-1')));
    expect(parse('a -1')).toMatchObject({ operator: '-' });
  });

  it('takes a chain of thousands of alternatives', () => {
    expect(parse(Array(5000).fill('a=1').join(' or '))).toMatchObject({ operator: 'or' });
  });

  it.each([
    ['q:a', 'The prefix "q" of "q:a" is not declared.'],
    ['size(a)', 'There is no XPath function size().'],
    ['constructor()', 'There is no XPath function constructor().'],
    ['count()', 'The function count() takes 1 argument, not 0.'],
    ['substring(a)', 'The function substring() takes 2 or 3 arguments, not 1.'],
    ['concat(a)', 'The function concat() takes at least 2 arguments, not 1.'],
    ["count('a')", 'The function count() needs a node-set, not a string.'],
    ['a | 1', 'The operator "|" needs a node-set, not a number.'],
    ['true()/a', 'A step needs a node-set, not a boolean.'],
    ['sibling::a', 'There is no XPath axis "sibling".'],
    ['a b', 'Expected an operator at character 3, but found "b".'],
    ['a == 1', 'Expected an expression at character 4, but found "=".'],
    ['a[1', 'Expected "]" at the end of the expression.'],
    ['a/', 'Expected a node name at the end of the expression.'],
    ["a = 'x", 'The string at character 5 is not closed.'],
    ['$x', 'There is a variable at character 1, but none are defined.'],
    ['a && b', 'Unexpected "&" at character 3.'],
    ["re-match(a, '(')", 'The pattern of re-match() is not valid'],
  ])('refuses %s', (source, message) => {
    expect(() => parse(source)).toThrow(SyntaxError);
    expect(() => parse(source)).toThrow(message);
  });

  it.each([
    ['parentheses', '('.repeat(50_000)],
    ['negations', '-'.repeat(50_000)],
    ['sums', '1+'.repeat(50_000)],
    ['predicates within predicates', 'a['.repeat(50_000)],
    ['steps', `${'a/'.repeat(50_000)}a`],
    ['predicates in a row', `a${'[b]'.repeat(50_000)}`],
  ])('refuses endless %s before the stack runs out', (_, source) => {
    expect(() => parse(source)).toThrow(/more than \d+/);
  });
});

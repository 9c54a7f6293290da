// A small model with every kind of node, and random documents and expressions over it.

import fc from 'fast-check';
import { rootCursor } from '../../yang/accessible-tree.js';
import { treeOf } from '../../yang/data/edit.js';
import { ErrorList } from '../../yang/data/errors.js';
import { readJson } from '../../yang/json/reader.js';
import { parseXPath } from '../../yang/xpath/parser.js';
import { testLimits } from './limits.js';

/** As if it were written in the module `test`. */
export const xpathOf = (source: string, prefixes = { t: 'test' }) =>
  parseXPath(
    source,
    {
      prefixes: new Map(Object.entries(prefixes)),
      defaultModule: 'test',
      homeModule: 'test',
    },
    testLimits,
  );

export const RANDOM_MODEL = `container r {
  leaf a { type string; }
  list e {
    key "k n";
    leaf k { type string; }
    leaf n { type int8; }
    leaf a { type string; }
    container c { presence p; leaf b { type int8; } leaf-list v { type int8; } }
    list u { key k; ordered-by user; leaf k { type string; } leaf b { type int8; } }
  }
  leaf-list v { type string; ordered-by user; }
  container c { presence p; leaf a { type string; } leaf b { type int8; } }
}`;

const text = fc.constantFrom('x', 'y', '1', '2', '1.5', 'x y');
const number = fc.integer({ min: -1, max: 3 });
const maybe = (value) => fc.option(value, { nil: undefined, freq: 4 });
const some = (value, selector?) => fc.uniqueArray(value, { maxLength: 4, selector });

/** The content of `r`, as RFC 7951 JSON. */
export const randomContent = fc.record({
  a: maybe(text),
  e: some(
    fc.record({
      k: text,
      n: number,
      a: maybe(fc.oneof(text, fc.constant(''))),
      c: maybe(fc.record({ b: maybe(number), v: some(number) })),
      u: some(fc.record({ k: text, b: maybe(number) }), ({ k }) => k),
    }),
    ({ k, n }) => `${k} ${n}`,
  ),
  v: some(text),
  c: maybe(fc.record({ a: maybe(text), b: maybe(number) })),
});

export function rootOfJson(schema, content) {
  const errors = new ErrorList();
  const fragment = readJson(schema, { 'test:r': content }, { report: errors.report });
  errors.throwIfAny();
  return rootCursor(schema, treeOf(schema, [fragment]));
}

export const AXES =
  `ancestor ancestor-or-self descendant descendant-or-self following following-sibling parent
  preceding preceding-sibling self`.split(/\s+/);

/** Fills the holes of a template with arbitrary parts. */
const shape = (texts, ...parts) => fc.tuple(...parts).map((values) => String.raw(texts, ...values));

/** Expressions of XPath 1.0 over the given names. `starts` are further node-sets that a path may begin with. */
export function randomExpressions(names: string[], starts: string[] = []) {
  const name = fc.constantFrom(...names);
  const test = fc.oneof({ arbitrary: name, weight: 3 }, fc.constantFrom('*', '*', 'node()', 'text()'));
  const literal = fc.oneof(
    text.map((value) => `'${value}'`),
    number.map(String),
  );
  const equality = fc.constantFrom('=', '!=', '<', '<=', '>', '>=', '=');
  return fc.letrec((tie) => {
    const deeper = (simple, ...others) =>
      fc.oneof({ maxDepth: 4, depthIdentifier: 'expression' }, simple, ...others);
    const [nodes, value, truth, count, string] = ['nodes', 'value', 'truth', 'count', 'string'].map(tie);
    const predicate = deeper(
      fc.oneof(
        fc.constantFrom('1', '2', 'last()', 'position() > 1'),
        shape`k = ${literal}`,
        shape`. = ${literal}`,
      ),
      shape`k = ${nodes}`,
      shape`n = ${value} and k = ${literal}`,
      shape`k = ${literal} or k = ${literal}`,
      value,
    );
    const bare = fc.oneof(test, shape`${fc.constantFrom(...AXES)}::${test}`);
    const step = fc.oneof(
      bare,
      bare,
      fc.constant('..'),
      shape`${bare}[${predicate}]`,
      shape`${bare}[${predicate}][${predicate}]`,
    );
    const known = fc.constantFrom(
      '.',
      '..',
      '../*',
      '/r/e',
      '/r/e/u',
      '/r/v',
      '//b',
      '//k',
      '/r/*',
      '//v',
      ...starts,
    );
    return {
      nodes: deeper(
        fc.oneof(known, name, shape`../${name}`),
        step,
        shape`${known}/${step}`,
        shape`${known}/${step}/${step}`,
        shape`${known}//${step}`,
        shape`/r/e[${predicate}]`,
        shape`(${nodes} | ${nodes})`,
        shape`(${nodes})[${predicate}]`,
        shape`(${nodes})/${step}`,
      ),
      truth: deeper(
        shape`(${known} ${equality} ${literal})`,
        shape`(${value} ${equality} ${value})`,
        shape`(${nodes} ${equality} ${nodes})`,
        shape`(${value} ${fc.constantFrom('and', 'or')} ${value})`,
        shape`not(${value})`,
        shape`${fc.constantFrom('contains', 'starts-with')}(${string}, ${string})`,
      ),
      count: deeper(
        fc.oneof(number.map(String), fc.constantFrom('number()', 'string-length()')),
        shape`${fc.constantFrom('count', 'count', 'sum')}(${nodes})`,
        shape`(${value} ${fc.constantFrom('+', '-', '*', 'mod')} ${value})`,
        shape`${fc.constantFrom('floor', 'ceiling', 'round', 'number', '-')}(${value})`,
      ),
      string: deeper(
        fc.oneof(
          text.map((each) => `'${each}'`),
          fc.constantFrom('string()', 'local-name()'),
        ),
        shape`${fc.constantFrom('string', 'normalize-space')}(${value})`,
        shape`local-name(${nodes})`,
        shape`${fc.constantFrom('concat', 'substring-before', 'substring-after')}(${string}, ${string})`,
        shape`substring(${string}, ${count}, ${count})`,
        shape`translate(${string}, ${string}, ${string})`,
      ),
      value: fc.oneof(nodes, nodes, truth, count, string),
    };
  });
}

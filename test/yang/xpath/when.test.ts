import { describe, expect, it } from 'vitest';
import { rootCursor } from '../../../yang/accessible-tree.js';
import { treeOf } from '../../../yang/data/edit.js';
import { findChild } from '../../../yang/schema/navigate.js';
import { failingWhen } from '../../../yang/xpath/when.js';
import { fragmentsOf } from '../../support/data.js';
import { schemaOf } from '../../support/schema.js';

function top(body, xml = '', state?) {
  const schema = schemaOf(`container top { ${body} }`);
  return rootCursor(schema, treeOf(schema, fragmentsOf(schema, `<top>${xml}</top>`)), state).get('top');
}

/** The text of the condition of `x` that is false. */
function failing(body, xml?, state?) {
  const parent = top(body, xml, state);
  return failingWhen(parent, findChild(parent.schema, 'x'))?.xpath.source;
}

describe('failingWhen', () => {
  it('gives the condition that is false, whether or not the node exists', () => {
    const body = `leaf on { type boolean; } leaf x { when "../on = 'true'"; type string; }`;
    expect(failing(body, '<x>1</x>')).toBe("../on = 'true'");
    expect(failing(body, '<on>true</on>')).toBeUndefined();
  });

  it.each([
    ['leaf x { when ". = \'\' and ../x and not(text())"; type string; }', '<x>1</x>'],
    ['leaf-list x { when "count(../x) = 1 and count(. | ../x) = 1"; type string; }', '<x>1</x><x>2</x>'],
    ['leaf-list x { when "count(../x) = 1"; type string; }', ''],
    ['container x { when "not(*) and not(../x/y)"; leaf y { type string; default d; } }', '<x><y>1</y></x>'],
  ])('puts one empty node in the place of the instances: %s', (body, xml) => {
    expect(failing(body, xml)).toBeUndefined();
  });

  it.each([
    'grouping g { leaf x { type string; } leaf y { type string; } } uses g { when "z and not(x | y)"; }',
    'choice c { case k { when "z and not(x | y)"; leaf x { type string; } leaf y { type string; } } }',
    'choice c { when "z and not(x | y)"; case k { leaf x { type string; } leaf y { type string; } } }',
  ])('starts at the parent, without the nodes that the statement adds: %s', (statement) => {
    const body = `leaf z { type string; } ${statement}`;
    expect(failing(body, '<x>1</x><y>1</y><z>1</z>')).toBeUndefined();
    expect(failing(body, '<x>1</x><y>1</y>')).toBe('z and not(x | y)');
  });

  it('judges the same node in another tree, even from within its own evaluation', () => {
    const schema = schemaOf(
      'leaf up { config false; type boolean; } leaf x { config false; when "not(../up)"; type string; }',
    );
    const [up, x] = schema.children;
    const inner = [];
    const root = rootCursor(schema, [], (_, child) => {
      if (child !== up) return undefined;
      inner.push(failingWhen(rootCursor(schema, []), x));
      return true;
    });
    expect(failingWhen(root, x)).toBe(x.whens[0]);
    expect(inner).toEqual([undefined]);
  });

  it("judges a choice's own condition", () => {
    const parent = top('leaf z { type string; } choice c { when "z"; leaf x { type string; } }');
    expect(failingWhen(parent, parent.schema.choices[0]).xpath.source).toBe('z');
  });

  it('hides state from a condition on configuration', () => {
    const body = (config) =>
      `leaf s { config false; type string; } leaf x { config ${config}; when "../s"; type string; }`;
    const state = (_, child) => (child.name === 's' ? 'up' : undefined);
    expect(failing(body(true), '', state)).toBe('../s');
    expect(failing(body(false), '', state)).toBeUndefined();
  });
});

describe('a default with a condition', () => {
  const leaf = (name, when) => `leaf ${name} { when "${when}"; type uint8; default 1; }`;

  it('is in use as the defaults that it depends on are', () => {
    const body = `leaf a { type empty; } ${leaf('c', '../b = 1')} ${leaf('b', '../a')}`;
    expect(top(body, '<a/>').number('c')).toBe(1);
    expect(top(body).number('c')).toBeUndefined();
  });

  it('is settled once where many others depend on it', () => {
    const chain = Array.from({ length: 60 }, (_, i) => leaf(`d${i + 1}`, `../d${i} + ../d${i} = 2`));
    expect(top(`${leaf('d0', 'true()')} ${chain.join(' ')}`).number('d60')).toBe(1);
  });

  it('is not in use if it depends on itself', () => {
    const all = Array.from({ length: 30 }, (_, i) => leaf(`d${i}`, 'sum(../*[. = 1]) > 0'));
    expect([...top(all.join(' ')).children()]).toEqual([]);
  });
});

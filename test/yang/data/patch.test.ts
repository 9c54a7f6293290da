import fc from 'fast-check';
import { expect, it } from 'vitest';
import { runToEnd } from '../../../base/work.js';
import { decodeStep, encodeStep } from '../../../datastore/store/patch-format.js';
import { EMPTY_NODE } from '../../../yang/data/node.js';
import { applyStep, patchOf } from '../../../yang/data/patch.js';
import { firstDifference, storedChange } from '../../../yang/data/stored.js';
import { toJson } from '../../../yang/json/writer.js';
import { edited, errorsOf, parsed } from '../../support/data.js';
import { randomEdit } from '../../support/random-edits.js';
import { schemaOf } from '../../support/schema.js';
import { sized } from '../../support/size.js';

const schema = schemaOf(`
  container top {
    presence "top";
    leaf flag { type empty; }
    leaf level { type uint8; default 1; }
    list outer {
      key "a b"; leaf a { type string; } leaf b { type union { type uint8; type string; } }
      container inner { list rule { key id; ordered-by user; leaf id { type uint32; } leaf on { type boolean; } } }
    }
    list rule { key id; ordered-by user; leaf id { type uint32; } leaf-list tag { type string; ordered-by user; } }
    choice kind { leaf x { type string; } container y { presence "y"; leaf-list z { type string; } } }
  }`);

const stepsOf = (before, after) => [...patchOf(storedChange(schema, before, after))].filter(Boolean);

function throughJson(before, after) {
  const stored = JSON.parse(JSON.stringify(stepsOf(before, after).map(encodeStep)));
  return stored.reduce((tree, step) => applyStep(tree, decodeStep(schema, step)), before);
}

it('applying the patch between two trees gives the second, in both directions', () => {
  const edits = fc.array(randomEdit(schema), { maxLength: 25, size: 'max' });
  const apply = (start, texts) => {
    let tree = start;
    for (const xml of texts)
      errorsOf(() => {
        tree = edited(schema, tree, xml.replace(/^<top[^>]*>/, '<top>'));
      });
    return tree;
  };
  const property = fc.property(edits, edits, (first, second) => {
    const before = apply(EMPTY_NODE, first);
    const after = apply(before, second);
    expect(toJson(schema, throughJson(before, after))).toEqual(toJson(schema, after));
    expect(toJson(schema, throughJson(after, before))).toEqual(toJson(schema, before));
    const same = JSON.stringify(toJson(schema, before)) === JSON.stringify(toJson(schema, after));
    expect(runToEnd(firstDifference(storedChange(schema, before, after))) === undefined).toBe(same);
  });
  fc.assert(property, { seed: 2, numRuns: sized({ quick: 100, full: 300 }) });
});

it('splits a large subtree into steps of about a thousand entries', () => {
  const rules = Array.from(
    { length: 3500 },
    (_, index) => `<rule><id>${(index * 7919) % 3500}</id></rule>`,
  ).join('');
  const tree = parsed(schema, `<top><outer><a>a</a><b>1</b><inner>${rules}</inner></outer>${rules}</top>`);
  expect(stepsOf(EMPTY_NODE, tree).map((step) => step.entries?.length)).toEqual([
    undefined,
    1,
    1000,
    1000,
    1000,
    500,
    1000,
    1000,
    1000,
    500,
  ]);
  expect(toJson(schema, throughJson(EMPTY_NODE, tree))).toEqual(toJson(schema, tree));
});

it('records a leaf that is set to its default value', () => {
  const before = parsed(schema, '<top/>');
  expect(stepsOf(before, edited(schema, before, '<top><level>1</level></top>')).map(encodeStep)).toEqual([
    { op: 'set', path: ['test:top', 'level'], data: 1 },
  ]);
});

it.each([
  { op: 'add', data: [{ id: 2 }], behind: { id: 7 } },
  { op: 'move', data: [{ id: 7 }] },
  { op: 'remove', data: [{ id: 7 }] },
])('refuses to $op by an entry that is not there', (step) => {
  const schema = schemaOf('list item { key id; ordered-by user; leaf id { type uint8; } }');
  const apply = (tree, stored) => applyStep(tree, decodeStep(schema, { path: ['test:item'], ...stored }));
  const tree = apply([], { op: 'add', data: [{ id: 1 }] });
  expect(() => apply(tree, step)).toThrow("/test:item[id='7'] does not exist.");
});

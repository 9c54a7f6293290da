import fc from 'fast-check';
import { expect, it } from 'vitest';
import { runToEnd } from '../../../base/work.js';
import { compare } from '../../../datastore/compare.js';
import { changedParts } from '../../../datastore/read/changed-parts.js';
import { schemaFor } from '../../../service/modules.js';
import { describeDifferences } from '../../../service/operations/yang-patch.js';
import { EMPTY_NODE } from '../../../yang/data/node.js';
import { storedChange } from '../../../yang/data/stored.js';
import { toJson } from '../../../yang/json/writer.js';
import { encodeXml } from '../../../yang/xml/writer.js';
import { edited, errorsOf, parsed } from '../../support/data.js';
import { randomEdit } from '../../support/random-edits.js';
import { schemaOf } from '../../support/schema.js';

const schema = schemaOf(`container top {
  leaf a { type string; }
  container p { presence on; leaf b { type string; } leaf-list tag { type string; } }
  list sorted { key k; leaf k { type string; } leaf v { type string; } leaf-list step { type string; ordered-by user; } }
  list placed { key k; ordered-by user; leaf k { type string; } container c { leaf x { type string; } leaf y { type string; } } }
}`);

const cut = (before, after) => runToEnd(changedParts(storedChange(schema, before, after)));
const { output } = schemaFor([], {}).operations.find(({ name }) => name === 'get-commit');
const patchOf = (before, after) =>
  [...encodeXml(describeDifferences(output, '', runToEnd(compare(schema, before, after))))].join('');

it('leaves out what is the same in both trees', () => {
  const before = parsed(
    schema,
    '<top><a>1</a><sorted><k>x</k></sorted><sorted><k>y</k><step>s</step></sorted></top>',
  );
  const after = edited(schema, before, '<top><sorted><k>y</k><v>2</v></sorted></top>');
  expect(cut(before, after).map((tree) => toJson(schema, tree))).toEqual([
    { 'test:top': { sorted: [{ k: 'y' }] } },
    { 'test:top': { sorted: [{ k: 'y', v: '2' }] } },
  ]);
});

it('keeps all that the patch between them needs', () => {
  let changes = 0;
  const property = fc.property(fc.array(randomEdit(schema), { minLength: 8, maxLength: 16 }), (edits) => {
    let tree = EMPTY_NODE;
    for (const xml of edits) {
      const before = tree;
      errorsOf(() => {
        tree = edited(schema, before, xml);
      });
      if (tree !== before) changes++;
      expect(patchOf(...cut(before, tree))).toBe(patchOf(before, tree));
    }
  });
  fc.assert(property, { seed: 9144, numRuns: 100 });
  expect(changes).toBeGreaterThan(200);
});

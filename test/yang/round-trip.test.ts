import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { toJson } from '../../yang/json/writer.js';
import { treeFromJson, treeFromXml, xmlOf } from '../support/codec.js';
import { errorsOf } from '../support/data.js';
import { generateDocument, seeded } from '../support/documents/generate.js';
import { renderXml } from '../support/documents/render.js';
import { SUBJECTS, subject } from '../support/documents/schemas.js';
import { schemaOf } from '../support/schema.js';
import { sized } from '../support/size.js';

describe('XML and JSON round-trip', () => {
  it.each(Object.keys(SUBJECTS))('for documents of %s', (name) => {
    const { schema, roots } = subject(name);
    let checked = 0;
    for (let seed = 0; seed < 60; seed++) {
      const text = renderXml(generateDocument(schema, seeded(seed), { roots }));
      // Two spellings of one key may have met.
      if (errorsOf(() => treeFromXml(schema, text)).length > 0) continue;
      const tree = treeFromXml(schema, text);
      const [xml, json] = [xmlOf(schema, tree), toJson(schema, tree)];
      expect(toJson(schema, treeFromXml(schema, xml)), `seed ${seed}`).toEqual(json);
      expect(xmlOf(schema, treeFromJson(schema, JSON.parse(JSON.stringify(json)))), `seed ${seed}`).toBe(xml);
      checked++;
    }
    expect(checked).toBeGreaterThan(40);
  });

  it('for any string, whatever its blanks', () => {
    const schema = schemaOf('leaf text { type union { type int8; type string; } }');
    const unit = fc.constantFrom(
      ' ',
      ' ',
      '\n',
      '\n',
      '\t',
      '\r',
      'a',
      '1 ',
      ']]>',
      '&',
      '<',
      '\u0085',
      '\u2028',
      '😀',
    );
    const property = fc.property(fc.string({ unit, maxLength: 6 }), (text) => {
      expect(treeFromXml(schema, xmlOf(schema, [text]))[0]).toBe(text);
    });
    fc.assert(property, { seed: 1, numRuns: sized({ quick: 750, full: 3000 }) });
  });
});

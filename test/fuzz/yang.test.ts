import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { ModuleErrors } from '../../yang/compiler/errors.js';
import { loadSchema } from '../../yang/compiler/load.js';
import { treeOf } from '../../yang/data/edit.js';
import { ErrorList, Refusal } from '../../yang/data/errors.js';
import { EMPTY_NODE } from '../../yang/data/node.js';
import { readJsonDocument } from '../../yang/json/document.js';
import { toJson } from '../../yang/json/writer.js';
import { readXmlDocument } from '../../yang/xml/document.js';
import { commitErrors, treeFromJson, treeFromXml, xmlOf } from '../support/codec.js';
import { generateDocument, seeded } from '../support/documents/generate.js';
import { renderJson, renderXml } from '../support/documents/render.js';
import { subject } from '../support/documents/schemas.js';
import { fuzz, seeds, surely } from './support/fuzz.js';
import { json, mutants, mutator, xml, yang } from './support/mutate.js';

describe('modules', () => {
  it.each([
    ['../support/documents/fixtures', ['zoo', 'zoo-annex'], 'zoo-types'],
    ['../interop/yang/fixtures/every-statement', ['depot', 'vendor'], 'depot-types'],
  ])('like those in %s are refused, or give a schema that can validate', (folder, names, part) => {
    const read = (name) => readFileSync(new URL(`${folder}/${name}.yang`, import.meta.url), 'utf8');
    const files = [...names, part].map((name) => [`${name}.yang`, read(name)]);
    const mutate = mutator(
      files.map(([, text]) => text),
      yang,
      ['min', 'max', 'unbounded', '"1..0"', '"../.."'],
    );
    const changes = seeds.map(seeded).map((random) => {
      const [file, text] = random.pick([files[0], ...files]);
      return [file, mutate(text, random)];
    });
    return fuzz(changes, {
      runs: 60,
      refusal: ModuleErrors,
      attempt(change) {
        const modules = names.map((name) => ({ name }));
        const schema = loadSchema({ modules, sources: new Map([...files, change]) });
        return surely(() => commitErrors(schema, EMPTY_NODE));
      },
    });
  });
});

describe('data', () => {
  const { schema } = subject('every type');
  const documents = Array.from({ length: 20 }, (_, seed) =>
    generateDocument(schema, seeded(seed), { density: 0.25 }),
  );

  function treeIn(read) {
    const errors = new ErrorList();
    const fragments = read({ report: errors.report, file: 'data' });
    errors.throwIfAny();
    return treeOf(schema, fragments);
  }

  it('in XML is refused, or can be validated and written', () => {
    const opaque = `<opaque xmlns="urn:test:zoo"><data><a b="c">1<![CDATA[<]]></a><top>1</top></data><xml>&#65;</xml></opaque>`;
    return fuzz(mutants([...documents.map(renderXml), opaque, opaque], xml), {
      runs: 200,
      refusal: Refusal,
      attempt(text) {
        const tree = treeIn((options) => readXmlDocument(schema, text, options));
        return surely(() => {
          commitErrors(schema, tree);
          const written = xmlOf(schema, tree);
          expect(xmlOf(schema, treeFromXml(schema, written))).toBe(written);
        });
      },
    });
  });

  it('in JSON is refused, or can be validated and written in both encodings', () => {
    const opaque =
      '{"zoo:opaque": {"data": {"a": [{"b": 1}, {"zoo:c": [null]}], "d": "e"}, "xml": {"f": [1, true]}}}';
    return fuzz(mutants([...documents.map(renderJson), ...Array(20).fill(opaque)], json), {
      runs: 200,
      refusal: Refusal,
      attempt(text) {
        const tree = treeIn((options) => readJsonDocument(schema, text, options));
        return surely(() => {
          commitErrors(schema, tree);
          xmlOf(schema, tree);
          const written = toJson(schema, tree);
          expect(toJson(schema, treeFromJson(schema, written))).toEqual(written);
        });
      },
    });
  });
});

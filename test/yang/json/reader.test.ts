import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parseJson } from '../../../yang/json/parser.js';
import { toJson } from '../../../yang/json/writer.js';
import { treeFromJson, treeFromXml, xmlOf } from '../../support/codec.js';
import { errorsOf } from '../../support/data.js';
import { schemaOf } from '../../support/schema.js';

const schema = schemaOf(`import ietf-yang-metadata { prefix md; }
  md:annotation rank { type uint8; }
  container top {
    list pen { key name; leaf name { type string; } leaf size { type uint8; default 3; } }
    leaf-list tag { type uint8; ordered-by user; }
    leaf count { type uint8; config false; }
    leaf __proto__ { type string; }
    anydata data;
    anyxml xml;
  }`);
const [top] = schema.children;
const viaXml = (json) => toJson(top, treeFromXml(top, xmlOf(top, treeFromJson(top, json))));

describe('JSON text', () => {
  it('is read as JSON.parse reads it', () => {
    const property = fc.property(fc.json({ stringUnit: 'binary' }), (text) => {
      expect(JSON.stringify(parseJson(text, 'f'))).toBe(JSON.stringify(JSON.parse(text)));
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });

  it.each([
    ['{"a": 1,\n "a": 1}', 2, 'the member "a" is given twice'],
    ['{"a": 1,\r\n}', 2, 'Remove the comma'],
    ['{\n\n// c\n}', 3, 'JSON has no comments'],
    ['{"a": 18446744073709551615}', 1, 'cannot be held exactly'],
    ['{"a": "b\n"}', 1, 'not closed on its line'],
    ['{"a": "\\d"}', 1, 'unknown escape'],
    ['{"a": [1\n', 2, 'the file ends'],
    ['{}\n{}', 2, 'expected the end of the file'],
    ['['.repeat(300), 1, 'nested more than 256 deep'],
  ])('is refused: %j', (text, line, cause) => {
    expect(errorsOf(() => parseJson(text, 'f'))).toMatchObject([
      { position: { line }, message: expect.stringContaining(cause) },
    ]);
  });
});

describe('JSON data', () => {
  it.each([
    [
      { pen: [{ size: 300, name: 'a' }] },
      'invalid-value',
      "/test:top/pen[name='a']/size",
      'outside the range',
    ],
    [{ pen: [{ size: 1 }] }, 'missing-element', '/test:top/pen', 'has no "name"'],
    [{ pen: [{ name: 1 }] }, 'invalid-value', '/test:top/pen/name', 'written as a string'],
    [{ pen: { name: 'a' } }, 'bad-element', '/test:top/pen', 'must be an array, not an object'],
    [{ tags: [] }, 'unknown-element', '/test:top', 'Did you mean "tag"?'],
    [{ 'nobody:x': 1 }, 'unknown-element', '/test:top', 'is not implemented'],
    [{ tag: [1], 'test:tag': [2] }, 'bad-element', '/test:top/tag', 'given twice'],
    [{ count: 1 }, 'invalid-value', '/test:top/count', 'state data'],
    [{ data: 1 }, 'bad-element', '/test:top/data', 'must be an object'],
    [{ '@tag': [] }, 'unknown-element', '/test:top', 'no member for it to annotate'],
    [{ tag: [1], '@tag': [null, {}] }, 'bad-element', '/test:top/tag', 'at most one item per entry'],
    [{ '@': { rank: 1 } }, 'unknown-attribute', '/test:top', 'no module defines'],
    [{ '@': { 'test:rank': 'x' } }, 'bad-attribute', '/test:top', 'written as a number'],
  ])('is refused: %j', (json, tag, path, message) => {
    expect(errorsOf(() => treeFromJson(schema, { 'test:top': json }))).toMatchObject([
      { tag, path, message: expect.stringContaining(message) },
    ]);
  });

  it('needs the module on a top-level name, and says which', () => {
    expect(errorsOf(() => treeFromJson(schema, { top: {} }))[0].message).toContain('write it as "test:top"');
  });

  it('leaves out what is tagged as a default', () => {
    const pen = { name: 'a', size: 3, '@size': { 'ietf-netconf-with-defaults:default': true } };
    expect(toJson(top, treeFromJson(top, { pen: [pen] }))).toEqual({ pen: [{ name: 'a' }] });
  });

  it('may have a node named __proto__', () => {
    expect(JSON.stringify(viaXml(parseJson('{"__proto__": "x"}', 'f')))).toBe('{"__proto__":"x"}');
  });

  it('keeps annotations on every kind of node, through XML', () => {
    const rank = (value: number) => ({ 'test:rank': value });
    const json = {
      pen: [{ '@': rank(1), name: 'a', '@name': rank(2), size: 1, '@size': rank(3) }],
      tag: [2, 1],
      '@tag': [null, rank(4)],
      data: { '@': rank(5), a: 'b' },
      xml: 'c',
      '@xml': rank(6),
    };
    expect(viaXml(json)).toEqual(json);
  });
});

describe('anydata', () => {
  it('keeps its types across encodings where the schema describes it', () => {
    const json = { data: { 'test:top': { tag: [1], count: 2 } } };
    expect(viaXml(json)).toEqual(json);
  });

  it('is otherwise mapped plainly, with strings for values', () => {
    expect(viaXml({ data: { a: [{ b: 1 }, { c: [null] }], d: 'test:e' } })).toEqual({
      data: { a: [{ b: '1' }, { c: [null] }], d: 'test:e' },
    });
  });

  it('stays as it is in XML, with the prefixes that its text uses', () => {
    const xml = '<xml xmlns="urn:test" type="a">one <b xmlns="urn:b" xmlns:p="urn:p">p:two</b> three</xml>\n';
    expect(xmlOf(top, treeFromXml(top, xml.replace(' type', ' xmlns:unused="urn:u" type')))).toBe(xml);
  });

  it.each([
    [{ xml: [true, null] }, 'cannot be written as XML: "xml" holds a bare array'],
    [{ data: { a: null } }, '"a" holds null'],
    [{ data: { 'nobody:a': 1 } }, 'the module "nobody" is not loaded'],
    [{ data: { 'a b': 1 } }, '"a b" is not the name of a node'],
    [{ data: { a: 'b\u0001' } }, '"a" holds a character that XML does not allow'],
    [{ data: { 'test:top': { xml: [[1]] } } }, '"xml" holds a bare array'],
  ])('is refused when it is read, if XML cannot express it: %j', (json, message) => {
    expect(() => treeFromJson(top, json)).toThrow(message);
  });

  it.each([
    [() => toJson(top, treeFromXml(top, '<xml xmlns="urn:test">a<b/></xml>')), 'mixes text with elements'],
    [() => toJson(top, treeFromXml(top, '<data xmlns="urn:test"><a b="c"/></data>')), '<a> has attributes'],
    [
      () => toJson(top, treeFromXml(top, '<data xmlns="urn:test"><a xmlns="urn:a"/></data>')),
      'no loaded module has',
    ],
  ])('is refused where the other encoding has no place for it: %#', (convert, message) => {
    expect(convert).toThrow(message);
  });
});

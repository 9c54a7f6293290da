import { describe, expect, it } from 'vitest';
import { runToEnd } from '../../base/work.js';
import { EMPTY_NODE, metadataOf } from '../../yang/data/node.js';
import { buildNode } from '../../yang/data/node-writer.js';
import { dataOf } from '../../yang/data/writer.js';
import { encodeJson } from '../../yang/json/writer.js';
import { findChild } from '../../yang/schema/navigate.js';
import { encodeXml } from '../../yang/xml/writer.js';
import { treeFromJson, treeFromXml } from '../support/codec.js';
import { errorsOf } from '../support/data.js';
import { generateDocument, seeded } from '../support/documents/generate.js';
import { renderXml } from '../support/documents/render.js';
import { SUBJECTS, subject } from '../support/documents/schemas.js';
import { moduleText, schemaOf } from '../support/schema.js';

const json = (data, options?) => [...encodeJson(data, options)].join('');
const xml = (data, options?) => [...encodeXml(data, options)].join('');
const written = (schema, write) => ({
  schema,
  *writeTo(writer) {
    yield* write(writer) ?? [];
  },
});

/** Writes a tree through every method of the interface. `isWhole` says when to hand over a part as it stands. */
function* walk(writer, parent, node, isWhole) {
  if (isWhole()) return yield* writer.children(parent, node);
  for (const child of parent.children) {
    const slot = node[child.slot];
    if (slot === undefined) continue;
    const annotations = metadataOf(parent, node)?.get(child);
    if (isWhole()) yield* writer.slot(child, slot, annotations);
    else if (child.kind === 'leaf' || child.kind === 'anydata') writer.value(child, slot, annotations);
    else {
      for (const instance of child.kind === 'container' ? [slot] : slot) {
        const own = metadataOf(child, instance)?.get(child);
        if (child.kind === 'leaf-list') writer.value(child, instance[0], own);
        else {
          writer.open(child, own);
          yield* walk(writer, child, instance, isWhole);
          writer.close();
        }
      }
    }
  }
}

/** A tree as plain values, made without a writer. */
function facts(parent, node) {
  const notes = (owner) =>
    [...(metadataOf(parent, node)?.get(owner) ?? [])].map(([{ name }, value]) => [name, value]);
  if (parent.kind === 'leaf-list') return [node[0], notes(parent)];
  const members = parent.children.map((child) => {
    const slot = node[child.slot];
    if (slot === undefined || child.kind === 'leaf') return [slot, notes(child)];
    if (child.kind === 'anydata') return [slot.format, notes(child)];
    return child.kind === 'container' ? facts(child, slot) : [...slot].map((entry) => facts(child, entry));
  });
  return [members, notes(parent)];
}

describe('every writer', () => {
  it.each(Object.keys(SUBJECTS))('gives the same however a tree of %s is handed over', (name) => {
    const { schema, roots } = subject(name);
    let checked = 0;
    for (let seed = 100; seed < 130; seed++) {
      const random = seeded(seed);
      const text = renderXml(generateDocument(schema, random, { roots }));
      // Two spellings of one key may have met.
      if (errorsOf(() => treeFromXml(schema, text)).length > 0) continue;
      const tree = treeFromXml(schema, text);
      const whole = dataOf(schema, tree);
      const expected = { xml: xml(whole), compact: json(whole), indented: json(whole, { indent: 2 }) };
      const value = JSON.parse(expected.compact);
      expect(JSON.parse(expected.indented), `seed ${seed}`).toEqual(value);
      expect(xml(dataOf(schema, treeFromJson(schema, value))), `seed ${seed}`).toBe(expected.xml);
      expect(facts(schema, treeFromXml(schema, expected.xml)), `seed ${seed}`).toEqual(facts(schema, tree));
      expect(runToEnd(buildNode(whole))).toBe(tree);
      for (const share of [0, 0.3]) {
        const data = written(schema, (writer) => walk(writer, schema, tree, () => random.chance(share)));
        const actual = { xml: xml(data), compact: json(data), indented: json(data, { indent: 2 }) };
        expect(actual, `seed ${seed}`).toEqual(expected);
        expect(facts(schema, runToEnd(buildNode(data))), `seed ${seed}`).toEqual(facts(schema, tree));
      }
      checked++;
    }
    expect(checked).toBeGreaterThan(20);
  });
});

const schema = schemaOf(
  `import ietf-yang-metadata { prefix md; }
   md:annotation note { type string; }
   container top {
     leaf flag { type empty; }
     leaf text { type string; }
     leaf-list tag { type int8; ordered-by user; }
     container on { presence "on"; }
     list pen { key name; leaf name { type string; } leaf-list ink { type string; } notification dry { leaf since { type uint8; } } }
     anydata data;
     anyxml xml;
   }`,
  moduleText('other', 'import test { prefix t; } augment /t:top/t:pen { leaf cap { type boolean; } }'),
);
const top = findChild(schema, 'test:top');
const [flag, text, tag, on, pen, data, anyxml] = top.children;
const [name, ink, cap] = pen.children;
const note = (value) => new Map([[schema.modules.get('test').annotations.get('note'), value]]);

/** The indented and the compact text must be those of JSON.stringify. */
function expectJson(source, expected, options = {}) {
  expect(json(source, options)).toBe(JSON.stringify(expected));
  expect(json(source, { ...options, indent: 2 })).toBe(JSON.stringify(expected, undefined, 2));
}

describe('the JSON writer', () => {
  it('writes no data as an empty object', () => {
    expectJson(dataOf(schema, EMPTY_NODE), {});
  });

  it('names the module of the outermost members, unless it is that of the member around them', () => {
    const entry = dataOf(pen, ['a', undefined, true]);
    expectJson(entry, { 'test:name': 'a', 'other:cap': true });
    expectJson(entry, { name: 'a', 'other:cap': true }, { module: pen.module });
  });

  it('puts each kind of annotation in its place', () => {
    const content = {
      'test:top': {
        '@': { 'test:note': 'top' },
        flag: [null],
        '@flag': { 'test:note': 'flag' },
        tag: [3, 1, 2, 4],
        '@tag': [null, null, { 'test:note': 'two' }, null],
        on: { '@': { 'test:note': 'on' } },
        pen: [
          {
            '@': { 'test:note': 'a' },
            name: 'a',
            '@name': { 'test:note': 'key' },
            ink: ['x'],
            '@ink': [{ 'test:note': 'x' }],
          },
          { name: 'b', ink: ['y'], 'other:cap': false, '@other:cap': { 'test:note': 'cap' } },
        ],
        data: { '@': { 'test:note': 'data' }, any: ['thing', { at: 'all' }] },
        xml: 7,
        '@xml': { 'test:note': 'xml' },
      },
    };
    const tree = treeFromJson(schema, content);
    for (const isWhole of [true, false])
      expectJson(
        written(schema, (writer) => walk(writer, schema, tree, () => isWhole)),
        content,
      );
  });

  it('escapes what would steer a terminal', () => {
    const value = 'a"\\\n\u001b\u007f\u202e é😀';
    expect(json(written(top, (writer) => writer.value(text, value)))).toBe(
      '{"test:text":"a\\"\\\\\\n\\u001b\\u007f\\u202e é😀"}',
    );
  });

  it('gives anydata that came as XML the types of its model, if it has one', () => {
    const tree = treeFromXml(
      top,
      '<data xmlns="urn:test"><top><tag>1</tag></top></data><xml xmlns="urn:test"><a>1</a></xml>',
    );
    expectJson(dataOf(top, tree), { 'test:data': { 'test:top': { tag: [1] } }, 'test:xml': { a: '1' } });
  });
});

describe('both encodings', () => {
  it('write an empty container, and nothing for a list without entries', () => {
    const none = treeFromJson(top, { tag: [1] })[tag.slot].edit();
    none.delete([1]);
    const source = written(schema, function* (writer) {
      writer.open(top);
      yield* writer.slot(tag, none.finish());
      writer.close();
    });
    expectJson(source, { 'test:top': {} });
    expect(xml(source)).toBe('<top xmlns="urn:test"/>\n');
  });

  it('write modelled data within anydata with its module', () => {
    const source = written(top, (writer) => {
      for (const holder of [data, anyxml]) {
        writer.open(holder, note('n'));
        writer.open(pen);
        writer.value(name, 'a');
        writer.value(cap, true);
        writer.close();
        writer.close();
      }
    });
    const pens = { 'test:pen': [{ name: 'a', 'other:cap': true }] };
    const metadata = { 'test:note': 'n' };
    expectJson(
      source,
      { data: { '@': metadata, ...pens }, xml: pens, '@xml': metadata },
      { module: top.module },
    );
    const element = (holder) => `<${holder} xmlns:t="urn:test" t:note="n">
  <pen xmlns="urn:test">
    <name>a</name>
    <cap xmlns="urn:other">true</cap>
  </pen>
</${holder}>
`;
    expect(xml(source, { namespace: 'urn:test' })).toBe(element('data') + element('xml'));
  });

  it('write a notification within its list entry', () => {
    const [dry] = pen.notifications;
    const source = written(schema, function* (writer) {
      writer.open(top);
      writer.open(pen);
      writer.value(name, 'a');
      writer.open(dry);
      yield* writer.children(dry, [3]);
      for (let i = 0; i < 3; i++) writer.close();
    });
    expectJson(source, { 'test:top': { pen: [{ name: 'a', dry: { since: 3 } }] } });
    expect(xml(source).replace(/\n */g, '')).toBe(
      '<top xmlns="urn:test"><pen><name>a</name><dry><since>3</since></dry></pen></top>',
    );
  });

  it("leave a node's own annotations to whoever opens it, as a tree does", () => {
    const node = treeFromJson(top, { on: { '@': { 'test:note': 'n' } } })[on.slot];
    const source = written(top, function* (writer) {
      writer.value(flag, null);
      writer.open(on);
      yield* writer.children(on, node);
      writer.close();
    });
    for (const each of [source, dataOf(top, runToEnd(buildNode(source)))]) {
      expectJson(each, { 'test:flag': [null], 'test:on': {} });
      expect(xml(each, { namespace: 'urn:test' })).toBe('<flag/>\n<on/>\n');
    }
  });

  describe.each([encodeXml, encodeJson])('%o', (encode) => {
    it('gives a long list in pieces of about 16 KiB', () => {
      const pens = Array.from({ length: 3000 }, (_, i) => ({ name: `pen ${i}`, ink: ['red'] }));
      const lengths = Array.from(
        encode(dataOf(top, treeFromJson(top, { pen: pens }))),
        (piece) => piece.length,
      );
      expect(lengths.length).toBeGreaterThan(5);
      expect(Math.max(...lengths)).toBeLessThan(16 * 1024 + 100);
    });

    it('asks for no more data than its reader has taken, and ends the producer when the reader leaves', () => {
      let [count, hasEnded] = [0, false];
      const endless = written(pen, function* (writer) {
        try {
          for (;;) yield writer.value(ink, `colour ${count++}`);
        } finally {
          hasEnded = true;
        }
      });
      for (const piece of encode(endless)) if (piece !== '') break;
      expect(count).toBeLessThan(2000);
      expect(hasEnded).toBe(true);
    });
  });
});

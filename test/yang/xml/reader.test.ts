import { describe, expect, it } from 'vitest';
import { toJson } from '../../../yang/json/writer.js';
import { NETCONF_NAMESPACE } from '../../../yang/xml/namespaces.js';
import { treeFromXml } from '../../support/codec.js';
import { edited, errorsOf, fragmentsOf, parsed } from '../../support/data.js';
import { moduleText, schemaOf } from '../../support/schema.js';

const schema = schemaOf(
  `import ietf-inet-types { prefix inet; }
   identity animal; identity cat { base animal; }
   container top {
     list pen {
       key "name"; ordered-by user;
       leaf name { type string; }
       leaf size { type uint8; default 3; }
       container roof { leaf height { type uint8; } }
     }
     leaf kind { type identityref { base animal; } }
     leaf kind-or-text { type union { type identityref { base animal; } type string; } }
     leaf text { type string; }
     leaf word { type string { length 1; } }
     leaf prefix { type inet:ip-prefix; }
     leaf on { type empty; }
     leaf-list step { type uint8; ordered-by user; }
     leaf-list tag { type uint8; }
     leaf count { type uint8; config false; }
   }
   container twin { container shared { leaf a { type string; } } }
   rpc go { input { leaf speed { type uint8; } } }`,
  moduleText(
    'other',
    `import test { prefix t; } identity owl { base t:animal; }
    container twin { container shared { leaf b { type string; } } }
    augment /t:top { leaf extra { type string; } }`,
    'o',
  ),
);

const WD = 'xmlns:wd="urn:ietf:params:xml:ns:netconf:default:1.0" wd:default="true"';
const top = (content: string) => `<top xmlns="urn:test">${content}</top>`;
const read = (xml: string) => toJson(schema, parsed(schema, xml));
const readTop = (content: string) => read(top(content))['test:top'];
const refusalOf = (xml: string) => errorsOf(() => fragmentsOf(schema, xml));
const afterEdit = (before: string, edit: string) =>
  toJson(schema, edited(schema, parsed(schema, top(before)), top(edit)))['test:top'];

describe('the forms that clients send', () => {
  it.each([
    ['a declared prefix', '<kind xmlns:x="urn:other">x:owl</kind>', 'other:owl'],
    ['the default namespace', '<kind>cat</kind>', 'test:cat'],
    ["a module's name", '<kind>other:owl</kind>', 'other:owl'],
    ["a module's prefix", '<kind>o:owl</kind>', 'other:owl'],
    ['a prefix whose declaration was dropped', '<kind>mine:cat</kind>', 'test:cat'],
    ['no default namespace', '<t:kind xmlns:t="urn:test" xmlns="">cat</t:kind>', 'test:cat'],
  ])('name an identity with %s', (_, xml, kind) => {
    expect(readTop(xml)).toEqual({ kind });
  });

  it('keep their meaning where they are valid as they stand', () => {
    expect(readTop('<kind-or-text>o:owl</kind-or-text>')).toEqual({ 'kind-or-text': 'o:owl' });
  });

  it.each([
    ['no namespace', '<top><extra>x</extra></top>'],
    ["NETCONF's namespace", `<top xmlns="${NETCONF_NAMESPACE}"><extra>x</extra></top>`],
    [
      'a second wrapper',
      `<config xmlns="${NETCONF_NAMESPACE}">${top('<extra xmlns="urn:other">x</extra>')}</config>`,
    ],
  ])('may have %s', (_, xml) => {
    expect(read(xml)).toEqual({ 'test:top': { 'other:extra': 'x' } });
  });

  it('are told apart by their children where two modules have the name', () => {
    expect(read('<twin><shared><b>x</b></shared></twin><twin><shared><a>y</a></shared></twin>')).toEqual({
      'test:twin': { shared: { a: 'y' } },
      'other:twin': { shared: { b: 'x' } },
    });
    expect(refusalOf('<twin><shared operation="remove"/></twin>')).toMatchObject([
      { tag: 'unknown-element', message: expect.stringMatching(/Ambiguous(?=.*urn:test)(?=.*urn:other)/) },
    ]);
  });

  it('may repeat a top-level container', () => {
    expect(read(top('<tag>1</tag>') + top('<tag>2</tag>'))).toEqual({ 'test:top': { tag: [1, 2] } });
  });

  it("may be an operation's parameters", () => {
    const { input } = schema.operations[0];
    expect(toJson(input, treeFromXml(input, '<speed>7</speed>'))).toEqual({ speed: 7 });
    expect(errorsOf(() => treeFromXml(input, '<speed>x</speed>'))).toMatchObject([
      { path: '/test:go/speed' },
    ]);
  });
});

describe('blanks around a value', () => {
  it.each([
    ['<text>\n   a b\n  </text>', { text: 'a b' }],
    ['<text>\n  <![CDATA[ a\n]]>\n</text>', { text: ' a\n' }],
    ['<tag> 1 </tag>', { tag: [1] }],
    ['<prefix>10.0.0.0/8\n</prefix>', { prefix: '10.0.0.0/8' }],
    ['<on>\n</on>', { on: [null] }],
  ])('are layout in %j', (xml, json) => {
    expect(readTop(xml)).toEqual(json);
  });

  it.each([' a ', 'a\n', '\n a\n b\n', '\n'])('are part of the string %j', (text) => {
    expect(readTop(`<text>${text}</text>`)).toEqual({ text });
  });

  it('are not dropped to make free text fit', () => {
    expect(refusalOf(top('<word> a</word>'))).toMatchObject([{ tag: 'invalid-value' }]);
  });
});

describe('the attributes of an edit', () => {
  const pens = '<pen><name>a</name><size>1</size></pen><pen><name>b</name></pen>';

  it('need no namespace, and a deleted leaf needs no value', () => {
    expect(afterEdit(pens, '<pen><name>a</name><size operation="delete"/></pen>').pen[0]).toEqual({
      name: 'a',
    });
    expect(afterEdit(pens, '<pen operation="delete"><name>a</name><size/></pen>').pen).toEqual([
      { name: 'b' },
    ]);
  });

  it.each(["[name='b']", "[t:name='b']", '[dropped:name="b"]'])('place an entry by the key %s', (key) => {
    const edit = `<pen yang:insert="before" yang:key="${key.replaceAll('"', '&quot;')}"><name>c</name></pen>`;
    expect(afterEdit(pens, edit).pen.map(({ name }) => name)).toEqual(['a', 'c', 'b']);
  });

  it("place a leaf-list's entry by its canonical value", () => {
    expect(
      afterEdit('<step>1</step><step>2</step>', '<step insert="after" value="01">3</step>').step,
    ).toEqual([1, 3, 2]);
  });

  it('return a leaf that is tagged as a default to its default', () => {
    expect(afterEdit(pens, `<pen><name>a</name><size ${WD}>3</size></pen>`).pen[0]).toEqual({ name: 'a' });
  });

  it('are refused outside an edit', () => {
    expect(errorsOf(() => treeFromXml(schema, top('<tag operation="delete">1</tag>')))).toMatchObject([
      { tag: 'unknown-attribute' },
    ]);
  });
});

describe('refusals', () => {
  it.each([
    ['<pens/>', 'unknown-element', '/test:top', 'Did you mean "pen"?'],
    ['<height>1</height>', 'unknown-element', '/test:top', 'It belongs in /test:top/pen/roof.'],
    ['<extra>x</extra>', 'unknown-element', '/test:top', 'xmlns="urn:other"'],
    ['<text xmlns="urn:nobody"/>', 'unknown-namespace', '/test:top', 'xmlns="urn:test"'],
    ['<text><b/></text>', 'unknown-element', '/test:top/text', 'a leaf holds a value'],
    ['<kind xmlns:o="urn:nobody">o:owl</kind>', 'invalid-value', '/test:top/kind', 'names no module'],
    ['<count>1</count>', 'invalid-value', '/test:top/count', 'state data'],
    ['<text>a</text><text>a</text>', 'bad-element', '/test:top/text', 'given twice'],
    ['<pen><roof/><roof/><name>a</name></pen>', 'bad-element', "/test:top/pen[name='a']/roof", 'given twice'],
    ['<pen><size>1</size></pen>', 'missing-element', '/test:top/pen', 'has no "name"'],
    ['oops<tag>1</tag>again', 'bad-element', '/test:top', 'the text "oops"'],
    ['<tag operaton="delete">1</tag>', 'unknown-attribute', '/test:top/tag', 'Did you mean "operation"?'],
    [
      '<tag xmlns:x="urn:x" x:operation="delete">1</tag>',
      'unknown-attribute',
      '/test:top/tag',
      NETCONF_NAMESPACE,
    ],
    ['<tag operation="delte">1</tag>', 'bad-attribute', '/test:top/tag', 'Did you mean "delete"?'],
    ['<tag operation="delete" nc:operation="merge">1</tag>', 'bad-attribute', '/test:top/tag', 'given twice'],
    ['<tag insert="first">1</tag>', 'unknown-attribute', '/test:top/tag', 'ordered by the user'],
    ['<step insert="after">1</step>', 'missing-attribute', '/test:top/step', 'needs it'],
    ['<step value="2">1</step>', 'missing-attribute', '/test:top/step', 'means nothing without it'],
    ['<step insert="after" value="x">1</step>', 'bad-attribute', '/test:top/step', 'not an integer'],
    ['<pen operation="x"><name>a</name></pen>', 'bad-attribute', "/test:top/pen[name='a']", 'pen "a"'],
    [
      '<pen><name operation="delete">a</name></pen>',
      'bad-attribute',
      "/test:top/pen[name='a']/name",
      'a key cannot',
    ],
    [
      `<pen><name>a</name><size ${WD}>4</size></pen>`,
      'invalid-value',
      "/test:top/pen[name='a']/size",
      "not the node's default",
    ],
  ])('%s', (xml, tag, path, message) => {
    expect(refusalOf(top(xml))).toMatchObject([{ tag, path, message: expect.stringContaining(message) }]);
  });

  it('are counted beyond the first thousand', () => {
    const errors = refusalOf(top('<tag>x</tag>'.repeat(1500)));
    expect([errors.length, errors[999].path, errors[1000].message]).toEqual([
      1001,
      '/test:top/tag',
      'There are 500 more errors.',
    ]);
  });

  it('name keys that come later, and all come in order with their lines', () => {
    const xml = top('<pen>\n<roof><height>x</height></roof>\n<size>300</size><name>a</name></pen>');
    expect(errorsOf(() => treeFromXml(schema, xml, { file: 'f.xml' }))).toMatchObject([
      {
        path: "/test:top/pen[name='a']/roof/height",
        message: 'Invalid value at pen "a", roof/height: "x" is not an integer in 0..255.',
        position: { file: 'f.xml', line: 2, column: 7 },
      },
      { path: "/test:top/pen[name='a']/size", position: { line: 3 } },
    ]);
  });
});

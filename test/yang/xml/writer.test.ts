import { describe, expect, it } from 'vitest';
import { DEFAULT_ANNOTATION } from '../../../yang/encoding/default-annotation.js';
import { toJson } from '../../../yang/json/writer.js';
import { instancePathOf } from '../../../yang/types/instance-identifier.js';
import { xmlPath } from '../../../yang/xml/path.js';
import { writeXml } from '../../../yang/xml/writer.js';
import { treeFromJson, treeFromXml, xmlOf } from '../../support/codec.js';
import { moduleText, schemaOf } from '../../support/schema.js';

const schema = schemaOf(
  `import ietf-netconf-acm { prefix nacm; } import ietf-yang-types { prefix yang; }
   identity animal;
   container top {
     leaf text { type string; }
     list pen { key kind; leaf on { type empty; } leaf kind { type identityref { base animal; } } }
     container open { presence "Open."; }
     leaf-list tag { type string; }
     leaf rule { type nacm:node-instance-identifier; }
     leaf query { type yang:xpath1.0; }
   }`,
  moduleText(
    'other',
    'import test { prefix x; } identity owl { base x:animal; } augment /x:top { leaf extra { type int8; } }',
    't',
  ),
);
const [top] = schema.children;
const write = (json, options = {}) =>
  xmlOf(top, treeFromJson(top, json), { namespace: 'urn:test', ...options });

describe('the XML writer', () => {
  it('indents, puts keys first and declares only what each element needs', () => {
    const json = { 'other:extra': 1, open: {}, pen: [{ on: [null], kind: 'other:owl' }], text: '' };
    expect(xmlOf(schema, treeFromJson(schema, { 'test:top': json }), { indent: 1 })).toBe(
      `  <top xmlns="urn:test">
    <text/>
    <pen>
      <kind xmlns:t="urn:other">t:owl</kind>
      <on/>
    </pen>
    <open/>
    <extra xmlns="urn:other">1</extra>
  </top>
`,
    );
  });

  it('writes ASCII only, and no carriage return or end-of-message mark', () => {
    expect(write({ text: 'é😀\r]]>]]><&"' })).toBe(
      '<text>&#233;&#128512;&#13;]]&gt;]]&gt;&lt;&amp;"</text>\n',
    );
  });

  it('gives the same text for the same content', () => {
    expect(write({ tag: ['b', 'a'], text: 'x' })).toBe(write({ text: 'x', tag: ['a', 'b'] }));
  });

  it('tags defaults as RFC 6243 does', () => {
    const node = ['x'];
    node[top.children.length] = new Map([[top.children[0], new Map([[DEFAULT_ANNOTATION, true]])]]);
    expect(xmlOf(top, node, { namespace: 'urn:test' })).toBe(
      '<text xmlns:wd="urn:ietf:params:xml:ns:netconf:default:1.0" wd:default="true">x</text>\n',
    );
    expect(toJson(top, node)).toEqual({ text: 'x', '@text': { 'ietf-netconf-with-defaults:default': true } });
  });

  it('takes from a list only what the next piece needs', () => {
    let taken = 0;
    function* endless() {
      for (;;) yield [String(taken++)];
    }
    const [first] = writeXml(top, [undefined, undefined, undefined, endless()]);
    expect(first.length).toBeGreaterThanOrEqual(16 * 1024);
    expect(taken).toBe(first.split('\n').length - 1);
  });

  it('numbers a prefix that two modules of one path share', () => {
    expect(xmlPath(instancePathOf("/test:top/pen[kind='other:owl']/on", schema))).toEqual({
      text: "/t:top/t:pen[t:kind='t2:owl']/t:on",
      namespaces: new Map([
        ['t', 'urn:test'],
        ['t2', 'urn:other'],
      ]),
    });
  });

  it('keeps the meaning of the prefixes in paths and XPath expressions', () => {
    const declared = 'xmlns:a="urn:test" xmlns:b="urn:other"';
    const tree = treeFromXml(
      top,
      `<rule ${declared}>/a:top/a:pen[a:kind='b:owl']</rule><query ${declared}>//a:*[child::b:extra = 'c:d']</query>`,
    );
    expect(toJson(top, tree)).toEqual({
      rule: "/test:top/pen[kind='other:owl']",
      query: "//test:*[child::other:extra = 'c:d']",
    });
    expect(xmlOf(top, tree)).toContain(
      `xmlns:t="urn:test" xmlns:t2="urn:other">/t:top/t:pen[t:kind='t2:owl']</rule>`,
    );
  });
});

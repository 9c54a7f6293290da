import { describe, expect, it } from 'vitest';
import { closest } from '../../../base/text/suggest.js';
import { loadSchema } from '../../../yang/compiler/load.js';
import { findChild } from '../../../yang/schema/navigate.js';
import { InvalidValue } from '../../../yang/types/invalid-value.js';
import { membersFor, parseJsonValue, parseValue, resolvedType } from '../../../yang/types/parse.js';
import { jsonScope } from '../../../yang/types/scope.js';
import { moduleText, schemaOf, sourcesOf } from '../../support/schema.js';

const CONTEXT = `import ietf-inet-types { prefix inet; } import ietf-yang-types { prefix yang; }
  identity animal; identity mammal { base animal; } identity cat { base mammal; } identity owl { base animal; }
  list pen { key "name size"; leaf name { type string; } leaf size { type uint8; } leaf-list tag { type int8; } }
  list log { config false; leaf text { type string; } }
  leaf number { type uint8; }`;

function typeOf(statement: string) {
  const schema = schemaOf(`${CONTEXT} leaf x { type ${statement}${statement.endsWith('}') ? '' : ';'} }`);
  return { schema, type: findChild(schema, 'x').type, module: schema.modules.get('test') };
}

function parse(statement: string, text: string, options = {}) {
  const { schema, type, module } = typeOf(statement);
  return parseValue(type, text, { ...jsonScope(schema, module), ...options });
}

function fromJson(statement: string, json) {
  const { schema, type, module } = typeOf(statement);
  return parseJsonValue(type, json, schema, module);
}

const DECIMAL = 'decimal64 { fraction-digits 2; }';
const BITS = 'bits { bit b { position 3; } bit a { position 1; } }';
const NUMBER_OR_TEXT = 'union { type uint16; type string; }';

describe('canonical values', () => {
  it.each([
    ['int8', '+007', 7],
    ['int8', '-0', 0],
    ['uint32', '4294967295', 4294967295],
    ['uint64', '18446744073709551615', '18446744073709551615'],
    ['int64', `-${'0'.repeat(60)}5`, '-5'],
    [DECIMAL, '+01.500', '1.5'],
    [DECIMAL, '-0', '0.0'],
    [DECIMAL, '-0.05', '-0.05'],
    [DECIMAL, '-92233720368547758.08', '-92233720368547758.08'],
    ['string { length 1; }', '😀', '😀'],
    ['boolean', 'false', false],
    ['empty', '', null],
    [BITS, ' b\na ', 'a b'],
    [BITS, '', ''],
    ['binary { length 4; }', 'YWJj\n  ZA==', 'YWJjZA=='],
    ['identityref { base animal; }', 'cat', 'test:cat'],
    ['leafref { path "../number"; }', '05', 5],
    [NUMBER_OR_TEXT, '01', 1],
    [NUMBER_OR_TEXT, '70000', '70000'],
    [
      'instance-identifier',
      `/test:pen[ test:size = "01" ][name='a']/test:tag[.='+1']`,
      "/test:pen[name='a'][size='1']/tag[.='1']",
    ],
    ['instance-identifier { require-instance false; }', '/test:log[3]/text', '/test:log[3]/text'],
    ['inet:ip-address', 'FE80::0001%Eth0', 'fe80::1%Eth0'],
    ['inet:ip-prefix', '10.1.2.3/8', '10.0.0.0/8'],
    ['inet:host', 'Example.COM', 'example.com'],
    ['yang:mac-address', '00:00:5E:00:53:0A', '00:00:5e:00:53:0a'],
    ['yang:date-and-time', '2024-03-01T01:30:00.250+02:00', '2024-02-29T23:30:00.250+00:00'],
    ['yang:date-and-time', '2016-12-31T23:59:60Z', '2016-12-31T23:59:60+00:00'],
    ['yang:date-and-time', '2026-01-01T00:00:00-00:00', '2026-01-01T00:00:00-00:00'],
  ])('%s: %j is %j', (type, text, value) => {
    expect(parse(type, text)).toBe(value);
  });

  it('has hexadecimal and octal integers in a module only', () => {
    const texts = ['-0x1F', '052', '0'];
    expect(texts.map((text) => parse('int8', text, { inModule: true }))).toEqual([-31, 42, 0]);
    expect(texts.map((text) => parse('int8', text))).toEqual([expect.any(InvalidValue), 52, 0]);
  });
});

describe('a value that is refused', () => {
  it.each([
    ['uint8 { range "1..3 | 9"; }', '4', '"4" is outside the range 1..3 or 9.'],
    ['uint64', '18446744073709551616', 'outside the range 0..18446744073709551615'],
    ['int8', '', '"" is not an integer in -128..127.'],
    [DECIMAL, '1.234', 'more than 2 digits after the point'],
    [DECIMAL, '1.', 'not a decimal number'],
    ['string { length "2..3"; }', 'a', 'has the length 1, but must have 2..3'],
    ['string', 'a\u0000', 'U+0000'],
    ['string', '\ud800', 'U+D800'],
    ['string { pattern "a+"; }', 'b', "does not match the pattern 'a+'"],
    ['string { pattern "a+" { modifier invert-match; } }', 'a', "must not match the pattern 'a+'"],
    ['boolean', 'True', '"True" is not "true" or "false".'],
    ['empty', 'true', 'takes no value'],
    [
      'enumeration { enum accept; enum reject; }',
      'acept',
      'is not "accept" or "reject". Did you mean "accept"?',
    ],
    [BITS, 'a a', 'given twice'],
    ['binary', 'YQ', 'not base64'],
    ['identityref { base animal; }', 'mamal', 'Did you mean "test:mammal"'],
    ['identityref { base mammal; }', 'mammal', 'not an identity derived from test:mammal'],
    ['identityref { base mammal; }', 'owl', 'not an identity derived from test:mammal'],
    ['instance-identifier', "/test:pen[name='a']", `needs a predicate [size='...']`],
    ['instance-identifier', '/test:nunber', 'Did you mean "number"?'],
    ['instance-identifier', '/number', 'needs a prefix'],
    ['inet:ip-prefix', '10.0.0.0', 'not an IPv4 prefix such as 192.0.2.0/24 or an IPv6 prefix such as'],
    ['inet:ipv4-address-no-zone', '10.0.0.1%eth0', 'does not match'],
    ['inet:ipv4-address { pattern "10.*"; }', '11.0.0.1', "does not match the pattern '10.*'"],
    ['yang:mac-address', '0000.5e00.5301', 'not a MAC address such as'],
    ['yang:date-and-time', '2026-02-30T00:00:00Z', 'not a date and time such as'],
  ])('%s: %j', (type, text, message) => {
    expect(parse(type, text).message).toContain(message);
  });

  it("carries the module's own message and app-tag", () => {
    const refused = parse('uint8 { range 1 { error-message "Only one"; error-app-tag one; } }', '2');
    expect([refused.message, refused.appTag]).toEqual(['Only one. "2" is outside the range 1.', 'one']);
  });

  it('may be an identity of a module that is only imported', () => {
    const sources = sourcesOf(
      moduleText('base', 'identity animal; identity cat { base animal; }'),
      moduleText('test', 'import base { prefix b; } leaf x { type identityref { base b:animal; } }'),
    );
    const schema = loadSchema({ modules: [{ name: 'test' }], sources });
    expect(parseValue(schema.children[0].type, 'base:cat', jsonScope(schema)).message).toContain(
      'not implemented',
    );
  });
});

describe('JSON values', () => {
  it('tell the members of a union apart by their form', () => {
    expect([fromJson(NUMBER_OR_TEXT, '1'), fromJson(NUMBER_OR_TEXT, 1)]).toEqual(['1', 1]);
    expect(fromJson(NUMBER_OR_TEXT, 13.5).message).toContain(
      'must be written as a string, not as the number 13.5',
    );
  });

  it.each([
    ['uint8', '1', 'a number, not as the string "1"'],
    ['uint64', 1, 'a string, not as the number 1'],
    ['boolean', 'true', 'true or false'],
    ['empty', null, '[null], not as null'],
    ['string', {}, 'a string, not as an object'],
  ])('%s cannot be %j', (type, json, message) => {
    expect(fromJson(type, json).message).toContain(message);
  });
});

describe('the members of a union', () => {
  const { schema, type } = typeOf('union { type boolean; type leafref { path "../number"; } type string; }');
  const kinds = (value) => membersFor(type, value, schema).map(({ kind }) => kind);

  it('are those that have the value, and those that take over from a reference', () => {
    expect([kinds(true), kinds('5'), kinds(5)]).toEqual([['boolean'], ['string'], ['leafref', 'string']]);
  });

  it('resolve through leafrefs', () => {
    expect(resolvedType(type, 5, schema).kind).toBe('integer');
  });
});

it('suggests only names that are close', () => {
  const names = ['prefix-set', 'prefix-sets', 'mode'];
  expect(['Prefix_Sets', 'perfix-set', 'mdoe', 'name', ''].map((name) => closest(name, names))).toEqual([
    'prefix-sets',
    'prefix-set',
    'mode',
    undefined,
    undefined,
  ]);
});

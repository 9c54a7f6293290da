import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { runToEnd } from '../../../base/work.js';
import { editTree } from '../../../datastore/edit.js';
import { ROUTING_KNOWLEDGE } from '../../../routing/index.js';
import { ErrorList } from '../../../yang/data/errors.js';
import { EMPTY_NODE } from '../../../yang/data/node.js';
import { stepTo } from '../../../yang/data/path.js';
import { decodeJsonText } from '../../../yang/json/parser.js';
import { decodeJson, readJson } from '../../../yang/json/reader.js';
import { toJson } from '../../../yang/json/writer.js';
import { findChild, isKey, isRepeated } from '../../../yang/schema/navigate.js';
import { treeFromJson } from '../../support/codec.js';
import { errorsOf, readXml } from '../../support/data.js';
import { moduleText, schemaOf } from '../../support/schema.js';

const schema = schemaOf(`
  identity colour; identity red { base colour; } identity blue { base colour; }
  container top {
    leaf size { type uint8; default 1; }
    leaf flag { type empty; }
    leaf-list port { type uint8; ordered-by user; }
    leaf-list tag { type string; }
    container on { presence "on"; leaf name { type string; } }
    list rule {
      key id; ordered-by user;
      leaf id { type uint8; }
      choice what { leaf drop { type empty; } container pass { leaf size { type uint8; } } }
      leaf-list hop { type string; ordered-by user; }
    }
    list pen { key "name size"; leaf name { type string; } leaf size { type uint8; } leaf ink { type string; } }
  }
  container more {
    leaf-list paint { type identityref { base colour; } ordered-by user; }
    list pot { key paint; ordered-by user; leaf paint { type identityref { base colour; } } }
    anydata data;
    anyxml xml;
  }`);
const top = findChild(schema, 'test:top');
const OPERATION = 'ietf-netconf:operation';
const DEFAULT = 'ietf-netconf-with-defaults:default';

function apply(tree, read) {
  const errors = new ErrorList();
  const fragments = read({ report: errors.report, edit: true });
  errors.throwIfAny();
  return runToEnd(editTree(schema, tree, { fragments }));
}
const withJson = (tree, json) => apply(tree, (options) => [readJson(schema, json, options)]);
const withXml = (tree, xml) => apply(tree, (options) => readXml(schema, xml, options));

/** An instance in an edit, in no encoding. Values come from a tiny pool, so that they often meet. */
function instance(node) {
  const rarely = (arbitrary, weight) =>
    fc.oneof({ weight, arbitrary: fc.constant(undefined) }, { weight: 1, arbitrary });
  const operations = fc.constantFrom('merge', 'replace', 'create', 'delete', 'remove', 'remove');
  const anchor = node.kind === 'list' ? ['key', "[id='1']", "[id='2']"] : ['value', '1', '2'];
  const placement = fc.oneof(
    fc.constantFrom(
      { insert: 'first' },
      { insert: 'last' },
      { insert: 'first' },
      { insert: 'last' },
      { insert: 'before' },
    ),
    fc.record({
      insert: fc.constantFrom('before', 'after'),
      [anchor[0]]: fc.constantFrom(...anchor.slice(1)),
    }),
  );
  const mistake = fc.constantFrom(
    { operation: 'erase' },
    { insert: 'first' },
    { insert: 'middle' },
    { insert: 'after' },
    { insert: 'after', key: "[nothing='1']" },
    { insert: 'first', value: '1' },
    { key: "[id='1']" },
    { default: true },
  );
  const attributes = fc
    .tuple(
      rarely(operations, isKey(node) ? 30 : 2),
      node.userOrdered ? rarely(placement, 1) : fc.constant(undefined),
      rarely(mistake, 40),
    )
    .map(([operation, place, wrong]) => ({ ...(operation && { operation }), ...place, ...wrong }));
  if ('children' in node) return fc.record({ node: fc.constant(node), attributes, members: members(node) });
  const values = { integer: [1, 1, 1, 2, 2, 2, 3, 3, 3, 300], empty: [null], string: ['1', '2', '3'] };
  return fc.record({
    node: fc.constant(node),
    attributes,
    value: fc.constantFrom(...values[node.type.kind]),
  });
}

function members(parent) {
  const each = parent.children.map((child) =>
    isKey(child)
      ? fc.tuple(instance(child))
      : fc.oneof(fc.constant([]), fc.array(instance(child), { maxLength: isRepeated(child) ? 2 : 1 })),
  );
  return fc.tuple(...each);
}

const NAMES = {
  operation: OPERATION,
  insert: 'yang:insert',
  key: 'yang:key',
  value: 'yang:value',
  default: DEFAULT,
};
const PREFIXES = { operation: 'nc', insert: 'y', key: 'y', value: 'y', default: 'wd' };
const DECLARATIONS =
  ' xmlns="urn:test" xmlns:nc="urn:ietf:params:xml:ns:netconf:base:1.0" xmlns:y="urn:ietf:params:xml:ns:yang:1"' +
  ' xmlns:wd="urn:ietf:params:xml:ns:netconf:default:1.0"';

function asXml({ node, attributes, members, value }, declarations = '') {
  const written = Object.entries(attributes).map(([name, text]) => ` ${PREFIXES[name]}:${name}="${text}"`);
  const content = members?.flat().map((member) => asXml(member)) ?? [value];
  return `<${node.name}${declarations}${written.join('')}>${content.join('')}</${node.name}>`;
}

function asJson({ attributes, members, value }) {
  const metadata = (given) => {
    const entries = Object.entries(given).map(([name, text]) => [NAMES[name], text]);
    return entries.length > 0 ? Object.fromEntries(entries) : undefined;
  };
  if (!members) return value ?? [null];
  const json = { '@': metadata(attributes) };
  for (const all of members.filter(({ length }) => length > 0)) {
    const { node } = all[0];
    json[node.name] = isRepeated(node) ? all.map(asJson) : asJson(all[0]);
    if (node.kind === 'leaf') json[`@${node.name}`] = metadata(all[0].attributes);
    if (node.kind === 'leaf-list')
      json[`@${node.name}`] = all.map((entry) => metadata(entry.attributes) ?? null);
  }
  return JSON.parse(JSON.stringify(json));
}

describe('an edit in JSON', () => {
  const start = {
    size: 2,
    port: [1, 2],
    tag: ['1'],
    on: { name: '1' },
    rule: [
      { id: 1, drop: [null], hop: ['1', '2'] },
      { id: 2, pass: { size: 1 } },
    ],
    pen: [{ name: '1', size: 1, ink: '2' }],
  };
  const base = treeFromJson(schema, { 'test:top': start });
  const result = (edit) => toJson(schema, withJson(base, { 'test:top': edit }))['test:top'];

  it('gives the same tree, or the same errors, as that edit in XML', () => {
    const seen = new Map();
    const count = (what) => seen.set(what, (seen.get(what) ?? 0) + 1);
    const outcome = (edit) => {
      const trees = [];
      const errors = errorsOf(() => trees.push(toJson(schema, edit())));
      // JSON reads an entry's keys before its metadata, so errors may come in another order.
      const lines = errors.map(({ tag, appTag, path, message }) =>
        JSON.stringify([tag, appTag, path, message]),
      );
      return { tree: trees[0], errors: lines.sort() };
    };
    const edits = instance(top).map((edit) => ({ xml: asXml(edit, DECLARATIONS), json: asJson(edit) }));
    const property = fc.property(edits, fc.boolean(), ({ xml, json }, isEmpty) => {
      const tree = isEmpty ? EMPTY_NODE : base;
      const expected = outcome(() => withXml(tree, xml));
      expect(outcome(() => withJson(tree, { 'test:top': json }))).toEqual(expected);
      if (expected.tree) count('applied');
      for (const error of expected.errors) count(JSON.parse(error)[0]);
    });
    fc.assert(property, { seed: 1, numRuns: 1200 });
    expect(seen.get('applied')).toBeGreaterThan(400);
    for (const tag of [
      'data-exists',
      'data-missing',
      'bad-attribute',
      'missing-attribute',
      'unknown-attribute',
      'invalid-value',
    ])
      expect(seen.get(tag), tag).toBeGreaterThan(10);
  });

  it.each([[null], [''], [[null]], ['many'], [300]])('deletes a leaf that is given as %j', (size) => {
    expect(result({ size, '@size': { [OPERATION]: 'delete' } })).toEqual({ ...start, size: undefined });
  });

  it('refuses a deleted leaf that has members, and metadata without its leaf', () => {
    const metadata = { '@size': { [OPERATION]: 'delete' } };
    expect(errorsOf(() => result({ size: { a: 1 }, ...metadata }))).toMatchObject([{ tag: 'invalid-value' }]);
    expect(errorsOf(() => result(metadata))).toMatchObject([{ tag: 'unknown-element' }]);
  });

  it.each(['2', 2])('places a leaf-list entry before %j', (anchor) => {
    const edit = { port: [7, 8], '@port': [null, { 'yang:insert': 'before', 'yang:value': anchor }] };
    expect(result(edit).port).toEqual([1, 8, 2, 7]);
  });

  it.each(['test:red', 'red'])('takes the identity %s for an anchor', (red) => {
    const tree = treeFromJson(schema, { 'test:more': { paint: ['red'], pot: [{ paint: 'red' }] } });
    const edit = {
      paint: ['blue'],
      '@paint': [{ 'yang:insert': 'before', 'yang:value': red }],
      pot: [{ paint: 'blue', '@': { 'yang:insert': 'before', 'yang:key': `[paint='${red}']` } }],
    };
    expect(toJson(schema, withJson(tree, { 'test:more': edit }))['test:more']).toEqual({
      paint: ['test:blue', 'test:red'],
      pot: [{ paint: 'test:blue' }, { paint: 'test:red' }],
    });
  });

  it('deletes anydata and anyxml', () => {
    const tree = treeFromJson(schema, { 'test:more': { data: { a: 1 }, xml: 'text' } });
    const deletion = { [OPERATION]: 'delete' };
    const edit = { data: { '@': deletion }, xml: null, '@xml': deletion };
    expect(toJson(schema, withJson(tree, { 'test:more': edit }))).toEqual({});
  });

  it.each([
    [{ [OPERATION]: 7 }, 'bad-attribute', '"7" is not "merge"'],
    [{ [OPERATION]: null }, 'bad-attribute', '"null" is not "merge"'],
    [{ operation: 'delete' }, 'unknown-attribute', 'Did you mean "ietf-netconf:operation"?'],
    [{ 'yang:operation': 'delete' }, 'unknown-attribute', 'Did you mean "ietf-netconf:operation"?'],
    [{ 'ietf-netconf:insert': 'first' }, 'unknown-attribute', 'Did you mean "yang:insert"?'],
    [{ 'yang:insert': 'after', 'yang:key': { id: 1 } }, 'bad-attribute', 'Invalid attribute "key"'],
  ])('refuses the metadata %j', (metadata, tag, words) => {
    expect(errorsOf(() => result({ rule: [{ '@': metadata, id: 5 }] }))).toMatchObject([
      { tag, path: "/test:top/rule[id='5']", message: expect.stringContaining(words) },
    ]);
  });

  it.each([{ [OPERATION]: 'merge' }, { 'yang:insert': 'first' }])(
    'refuses %j where no edit is read',
    (metadata) => {
      expect(errorsOf(() => treeFromJson(top, { rule: [{ '@': metadata, id: 5 }] }))).toMatchObject([
        { tag: 'unknown-attribute', message: expect.stringContaining('it has a meaning only in an edit') },
      ]);
    },
  );

  it('names the keys above the place that it is read at', () => {
    const rule = findChild(top, 'rule');
    const at = [stepTo(top), stepTo(rule, [4])];
    expect(errorsOf(() => treeFromJson(rule, { drop: 1 }, { at }))).toMatchObject([
      { path: "/test:top/rule[id='4']/drop" },
    ]);
  });
});

describe('a large JSON body', () => {
  function run(work) {
    for (let pauses = 0; ; pauses++) {
      const { done, value } = work.next();
      if (done) return { value, pauses };
    }
  }
  const many = (make) => Array.from({ length: 5000 }, (_, i) => make(i));

  it.each([
    ['a list', { 'test:top': { pen: many((i) => ({ name: `p${i}`, size: 1 })) } }],
    ['a leaf-list within an entry', { 'test:top': { rule: [{ id: 1, hop: many(String) }] } }],
    ['entries that are refused', { 'test:top': { pen: many(() => 0) } }],
    ['unknown members', Object.fromEntries(many((i) => [`x${i}`, 0]))],
    ['anydata', { 'test:more': { data: { item: many((i) => i) } } }],
  ])('of %s is parsed and read with pauses', (_, json) => {
    const parsed = run(decodeJsonText(JSON.stringify(json), schema.limits));
    expect(parsed.value).toEqual(json);
    expect(parsed.pauses).toBeGreaterThan(30);
    expect(run(decodeJson(schema, json, { report() {} })).pauses).toBeGreaterThan(30);
  });

  it('is tried with pauses against each module that a bare name may be of', () => {
    const both = schemaOf(
      'container top { leaf-list n { type uint16; } }',
      moduleText('other', 'container top { leaf-list n { type boolean; } }'),
    );
    const leniency = { ...ROUTING_KNOWLEDGE, skipUnknown: false, onSkip: expect.unreachable };
    const read = (name) =>
      run(decodeJson(both, { [name]: { n: many((i) => i) } }, { leniency, report: expect.unreachable }));
    const [bare, exact] = [read('top'), read('test:top')];
    expect(bare.value).toEqual(exact.value);
    expect(bare.pauses).toBeGreaterThan(2.5 * exact.pauses);
  });

  it('is read right while others are', () => {
    const bodies = ['a', 'b'].map((name) => ({ 'test:top': { tag: many((i) => name + i) } }));
    const works = bodies.map(function* (body) {
      const json = yield* decodeJsonText(JSON.stringify(body), schema.limits);
      return yield* decodeJson(schema, json, { report: expect.unreachable });
    });
    const results = [];
    while (!results[0] || !results[1]) for (const i of [0, 1]) results[i] ??= works[i].next().value;
    expect(results).toEqual(bodies.map((body) => readJson(schema, body, { report: expect.unreachable })));
  });

  it('has the place of a fault in its message, since it is no file', () => {
    expect(errorsOf(() => run(decodeJsonText('{\n  "a": [1,', schema.limits)))).toMatchObject([
      {
        tag: 'malformed-message',
        message: 'The JSON cannot be read at line 2, column 11: expected a value, but the text ends.',
        position: undefined,
      },
    ]);
  });
});

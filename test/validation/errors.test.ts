import { describe, expect, it } from 'vitest';
import { runToEnd } from '../../base/work.js';
import { Pipeline } from '../../datastore/pipeline.js';
import { toJson } from '../../yang/json/writer.js';
import { edited, errorsOf, parsed } from '../support/data.js';
import { limitInput } from '../support/limits.js';
import { schemaOf } from '../support/schema.js';

function validate(yang, xml) {
  const schema = schemaOf(yang);
  return errorsOf(() => runToEnd(new Pipeline(schema, []).prepare(undefined, parsed(schema, xml))));
}

describe('the error of each constraint', () => {
  it('a dangling leafref names the entry, the value and where it should be', () => {
    const yang = `leaf-list set { type string; }
      list rule { key name; leaf name { type string; } container match { leaf set { type leafref { path "/set"; } } } }`;
    expect(validate(yang, '<set>a</set><rule><name>r</name><match><set>b</set></match></rule>')).toEqual([
      {
        tag: 'data-missing',
        appTag: 'instance-required',
        path: "/test:rule[name='r']/match/set",
        message: 'rule "r", match/set refers to "b", which does not exist in /test:set.',
      },
    ]);
  });

  it('a leafref that requires no instance may dangle', () => {
    const yang = 'leaf a { type string; } leaf b { type leafref { path "/a"; require-instance false; } }';
    expect(validate(yang, '<b>x</b>')).toEqual([]);
  });

  it('must uses the module’s message and app-tag, or else quotes the condition', () => {
    const yang = `leaf a { type uint8; must ". > 5" { error-message "Too small."; error-app-tag small; } must ". != 1"; }`;
    expect(validate(yang, '<a>1</a>')).toMatchObject([
      { tag: 'operation-failed', appTag: 'small', message: 'a ("1"): Too small.' },
      { appTag: 'must-violation', message: 'a ("1"): The condition ". != 1" must be true, and it is false.' },
    ]);
  });

  it.each(['must', 'when'])('a %s whose predicates multiply is stopped at the limit', (keyword) => {
    limitInput({ constraintSteps: 100_000 });
    const yang = (depth) => `leaf-list item { type uint8; }
      leaf a { type uint8; ${keyword} "not(${'../item['.repeat(depth)}false()${']'.repeat(depth)})"; }`;
    const xml = '<item>1</item><item>2</item><item>3</item><a>1</a>';
    expect(validate(yang(3), xml)).toEqual([]);
    expect(validate(yang(40), xml)).toMatchObject([
      { tag: 'resource-denied', message: expect.stringContaining('limit of 100000 steps') },
    ]);
  });

  it('a mandatory leaf is missed through non-presence containers, but not through others', () => {
    const yang = `container a { container b { leaf c { type string; mandatory true; } } }
      container p { presence "p"; leaf c { type string; mandatory true; } }`;
    expect(validate(yang, '')).toMatchObject([{ tag: 'missing-element', path: '/test:a/b/c' }]);
  });

  it('a mandatory choice names its cases', () => {
    const yang =
      'container c { choice how { mandatory true; leaf x { type empty; } leaf y { type empty; } } }';
    expect(validate(yang, '')).toMatchObject([
      {
        tag: 'data-missing',
        appTag: 'missing-choice',
        path: '/test:c',
        info: { missingChoice: 'how' },
        message: 'c needs one case of the choice "how": x, y.',
      },
    ]);
  });

  it('too few and too many entries are each reported once, on the list', () => {
    const yang =
      'leaf-list few { type uint8; min-elements 2; } leaf-list many { type uint8; max-elements 1; }';
    expect(validate(yang, '<few>1</few><many>1</many><many>2</many><many>3</many>')).toMatchObject([
      { appTag: 'too-few-elements', path: '/test:few', message: 'few has 1 entry, but needs at least 2.' },
      {
        appTag: 'too-many-elements',
        path: '/test:many',
        message: 'many has 3 entries, but may have at most 1.',
      },
    ]);
  });

  it('unique names both entries and points at the leaves', () => {
    const yang =
      'list s { key n; unique "ip port"; leaf n { type string; } leaf ip { type string; } leaf port { type uint8; default 1; } }';
    const errors = validate(yang, '<s><n>a</n><ip>x</ip></s><s><n>b</n><ip>x</ip><port>1</port></s>');
    expect(errors).toMatchObject([
      {
        appTag: 'data-not-unique',
        message: 's "b" has ip "x" and port "1", as s "a" does, but that must be unique.',
      },
    ]);
    expect(errors[0].info.nonUnique).toEqual(["/test:s[n='b']/ip", "/test:s[n='b']/port"]);
  });
});

describe('an edit that makes a when false', () => {
  const schema = schemaOf(`
    leaf mode { type string; }
    container a { when "../mode = 'on'"; leaf v { type string; } }
    leaf b { when "../a/v"; type string; }
    leaf c { when "not(../b)"; type string; }`);
  const tree = parsed(schema, '<mode>on</mode><a><v>1</v></a><b>1</b>');

  it('deletes the node, and then those that depended on it', () => {
    expect(toJson(schema, edited(schema, tree, '<mode>off</mode>'))).toEqual({ 'test:mode': 'off' });
  });

  it('may write a node that those deletions allow', () => {
    expect(toJson(schema, edited(schema, tree, '<mode>off</mode><c>1</c>'))).toEqual({
      'test:mode': 'off',
      'test:c': '1',
    });
  });

  it('is refused if it also writes the node, even with the value that it had', () => {
    expect(errorsOf(() => edited(schema, tree, '<mode>off</mode><b>1</b>'))).toMatchObject([
      {
        tag: 'unknown-element',
        path: '/test:b',
        message: 'b is allowed only when "../a/v" is true, and it is false.',
      },
    ]);
  });
});

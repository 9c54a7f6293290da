import fc from 'fast-check';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { rootCursor } from '../../../yang/accessible-tree.js';
import { Cursor } from '../../../yang/data/cursor.js';
import { treeOf } from '../../../yang/data/edit.js';
import { formatPath } from '../../../yang/data/path.js';
import { evaluateBoolean, selectNodes } from '../../../yang/xpath/evaluate.js';
import { fragmentsOf, parsed } from '../../support/data.js';
import { moduleText, schemaOf } from '../../support/schema.js';
import { sized } from '../../support/size.js';
import { RANDOM_MODEL, randomContent, randomExpressions, rootOfJson, xpathOf } from '../../support/xpath.js';

const schema = schemaOf(
  `import kinds { prefix k; } import ietf-inet-types { prefix inet; }
   identity fast { base k:rail; }
   list line {
     key "name branch";
     leaf name { type string; }
     leaf branch { type uint8; }
     leaf kind { type identityref { base k:way; } }
     leaf address { type inet:ip-address; }
     leaf slope { type decimal64 { fraction-digits 2; } }
     leaf grade { type enumeration { enum low { value 3; } enum high { value 7; } } default low; }
     leaf flags { type bits { bit up; bit electric; } }
     container yard { leaf-list track { type uint8; ordered-by user; } }
     leaf load { config false; type uint8; }
     action close { input { leaf days { type uint8; } } }
   }
   container use {
     leaf name { type leafref { path "/line/name"; } }
     leaf branch { type leafref { path "/line[name=current()/../name]/branch"; } }
     leaf grade { type leafref { path "/line/grade"; } }
     leaf where { type instance-identifier; }
     leaf-list either { type union { type leafref { path "/line/name"; } type string; } }
   }`,
  moduleText('kinds', 'identity way; identity rail { base way; } identity road { base way; }'),
);
const tree = parsed(
  schema,
  `<line><name>a</name><branch>1</branch><kind>t:fast</kind><address>2001:db8::1</address><slope>1.5</slope>
     <flags>up electric</flags><yard><track>9</track><track>4</track><track>6</track></yard></line>
   <line><name>a</name><branch>2</branch><kind>kinds:road</kind><grade>high</grade></line>
   <line><name>b</name><branch>2</branch></line>
   <use><name>a</name><branch>2</branch><grade>high</grade><either>b</either><either>z</either>
     <where xmlns:t="urn:test">/t:line[t:name='a'][t:branch='1']/t:slope</where></use>`,
);
const root = rootCursor(schema, tree, (_, child) => (child.name === 'load' ? 5 : undefined));
const parse = (source) => xpathOf(source, { t: 'test', k: 'kinds' });
const holds = (source, context = root) => evaluateBoolean(parse(source), context);
const paths = (source, context = root) =>
  selectNodes(parse(source), context).map((node) => formatPath(node.path()));

afterEach(() => vi.restoreAllMocks());

describe('XPath 1.0', () => {
  it.each([
    ['1 div 0', 'Infinity'],
    ['-1 div 0', '-Infinity'],
    ['0 div 0', 'NaN'],
    ['-0', '0'],
    ['1000000000000 * 1230000000000', '1230000000000000000000000'],
    ['-0.000000125', '-0.000000125'],
    ['-5 mod 2', '-1'],
    ['8 - 4 - 2 * 3', '-2'],
    ['round(-2.5)', '-2'],
    ["number(' 12.\n')", '12'],
    ["number('1e3')", 'NaN'],
    ["number('0x10')", 'NaN'],
    ["number('+1')", 'NaN'],
    ["number('')", 'NaN'],
    ["substring('signal', 1.5, 2.6)", 'ign'],
    ["substring('signal', 0 div 0)", ''],
    ["substring('signal', -1 div 0, 1 div 0)", ''],
    ["substring('a🚂b', 2, 1)", '🚂'],
    ["string-length('🚂')", '1'],
    ["translate('a-b-a', 'aa-', 'xy')", 'xbx'],
    ["normalize-space('  a \t b\u00a0')", 'a b\u00a0'],
    ["substring-after('a', '')", 'a'],
    ['3 > 2 > 1', 'false'],
    ['/use/name = true()', 'true'],
    ["/line/name = 'a' and /line/name != 'a'", 'true'],
    ["/line[3]/kind != 'x'", 'false'],
    ['/line/yard', '946'],
    ['sum(//track)', '19'],
    ['//track[3]/preceding-sibling::track[1]', '4'],
    ['(//track[3]/preceding-sibling::track)[1]', '9'],
    ['count(//track/text() | //track/node() | //track)', '6'],
    ['name(/use)', 'test:use'],
    ['namespace-uri(/use)', 'urn:test'],
    ["count(id('a') | //comment() | //processing-instruction('x') | //@* | //namespace::*)", '0'],
    ["lang('en')", 'false'],
  ])('%s is "%s"', (source, expected) => {
    expect(holds(`string(${source}) = '${expected}'`)).toBe(true);
    expect(holds(`string(${source}) = '${expected}?'`)).toBe(false);
  });

  it('selects in document order, each node once', () => {
    expect(paths('/use/name | //track/.. | /line[3] | //track[2]/text()')).toEqual([
      "/test:line[name='a'][branch='1']/yard",
      "/test:line[name='a'][branch='1']/yard/track[.='4']",
      "/test:line[name='b'][branch='2']",
      '/test:use/name',
    ]);
  });
});

describe("YANG's additions", () => {
  it.each([
    ["/line/kind = 't:fast'", true],
    ["/line/kind = 'fast'", true],
    ["/line/kind = 'k:road'", true],
    ["/line/kind = 'road'", false],
    ["/line[1]/kind != concat('t:', 'fast')", false],
    ["/line/address = '2001:DB8:0::0001'", true],
    ["/line/slope = '+1.50'", true],
    ["/line/flags = 'electric up'", true],
    ["/line/name = ' a'", false],
    ["derived-from(/line/kind, 'k:rail')", true],
    ["derived-from(/line/kind, 'k:road')", false],
    ["derived-from-or-self(/line/kind, 'k:road')", true],
    ["derived-from-or-self(/line/kind, 'fast')", true],
    ["derived-from-or-self(/line/name, 'a')", false],
    ['enum-value(/line/grade) = 3', true],
    ['enum-value(/use/grade) = 7', true],
    ["string(enum-value(/use/name)) = 'NaN'", true],
    ["bit-is-set(/line/flags, 'electric')", true],
    ["bit-is-set(/line/flags, 'elect')", false],
    ["bit-is-set(/line/name, 'a')", false],
    ["re-match('a12', 'a\\d+')", true],
    ["re-match('a12b', 'a\\d+')", false],
    ['re-match(/line/name, /use/name)', true],
    ['count(deref(/use/name)) = 2', true],
    ["deref(/use/branch)/../kind = 'k:road' and count(deref(/use/branch)) = 1", true],
    ['deref(/use/where) = 1.5', true],
    ["deref(/use/either[. = 'b'])/../branch = 2", true],
    ["deref(/use/either[. = 'z'])", false],
    ['deref(/line/name)', false],
  ])('%s is %s', (source, expected) => {
    expect(holds(source)).toBe(expected);
  });

  it('keeps current() at the node where evaluation began', () => {
    expect(paths('/line[name = current()][branch = current()/../branch]', root.get('use/name'))).toEqual([
      "/test:line[name='a'][branch='2']",
    ]);
  });
});

describe('the accessible tree', () => {
  it('has the defaults in use and the non-presence containers', () => {
    expect(holds("count(/line[grade = 'low']) = 2 and count(/line/yard) = 3")).toBe(true);
  });

  it('has no state for an expression on configuration', () => {
    const line = root.entry('line', 'a', 1);
    expect(holds('../load', line.get('name'))).toBe(false);
    expect(holds('count(/line/load) = 3', line.get('load'))).toBe(true);
  });

  it('has an action below the one entry that it is invoked on', () => {
    const line = root.entry('line', 'a', 2);
    const { input } = line.schema.operations[0];
    const days = new Cursor(input, treeOf(input, fragmentsOf(input, '<days>3</days>')), line, line.tree).get(
      'days',
    );
    expect(paths('/line[close/days = 3]', days)).toEqual(["/test:line[name='a'][branch='2']"]);
    expect(holds('count(//days | .) = 1 and count(/line/close) = 1 and ../../load = 5', days)).toBe(true);
  });
});

describe('a long list', () => {
  const lines = Array.from(
    { length: 2000 },
    (_, i) => `<line><name>n${i >> 1}</name><branch>${i % 2}</branch></line>`,
  );
  const big = rootCursor(
    schema,
    parsed(schema, `${lines.join('')}<use><name>n500</name><branch>1</branch></use>`),
  );

  it.each([
    ["count(/line[name = 'n7'][branch = 1]) = 1", 1],
    ["count(/line[branch = '01' and 'n7' = name]) = 1", 1],
    ['count(/line[name = current()/../name]) = 2', 2],
    ["count(/line[name = 'n7' or name = 'n900']) = 4", 4],
    ['count(/line[name = /line/name]) = 2000', 6000],
    ['count(/line[/line/branch > branch]) = 1000', 4000],
    ['count(deref(../branch)) = 1', 1],
    ['count(deref(.)) = 2', 2],
    ['/line/name', 1],
    ["/line/name != 'n0'", 3],
    ['count(/line[3]) = 1', 3],
    ['count(/line) = 2000', 0],
  ])('%s looks at %i of its entries', (source, entries) => {
    const at = vi.spyOn(Cursor.prototype, 'at');
    expect(holds(source, big.get('use/name'))).toBe(true);
    expect(at).toHaveBeenCalledTimes(entries);
  });

  it('gives the same entries by a look-up as by a scan', () => {
    const model = schemaOf(RANDOM_MODEL);
    const { value } = randomExpressions(['a', 'k', 'n', 'b', 'v']);
    const list = fc.constantFrom(
      ['/r/e', 'k'],
      ['/r/e/u', 'k'],
      ['/r/v', '.'],
      ['//v', '.'],
      ['/r/e[k = /r/e/k]', 'n'],
    );
    const operand = fc.oneof(value, fc.constantFrom('/r/v', '//b', "'1'", "'x'", '1', '/r/a'));
    const property = fc.property(randomContent, list, operand, (content, [entries, key], wanted) => {
      const start = rootOfJson(model, content);
      const found = paths(`${entries}[${key} = ${wanted}]`, start);
      expect(found).toEqual(paths(`${entries}[boolean(${key} = ${wanted})]`, start));
    });
    fc.assert(property, { seed: 1, numRuns: sized({ quick: 300, full: 1000 }) });
  });
});

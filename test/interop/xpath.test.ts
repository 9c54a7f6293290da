// Our XPath against two others: libxml2 for XPath 1.0, and libyang for what YANG adds to it.
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { rootCursor } from '../../yang/accessible-tree.js';
import { toJson } from '../../yang/json/writer.js';
import { writeXml } from '../../yang/xml/writer.js';
import { evaluateBoolean } from '../../yang/xpath/evaluate.js';
import { scratch } from '../support/cli.js';
import { parsed } from '../support/data.js';
import { compact, readerOf } from '../support/read.js';
import { moduleText, schemaOf } from '../support/schema.js';
import {
  AXES,
  RANDOM_MODEL,
  randomContent,
  randomExpressions,
  rootOfJson,
  xpathOf,
} from '../support/xpath.js';
import { program, run } from './support/outside.js';

describe('xmllint', () => {
  const schema = schemaOf(RANDOM_MODEL);
  const { nodes, value } = randomExpressions(['a', 'b', 'c', 'e', 'k', 'n', 'u', 'v']);
  const roots = fc
    .sample(
      randomContent.filter(({ e }) => e.length > 1),
      { seed: 3, numRuns: 40 },
    )
    .map((content) => rootOfJson(schema, content));

  /** The size of a node-set, and where its first, second and last nodes stand in the document. */
  function fingerprint(source) {
    const members = [1, 2, 'last()'].map((at) => `(${source})[${at}]`);
    const places = members.map(
      (node) => `count(${node}/preceding::node() | ${node}/ancestor-or-self::node())`,
    );
    return `concat(count(${source}), ' ', ${places.join(", ' ', ")})`;
  }

  async function expectAgreement(root, probes) {
    const input = compact([...writeXml(schema, root.node)].join(''));
    const all = `concat(${probes.map((source) => `${source}, '|'`).join(', ')})`;
    const { stdout, stderr } = await run(program('xmllint', 'libxml2-utils'), ['--xpath', all, '-'], {
      input,
    });
    const answers = stdout.split('|').slice(0, -1);
    expect(answers, stderr).toHaveLength(probes.length);
    const disagreements = probes.flatMap((source, at) =>
      evaluateBoolean(xpathOf(`${source} = '${answers[at]}'`), root)
        ? []
        : `${source} should be "${answers[at]}"`,
    );
    expect(disagreements, input).toEqual([]);
  }

  it.each(['child', ...AXES])('agrees on the %s axis, from one node and from many', async (axis) => {
    const starts = ['/r', '/r/e[2]', '/r/e[last()]/n', '(//u)[2]', '(//b/text())[1]', '/r/e', '//k', '//*'];
    const steps = ['*', 'node()', 'k', 'text()'].flatMap((test) =>
      ['', '[2]', '[last()]', '[*]', '/..'].map((rest) => `${axis}::${test}${rest}`),
    );
    const probes = starts.flatMap((start) => steps.map((step) => fingerprint(`${start}/${step}`)));
    for (const step of steps) probes.push(fingerprint(`//node()[(${step})[1][self::e or self::k]]`));
    for (const root of roots.slice(0, 2)) await expectAgreement(root, probes);
  });

  it.each([...roots.keys()])('agrees on 200 random expressions over random document %i', async (index) => {
    const probe = fc.oneof(
      value.map((source) => `string(${source})`),
      nodes.map(fingerprint),
    );
    await expectAgreement(roots[index], fc.sample(probe, { seed: index, numRuns: 200 }));
  });
});

const KINDS = moduleText('kinds', 'identity way; identity rail { base way; } identity road { base way; }');
const MODEL = `import kinds { prefix k; } import ietf-inet-types { prefix inet; }
  identity fast { base k:rail; }
  list line {
    key name;
    leaf name { type string; }
    leaf kind { type identityref { base k:way; } }
    leaf address { type inet:ip-address; }
    leaf prefix { type inet:ipv6-prefix; }
    leaf slope { type decimal64 { fraction-digits 2; } }
    leaf length { type uint8; }
    leaf grade { type enumeration { enum low { value 3; } enum high { value 7; } } default low; }
    leaf flags { type bits { bit up; bit electric; } }
    leaf brakes { when "../grade = 'high'"; type uint8; default 2; }
    container yard { leaf-list track { type uint8; default 1; default 2; } }
    container depot { presence open; leaf staff { type uint8; default 4; } }
    choice power { default steam; leaf steam { type uint8; default 9; } leaf volts { type uint16; } }
    leaf load { config false; type uint8; default 0; }
  }
  leaf main { type leafref { path "/line/name"; } }
  leaf where { type instance-identifier; }`;
const DATA = `<line xmlns="urn:test"><name>a</name><kind>fast</kind><address>2001:db8::1</address>
    <prefix>2001:db8::/32</prefix><slope>1.5</slope><length>7</length><flags>electric up</flags><depot/></line>
  <line xmlns="urn:test"><name>b</name><kind xmlns:x="urn:kinds">x:road</kind><grade>high</grade>
    <yard><track>5</track></yard><volts>750</volts></line>
  <main xmlns="urn:test">b</main><where xmlns="urn:test" xmlns:t="urn:test">/t:line[t:name='a']/t:slope</where>
  <probe xmlns="urn:test">b</probe>`;

const CONDITIONS = String.raw`/line/kind = 't:fast'
  /line/kind = 'fast'
  /line/kind = 'k:road'
  /line/kind = 'road'
  /line/kind = 'k:rail'
  string(/line/kind) = 'test:fast'
  /line/address = '2001:DB8:0::0001'
  /line/address != '2001:DB8:0::0001'
  /line/prefix = '2001:0db8:0::/32'
  /line/slope = '+1.50'
  string(/line/slope) = '1.50'
  /line/length = '007'
  /line/flags = 'electric up'
  string(/line/flags) = 'up electric'
  derived-from(/line/kind, 'k:rail')
  derived-from(/line/kind, 'k:road')
  derived-from(/line/kind, 'fast')
  derived-from-or-self(/line/kind, 'fast')
  derived-from-or-self(/line[name = 'a']/kind, 'k:road')
  enum-value(/line/grade) = 3
  enum-value(/line[name = current()]/grade) = 7
  enum-value(/line/name) = enum-value(/line/name)
  bit-is-set(/line/flags, 'up')
  bit-is-set(/line/flags, 'down')
  re-match(/line/address, '[0-9a-f:]+')
  re-match(/line/address, '\d+')
  deref(/main)/../volts = 750
  deref(/main)/../length
  deref(/where) = 1.5
  count(deref(/where)/../depot) = 1
  count(/line/brakes) = 1
  /line[name = 'a']/brakes
  sum(/line/yard/track) = 8
  count(/line/yard) = 2
  count(/line/depot/staff) = 1
  count(/line/steam) = 1
  /line[volts]/steam
  /line/load
  /line[name = current()]/preceding-sibling::line/name = 'a'
  /line/name/text() = 'b'`.split(/\n\s*/);

function yanglint(body, ...options) {
  const folder = scratch({
    'kinds.yang': KINDS,
    'test.yang': moduleText('test', body, 't'),
    'data.xml': DATA,
  });
  const files = ['kinds.yang', 'test.yang', 'data.xml'].map((name) => join(folder, name));
  return run(program('yanglint', 'libyang2-tools'), ['-t', 'config', ...options, ...files]);
}

describe('yanglint', () => {
  it.each(CONDITIONS)('agrees on must "%s"', async (condition) => {
    const body = `${MODEL} leaf probe { type string; must "${condition.replaceAll('\\', '\\\\')}"; }`;
    const { status, stderr } = await yanglint(body);
    if (status !== 0) expect(stderr).toContain('Must condition');

    const schema = schemaOf(body, KINDS);
    const probe = rootCursor(schema, parsed(schema, DATA)).get('probe');
    expect(evaluateBoolean(probe.schema.musts[0].xpath, probe)).toBe(status === 0);
  });

  it.each([
    ['report-all', 'all'],
    ['trim', 'trim'],
  ])('agrees on the defaults that %s reports', async (withDefaults, mode) => {
    const body = `${MODEL} leaf probe { type string; default b; }`;
    const { stdout } = await yanglint(body, '-f', 'json', '-d', mode);
    const schema = schemaOf(body, KINDS);
    expect(toJson(schema, await readerOf(schema, DATA).result({ withDefaults }))).toEqual(JSON.parse(stdout));
  });
});

import { describe, expect, it } from 'vitest';
import { loadSchema } from '../../../yang/compiler/load.js';
import { errorsOfAsync } from '../../support/data.js';
import { readerOf } from '../../support/read.js';
import { moduleText, sourcesOf } from '../../support/schema.js';

const body = `list line {
    key name;
    leaf name { type string; }
    leaf gauge { type uint16; default 1435; }
    container power { when "../name = 'b'"; leaf-list volts { type uint16; default 750; default 1500; } }
    leaf signal { config false; type string; default green; }
    container unserved { config false; leaf count { type uint8; default 0; } }
  }`;
const schema = loadSchema({
  modules: [{ name: 'test' }, { name: 'ietf-origin' }],
  sources: sourcesOf(moduleText('test', body, 't')),
});
const data = `<line><name>a</name><gauge>1000</gauge></line><line><name>b</name></line><line><name>c</name><gauge>1435</gauge></line>`;
const signals = { a: { signal: 'red' }, b: { signal: 'green' } };
const providers = [
  { parent: '/test:line', children: ['signal'], read: (line) => signals[line.text('name')] },
];

const running = readerOf(schema, data);
const withState = readerOf(schema, data, { view: 'configuration-and-state', providers });
const operational = readerOf(schema, data, { view: 'operational', providers });
const lines = (a, b, c) =>
  [a, b, c]
    .map((content, i) => (content === undefined ? '' : `<line><name>${'abc'[i]}</name>${content}</line>`))
    .join('');

const [NARROW, STANDARD] = ['<gauge>1000</gauge>', '<gauge>1435</gauge>'];
const [RED, GREEN] = ['<signal>red</signal>', '<signal>green</signal>'];
const POWER = '<power><volts>750</volts><volts>1500</volts></power>';
const tagged = (xml) => xml.replace(/<(gauge|volts|signal)>/g, '<$1 wd:default="true">');

describe('with-defaults', () => {
  it.each([
    [undefined, lines(NARROW + RED, GREEN, STANDARD + GREEN)],
    ['explicit', lines(NARROW + RED, GREEN, STANDARD + GREEN)],
    ['trim', lines(NARROW + RED, '', '')],
    ['report-all', lines(NARROW + RED, STANDARD + POWER + GREEN, STANDARD + GREEN)],
    ['report-all-tagged', lines(NARROW + RED, tagged(STANDARD + POWER + GREEN), STANDARD + tagged(GREEN))],
  ])('%s on configuration and state', async (withDefaults, expected) => {
    expect(await withState.get({ withDefaults })).toBe(expected);
  });

  it('adds no state to configuration', async () => {
    expect(await running.get({ withDefaults: 'report-all' })).toBe(lines(NARROW, STANDARD + POWER, STANDARD));
  });

  it.each([
    ['explicit', lines(undefined, undefined, STANDARD)],
    ['trim', ''],
    ['report-all', lines(undefined, STANDARD, STANDARD)],
  ])('%s is applied before the filter', async (withDefaults, expected) => {
    expect(await running.get({ withDefaults, xpath: '/line[gauge=1435]/gauge' })).toBe(expected);
    expect(await running.get({ withDefaults, xml: '<line><gauge>1435</gauge><name/></line>' })).toBe(
      expected,
    );
  });

  it('lets a filter match the tag', async () => {
    const xml = '<line><gauge xmlns:d="urn:ietf:params:xml:ns:netconf:default:1.0" d:default="true"/></line>';
    expect(await running.get({ withDefaults: 'report-all-tagged', xml })).toBe(
      lines(undefined, tagged(STANDARD)),
    );
  });

  it('trims a leaf-list only if all of it is the default', async () => {
    const trimmed = (volts) => readerOf(schema, lines(undefined, volts)).get({ withDefaults: 'trim' });
    expect(await trimmed(POWER)).toBe(lines(undefined, ''));
    expect(await trimmed('<power><volts>750</volts></power>')).toContain('<volts>750</volts>');
  });
});

describe('the operational datastore', () => {
  const origins = (negated, ...names) => ({
    negated,
    identities: names.map((name) => `ietf-origin:${name}`),
  });

  it.each([
    [{}, lines(NARROW + RED, STANDARD + POWER + GREEN, STANDARD + GREEN)],
    [{ withDefaults: 'explicit' }, lines(NARROW + RED, STANDARD + POWER + GREEN, STANDARD + GREEN)],
    [{ withDefaults: 'trim' }, lines(NARROW + RED, '', '')],
    [
      { withDefaults: 'report-all-tagged' },
      lines(NARROW + RED, tagged(STANDARD + POWER + GREEN), tagged(STANDARD + GREEN)),
    ],
    [{ config: true }, lines(NARROW, STANDARD + POWER, STANDARD)],
    [{ config: false }, lines(RED, GREEN, GREEN)],
    [{ config: false, xpath: '/line[gauge=1000]' }, lines(RED)],
    [{ config: true, xpath: "/line[signal='red']" }, lines(NARROW)],
    [{ config: false, xpath: '/line/gauge' }, ''],
    [{ origins: origins(false, 'intended') }, lines(NARROW + RED, GREEN, STANDARD + GREEN)],
    [{ origins: origins(false, 'default'), config: true }, lines(undefined, STANDARD + POWER)],
    [{ origins: origins(true, 'intended', 'system'), config: true }, lines(undefined, STANDARD + POWER)],
    [{ origins: origins(true, 'origin') }, lines(RED, GREEN, GREEN)],
    [{ origins: origins(false, 'learned'), config: true }, ''],
  ])('answers %j', async (request, expected) => {
    expect(await operational.get(request)).toBe(expected);
  });

  it('gives the origin of top-level nodes and of defaults, and none for state', async () => {
    expect(
      await operational.get({ withOrigin: true, xml: '<line><name>b</name><gauge/><signal/></line>' }),
    ).toBe(
      `<line or:origin="or:intended"><name>b</name><gauge or:origin="or:default">1435</gauge>${GREEN}</line>`,
    );
  });

  it('lets an XPath filter test the origin', async () => {
    const reply = await operational.get({
      withOrigin: true,
      xpath: "/line[gauge/@or:origin='or:default']/name",
    });
    expect(reply).toBe('<line or:origin="or:intended"><name>b</name></line>');
  });

  it('is the only one with origins', async () => {
    for (const request of [{ withOrigin: true }, { origins: origins(false, 'intended') }]) {
      expect(await errorsOfAsync(running.get(request))).toMatchObject([{ tag: 'invalid-value' }]);
    }
  });
});

import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Job } from '../../../base/job.js';
import { runToEnd } from '../../../base/work.js';
import { FULL_ACCESS } from '../../../datastore/access.js';
import { compare } from '../../../datastore/compare.js';
import { mention } from '../../../datastore/disclosure.js';
import { checkOnChange, readDifference } from '../../../datastore/read/difference.js';
import { read } from '../../../datastore/read/read.js';
import { schemaFor } from '../../../service/modules.js';
import { describeDifferences } from '../../../service/operations/yang-patch.js';
import { encodeXml } from '../../../yang/xml/writer.js';
import { edited, errorsOf, parsed } from '../../support/data.js';
import { randomEdit } from '../../support/random-edits.js';
import {
  denying,
  filterOf,
  NO_TABLES,
  schema,
  sourceOf,
  tablesSource,
  VOLATILE,
  withRoutes,
} from './yard.js';

const { output } = schemaFor([], {}).operations.find(({ name }) => name === 'get-commit');
const patchOf = (edits) =>
  edits.length === 0 ? '' : [...encodeXml(describeDifferences(output, '', edits))].join('');

const FILTERS = [
  '<yard/>',
  '<yard><port/></yard>',
  '<yard><port><name>a</name></port><queue/></yard>',
  '<yard><port><kind>a</kind><step/></port></yard>',
  '<yard><port><speed>1</speed></port></yard>',
  '<yard><port><step><cost>2</cost></step></port></yard>',
  '<yard><port><step><id>2</id></step><step><id>3</id></step></port></yard>',
  '<yard><port><config><tag/><fast/></config></port><round/></yard>',
  '<yard><port><state><mtu>3</mtu></state></port></yard>',
  '<yard><port><state><up>true</up><tag/></state></port></yard>',
  '<yard><gate><hour>1</hour></gate></yard>',
  '<mode>a</mode>',
  '<tables><table><name>a</name><route><net>1</net></route></table></tables>',
  '<tables><table><route><metric>1</metric></route></table></tables><log/>',
  '/',
  '/yard/port/config',
  '/yard/port/step/cost',
  '/yard/round/radius | /yard/gate/hour',
  '/yard/gate/hour[. = 2]',
  "/yard/queue[. != 'b']",
  "/yard/port[name = 'a'] | //step[cost = 2]",
  '/yard/port[kind = /mode]/step',
  '/yard/port[config/fast]/name',
  '/yard/port[state/mtu = 3]/kind',
  '/yard/port[state/up = "true"]/config',
  '/yard/port[state/fast]/step[id > 1]',
  '/yard/port[not(config)]',
  '/yard/port[count(step) > 1]/kind',
  '/yard/port[../round/radius]/name',
  '/yard/port[name = /tables/table[size > 1]/name]/config',
  '/yard/port/name[../speed = 1]',
  '/yard/port/step[../kind = "a" or ../../port[name = "b"]/step]',
  '/yard/port/state[mtu = 2]/up',
  '/yard[square]/queue',
  '/yard/queue[../port/state/mtu = 3]',
  '/yard/port/kind[../state/fast]',
  '/yard/gate[../port/config]',
  "/yard/*[contains(., 'b')]",
  '//mtu',
  '//*[cost = 1]',
  '//route[metric = 1]',
  '/tables/table[size = 1]/route/metric',
  '/tables/table/route[../size > 1][length = 1]/mark',
  '/tables/table[name = /mode]',
  '/tables/table/route[net = 1][length = 2]',
  "/log[line = 'a']",
  '/yard/port[2]/config',
  '/yard/port/step[last()]',
  '//cost/..',
  '/yard/port[kind = current()/mode]',
  '//*[@origin]',
  '/yard/queue/following-sibling::queue',
].map((text) => ({ text, filter: filterOf(text) }));

const DENIED = [
  "/test:yard/port[name='a']",
  '/test:yard/port/kind',
  '/test:yard/port/config/mtu',
  "/test:yard/port/step[id='2']",
  '/test:yard/port/step/cost',
  '/test:yard/square',
  '/test:mode',
  "/test:tables/table[name='b']",
  '/test:tables/table/route/metric',
];

const mostly = (value, ...others) => fc.constantFrom(value, value, value, ...others);
const randomRoutes = fc.array(
  fc.record({
    table: fc.constantFrom('a', 'b'),
    net: fc.constantFrom(1, 2),
    length: fc.constantFrom(1, 2),
    metric: fc.constantFrom(undefined, undefined, 1, 2, 3),
  }),
  { maxLength: 2 },
);
const START = parsed(
  schema,
  `<mode>a</mode><yard>
     <port><name>a</name><kind>a</kind><config><mtu>3</mtu></config><step><id>3</id></step><step><id>2</id><cost>2</cost></step></port>
     <port><name>b</name><kind>b</kind><step><id>1</id></step><step><id>2</id></step></port>
     <gate/><queue>c</queue><queue>a</queue></yard>`,
);
const REMOVE = ' nc:operation="remove"';
/** A change of one node, which is what a difference can most easily miss the effects of. */
const smallChange = fc
  .record({
    name: fc.constantFrom('a', 'b', 'c'),
    text: fc.constantFrom('a', 'b'),
    number: fc.constantFrom(1, 2, 3, 3),
    operation: mostly('', REMOVE, REMOVE),
  })
  .chain(({ name, text, number, operation }) => {
    const leaf = (tag, value) => `<${tag}${operation}>${value}</${tag}>`;
    const inPort = [
      leaf('kind', text),
      leaf('speed', number),
      `<config>${leaf('mtu', number)}</config>`,
      `<config>${leaf('mtu', number)}</config>`,
      `<config>${leaf('tag', text)}</config>`,
      `<step${operation || ' yang:insert="first"'}><id>${number}</id></step>`,
      `<step${operation}><id>${number}</id></step>`,
      `<step><id>${number}</id>${leaf('cost', text === 'a' ? 1 : 2)}</step>`,
    ].map((xml) => `<port><name>${name}</name>${xml}</port>`);
    const inYard = [
      ...inPort,
      `<square>${leaf('side', number)}</square>`,
      `<gate>${leaf('hour', number)}</gate>`,
      leaf('queue', name),
    ].map((xml) => `<yard>${xml}</yard>`);
    return fc.constantFrom(...inYard, leaf('mode', text), leaf('mode', text), '');
  });
const randomChange = fc.oneof({ arbitrary: smallChange, weight: 6 }, randomEdit(schema));
const randomWatcher = fc.record({
  view: mostly('operational', 'configuration', 'configuration', 'configuration-and-state'),
  denied: fc.oneof(fc.constant([]), fc.subarray(DENIED, { maxLength: 2 })),
  withDefaults: mostly(undefined, 'trim', 'report-all', 'report-all-tagged'),
  config: mostly(undefined, undefined, undefined, true, false),
  maxDepth: mostly(undefined, undefined, undefined, 1, 2, 3),
  origin: mostly(undefined, undefined, undefined, 'shown', 'ietf-origin:default', 'ietf-origin:intended'),
});

function requestOf({ view, chosen, withDefaults, config, maxDepth, origin }) {
  const request = { filter: chosen?.filter, withDefaults, config, maxDepth };
  if (view !== 'operational' || !origin) return request;
  return origin === 'shown'
    ? { ...request, withOrigin: true }
    : { ...request, origins: { identities: [origin] } };
}

it('the difference is what a comparison of two whole reads gives', async () => {
  const seen = new Map();
  const steps = fc.array(fc.tuple(randomChange, randomRoutes), { minLength: 25, maxLength: 25 });
  const watchers = fc.tuple(
    ...[undefined, ...FILTERS].map((chosen) => randomWatcher.map((each) => ({ ...each, chosen }))),
  );
  const property = fc.asyncProperty(steps, watchers, async (changes, chosen) => {
    const watching = chosen.map((each) => ({
      ...each,
      request: requestOf(each),
      access: denying(each.denied),
    }));
    let after = { tree: START, tables: NO_TABLES };
    for (const [xml, routes] of changes) {
      const before = after;
      after = {
        tree: before.tree,
        tables: routes.length > 0 ? withRoutes(before.tables, routes) : before.tables,
      };
      errorsOf(() => {
        after.tree = edited(schema, before.tree, xml);
      });
      for (const { request, access, view, ...watcher } of watching) {
        const whole = (snapshot) => read(sourceOf(snapshot, { view, access }), request, access);
        const expected = runToEnd(compare(schema, await whole(before), await whole(after)));
        const options = { view, access, providers: VOLATILE };
        const sources = { before: sourceOf(before, options), after: sourceOf(after, options) };
        const edits = await readDifference(sources, request, access, new Job());
        const story = JSON.stringify({ ...watcher, chosen: watcher.chosen?.text, view, xml, routes });
        expect(patchOf(edits), story).toBe(patchOf(expected));
        for (const name of expected.flatMap(({ operation }) => [operation, watcher.chosen?.text]))
          seen.set(name, (seen.get(name) ?? 0) + 1);
      }
    }
  });
  await fc.assert(property, { seed: 8641, numRuns: 8, endOnFailure: true });
  const wanted = ['create', 'delete', 'insert', 'move', 'replace', ...FILTERS.map(({ text }) => text)];
  expect(wanted.filter((name) => !seen.has(name))).toEqual([]);
});

it.each([
  ['another node', () => mention(schema, 'yard/port', 'a')],
  ['a key that is not canonical', () => mention(schema, 'tables/table/route', 'a', '1', 1)],
])('a source that reports a change of %s fails', async (_, paths) => {
  const source = {
    ...tablesSource,
    *changes() {
      yield;
      return paths();
    },
  };
  const [before, after] = [NO_TABLES, NO_TABLES.clone()].map((tables) =>
    sourceOf({ tables }, { sources: [source] }),
  );
  await expect(readDifference({ before, after }, {}, FULL_ACCESS, new Job())).rejects.toThrow(
    /no path to its data/,
  );
});

describe('watching on change', () => {
  const source = sourceOf({}, { providers: VOLATILE });
  const errorsFor = (text, more?) =>
    errorsOf(() => runToEnd(checkOnChange(source, { filter: text && filterOf(text), ...more })));

  it.each([
    [undefined],
    ['/yard/port'],
    ['/clock | /mode'],
    ['/tables'],
    ['//counters[packets > 1] | //state'],
    ['/nothing'],
  ])('is allowed for %s', (text) => {
    expect(errorsFor(text)).toEqual([]);
  });

  it.each([
    ['/clock', /selects only state such as \/test:clock/],
    ['//packets', /selects only state such as \/test:yard\/port\/counters/],
    ['<yard><port><name>a</name><counters/></port></yard>', /selects only/],
    ['/yard/port[counters/packets > 1]/config', /tests \/test:yard\/port\/counters/],
    ['<clock>1</clock><mode/>', /tests \/test:clock/],
  ])('is refused for %s', (text, message) => {
    expect(errorsFor(text)).toMatchObject([
      { appTag: 'ietf-yang-push:on-change-unsupported', message: expect.stringMatching(message) },
    ]);
  });
});

// Costly filters and constraints offer to pause. Work is counted in calls and loop turns, and not timed.
// First, so that the product's code is compiled with counters.
import '../../support/work-count.js';
import { describe, expect, it } from 'vitest';
import { FULL_ACCESS } from '../../../datastore/access.js';
import { matchesFilter, xpathFilter } from '../../../datastore/read/filter.js';
import { read } from '../../../datastore/read/read.js';
import { checkMusts } from '../../../validation/must.js';
import { rootCursor } from '../../../yang/accessible-tree.js';
import { Cursor } from '../../../yang/data/cursor.js';
import { parsed } from '../../support/data.js';
import { subtree } from '../../support/read.js';
import { schemaOf } from '../../support/schema.js';
import { serve } from '../../support/server.js';
import { stepsOf } from '../../support/work-count.js';

const repeat = (count, make, separator = '') =>
  Array.from({ length: count }, (_, i) => make(i)).join(separator);
const ENTRIES = 6000;
const LONG = 'a'.repeat(400_000);

const schema = schemaOf(`
  container box {
    must "not(item[weight = -1 or ../item[id = current()/first]/weight = -1])";
    leaf first { type int32; }
    leaf text { type string; }
    list item { key id; ordered-by user; leaf id { type int32; } leaf weight { type int32; } }
    container live { config false; leaf-list reading { type int32; } }
  }
  container wide { ${repeat(300, (i) => `container c${i} { leaf l${i} { type string; } }`)} }
  notification alarm { leaf text { type string; } }`);
const items = repeat(ENTRIES, (i) => `<item><id>${(i * 7) % ENTRIES}</id><weight>${i}</weight></item>`);
const tree = parsed(schema, `<box xmlns="urn:test"><text>${LONG}</text>${items}</box>`);
const providers = [
  {
    parent: '/test:box',
    children: ['live'],
    ready: async () => {},
    read: () => ({ live: { reading: [1] } }),
  },
];

/** Counting is slow, so it looks at the stretches between every few pauses. */
const PAUSES_PER_COUNT = 4;
const MOST_COUNTS = 30;
/** V8 does not count all that it has inlined, so the pauses are counted too. */
const LEAST_PAUSES = 16;
const MOST_STEPS_PER_COUNT = 1_500_000;

class CountingJob {
  longest = 0;
  /** Of the latest work, which is the evaluation. */
  counts = 0;

  async run(work) {
    let step = { done: false };
    for (this.counts = 0; !step.done && this.counts < MOST_COUNTS; this.counts++) {
      const steps = await stepsOf(async () => {
        for (let i = 0; i < PAUSES_PER_COUNT && !step.done; i++) step = work.next();
      });
      this.longest = Math.max(this.longest, steps);
    }
    while (!step.done) step = work.next();
    return step.value;
  }

  expectPauses() {
    expect(this.longest).toBeLessThan(MOST_STEPS_PER_COUNT);
    expect(this.counts * PAUSES_PER_COUNT).toBeGreaterThanOrEqual(LEAST_PAUSES);
  }
}

async function expectPausesIn(filter, data = tree) {
  const job = new CountingJob();
  const result = await read(
    { schema, tree: data, view: 'operational', providers },
    { filter },
    FULL_ACCESS,
    job,
  );
  job.expectPauses();
  return result;
}

describe('a read pauses within', () => {
  it('a long union on an empty store', () =>
    expectPausesIn(
      xpathFilter(
        schema,
        repeat(100, () => '//*', '|'),
        [],
      ),
      [],
    ));

  it.each([
    ['a nested predicate', '/box[count(item[../item[1]/weight = weight]) = 1]'],
    ['the sorting of a node-set', '/box[count(item/*/../id/..) = 6000]'],
    ['a comparison of two node-sets', '/box[item/id = item/weight and sum(item/id) > 0]'],
    ['the look-up of many keys', '/box[count(item[id = /box/item/weight]) = 6000]'],
    ['the string value of a container', "/box[. != '']"],
    ['a reverse axis', '/box[count(item[last()]/preceding::weight) = 5999]'],
    ['translate()', "/box[starts-with(translate(text, 'a', 'b'), 'bb')]"],
    ['substring()', '/box[substring(text, 2) != text]'],
    ['contains()', `/box[not(contains(text, '${'a'.repeat(500)}b${'a'.repeat(500)}'))]`],
    ['the matching of a pattern', "/box[re-match(text, '(a|b)*a')]"],
    ['the compiling of a pattern', "/box[re-match('a', '(a?){40000}')]"],
  ])('%s', async (_, xpath) => {
    expect(await expectPausesIn(xpathFilter(schema, `${xpath}/live`, []))).not.toEqual([]);
  });

  it.each([
    ['many keys', repeat(ENTRIES, (i) => `<item><id>${i}</id></item>`)],
    ['many content matches', `<item><id>0</id>${repeat(20_000, () => '<weight>0</weight>')}</item>`],
    ['a scan', '<item><weight>5</weight></item>'],
  ])('a subtree filter with %s', async (_, content) => {
    expect(await expectPausesIn(subtree(`<box>${content}</box>`))).not.toEqual([]);
  });
});

it("a subscription's filter pauses", async () => {
  const root = rootCursor(schema, []);
  const message = new Cursor(schema.notifications[0], [LONG], root, root.tree);
  const job = new CountingJob();
  expect(
    await job.run(matchesFilter(xpathFilter(schema, "re-match(/alarm/text, '(a|b)*')", []), message)),
  ).toBe(true);
  job.expectPauses();
});

it("a module's must pauses", async () => {
  const [errors, postponed] = [[], []];
  const bad = parsed(
    schema,
    `<box xmlns="urn:test">${items}<item><id>-1</id><weight>-1</weight></item></box>`,
  );
  checkMusts(
    rootCursor(schema, bad).get('test:box'),
    (error) => errors.push(error),
    (rest) => postponed.push(rest),
  );
  const job = new CountingJob();
  await job.run(postponed[0]);
  job.expectPauses();
  expect(errors).toMatchObject([{ appTag: 'must-violation' }]);
});

it('a long must that fails refuses its edit', async () => {
  const client = await (
    await serve({
      yang: 'container box { must "not(n[. < 0])"; leaf-list n { type int32; ordered-by user; } }',
    })
  ).connect();
  const edit = (last) =>
    client.edit('running', `<box xmlns="urn:test">${repeat(3000, (i) => `<n>${i}</n>`)}<n>${last}</n></box>`);
  expect((await edit(-1)).errors).toMatchObject([{ appTag: 'must-violation' }]);
  expect((await edit(3000)).errors).toEqual([]);
});

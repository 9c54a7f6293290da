// A commit wakes only the watchers that it may concern. These tests hold that to both sides: none is missed, and
// the others cost next to nothing.

import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { runToEnd } from '../../base/work.js';
import { FULL_ACCESS } from '../../datastore/access.js';
import { ifReadable } from '../../datastore/disclosure.js';
import { xpathFilter } from '../../datastore/read/filter.js';
import { buildNode, Refusal } from '../../yang/index.js';
import { toJson } from '../../yang/json/writer.js';
import { caller, openDatastores } from '../support/configure.js';
import { fragmentsOf } from '../support/data.js';
import { randomEdit } from '../support/random-edits.js';
import { subtree } from '../support/read.js';
import { schemaOf } from '../support/schema.js';
import { applyEdit, settle, startWatch } from '../support/watch.js';
import { stepsOf } from '../support/work-count.js';

/** It is fed keys, and counts each in the state of that entry of `item`. The counts tell of the entry `a`. */
function tally(schema, feeds = []) {
  const item = schema.children.find(({ name }) => name === 'item');
  return {
    name: 'tally',
    modules: [],
    *prepare({ previous = {}, inputs }) {
      yield;
      const counts = { ...previous };
      for (const key of inputs) counts[key] = (counts[key] ?? 0) + 1;
      return counts;
    },
    started: ({ feed }) => feeds.push(feed),
    sources: [
      {
        parent: '/test:item',
        children: ['count'],
        mentionsWithin: ['item'],
        read(entry, counts, access) {
          const mentions = () => [entry.root.entry('item', 'a') ?? []].flat();
          return { count: ifReadable(access, counts[entry.text('k')], mentions) };
        },
        *changes(before, after) {
          yield;
          return Object.keys(after).flatMap((key) =>
            before[key] === after[key] ? [] : [[{ schema: item, keys: [key] }]],
          );
        },
      },
    ],
  };
}

describe('a subscriber that applies its updates to its sync', () => {
  const schema = schemaOf(`
    leaf mode { type string; }
    leaf hide { type boolean; }
    container box {
      leaf lit { when "/mode = 'a'"; type uint8; default 1; }
    }
    container pick {
      leaf note { type string; }
      choice way {
        default usual;
        case usual { leaf speed { type uint8; default 2; } }
        case other { leaf route { type string; } }
      }
    }
    list item {
      key k;
      leaf k { type string; }
      leaf n { type uint8; default 1; }
      leaf count { type uint32; config false; }
      container config { leaf v { type string; } }
      container state { config false; leaf v { type string; } }
      list part { key id; ordered-by user; leaf id { type uint8; } leaf w { type string; } }
    }`);
  const xpath = (text) => xpathFilter(schema, text, []);
  const filters = [
    undefined,
    ...[
      '/box',
      '/pick/speed',
      "/item[k='a']/n",
      "/item[k='b']/count | /mode",
      "/item[k='a']/state/v",
      "/item[k='a']/part[id='01'] | /item[k='a']/part[id=2]",
      '/item[n=2]/config',
      "/item[k='a' and n=2]/count",
      '/item[1]/n',
      "/item[2][k='b']",
      '/item[k=/mode]/n',
      "/item[k='a']/../mode",
      '//w',
    ].map(xpath),
    ...[
      '<box><lit/></box>',
      '<item><k>c</k><count/></item>',
      '<item><n>3</n><part/></item>',
      '<item><k>b</k><state/></item>',
      '<item><part><id>1</id></part><part><id>3</id></part></item>',
      '<mode>b</mode><pick/>',
    ].map((xml) => subtree(xml)),
  ];
  const isOpen = (_, path) => !path.some(({ schema, keys }) => schema.name === 'n' || keys?.[0] === 'b');
  const restricted = { ...FULL_ACCESS, permits: isOpen, permitsSubtree: () => false };

  it('holds what a read gives, through commits, feeds and changes of its rights', async () => {
    const feeds = [];
    const datastores = await openDatastores({ schema, applications: [tally(schema, feeds)] });
    const access = () => (datastores.running.root.flag('hide') ? restricted : FULL_ACCESS);
    const copies = ['running', 'candidate', 'operational'].flatMap((datastore) =>
      filters.map((filter) => ({ datastore, filter, tree: undefined, updates: 0 })),
    );
    for (const copy of copies) {
      const { datastore, filter } = copy;
      const { iterator } = startWatch(datastores, {
        datastore,
        filter,
        access,
        trigger: { syncOnStart: true },
      });
      void (async () => {
        for await (const { data, edits } of iterator) {
          expect(edits).not.toEqual([]);
          copy.tree = data ? runToEnd(buildNode(data)) : edits.reduce(applyEdit, copy.tree);
          copy.updates++;
        }
      })();
    }

    // Most edits go to the list, and few change the rights, which wakes every watcher.
    const item = randomEdit({ children: schema.children.filter(({ name }) => name === 'item') });
    const edit = fc.record({
      xml: fc.oneof(item, randomEdit(schema)),
      target: fc.constantFrom('running', 'running', 'candidate'),
    });
    const step = fc.oneof(edit, edit, edit, fc.record({ key: fc.constantFrom('a', 'b', 'c') }));
    for (const steps of fc.sample(fc.array(step, { minLength: 1, maxLength: 3 }), {
      seed: 20,
      numRuns: 120,
    })) {
      for (const { xml, target, key } of steps) {
        if (key) await feeds[0].push(key);
        else
          await datastores.edit(caller(), target, { fragments: fragmentsOf(schema, xml) }).catch((error) => {
            if (!(error instanceof Refusal)) throw error;
          });
      }
      for (const copy of copies) {
        const { datastore, filter } = copy;
        const expected = toJson(schema, await datastores.read(caller(1, access()), datastore, { filter }));
        const held = () => copy.tree && toJson(schema, copy.tree);
        for (let turn = 0; turn < 1000 && JSON.stringify(held()) !== JSON.stringify(expected); turn++)
          await settle(1);
        expect(held(), `${datastore} ${filters.indexOf(filter)} after ${JSON.stringify(steps)}`).toEqual(
          expected,
        );
      }
    }
    const idle = copies.filter(({ datastore, updates }) => datastore === 'operational' && updates < 3);
    expect(idle.map(({ filter }) => filters.indexOf(filter))).toEqual([]);
  });

  it.each([
    [
      'a default that another case switches off',
      '/pick/speed',
      '<pick><note>n</note></pick>',
      '<pick><route>r</route></pick>',
      'delete /test:pick/speed',
    ],
    [
      'the order of its entries',
      '/item/part[id=1] | /item/part[id=2]',
      '<item><k>a</k><part><id>1</id></part><part><id>2</id></part></item>',
      '<item><k>a</k><part yang:insert="first"><id>2</id></part></item>',
      expect.stringMatching(/^move /),
    ],
    [
      'state that is withheld because of data elsewhere',
      "/item[k='c']/count",
      '<hide>true</hide><item><k>a</k></item><item><k>c</k></item>',
      '<item><k>a</k><n>2</n></item>',
      "delete /test:item[k='c']",
    ],
  ])('is told of %s', async (_, filter, before, change, expected) => {
    const feeds = [];
    const datastores = await openDatastores({ schema, applications: [tally(schema, feeds)] });
    const edit = (xml) => datastores.edit(caller(), 'running', { fragments: fragmentsOf(schema, xml) });
    await edit(before);
    await feeds[0].push('c');
    const access = () => (datastores.running.root.flag('hide') ? restricted : FULL_ACCESS);
    const watcher = startWatch(datastores, { datastore: 'operational', filter: xpath(filter), access });
    await watcher.accepted;
    await edit(change);
    expect(await watcher.edits()).toEqual([expected]);
  });
});

describe('1,000 watchers', () => {
  const schema = schemaOf(`
    list item { key k; leaf k { type string; } leaf n { type uint32; } leaf count { type uint32; config false; } }`);
  const WATCHERS = 1000;

  async function open() {
    const feeds = [];
    const datastores = await openDatastores({ schema, applications: [tally(schema, feeds)] });
    const edit = (xml) => datastores.edit(caller(), 'running', { fragments: fragmentsOf(schema, xml) });
    await edit(Array.from({ length: 2000 }, (_, k) => `<item><k>${k}</k></item>`).join(''));
    async function watchAll(request) {
      const watchers = Array.from({ length: WATCHERS }, (_, k) => startWatch(datastores, request(k)));
      await Promise.all(watchers.map(({ accepted }) => accepted));
      return watchers.map(({ next }) => next());
    }
    return { datastores, edit, watchAll, feed: feeds[0] };
  }

  it.each([
    ['running', (k) => subtree(`<item><k>${k}</k></item>`)],
    ['operational', (k) => xpathFilter(schema, `/item[k='${k}']`, [])],
  ])('of other entries of %s cost a commit or a feed a few steps each', async (datastore, filter) => {
    const { edit, feed, watchAll } = await open();
    const change = (n) =>
      stepsOf(async () => {
        await edit(`<item><k>1500</k><n>${n}</n></item>`);
        await feed.push('1500');
        await settle(2 * WATCHERS);
      });
    await change(1);
    const alone = await change(2);
    await watchAll((k) => ({ datastore, filter: filter(k) }));
    // Reading one entry takes thousands.
    expect(((await change(3)) - alone) / WATCHERS).toBeLessThan(60);
  });

  it('that all have an update take turns with the other sessions, after the reply', async () => {
    const { edit, watchAll } = await open();
    let served = 0;
    const updates = await watchAll(() => ({ filter: subtree('<item><k>7</k></item>') }));
    for (const update of updates) void update.then(() => served++);
    await edit('<item><k>7</k><n>1</n></item>');
    expect(served).toBe(0);
    let mostInOneTurn = 0;
    while (served < WATCHERS) {
      const before = served;
      await settle(1);
      mostInOneTurn = Math.max(mostInOneTurn, served - before);
    }
    expect(mostInOneTurn).toBe(1);
  });
});

import { describe, expect, it, vi } from 'vitest';
import { Job } from '../../../base/job.js';
import { FULL_ACCESS } from '../../../datastore/access.js';
import { read, select } from '../../../datastore/read/read.js';
import { StateList } from '../../../datastore/state-source.js';
import { Refusal } from '../../../yang/data/errors.js';
import { encodeXml, writeXml } from '../../../yang/xml/writer.js';
import { parsed } from '../../support/data.js';
import { compact, readerOf } from '../../support/read.js';
import { schemaOf } from '../../support/schema.js';
import { serve } from '../../support/server.js';
import { filterOf, schema, sourceOf, VOLATILE } from './yard.js';

const many = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const textOf = (data) => compact([...encodeXml(data)].join(''));
const giving = (table) => ({
  parent: '/',
  children: ['test:tables'],
  read: () => ({ 'test:tables': { table } }),
});
const selecting = (options, text?, snapshot = {}) =>
  select(
    sourceOf(snapshot, { sources: [], ...options }),
    { filter: text && filterOf(text) },
    FULL_ACCESS,
    new Job(),
  );
const get = async (table, text?) => textOf(await selecting({ sources: [giving(table)] }, text ?? '/tables'));

function listOf(items, options = {}) {
  return new StateList({
    entry: vi.fn(([first]) => items.find((item) => Object.values(item)[0] === first)),
    entries: vi.fn(() => items),
    describe: vi.fn((item) => item),
    ...options,
  });
}

describe('a list that is made on demand', () => {
  it.each([
    '<tables><table><name>b</name><route><net>02</net><length>8</length><metric/></route></table></tables>',
    "/tables/table[name='b']/route[net='2'][length=8]/metric",
  ])('is not walked for %s, nor asked for a key of the wrong type', async (text) => {
    const route = listOf([1, 2].map((net) => ({ net, length: 8 })));
    const table = listOf(['a', 'b'].map((name) => ({ name, route })));
    expect(await get(table, text)).toBe(
      '<tables><table><name>b</name><route><net>2</net><length>8</length><metric>1</metric></route></table></tables>',
    );
    expect(route.options.entry.mock.calls).toEqual([[[2, 8]]]);
    for (const { options } of [table, route]) expect(options.entries).not.toHaveBeenCalled();
  });

  it('is not walked for the node of an action', async () => {
    const speeds = listOf([{ id: 1, speed: 40 }]);
    const fan = listOf([{ id: 7, blade: speeds }]);
    const server = await serve({
      yang: `list fan { config false; key id; leaf id { type uint8; }
        list blade { key id; leaf id { type uint8; } leaf speed { type uint8; }
          action test { output { leaf speed { type uint8; } } } } }`,
      applications: [
        {
          name: 'fans',
          modules: [],
          *prepare() {},
          sources: [{ parent: '/', children: ['test:fan'], read: () => ({ 'test:fan': fan }) }],
          rpcs: [
            { name: '/test:fan/blade/test', run: async ({ parent }) => ({ speed: parent.number('speed') }) },
          ],
        },
      ],
    });
    const client = await server.connect();
    const test = (blade) =>
      client.rpc(
        `<action xmlns="urn:ietf:params:xml:ns:yang:1"><fan xmlns="urn:test"><id>7</id><blade><id>${blade}</id><test/></blade></fan></action>`,
      );
    expect((await test(1)).body).toEqual({ speed: '40' });
    expect((await test(2)).errors).toMatchObject([{ tag: 'data-missing' }]);
    for (const { options } of [fan, speeds]) expect(options.entries).not.toHaveBeenCalled();
  });

  it('leaves no empty container behind if it has no entries', async () => {
    expect(await get(listOf([]))).toBe('');
    expect(await get(listOf([{ name: 'a' }], { describe: () => undefined }))).toBe('');
  });

  it('keeps an order of its own, also among entries that are looked up', async () => {
    const compare = ([a], [b]) => b.localeCompare(a);
    const table = listOf(
      ['c', 'b', 'a'].map((name) => ({ name })),
      { compare },
    );
    expect(await get(table, "//table[name='a'] | //table[name='c']")).toBe(
      '<tables><table><name>c</name></table><table><name>a</name></table></tables>',
    );
  });

  it('tells equal values of a leaf-list apart, though their entry is made twice', async () => {
    const table = listOf([{ name: 'a', route: [{ net: 1, length: 8, mark: ['x', 'x', 'y'] }] }]);
    expect((await get(table, '//mark[2] | //mark[position() > 1]')).match(/<mark>./g)).toEqual([
      '<mark>x',
      '<mark>y',
    ]);
  });

  it.each([
    ['a wrong name', listOf([{ name: 'a', seize: 1 }]), /has no member "seize"/],
    ['a wrong value', listOf([{ name: 'a', size: -1 }]), /table\/size: .*-1/],
    ['no key', listOf([{ size: 1 }]), /lacks its key "name"/],
    ['a key twice', listOf([{ name: 'a' }, { name: 'a' }]), /out of order/],
    ['the wrong order', listOf([{ name: 'b' }, { name: 'a' }]), /table "a" is out of order after table "b"/],
    ['a key twice in an array', [{ name: 'a' }, { name: 'a' }], /table "a" is given twice/],
    ['an object for a list', { name: 'a' }, /must be an array/],
    ['a list for a leaf', [{ name: 'a', size: listOf([]) }], /table\/size/],
  ])('that has %s fails before the reply begins', async (_, table, message) => {
    const error = await selecting({ sources: [giving(table)] }).catch((thrown) => thrown);
    expect(error.message).toMatch(message);
    expect(error).not.toBeInstanceOf(Refusal);
  });

  it('fails if it gives another entry than the one asked for', async () => {
    const table = listOf([], { entry: () => ({ name: 'b' }) });
    await expect(get(table, "/tables/table[name='a']")).rejects.toThrow('table "b" is given for table "a"');
  });
});

describe('a long read', () => {
  const SIZE = 70_000;
  const items = many(SIZE, (i) => ({ name: String(i).padStart(5, '0') }));

  it.each([undefined, '<tables><table/></tables>'])(
    'of %s makes its entries as they are written',
    async (text) => {
      let made = 0;
      const describe = (item) => {
        made++;
        return item;
      };
      const table = listOf(items, { describe });
      const data = await selecting({ sources: [giving(table)] }, text);
      expect(made).toBeLessThan(SIZE / 10);
      let written = 0;
      made = 0;
      for (const piece of encodeXml(data)) {
        written += piece.split('<table>').length - 1;
        expect(made - written).toBeLessThan(1000);
      }
      expect(written).toBe(SIZE);
    },
  );

  it('gives the same each time, also if its filter selects too many nodes to hold', async () => {
    const data = await selecting(
      { sources: [giving(listOf(items, { describe: (item) => item }))] },
      "/tables/table[name != '00001']",
    );
    const expected = items.toSpliced(1, 1).map(({ name }) => `<table><name>${name}</name></table>`);
    for (const _ of ['first', 'again'])
      expect(textOf(data) === `<tables>${expected.join('')}</tables>`).toBe(true);
  });
});

it('a fault late in a long list ends the session, which gets no part of it as a whole reply', async () => {
  const row = listOf(
    many(20_000, (id) => ({ id, up: id < 19_999 || 'spoilt' })),
    { describe: (item) => item },
  );
  const sources = [{ parent: '/', children: ['test:row'], read: () => ({ 'test:row': row }) }];
  const server = await serve({
    yang: 'list row { config false; key id; leaf id { type uint32; } leaf up { type boolean; } }',
    applications: [{ name: 'rows', modules: [], *prepare() {}, sources }],
  });
  const client = await server.connect();
  await expect(client.rpc('<get><filter><row/></filter></get>')).rejects.toThrow(/closed|ended/);
  expect(JSON.stringify(server.log)).toContain('is not valid');
  expect((await (await server.connect()).get('/row[id=1]/up')).data.row.up).toBe('true');
});

describe('a provider of JSON', () => {
  const providing = (table, text?) => selecting({ providers: [giving(table)] }, text);
  const tables = () => many(10_000, (i) => ({ name: `t${i}`, size: i }));

  it('is asked before the reply begins, however many parents it has, and not again', async () => {
    const tree = parsed(
      schema,
      `<yard>${many(6000, (i) => `<port><name>${i}</name></port>`).join('')}</yard>`,
    );
    const providers = VOLATILE.map((provider) => ({ ...provider, read: vi.fn(provider.read) }));
    const data = await selecting({ providers }, undefined, { tree });
    const calls = () => providers.map((provider) => provider.read.mock.calls.length);
    expect(calls()).toEqual([1, 6000]);
    expect(new Set([textOf(data), textOf(data)]).size).toBe(1);
    expect(calls()).toEqual([1, 6000]);
  });

  it('may alter what it has given while the reply is written', async () => {
    const table = tables();
    const data = await providing(table, '/tables');
    table.at(-1).size = 'spoilt';
    table.length = 0;
    expect(textOf(data).endsWith('<table><name>t9999</name><size>9999</size></table></tables>')).toBe(true);
  });

  it('fails before the reply begins for a fault at the end of a long list', async () => {
    await expect(providing([...tables(), { name: 'last', size: 'big' }])).rejects.toThrow(
      /is not valid.*big/,
    );
  });

  it.each([
    ["/tables/table[name='t7777']", 1],
    ['<tables><table><name>t9</name></table><table><name>t1</name></table></tables>', 2],
    ["/tables/table[name='none']", 0],
  ])('has only the entries read that %s names', async (text, count) => {
    let sizesRead = 0;
    const table = tables().map(({ name, size }) => ({
      name,
      get size() {
        sizesRead++;
        return size;
      },
    }));
    expect(textOf(await providing(table, text)).split('<table>')).toHaveLength(count + 1);
    expect(sizesRead).toBe(count);
  });

  const other = schemaOf(
    `container live { config false;
       list peer { key address; leaf address { type uint64; } leaf note { type string; } }
       anydata extra;
       choice kind { leaf one { type empty; } leaf two { type empty; } } }`,
  );
  const readerFor = (...answers) =>
    readerOf(other, '', {
      view: 'operational',
      providers: answers.map((live) => ({
        parent: '/',
        children: ['test:live'],
        read: () => ({ 'test:live': live }),
      })),
    });

  it('has an entry found whose key is not in canonical form, once or many times', async () => {
    const { get } = readerFor({ peer: many(1000, (i) => ({ address: `+0${i}` })) });
    const peers = (...keys) =>
      `<live>${keys.map((key) => `<peer><address>${key}</address></peer>`).join('')}</live>`;
    expect(await get({ xpath: '/live/peer[address = 77]' })).toBe(peers(77));
    expect(await get({ xpath: '/live/peer[address = 9] | /live/peer[address = 8]' })).toBe(peers(8, 9));
  });

  it('shares a list with another provider', async () => {
    const { get } = readerFor(
      { peer: [{ address: '2' }, { address: '1' }] },
      { peer: [{ address: '3' }, { address: '1', note: 'n' }] },
    );
    expect(await get()).toBe(
      '<live><peer><address>2</address></peer><peer><address>1</address><note>n</note></peer><peer><address>3</address></peer></live>',
    );
  });

  it('may give anydata, but not two cases of a choice', async () => {
    expect(await readerFor({ extra: { a: 1 }, one: [null] }).get()).toBe(
      '<live><extra><a>1</a></extra><one/></live>',
    );
    await expect(readerFor({ one: [null], two: [null] }).get()).rejects.toThrow(
      'Two cases of the choice "kind"',
    );
  });

  it('may give annotations', async () => {
    const origin = { 'ietf-origin:origin': 'ietf-origin:default' };
    const source = sourceOf({}, { sources: [], providers: [giving([{ name: 'a', '@': origin }])] });
    const tree = await read(source, { filter: filterOf('/tables') }, FULL_ACCESS);
    expect(compact([...writeXml(schema, tree)].join(''))).toBe(
      '<tables><table or:origin="or:default"><name>a</name></table></tables>',
    );
  });
});

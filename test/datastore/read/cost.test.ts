import { afterEach, describe, expect, it, vi } from 'vitest';
import { Cursor } from '../../../yang/data/cursor.js';
import { parsed } from '../../support/data.js';
import { readerOf } from '../../support/read.js';
import { schemaOf } from '../../support/schema.js';

const schema = schemaOf(`container sets {
  leaf label { type string; default none; }
  list set { key "name kind"; leaf name { type string; } leaf kind { type uint8; } leaf size { type uint32; } }
}`);
const SIZE = 50_000;
const sets = Array.from(
  { length: SIZE },
  (_, i) => `<set><name>s${i}</name><kind>4</kind><size>${i}</size></set>`,
);
const tree = parsed(schema, `<sets>${sets.join('')}</sets>`);
const entriesIn = (root) => root[0][1];
const { result } = readerOf(schema, tree);

afterEach(() => vi.restoreAllMocks());

describe('a read', () => {
  it('without a filter gives the tree itself', async () => {
    expect(await result()).toBe(tree);
  });

  it('shares a list that defaults and state do not alter, without going through it', async () => {
    const at = vi.spyOn(Cursor.prototype, 'at');
    const operational = await readerOf(schema, tree, { view: 'operational' }).result();
    expect(operational[0][0]).toBe('none');
    expect(entriesIn(operational)).toBe(entriesIn(tree));
    expect(await readerOf(schema, tree, { view: 'operational' }).get({ config: false })).toBe('');
    expect(at).not.toHaveBeenCalled();
  });

  it('shares a list of which every entry is selected', async () => {
    expect(entriesIn(await result({ xml: '<sets><set/></sets>' }))).toBe(entriesIn(tree));
  });

  it.each([
    { xml: '<sets><set><name>s77</name><kind>4</kind></set></sets>' },
    { xml: '<sets><set><name>s77</name></set></sets>' },
    { xpath: "/sets/set[name='s77'][kind=4]" },
    { xpath: "//set[name='s77']" },
  ])('looks at one entry only for %j', async (request) => {
    const at = vi.spyOn(Cursor.prototype, 'at');
    const [entry, ...others] = entriesIn(await result(request));
    expect(entry).toBe(entriesIn(tree).get(['s77', 4]));
    expect(others).toEqual([]);
    expect(at).toHaveBeenCalledTimes(1);
  });

  it.each([
    { xml: '<sets><set><size>7</size></set></sets>' },
    { xpath: '//set[size=7]' },
    { xpath: '//*/..' },
  ])('lets others run while %j searches', async (request) => {
    let time = 0;
    vi.spyOn(performance, 'now').mockImplementation(() => time++);
    let turns = 0;
    let reading = true;
    const count = () => reading && setImmediate(() => count(turns++));
    count();
    await result(request);
    reading = false;
    expect(turns).toBeGreaterThan(SIZE / 5000);
  });
});

// One entry of state, and the difference that one change makes, must cost the same at any size. Work is counted.
// First, so that the product's code is compiled with counters.
import '../../support/work-count.js';
import { describe, expect, it } from 'vitest';
import { Job } from '../../../base/job.js';
import { FULL_ACCESS } from '../../../datastore/access.js';
import { mention } from '../../../datastore/disclosure.js';
import { readDifference } from '../../../datastore/read/difference.js';
import { pathFilter } from '../../../datastore/read/filter.js';
import { read } from '../../../datastore/read/read.js';
import { formatPath } from '../../../yang/data/path.js';
import { writeXml } from '../../../yang/xml/writer.js';
import { edited, parsed } from '../../support/data.js';
import { stepsOf } from '../../support/work-count.js';
import {
  denying,
  filterOf,
  NO_TABLES,
  portSource,
  schema,
  sourceOf,
  tablesSource,
  withRoutes,
} from './yard.js';

const [SMALL, LARGE] = [500, 10_000];
const many = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const sources = [tablesSource, portSource];

/** As many ports, tables, routes in one table and places in the queue. */
const snapshots = [SMALL, LARGE].map((size) => ({
  tree: parsed(
    schema,
    `<yard>${many(size, (i) => `<port><name>p${i}</name><kind>a</kind></port><queue>q${i}</queue>`).join('')}</yard>`,
  ),
  tables: withRoutes(NO_TABLES, [
    ...many(size, (net) => ({ table: 'big', net, length: 8, metric: 2 })),
    ...many(size, (i) => ({ table: `t${i}`, net: 1, length: 8, metric: 2 })),
  ]),
}));

/** The steps that each further entry adds. The first run is not counted, since it fills the schema's caches. */
async function growthOf(action) {
  await action(snapshots[0]);
  const small = await stepsOf(() => action(snapshots[0]));
  return ((await stepsOf(() => action(snapshots[1]))) - small) / (LARGE - SMALL);
}

describe('a read of state', () => {
  const reading = (filter) => async (snapshot) => {
    const tree = await read(sourceOf(snapshot, { sources }), { filter }, FULL_ACCESS);
    expect([...writeXml(schema, tree)].join('').match(/<metric>|<up>/g)).toHaveLength(1);
  };

  it.each([
    '<tables><table><name>t77</name></table></tables>',
    '<tables><table><name>big</name><route><net>77</net><length>8</length></route></table></tables>',
    '<tables><table><name>big</name><route><net>77</net></route></table></tables>',
    "/tables/table[name='big']/route[net=77][length=8]",
    "/tables/table[name='big' or name='none']/route[net=77]",
    "/yard/port[name='p77']/state",
  ])('is flat for %s', async (text) => {
    expect(await growthOf(reading(filterOf(text)))).toBeLessThan(0.1);
  });

  it('is flat for a path', async () => {
    const [path] = mention(schema, 'tables/table/route', 'big', 77, 8);
    expect(await growthOf(reading(pathFilter(path)))).toBeLessThan(0.1);
  });

  it('is seen to grow where it has to search', async () => {
    expect(
      await growthOf(reading(filterOf("/tables/table[name='big']/route[net + 1 = 78]"))),
    ).toBeGreaterThan(100);
  });
});

describe('a difference', () => {
  const edit = (xml) => (before) => ({ ...before, tree: edited(schema, before.tree, `<yard>${xml}</yard>`) });
  const feed = (route) => (before) => ({ ...before, tables: withRoutes(before.tables, [route]) });
  const setMtu = edit('<port><name>p77</name><config><mtu>1</mtu></config></port>');
  const addRoute = feed({ table: 'big', net: 77, length: 9, metric: 2 });
  const PORT = "/test:yard/port[name='p77']";
  const ROUTE = "/test:tables/table[name='big']/route[net='77'][length='9']";

  async function differenceFor(before, after, request, access = FULL_ACCESS, used = sources) {
    const [old, current] = [before, after].map((each) => sourceOf(each, { sources: used, access }));
    const edits = await readDifference({ before: old, after: current }, request, access, new Job());
    return edits.map(({ instance }) => formatPath(instance.path()));
  }

  it.each([
    ['everything', undefined, setMtu, [`${PORT}/config/mtu`, `${PORT}/state/mtu`]],
    ['mirrored state', '//state/mtu', setMtu, [`${PORT}/state/mtu`]],
    ['a predicate that comes true', '/yard/port[state/mtu = 1]', setMtu, [PORT]],
    ['a content match', '<yard><port><kind>a</kind><config/></port></yard>', setMtu, [`${PORT}/config/mtu`]],
    [
      'a predicate on other data, which stays',
      '/yard/port[not(kind = /mode)]/config',
      setMtu,
      [`${PORT}/config/mtu`],
    ],
    ['a new route', undefined, addRoute, ["/test:tables/table[name='big']/size", ROUTE]],
    ['a new route among all', '/tables/table/route/metric', addRoute, [ROUTE]],
    [
      'the one route that is watched',
      "/tables/table[name='big']/route[net=77][length=9]",
      addRoute,
      ["/test:tables/table[name='big']"],
    ],
    ['an insertion', "/yard/queue[. != 'q1']", edit('<queue>new</queue>'), ["/test:yard/queue[.='new']"]],
    ['a move', undefined, edit('<queue yang:insert="first">q77</queue>'), ["/test:yard/queue[.='q77']"]],
  ])('is flat for %s', async (_, text, change, expected) => {
    const request = { filter: text && filterOf(text) };
    const changed = new Map(snapshots.map((each) => [each, change(each)]));
    const growth = await growthOf(async (before) => {
      expect(await differenceFor(before, changed.get(before), request)).toEqual(expected);
    });
    expect(growth).toBeLessThan(0.5);
  });

  it('is flat for a reader from whom something is hidden', async () => {
    const access = denying(['/test:yard/port/config/mtu']);
    const change = edit('<port><name>p77</name><kind>b</kind><config><mtu>1</mtu></config></port>');
    const growth = await growthOf(async (before) => {
      expect(await differenceFor(before, change(before), {}, access, [tablesSource])).toEqual([
        `${PORT}/kind`,
      ]);
    });
    expect(growth).toBeLessThan(0.5);
  });

  it('is seen to grow with a source that does not tell what has changed', async () => {
    const silent = [{ ...tablesSource, changes: undefined }];
    const request = { filter: filterOf('/tables/table/size') };
    const growth = await growthOf((before) =>
      differenceFor(before, addRoute(before), request, FULL_ACCESS, silent),
    );
    expect(growth).toBeGreaterThan(100);
  });

  it('costs a watcher of something else a small part of the smallest read', async () => {
    const [before] = snapshots;
    const [after, request] = [addRoute(setMtu(before)), { filter: filterOf('/yard/gate') }];
    const watch = async () => expect(await differenceFor(before, after, request)).toEqual([]);
    await watch();
    const readGate = () => read(sourceOf(after, { sources }), request, FULL_ACCESS);
    await readGate();
    expect(await stepsOf(watch)).toBeLessThan((await stepsOf(readGate)) / 2);
  });
});

import { getEventListeners } from 'node:events';
import { describe, expect, it } from 'vitest';
import { collectGarbage } from '../../base/heap.js';
import { Job } from '../../base/job.js';
import { runToEnd } from '../../base/work.js';
import { FULL_ACCESS } from '../../datastore/access.js';
import { xpathFilter } from '../../datastore/read/filter.js';
import { buildNode } from '../../yang/index.js';
import { toJson } from '../../yang/json/writer.js';
import { caller, openDatastores } from '../support/configure.js';
import { fragmentsOf } from '../support/data.js';
import { subtree } from '../support/read.js';
import { schemaOf } from '../support/schema.js';
import { settle, startWatch } from '../support/watch.js';

const schema = schemaOf(`
  leaf a { type uint32; }
  leaf b { type uint32; }
  leaf secret { type string; }
  leaf hide { type boolean; }
  leaf twice { type uint32; config false; }`);

const doubler = {
  name: 'doubler',
  modules: [],
  *prepare({ change }) {
    yield;
    return { 'test:twice': 2 * (change.cursor.number('a') ?? 0) };
  },
  sources: [{ parent: '/', children: ['test:twice'], read: (_, state) => state }],
};

const isOpen = (_, path) => path.length > 0 && path[0].schema.name !== 'secret';
const RESTRICTED = { ...FULL_ACCESS, permits: isOpen, permitsSubtree: isOpen };

async function open(xml = '<a>1</a>', options = {}) {
  const datastores = await openDatastores({ schema, applications: [doubler], ...options });
  const edit = (text, target = 'running') =>
    datastores.edit(caller(), target, { fragments: fragmentsOf(schema, text) });
  await edit(xml);
  // As with NACM, the rules are part of running.
  const access = () => (datastores.running.root.flag('hide') ? RESTRICTED : FULL_ACCESS);
  return { datastores, edit, watch: (request) => startWatch(datastores, { access, ...request }) };
}

const contentOf = ({ data }) => toJson(schema, runToEnd(buildNode(data)));

describe('a watch on change', () => {
  it('starts from the snapshot at the time of the call, however late it is read', async () => {
    const { edit, watch } = await open();
    const watcher = watch({ trigger: { syncOnStart: undefined } });
    const revision = await edit('<a>2</a>');
    const sync = await watcher.next();
    expect(contentOf(sync)).toEqual({ 'test:a': 1 });
    expect(sync.revision).not.toBe(revision);
    expect(await watcher.next()).toMatchObject({
      kind: 'changes',
      revision,
      edits: [{ operation: 'replace' }],
    });
  });

  it.each([
    ['running', 'running'],
    ['intended', 'running'],
    ['candidate', 'running'],
    ['candidate', 'candidate'],
    ['startup', 'startup'],
  ])('of %s follows an edit of %s', async (datastore, target) => {
    const { edit, watch } = await open('', { boot: 'startup' });
    const watcher = watch({ datastore });
    const edits = watcher.edits();
    await settle();
    await edit('<b>7</b>', target);
    expect(await edits).toEqual(['create /test:b = 7']);
  });

  it('of the candidate follows a discard', async () => {
    const { datastores, edit, watch } = await open();
    await edit('<b>7</b>', 'candidate');
    const edits = watch({ datastore: 'candidate' }).edits();
    await settle();
    await datastores.discard(caller());
    expect(await edits).toEqual(['delete /test:b']);
  });

  it.each(['operational', 'running-and-state'])('of %s covers computed state', async (datastore) => {
    const { edit, watch } = await open();
    const edits = watch({ datastore, filter: subtree('<twice/>') }).edits();
    await edit('<a>4</a>');
    expect(await edits).toEqual(['replace /test:twice = 8']);
  });

  it('sends nothing for a change outside its selection', async () => {
    const { edit, watch } = await open();
    const edits = watch({ filter: subtree('<b/>') }).edits();
    await edit('<a>2</a>');
    await settle();
    await edit('<b>3</b>');
    expect(await edits).toEqual(['create /test:b = 3']);
  });

  it('holds one older snapshot while it is not read, and then gives one update', async () => {
    const { datastores, edit, watch } = await open();
    const watcher = watch({ datastore: 'operational', config: false });
    const snapshots = [];
    for (let a = 2; a <= 20; a++) {
      snapshots.push(new WeakRef(datastores.running));
      await edit(`<a>${a}</a>`);
    }
    await settle();
    collectGarbage();
    expect(snapshots.filter((each) => each.deref())).toHaveLength(1);
    expect(await watcher.edits()).toEqual(['replace /test:twice = 40']);
  });

  it('lets the dampening period pass between two updates', async () => {
    const { edit, watch } = await open();
    const watcher = watch({ trigger: { dampeningMs: 150 } });
    await edit('<a>2</a>');
    const first = await watcher.next();
    await edit('<a>3</a>');
    expect((await watcher.next()).time - first.time).toBeGreaterThanOrEqual(149);
  });

  it('starts no dampening period for a change that it may not see', async () => {
    const { edit, watch } = await open('<hide>true</hide>');
    const edits = watch({ trigger: { dampeningMs: 3_600_000 } }).edits();
    await edit('<secret>x</secret>');
    await settle();
    await edit('<a>2</a>');
    expect(await edits).toEqual(['create /test:a = 2']);
  });
});

describe('a change of rights', () => {
  it('deletes what is no longer readable, and creates what has become so', async () => {
    const { edit, watch } = await open('<secret>old</secret>');
    const watcher = watch({ filter: subtree('<secret/>') });
    await edit('<hide>true</hide><secret>new</secret>');
    expect(await watcher.edits()).toEqual(['delete /test:secret']);
    await edit('<hide>false</hide>');
    expect(await watcher.edits()).toEqual(['create /test:secret = new']);
  });

  it('reaches the watcher of a datastore that has not changed', async () => {
    const { edit, watch } = await open('', { boot: 'startup' });
    await edit('<secret>x</secret>', 'startup');
    const edits = watch({ datastore: 'startup' }).edits();
    await settle();
    await edit('<hide>true</hide>');
    expect(await edits).toEqual(['delete /test:secret']);
  });

  it('tells nothing of data that went while it was hidden', async () => {
    const { edit, watch } = await open('<hide>true</hide><secret>x</secret>');
    const [changes, sync] = [watch({}), watch({ trigger: { syncOnStart: true } })];
    await edit('<hide>false</hide><secret nc:operation="delete"/>');
    expect(await changes.edits()).toEqual(['replace /test:hide = false']);
    expect(contentOf(await sync.next())).toEqual({ 'test:hide': false });
  });

  it('applies to a sync that is read after it', async () => {
    const { edit, watch } = await open('<secret>x</secret>');
    const watcher = watch({ trigger: { syncOnStart: true } });
    await edit('<hide>true</hide>');
    expect(contentOf(await watcher.next())).toEqual({ 'test:hide': true });
  });
});

describe('a periodic watch', () => {
  it('gives all of the selection at once and then in each period, even if it is empty', async () => {
    const { edit, watch } = await open();
    const watcher = watch({ trigger: { kind: 'periodic', periodMs: 20 }, filter: subtree('<b/>') });
    expect(contentOf(await watcher.next())).toEqual({});
    await edit('<b>2</b>');
    expect(contentOf(await watcher.next())).toEqual({ 'test:b': 2 });
  });

  it('waits for a multiple of the period from the anchor', async () => {
    const { watch } = await open();
    const anchor = Date.now() + 100 - 3_600_000;
    const watcher = watch({ trigger: { kind: 'periodic', periodMs: 1200, anchor } });
    expect((await watcher.next()).time).toBeGreaterThanOrEqual(anchor + 3_600_000 - 1);
  });
});

describe('the end of a watch', () => {
  const triggers = [{}, { kind: 'periodic', periodMs: 2 ** 40, anchor: 0 }];
  const ways = {
    'its signal': (watcher) => watcher.leave(),
    'leaving the loop': (watcher) => watcher.iterator.return(),
    'closing the datastores': (_, datastores) => datastores.close(),
  };

  it.each(Object.keys(ways))('by %s ends a wait for the next update', async (way) => {
    for (const trigger of triggers) {
      const { datastores, watch } = await open();
      const watcher = watch({ trigger });
      const waiting = watcher.iterator.next();
      await settle();
      await ways[way](watcher, datastores);
      expect(await waiting).toEqual({ done: true, value: undefined });
      expect(await watcher.iterator.next()).toEqual({ done: true, value: undefined });
    }
  });

  it('leaves nothing behind in the datastores or on the signal', async () => {
    const { datastores } = await open();
    const { signal } = new AbortController();
    const start = async (trigger) => {
      const request = { datastore: 'running', request: {}, access: () => FULL_ACCESS };
      const watch = datastores.watch({ ...request, trigger, job: new Job({ signal }) });
      for await (const _ of watch) break;
      return new WeakRef(watch);
    };
    const watches = [await start({ kind: 'on-change' }), await start({ kind: 'periodic', periodMs: 10 })];
    await settle();
    collectGarbage();
    expect(watches.map((each) => each.deref())).toEqual([undefined, undefined]);
    expect(getEventListeners(signal, 'abort')).toEqual([]);
  });
});

describe('a watch is refused', () => {
  it.each([
    [{ trigger: { kind: 'periodic', periodMs: 0 } }, /period must be/],
    [{ trigger: { dampeningMs: Number.NaN } }, /dampening period must be/],
    [{ datastore: 'startup' }, /no startup datastore/],
  ])('at once for %j', async (request, message) => {
    const { watch } = await open();
    expect(() => watch(request)).toThrow(message);
  });

  it('on change, but not periodically, for volatile state', async () => {
    const counter = { ...doubler, sources: doubler.sources.map((source) => ({ ...source, volatile: true })) };
    const { watch } = await open('<a>1</a>', { applications: [counter] });
    const request = { datastore: 'operational', filter: subtree('<twice/>') };
    await expect(watch(request).accepted).rejects.toThrow(/twice/);
    const periodic = watch({ ...request, trigger: { kind: 'periodic', periodMs: 10 } });
    expect(contentOf(await periodic.next())).toEqual({ 'test:twice': 2 });
  });

  it('for a filter that a read would refuse', async () => {
    const { watch } = await open();
    const watcher = watch({ filter: xpathFilter(schema, '1 + 1', []) });
    await expect(watcher.accepted).rejects.toThrow(/must give a node-set/);
    await expect(watcher.next()).rejects.toThrow(/must give a node-set/);
  });
});

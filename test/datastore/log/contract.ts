// What the commit log promises, on any back end.
import { setImmediate } from 'node:timers/promises';
import fc from 'fast-check';
import { describe, expect, it, onTestFinished } from 'vitest';
import { Job } from '../../../base/job.js';
import { readTreeAfter, readTreesAround } from '../../../datastore/earlier.js';
import { editTree } from '../../../datastore/edit.js';
import { CommitLog, PositionLost } from '../../../datastore/store/commit-log.js';
import { applyPatch } from '../../../datastore/store/pages.js';
import { StoreClosed, Superseded } from '../../../datastore/store/storage.js';
import { Store } from '../../../datastore/store/store.js';
import { treeOf } from '../../../yang/data/edit.js';
import { EMPTY_NODE } from '../../../yang/index.js';
import { toJson } from '../../../yang/json/writer.js';
import { fragmentsOf } from '../../support/data.js';
import { randomEdit } from '../../support/random-edits.js';
import { schemaOf } from '../../support/schema.js';
import { gate, watched } from './watched-storage.js';

const schema = schemaOf(`leaf a { type string; } leaf-list tag { type string; ordered-by user; }
  list item { key id; ordered-by user; leaf id { type uint32; } leaf note { type string; }
    list part { key name; leaf name { type string; } leaf on { type boolean; } } }`);

const tree = (xml) => treeOf(schema, fragmentsOf(schema, xml));
const json = (node) => toJson(schema, node);

/** Its patch takes more than one write, and makes a checkpoint due. */
const LONG = tree(
  Array.from({ length: 2100 }, (_, i) => `<item><id>${i}</id><note>${'x'.repeat(1100)}</note></item>`).join(
    '',
  ),
);

const isRecord = (fence) => fence.kind === 'append';

async function contents(storage) {
  const snapshot = await storage.snapshot();
  const records = [];
  for await (const record of snapshot.entries('')) records.push(record);
  const head = await snapshot.head();
  await snapshot.close();
  return { head, records: Object.fromEntries(records) };
}

/** A store on a storage that others use too. */
async function reader(shared, historySize = 100) {
  const storage = watched(shared, { shared: true });
  const store = new Store(storage, schema, historySize);
  return { storage, store, ...(await store.load()) };
}

async function writer(shared, historySize = 100) {
  const self = await reader(shared, historySize);
  const { store } = self;
  await store.takeOver(self.running);
  return Object.assign(self, {
    /** Takes a tree, or a value for the leaf `a`. */
    async commit(next, { revertTo = undefined, remember = [] } = {}) {
      const after = typeof next === 'string' ? tree(`<a>${next}</a>`) : next;
      const commit = { id: store.lastCommit + 1, time: '', user: 'ada', operation: 'edit' };
      await store.updateRunning({ change: { commit, before: self.running, after }, revertTo, remember });
      self.running = after;
    },
  });
}

const stored = async (storage) => json((await reader(storage)).running);

/** `createBackEnd` gives a function that opens a new store, and the same one again after it has been closed. */
export function describeCommitLog(name, createBackEnd) {
  const backEnd = () => {
    const open = createBackEnd();
    return async () => {
      const storage = await open();
      onTestFinished(() => storage.close());
      return storage;
    };
  };
  describe(name, () => {
    describe('the back end', () => describeStorage(backEnd));
    describe('a writer', () => describeWriters(() => backEnd()()));
    describe('a follower', () => describeFollowers(backEnd));
    describe('a read of the history', () => describeReads(() => backEnd()()));
  });
}

function describeStorage(backEnd) {
  it('keeps any text, in key order, and its head and epoch, when it is opened again', async () => {
    const open = backEnd();
    const first = await open();
    const { epoch, head } = await first.claim();
    expect(head).toBe(0);
    await first.write(
      [
        ['b/2', '\0é\u{1f600}'],
        ['b/1', Buffer.from('é')],
        ['a', ''],
        ['c', '1'],
      ],
      { kind: 'append', epoch, head },
    );
    await first.write(
      [
        ['c', undefined],
        ['absent', undefined],
      ],
      { kind: 'at-head', epoch, head: 1 },
    );
    await first.write([['b0', '2']], { kind: 'in-epoch', epoch });
    await first.close();
    const second = await open();
    const records = { a: '', 'b/1': 'é', 'b/2': '\0é\u{1f600}', b0: '2' };
    expect(await contents(second)).toEqual({ head: 1, records });
    const snapshot = await second.snapshot();
    expect([await snapshot.keys('b/'), await snapshot.get('c')]).toEqual([['b/1', 'b/2'], undefined]);
    await snapshot.close();
    const claimed = await second.claim();
    expect(claimed.head).toBe(1);
    expect(claimed.epoch).toBeGreaterThan(epoch);
  });

  it('refuses a write of another epoch or at another head, even an empty one', async () => {
    const storage = await backEnd()();
    const old = (await storage.claim()).epoch;
    const { epoch } = await storage.claim();
    await storage.write([['a', '1']], { kind: 'append', epoch, head: 0 });
    for (const fence of [
      { kind: 'in-epoch', epoch: old },
      { kind: 'in-epoch', epoch: epoch + 1 },
      ...['append', 'at-head'].flatMap((kind) => [
        { kind, epoch: old, head: 1 },
        { kind, epoch, head: 0 },
        { kind, epoch, head: 2 },
      ]),
    ]) {
      await expect(
        storage.write(
          [
            ['a', undefined],
            ['b', '2'],
          ],
          fence,
        ),
      ).rejects.toThrow(Superseded);
      await expect(storage.write([], fence)).rejects.toThrow(Superseded);
    }
    expect(await contents(storage)).toEqual({ head: 1, records: { a: '1' } });
  });

  it('lets one of several appends at the same head through', async () => {
    const storage = await backEnd()();
    const fence = { kind: 'append', ...(await storage.claim()) };
    const keys = ['a', 'b', 'c', 'd'];
    const outcomes = await Promise.allSettled(keys.map((key) => storage.write([[key, '']], fence)));
    const winners = keys.filter((_, index) => outcomes[index].status === 'fulfilled');
    expect(winners).toHaveLength(1);
    expect(await contents(storage)).toEqual({ head: 1, records: { [winners[0]]: '' } });
  });

  it('counts an append that races with a claim before that claim, or not at all', async () => {
    const storage = await backEnd()();
    const fence = { kind: 'append', ...(await storage.claim()) };
    const [append, claim] = await Promise.allSettled([storage.write([['a', '']], fence), storage.claim()]);
    expect(claim.value.head).toBe(append.status === 'fulfilled' ? 1 : 0);
    expect((await contents(storage)).head).toBe(claim.value.head);
  });

  it('shows a snapshot nothing of later writes', async () => {
    const storage = await backEnd()();
    const { epoch } = await storage.claim();
    await storage.write(
      [
        ['a', '1'],
        ['b', '1'],
      ],
      { kind: 'append', epoch, head: 0 },
    );
    const snapshot = await storage.snapshot();
    await storage.write(
      [
        ['a', '2'],
        ['b', undefined],
        ['c', '2'],
      ],
      { kind: 'append', epoch, head: 1 },
    );
    expect(await snapshot.keys('')).toEqual(['a', 'b']);
    expect(await contents({ snapshot: () => snapshot })).toEqual({ head: 1, records: { a: '1', b: '1' } });
  });

  it('says so once it is closed', async () => {
    const storage = await backEnd()();
    const fence = { kind: 'append', ...(await storage.claim()) };
    const snapshot = await storage.snapshot();
    await storage.close();
    for (const use of [
      () => storage.claim(),
      () => storage.write([], fence),
      () => storage.snapshot(),
      () => snapshot.get('a'),
      () => snapshot.keys(''),
    ])
      await expect(use()).rejects.toThrow(StoreClosed);
    await snapshot.close();
  });
}

function describeWriters(open) {
  it.each([
    ['a commit', (old) => old.commit('late')],
    ['a long commit', (old) => old.commit(tree(`<a>${'x'.repeat(2 ** 21)}</a>`))],
    ['startup', ({ store }) => store.saveStartup(tree('<a>late</a>'), new Job())],
    ['the mark of a confirmed commit', ({ store }) => store.updateRunning({ revertTo: 1, remember: [] })],
    ['what is remembered', ({ store }) => store.updateRunning({ remember: [['app', 'key', 'late']] })],
    ['a change that changes nothing', ({ store }) => store.updateRunning({ remember: [] })],
    ['a checkpoint', ({ store }) => store.checkpointIfDue()],
  ])('that is superseded is refused %s, and changes nothing', async (_, write) => {
    const storage = await open();
    const old = await writer(storage, 1);
    await old.commit(LONG);
    const current = await writer(storage);
    // By the epoch alone, and then with pages of the new writer under the keys that the old one would use.
    for (const hasWritten of [false, true]) {
      if (hasWritten) await current.commit('new');
      const before = await contents(storage);
      await expect(write(old)).rejects.toThrow(Superseded);
      expect(await contents(storage)).toEqual(before);
    }
    expect([old.store.isSuperseded, old.store.lastCommit]).toEqual([true, 1]);
    const before = await contents(storage);
    await old.store.close();
    expect(await contents(storage)).toEqual(before);
  });

  it('changes nothing from whichever of its writes it is superseded at', async () => {
    const work = async (self) => {
      await self.commit(tree(`<a>${'x'.repeat(2 ** 20)}</a>`));
      await self.store.checkpointIfDue();
      await self.commit('small');
    };
    for (let at = 0; ; at++) {
      const storage = await open();
      const old = await writer(storage, 1);
      let [count, taken] = [0, undefined];
      old.storage.onWrite = async (_batch, _fence, write) => {
        if (count++ === at) {
          const current = await writer(storage);
          expect(current.store.lastCommit).toBe(old.store.lastCommit);
          await current.commit('new');
          await current.store.close();
          taken = await contents(storage);
        }
        return write();
      };
      const outcome = await work(old).catch((error) => error);
      if (!taken) return expect(at).toBeGreaterThanOrEqual(6);
      expect(outcome).toBeInstanceOf(Superseded);
      expect(await contents(storage)).toEqual(taken);
      expect(await stored(storage)).toEqual({ 'test:a': 'new' });
    }
  });

  it('cannot take over from a state that is no longer the last', async () => {
    const storage = await open();
    const first = await writer(storage);
    const late = await reader(storage);
    await first.commit('1');
    await expect(late.store.takeOver(late.running)).rejects.toThrow(Superseded);
    await late.store.close();
    expect(await stored(storage)).toEqual({ 'test:a': '1' });
  });

  it('leaves alone a checkpoint that the former writer made after it had loaded', async () => {
    const storage = await open();
    const first = await writer(storage);
    await first.commit('1');
    const second = await reader(storage);
    await first.store.close();
    await second.store.takeOver(second.running);
    const pages = [];
    second.storage.onWrite = (batch, _fence, write) => {
      pages.push(...batch.filter(([key]) => key.startsWith('checkpoint/')));
      return write();
    };
    await second.store.close();
    expect(pages).toEqual([]);
    expect(await stored(storage)).toEqual({ 'test:a': '1' });
  });

  it.each([true, false])(
    'whose reply is lost harms nothing, and the log tells the outcome: %s',
    async (arrives) => {
      const storage = await open();
      const first = await writer(storage);
      first.storage.onWrite = async (_batch, fence, write) => {
        if (arrives || !isRecord(fence)) await write();
        if (isRecord(fence)) throw new Error('The connection is lost.');
      };
      await expect(first.commit(LONG)).rejects.toThrow('The connection is lost.');
      const second = await writer(storage);
      expect(json(second.running)).toEqual(arrives ? json(LONG) : {});
      await second.commit('next');
      const epochs = [];
      for await (const { epoch, change } of new CommitLog(storage).follow(0)) {
        epochs.push(epoch);
        if (change.commit.id === second.store.lastCommit) break;
      }
      expect(new Set(epochs).size).toBe(arrives ? 2 : 1);
    },
  );

  it('makes a small commit in one write and without a read, also when it trims the history', async () => {
    const self = await writer(await open(), 2);
    for (const value of '123') await self.commit(value);
    const calls = [];
    self.storage.onGet = (key) => calls.push(key);
    self.storage.onWrite = (_batch, { kind }, write) => calls.push(kind) && write();
    await self.commit('4');
    expect(calls).toEqual(['append']);
  });

  it('trims the log whole records at a time, and leaves no page behind', async () => {
    const storage = await open();
    const self = await writer(storage, 1);
    const TWO_PAGES = tree(`<a>${'x'.repeat(70_000)}</a><tag>last</tag>`);
    for (let id = 1; id <= 420; id++) {
      await self.commit(id === 220 ? TWO_PAGES : `${id}`);
      await self.store.checkpointIfDue();
      if (id % 60 > 0) continue;
      const keys = Object.keys((await contents(storage)).records);
      const numbersIn = (name) => [
        ...new Set(keys.filter((key) => key.startsWith(name)).map((key) => Number(key.split('/')[1]))),
      ];
      const kept = numbersIn('log/');
      expect(kept).toEqual(Array.from(kept, (_, index) => id - kept.length + 1 + index));
      expect(kept.length).toBeLessThan(150);
      expect(numbersIn('redo/')).toEqual(kept);
    }
  });

  it('trims every page of a commit that leaves the history, those of a failed attempt too', async () => {
    const storage = await open();
    const self = await writer(storage, 1);
    for (const next of ['1', '2', LONG, '4', LONG]) await self.commit(next);
    // The undo pages are written ahead, and then neither the record nor the cleaning up succeeds.
    self.storage.onWrite = (batch, fence, write) =>
      isRecord(fence) || batch[0][1] === undefined ? Promise.reject(new Error('No room.')) : write();
    await expect(self.commit('6')).rejects.toThrow('No room.');
    self.storage.onWrite = (_batch, _fence, write) => write();
    const edit = { fragments: fragmentsOf(schema, '<a>6</a>') };
    await self.commit(await new Job().run(editTree(schema, LONG, edit)));
    await self.commit(await new Job().run(editTree(schema, LONG, { fragments: [] })));
    const keys = Object.keys((await contents(storage)).records);
    expect(keys.filter((key) => key.startsWith('undo/'))).toEqual(['undo/000000000007/000000000000']);
  });
}

function describeFollowers(backEnd) {
  const open = () => backEnd()();

  it("that applies the records gets each of the writer's trees, across checkpoints and a change of writer", async () => {
    const storage = await open();
    let self = await writer(storage, 3);
    await self.commit('first');
    const { running, head } = await reader(storage);
    const [written, applied] = [[], []];
    const edits = fc.sample(randomEdit(schema), { seed: 14, numRuns: 260 });
    const records = new CommitLog(storage).follow(head);
    let followed = running;
    const catchUp = async () => {
      while (applied.length < written.length) {
        const { number, change } = (await records.next()).value;
        expect([number, change.commit.id]).toEqual([head + applied.length + 1, applied.length + 2]);
        followed = (await applyPatch(change.redo, schema, followed, new Job())).tree;
        applied.push(json(followed));
      }
    };
    for (const [index, xml] of edits.entries()) {
      if (index === 150) {
        await catchUp();
        await self.store.close();
        self = await writer(storage, 3);
      }
      await self.commit(
        await new Job().run(editTree(schema, self.running, { fragments: fragmentsOf(schema, xml) })),
      );
      written.push(json(self.running));
      await self.store.checkpointIfDue();
      if (index % 20 === 0) await catchUp();
    }
    await catchUp();
    await records.return();
    expect(applied).toEqual(written);
    expect(new Set(written.map((each) => JSON.stringify(each))).size).toBeGreaterThan(100);
    expect((await contents(storage)).records).not.toHaveProperty('log/000000000200');
  });

  it('gets every kind of record, also after the store was opened again', async () => {
    const reopen = backEnd();
    const storage = await reopen();
    const { store, commit } = await writer(storage, 1);
    await commit('1', { remember: [['app', 'key', 'value']] });
    await store.saveStartup(tree('<a>saved</a>'), new Job());
    await commit('2', { revertTo: 1 });
    await store.updateRunning({ revertTo: undefined, remember: [['app', 'key', undefined]] });
    await storage.close();
    const records = [];
    for await (const { change, epoch: _, ...rest } of new CommitLog(await reopen()).follow(0)) {
      if (records.push({ id: change?.commit.id, ...rest }) === 4) break;
    }
    expect(records).toEqual([
      { number: 1, id: 1, remember: [['app', 'key', 'value']], savesStartup: false },
      { number: 2, remember: [], savesStartup: true },
      { number: 3, id: 2, revertTo: 1, forgetUpTo: 1, remember: [], savesStartup: false },
      { number: 4, remember: [['app', 'key', undefined]], savesStartup: false },
    ]);
  });

  it('waits for the next record, and sees nothing of pages that are written ahead', async () => {
    const storage = await open();
    const self = await writer(storage);
    const held = gate();
    self.storage.onWrite = (_batch, fence, write) => (isRecord(fence) ? held.pass().then(write) : write());
    const records = new CommitLog(storage).follow(0);
    const next = records.next();
    const commit = self.commit(LONG);
    await held.reached;
    expect(await Promise.race([next, contents(storage).then(() => 'waits')])).toBe('waits');
    held.open();
    const [{ value: record }] = await Promise.all([next, commit]);
    expect(json((await applyPatch(record.change.redo, schema, EMPTY_NODE, new Job())).tree)).toEqual(
      json(LONG),
    );
    await records.return();
  });

  it.each([
    ['a signal', ({ stop }) => stop.abort()],
    ['the closing of its log', ({ log }) => log.close()],
  ])('ends on %s, whether it waits or is behind', async (_, end) => {
    const storage = watched(await open());
    const { commit } = await writer(storage);
    for (const value of '12') await commit(value);
    const [log, stop] = [new CommitLog(storage), new AbortController()];
    const behind = log.follow(0, stop.signal);
    await behind.next();
    const waits = gate();
    const { waitBeyond } = storage;
    storage.waitBeyond = (...parameters) => {
      void waits.pass();
      return waitBeyond(...parameters);
    };
    const waiting = log.follow(2, stop.signal).next();
    await waits.reached;
    await end({ log, stop });
    const ends = await Promise.all([waiting, behind.next(), log.follow(0, stop.signal).next()]);
    expect(ends.map(({ done }) => done)).toEqual([true, true, true]);
    expect(storage.openSnapshots).toBe(0);
  });

  it('that is slow has nothing read for it, and can finish its record although that is trimmed', async () => {
    const storage = await open();
    const self = await writer(storage, 1);
    await self.commit(LONG);
    const slow = watched(storage);
    const reads = [];
    slow.onGet = (key) => reads.push(key);
    const records = new CommitLog(slow).follow(0);
    const { change } = (await records.next()).value;
    for (const next of ['2', LONG, '4']) await self.commit(next);
    await self.store.checkpointIfDue();
    expect(reads).toEqual(['log/000000000001']);
    let pages = 0;
    for await (const _ of change.redo) expect(reads).toHaveLength(1 + ++pages);
    expect(pages).toBeGreaterThan(2);
    await expect(records.next()).rejects.toEqual(new PositionLost('Record 2 has been trimmed from the log.'));
    expect(slow.openSnapshots).toBe(0);
  });

  it('is told if it is ahead of the log', async () => {
    const records = new CommitLog(await open()).follow(3);
    await expect(records.next()).rejects.toEqual(
      new PositionLost('The log ends at record 0, before record 3.'),
    );
  });

  it('cannot pass changes that were made without a record, as release 0.1 makes them', async () => {
    const storage = await open();
    await (await writer(storage)).commit('1');
    await storage.write([['head', '{"commit":1}']], { kind: 'at-head', ...(await storage.claim()) });
    const { commit } = await writer(storage);
    for (const value of '23') await commit(value);
    const log = new CommitLog(storage);
    for (const after of [0, 1]) await expect(log.follow(after).next()).rejects.toThrow(PositionLost);
    for await (const { change } of log.follow(2)) return expect(change.commit.id).toBe(3);
  });

  it('does not make records pile up where nothing is committed', async () => {
    const storage = await open();
    const { store } = await writer(storage);
    for (let count = 0; count < 220; count++) {
      await store.updateRunning({ remember: [['app', 'key', `${count}`]] });
      await store.checkpointIfDue();
    }
    const keys = Object.keys((await contents(storage)).records);
    expect(keys.filter((key) => key.startsWith('log/')).length).toBeLessThan(150);
    expect((await reader(storage)).remembered.get('app').get('key')).toBe('219');
  });
}

function describeReads(open) {
  /** A read of the trees around commit 2 of 3, held at its first page. */
  async function heldRead(storage) {
    const self = await writer(storage, 2);
    for (const value of '123') await self.commit(value);
    const held = gate();
    self.storage.onGet = (key) => key.startsWith('undo/') && held.pass();
    const read = readTreesAround(self.store, 2, new Job());
    await held.reached;
    const finish = async () => {
      held.open();
      const { before, after } = await read;
      expect([json(before), json(after)]).toEqual([{ 'test:a': '1' }, { 'test:a': '2' }]);
    };
    return { self, finish };
  }

  it('stays right while commits, trimming and a checkpoint go on', async () => {
    const { self, finish } = await heldRead(await open());
    for (const next of [LONG, '5', '6']) await self.commit(next);
    await self.store.checkpointIfDue();
    await expect(readTreeAfter(self.store, 2, new Job())).rejects.toThrow('it holds commits 5 to 6');
    await finish();
    expect(self.storage.openSnapshots).toBe(0);
  });

  it('finishes while the store closes, and a later one is refused', async () => {
    const storage = await open();
    const { self, finish } = await heldRead(storage);
    self.storage.close = () => storage.close();
    const closed = self.store.close();
    while (
      !(await readTreeAfter(self.store, 3, new Job()).then(
        () => false,
        (error) => error instanceof StoreClosed || Promise.reject(error),
      ))
    )
      await setImmediate();
    await finish();
    await closed;
    await expect(storage.snapshot()).rejects.toThrow(StoreClosed);
  });

  it.each(['before', 'after'])('does not wait for a commit that is held %s its write', async (when) => {
    const self = await writer(await open(), 2);
    for (const value of '123') await self.commit(value);
    const held = gate();
    self.storage.onWrite = (_batch, _fence, write) =>
      when === 'before' ? held.pass().then(write) : write().then(held.pass);
    const commit = self.commit('4');
    await held.reached;
    const { before, after } = await readTreesAround(self.store, 3, new Job());
    expect([json(before), json(after)]).toEqual([{ 'test:a': '2' }, { 'test:a': '3' }]);
    const oldest = await readTreeAfter(self.store, 2, new Job()).then(json, ({ message }) => message);
    expect(oldest).toEqual(
      when === 'before' ? { 'test:a': '2' } : 'Commit 2 is not in the history: it holds commits 3 to 3.',
    );
    held.open();
    await commit;
  });
}

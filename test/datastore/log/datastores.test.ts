// The commit log as the datastores use it.
import { ClassicLevel } from 'classic-level';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { Datastores } from '../../../datastore/datastores.js';
import { LevelStorage } from '../../../datastore/store/level-storage.js';
import { toJson } from '../../../yang/json/writer.js';
import { scratch } from '../../support/cli.js';
import { caller } from '../../support/configure.js';
import { errorsOfAsync, fragmentsOf } from '../../support/data.js';
import { schemaOf } from '../../support/schema.js';
import { gate, watched } from './watched-storage.js';

const schema = schemaOf('leaf a { type string; } rpc look;');
const [look] = schema.operations;

async function level() {
  const storage = await LevelStorage.open(scratch());
  onTestFinished(() => storage.close());
  return storage;
}

async function open(shared, options = {}) {
  const storage = watched(shared, { shared: true });
  const datastores = await Datastores.open({ schema, applications: [], storage, ...options });
  onTestFinished(() => datastores.close());
  const set = (value, target = 'running') =>
    datastores.edit(caller(), target, { fragments: fragmentsOf(schema, `<a>${value}</a>`) });
  return { storage, datastores, set };
}

const leafOf = (tree) => toJson(schema, tree)['test:a'];

/** Holds the next read of an undo page. */
function holdUndo(storage) {
  const held = gate();
  storage.onGet = (key) => key.startsWith('undo/') && held.pass();
  return held;
}

describe('of two writers on one storage', () => {
  const REFUSED = [
    { tag: 'operation-failed', appTag: 'superseded', message: expect.stringContaining('taken over') },
  ];

  it('only the later one acknowledges commit 1', async () => {
    const storage = await level();
    const first = await open(storage, { boot: 'startup' });
    const second = await open(storage, { boot: 'startup' });
    const [errors] = await Promise.all([errorsOfAsync(first.set('first')), second.set('second')]);
    expect(errors).toMatchObject(REFUSED);
    expect(await errorsOfAsync(first.set('first', 'startup'))).toMatchObject(REFUSED);
    expect([first.datastores.commits, leafOf(first.datastores.running.tree)]).toEqual([[], undefined]);
    expect(leafOf((await open(storage)).datastores.running.tree)).toBe('second');
  });

  it('the earlier one does not acknowledge an edit that would change nothing in its stale tree', async () => {
    const storage = await level();
    const first = await open(storage);
    await first.set('1');
    await (await open(storage)).set('2');
    expect(await errorsOfAsync(first.set('1'))).toMatchObject(REFUSED);
  });

  it('the later one undoes a pending confirmed commit, and the earlier one stops trying to', async () => {
    const storage = await level();
    const first = await open(storage);
    await first.set('kept');
    await first.set('pending', 'candidate');
    await first.datastores.commit(caller(), { confirmed: true });
    const second = await open(storage);
    expect(leafOf(second.datastores.running.tree)).toBe('kept');
    expect(await errorsOfAsync(first.datastores.commit(caller()))).toMatchObject(REFUSED);
    const failures = [];
    first.datastores.events.on('failure', (_, during) => failures.push(during));
    await first.datastores.sessionEnded(1);
    expect(failures).toEqual(['reverting a confirmed commit']);
    await expect(first.datastores.cancelCommit(caller())).rejects.toThrow('no confirmed commit');
  });
});

describe('a read of the history', () => {
  /** Each starts a read of running as it was after commit 1. */
  const READS = {
    'get-commit': async (datastores) => (await datastores.treesAround(1, caller().job)).after,
    "an application's": async (datastores, seen) => {
      await datastores.invoke(caller(), { operation: look, at: [], input: [] });
      return seen.tree;
    },
  };

  async function withTwoCommits() {
    const seen = {};
    const run = async (_, { earlier }) => {
      seen.tree = (await earlier(1)).tree;
      return {};
    };
    const application = {
      name: 'looker',
      modules: [],
      prepare: function* () {},
      rpcs: [{ name: 'test:look', run }],
    };
    const self = await open(await level(), { applications: [application], historySize: 2 });
    for (const value of '12') await self.set(value);
    return { ...self, seen };
  }

  it.each(Object.keys(READS))('holds up no edit: %s', async (name) => {
    const { storage, datastores, set, seen } = await withTwoCommits();
    const held = holdUndo(storage);
    const read = READS[name](datastores, seen);
    await held.reached;
    for (const value of '345') await set(value);
    held.open();
    expect(leafOf(await read)).toBe('1');
  });

  it.each(Object.keys(READS))('waits for no write that LevelDB is making: %s', async (name) => {
    const { datastores, set, seen } = await withTwoCommits();
    const held = gate();
    replaceNextWrite((write) => held.pass().then(write));
    const edit = set('3');
    await held.reached;
    expect(leafOf(await READS[name](datastores, seen))).toBe('1');
    held.open();
    await edit;
  });

  it('outlasts a failed write, after which LevelDB is opened again', async () => {
    const { storage, datastores, set } = await withTwoCommits();
    const held = holdUndo(storage);
    const read = datastores.treesAround(1, caller().job);
    await held.reached;
    replaceNextWrite(() => Promise.reject(new Error('No space left.')));
    await expect(set('3')).rejects.toThrow('No space left.');
    held.open();
    expect(leafOf((await read).after)).toBe('1');
    await set('3');
  });
});

it.each(['running', 'candidate', 'startup'])(
  'an edit of %s that is only tested takes no turn',
  async (target) => {
    const { storage, datastores, set } = await open(await level(), { boot: 'startup' });
    const held = gate();
    storage.onWrite = (_batch, _fence, write) => held.pass().then(write);
    const write = set('written');
    await held.reached;
    await datastores.edit(
      caller(),
      target,
      { fragments: fragmentsOf(schema, '<a>tested</a>') },
      { testOnly: true },
    );
    held.open();
    await write;
    expect(leafOf(await datastores.read(caller(), target))).toBe(
      target === 'startup' ? undefined : 'written',
    );
  },
);

function replaceNextWrite(replacement) {
  const { batch } = ClassicLevel.prototype;
  const spy = vi.spyOn(ClassicLevel.prototype, 'batch').mockImplementationOnce(function () {
    const real = batch.call(this);
    const write = real.write.bind(real);
    real.write = (options) => replacement(() => write(options));
    return real;
  });
  onTestFinished(() => spy.mockRestore());
}

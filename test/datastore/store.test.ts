import { cpSync } from 'node:fs';
import { ClassicLevel } from 'classic-level';
import { describe, expect, it, vi } from 'vitest';
import { LevelStorage } from '../../datastore/store/level-storage.js';
import { readJson } from '../../yang/json/reader.js';
import { toJson } from '../../yang/json/writer.js';
import { scratch } from '../support/cli.js';
import { caller, openDatastores } from '../support/configure.js';
import { errorsOfAsync, fragmentsOf } from '../support/data.js';
import { moduleText, schemaOf } from '../support/schema.js';

const YANG = `leaf a { type string; } anydata blob;
  list item { key id; ordered-by user; leaf id { type uint32; } leaf note { type string; } }`;
const schema = schemaOf(YANG);

const edit = (datastores, xml, target = 'running') =>
  datastores.edit(caller(), target, { fragments: fragmentsOf(datastores.schema, xml) });
const read = async (datastores, name = 'running') =>
  toJson(datastores.schema, await datastores.read(caller(), name));

/** The files as a crash would leave them: with a journal, and no last checkpoint. */
function crashed(directory) {
  const copy = scratch();
  cpSync(directory, copy, { recursive: true });
  return copy;
}

async function withLevel(directory, action) {
  const level = new ClassicLevel(directory);
  try {
    return await action(level);
  } finally {
    await level.close();
  }
}
const contents = (directory) => withLevel(directory, (level) => level.iterator().all());

async function filled(options = {}) {
  const directory = scratch();
  const datastores = await openDatastores({ schema, directory, ...options });
  await edit(datastores, '<a>1</a><item><id>5</id></item>');
  await edit(datastores, '<item yang:insert="first"><id>9</id><note>é\u{1f600}</note></item>');
  await edit(datastores, '<a nc:operation="delete"/>');
  return { directory, datastores };
}
const FILLED = { 'test:item': [{ id: 9, note: 'é\u{1f600}' }, { id: 5 }] };

describe('a restart', () => {
  it('finds running and its history after a crash', async () => {
    const { directory, datastores } = await filled();
    const restarted = await openDatastores({ schema, directory: crashed(directory) });
    expect(await read(restarted)).toEqual(FILLED);
    expect(restarted.commits).toEqual(datastores.commits);
  });

  it('can roll back to a commit from before it', async () => {
    const { directory, datastores } = await filled();
    await datastores.close();
    const restarted = await openDatastores({ schema, directory });
    expect(await restarted.rollback(caller(), 1)).toMatchObject({ id: 4, operation: 'rollback' });
    expect(await read(restarted)).toEqual({ 'test:a': '1', 'test:item': [{ id: 5 }] });
  });

  it('keeps anydata as it came', async () => {
    const directory = scratch();
    const datastores = await openDatastores({ schema, directory });
    await edit(datastores, '<blob><x xmlns="urn:x" y="1">text</x></blob>');
    const restarted = await openDatastores({ schema, directory: crashed(directory) });
    expect(restarted.running.root.get('blob').data).toEqual(datastores.running.root.get('blob').data);
  });

  it('refuses anydata from JSON once a module that it names is gone, since no reply could hold it', async () => {
    const directory = scratch();
    const wider = schemaOf(YANG, moduleText('other', ''));
    const initial = async () => [
      readJson(wider, { 'test:blob': { 'other:x': 1 } }, { report: expect.unreachable }),
    ];
    await (await openDatastores({ schema: wider, directory, initial })).close();
    await expect(openDatastores({ schema, directory })).rejects.toThrow('the module "other" is not loaded');
  });

  it.each([
    '{',
    '{"more":false}',
    '{"more":false,"steps":[null]}',
    '{"more":false,"steps":[{"op":"set","path":[],"data":1}]}',
    '{"more":false,"steps":[{"op":"add","path":["test:item"]}]}',
    '{"more":false,"steps":[{"op":"other","path":["test:item"],"data":[]}]}',
  ])('refuses the page %s', async (page) => {
    const directory = crashed((await filled()).directory);
    const storage = await LevelStorage.open(directory);
    await storage.write([[(await storage.keys('redo/'))[0], page]]);
    await storage.close();
    await expect(openDatastores({ schema, directory })).rejects.toThrow(/the record "redo.*" is malformed/);
  });

  it('undoes a pending confirmed commit, even one longer than the history', async () => {
    const { directory, datastores } = await filled({ historySize: 2 });
    for (const value of ['x', 'y', 'z']) {
      await edit(datastores, `<a>${value}</a>`, 'candidate');
      await datastores.commit(caller(), { confirmed: true });
    }
    const restarted = await openDatastores({ schema, directory: crashed(directory), historySize: 2 });
    expect(await read(restarted)).toEqual(FILLED);
    expect(restarted.commits).toMatchObject([{ id: 6 }, { id: 7, operation: 'revert' }]);
  });

  it('boots from startup when asked to, which at first is what running held', async () => {
    const { directory, datastores } = await filled();
    await datastores.close();
    const second = await openDatastores({ schema, directory, boot: 'startup' });
    await edit(second, '<a>unsaved</a>');
    await second.close();
    expect(await read(await openDatastores({ schema, directory, boot: 'startup' }))).toEqual(FILLED);
  });

  it('loads the initial configuration only into a store that has never been committed to', async () => {
    const directory = scratch();
    const initial = async () => fragmentsOf(schema, '<a>initial</a>');
    const datastores = await openDatastores({ schema, directory, initial });
    expect(await read(datastores)).toEqual({ 'test:a': 'initial' });
    await edit(datastores, '<a nc:operation="delete"/>');
    await datastores.close();
    expect(await read(await openDatastores({ schema, directory, initial }))).toEqual({});
  });
});

it('keeps the journal and the history bounded while commits go on', async () => {
  const directory = scratch();
  const datastores = await openDatastores({ schema, directory, historySize: 3 });
  for (let i = 1; i <= 60; i++) await edit(datastores, `<a>${i} ${'x'.repeat(100_000)}</a>`);
  const copy = crashed(directory);
  const keys = (await contents(copy)).map(([key]) => key);
  expect(keys.filter((key) => key.startsWith('redo/')).length).toBeLessThan(25);
  expect(keys.filter((key) => key.startsWith('undo/'))).toHaveLength(3);
  expect((await read(await openDatastores({ schema, directory: copy })))['test:a']).toMatch(/^60 x/);
  expect(await errorsOfAsync(datastores.rollback(caller(), 57))).toMatchObject([
    { message: 'Commit 57 is not in the history: it holds commits 58 to 60.' },
  ]);
});

describe('stored data that no longer fits the modules', () => {
  it.each([
    [
      'a node that is gone',
      YANG.replace('leaf note { type string; }', ''),
      "/test:item[id='9']/note is not configuration in any loaded module",
    ],
    [
      'a narrower type',
      YANG.replace('uint32;', 'uint32 { range 0..7; }'),
      '/test:item/id has a value that is no longer valid',
    ],
    [
      'another kind of node',
      YANG.replace('leaf note { type string; }', 'container note;'),
      "/test:item[id='9']/note is a container in the modules",
    ],
    [
      'a new constraint',
      YANG.replace('leaf note {', 'leaf note { mandatory true;'),
      'item "5", note is mandatory',
    ],
  ])('stops the start, is named, and stays as it is: %s', async (_, yang, message) => {
    const { directory, datastores } = await filled();
    await datastores.close();
    const before = await contents(directory);
    await expect(openDatastores({ schema: schemaOf(yang), directory })).rejects.toThrow(message);
    expect(await contents(directory)).toEqual(before);
  });

  it('does not include data that was deleted', async () => {
    const { directory, datastores } = await filled();
    await datastores.close();
    expect(
      await read(
        await openDatastores({ schema: schemaOf(YANG.replace('leaf a { type string; }', '')), directory }),
      ),
    ).toEqual(FILLED);
  });
});

describe('a store that cannot be trusted is refused', () => {
  const KEY = 'redo/000000000002/000000000000';

  it.each([
    ['a missing record', (level) => level.del(KEY), `"${KEY}" is missing`],
    [
      'an altered record',
      async (level) => level.put(KEY, (await level.get(KEY)).replace('9', '8')),
      'fails its checksum',
    ],
    ['a missing head', (level) => level.del('head'), 'does not end at its last commit'],
    ['no format', (level) => level.del('format'), 'has no format record'],
  ])('%s', async (_, damage, message) => {
    const directory = crashed((await filled()).directory);
    await withLevel(directory, damage);
    await expect(openDatastores({ schema, directory })).rejects.toThrow(message);
  });

  it('a newer format', async () => {
    const directory = scratch();
    const storage = await LevelStorage.open(directory);
    await storage.write([['format', '{"version":2}']]);
    await storage.close();
    await expect(openDatastores({ schema, directory })).rejects.toThrow(
      'has format 2, and this release reads format 1',
    );
  });

  it('one that is in use', async () => {
    await expect(openDatastores({ schema, directory: (await filled()).directory })).rejects.toThrow(
      'in use by another Signalbox process',
    );
  });
});

describe('a long patch, whose pages are written ahead', () => {
  const long = Array.from(
    { length: 20_000 },
    (_, i) => `<item><id>${i + 10}</id><note>${'x'.repeat(100)}</note></item>`,
  ).join('');

  /** Calls `last` in place of the batch that would make the commit count. */
  async function cutShort(datastores, last) {
    const { write } = LevelStorage.prototype;
    const spy = vi.spyOn(LevelStorage.prototype, 'write').mockImplementation(async function (batch, fence) {
      return batch.some(([key]) => key === 'head') ? last() : write.call(this, batch, fence);
    });
    const errors = await errorsOfAsync(edit(datastores, long));
    spy.mockRestore();
    return errors;
  }
  const pagesOfNext = async (directory) =>
    (await contents(directory)).filter(([key]) => key.startsWith('redo/000000000004/'));

  it('counts for nothing after a crash, also once a shorter commit has taken its number', async () => {
    const { directory, datastores } = await filled();
    let copy = '';
    await cutShort(datastores, () => {
      copy = crashed(directory);
      throw new Error('Crashed.');
    });
    expect((await pagesOfNext(copy)).length).toBeGreaterThan(1);
    const restarted = await openDatastores({ schema, directory: copy });
    expect(await read(restarted)).toEqual(FILLED);
    await edit(restarted, '<a>2</a>');
    const again = await openDatastores({ schema, directory: crashed(copy) });
    expect(await read(again)).toEqual({ ...FILLED, 'test:a': '2' });
  });

  it('gives its room back when the last write fails', async () => {
    const { directory, datastores } = await filled();
    const errors = await cutShort(datastores, () => Promise.reject(new Error('No space left.')));
    expect(errors).toMatchObject([{ message: expect.stringContaining('No space left.') }]);
    await datastores.close();
    expect(await pagesOfNext(directory)).toEqual([]);
  });
});

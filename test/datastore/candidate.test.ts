import { describe, expect, it } from 'vitest';
import { toJson } from '../../yang/json/writer.js';
import { caller, openDatastores } from '../support/configure.js';
import { errorsOfAsync, fragmentsOf } from '../support/data.js';
import { schemaOf } from '../support/schema.js';

const schema = schemaOf(`
  container top {
    leaf a { type string; } leaf b { type string; }
    list item { key name; leaf name { type string; } leaf x { type string; } leaf y { type string; } }
    leaf-list order { type string; ordered-by user; }
    choice kind { leaf one { type empty; } leaf two { type empty; } }
  }`);

const item = (name, body = '', attributes = '') => `<item ${attributes}><name>${name}</name>${body}</item>`;
const first = (value) => `<order yang:insert="first">${value}</order>`;
const DELETE = 'nc:operation="delete"';

async function start() {
  const datastores = await openDatastores({ schema });
  const edit = (target, xml, defaultOperation?) =>
    datastores.edit(caller(target === 'running' ? 2 : 1), target, {
      fragments: fragmentsOf(schema, `<top>${xml}</top>`),
      defaultOperation,
    });
  const read = async (name) => toJson(schema, await datastores.read(caller(), name))['test:top'];
  await edit('running', `<a>0</a>${item('p', '<x>0</x>')}<order>k</order><order>l</order><order>m</order>`);
  return { datastores, edit, read, commit: () => errorsOfAsync(datastores.commit(caller())) };
}

it('an unmodified candidate follows running, locked or not', async () => {
  const { datastores, edit, read } = await start();
  await datastores.lock(caller(), 'candidate');
  await edit('running', '<a>1</a>');
  expect((await read('candidate')).a).toBe('1');
});

it('a candidate whose edits cancel out can be locked', async () => {
  const { datastores, edit } = await start();
  await edit('candidate', '<a>1</a>');
  expect(await errorsOfAsync(datastores.lock(caller(), 'candidate'))).toMatchObject([{ tag: 'lock-denied' }]);
  await edit('candidate', '<a>0</a>');
  expect(await errorsOfAsync(datastores.lock(caller(), 'candidate'))).toEqual([]);
});

describe('a change to running under a modified candidate', () => {
  it.each([
    ['different leaves', '<a>1</a>', '<b>2</b>', { a: '1', b: '2' }],
    ['the same value', '<a>1</a><b>1</b>', '<a>1</a>', { a: '1', b: '1' }],
    [
      'different leaves of a new entry',
      item('q', '<x>1</x>'),
      item('q', '<y>2</y>'),
      { item: [{}, { name: 'q', x: '1', y: '2' }] },
    ],
    [
      'the same deletion',
      `<b>1</b>${item('p', '', DELETE)}`,
      item('p', '', DELETE) + item('q'),
      { item: [{ name: 'q' }] },
    ],
    ['a deletion beside an addition', item('p', '', DELETE), item('q'), { item: [{ name: 'q' }] }],
    [
      'two additions to an ordered list',
      '<order>n</order>',
      first('j'),
      { order: ['j', 'k', 'l', 'm', 'n'] },
    ],
    ['a move and an addition', '<order>n</order>', first('m'), { order: ['m', 'k', 'l', 'n'] }],
    ['an addition that stays last', first('m'), '<order>n</order>', { order: ['m', 'k', 'l', 'n'] }],
    [
      'the same move, with an addition before it',
      first('m') + first('n'),
      first('m'),
      { order: ['n', 'm', 'k', 'l'] },
    ],
    [
      'the same move, with an addition behind it',
      first('m'),
      first('n') + first('m'),
      { order: ['m', 'n', 'k', 'l'] },
    ],
    ['the same move', `<b>1</b>${first('m')}`, first('m'), { order: ['m', 'k', 'l'] }],
  ])('is merged: %s', async (_, inCandidate, inRunning, expected) => {
    const { edit, read, commit } = await start();
    await edit('candidate', inCandidate);
    await edit('running', inRunning);
    expect(await commit()).toEqual([]);
    expect(await read('running')).toMatchObject(expected);
  });

  it.each([
    ['different values', '<a>1</a>', '<a>2</a>', '/test:top/a'],
    ['a deleted leaf', `<a ${DELETE}/>`, '<a>2</a>', '/test:top/a'],
    ['a deletion above a change', item('p', '', DELETE), item('p', '<y>1</y>'), "/test:top/item[name='p']"],
    ['a change below a deletion', item('p', '<x>1</x>'), item('p', '', DELETE), "/test:top/item[name='p']"],
    ['different cases', '<one/>', '<two/>', '/test:top'],
    ['different reorderings', first('m'), first('l'), '/test:top/order'],
    ['one entry added in two places', first('n'), '<order>n</order>', '/test:top/order'],
  ])('conflicts: %s', async (_, inCandidate, inRunning, path) => {
    const { edit, read, commit } = await start();
    await edit('candidate', inCandidate);
    const candidate = await read('candidate');
    await edit('running', inRunning);
    const running = await read('running');
    expect(await commit()).toMatchObject([{ tag: 'operation-failed', appTag: 'candidate-conflict', path }]);
    expect([await read('candidate'), await read('running')]).toEqual([candidate, running]);
  });

  it('conflicts whatever it is, if the candidate is locked', async () => {
    const { datastores, edit, commit } = await start();
    await datastores.lock(caller(), 'candidate');
    await edit('candidate', '<a>1</a>');
    await edit('running', '<b>2</b>');
    expect(await commit()).toMatchObject([{ appTag: 'candidate-conflict', path: '/test:top/b' }]);
  });
});

it('a locked candidate that is copied to running does not conflict with its own copy', async () => {
  const { datastores, edit, read, commit } = await start();
  await datastores.lock(caller(), 'candidate');
  await edit('candidate', '<a>1</a>');
  await datastores.copy(caller(), 'candidate', 'running');
  await edit('candidate', '<b>2</b>');
  expect(await commit()).toEqual([]);
  expect(await read('running')).toMatchObject({ a: '1', b: '2' });
});

describe('a conflict', () => {
  async function conflicting() {
    const started = await start();
    await started.edit('candidate', '<a>1</a>');
    await started.edit('running', '<a>2</a>');
    return started;
  }

  it('outlasts further edits, and also stops validate and a copy to running', async () => {
    const { datastores, edit, commit } = await conflicting();
    await edit('candidate', '<a>2</a>');
    const conflict = [{ appTag: 'candidate-conflict' }];
    expect(await commit()).toMatchObject(conflict);
    expect(await errorsOfAsync(datastores.validate(caller(), 'candidate'))).toMatchObject(conflict);
    expect(await errorsOfAsync(datastores.copy(caller(), 'candidate', 'running'))).toMatchObject(conflict);
  });

  it.each([
    ['discarded', ({ datastores }) => datastores.discard(caller())],
    ['replaced by an edit', ({ edit }) => edit('candidate', '<a>3</a>', 'replace')],
    ['replaced by a copy', ({ datastores }) => datastores.copy(caller(), 'running', 'candidate')],
  ])('ends when the candidate is %s', async (_, resolve) => {
    const started = await conflicting();
    await resolve(started);
    expect(await started.commit()).toEqual([]);
  });
});

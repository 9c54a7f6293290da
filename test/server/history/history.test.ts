import { describe, expect, it } from 'vitest';
import { DS, NMDA } from '../../support/client.js';
import { deny, desk, nacm, outcome, permit, serveSite, site, siteSeenBy } from '../access/nacm.js';
import { box, done, item, named, nameIn, serveBox } from '../model.js';

const HISTORY = 'xmlns="urn:signalbox:signalbox-history"';
const comment = (text) => `<comment ${HISTORY}>${text}</comment>`;
const commitsOf = async (client) => [(await client.get('/commits')).data.commits?.commit ?? []].flat();
const getCommit = (client, id) => client.rpc(`<get-commit ${HISTORY}><id>${id}</id></get-commit>`);
const editsOf = async (client, id) =>
  [(await getCommit(client, id)).body.differences['yang-patch'].edit ?? []].flat();
const rollback = (client, id, more = '') =>
  client.rpc(`<rollback ${HISTORY}><id>${id}</id>${more}</rollback>`);
const editData = (client, datastore, config, more) =>
  client.rpc(`<edit-data xmlns="${NMDA}"><datastore xmlns:ds="${DS}">ds:${datastore}</datastore>
    <config>${config}</config>${more}</edit-data>`);
const copyTo = (client, target, config, more) =>
  client.rpc(
    `<copy-config><target><${target}/></target><source><config>${config}</config></source>${more}</copy-config>`,
  );

/** A server whose commits, from 1, have given the box these names. */
async function afterNaming(names, options = {}) {
  const server = await serveBox(options);
  const client = await server.connect();
  for (const name of names) await done(client.edit('running', named(name)));
  return { server, client };
}

describe('the history', () => {
  it('has the id, time, user, operation and comment of each change to running, also after a restart', async () => {
    const { server, client } = await afterNaming([]);
    const start = Date.now();
    expect(await commitsOf(client)).toEqual([]);
    await done(client.edit('running', named('a'), comment('by &lt;edit-config&gt;')));
    await done(editData(client, 'running', named('b'), comment('by edit-data')));
    await done(copyTo(client, 'running', named('c'), comment('by copy-config')));
    await done(client.edit('candidate', named('d')));
    await done(client.commit(`<confirmed/>${comment('by commit')}`));
    await done(client.rpc('<cancel-commit/>'));
    await done(client.edit('running', named('e')));
    await done(client.edit('running', named('e'), comment('no change')));
    const commits = await commitsOf(client);
    expect(commits.map(({ id, user, operation, comment }) => [id, user, operation, comment])).toEqual([
      ['1', 'admin', 'edit', 'by <edit-config>'],
      ['2', 'admin', 'edit', 'by edit-data'],
      ['3', 'admin', 'copy', 'by copy-config'],
      ['4', 'admin', 'commit', 'by commit'],
      ['5', 'signalbox', 'revert', 'The confirmed commit was cancelled.'],
      ['6', 'admin', 'edit', undefined],
    ]);
    expect(Date.parse(commits[0].time)).toBeGreaterThanOrEqual(start);
    await server.restart();
    expect(await commitsOf(await server.connect())).toEqual(commits);
  });

  it('refuses a comment that would be lost, since only running has a history', async () => {
    const { client } = await afterNaming(['a']);
    for (const reply of [
      await client.edit('candidate', named('b'), comment('x')),
      await editData(client, 'candidate', named('b'), comment('x')),
      await copyTo(client, 'candidate', named('b'), comment('x')),
    ]) {
      expect(reply.errors).toMatchObject([{ tag: 'invalid-value', info: { 'bad-element': 'comment' } }]);
    }
    expect(await nameIn(client, 'candidate')).toBe('a');
  });

  it('keeps as many commits as it is told to, and says which', async () => {
    const { client } = await afterNaming(['a', 'b', 'c', 'd'], { historySize: 2 });
    expect((await commitsOf(client)).map(({ id }) => id)).toEqual(['3', '4']);
    const gone = [
      { tag: 'invalid-value', message: 'Commit 2 is not in the history: it holds commits 3 to 4.' },
    ];
    expect((await getCommit(client, 2)).errors).toMatchObject(gone);
    expect((await rollback(client, 2)).errors).toMatchObject(gone);
    expect(await editsOf(client, 3)).toMatchObject([{ value: { name: 'c' }, 'source-value': { name: 'b' } }]);
  });
});

describe('get-commit', () => {
  it('shows what any commit changed, as a YANG patch', async () => {
    const { client } = await afterNaming(['a']);
    await done(client.edit('running', box(item('x', '<weight>1</weight>'))));
    await done(client.edit('running', box('<name>b</name><item nc:operation="delete"><id>x</id></item>')));
    expect(await editsOf(client, 1)).toEqual([
      { 'edit-id': '1', operation: 'create', target: '/test:box/name', value: { name: 'a' } },
    ]);
    expect(await editsOf(client, 2)).toMatchObject([
      { operation: 'insert', target: '/test:box/item=x', where: 'first' },
    ]);
    expect(await editsOf(client, 3)).toMatchObject([
      { operation: 'delete', target: '/test:box/item=x', 'source-value': { item: { id: 'x', weight: '1' } } },
      { operation: 'replace', target: '/test:box/name', value: { name: 'b' }, 'source-value': { name: 'a' } },
    ]);
  });

  it('shows only what the caller may read, in targets and in values', async () => {
    const { admin, ann } = await serveSite([deny('read', { path: '/t:site/t:desk/t:pin' })]);
    const change = site(
      `<vault><code>0</code></vault>${desk(1, 'ann', '<pin>0</pin>')}${desk(1, 'bob', '', 'nc:operation="delete"')}`,
    );
    await done(admin.edit('running', change + nacm('<exec-default>permit</exec-default>')));
    expect(await editsOf(admin, 2)).toHaveLength(4);
    expect(await editsOf(ann, 2)).toEqual([
      {
        'edit-id': '1',
        operation: 'delete',
        target: '/test:site/desk=1,bob',
        'source-value': { desk: { floor: '1', owner: 'bob', phone: '12' } },
      },
    ]);
  });
});

describe('rollback', () => {
  it('returns to the state after a commit as a new commit, which can itself be undone', async () => {
    const { server } = await afterNaming(['a', 'b', 'c']);
    const client = await (await server.restart()).connect();
    expect((await rollback(client, 1, '<comment>b was wrong</comment>')).body.id).toBe('4');
    expect(await nameIn(client, 'running')).toBe('a');
    expect((await rollback(client, 3)).body.id).toBe('5');
    expect(await nameIn(client, 'running')).toBe('c');
    expect((await commitsOf(client)).slice(3)).toMatchObject([
      { operation: 'rollback', comment: 'b was wrong' },
      { operation: 'rollback', comment: 'Back to commit 3.' },
    ]);
  });

  it('makes no commit when running is already so', async () => {
    const { client } = await afterNaming(['a', 'b', 'a']);
    expect((await rollback(client, 1)).ok).toBe(true);
    expect(await commitsOf(client)).toHaveLength(3);
  });

  it("respects another session's lock", async () => {
    const { server, client } = await afterNaming(['a', 'b']);
    await done((await server.connect()).lock('running'));
    expect(await outcome(rollback(client, 1))).toBe('in-use');
  });

  it('needs the right to make each of its changes', async () => {
    const { admin, ann } = await serveSite([permit('update', { path: '/t:site/t:name' })]);
    await done(admin.edit('running', site('<vault><code>0</code></vault>')));
    await done(admin.edit('running', site('<name>new</name>')));
    const refused = await rollback(ann, 1);
    expect(refused.errors).toMatchObject([{ tag: 'access-denied' }]);
    expect(refused.text).not.toMatch(/vault|code/);
    expect(await outcome(rollback(ann, 2))).toBe('ok');
    expect(await siteSeenBy(admin)).toMatchObject({ name: 'hq', vault: { code: '0' } });
    expect((await commitsOf(ann)).at(-1).user).toBe('ann');
  });
});

it('is closed, with its rpcs, to a user who may not read it', async () => {
  const { ann } = await serveSite([deny('read', { 'module-name': 'signalbox-history' }), permit('*')]);
  expect(await commitsOf(ann)).toEqual([]);
  for (const id of [1, 99]) {
    expect(await outcome(getCommit(ann, id))).toBe('access-denied');
    expect(await outcome(rollback(ann, id))).toBe('access-denied');
  }
});

// RFC 6241 §7.5, §7.6 and §7.9, and RFC 8526 §3.2.
import { describe, expect, it } from 'vitest';
import { DS, NMDA } from '../../support/client.js';
import { copy, done, kill, named, nameIn, tagsOf, twoSessions, WAYS_TO_END } from '../model.js';

const datastore = (name) => `<datastore xmlns="${NMDA}" xmlns:ds="${DS}">ds:${name}</datastore>`;

describe.each(['running', 'candidate', 'startup'])('a lock on %s', (target) => {
  const start = () => twoSessions({ boot: 'startup' });

  it('is denied to others and to its holder, naming the holder', async () => {
    const { a, b } = await start();
    expect((await a.lock(target)).ok).toBe(true);
    const denied = [{ type: 'protocol', tag: 'lock-denied', info: { 'session-id': String(a.sessionId) } }];
    expect((await b.lock(target)).errors).toMatchObject(denied);
    expect((await a.lock(target)).errors).toMatchObject(denied);
  });

  it('keeps others from copying to it, but not from reading it, and lets its holder write', async () => {
    const { a, b } = await start();
    await done(a.lock(target));
    expect(await tagsOf(copy(b, `<config>${named('b')}</config>`, target))).toEqual(['in-use']);
    await done(copy(a, `<config>${named('a')}</config>`, target));
    expect(await nameIn(b, target)).toBe('a');
  });

  it('is released by its holder only, and only once', async () => {
    const { a, b } = await start();
    await done(a.lock(target));
    expect((await b.unlock(target)).errors).toHaveLength(1);
    expect(await tagsOf(b.lock(target))).toEqual(['lock-denied']);
    expect((await a.unlock(target)).ok).toBe(true);
    expect((await a.unlock(target)).errors).toHaveLength(1);
    expect((await b.lock(target)).ok).toBe(true);
  });

  it('leaves the other datastores free', async () => {
    const { a, b } = await start();
    await done(a.lock(target));
    for (const other of ['running', 'candidate', 'startup'].filter((name) => name !== target)) {
      expect((await b.lock(other)).ok).toBe(true);
    }
  });

  it('is the same lock under its NMDA name', async () => {
    const { a, b } = await start();
    await done(a.rpc(`<lock><target>${datastore(target)}</target></lock>`));
    expect(await tagsOf(b.lock(target))).toEqual(['lock-denied']);
    await done(a.rpc(`<unlock><target>${datastore(target)}</target></unlock>`));
    expect((await b.lock(target)).ok).toBe(true);
  });
});

describe('a lock', () => {
  it.each(['running', 'candidate'])('keeps others from editing %s', async (target) => {
    const { a, b } = await twoSessions();
    await done(a.lock(target));
    expect(await tagsOf(b.edit(target, named('b')))).toEqual(['in-use']);
    const editData = `<edit-data xmlns="${NMDA}">${datastore(target)}<config>${named('b')}</config></edit-data>`;
    expect(await tagsOf(b.rpc(editData))).toEqual(['in-use']);
    expect(await nameIn(a, target)).toBe('start');
    expect((await a.edit(target, named('a'))).ok).toBe(true);
  });

  it('keeps others from deleting startup', async () => {
    const { a, b } = await twoSessions({ boot: 'startup' });
    await done(a.lock('startup'));
    expect(await tagsOf(b.rpc('<delete-config><target><startup/></target></delete-config>'))).toEqual([
      'in-use',
    ]);
  });

  it('needs a target, and the refusal lists those that there are', async () => {
    const { a } = await twoSessions();
    expect((await a.rpc('<lock/>')).errors).toMatchObject([
      { tag: 'missing-element', message: expect.stringContaining('candidate, running, datastore.') },
    ]);
  });

  it.each(['intended', 'operational', 'startup'])('is not to be had on %s', async (name) => {
    const { a } = await twoSessions();
    expect(await tagsOf(a.rpc(`<lock><target>${datastore(name)}</target></lock>`))).toEqual([
      'invalid-value',
    ]);
  });

  it('goes to exactly one of several sessions that ask at once', async () => {
    const { server } = await twoSessions();
    const sessions = await Promise.all(Array.from({ length: 8 }, () => server.connect()));
    const replies = await Promise.all(sessions.map((session) => session.lock('running')));
    expect(replies.filter(({ ok }) => ok)).toHaveLength(1);
  });

  it.each(['<commit/>', '<discard-changes/>'])(
    'on a modified candidate is denied to all until %s',
    async (settle) => {
      const { a, b } = await twoSessions();
      await done(a.edit('candidate', named('a')));
      expect(await tagsOf(b.lock('candidate'))).toEqual(['lock-denied']);
      expect(await tagsOf(a.lock('candidate'))).toEqual(['lock-denied']);
      await done(a.rpc(settle));
      expect((await b.lock('candidate')).ok).toBe(true);
    },
  );

  it('on running is denied while another session has a confirmed commit, but not to that session', async () => {
    const { a, b } = await twoSessions();
    await done(a.edit('candidate', named('a')));
    await done(a.commit('<confirmed/>'));
    expect(await tagsOf(b.lock('running'))).toEqual(['lock-denied']);
    await done(a.lock('running'));
    await done(a.commit());
    await done(a.unlock('running'));
    expect((await b.lock('running')).ok).toBe(true);
  });

  it.each(WAYS_TO_END)('is released when its session ends by %s, and what it wrote stays', async (_, end) => {
    const { a, b } = await twoSessions();
    await done(a.lock('running'));
    await done(a.edit('running', named('a')));
    await end(a, b);
    expect((await b.lock('running')).ok).toBe(true);
    expect(await nameIn(b, 'running')).toBe('a');
  });

  it('does not outlive a restart', async () => {
    const { server, a } = await twoSessions();
    await done(a.lock('running'));
    await server.restart();
    await server.connect();
    expect((await (await server.connect()).lock('running')).ok).toBe(true);
  });
});

describe('kill-session', () => {
  it('has freed the locks by the time it answers, and tells the victim who did it', async () => {
    const { a, b } = await twoSessions();
    await done(a.lock('running'));
    await done(kill(b, a.sessionId));
    expect((await b.lock('running')).ok).toBe(true);
    expect(await a.closed).toBe(1);
    expect(a.stderr).toContain(`killed by session ${b.sessionId}`);
  });

  it('refuses its own session, an unknown one and zero', async () => {
    const { a } = await twoSessions();
    for (const id of [a.sessionId, 99, 0]) expect(await tagsOf(kill(a, id))).toEqual(['invalid-value']);
  });

  it('leaves no lock behind when two sessions kill each other', async () => {
    const { server, a, b } = await twoSessions();
    await done(a.lock('running'));
    await done(b.lock('candidate'));
    await Promise.allSettled([kill(a, b.sessionId), kill(b, a.sessionId)]);
    await Promise.allSettled([a.close(), b.close()]);
    const c = await server.connect();
    expect([(await c.lock('running')).ok, (await c.lock('candidate')).ok]).toEqual([true, true]);
  });
});

// RFC 6241 §8.3.
import { describe, expect, it } from 'vitest';
import { box, copy, done, item, named, nameIn, tagsOf, twoSessions, WAYS_TO_END } from '../model.js';

describe('the candidate', () => {
  it('is a full configuration, shared by all sessions, that leaves running alone', async () => {
    const { a, b } = await twoSessions();
    await done(a.edit('candidate', box('<size>1</size>')));
    expect((await b.getConfig('candidate')).data).toEqual({ box: { name: 'start', size: '1' } });
    expect((await b.getConfig('running')).data).toEqual({ box: { name: 'start' } });
  });

  it('outlives the session that edited it without a lock', async () => {
    const { a, b } = await twoSessions();
    await done(a.edit('candidate', named('a')));
    await a.close();
    await done(b.commit());
    expect(await nameIn(b, 'running')).toBe('a');
  });

  it('follows running while it is unmodified, also under a lock', async () => {
    const { a, b } = await twoSessions();
    await done(a.lock('candidate'));
    await done(a.edit('running', named('a')));
    expect(await nameIn(b, 'candidate')).toBe('a');
    await done(a.commit());
    expect(await nameIn(b, 'running')).toBe('a');
  });

  it('loses no change that was made to running meanwhile', async () => {
    const { a, b } = await twoSessions();
    await done(a.edit('candidate', box('<size>1</size>')));
    await done(b.edit('running', named('b')));
    await done(a.commit());
    expect((await b.getConfig('running')).data).toEqual({ box: { name: 'b', size: '1' } });
  });

  it('cannot be committed over a conflicting change to running, and the refusal names the place', async () => {
    const { a, b } = await twoSessions();
    await done(a.edit('candidate', named('a')));
    await done(b.edit('running', named('b')));
    expect((await a.commit()).errors).toMatchObject([{ message: expect.stringContaining('box/name') }]);
    expect([await nameIn(a, 'candidate'), await nameIn(a, 'running')]).toEqual(['a', 'b']);
  });

  it('is a source and a target of copy-config', async () => {
    const { a, b } = await twoSessions();
    await done(copy(a, `<config>${named('a')}</config>`, 'candidate'));
    await done(copy(b, '<candidate/>', 'running'));
    await done(a.edit('candidate', named('other')));
    await done(copy(b, '<running/>', 'candidate'));
    expect([await nameIn(a, 'candidate'), await nameIn(a, 'running')]).toEqual(['a', 'a']);
  });

  it('goes back to running on discard-changes, from any session', async () => {
    const { a, b } = await twoSessions();
    await done(a.edit('candidate', named('a')));
    await done(b.rpc('<discard-changes/>'));
    expect(await nameIn(a, 'candidate')).toBe('start');
  });

  it('cannot be discarded under the lock of another session', async () => {
    const { a, b } = await twoSessions();
    await done(a.lock('candidate'));
    await done(a.edit('candidate', named('a')));
    expect(await tagsOf(b.rpc('<discard-changes/>'))).toEqual(['in-use']);
    expect(await nameIn(a, 'candidate')).toBe('a');
  });

  it.each([['unlock', (session) => done(session.unlock('candidate'))], ...WAYS_TO_END])(
    'loses its changes when its lock is released by %s',
    async (_, release) => {
      const { a, b } = await twoSessions();
      await done(a.lock('candidate'));
      await done(a.edit('candidate', named('a')));
      await release(a, b);
      await done(b.lock('candidate'));
      expect(await nameIn(b, 'candidate')).toBe('start');
    },
  );
});

describe('commit', () => {
  it('makes running the candidate, deletions included, and it is there after a restart', async () => {
    const { server, a, b } = await twoSessions();
    await done(a.edit('candidate', box(`<name nc:operation="delete"/>${item('x')}`)));
    await done(a.commit());
    const expected = { box: { item: { id: 'x' } } };
    expect((await b.getConfig('running')).data).toEqual(expected);
    await server.restart();
    expect((await (await server.connect()).getConfig('running')).data).toEqual(expected);
  });

  it('succeeds when nothing has changed', async () => {
    const { a } = await twoSessions();
    expect((await a.commit()).ok).toBe(true);
  });

  it('changes nothing if a part is invalid, and keeps the candidate for repair', async () => {
    const { a, b } = await twoSessions();
    await done(a.edit('candidate', box('<name>a</name><favourite>x</favourite>')));
    expect((await a.commit()).errors).toMatchObject([{ tag: 'data-missing', appTag: 'instance-required' }]);
    expect(await nameIn(b, 'running')).toBe('start');
    await done(b.edit('candidate', box(item('x'))));
    await done(a.commit());
    expect(await nameIn(b, 'running')).toBe('a');
  });

  it.each(['running', 'candidate'])(
    'fails with in-use while another session has locked %s',
    async (target) => {
      const { a, b } = await twoSessions();
      await done(a.lock(target));
      await done(a.edit('candidate', named('a')));
      expect(await tagsOf(b.commit())).toEqual(['in-use']);
      expect(await nameIn(b, 'running')).toBe('start');
      expect((await a.commit()).ok).toBe(true);
    },
  );

  it('is logged with its user and session, as a refusal is', async () => {
    const { server, a, b } = await twoSessions();
    await done(a.lock('running'));
    await b.commit();
    expect(server.logged('commit')).toMatchObject([{ user: 'admin', session: a.sessionId }]);
    expect(server.logged('request refused')).toMatchObject([
      { user: 'admin', session: b.sessionId, operation: 'commit', tags: ['in-use'] },
    ]);
  });
});

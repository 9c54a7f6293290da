// RFC 6470.
import { describe, expect, it, vi } from 'vitest';
import { Client, DELIMITER, helloOf, logIn } from '../../support/client.js';
import { stopClock } from '../../support/clock.js';
import { desk, nextEvent, serveSite, site, subscribe } from '../access/nacm.js';
import { copy, done, kill } from '../model.js';

const sessionOf = (client, username = 'admin') => ({
  username,
  'session-id': String(client.sessionId),
  'source-host': '127.0.0.1',
});

/** `next` gives the content of the next notification of that name. */
async function watching(name, options = {}) {
  const { server, admin, ann } = await serveSite([], options);
  await done(subscribe(ann, `<filter type="xpath" select="/${name}"/>`));
  return { server, admin, next: async () => (await nextEvent(ann))[name] };
}

describe('netconf-config-change', () => {
  const watch = (options?) => watching('netconf-config-change', options);

  it('says who has changed running, and the topmost node of each edit', async () => {
    const { admin, next } = await watch();
    const edits = `<name>new</name>${desk(1, 'ann', '', 'nc:operation="delete"')}${desk(1, 'bob', '<pin>1</pin>')}
      ${desk(3, 'cy', '<phone>31</phone>')}`;
    await done(admin.edit('candidate', site(edits)));
    await done(admin.commit());
    expect(await next()).toEqual({
      'changed-by': sessionOf(admin),
      datastore: 'running',
      edit: [
        { target: '/t:site/t:name', operation: 'replace' },
        { target: "/t:site/t:desk[t:floor='1'][t:owner='ann']", operation: 'delete' },
        { target: "/t:site/t:desk[t:floor='1'][t:owner='bob']/t:pin", operation: 'replace' },
        { target: "/t:site/t:desk[t:floor='3'][t:owner='cy']", operation: 'create' },
      ],
    });
  });

  it('reports a move as a merge', async () => {
    const { admin, next } = await watch({ config: site('<queue>a</queue><queue>b</queue><queue>c</queue>') });
    await done(
      admin.edit(
        'running',
        site('<queue xmlns:y="urn:ietf:params:xml:ns:yang:1" y:insert="first">c</queue>'),
      ),
    );
    expect((await next()).edit).toEqual({ target: "/t:site/t:queue[.='c']", operation: 'merge' });
  });

  it('is sent for startup, and not for the candidate or for what changes nothing', async () => {
    const { admin, next } = await watch({ boot: 'startup' });
    await done(admin.edit('candidate', site('<name>draft</name>')));
    await done(admin.edit('running', site('<name>hq</name>')));
    await done(copy(admin, '<running/>', 'startup'));
    await done(copy(admin, '<running/>', 'startup'));
    await done(admin.edit('running', site('<fibre>f</fibre>')));
    expect([(await next()).datastore, (await next()).datastore]).toEqual(['startup', 'running']);
  });

  it('lists up to 100 edits, and beyond that lets an ancestor stand for the most numerous', async () => {
    const { admin, next } = await watch({
      yang: `container small { leaf a { type uint8; } } container large { leaf-list n { type uint16; } }`,
      otherYang: [],
      config: '',
    });
    const numbers = (from, length) =>
      `<large xmlns="urn:test">${Array.from({ length }, (_, i) => `<n>${from + i}</n>`).join('')}</large>`;
    await done(admin.edit('running', numbers(0, 100)));
    expect((await next()).edit).toHaveLength(100);
    for (const [a, count] of [
      [1, 100],
      [2, 5000],
    ]) {
      await done(
        admin.edit('running', `<small xmlns="urn:test"><a>${a}</a></small>${numbers(a * 1000, count)}`),
      );
      expect((await next()).edit).toMatchObject([
        { target: '/t:small/t:a' },
        { target: '/t:large', operation: 'merge' },
      ]);
    }
  });

  it('names the parent of an entry whose key no instance-identifier can hold', async () => {
    const { server, admin } = await watch();
    const watcher = await server.connect();
    await done(subscribe(watcher));
    await done(admin.edit('running', site(desk(1, `5' 11"`))));
    expect((await nextEvent(watcher))['netconf-config-change'].edit).toEqual({
      target: '/t:site',
      operation: 'merge',
    });
  });

  it('names the server for the undoing of a confirmed commit', async () => {
    const { admin, next } = await watch();
    await done(admin.edit('candidate', site('<name>new</name>')));
    await done(admin.commit('<confirmed/>'));
    await admin.drop();
    expect((await next())['changed-by']).toEqual(sessionOf(admin));
    expect((await next())['changed-by']).toEqual({ server: '' });
  });
});

describe('netconf-session-start and netconf-session-end', () => {
  it('tell who has come', async () => {
    const { server, next } = await watching('netconf-session-start');
    const bob = await server.connectAs('bob');
    expect(await next()).toEqual(sessionOf(bob, 'bob'));
  });

  it('tell how a session has ended', async () => {
    const { server, admin, next } = await watching('netconf-session-end');
    for (const [end, expected] of [
      [(client) => client.close(), { 'termination-reason': 'closed' }],
      [(client) => client.drop(), { 'termination-reason': 'dropped' }],
      [
        (client) => kill(admin, client.sessionId),
        { 'termination-reason': 'killed', 'killed-by': String(admin.sessionId) },
      ],
    ]) {
      const client = await server.connect();
      await end(client);
      expect(await next()).toEqual({ ...sessionOf(client), ...expected });
    }
    (await Client.open(await logIn({ port: server.port }))).write(helloOf('9.9') + DELIMITER);
    expect((await next())['termination-reason']).toBe('bad-hello');
  });
});

describe('netconf-confirmed-commit', () => {
  it('reports each stage, and no session for a timeout', async () => {
    stopClock();
    const { admin, next } = await watching('netconf-confirmed-commit');
    const by = sessionOf(admin);
    await done(admin.commit('<confirmed/>'));
    expect(await next()).toEqual({ ...by, 'confirm-event': 'start', timeout: '600' });
    await done(admin.commit('<confirmed/><confirm-timeout>30</confirm-timeout>'));
    expect(await next()).toEqual({ ...by, 'confirm-event': 'extend', timeout: '30' });
    await done(admin.commit());
    expect(await next()).toEqual({ ...by, 'confirm-event': 'complete' });
    await done(admin.commit('<confirmed/><confirm-timeout>1</confirm-timeout>'));
    await next();
    vi.advanceTimersByTime(1000);
    expect(await next()).toEqual({ 'confirm-event': 'timeout' });
    await done(admin.commit('<confirmed/>'));
    await next();
    await admin.close();
    expect(await next()).toEqual({ ...by, 'confirm-event': 'cancel' });
  });
});

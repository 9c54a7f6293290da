// RFC 5277.
import { setTimeout } from 'node:timers/promises';
import { describe, expect, it, vi } from 'vitest';
import { NC } from '../../support/client.js';
import { stopClock } from '../../support/clock.js';
import {
  application,
  emit,
  NOTIFICATIONS,
  nextEvent,
  outcome,
  replayed,
  serveSite,
  site,
  subscribe,
} from '../access/nacm.js';
import { done } from '../model.js';

const ALARMS = '<filter><alarm xmlns="urn:test"/></filter>';
const CALLED = "/test:site/desk[floor='7'][owner='a/b']/called";
const period = (start, stop?) =>
  `<startTime>${start}</startTime>${stop ? `<stopTime>${stop}</stopTime>` : ''}`;
const LONG_AGO = '2000-01-01T00:00:00Z';
const alarm = (level) => ({ alarm: { level: String(level) } });
const streamOf = async (client) => (await client.get('/netconf/streams')).data.netconf.streams.stream;

/** A time that lies after all that has happened, and before all that will. */
async function pause() {
  await setTimeout(5);
  const time = new Date();
  await setTimeout(5);
  return time;
}

describe('a subscription', () => {
  it('is announced in the hello, and its stream in the state', async () => {
    const { ann } = await serveSite();
    expect(ann.capabilities).toContain('urn:ietf:params:netconf:capability:notification:1.0');
    expect(ann.capabilities).toContain('urn:ietf:params:netconf:capability:interleave:1.0');
    expect(await streamOf(ann)).toEqual({
      name: 'NETCONF',
      description: expect.any(String),
      replaySupport: 'true',
      replayLogCreationTime: expect.stringMatching(/^\d{4}-/),
    });
  });

  it('gets later events in order, each with its time, and no earlier one', async () => {
    const { admin, ann } = await serveSite();
    await emit(admin, 'test:alarm', { level: 0 });
    await done(subscribe(ann));
    const before = Date.now();
    for (const level of [1, 2]) await emit(admin, 'test:alarm', { level });
    const { text, body } = await ann.notification();
    expect(text).toContain(`<notification xmlns="${NOTIFICATIONS}">`);
    expect(body.alarm).toEqual({ level: '1' });
    expect(Date.parse(body.eventTime)).toBeGreaterThanOrEqual(before);
    expect(await nextEvent(ann)).toEqual(alarm(2));
    const { sessions } = (await admin.get(`/netconf-state/sessions/session[username='ann']`)).data[
      'netconf-state'
    ];
    expect(sessions.session['out-notifications']).toBe('2');
  });

  it('gets the time of the fact, however late the event is made', async () => {
    let announced = 0;
    const applied = (before, after) => {
      announced = Date.now();
      while (Date.now() < announced + 5);
      return application.applied(before, after);
    };
    const { admin, ann } = await serveSite([], { applications: [{ ...application, applied }] });
    await done(subscribe(ann));
    await done(admin.edit('running', site('<name>on fire</name>')));
    for (const { body } of [await ann.notification(), await ann.notification()])
      expect(Date.parse(body.eventTime)).toBeLessThanOrEqual(announced);
  });

  it("gets what an application sends for a commit, after the commit's own event", async () => {
    const { admin, ann } = await serveSite();
    await done(subscribe(ann));
    await done(admin.edit('running', site('<name>on fire</name>')));
    expect(await nextEvent(ann)).toHaveProperty('netconf-config-change');
    expect(await nextEvent(ann)).toEqual(alarm(9));
  });

  it('gets a nested notification within its ancestors and their keys', async () => {
    const { admin, ann } = await serveSite();
    await done(subscribe(ann));
    await emit(admin, CALLED, { by: 'bob' });
    expect(await nextEvent(ann)).toEqual({
      site: { desk: { floor: '7', owner: 'a/b', called: { by: 'bob' } } },
    });
  });

  it('outlives a notification that does not fit its schema, which is logged', async () => {
    const { server, admin, ann } = await serveSite();
    await done(subscribe(ann));
    await emit(admin, 'test:alarm', { level: 'high' });
    await emit(admin, 'test:unknown');
    await emit(admin, 'test:alarm', { level: 1 });
    expect(await nextEvent(ann)).toEqual(alarm(1));
    expect(server.logged('internal error')).toHaveLength(2);
  });

  it.each(['1.0', '1.1'])(
    'is interleaved with requests in framing %s, but not with a second one',
    async (framing) => {
      const { server } = await serveSite();
      const client = await server.connect({ framing });
      await done(subscribe(client, ALARMS));
      await emit(client, 'test:alarm', { level: 1 }, 50);
      expect((await client.getConfig('running')).data.site.name).toBe('hq');
      expect((await subscribe(client)).errors).toMatchObject([{ type: 'protocol', tag: 'operation-failed' }]);
      for (let i = 0; i < 50; i++) expect(await nextEvent(client)).toEqual(alarm(1));
      await client.close();
    },
  );

  it('is refused with the errors of §2.1.1', async () => {
    const { ann } = await serveSite();
    for (const [parameters, tag, element] of [
      ['<stream>syslog</stream>', 'invalid-value', 'stream'],
      [`<stopTime>${LONG_AGO}</stopTime>`, 'missing-element', 'startTime'],
      [period('2999-01-01T00:00:00Z'), 'bad-element', 'startTime'],
      [period('2001-01-01T00:00:00Z', LONG_AGO), 'bad-element', 'stopTime'],
      [period('2016-12-31T23:59:60Z', '2016-12-31T23:59:59Z'), 'bad-element', 'stopTime'],
    ]) {
      const expected = [{ type: 'protocol', tag, info: { 'bad-element': element } }];
      expect((await subscribe(ann, parameters)).errors).toMatchObject(expected);
    }
    expect(await outcome(subscribe(ann, period('yesterday')))).toBe('invalid-value');
    expect(await outcome(subscribe(ann, '<filter type="xpath" select="/alarm["/>'))).toBe('invalid-value');
    expect(await outcome(subscribe(ann, '<filter type="xpath" select="/x:alarm"/>'))).toBe('invalid-value');
    expect(await outcome(subscribe(ann))).toBe('ok');
  });
});

describe('a filter', () => {
  const [low, high, plain] = [alarm(1), alarm(8), { alarm: { text: 'x' } }];
  const nested = { site: { desk: { floor: '7', owner: 'a/b', called: { by: 'bob' } } } };

  it('selects whole notifications, by subtree or by XPath', async () => {
    const { admin, ann } = await serveSite();
    for (const content of [{ level: 1 }, { level: 8 }, { text: 'x' }])
      await emit(admin, 'test:alarm', content);
    await emit(admin, CALLED, { by: 'bob' });
    for (const [filter, expected] of [
      [ALARMS, [low, high, plain]],
      ['<filter><alarm xmlns="urn:test"><level>8</level></alarm></filter>', [high]],
      ['<filter type="subtree"/>', []],
      [`<filter>${site('<desk><floor>7</floor><called/></desk>')}</filter>`, [nested]],
      [`<filter>${site('<desk><floor>8</floor><called/></desk>')}</filter>`, []],
      ['<filter type="xpath" xmlns:x="urn:test" select="/x:alarm[x:level > 5]"/>', [high]],
      ['<filter type="xpath" select="/alarm/level &lt; 5"/>', [low]],
      [`<filter type="xpath" select="/site/desk[floor=7]/called[by='bob']"/>`, [nested]],
      [`<filter type="xpath" select="/site/name = 'hq'"/>`, []],
      // As §5 writes it, and as ncclient does.
      [`<filter xmlns:n="${NC}" n:type="xpath" select="/alarm/text"/>`, [plain]],
      [
        '<nc:filter type="subtree"><alarm xmlns="urn:test"><text/></alarm></nc:filter><stream>NETCONF</stream>',
        [plain],
      ],
    ]) {
      expect(await replayed(ann, filter), filter).toEqual(expected);
    }
  });
});

describe('a replay', () => {
  it('follows the reply, ends with replayComplete, and goes on with new events', async () => {
    const { admin, ann } = await serveSite();
    await emit(admin, 'test:alarm', { level: 1 });
    ann.send(`<rpc xmlns="${NC}" message-id="1"><create-subscription xmlns="${NOTIFICATIONS}">
      ${ALARMS}${period(LONG_AGO)}</create-subscription></rpc>`);
    expect((await ann.receive()).ok).toBe(true);
    await emit(admin, 'test:alarm', { level: 2 });
    const events = [await nextEvent(ann), await nextEvent(ann), await nextEvent(ann)];
    expect(events).toEqual([alarm(1), { replayComplete: '' }, alarm(2)]);
  });

  it('covers the period given, in any time zone, and then leaves a normal session', async () => {
    const { admin, ann } = await serveSite();
    await emit(admin, 'test:alarm', { level: 1 });
    const start = await pause();
    await emit(admin, 'test:alarm', { level: 2 });
    const stop = await pause();
    await emit(admin, 'test:alarm', { level: 3 });
    const inIndia = new Date(start.getTime() + 5.5 * 3600_000).toISOString().replace('Z', '+05:30');
    await done(subscribe(ann, period(inIndia, stop.toISOString())));
    const replay = await ann.notification();
    expect(replay.body.alarm).toEqual({ level: '2' });
    expect(Date.parse(replay.body.eventTime)).toBeLessThan(stop.getTime());
    expect([await nextEvent(ann), await nextEvent(ann)]).toEqual([
      { replayComplete: '' },
      { notificationComplete: '' },
    ]);
    expect(await outcome(subscribe(ann))).toBe('ok');
  });

  it('with a stopTime in the future sends new events until then', async () => {
    stopClock();
    const { admin, ann } = await serveSite();
    const stop = new Date(Date.now() + 1500);
    await done(subscribe(ann, ALARMS + period(LONG_AGO, stop.toISOString())));
    vi.advanceTimersByTime(1499);
    await emit(admin, 'test:alarm', { level: 1 });
    const events = [await nextEvent(ann), await nextEvent(ann)];
    vi.advanceTimersByTime(2);
    events.push(await nextEvent(ann));
    expect(events).toEqual([{ replayComplete: '' }, alarm(1), { notificationComplete: '' }]);
    expect(Date.now()).toBeGreaterThan(stop.getTime());
    await emit(admin, 'test:alarm', { level: 2 });
    await done(subscribe(ann));
    await emit(admin, 'test:alarm', { level: 3 });
    expect(await nextEvent(ann)).toEqual(alarm(3));
  });

  it('with a stopTime years ahead does not end early', async () => {
    const { admin, ann } = await serveSite();
    await done(subscribe(ann, ALARMS + period(LONG_AGO, '2999-01-01T00:00:00Z')));
    await pause();
    await emit(admin, 'test:alarm', { level: 1 });
    expect([await nextEvent(ann), await nextEvent(ann)]).toEqual([{ replayComplete: '' }, alarm(1)]);
  });

  it('starts with the oldest event that the log still holds, and the state says what is lost', async () => {
    const { admin, ann } = await serveSite([], { limits: { replayLog: 3 } });
    await emit(admin, 'test:alarm', { level: 1 });
    const between = await pause();
    for (const level of [2, 3, 4]) await emit(admin, 'test:alarm', { level });
    expect(await replayed(ann)).toEqual([2, 3, 4].map(alarm));
    expect(Date.parse((await streamOf(ann)).replayLogAgedTime)).toBeLessThan(between.getTime());
  });
});

describe('a subscriber that stops reading', () => {
  it('loses its session when its queue is full, and costs the others nothing', async () => {
    const { server, admin, ann } = await serveSite([], { limits: { queuedNotifications: 20 } });
    const watcher = await server.connect();
    await done(ann.lock('candidate'));
    await done(subscribe(ann));
    await done(subscribe(watcher, '<filter type="xpath" select="/netconf-session-end"/>'));
    ann.channel.pause();
    while (!(await admin.lock('candidate')).ok)
      await emit(admin, 'test:alarm', { text: 'x'.repeat(100_000) }, 5);
    expect(await nextEvent(watcher)).toMatchObject({
      'netconf-session-end': { username: 'ann', 'termination-reason': 'other' },
    });
    expect(server.logged('session ended')).toMatchObject([
      { user: 'ann', failure: 'The session has fallen more than 20 notifications behind.' },
    ]);
  });
});

// Events and filters are bounded in bytes, and not only in number.
import { expect, it } from 'vitest';
import { emit, nextEvent, outcome, replayed, serveSite, subscribe } from '../access/nacm.js';
import { done } from '../model.js';

const KIB = 1024;
const ALARMS = '<filter><alarm xmlns="urn:test"/></filter>';

it('the replay log keeps the latest events that fit its size, without a gap', async () => {
  const { admin, ann } = await serveSite([], { limits: { replayLogBytes: 100 * KIB } });
  const levels = async () => (await replayed(ann, ALARMS)).map(({ alarm }) => Number(alarm.level));
  for (const level of [1, 2, 3, 4]) await emit(admin, 'test:alarm', { level, text: 'x'.repeat(20 * KIB) });
  expect(await levels()).toEqual([3, 4]);
  await emit(admin, 'test:alarm', { level: 5, text: 'x'.repeat(200 * KIB) });
  await emit(admin, 'test:alarm', { level: 6 });
  expect(await levels()).toEqual([6]);
});

it('a subscriber that reads gets an event larger than its queue, and one that does not loses its session', async () => {
  const { server, admin, ann } = await serveSite([], { limits: { queuedNotificationBytes: 256 * KIB } });
  const text = 'x'.repeat(300 * KIB);
  await done(subscribe(ann, ALARMS));
  await emit(admin, 'test:alarm', { text });
  expect(await nextEvent(ann)).toEqual({ alarm: { text } });
  ann.channel.pause();
  for (let i = 0; i < 40 && server.logged('session ended').length === 0; i++)
    await emit(admin, 'test:alarm', { text });
  expect(server.logged('session ended')).toMatchObject([
    { user: 'ann', failure: 'The session has fallen more than 256 KiB of notifications behind.' },
  ]);
});

it('the filters of all subscriptions share one limit', async () => {
  const { server, admin, ann } = await serveSite([], { limits: { subscriptionFilterBytes: 100 * KIB } });
  const long = `<filter><alarm xmlns="urn:test"><text>${'x'.repeat(30 * KIB)}</text></alarm></filter>`;
  await done(subscribe(ann, long));
  expect(await outcome(subscribe(admin, long))).toBe('resource-denied');
  expect(await outcome(subscribe(admin, `<filter type="xpath" select="${'/alarm|'.repeat(99)}/a"/>`))).toBe(
    'resource-denied',
  );
  await done(subscribe(await server.connect(), ALARMS));
  await ann.close();
  await done(subscribe(admin, long));
});

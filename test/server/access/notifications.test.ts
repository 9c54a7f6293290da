// RFC 8341 §3.4.6.
import { describe, expect, it } from 'vitest';
import { done } from '../model.js';
import {
  counter,
  deny,
  desk,
  emit,
  nacm,
  nextEvent,
  permit,
  replayed,
  ruleList,
  serveSite,
  site,
  subscribe,
} from './nacm.js';

const called = (owner) => `/test:site/desk[floor='1'][owner='${owner}']/called`;
const OURS = '<filter type="xpath" select="/alarm | /intrusion | /site"/>';
const CHANGES = '<filter type="xpath" select="/netconf-config-change"/>';

/** Which of four notifications reach a user. */
async function received(rules, settings = {}, user = 'ann') {
  const clients = await serveSite(rules, { settings });
  for (const name of ['test:alarm', 'test:intrusion', called('ann'), called('bob')])
    await emit(clients.admin, name);
  return (await replayed(clients[user], OURS)).map(
    (event) => event.site?.desk.owner ?? Object.keys(event)[0],
  );
}

describe('a notification', () => {
  it('always reaches admin, and anyone while enable-nacm is false (steps 1 and 2)', async () => {
    const all = ['alarm', 'intrusion', 'ann', 'bob'];
    expect(await received([deny('read')], {}, 'admin')).toEqual(all);
    expect(await received([deny('read')], { 'enable-nacm': false })).toEqual(all);
  });

  it('is never dropped if it is replayComplete or notificationComplete (step 3)', async () => {
    const { ann } = await serveSite([deny('read')]);
    await done(
      subscribe(ann, '<startTime>2000-01-01T00:00:00Z</startTime><stopTime>2001-01-01T00:00:00Z</stopTime>'),
    );
    expect([await nextEvent(ann), await nextEvent(ann)]).toEqual([
      { replayComplete: '' },
      { notificationComplete: '' },
    ]);
  });

  it.each([
    ['no rule, unless it is marked default-deny-all', [], ['alarm', 'ann', 'bob']],
    [
      'a rule for its name',
      [deny('read', { 'notification-name': 'alarm' }), permit('read')],
      ['intrusion', 'ann', 'bob'],
    ],
    [
      'a rule for its module',
      [deny('*', { 'module-name': 'test', 'notification-name': '*' })],
      ['ann', 'bob'],
    ],
    ['no rule for another module', [deny('read', { 'module-name': 'other' })], ['alarm', 'ann', 'bob']],
    [
      'no rule for rpcs or writes',
      [deny('read', { 'rpc-name': '*' }), deny('update')],
      ['alarm', 'ann', 'bob'],
    ],
    ['a path only if it is nested', [deny('read', { path: '/' })], ['alarm']],
    ['a path to it', [deny('read', { path: "/t:site/t:desk[t:owner='bob']/t:called" })], ['alarm', 'ann']],
    [
      'the right to read above it',
      [permit('read', { path: '/t:site/t:desk' }), deny('read', { path: '/t:site' })],
      ['alarm'],
    ],
  ])('is decided by %s (steps 7 to 10)', async (_, rules, expected) => {
    expect(await received(rules)).toEqual(expected);
  });

  it('otherwise follows read-default (step 11)', async () => {
    expect(await received([], { 'read-default': 'deny' })).toEqual([]);
  });

  it('follows a change of the rules within a subscription, and is counted when dropped', async () => {
    const { admin, ann } = await serveSite();
    await done(subscribe(ann, OURS));
    await emit(admin, 'test:alarm', { level: 1 });
    expect(await nextEvent(ann)).toEqual({ alarm: { level: '1' } });
    await done(
      admin.edit(
        'running',
        nacm(ruleList('more', 'staff', [deny('read', { 'notification-name': 'alarm' })])),
      ),
    );
    await emit(admin, 'test:alarm', { level: 2 });
    await emit(admin, called('ann'));
    expect(await nextEvent(ann)).toHaveProperty('site');
    expect(await counter(admin, 'denied-notifications')).toBe(1);
  });
});

describe('netconf-config-change', () => {
  const HIDE_BOB = [deny('read', { path: "/t:site/t:desk[t:owner='bob']" })];
  const lastEdits = async (client) => (await replayed(client, CHANGES)).at(-1)['netconf-config-change'].edit;

  it('lists only the edits of data that the subscriber may read', async () => {
    const { admin, ann } = await serveSite(HIDE_BOB);
    await done(admin.edit('running', site(`<name>new</name><vault><code>0</code></vault>${desk(4, 'bob')}`)));
    expect(await lastEdits(admin)).toHaveLength(3);
    expect(await lastEdits(ann)).toEqual({ target: '/t:site/t:name', operation: 'replace' });
  });

  it('does not name a partly hidden node that stands for many edits', async () => {
    const { admin, ann } = await serveSite(HIDE_BOB);
    await done(
      admin.edit('running', site(Array.from({ length: 120 }, (_, floor) => desk(floor, 'bob')).join(''))),
    );
    expect(await lastEdits(admin)).toEqual({ target: '/t:site', operation: 'merge' });
    expect(await lastEdits(ann)).toEqual({ operation: 'merge' });
  });

  it('cannot be probed for hidden edits with a filter', async () => {
    const { admin, ann } = await serveSite(HIDE_BOB);
    const probe = `<filter type="xpath" select="/netconf-config-change/edit[contains(target, 'bob')]"/>`;
    expect(await replayed(admin, probe)).toHaveLength(1);
    expect(await replayed(ann, probe)).toEqual([]);
  });
});

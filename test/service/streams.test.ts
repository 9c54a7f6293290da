import { once } from 'node:events';
import { expect, it } from 'vitest';
import { xpathFilter } from '../../datastore/read/filter.js';
import { formatPath } from '../../yang/data/path.js';
import { deny, desk, emit, nacm, nextEvent, ruleList, site, subscribe } from '../server/access/nacm.js';
import { done } from '../server/model.js';
import { jsonOf, refusalOf, serveDirectly } from './direct.js';

const CHANGES = '<filter type="xpath" select="/netconf-config-change"/>';

async function subscribeToSite({ service, direct }, terms = {}) {
  const filter = xpathFilter(service.schema, '/test:alarm | /test:site', []);
  const subscription = await direct.subscribe({ filter, ...terms });
  return { subscription, events: subscription[Symbol.asyncIterator]() };
}

it('gives a subscriber without a session its notifications as data, until it leaves', async () => {
  const parts = await serveDirectly();
  const { events } = await subscribeToSite(parts);
  await emit(parts.admin, "/test:site/desk[floor='1'][owner='ann']/called", { by: 'bob' });
  expect(jsonOf((await events.next()).value.data)).toEqual({
    'test:site': { desk: [{ floor: 1, owner: 'ann', called: { by: 'bob' } }] },
  });
  const waiting = events.next();
  parts.direct.hangUp();
  expect(await waiting).toEqual({ done: true, value: undefined });
});

it('tells a subscriber that has fallen behind, whether or not it asks', async () => {
  const parts = await serveDirectly([], { limits: { queuedNotifications: 5 } });
  const { subscription, events } = await subscribeToSite(parts);
  const overrun = once(subscription.overrun, 'abort');
  await emit(parts.admin, 'test:alarm', { level: 1 }, 6);
  await overrun;
  expect(await refusalOf(events.next())).toMatchObject({ tag: 'resource-denied' });
});

it('refuses terms that the rpc would refuse', async () => {
  const { direct } = await serveDirectly();
  expect(await refusalOf(direct.subscribe({ stopTime: 1 }))).toMatchObject({ tag: 'missing-element' });
});

it('ends subscriptions and watches when the server closes', async () => {
  const parts = await serveDirectly();
  const { events } = await subscribeToSite(parts);
  const trigger = { kind: 'on-change', syncOnStart: false };
  const updates = await parts.direct.watch({ datastore: 'running', trigger });
  const waiting = Promise.all([events.next(), updates.next()]);
  await parts.server.close();
  expect((await waiting).map(({ done }) => done)).toEqual([true, true]);
});

it('names the user of a change that no session made (RFC 6470 §2.2)', async () => {
  const { admin, direct } = await serveDirectly();
  await done(subscribe(admin, CHANGES));
  await direct.edit('running', { 'test:site': { name: 'x' } });
  expect((await nextEvent(admin))['netconf-config-change']['changed-by']).toEqual({
    username: 'admin',
    'session-id': '0',
    'source-host': '192.0.2.7',
  });
});

it("shows a watcher a NETCONF session's changes, under the rules of the moment", async () => {
  const { service, admin, as } = await serveDirectly();
  const filter = xpathFilter(service.schema, '/test:site/name | /test:site/desk[floor=3]', []);
  const updates = await as('ann').watch({ datastore: 'running', filter, trigger: { kind: 'on-change' } });
  const nextEdits = async () =>
    (await updates.next()).value.edits.map(
      ({ operation, instance }) => `${operation} ${formatPath(instance.path())}`,
    );
  expect(jsonOf((await updates.next()).value.data)).toEqual({ 'test:site': { name: 'hq' } });
  await done(admin.edit('running', site('<name>moved</name><fibre>unwatched</fibre>')));
  expect(await nextEdits()).toEqual(['replace /test:site/name']);
  const hidden = ruleList('more', 'staff', [deny('read', { path: '/t:site/t:desk' })]);
  await done(admin.edit('running', nacm(hidden) + site(`<name>again</name>${desk(3, 'eve')}`)));
  expect(await nextEdits()).toEqual(['replace /test:site/name']);
});

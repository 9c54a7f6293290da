import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Registry } from 'prom-client';
import { expect, it } from 'vitest';
import { routingApplications } from '../../../app/applications.js';
import { registerMetrics } from '../../../server/metrics/metrics.js';
import {
  deny,
  group,
  nacm,
  nextEvent,
  permit,
  replayed,
  ruleList,
  subscribe,
} from '../../server/access/nacm.js';
import { done } from '../../server/model.js';
import { scratch } from '../../support/cli.js';
import { A, allow, BASE, IMPACT, interlocks, jsonLines, LEAK, ROUTES } from '../../support/impact.js';
import { serve } from '../../support/server.js';

const guard = (name) => ({ name, context: 'peer', 'newly-accepted': { 'max-routes': 3 } });
const OVERRIDE = `<override-interlocks xmlns="${IMPACT}">Ticket 7</override-interlocks>`;
const ONLY_OURS = `<filter><interlock-event xmlns="${IMPACT}"/></filter>`;

async function watchedServer(configuration = interlocks(guard('g'))) {
  const routesDir = scratch({ table: jsonLines(ROUTES) });
  const registry = new Registry();
  const server = await serve({
    applications: routingApplications({ routesDir }),
    instrument: (observed) => registerMetrics(registry, observed),
  });
  const admin = await server.connect();
  await done(admin.edit('running', BASE + configuration));
  await done(subscribe(admin, ONLY_OURS));
  return {
    server,
    admin,
    routesDir,
    event: async () => (await nextEvent(admin))['interlock-event'],
    series: async () => (await registry.metrics()).match(/(?<=^signalbox_interlock_objections_total).*/gm),
  };
}

it('names the interlocks that refuse, or are overridden, in the log, a notification and a metric', async () => {
  const lenient = { ...guard('lenient'), 'newly-accepted': { 'max-routes': 9 } };
  const twice = { ...guard('g'), 'must-reject': { prefix: '10.4.0.0/16' } };
  const { server, admin, event, series } = await watchedServer(interlocks(twice, lenient));
  await done(admin.edit('candidate', LEAK));
  await admin.rpc('<validate><source><candidate/></source></validate>');
  await admin.edit('running', LEAK, '<test-option>test-only</test-option>');
  const { errors } = await admin.commit();
  expect(await event()).toEqual({
    interlock: 'g',
    outcome: 'refused',
    cause: 'interlock-broken',
    message: errors[0].message,
    datastore: 'running',
    operation: 'commit',
    username: 'admin',
    'session-id': String(admin.sessionId),
  });
  await done(admin.commit(OVERRIDE));
  expect(await event()).toMatchObject({ interlock: 'g', outcome: 'overridden', override: 'Ticket 7' });

  const entry = { user: 'admin', operation: 'commit', interlocks: ['g'], appTags: ['interlock-broken'] };
  expect(server.logged('change refused by interlocks')).toMatchObject([entry]);
  expect(server.logged('interlocks overridden')).toMatchObject([{ ...entry, override: 'Ticket 7' }]);
  expect(JSON.stringify(server.log)).not.toContain('10.4.0.0');
  expect(await series()).toEqual([
    '{interlock="g",outcome="refused"} 1',
    '{interlock="g",outcome="overridden"} 1',
    '{interlock="g",outcome="unenforced"} 0',
    '{interlock="lenient",outcome="refused"} 0',
    '{interlock="lenient",outcome="overridden"} 0',
    '{interlock="lenient",outcome="unenforced"} 0',
  ]);
});

it('tells of an undo that does harm, which it does not refuse', async () => {
  const { admin, event } = await watchedServer(LEAK + interlocks(guard('g')));
  await done(admin.edit('candidate', allow()));
  await done(admin.commit('<confirmed/>'));
  await admin.must('<cancel-commit/>');
  expect(await event()).toMatchObject({ outcome: 'unenforced', operation: 'revert', username: 'signalbox' });
});

it('tells of a reloaded table that does harm, which it does not refuse', async () => {
  const { admin, routesDir, event } = await watchedServer();
  await admin.get('/policy-contexts');
  const more = [1, 2, 3, 4].map((n) => ({ prefix: '10.1.0.0/16', neighbor: `${A}${n}` }));
  writeFileSync(join(routesDir, 'table'), jsonLines([...ROUTES, ...more]));
  await admin.must(
    '<reload-route-table xmlns="urn:signalbox:signalbox-policy"><route-table>table</route-table></reload-route-table>',
  );
  expect(await event()).toMatchObject({
    outcome: 'unenforced',
    operation: 'reload-route-table',
    message: expect.stringContaining('would newly accept 4 of its 14 routes'),
  });
});

it('tells a subscriber only what it may read, and the log all the same', async () => {
  const hidden = {
    ann: deny('read', { path: '/i:interlocks' }),
    bob: deny('read', { 'module-name': 'ietf-routing-policy' }),
    cat: deny('read', { 'module-name': 'signalbox-history' }),
  };
  const rules = Object.entries(hidden).map(([user, rule]) =>
    ruleList(user, user, [rule, permit('create update delete')]),
  );
  const groups = Object.keys(hidden)
    .map((user) => group(user, user))
    .join('')
    .replaceAll('</groups><groups>', '');
  const access = nacm(groups + rules.join('')).replace('<nacm ', `<nacm xmlns:i="${IMPACT}" `);
  const { server, admin, event } = await watchedServer(interlocks(guard('g')) + access);
  expect((await (await server.connectAs('ann')).edit('running', LEAK)).text).not.toContain('interlock');
  await done(admin.edit('running', LEAK, OVERRIDE));
  const [, whole] = [await event(), await event()];
  expect(server.logged('change refused by interlocks')).toMatchObject([{ user: 'ann', interlocks: ['g'] }]);

  const lastSeenBy = async (user) =>
    (await replayed(await server.connectAs(user), ONLY_OURS)).at(-1)?.['interlock-event'];
  expect(await lastSeenBy('ann')).toBeUndefined();
  expect(await lastSeenBy('bob')).toEqual({ ...whole, message: undefined });
  expect(await lastSeenBy('cat')).toEqual({ ...whole, override: undefined });
});

it('keeps the metric and the log entry small, however many and long the names are', async () => {
  const names = Array.from({ length: 103 }, (_, n) => `${1000 + n}${'x'.repeat(500)}`);
  const { server, admin, event, series } = await watchedServer(interlocks(...names.map(guard)));
  await admin.edit('running', LEAK);
  await event();
  const lines = await series();
  expect([lines.length, lines.at(-3)]).toEqual([3 * 101, '{interlock="(other)",outcome="refused"} 3']);
  expect(lines[0].length).toBeLessThan(200);
  const [entry] = server.logged('change refused by interlocks');
  expect(entry.moreInterlocks).toBe(83);
  expect(JSON.stringify(entry).length).toBeLessThan(3000);
});

it('logs the cause of any other refusal, without keys or values', async () => {
  const { server, admin } = await watchedServer();
  await admin.edit('running', interlocks({ ...guard('s3cret'), context: 'hunter2' }));
  expect(server.logged('request refused')).toMatchObject([
    {
      operation: 'edit-config',
      appTags: expect.arrayContaining(['instance-required']),
      paths: ['/signalbox-impact:interlocks/interlock/context'],
    },
  ]);
  expect(JSON.stringify(server.log)).not.toMatch(/s3cret|hunter2/);
});

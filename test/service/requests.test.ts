import { describe, expect, it } from 'vitest';
import { routingApplications } from '../../app/applications.js';
import { Cancelled } from '../../base/interruption.js';
import { xpathFilter } from '../../datastore/read/filter.js';
import { application, counter, deny, outcome, permit, site, siteSeenBy } from '../server/access/nacm.js';
import { done } from '../server/model.js';
import { jsonOf, refusalOf, serveDirectly } from './direct.js';

const named = (name) => ({ 'test:site': { name } });
const nameIn = async (client, datastore) => (await client.read(datastore)).json['test:site'].name;
const DELETE = { 'ietf-netconf:operation': 'delete' };

describe('a request without a session', () => {
  it('reads what NETCONF has written, and writes what NETCONF reads', async () => {
    const { admin, direct } = await serveDirectly();
    expect(await nameIn(direct, 'running')).toBe('hq');
    await direct.edit('running', {
      'test:site': { name: 'branch', desk: [{ floor: 1, owner: 'bob', '@': DELETE }] },
    });
    const { name, desk } = await siteSeenBy(admin);
    expect([name, desk.map(({ owner }) => owner)]).toEqual(['branch', ['ann', 'ann']]);
  });

  it('gets the snapshot of its time, however late that is written', async () => {
    const { direct } = await serveDirectly();
    const { data } = await direct.read('operational');
    await direct.edit('running', named('later'));
    expect(jsonOf(data)['test:site'].name).toBe('hq');
  });

  it('is refused what the constraints refuse', async () => {
    const { direct } = await serveDirectly();
    const edit = direct.edit('running', { 'test:site': { desk: [{ floor: 1, owner: 'ann', pin: '11' }] } });
    expect(await refusalOf(edit)).toMatchObject({ message: 'desk "1 ann": The pin is the phone number.' });
  });

  it("respects a session's lock, and can take none", async () => {
    const { admin, direct } = await serveDirectly();
    const running = { target: { running: [null] } };
    expect(await refusalOf(direct.invoke('lock', running))).toMatchObject({ tag: 'operation-not-supported' });
    await done(admin.lock('running'));
    expect(await refusalOf(direct.edit('running', named('x')))).toMatchObject({ tag: 'in-use' });
    expect(await refusalOf(direct.invoke('unlock', running))).toMatchObject({ tag: 'lock-denied' });
    await direct.invoke('kill-session', { 'session-id': Number(admin.sessionId) });
    await direct.edit('running', named('x'));
    expect(await nameIn(direct, 'running')).toBe('x');
    expect(await refusalOf(direct.invoke('close-session'))).toMatchObject({ tag: 'operation-not-supported' });
  });

  it('makes a confirmed commit only with a token, which others then need too', async () => {
    const { as, direct } = await serveDirectly();
    await direct.edit('candidate', named('trial'));
    const bare = direct.invoke('commit', { confirmed: [null] });
    expect(await refusalOf(bare)).toMatchObject({ tag: 'operation-not-supported' });
    await direct.invoke('commit', { confirmed: [null], persist: 'token' });
    expect(await nameIn(direct, 'running')).toBe('trial');
    expect(await refusalOf(as('admin').edit('running', named('x')))).toMatchObject({ tag: 'in-use' });
    expect(await refusalOf(as('admin').invoke('cancel-commit'))).toMatchObject({ tag: 'in-use' });
    await as('admin').invoke('cancel-commit', { 'persist-id': 'token' });
    expect(await nameIn(direct, 'running')).toBe('hq');
  });

  it('changes nothing once its client has gone', async () => {
    const { as, direct } = await serveDirectly();
    const leaving = as('admin');
    const edit = leaving.edit('running', named('x'));
    leaving.hangUp();
    await expect(edit).rejects.toBeInstanceOf(Cancelled);
    expect(await nameIn(direct, 'running')).toBe('hq');
  });
});

describe('access rules', () => {
  it('hide and guard data as they do for NETCONF', async () => {
    const { as, ann } = await serveDirectly([deny('read', { path: '/t:site/t:desk' })]);
    const seen = (await as('ann').read('running')).json['test:site'];
    expect(Object.keys(seen)).toEqual(['name', 'licence', 'other:note']);
    expect(Object.keys(await siteSeenBy(ann))).toEqual(['name', 'licence', 'note']);
    expect(await refusalOf(as('ann').edit('running', named('x')))).toMatchObject({ tag: 'access-denied' });
  });

  it.each([
    ['get', (client) => client.read('running-and-state')],
    ['get-config', (client) => client.read('candidate')],
    ['get-data', (client) => client.read('operational')],
    ['get-data', (client) => client.watch({ datastore: 'operational', trigger: { kind: 'on-change' } })],
    ['edit-config', (client) => client.edit('running', named('x'))],
    ['create-subscription', (client) => client.subscribe()],
    ['ping', (client) => client.invoke('ping')],
  ])('judge a request by the operation %s (RFC 8341 §3.2.3)', async (operation, request) => {
    const { as, admin } = await serveDirectly([deny('exec', { 'rpc-name': operation }), permit('*')]);
    expect(await refusalOf(request(as('ann')))).toMatchObject({
      tag: 'access-denied',
      message: `You have no right to invoke ${operation}.`,
    });
    expect(await counter(admin, 'denied-operations')).toBe(1);
  });
});

describe('a revision as a precondition', () => {
  it.each(['running', 'candidate', 'startup'])('lets one of two racing edits of %s win', async (target) => {
    const { direct } = await serveDirectly([], { boot: 'startup' });
    const { revision } = await direct.read(target);
    const [first, second] = await Promise.allSettled(
      ['a', 'b'].map((name) => direct.edit(target, named(name), { ifRevision: revision })),
    );
    expect(second.reason.errors).toMatchObject([{ tag: 'operation-failed', appTag: 'revision-mismatch' }]);
    expect(await direct.read(target)).toMatchObject({ revision: first.value, json: named('a') });
  });

  it("sees a NETCONF session's change, also of running under an unedited candidate", async () => {
    const { admin, direct } = await serveDirectly();
    const { revision } = await direct.read('candidate');
    expect(await outcome(admin.edit('running', site('<name>moved</name>')))).toBe('ok');
    const edit = direct.edit('candidate', named('x'), { ifRevision: revision });
    expect(await refusalOf(edit)).toMatchObject({ appTag: 'revision-mismatch' });
  });

  it('stays through an edit that changes nothing, a test and a restart', async () => {
    const { server, as, direct } = await serveDirectly();
    const { revision } = await direct.read('running');
    expect(await direct.edit('running', named('hq'))).toBe(revision);
    expect(await direct.edit('running', named('x'), { testOnly: true })).toBe(revision);
    await server.restart();
    expect(await as('admin').edit('running', named('x'), { ifRevision: revision })).not.toBe(revision);
  });
});

describe('the notes of an edit', () => {
  const lastCommit = async (client, service) => {
    const filter = xpathFilter(service.schema, '/commits', []);
    return (await client.read('operational', { filter })).json['signalbox-history:commits'].commit.at(-1);
  };

  it('are kept in the history', async () => {
    const applications = [application, ...routingApplications()];
    const { service, direct } = await serveDirectly([], { applications });
    await direct.edit('running', named('x'), { comment: 'why', override: 'urgent' });
    expect(await lastCommit(direct, service)).toMatchObject({
      user: 'admin',
      comment: 'why',
      override: 'urgent',
    });
  });

  it('are checked as the parameters of edit-config are', async () => {
    const applications = [application, ...routingApplications()];
    const { as, direct } = await serveDirectly([permit('*', { 'module-name': 'test' })], { applications });
    const refusals = [
      direct.edit('running', named('x'), { comment: 'x'.repeat(4097) }),
      direct.edit('running', named('x'), { comment: '\u0000' }),
      direct.edit('candidate', named('x'), { comment: 'why' }),
      direct.edit('running', named('x'), { override: ' ' }),
      as('ann').edit('running', named('x'), { override: 'urgent' }),
    ].map(refusalOf);
    expect((await Promise.all(refusals)).map(({ tag }) => tag)).toEqual([
      ...Array(4).fill('invalid-value'),
      'access-denied',
    ]);
    expect(await nameIn(direct, 'running')).toBe('hq');
  });

  it('cannot override where there is nothing to override', async () => {
    const { direct } = await serveDirectly();
    expect(await refusalOf(direct.edit('running', named('x'), { override: 'urgent' }))).toMatchObject({
      message: 'This server has no interlocks to override.',
    });
  });
});

describe('operations in JSON', () => {
  it('take their configuration and their filters', async () => {
    const { direct } = await serveDirectly();
    const running = { datastore: 'ietf-datastores:running' };
    await direct.invoke('edit-data', { ...running, config: named('inline') });
    const expected = { 'ietf-netconf-nmda:data': named('inline') };
    expect(await direct.invoke('get-data', { ...running, 'xpath-filter': '/test:site/name' })).toEqual(
      expected,
    );
    expect(await direct.invoke('get-data', { ...running, 'subtree-filter': named({}) })).toEqual(expected);
    const invalid = direct.invoke('validate', { source: { config: { 'test:site': { public: 'perhaps' } } } });
    expect(await refusalOf(invalid)).toMatchObject({ tag: 'invalid-value' });
  });

  it('give patches, ids and schemas as data', async () => {
    const { direct } = await serveDirectly();
    await direct.edit('running', named('x'));
    expect(await direct.invoke('get-commit', { id: '2' })).toEqual({
      'signalbox-history:differences': {
        'yang-patch': {
          'patch-id': 'commit 2',
          edit: [
            {
              'edit-id': '1',
              operation: 'replace',
              target: '/test:site/name',
              value: { 'test:name': 'x' },
              'source-value': { 'test:name': 'hq' },
            },
          ],
        },
      },
    });
    expect(await direct.invoke('rollback', { id: '1' })).toEqual({ 'signalbox-history:id': '3' });
    const sides = { source: 'ietf-datastores:running', target: 'ietf-datastores:candidate' };
    expect(await direct.invoke('compare', { ...sides, 'xpath-filter': '/test:site/fibre' })).toEqual({
      'ietf-nmda-compare:no-matches': [null],
    });
    const schema = await direct.invoke('get-schema', { identifier: 'other' });
    expect(schema['ietf-netconf-monitoring:data']).toMatch(/^module other \{/);
  });
});

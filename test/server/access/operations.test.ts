// RFC 8341 §3.4.4, and §3.4.5 for actions.
import { describe, expect, it } from 'vitest';
import { NC } from '../../support/client.js';
import { done, kill } from '../model.js';
import { counter, deny, desk, group, nacm, outcome, permit, ruleList, serveSite, site } from './nacm.js';

const PING = '<ping xmlns="urn:test"/>';
const WIPE = '<wipe xmlns="urn:test"/>';
const DELETE_STARTUP = '<delete-config><target><startup/></target></delete-config>';
const action = (owner, name) =>
  `<action xmlns="urn:ietf:params:xml:ns:yang:1">${site(desk(1, owner, `<${name}/>`))}</action>`;

describe('an rpc', () => {
  it('is permitted while enable-nacm is false (step 1)', async () => {
    const { ann } = await serveSite([deny('*')], { settings: { 'enable-nacm': false } });
    expect(await outcome(ann.rpc(WIPE))).toBe('ok');
  });

  it('is permitted to admin, whatever the rules say (step 2)', async () => {
    const { admin } = await serveSite([deny('*')]);
    await done(admin.edit('running', nacm(group('staff', 'admin'))));
    expect(await outcome(admin.rpc(WIPE))).toBe('ok');
  });

  it('is always permitted if it is close-session (step 3)', async () => {
    const { ann } = await serveSite([deny('*')], { settings: { 'exec-default': 'deny' } });
    expect(await outcome(ann.get())).toBe('access-denied');
    expect(await outcome(ann.rpc('<close-session/>'))).toBe('ok');
  });

  it('falls under the lists for "*" only if its user is in some group (steps 4 and 5)', async () => {
    const { server, admin, ann } = await serveSite();
    await done(admin.edit('running', nacm(ruleList('all', '*', [deny('exec')]))));
    expect(await outcome(ann.rpc(PING))).toBe('access-denied');
    expect(await outcome((await server.connectAs('bob')).rpc(PING))).toBe('ok');
  });

  it("is decided by the first rule that matches, in the lists of all the user's groups (steps 6 to 8)", async () => {
    const { admin, ann } = await serveSite([deny('exec', { 'rpc-name': 'get' })]);
    const lists =
      ruleList('z', 'guests', [deny('*')]) +
      ruleList('b', 'oncall', [
        permit('exec', { 'rpc-name': 'wipe' }),
        permit('exec', { 'rpc-name': 'get' }),
      ]) +
      ruleList('a', 'staff', [deny('exec')]);
    await done(admin.edit('running', nacm(group('oncall', 'ann') + lists)));
    expect(await outcome(ann.rpc(WIPE))).toBe('ok');
    expect(await outcome(ann.get())).toBe('access-denied');
    expect(await outcome(ann.rpc(PING))).toBe('access-denied');
  });

  it.each([
    ['its module', deny('exec', { 'module-name': 'test' }), 'access-denied'],
    ['its name', deny('*', { 'rpc-name': 'ping' }), 'access-denied'],
    ['any name', deny('read exec', { 'module-name': 'test', 'rpc-name': '*' }), 'access-denied'],
    ['another module', deny('exec', { 'module-name': 'other', 'rpc-name': 'ping' }), 'ok'],
    ['another name', deny('exec', { 'rpc-name': 'wipe' }), 'ok'],
    ['other operations', deny('create read update delete'), 'ok'],
    ['no operation', deny(''), 'ok'],
    ['notifications', deny('*', { 'notification-name': '*' }), 'ok'],
    ['all data', deny('*', { path: '/' }), 'ok'],
  ])('under a denying rule for %s (step 7)', async (_, rule, expected) => {
    const { ann } = await serveSite([rule]);
    expect(await outcome(ann.rpc(PING))).toBe(expected);
  });

  it('needs a rule if it is marked default-deny-all, or is kill-session or delete-config (steps 10 and 11)', async () => {
    const { server, admin, ann } = await serveSite([], { boot: 'startup' });
    const victim = await server.connect();
    const attempts = async () => [
      await outcome(ann.rpc(WIPE)),
      await outcome(kill(ann, victim.sessionId)),
      await outcome(ann.rpc(DELETE_STARTUP)),
    ];
    expect(await attempts()).toEqual(['access-denied', 'access-denied', 'access-denied']);
    await done(admin.edit('running', nacm(ruleList('more', 'staff', [permit('exec')]))));
    expect(await attempts()).toEqual(['ok', 'ok', 'ok']);
  });

  it('otherwise follows exec-default (step 12)', async () => {
    const { admin, ann } = await serveSite();
    expect(await outcome(ann.rpc(PING))).toBe('ok');
    await done(admin.edit('running', nacm('<exec-default>deny</exec-default>')));
    expect(await outcome(ann.rpc(PING))).toBe('access-denied');
  });

  it('is refused with its own path, before its parameters are looked at, and counted', async () => {
    const { admin, ann } = await serveSite([deny('exec')]);
    const reply = await ann.edit('running', '<nonsense/>');
    expect(reply.errors).toMatchObject([
      {
        tag: 'access-denied',
        path: '/nc:rpc/nc:edit-config',
        message: 'You have no right to invoke edit-config.',
      },
    ]);
    expect(reply.text).toContain(`<error-path xmlns:nc="${NC}">`);
    expect(await counter(admin, 'denied-operations')).toBe(1);
    expect(await counter(admin, 'denied-data-writes')).toBe(0);
  });

  it('has its own parameters explained to a user who may read nothing', async () => {
    const { ann } = await serveSite([], { settings: { 'read-default': 'deny' } });
    const { errors } = await ann.rpc('<ping xmlns="urn:test"><count>12</count></ping>');
    expect(errors).toMatchObject([{ appTag: 'must-violation', message: expect.stringContaining('"12"') }]);
  });
});

describe('an action', () => {
  it('follows exec-default (step 13)', async () => {
    const { admin, ann } = await serveSite();
    expect((await ann.rpc(action('bob', 'ring'))).body.rung).toBe('true');
    await done(admin.edit('running', nacm('<exec-default>deny</exec-default>')));
    expect(await outcome(ann.rpc(action('bob', 'ring')))).toBe('access-denied');
    expect(await counter(admin, 'denied-operations')).toBe(1);
  });

  it('is matched by a path to it or above it, and not by an rpc-name', async () => {
    const { ann } = await serveSite([
      deny('exec', { 'rpc-name': 'ring' }),
      permit('exec', { path: '/t:site/t:desk[t:owner=$USER]/t:ring' }),
      deny('exec', { path: '/t:site' }),
    ]);
    expect(await outcome(ann.rpc(action('ann', 'ring')))).toBe('ok');
    expect(await outcome(ann.rpc(action('bob', 'ring')))).toBe('access-denied');
  });

  it('needs a rule if it is marked default-deny-all', async () => {
    const { ann } = await serveSite([permit('exec', { path: "/t:site/t:desk[t:owner='ann']" })]);
    expect(await outcome(ann.rpc(action('ann', 'unlock')))).toBe('ok');
    expect(await outcome(ann.rpc(action('bob', 'unlock')))).toBe('access-denied');
  });

  it('needs the right to read the nodes above it, and does not tell whether they exist', async () => {
    const { ann } = await serveSite([deny('read', { path: '/t:site' }), permit('*')]);
    expect(await outcome(ann.rpc(action('bob', 'ring')))).toBe('access-denied');
    expect(await outcome(ann.rpc(action('nobody', 'ring')))).toBe('access-denied');
  });
});

// RFC 8341 §3.2.4, and §3.4.5 for reads.
import { describe, expect, it } from 'vitest';
import { serve } from '../../support/server.js';
import { done } from '../model.js';
import { deny, group, nacm, outcome, permit, ruleList, serveSite, siteSeenBy } from './nacm.js';

const desksSeenBy = async (client) =>
  [(await siteSeenBy(client)).desk ?? []].flat().map(({ floor, owner }) => `${floor} ${owner}`);

describe('a read', () => {
  it('shows everything to admin, and to anyone while enable-nacm is false (steps 1 and 2)', async () => {
    const { admin, ann } = await serveSite([deny('read')]);
    expect((await siteSeenBy(admin)).vault).toEqual({ code: '1234' });
    expect(await siteSeenBy(ann)).toBeUndefined();
    await done(admin.edit('running', nacm('<enable-nacm>false</enable-nacm>')));
    expect((await ann.getConfig('running')).data).toEqual((await admin.getConfig('running')).data);
  });

  it('by default omits only what is marked default-deny-all, /nacm included (steps 9 and 11)', async () => {
    const { admin, ann } = await serveSite();
    const { vault: _, ...open } = await siteSeenBy(admin);
    for (const { data } of [
      await ann.get(),
      await ann.getConfig('candidate'),
      await ann.getData('operational'),
      await ann.getData('intended'),
    ]) {
      expect(data.site).toEqual(open);
      expect(data.nacm).toBeUndefined();
    }
  });

  it('shows a marked node, and what is below it, by a rule', async () => {
    const { ann } = await serveSite([permit('read', { path: '/t:site' })]);
    expect((await siteSeenBy(ann)).vault).toEqual({ code: '1234' });
  });

  it('keeps the mark for the nodes below, when a rule covers only the marked node', async () => {
    const marked = `module marked { namespace "urn:marked"; prefix m; import test { prefix t; }
      import ietf-netconf-acm { prefix nacm; }
      container safe { nacm:default-deny-all; leaf label { type string; } }
      container shelf { choice kind { nacm:default-deny-all; leaf hidden { type string; } } leaf book { type string; } } }`;
    const inside = `module inside { namespace "urn:inside"; prefix i; import marked { prefix m; }
      augment /m:safe { leaf gold { type string; } } }`;
    const { ann } = await serveSite([permit('read', { 'module-name': 'marked', path: '/marked:safe' })], {
      otherYang: [marked, inside],
      config: `<safe xmlns="urn:marked"><label>a</label><gold xmlns="urn:inside">b</gold></safe>
        <shelf xmlns="urn:marked"><hidden>c</hidden><book>d</book></shelf>`,
    });
    expect((await ann.getConfig('running')).data).toEqual({ safe: { label: 'a' }, shelf: { book: 'd' } });
  });

  it('matches a module-name against the module that defines each node (step 6)', async () => {
    const { ann } = await serveSite([deny('read', { 'module-name': 'other' })]);
    const seen = await siteSeenBy(ann);
    expect(seen.name).toBe('hq');
    expect(seen.note).toBeUndefined();
  });

  it('passes over rules for other operations, for rpcs and for notifications (step 6)', async () => {
    const { ann } = await serveSite([
      deny('create update delete'),
      deny('read', { 'rpc-name': '*' }),
      deny('read', { 'notification-name': '*' }),
    ]);
    expect((await siteSeenBy(ann)).name).toBe('hq');
  });

  it.each([
    ['/t:site/t:desk', []],
    ["/t:site/t:desk[t:floor='1'][t:owner='ann']", ['1 bob', '2 ann']],
    ['/t:site/t:desk[ t:owner = "ann" ]', ['1 bob']],
    ["/t:site/t:desk[t:floor='01']", ['2 ann']],
    ['/t:site/t:desk[t:owner=$USER]', ['1 bob']],
    ["/t:site/t:desk[t:owner='$USER']", ['1 ann', '1 bob', '2 ann']],
    ["/test:site/desk[floor='2']/owner", ['1 ann', '1 bob']],
  ])('omits the entries that %s denies, or whose key it denies', async (path, expected) => {
    const { ann } = await serveSite([deny('read', { path })]);
    expect(await desksSeenBy(ann)).toEqual(expected);
  });

  it('gives each user their own value of $USER, and lets an earlier rule win (step 7)', async () => {
    const { server, admin, ann } = await serveSite([
      permit('read', { path: '/t:site/t:desk[t:owner=$USER]' }),
      deny('read', { path: '/t:site/t:desk/t:pin' }),
    ]);
    await done(admin.edit('running', nacm(group('staff', 'bob'))));
    const pins = async (client) => (await siteSeenBy(client)).desk.map(({ pin }) => pin);
    expect(await pins(ann)).toEqual(['7001', undefined, undefined]);
    expect(await pins(await server.connectAs('bob'))).toEqual([undefined, '7002', undefined]);
  });

  it('omits a permitted node below one that read-default denies (step 11)', async () => {
    const { admin, ann } = await serveSite([permit('read', { path: '/t:site/t:name' })], {
      settings: { 'read-default': 'deny' },
    });
    expect((await ann.get()).data).toBe('');
    await done(admin.edit('running', nacm(ruleList('more', 'staff', [permit('read', { path: '/t:site' })]))));
    expect(Object.keys((await ann.get()).data)).toEqual(['site']);
  });

  it('applies filters to what the user may read, so that they cannot probe the rest', async () => {
    const { admin, ann } = await serveSite([deny('read', { path: '/t:site/t:desk/t:pin' })]);
    const subtree = '<filter><site xmlns="urn:test"><desk><pin>7002</pin></desk></site></filter>';
    for (const probe of [
      (client) => client.get("/site/desk[pin='7002']/owner"),
      (client) => client.get("/site[contains(., '1234')]/name"),
      (client) => client.getConfig('running', subtree),
    ]) {
      expect((await probe(admin)).data).not.toBe('');
      expect((await probe(ann)).data).toBe('');
    }
  });

  it('is open to a new user of a server with no rules, who can write nothing (§3.4.1)', async () => {
    const server = await serve({ yang: 'leaf motd { type string; }' });
    const ann = await server.connectAs('ann');
    expect((await ann.get('/netconf-state/sessions')).data).toHaveProperty('netconf-state');
    expect(await outcome(ann.edit('running', '<motd xmlns="urn:test">hi</motd>'))).toBe('access-denied');
  });
});

describe('the rules', () => {
  it('count once they are in running, and outlive a restart', async () => {
    const { server, admin, ann } = await serveSite();
    await done(
      admin.edit('candidate', nacm(ruleList('more', 'staff', [deny('read', { path: '/t:site/t:desk' })]))),
    );
    expect(await desksSeenBy(ann)).toHaveLength(3);
    await done(admin.commit());
    expect(await desksSeenBy(ann)).toEqual([]);
    await server.restart();
    expect(await desksSeenBy(await server.connectAs('ann'))).toEqual([]);
  });

  it('are read back in a form that can be written again', async () => {
    const { admin } = await serveSite([
      deny('read', { path: '/t:site/t:desk[t:owner=$USER]/t:pin' }),
      deny('read', { path: '/t:site/o:note' }),
    ]);
    const before = await admin.getConfig('running');
    expect(before.data.nacm['rule-list'].rule.map(({ path }) => path)).toEqual([
      '/t:site/t:desk[t:owner=$USER]/t:pin',
      '/t:site/o:note',
    ]);
    await done(admin.edit('running', /<nacm.*<\/nacm>/s.exec(before.text)[0]));
    expect((await admin.getConfig('running')).data).toEqual(before.data);
  });

  it('are refused if a path names no node', async () => {
    const { admin } = await serveSite();
    for (const [path, cause] of [
      ['/t:site/t:dessk', 'test has no "dessk" there. Did you mean "desk"?'],
      ['/t:site/t:note', 'test has no "note" there.'],
      ['/site', '"site" needs the prefix of its module.'],
      ["/t:site/t:desk[t:pin='1']", '"pin" is not a key there.'],
      ["/t:site/t:desk[t:floor='top']", '"top"'],
      ["/t:site/t:desk[t:floor='1'][t:floor='2']", '"floor" is given twice.'],
      ['/t:site/t:desk[t:owner=$OWNER]', 'at "[owner=$OWNER]"'],
      ['/t:site/*', 'at "/*"'],
      ['//t:pin', 'Expected /name'],
      ['', 'Expected /name'],
      ['/t:ping', 'Name it with rpc-name.'],
      ['/t:alarm', 'Name it with notification-name.'],
    ]) {
      const { errors } = await admin.edit(
        'running',
        nacm(ruleList('bad', 'staff', [deny('read', { path })])),
      );
      expect(errors, path).toMatchObject([{ tag: 'invalid-value', message: expect.stringContaining(cause) }]);
      expect(errors[0].message).toContain('rule-list "bad", rule "r0"');
    }
  });
});

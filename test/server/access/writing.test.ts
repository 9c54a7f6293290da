// RFC 8341 §3.2.5 to §3.2.9, §3.4.3, and §3.4.5 for writes.
import { describe, expect, it } from 'vitest';
import { copy, done } from '../model.js';
import {
  counter,
  deny,
  desk,
  nacm,
  outcome,
  permit,
  ruleList,
  SITE,
  serveSite,
  site,
  siteSeenBy,
} from './nacm.js';

const write = (client, content, target = 'running') => outcome(client.edit(target, site(content)));
const OPEN = { settings: { 'write-default': 'permit' } };
const DELETE = 'nc:operation="delete"';
const WITHHELD = [
  {
    type: 'application',
    tag: 'access-denied',
    message: 'The request is refused because of data that you may not read.',
  },
];

describe('a write', () => {
  it('is denied by default, names the node, changes nothing and is counted (step 12)', async () => {
    const { admin, ann } = await serveSite();
    for (const target of ['running', 'candidate']) {
      expect((await ann.edit(target, site('<name>mine</name>'))).errors).toMatchObject([
        { tag: 'access-denied', path: '/t:site/t:name', message: 'You have no right to update site/name.' },
      ]);
      expect((await admin.getConfig(target)).data.site.name).toBe('hq');
    }
    expect(await counter(admin, 'denied-data-writes')).toBe(2);
    expect(await counter(admin, 'denied-operations')).toBe(0);
  });

  it('follows write-default, except in and below marked nodes (steps 10 and 12)', async () => {
    const { admin, ann } = await serveSite([], OPEN);
    expect(await write(ann, '<name>mine</name>')).toBe('ok');
    expect(await write(ann, '<licence><holder>ann</holder></licence>')).toBe('access-denied');
    expect(await write(ann, '<vault><code>0</code></vault>')).toBe('access-denied');
    expect(await outcome(ann.edit('running', nacm('<enable-nacm>false</enable-nacm>')))).toBe(
      'access-denied',
    );
    await done(
      admin.edit('running', nacm(ruleList('more', 'staff', [permit('update', { path: '/t:site' })]))),
    );
    expect(await write(ann, '<licence><holder>ann</holder></licence><vault><code>0</code></vault>')).toBe(
      'ok',
    );
  });

  it.each(['create', 'update', 'delete'])(
    'with the right to %s can do that alone (step 6)',
    async (right) => {
      const { ann } = await serveSite([permit(right, { path: '/t:site/t:desk' })]);
      const results = {
        create: await write(ann, desk(3, 'cy', '<phone>31</phone>')),
        update: await write(ann, desk(1, 'bob', '<phone>13</phone>')),
        delete: await write(ann, desk(2, 'ann', '', DELETE)),
      };
      expect(results).toEqual({
        create: 'access-denied',
        update: 'access-denied',
        delete: 'access-denied',
        [right]: 'ok',
      });
    },
  );

  it('needs the right for every node that it creates or deletes, however deep', async () => {
    const { ann } = await serveSite([deny('create delete', { path: '/t:site/t:desk/t:pin' })], OPEN);
    expect(await write(ann, desk(3, 'cy', '<pin>1</pin>'))).toBe('access-denied');
    expect(await write(ann, desk(1, 'bob', '', DELETE))).toBe('access-denied');
    expect(await write(ann, desk(1, 'bob', '<phone>12</phone>', 'nc:operation="replace"'))).toBe(
      'access-denied',
    );
    expect(await write(ann, desk(3, 'cy') + desk(2, 'ann', '', DELETE))).toBe('ok');
  });

  it('needs no right for what it names but leaves as it is, nor for the container above', async () => {
    const rules = [permit('*', { path: '/t:site/t:desk[t:owner=$USER]' })];
    const { ann } = await serveSite(rules);
    expect(await write(ann, `<name>hq</name>${desk(1, 'bob', '<phone>12</phone>')}${desk(5, 'ann')}`)).toBe(
      'ok',
    );
    expect(await write(ann, desk(5, 'bob'))).toBe('access-denied');
    expect(await write((await serveSite(rules, { config: '' })).ann, desk(5, 'ann'))).toBe('ok');
  });

  it('needs no right for what a when or a choice removes as a side effect', async () => {
    const { admin, ann } = await serveSite(
      [permit('*', { path: '/t:site/t:public' }), permit('*', { path: '/t:site/t:radio' })],
      {
        config: site('<public>true</public><banner>hi</banner><fibre>f</fibre>'),
      },
    );
    expect(await write(ann, `<banner ${DELETE}/>`)).toBe('access-denied');
    expect(await write(ann, `<fibre ${DELETE}/>`)).toBe('access-denied');
    expect(await write(ann, '<public>false</public><radio>r</radio>', 'candidate')).toBe('ok');
    expect(await outcome(ann.commit())).toBe('ok');
    expect(await siteSeenBy(admin)).toEqual({ public: 'false', radio: 'r' });
  });

  it("may move the user's own entry in either direction, but may not reorder the others", async () => {
    const { admin, ann } = await serveSite([permit('update', { path: '/t:site/t:queue[.=$USER]' })], {
      config: site('<queue>bob</queue><queue>ann</queue><queue>cy</queue>'),
    });
    const move = (name, where) =>
      write(ann, `<queue xmlns:y="urn:ietf:params:xml:ns:yang:1" y:insert=${where}>${name}</queue>`);
    expect(await move('ann', '"first"')).toBe('ok');
    expect(await move('ann', '"after" y:value="bob"')).toBe('ok');
    expect(await move('ann', '"last"')).toBe('ok');
    expect(await move('cy', '"first"')).toBe('access-denied');
    expect((await siteSeenBy(admin)).queue).toEqual(['bob', 'cy', 'ann']);
  });

  it('is judged by the rules from before it, also when it changes them', async () => {
    const { ann } = await serveSite([permit('*', { 'module-name': 'ietf-netconf-acm' })]);
    const opening = nacm('<write-default>permit</write-default>');
    expect(await outcome(ann.edit('running', opening + site('<name>mine</name>')))).toBe('access-denied');
    expect(await outcome(ann.edit('running', opening))).toBe('ok');
    expect(await write(ann, '<name>mine</name>')).toBe('ok');
  });
});

describe('a commit', () => {
  it('needs the right to each difference from running, whoever made it (§3.2.8)', async () => {
    const { admin, ann } = await serveSite([permit('update', { path: '/t:site/t:name' })]);
    expect(await outcome(ann.commit())).toBe('ok');
    await done(admin.edit('candidate', site(desk(9, 'zed'))));
    expect(await outcome(ann.commit())).toBe('access-denied');
    expect(await outcome(ann.rpc('<discard-changes/>'))).toBe('ok');
    expect(await write(ann, '<name>mine</name>', 'candidate')).toBe('ok');
    expect(await outcome(ann.commit())).toBe('ok');
    expect((await siteSeenBy(admin)).name).toBe('mine');
  });

  it('is undone without the rights that the undoing would need', async () => {
    const { admin, ann } = await serveSite([permit('create', { path: '/t:site' })]);
    await done(ann.edit('candidate', site(desk(9, 'zed'))));
    await done(ann.commit('<confirmed/>'));
    await done(ann.rpc('<cancel-commit/>'));
    expect((await siteSeenBy(admin)).desk).toHaveLength(3);
  });
});

describe('copy-config and delete-config', () => {
  it('save running as startup with no right to data (§3.2.6)', async () => {
    const { admin, ann } = await serveSite([deny('*', { path: '/' })], { boot: 'startup' });
    expect(await outcome(copy(ann, '<running/>', 'startup'))).toBe('ok');
    expect((await admin.getConfig('startup')).data).toEqual((await admin.getConfig('running')).data);
  });

  it('otherwise leave out of the source what the user may not read', async () => {
    const { admin, ann } = await serveSite([], {
      boot: 'startup',
      ...OPEN,
      config: site('<name>hq</name><vault><code>1</code></vault>'),
    });
    expect(await outcome(copy(ann, '<candidate/>', 'startup'))).toBe('ok');
    expect((await admin.getConfig('startup')).data).toEqual({ site: { name: 'hq' } });
  });

  it('need the right to delete what the target loses', async () => {
    const { admin, ann } = await serveSite([permit('exec')], { boot: 'startup', ...OPEN });
    await done(copy(admin, '<running/>', 'startup'));
    expect(await outcome(copy(ann, `<config>${SITE}</config>`, 'running'))).toBe('access-denied');
    expect(await outcome(ann.rpc('<delete-config><target><startup/></target></delete-config>'))).toBe(
      'access-denied',
    );
  });
});

describe('an error', () => {
  it('is the same whether or not a hidden node exists', async () => {
    const { ann } = await serveSite([deny('*', { path: '/t:site/t:desk' })]);
    for (const operation of ['merge', 'create', 'delete']) {
      for (const owner of ['bob', 'nobody']) {
        const entry = desk(
          1,
          owner,
          operation === 'delete' ? '' : '<phone>0</phone>',
          `nc:operation="${operation}"`,
        );
        expect((await ann.edit('running', site(entry))).errors).toEqual(WITHHELD);
      }
    }
  });

  it('does not name a hidden entry that the edit collides with', async () => {
    const { admin, ann } = await serveSite([deny('read', { path: "/t:site/t:desk[t:owner='bob']" })], OPEN);
    const collision = site(desk(3, 'ann', '<phone>12</phone>'));
    expect((await admin.edit('running', collision)).text).toContain('bob');
    expect((await ann.edit('running', collision)).errors).toEqual(WITHHELD);
  });

  it('about a node that is partly hidden keeps its tag and path, but not its message', async () => {
    const { ann } = await serveSite([deny('read', { path: '/t:site/t:desk/t:pin' })], OPEN);
    const reply = await ann.edit('running', site(desk(1, 'bob', '<phone>7002</phone>')));
    expect(reply.errors).toMatchObject([
      { tag: 'operation-failed', path: "/t:site/t:desk[t:floor='1'][t:owner='bob']" },
    ]);
    expect(reply.text).not.toContain('The pin is');
  });

  it("from validating another user's candidate shows only what may be read", async () => {
    const { admin, ann } = await serveSite([deny('read', { path: "/t:site/t:desk[t:floor='9']" })]);
    const broken = (floor) => desk(floor, 'zed', `<phone>${floor}</phone><pin>${floor}</pin>`);
    await done(admin.edit('candidate', site(broken(8) + broken(9))));
    const { errors } = await ann.rpc('<validate><source><candidate/></source></validate>');
    expect(errors).toMatchObject([{ message: 'desk "8 zed": The pin is the phone number.' }, ...WITHHELD]);
  });
});

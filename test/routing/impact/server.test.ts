import { expect, it } from 'vitest';
import { deny, group, nacm, outcome, permit, ruleList } from '../../server/access/nacm.js';
import { done } from '../../server/model.js';
import { DS, NMDA } from '../../support/client.js';
import { allow, applicationsOver, BASE, IMPACT, interlocks, LEAK, peer } from '../../support/impact.js';
import { serve } from '../../support/server.js';
import { explicit, linkState, policy, square, sr } from '../../support/sr-xml.js';

const HISTORY = 'urn:signalbox:signalbox-history';
const GUARD = interlocks({ name: 'g', context: 'peer', 'newly-accepted': { 'max-routes': 3 } });
const override = (reason = 'Ticket 7') =>
  `<override-interlocks xmlns="${IMPACT}">${reason}</override-interlocks>`;
const call = (name, parameters = '') => `<${name} xmlns="${IMPACT}">${parameters}</${name}>`;
const appTags = async (reply) => (await reply).text.match(/interlock-broken/g) ?? [];

/** Commit 1 leaks, commit 2 does not, and the candidate leaks again. Ann may write all data. */
async function guardedServer(rules = [], rest = '') {
  const server = await serve({ applications: applicationsOver() });
  const admin = await server.connect();
  const access = nacm(
    group('staff', 'ann') + ruleList('main', 'staff', [...rules, permit('create update delete')]),
  );
  await done(admin.edit('running', BASE + LEAK + GUARD + access + rest));
  await done(admin.edit('running', allow('10.0.0.0/14 16 16')));
  await done(admin.edit('candidate', LEAK));
  return { server, admin, ann: await server.connectAs('ann') };
}

const WAYS = {
  commit: (more) => `<commit>${more}</commit>`,
  'edit-config': (more) =>
    `<edit-config><target><running/></target><config>${LEAK}</config>${more}</edit-config>`,
  'edit-data': (more) =>
    `<edit-data xmlns="${NMDA}"><datastore xmlns:ds="${DS}">ds:running</datastore><config>${LEAK}</config>${more}</edit-data>`,
  'copy-config': (more) =>
    `<copy-config><target><running/></target><source><candidate/></source>${more}</copy-config>`,
  rollback: (more) => `<rollback xmlns="${HISTORY}"><id>1</id>${more}</rollback>`,
};

it.each(Object.keys(WAYS))(
  'refuses a leak by %s, unless it is overridden by one who has that right',
  async (name) => {
    const { server, admin, ann } = await guardedServer();
    expect(await appTags(admin.rpc(WAYS[name]('')))).toHaveLength(1);
    expect(await outcome(ann.rpc(WAYS[name](override())))).toBe('access-denied');
    await admin.must(WAYS[name](override()));
    expect(server.logged('commit').at(-1)).toMatchObject({ commit: 3, override: 'Ticket 7' });
    await server.restart();
    const { commit } = (await (await server.connect()).get('/commits')).data.commits;
    expect(commit.map((each) => each.override)).toEqual([undefined, undefined, 'Ticket 7']);
  },
);

it('reports the same to validate and test-only as to commit', async () => {
  const { admin } = await guardedServer();
  const { errors } = await admin.commit();
  expect(errors).toHaveLength(1);
  expect((await admin.rpc('<validate><source><candidate/></source></validate>')).errors).toEqual(errors);
  for (const target of ['running', 'candidate'])
    expect((await admin.edit(target, LEAK, '<test-option>test-only</test-option>')).errors).toEqual(errors);
});

it('lets a rule give the right to override, which needs a reason and a change to running', async () => {
  const { admin, ann } = await guardedServer([permit('exec', { 'rpc-name': 'override-interlocks' })]);
  expect(await outcome(ann.rpc(call('override-interlocks')))).toBe('ok');
  expect(await outcome(ann.commit(override(' ')))).toBe('invalid-value');
  expect(await outcome(admin.edit('candidate', LEAK, override()))).toBe('invalid-value');
  expect(await outcome(ann.commit(override()))).toBe('ok');
});

it.each([
  ['a set', { 'module-name': 'ietf-routing-policy' }],
  ['the context', { 'module-name': 'signalbox-policy' }],
])('tells nothing of routes to who may not read %s', async (_, target) => {
  const { ann } = await guardedServer([deny('read', target)]);
  const replies = [await ann.must(call('preview-commit')), await ann.commit()];
  expect(replies[0].body).toMatchObject({ partial: 'true', 'newly-accepted': '0' });
  for (const { text } of replies) {
    expect(text).toContain('data that you may not read');
    expect(text).not.toMatch(/10\.4\.0\.0|peer|allowed/);
  }
});

it('shows the contexts that a user may read, and counts only those', async () => {
  const path = `<path xmlns:p="urn:signalbox:signalbox-policy">/p:policy-contexts/p:context[p:name='secret']</path>`;
  const { admin, ann } = await guardedServer([], peer({ name: 'secret' }));
  const rule = `<rule-list><name>main</name><rule><name>hide</name>${path}<action>deny</action><access-operations>read</access-operations></rule></rule-list>`;
  await done(admin.edit('running', nacm(rule)));
  expect((await admin.must(call('preview-commit'))).body['newly-accepted']).toBe('8');
  const { body, text } = await ann.must(call('preview-commit'));
  expect(body).toMatchObject({ partial: 'true', 'newly-accepted': '4', violation: { interlock: 'g' } });
  expect(text).not.toContain('secret');
});

it('tells nothing of SR policies, the topology or the history to who may not read them', async () => {
  const hidden = ['ietf-network', 'signalbox-history'].map((name) => deny('read', { 'module-name': name }));
  const transport =
    square() + sr({ lists: { upper: [15012, 15024] }, policies: [policy([explicit('upper')])] });
  const { admin, ann } = await guardedServer(hidden, transport);
  await done(admin.edit('candidate', linkState('r1-r2', false)));
  expect((await admin.must(call('preview-commit'))).text).toContain('r1 &gt; r2');
  expect((await ann.must(call('preview-commit'))).text).not.toMatch(/r1|<sr-policy/);
  expect(await outcome(ann.rpc(call('simulate-failure', '<link>nowhere</link>')))).toBe('access-denied');
  expect(await outcome(ann.rpc(call('preview-commit', '<commit>9</commit>')))).toBe('access-denied');
});

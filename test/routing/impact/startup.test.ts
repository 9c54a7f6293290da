import { expect, it, vi } from 'vitest';
import { group, nacm, outcome, permit, ruleList } from '../../server/access/nacm.js';
import { done } from '../../server/model.js';
import { DS, NMDA } from '../../support/client.js';
import { allow, applicationsOver, BASE, IMPACT, interlocks, LEAK } from '../../support/impact.js';
import { DELETE } from '../../support/policy.js';
import { serve } from '../../support/server.js';

const LIMITS = { 'newly-accepted': { 'max-routes': 3 }, 'newly-rejected': { 'max-routes': 3 } };
const GUARD = interlocks({ name: 'g', context: 'peer', ...LIMITS });
const ACCESS = nacm(
  group('staff', 'ann') +
    ruleList('main', 'staff', [
      permit('read create update delete'),
      permit('exec', { 'rpc-name': 'delete-config' }),
    ]),
);
const OVERRIDE = `<override-interlocks xmlns="${IMPACT}">Ticket 7</override-interlocks>`;
const copy = (source, more = '') =>
  `<copy-config><target><startup/></target><source>${source}</source>${more}</copy-config>`;
const editData = (config, more = '') =>
  `<edit-data xmlns="${NMDA}"><datastore xmlns:ds="${DS}">ds:startup</datastore><config>${config}</config>${more}</edit-data>`;
const SAVE = copy('<running/>');
const appTags = async (reply) => (await reply).text.match(/interlock-broken/g) ?? [];
const lastCommit = async (server) =>
  [(await (await server.connect()).get('/commits')).data.commits.commit].flat().at(-1);

/** Running and startup are the same, and the candidate leaks. */
async function guardedServer() {
  const server = await serve({ applications: applicationsOver(), boot: 'startup' });
  const admin = await server.connect();
  await done(admin.edit('running', BASE + GUARD + ACCESS));
  await admin.must(SAVE);
  await done(admin.edit('candidate', LEAK));
  return { server, admin };
}

const WAYS = {
  'a copy of the candidate': (more) => copy('<candidate/>', more),
  'a copy of a configuration without the interlock': (more) => copy(`<config>${ACCESS}</config>`, more),
  'edit-data': (more) => editData(LEAK, more),
  'delete-config': (more) => `<delete-config><target><startup/></target>${more}</delete-config>`,
};

it.each(Object.keys(WAYS))('refuses harm to startup by %s, unless it is overridden', async (name) => {
  const { server, admin } = await guardedServer();
  const saved = (await admin.getConfig('startup')).data;
  expect(await appTags(admin.rpc(WAYS[name]('')))).toHaveLength(1);
  const denied = await (await server.connectAs('ann')).rpc(WAYS[name](OVERRIDE));
  expect(denied.errors).toMatchObject([{ message: 'You have no right to invoke override-interlocks.' }]);
  expect((await admin.getConfig('startup')).data).toEqual(saved);

  await admin.must(WAYS[name](OVERRIDE));
  await server.restart();
  const record = { datastore: 'startup', override: 'Ticket 7' };
  expect(server.logged('commit').at(-1)).toMatchObject(record);
  expect(server.logged('interlocks overridden')).toMatchObject([{ ...record, interlocks: ['g'] }]);
  expect(await lastCommit(server)).toMatchObject({ operation: 'load', override: 'Ticket 7' });
});

it('judges against running, so that small edits of startup do not add up unseen', async () => {
  const { admin } = await guardedServer();
  expect(await outcome(admin.edit('startup', LEAK))).toBe('unknown-element');
  await admin.must(editData(allow('10.0.0.0/14 16 16', '10.4.0.0/15 16 16')));
  expect((await admin.rpc(editData(LEAK))).errors).toEqual((await admin.commit()).errors);
  expect(await appTags(admin.rpc(editData(interlocks({ name: 'g', ...DELETE }) + LEAK)))).toHaveLength(1);
});

it('always saves running, and forgets an earlier override with the startup that it was for', async () => {
  const { server, admin } = await guardedServer();
  await admin.must(WAYS['delete-config'](OVERRIDE));
  await done(admin.commit(OVERRIDE));
  await admin.must(SAVE);
  await done(admin.edit('running', allow('10.0.0.0/13 16 16', '192.0.2.0/24 24 24')));
  await server.restart();
  const { operation, override } = await lastCommit(server);
  expect([operation, override]).toEqual(['load', undefined]);
});

it('starts from a startup that has become harmful, and says so', async () => {
  const { server, admin } = await guardedServer();
  await done(admin.commit(OVERRIDE));
  expect(await appTags(admin.rpc('<validate><source><startup/></source></validate>'))).toHaveLength(1);
  await server.restart();
  await vi.waitFor(
    () =>
      expect(server.logged('interlocks not enforced')).toMatchObject([
        { operation: 'load', user: 'signalbox', interlocks: ['g'], appTags: ['interlock-broken'] },
      ]),
    { timeout: 60_000 },
  );
  expect((await (await server.connect()).getConfig('running')).text).toContain('10.0.0.0/14');
});

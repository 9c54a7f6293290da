import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { scratch } from '../../support/cli.js';
import { Client, DELIMITER, helloOf, logIn } from '../../support/client.js';
import { moduleText } from '../../support/schema.js';
import { serve } from '../../support/server.js';
import { done, kill, tagsOf, twoSessions } from '../model.js';

const MONITORING = 'urn:ietf:params:xml:ns:yang:ietf-netconf-monitoring';
const CAPABILITY = 'urn:ietf:params:netconf:capability:';
const OLD = `module old { namespace "urn:old"; prefix o; include old-part; import lender { prefix l; revision-date 2020-01-01; }
  description "a < b & é"; revision 2021-02-03; feature fast; leaf gone { type l:word; } }`;
const lender = (revision) =>
  `module lender { namespace "urn:lender"; prefix l; revision ${revision}; typedef word { type string; } }`;
const FILES = {
  'old.yang': OLD,
  'old-part.yang': 'submodule old-part { belongs-to old { prefix o; } revision 2019-01-01; }',
  'lender@2020-01-01.yang': lender('2020-01-01'),
  'lender@2022-01-01.yang': lender('2022-01-01'),
  'new.yang': moduleText(
    'new',
    'import old { prefix o; } import lender { prefix l; revision-date 2022-01-01; } deviation /o:gone { deviate not-supported; }',
  ),
};

async function withModules() {
  const folder = scratch(FILES);
  const server = await serve({ yangDirs: [folder], modules: [{ name: 'old' }, { name: 'new' }] });
  return { folder, server, client: await server.connect() };
}

const state = async (client, name) =>
  (await client.get(`/netconf-state/${name}`)).data['netconf-state'][name];
const library = async (client) =>
  (await client.getData('operational', '<xpath-filter>/yang-library</xpath-filter>')).data['yang-library'];
const getSchema = (client, identifier, others = '') =>
  client.rpc(
    `<get-schema xmlns="${MONITORING}"><identifier>${identifier}</identifier>${others}</get-schema>`,
  );

describe('the capabilities', () => {
  it('include those that clients check for before they send anything', async () => {
    const { capabilities } = await (await serve()).connect();
    const expected = [
      'candidate:1.0',
      'writable-running:1.0',
      'validate:1.1',
      'confirmed-commit:1.1',
      'rollback-on-error:1.0',
      'xpath:1.0',
      'notification:1.0',
      'with-defaults:1.0?basic-mode=explicit&also-supported=report-all,report-all-tagged,trim',
    ];
    expect(capabilities).toEqual(expect.arrayContaining(expected.map((name) => CAPABILITY + name)));
    expect(capabilities.join()).not.toMatch(/:url|:startup/);
  });

  it('include startup, as the library and the monitored datastores do, when the server boots from it', async () => {
    const client = await (await serve({ boot: 'startup' })).connect();
    expect(client.capabilities).toContain(`${CAPABILITY}startup:1.0`);
    expect((await library(client)).datastore.map(({ name }) => name)).toContain('ds:startup');
    expect((await state(client, 'datastores')).datastore).toContainEqual({ name: 'startup' });
  });

  it('name the implemented YANG 1.0 modules, with features and deviations, and no others', async () => {
    const { client } = await withModules();
    expect(client.capabilities.filter((uri) => /^urn:(old|new|lender)/.test(uri))).toEqual([
      'urn:old?module=old&revision=2021-02-03&features=fast&deviations=new',
    ]);
  });

  it('are all in netconf-state', async () => {
    const { client } = await withModules();
    expect((await state(client, 'capabilities')).capability).toEqual(client.capabilities);
  });
});

describe('the YANG library', () => {
  const part = { name: 'old-part', revision: '2019-01-01' };
  const old = { name: 'old', revision: '2021-02-03', namespace: 'urn:old', feature: 'fast', submodule: part };

  it('lists modules, imports, submodules, features, deviations and datastores', async () => {
    const found = await library((await withModules()).client);
    expect(found['module-set'].module).toContainEqual({ ...old, deviation: 'new' });
    expect(found['module-set'].module).toContainEqual({ name: 'new', namespace: 'urn:new' });
    const lenders = found['module-set']['import-only-module'].filter(({ name }) => name === 'lender');
    expect(lenders.map(({ revision }) => revision)).toEqual(['2020-01-01', '2022-01-01']);
    expect(found.datastore.map(({ name }) => name)).toEqual([
      'ds:running',
      'ds:candidate',
      'ds:intended',
      'ds:operational',
    ]);
  });

  it('has the older form too', async () => {
    const { module } = (await (await withModules()).client.get('/modules-state')).data['modules-state'];
    expect(module).toContainEqual({
      ...old,
      deviation: { name: 'new', revision: '' },
      'conformance-type': 'implement',
    });
    expect(module).toContainEqual({
      name: 'lender',
      revision: '2020-01-01',
      namespace: 'urn:lender',
      'conformance-type': 'import',
    });
  });

  it('has the content-id of the hello, which changes with the modules and not with a restart', async () => {
    const { folder, server, client } = await withModules();
    const id = (await library(client))['content-id'];
    expect(client.capabilities).toContain(
      `${CAPABILITY}yang-library:1.1?revision=2019-01-04&content-id=${id}`,
    );
    expect(client.capabilities).toContain(
      `${CAPABILITY}yang-library:1.0?revision=2019-01-04&module-set-id=${id}`,
    );
    const idAfterRestart = async (changes = {}) =>
      (await library(await (await server.restart(changes)).connect()))['content-id'];
    expect(await idAfterRestart()).toBe(id);
    expect(await idAfterRestart({ boot: 'startup' })).not.toBe(id);
    writeFileSync(
      join(folder, 'old.yang'),
      OLD.replace('feature fast;', 'feature fast; leaf more { type empty; }'),
    );
    expect(await idAfterRestart()).not.toBe(id);
  });
});

describe('get-schema', () => {
  it('returns the text as one escaped text node in the monitoring namespace', async () => {
    const reply = await getSchema((await withModules()).client, 'old');
    expect(reply.data).toBe(OLD);
    expect(reply.text).toMatch(new RegExp(`<data xmlns="${MONITORING}">[^<]+</data>`));
  });

  it('serves every schema that is listed', async () => {
    const { client } = await withModules();
    const { schema } = await state(client, 'schemas');
    expect(schema).toContainEqual({
      identifier: 'old-part',
      version: '2019-01-01',
      format: 'ncm:yang',
      namespace: 'urn:old',
      location: 'NETCONF',
    });
    for (const { identifier, version } of schema) {
      const { data } = await getSchema(
        client,
        identifier,
        `<version>${version}</version><format>yang</format>`,
      );
      expect(data).toMatch(new RegExp(`module ${identifier} .*${version}`, 's'));
    }
  });

  it.each([
    ['odl', '', { tag: 'invalid-value', message: expect.stringContaining('Did you mean "old"') }],
    [
      'old',
      '<version>2000-01-01</version>',
      { tag: 'invalid-value', message: expect.stringContaining('2021-02-03') },
    ],
    ['old', '<format>yin</format>', { tag: 'invalid-value' }],
    ['lender', '', { tag: 'operation-failed', appTag: 'data-not-unique' }],
  ])('refuses %s %s', async (identifier, others, error) => {
    expect((await getSchema((await withModules()).client, identifier, others)).errors).toMatchObject([error]);
  });
});

describe('netconf-state', () => {
  it('shows who holds a lock', async () => {
    const { a, b } = await twoSessions();
    await done(b.lock('candidate'));
    const holder = {
      'locked-by-session': String(b.sessionId),
      'locked-time': expect.stringMatching(/^20\d\d-/),
    };
    expect((await state(a, 'datastores')).datastore).toEqual([
      { name: 'running' },
      { name: 'candidate', locks: { 'global-lock': holder } },
    ]);
  });

  it('lists each session with its counters', async () => {
    const { server, a } = await twoSessions();
    const ada = await server.connectAs('ada');
    await ada.getConfig('running');
    expect(await tagsOf(ada.rpc('<nonsense/>'))).toEqual(['operation-not-supported']);
    expect(await tagsOf(ada.request('<rpc'))).toEqual(['malformed-message']);
    expect((await state(a, 'sessions')).session[2]).toEqual({
      'session-id': '3',
      transport: 'ncm:netconf-ssh',
      username: 'ada',
      'source-host': '127.0.0.1',
      'login-time': expect.stringMatching(/^20\d\d-/),
      'in-rpcs': '2',
      'in-bad-rpcs': '1',
      'out-rpc-errors': '2',
      'out-notifications': '0',
    });
  });

  it('counts sessions by how they ended, and keeps their counts', async () => {
    const { server, a, b } = await twoSessions();
    await b.close();
    await done(kill(a, (await server.connect()).sessionId));
    const [dropped, rude] = [await server.connect(), await Client.open(await logIn({ port: server.port }))];
    dropped.channel.eof();
    rude.write(helloOf('0.9') + DELIMITER);
    await Promise.all([dropped.closed, rude.closed]);
    expect(await state(a, 'statistics')).toMatchObject({
      'in-sessions': '5',
      'dropped-sessions': '1',
      'in-bad-hellos': '1',
      'in-rpcs': '4',
    });
  });
});

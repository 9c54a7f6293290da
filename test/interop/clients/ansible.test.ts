import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { scratch } from '../../support/cli.js';
import { DS, NC, NMDA } from '../../support/client.js';
import { serveProcess } from '../../support/serve-process.js';
import { ansible, EXAMPLES, playbook } from '../support/clients.js';

const RP = 'urn:ietf:params:xml:ns:yang:ietf-routing-policy';

function content(names, { operation = 'merge', body = '' } = {}) {
  const statements = names.map((name) => `<statement><name>${name}</name>${body}</statement>`).join('');
  return `<config xmlns:nc="${NC}"><routing-policy xmlns="${RP}"><policy-definitions><policy-definition><name>in</name>
    <statements nc:operation="${operation}">${statements}</statements></policy-definition></policy-definitions></routing-policy></config>`;
}

const config = (names, options = {}, keywords = {}) => [
  'netconf_config',
  { content: content(names), ...options },
  keywords,
];
const outcomes = (results) =>
  results.map(({ failed, changed, msg }) => (failed ? msg : changed ? 'changed' : 'same'));
const namesIn = (text) => [...text.matchAll(/<statement>\s*<name>(\w+)/g)].map(([, name]) => name).join('');
const stored = async (server, datastore = 'running') =>
  namesIn((await (await server.connect()).getConfig(datastore)).text);

it('netconf_config changes once, shows a line diff, leaves check mode unapplied, and reorders by replace', async () => {
  const server = await serveProcess();
  const reordered = ['netconf_config', { content: content(['b', 'a'], { operation: 'replace' }) }];
  const results = await ansible(server.port, [
    config(['a']),
    config(['a']),
    config(['b'], {}, { diff: true }),
    config(['c'], {}, { check_mode: true }),
    reordered,
    reordered,
  ]);
  expect(outcomes(results)).toEqual(['changed', 'same', 'changed', 'changed', 'changed', 'same']);
  const { before, after } = results[2].diff;
  expect(after.split('\n').length - before.split('\n').length).toBe(3);
  expect(await stored(server)).toBe('ba');
});

it('netconf_config edits running, replaces everything, and works again after a refused commit', async () => {
  const server = await serveProcess();
  const dangling = content(['x'], { body: '<conditions><call-policy>nobody</call-policy></conditions>' });
  const results = await ansible(server.port, [
    config(['a'], { target: 'running' }),
    config(['a'], { target: 'running' }),
    ['netconf_config', { content: dangling }],
    config(['b']),
    ['netconf_get', { source: 'running' }],
    config(['c'], { default_operation: 'replace' }),
  ]);
  expect(outcomes(results)).toEqual([
    'changed',
    'same',
    expect.stringContaining('refers to "nobody"'),
    'changed',
    'same',
    'changed',
  ]);
  expect(namesIn(results[4].stdout)).toBe('ab');
  expect(await stored(server)).toBe('c');
});

it('netconf_config saves to startup, and its backup restores', async () => {
  const server = await serveProcess(['--boot', 'startup']);
  const folder = scratch();
  const backup = { backup: true, backup_options: { dir_path: folder, filename: 'backup.xml' } };
  expect(
    outcomes(
      await ansible(server.port, [config(['a'], { save: true }), config(['b']), config(['c'], backup)]),
    ),
  ).toEqual(['changed', 'changed', 'changed']);
  await server.stop('SIGKILL');
  const restarted = await serveProcess(['--boot', 'startup'], { dataDir: server.dataDir });
  expect(await stored(restarted)).toBe('a');

  const saved = readFileSync(join(folder, 'backup.xml'), 'utf8').replace(/<(\/?)data\b/g, '<$1config');
  expect(
    outcomes(
      await ansible(restarted.port, [['netconf_config', { content: saved, default_operation: 'replace' }]]),
    ),
  ).toEqual(['changed']);
  expect(await stored(restarted)).toBe('ab');
});

it('a confirmed commit through netconf_rpc stays if it is confirmed, and goes with its session if not', async () => {
  const server = await serveProcess();
  const onTrial = (name) => [
    config([name], { commit: false, lock: 'never' }),
    [
      'netconf_rpc',
      { rpc: 'commit', xmlns: NC, content: '<confirmed/><confirm-timeout>300</confirm-timeout>' },
    ],
  ];
  const results = await ansible(server.port, [
    ...onTrial('a'),
    ['netconf_config', { confirm_commit: true }],
    ...onTrial('b'),
    ['netconf_get', { source: 'running' }],
  ]);
  expect(results.filter(({ failed }) => failed)).toEqual([]);
  expect(namesIn(results.at(-1).stdout)).toBe('ab');
  await expect.poll(() => stored(server), { timeout: 60_000, interval: 500 }).toBe('a');
});

it('netconf_get takes every form of filter, and netconf_rpc reads <operational>', async () => {
  const server = await serveProcess();
  const subtree =
    '<routing-policy><policy-definitions><policy-definition><name>in</name></policy-definition></policy-definitions></routing-policy>';
  const [, ...reads] = await ansible(server.port, [
    config(['a']),
    ['netconf_get', { filter: subtree }],
    ['netconf_get', { filter: `<filter type="subtree">${subtree}</filter>`, lock: 'always' }],
    ['netconf_get', { filter: '/rt-pol:routing-policy', source: 'candidate' }],
    ['netconf_get', {}],
    ['netconf_rpc', { rpc: 'get-config', content: '<source><running/></source>' }],
    [
      'netconf_rpc',
      {
        rpc: 'get-data',
        xmlns: NMDA,
        content: `<datastore xmlns:ds="${DS}">ds:operational</datastore><with-origin/>`,
      },
    ],
  ]);
  expect(reads.map(({ stdout, msg }) => msg ?? namesIn(stdout))).toEqual(['a', 'a', 'a', 'a', 'a', 'a']);
  expect(reads.at(-1).stdout).toMatch(/:origin="\w+:intended"/);
});

it('the example playbook passes, and changes nothing when run again', async () => {
  const { port } = await serveProcess(['--demo']);
  for (const first of ['changed', 'same']) {
    const { status, results } = await playbook(port, join(EXAMPLES, 'ansible/customer.yml'));
    expect([status, ...outcomes(results)]).toEqual([0, first, 'same', 'same']);
  }
});

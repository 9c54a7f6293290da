// Tunnel state and replies over SSH, as yanglint judges them by the published modules and ours.
import { readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, it } from 'vitest';
import { routingApplications } from '../../../app/applications.js';
import { scratch } from '../../support/cli.js';
import { NC } from '../../support/client.js';
import { ACCEPT, ietf, prefixSet, prefixSets } from '../../support/policy.js';
import { serve } from '../../support/server.js';
import { explicit, LINE, policy, sr } from '../../support/sr-xml.js';
import {
  acl,
  attach,
  binding,
  DOWN,
  rdFilter,
  selector,
  sequence,
  tunnelPolicies,
  tunnels,
} from '../../support/tunnel-xml.js';
import { program, reference, run } from '../support/outside.js';

const OURS = resolve('yang/modules/signalbox');
const FOLDERS = [
  reference('yang/openconfig-current'),
  reference('yang/published'),
  reference('yang/extra'),
  OURS,
];
const FILES = FOLDERS.flatMap((folder) => readdirSync(folder).map((file) => resolve(folder, file)));
const fileOf = (name) => FILES.find((file) => new RegExp(`/${name}(@[\\d-]+)?\\.yang$`).test(file));

async function yanglint(modules, files, ...args) {
  const { status, stderr } = await run(
    program('yanglint', 'libyang2-tools'),
    ['-Q', '-i', ...FOLDERS.flatMap((folder) => ['-p', folder]), ...modules.map(fileOf), ...args],
    { cwd: scratch(files) },
  );
  return status === 0 ? 'valid' : stderr;
}

const TUNNEL_MODULES = ['iana-if-type', 'ietf-interfaces', 'tunnel-management', 'signalbox-tunnel'];

async function connect(config) {
  const client = await (await serve({ applications: routingApplications() })).connect();
  expect((await client.edit('running', config)).errors).toEqual([]);
  return client;
}

const CONFIG = [
  LINE + sr({ lists: { l: [16004] }, policies: [policy([explicit('l')])] }),
  ietf({ policies: { in: [{ actions: ACCEPT }] } }),
  tunnels({ lsp1: { label: [30, 31] }, te1: { 'sr-policy': { color: 1 } }, te2: DOWN }),
  tunnelPolicies({ p: sequence(['cr-lsp', 'lsp'], 3), q: binding('te2') }),
  acl('a', '192.0.2.0/24') + rdFilter(1, '64500:*'),
  selector('s', { acl: 'a', mode: 'deny' }, { rd: 1, apply: 'p' }) + attach('vpnv4', 's'),
].join('');

it('reports state that yanglint accepts', async () => {
  const client = await connect(CONFIG);
  const roots = 'ietf-interfaces:interfaces tunnelPolicys tunnelSelectors tunnel-filters bgp-router';
  const { text } = await client.get(`/${roots.replaceAll(' ', ' | /')}`);
  const [, state] = /<data>(.*)<\/data>/s.exec(text);
  const modules = [...TUNNEL_MODULES, 'signalbox-tunnel-deviations', 'signalbox-routing-deviations'];
  const judge = (xml) => yanglint(modules, { 'state.xml': xml }, '-t', 'data', '-e', 'state.xml');
  expect(state).toContain('<selection');
  expect(await judge(state)).toBe('valid');
  expect(await judge(state.replace(/<oper-status>\w+<\/oper-status>/, ''))).toContain('oper-status');
});

it('answers select-tunnel and trace-route as yanglint accepts', async () => {
  const client = await connect(CONFIG);
  const vpn = '<next-hop>10.0.0.4</next-hop><route-distinguisher>64500:1</route-distinguisher>';
  const trace = (attributes) =>
    `<trace-route xmlns="urn:signalbox:signalbox-trace"><policy>in</policy>
       <route><prefix>203.0.113.0/24</prefix>${attributes}</route><service-label>900</service-label></trace-route>`;
  for (const [operation, outcome] of [
    [`<select-tunnel xmlns="urn:signalbox:signalbox-tunnel">${vpn}</select-tunnel>`, 'selected'],
    [trace(vpn), 'tunnel'],
    [trace(`${vpn}<ext-community>color:00:1</ext-community>`), 'sr-policy'],
  ]) {
    const request = `<rpc xmlns="${NC}" message-id="1">${operation}</rpc>`;
    const { text } = await client.request(request);
    expect(text).toContain(`>${outcome}</outcome>`);
    const files = { 'rpc.xml': request, 'reply.xml': text };
    const modules = [...TUNNEL_MODULES, 'signalbox-trace'];
    expect(await yanglint(modules, files, '-t', 'nc-reply', '-R', 'rpc.xml', 'reply.xml')).toBe('valid');
  }
});

it('gives the answer that the manual shows for its example', async () => {
  const manual = readFileSync('docs/tunnels.md', 'utf8');
  const [config, request] = Array.from(manual.matchAll(/```xml\n(.*?)```/gs), ([, text]) => text);
  const client = await connect(config);
  const { text } = await client.request(`<rpc xmlns="${NC}" message-id="1">${request}</rpc>`);
  const [, reason] = /<reason[^>]*>(.*?)<\/reason>/s.exec(text);
  expect(manual.replaceAll('\n> ', ' ')).toContain(reason.replaceAll('&quot;', '"'));
});

const allSix = (matchType, mode) =>
  selector('s', {
    mode,
    apply: 'p',
    matchCondition: {
      matchIPv4NextHop: { matchType, prefixName: 'v4', aclNameOrNum: 'a' },
      matchIPv6NextHop: { ipv6PrefixName: 'v6' },
      matchRdFilter: { rdIndex: 1 },
    },
  });

it('accepts what the published module does, once the names in it exist', async () => {
  const sets = ietf({ sets: prefixSets(prefixSet('v4', 'ipv4'), prefixSet('v6', 'ipv6')) });
  const client = await connect(sets + acl('a') + rdFilter(1) + tunnelPolicies({ p: {} }));
  const documents = [
    allSix('matchNHopPF'),
    allSix('matchNHopAcl', 'permit'),
    allSix('matchNHopAcl', 'deny') + attach('vpnv6', 's'),
    selector('empty'),
    tunnelPolicies({ none: {}, bare: sequence([], 32), all: sequence(['gre', 'lsp', 'cr-lsp']) }),
    tunnelPolicies({ q: binding(undefined, { downSwitch: true, ignoreDestinationCheck: true }) }),
    tunnelPolicies({ q: binding(undefined, { nextHopAddress: '::ffff:10.0.0.4' }) }),
  ];
  for (const document of documents) {
    const files = { 'config.xml': document };
    const verdict = await yanglint(['tunnel-management'], files, '-t', 'config', '-e', 'config.xml');
    expect([verdict, (await client.edit('running', document)).errors], document).toEqual(['valid', []]);
  }
});

// A configuration in which every kind of derived data has something to give away, and a user to hide it from.
import { expect } from 'vitest';
import { routingServer } from '../fuzz/support/routing-server.js';
import { deny, group, NACM, NOTIFICATIONS, nextEvent, permit, ruleList } from '../server/access/nacm.js';
import { interlocks, matching } from './impact.js';
import {
  ACCEPT,
  bgpSet,
  contexts,
  ietf,
  OC_ACCEPT,
  ocBgpSet,
  ocPrefixSet,
  openconfig,
  prefixSet,
  prefixSets,
  REJECT,
} from './policy.js';
import {
  bindingSid,
  DELETE,
  dynamic,
  explicit,
  link,
  linkState,
  network,
  node,
  policy,
  router,
  sr,
} from './sr-xml.js';
import {
  acl,
  attach,
  binding,
  DOWN,
  interfaces,
  PE,
  rdFilter,
  selector,
  sequence,
  tunnelPolicies,
  tunnels,
} from './tunnel-xml.js';

const locator = (n) => ({ locator: { prefix: `2001:db8:${n}::/48` } });
const disjoint = { 'disjoint-path': { 'group-id': 4711 } };
const tp = (id) =>
  `<termination-point xmlns="urn:ietf:params:xml:ns:yang:ietf-network-topology"><tp-id>${id}</tp-id></termination-point></node>`;

/** r1 reaches r4 through r2, or at a higher cost through r3. r5 hangs on one link. */
const TOPOLOGY =
  network([
    router(1, locator(1)).replace('</node>', tp('eth-1')),
    router(2),
    router(3),
    router(4, locator(4)),
    router(5),
    link(1, 2, { id: 'wire-12', tp: 'eth-1', 'igp-metric': 1012, 'remote-ipv4-address': '10.1.2.2' }),
    link(1, 3, { id: 'wire-13', 'igp-metric': 1013 }),
    link(2, 4, { id: 'wire-24', 'igp-metric': 1024, affinity: 'red-1' }),
    link(3, 4, { id: 'wire-34', 'igp-metric': 1034 }),
    link(1, 5, { id: 'wire-15', 'igp-metric': 1015 }),
  ]) + network([node('spare-1')], {}, 'lab-1');

const SR = sr({
  affinities: ['red-1'],
  lists: {
    'sl-1': ['10.0.0.2', 15024],
    'sl-2': ['10.0.0.3', 77001],
    'sl-3': ['10.0.0.2'],
    'sl-4': ['10.9.9.9'],
  },
  policies: [
    policy(
      [explicit({ 'sl-1': 3001, 'sl-2': 3002 }, { preference: 2011 }), dynamic({}, { preference: 2000 })],
      {
        color: 1001,
        name: 'sr-1',
        description: 'text-1',
        ...bindingSid(15100),
      },
    ),
    policy(
      [
        dynamic({ affinities: { 'exclude-any': 'red-1' } }, { preference: 2003 }),
        explicit('sl-3', { preference: 2002 }),
      ],
      {
        color: 1002,
        name: 'sr-2',
      },
    ),
    policy([explicit('sl-4'), dynamic({ bounds: { 'igp-metric-bound': 1999 } })], {
      color: 1003,
      name: 'sr-3',
    }),
    policy([dynamic(disjoint)], { color: 1004, endpoint: '10.0.0.5', name: 'sr-4' }),
    policy([dynamic(disjoint)], { color: 1005, endpoint: '10.0.0.5', name: 'sr-5' }),
    policy([dynamic({}, { 'sid-dataplane-type': 'srv6' })], { color: 1006, name: 'sr-6' }),
    policy([dynamic()], { color: 1007, endpoint: '10.0.0.2', name: 'sr-7', ...bindingSid(15107) }),
  ],
});

const TUNNELS = [
  interfaces({ name: 'eth-1', type: 'ianaift:ethernetCsmacd' }),
  tunnels({
    l1: { label: 88001, 'next-hop': '10.8.8.1' },
    l2: { destination: '10.7.7.2' },
    t1: {},
    t2: { 'sr-policy': { color: 1001 } },
    t3: { 'sr-policy': { color: 1003 } },
  }),
  tunnelPolicies({ 'tp-1': sequence(['cr-lsp', 'lsp'], 2), 'tp-2': binding('t1') }),
  acl('acl-1', '10.0.0.0/24'),
  rdFilter(1, '64999:*'),
  selector('ts-1', { mode: 'permit', acl: 'acl-1', rd: 1, apply: 'tp-2' }, { mode: 'permit', apply: 'tp-1' }),
  attach('vpnv4', 'ts-1'),
].join('');

const community = (set) => ({
  'bgp-conditions': { 'origin-eq': 'igp', 'match-community-set': { 'community-set': set } },
});

const POLICIES = [
  ietf({
    sets: {
      ...prefixSets(
        prefixSet('ps-1', 'ipv4', '10.0.0.0/14 16 16'),
        prefixSet('ps-2', 'ipv4', '172.16.0.0/16 16 16'),
      ),
      'bgp-defined-sets': bgpSet('community', 'cs-1', '^never-1$'),
    },
    policies: {
      'in-1': [
        { name: 'st-1', conditions: community('cs-1'), actions: REJECT },
        { name: 'st-2', conditions: { 'call-policy': 'sub-1' }, actions: ACCEPT },
      ],
      'sub-1': [{ name: 'st-3', conditions: matching('ps-1'), actions: ACCEPT }],
      'idle-1': [
        { name: 'st-4', actions: ACCEPT },
        { name: 'st-5', actions: REJECT },
      ],
    },
  }),
  openconfig({
    sets: {
      ...prefixSets(ocPrefixSet('ps-3', 'IPV4', '172.17.0.0/16 exact')),
      'bgp-defined-sets': ocBgpSet('community', 'cs-2', ['64777:7771']),
    },
    policies: {
      'oc-1': [
        {
          name: 'st-6',
          actions: {
            ...OC_ACCEPT,
            'bgp-actions': {
              config: { 'set-local-pref': 55001 },
            },
          },
        },
      ],
    },
  }),
  contexts(
    { name: 'peer-1', 'route-table': 'table', ietf: { 'apply-policy': { 'import-policy': 'in-1' } } },
    {
      name: 'peer-2',
      'route-table': 'table',
      openconfig: { 'apply-policy': { config: { 'import-policy': 'oc-1' } } },
    },
    { name: 'peer-3', 'route-table': 'missing-3' },
  ),
].join('');

const INTERLOCKS = interlocks(
  { name: 'il-1', context: 'peer-1', direction: 'import', 'newly-accepted': { 'max-routes': 1 } },
  { name: 'il-2', description: 'why-2', 'must-stay-up': { color: 1006, endpoint: PE } },
);

const change = (color, endpoint, members, candidates = []) =>
  policy(candidates, { color, endpoint, ...members });

/** It sends each of the four SR notifications. */
const COMMITTED = sr({
  policies: [
    change(1002, PE, {}, [{}, { preference: 2004 }]),
    change(1008, PE, { name: 'sr-8', ...bindingSid(15100) }, [dynamic()]),
    change(1009, PE, { name: 'sr-9' }, [dynamic()]),
    change(1007, '10.0.0.2', {}, [{}, dynamic({}, { preference: 1, ...bindingSid(15207) })]),
  ],
});

/** It breaks both interlocks, and a policy goes down for the sake of another. */
const PENDING =
  ietf({ sets: prefixSets(prefixSet('ps-1', 'ipv4', '10.4.0.0/14 16 16')) }) +
  sr({ policies: [change(1006, PE, bindingSid(15107)), change(1009, PE, { [DELETE]: true })] }) +
  tunnels({ t1: DOWN }) +
  linkState('wire-34', false);

/** A rule that hides a path, which is written as in RFC 7951. In XML each name needs its module as a prefix. */
export function hide(written) {
  let module = '';
  const path = written.replace(/'[^']*'|([/[])(?:([\w-]+):)?([\w-]+)/g, (all, start, own, name) => {
    module = own ?? module;
    return start ? `${start}${module}:${name}` : all;
  });
  return deny('read', { path });
}

/** Startup has the first commit's configuration, running the second's, and the candidate a harmful change. */
export async function serveSecrets() {
  const served = await routingServer(TOPOLOGY + SR + TUNNELS + POLICIES + INTERLOCKS, { boot: 'startup' });
  const { server, admin } = served;
  const edit = async (target, config) => expect((await admin.edit(target, config)).errors).toEqual([]);
  await admin.must('<copy-config><target><startup/></target><source><running/></source></copy-config>');
  await edit('running', COMMITTED);
  await edit('candidate', PENDING);
  expect((await admin.commit()).errors).toMatchObject([
    { appTag: 'interlock-broken' },
    { appTag: 'interlock-broken' },
  ]);
  const ann = await server.connectAs('ann');
  const period = `<startTime>2000-01-01T00:00:00Z</startTime><stopTime>${new Date().toISOString()}</stopTime>`;
  return {
    ...served,
    ann,
    /** Gives ann these rules, and after them the right to everything but /nacm. */
    async restrict(...rules) {
      const closing = [{ 'module-name': 'ietf-netconf-acm', action: 'deny' }, permit('*')];
      const list = ruleList('main', 'staff', [...rules, ...closing]);
      await edit(
        'running',
        `<nacm xmlns="${NACM}" nc:operation="replace">${group('staff', 'ann')}${list}</nacm>`,
      );
    },
    /** The notifications of those commits, as `{ [name]: content }`. */
    async replay(client, filter = '') {
      await client.must(
        `<create-subscription xmlns="${NOTIFICATIONS}">${filter}${period}</create-subscription>`,
      );
      const events = [];
      while (!('notificationComplete' in (events.at(-1) ?? {}))) events.push(await nextEvent(client));
      return events.slice(0, -2);
    },
  };
}

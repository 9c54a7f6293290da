// The SR engine on real networks, and its state and notifications as yanglint judges them.
import { readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, it } from 'vitest';
import { routingApplications } from '../../app/applications.js';
import { createSrApplication } from '../../routing/sr/application.js';
import { findPolicy } from '../../routing/sr/state.js';
import { scratch, signalbox } from '../support/cli.js';
import { headend } from '../support/headend.js';
import { serve } from '../support/server.js';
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
  square,
  sr,
} from '../support/sr-xml.js';
import { program, python, reference, run } from './support/outside.js';

const imported = (file) =>
  headend(signalbox(['topology', reference('data/topologies', file), '--headend', '0']).stdout);

it.each([
  ['Abilene.graph', 2_660],
  ['Geant2012.graph', 129_696],
  ['rf1755.graph', 10_668_000],
  ['Cogentco.graph', 4_058_280],
  ['rf1239.graph', 151_370_800],
])('has the sum of shortest distances that networkx finds for %s', async (file, sum) => {
  const { network } = (await imported(file)).engine();
  const distances = network.routers.flatMap((router) => [...network.plane(0).toward([router])]);
  expect(distances.reduce((a, b) => a + b)).toBe(sum);
});

/** For each target, the least total of two disjoint paths as a minimum-cost flow; null if there are not two. */
const FLOWS = `
import json, sys, networkx as nx
job = json.load(sys.stdin)
graph = nx.MultiDiGraph()
for source, target, weight in job["arcs"]:
    graph.add_edge((source, "out"), (target, "in"), weight=weight, capacity=1)
for node in job["targets"]:
    graph.add_edge((node, "in"), (node, "out"), weight=0, capacity=job["through"])
graph.nodes[job["headend"], "out"]["demand"] = -2
def total(node):
    graph.nodes[node, "in"]["demand"] = 2
    try:
        return nx.network_simplex(graph)[0]
    except nx.NetworkXUnfeasible:
        return None
    finally:
        graph.nodes[node, "in"]["demand"] = 0
print(json.dumps([total(node) for node in job["targets"]]))`;

it.each([
  ['rf1755.graph', 'link'],
  ['rf1755.graph', 'node'],
  ['Cogentco.graph', 'node'],
])('finds in %s the %s-disjoint pairs that networkx does, to every node', async (file, type) => {
  const server = await imported(file);
  const { routers, arcs, headend: start } = server.engine().network;
  const targets = routers.filter((router) => router !== start).map(({ node }) => node);
  const policies = targets.flatMap(({ routerId }, i) => {
    const group = { 'group-id': i + 1, 'disjointness-type': `types:path-disjointness-${type}` };
    return [1, 2].map((color) =>
      policy([dynamic({ 'disjoint-path': group })], { color, endpoint: routerId }),
    );
  });
  await server.edit(sr({ policies }));
  const totals = targets.map(({ routerId }) => {
    const paths = [1, 2].map(
      (color) => findPolicy(server.engine(), { color, endpoint: routerId }).candidates[0].path,
    );
    expect(paths.filter(({ limitReached }) => limitReached)).toEqual([]);
    return paths[1].valid ? paths[0].computed.metric + paths[1].computed.metric : null;
  });

  const input = JSON.stringify({
    arcs: arcs.map(({ hop, link }) => [hop.from, hop.to, link.igpMetric]),
    headend: start.node.id,
    targets: targets.map(({ id }) => id),
    through: type === 'node' ? 1 : 2,
  });
  const { stdout, stderr } = await run(python(), ['-c', FLOWS], { input });
  expect(stderr).toBe('');
  expect(totals).toEqual(JSON.parse(stdout));
  expect(totals.some(Boolean)).toBe(true);
});

const FOLDERS = [reference('yang/published'), reference('yang/extra'), resolve('yang/modules/signalbox')];
const FILES = FOLDERS.flatMap((folder) => readdirSync(folder).map((file) => join(folder, file)));
const MODULES = createSrApplication().modules.map(({ name }) =>
  FILES.find((file) => new RegExp(`/${name}@[\\d-]+\\.yang$`).test(file)),
);

async function verdict(files, ...args) {
  const searched = FOLDERS.flatMap((folder) => ['-p', folder]);
  const yanglint = program('yanglint', 'libyang2-tools');
  const { status, stderr } = await run(yanglint, ['-Q', '-i', ...searched, ...MODULES, ...args], {
    cwd: scratch(files),
  });
  return status === 0 ? 'valid' : stderr;
}

const CONFIGURATION = [
  `<interfaces xmlns="urn:ietf:params:xml:ns:yang:ietf-interfaces"><interface><name>eth0</name>
     <type xmlns:t="urn:ietf:params:xml:ns:yang:iana-if-type">t:ethernetCsmacd</type></interface></interfaces>`,
  square(),
  network([
    link(1, 2, { tp: 'eth0' }),
    ...[1, 4].map((n) => node(`r${n}`, { locator: { prefix: `fc00:${n}::/32` } })),
  ]),
  sr({
    lists: {
      link: [15012, 16004, 'rt-types:ipv4-explicit-null-label'],
      twice: [16004, 16004],
      six: ['fc00:4::'],
    },
    policies: [
      policy([explicit({ link: 1, twice: 0 }, { preference: 200 }), dynamic()], { name: 'gold' }),
      policy([explicit('six')], { color: 2, name: 'six' }),
      policy([explicit('twice', bindingSid(16500)), explicit('twice', { preference: 1 })], { color: 3 }),
      policy([dynamic()], { color: 4, endpoint: '::' }),
      policy([dynamic()], { color: 5 }),
    ],
  }),
].join('');

it('reports state and sends notifications that yanglint accepts', async () => {
  const client = await (await serve({ applications: routingApplications() })).connect();
  await client.must('<create-subscription xmlns="urn:ietf:params:xml:ns:netconf:notification:1.0"/>');
  const removal = sr({ policies: [{ color: 2, endpoint: '10.0.0.4', [DELETE]: true }] });
  let state = '';
  for (const edit of [CONFIGURATION, linkState('r1-r2', false), removal]) {
    expect((await client.edit('running', edit)).errors).toEqual([]);
    const { text } = await client.get(
      '/ietf-routing:routing | /ietf-network:networks | /ietf-interfaces:interfaces',
    );
    [, state] = /<data>(.*)<\/data>/s.exec(text);
    expect(await verdict({ 'state.xml': state }, '-t', 'data', 'state.xml')).toBe('valid');
  }
  const broken = state.replace('<oper-state>UP', '<oper-state>SIDEWAYS');
  expect(await verdict({ 'state.xml': broken }, '-t', 'data', 'state.xml')).toContain('SIDEWAYS');

  const kinds = new Set();
  for (let text = ''; !text.includes('policy-unconfigured'); ) {
    ({ text } = await client.notification());
    const [kind] = /sr-policy-[a-z-]+-event/.exec(text) ?? [];
    if (!kind) continue;
    kinds.add(kind);
    const files = { 'state.xml': state, 'event.xml': text };
    expect(await verdict(files, '-t', 'nc-notif', '-O', 'state.xml', 'event.xml')).toBe('valid');
  }
  expect(kinds.size).toBe(4);
});

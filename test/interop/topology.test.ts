import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { scratch, signalbox } from '../support/cli.js';
import { collisions, readDrawing } from '../support/drawing.js';
import { program, python, reference, run } from './support/outside.js';

const NETWORKS = [
  ['Abilene.graph', '0_New_York', 11, 28],
  ['Cogentco.graph', '0', 197, 490],
  ['Geant2012.graph', '0_NL', 40, 122],
  ['Kdl.graphml', 'Rolla', 754, 899],
  ['caida-as7018.json', 'Muncie', 594, 1674],
  ['rf1239.graph', '0', 315, 1944],
  ['rf1755.graph', 'Vienna,+Austria241', 87, 322],
] as const;

const imported = (file, headend) =>
  signalbox(['topology', reference('data/topologies', file), '--headend', headend]).stdout;

it('knows every reference topology', () => {
  expect(readdirSync(reference('data/topologies')).sort()).toEqual(NETWORKS.map(([file]) => file));
});

it.each(NETWORKS)('imports all of %s as valid configuration', (file, headend, nodes, links) => {
  const input = imported(file, headend);
  expect([input.match(/<node-id>/g)?.length, input.match(/<link-id>/g)?.length]).toEqual([nodes, links]);
  expect(signalbox(['validate', '-'], { input })).toMatchObject({ status: 0, stderr: '' });
});

it('draws GEANT with every name clear of the others and of links that pass by', async () => {
  const cwd = scratch();
  signalbox(['paths', '-', '--svg', 'geant.svg'], { cwd, input: imported('Geant2012.graph', '0_NL') });
  const { labels, lines } = readDrawing(readFileSync(join(cwd, 'geant.svg'), 'utf8'));
  expect([labels.length, lines.length]).toEqual([40, 61]);
  expect(collisions(labels)).toEqual([]);
  for (const { from, to, about } of lines) {
    const points = Array.from({ length: 101 }, (_, step) =>
      from.map((start, axis) => start + ((to[axis] - start) * step) / 100),
    );
    const touched = labels.filter(({ left, right, top, bottom }) =>
      points.some(([x, y]) => x > left && x < right && y > top && y < bottom),
    );
    expect(touched, about).toHaveLength(2);
  }
  const rendered = await run(program('rsvg-convert', 'librsvg2-bin'), ['geant.svg', '-o', 'geant.png'], {
    cwd,
  });
  expect(rendered).toMatchObject({ status: 0, stderr: '' });
});

const WRITE_WITH_NETWORKX = `
import json, networkx as nx
g = nx.MultiDiGraph(nx.gnm_random_graph(12, 30, seed=1, directed=True), name="lab")
g.add_edge(*next(iter(g.edges())))
g = nx.relabel_nodes(g, {n: f'Z\\u00fcrich & "{n}"' for n in g})
for n, node in enumerate(g.nodes.values()):
    node.update(router_id=f"192.0.2.{n}", sid_index=50 + n)
for n, edge in enumerate(g.edges.values()):
    edge.update(weight=n + 1, delay=n * 1e3 + 1, adj_sid=15000 + n, srlg=[n, 99][: n % 3], affinity=["low cost"][: n % 2])
print(json.dumps([[*(g.nodes[end]["sid_index"] for end in (a, b)), *d.values()] for a, b, d in g.edges(data=True)]))
nx.write_gml(g, "net.gml", stringizer=str)
json.dump(nx.node_link_data(g), open("net.json", "w"))
for edge in g.edges.values():
    edge.update(srlg=str(edge["srlg"]), affinity=str(edge["affinity"]))
nx.write_graphml(g, "net.graphml")
nx.write_gexf(g, "net.gexf")
nx.write_pajek(g, "net.net")
`;

it('reads what NetworkX writes as NetworkX has it, and names the formats that it does not read', async () => {
  const cwd = scratch();
  const written = await run(python(), ['-c', WRITE_WITH_NETWORKX], { cwd });
  expect(written.status, written.stderr).toBe(0);
  const topology = (file) => signalbox(['topology', file, '--headend', 'Zurich_0', '--json'], { cwd });
  for (const file of ['net.gml', 'net.json', 'net.graphml']) {
    const { stdout } = topology(file);
    expect(signalbox(['validate', '-'], { input: stdout }), file).toMatchObject({ status: 0, stderr: '' });
    const plain = JSON.parse(stdout.replace(/signalbox-sr:|ietf-network-topology:/g, ''));
    const [{ node, link }] = plain['ietf-network:networks'].network;
    const indexOf = (id) => node.find((each) => each['node-id'] === id)['sid-index'];
    const edges = link.map(({ source, destination, latency, srlg = [], affinity = [], ...others }) => [
      ...[source['source-node'], destination['dest-node']].map(indexOf),
      ...[others['igp-metric'], latency, others['adjacency-sid'], srlg, affinity],
    ]);
    expect(edges, file).toEqual(JSON.parse(written.stdout));
  }
  expect(topology('net.gexf').stderr).toContain('The file is GEXF');
  expect(topology('net.net').stderr).toContain("The file is in Pajek's format");
});

import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { errorsOf, imported } from '../../../support/topology-import.js';

const REPETITA = `NODES 3
label x y
a 0 0
b 0 0
c 0 0

EDGES 3
label src dest weight bw delay
up 0 1 5 1000 70
down 1 0 6 1000 80
spur 0 2 7 1000 90
`;

const graphml = (body, keys = '', edgedefault = 'undirected') => `<?xml version="1.0"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">${keys}
<graph edgedefault="${edgedefault}"><node id="a"/><node id="b"/>
${body}
</graph></graphml>`;

const nodeLink = (links, nodes: object[] = [{ id: 'a' }, { id: 'b' }]) =>
  JSON.stringify({ nodes, links: links.map((link) => ({ source: 'a', target: 'b', ...link })) });

const named = (...names) =>
  nodeLink(
    [],
    names.map((name, id) => ({ id, name })),
  );

describe('REPETITA', () => {
  it('makes each edge a one-way link with its own metrics and adjacency SID', () => {
    const { link, values } = imported(REPETITA);
    expect(link[1]).toEqual({
      'link-id': 'down',
      source: { 'source-node': 'b' },
      destination: { 'dest-node': 'a' },
      'igp-metric': 6,
      latency: 80,
      'adjacency-sid': 24000,
    });
    expect(values('link', 'adjacency-sid')).toEqual([24000, 24000, 24001]);
  });

  it('says what it assumed and what it did not use', () => {
    expect(imported(REPETITA).notes).toEqual([
      'Imported 3 nodes and 3 links, with the headend "a".',
      'The latency of 3 links is from "delay", assumed to be in us (see --delay-unit).',
      'These node attributes are not used: "x", "y".',
      'These link attributes are not used: "bw".',
    ]);
  });

  it.each([
    ['CRLF and a byte order mark', `\ufeff${REPETITA.replaceAll('\n', '\r\n')}`],
    ['tabs and comments', `# A network\n${REPETITA.replaceAll(' ', '\t')}`],
    ['no headers', REPETITA.replace(/^label.*\n/gm, '')],
    ['columns in another order', REPETITA.replace(/ (\w+) (bw|1000) (\w+)$/gm, ' $3 $2 $1')],
    ['gzip', gzipSync(REPETITA)],
  ])('reads the same with %s', (_, content) => {
    expect(imported(content).link).toEqual(imported(REPETITA).link);
  });

  it.each([
    ['spur 0 2 7 1000 90\n', '', '7: EDGES announces 3 rows, but there are 2.'],
    ['NODES 3', 'NODES 2', '1: NODES announces 2 rows, but there are 3.'],
    [
      'b 0 0',
      'New York 0 0',
      '4: Expected 3 values (label x y) with blanks between them, but the row has 4.',
    ],
    ['spur 0 2', 'spur 0 3', '11: The dest "3" is not a node\'s row, from 0 to 2.'],
    ['0 1 5', '0 1 0', '9: The weight "0" is not a whole number from 1 to 4294967295.'],
    ['delay', 'delay\0', '8: The header has an invisible character in it.'],
    ['EDGES 3', 'EDGES', '7: Expected "EDGES" and the number of rows that follow, after the nodes.'],
  ])('refuses %j changed to %j', (from, to, error) => {
    expect(errorsOf(REPETITA.replace(from, to))).toEqual([error]);
  });
});

describe('GraphML', () => {
  it('lets an edge override the direction of its graph', () => {
    const edges = '<edge source="a" target="b"/><edge source="a" target="b" directed="false"/>';
    const { values } = imported(graphml(edges, '', 'directed'));
    expect(values('link', 'bidirectional')).toEqual([undefined, true]);
    expect(values('link', 'reverse-adjacency-sid')).toEqual([undefined, 24000]);
  });

  it("applies a key's default to its kind of element", () => {
    const keys = '<key id="w" for="edge" attr.name="Weight"><default>3</default></key>';
    const edges =
      '<edge source="a" target="b"/><edge source="a" target="b"><data key="w"> 8.0 </data></edge>';
    expect(imported(graphml(edges, keys)).values('link', 'igp-metric')).toEqual([3, 8]);
  });

  it.each([
    ['Z&#252;rich', 'Zurich'],
    ['&#x41;&amp;B', 'A_B'],
    ['x&amp;lt;y', 'x_lt_y'],
    ['<![CDATA[x&amp;y]]>', 'x_amp_y'],
    ['007', '007'],
    ['<y:ShapeNode xmlns:y="urn:y"><y:NodeLabel>Oslo</y:NodeLabel></y:ShapeNode>', 'Oslo'],
  ])('reads the label %s', (label, id) => {
    const file = graphml(
      `<node id="c"><data key="l">${label}</data></node>`,
      '<key id="l" attr.name="label"/>',
    );
    expect(imported(file).node[2]['node-id']).toBe(id);
  });

  it('reads any number of character references', () => {
    const nodes = Array.from({ length: 3000 }, (_, n) => `<node id="&#233;&amp;${n}"/>`);
    expect(imported(graphml(nodes.join(''))).node.at(-1)['node-id']).toBe('e_2999');
  });

  it.each([
    ['<edge source="a" target="z"/>', '4: The edge\'s target "z" is not the id of a node.'],
    ['<edge source="a"/>', '4: The <edge> has no "target" attribute.'],
    ['<node id="a"/>', '4: Two nodes have the id "a".'],
    ['<node id="c"><data key="k"/></node>', '4: No <key> has the id "k".'],
    ['<node id="c"><graph/></node>', '4: Nested graphs cannot be imported. Ungroup their nodes.'],
    ['<hyperedge/>', '4: A hyperedge is not a link. Replace it by a node with an edge to each end.'],
    ['</graph><graph>', '4: The file has a second <graph>. Give each a file of its own.'],
    ['<node id="c">', '5: The XML cannot be read: <node> from line 4 is not closed.'],
  ])('refuses %s with its line', (body, error) => {
    expect(errorsOf(graphml(body))).toEqual([error]);
    expect(errorsOf(graphml(body).replaceAll('\n', '\r\n'))).toEqual([error]);
  });

  it('refuses more keys than any graph needs', () => {
    const keys = Array.from({ length: 1001 }, (_, n) => `<key id="${n}"/>`).join('');
    expect(errorsOf(graphml('', keys))).toEqual(['2: The file has more than 1000 <key> elements.']);
  });

  it('refuses a DOCTYPE', () => {
    const file = graphml('<node id="&e;"/>').replace('\n', '\n<!DOCTYPE graphml [<!ENTITY e "c">]>');
    expect(errorsOf(file)).toEqual([
      expect.stringMatching(/^2: .*document type declarations are not allowed/),
    ]);
  });
});

describe('node-link JSON', () => {
  it('reads "edges", "directed", the name of the graph, TE metrics and SRLGs', () => {
    const edges = [{ source: 'a', target: 1, te_metric: 4, srlg: [7, 9] }];
    const network = imported(
      JSON.stringify({ directed: true, graph: { name: 'My net' }, nodes: [{ id: 'a' }, { id: 1 }], edges }),
    );
    expect(network['network-id']).toBe('My_net');
    expect(network.link).toMatchObject([{ 'link-id': 'a-1', 'te-metric': 4, srlg: [7, 9] }]);
    expect(network.link[0].bidirectional).toBeUndefined();
  });

  it('takes numbers as places in the array when no node has one as its id', () => {
    const file = nodeLink([{ source: 1, target: 0 }], [{ name: 'a' }, { id: 'b' }]);
    expect(imported(file).values('link', 'link-id')).toEqual(['b-a']);
  });

  it('takes NaN as missing and rounds long decimals, but leaves strings alone', () => {
    const { values } = imported(`{"nodes": [{"id": "a"}, {"id": "b", "name": "\\"NaN 1.50"}], "links": [
      {"source": "a", "target": "b", "delay": NaN, "dist": 100.10000000000000001}]}`);
    expect(values('node', 'node-id')).toEqual(['a', 'NaN_1.50']);
    expect(values('link', 'latency')).toEqual([501]);
  });

  it('reports every bad link with its line', () => {
    const file = `{"nodes": [{"id": "a"}, {"id": "b"}], "links": [
      {"source": "a", "target": "c"},
      {"source": "a", "target": "b", "delay": -1}]}`;
    expect(errorsOf(file)).toEqual([
      '2: The edge\'s target "c" is not the id of a node.',
      '3: The delay "-1" is not a number of at least 0, bare or with a unit (ns, us, ms, s).',
    ]);
  });
});

describe('nodes', () => {
  const many = (count) => named(...Array.from({ length: count }, (_, at) => `n${at + 1}`));

  it('are numbered from 1 in the order of the file', () => {
    const { node } = imported(many(300), { headend: 'n1' });
    expect(node[0]).toMatchObject({ 'router-id': '10.255.0.1', 'sid-index': 1 });
    expect(node[255]).toEqual({
      'node-id': 'n256',
      'router-id': '10.255.1.0',
      'sid-index': 256,
      srgb: ['16000..23999'],
      srlb: '15000..15999',
    });
  });

  it('are refused beyond the end of the SRGB', () => {
    expect(errorsOf(many(7999), { headend: 'n1' })).toEqual([]);
    expect(errorsOf(many(8000))).toEqual(['1: The SRGB has room for 7999 nodes, not 8000.']);
  });

  it('get distinct ids that are URIs', () => {
    const { values, notes } = imported(named('a', 'São Paulo', 'x', 'x', 'x_3', '東京', '<?>', '__proto__'));
    expect(values('node', 'node-id')).toEqual([
      'a',
      'Sao_Paulo',
      'x_3_',
      'x_4',
      'x_3',
      '%E6%9D%B1%E4%BA%AC',
      'node',
      '__proto__',
    ]);
    expect(notes).toContain('Renamed 5 nodes, as ids must be distinct URIs: "São Paulo" is "Sao_Paulo".');
  });

  it.each(['New_York', 'New York', '1'])('can be the headend by the name %j', (headend) => {
    expect(imported(named('Boston', 'New York'), { headend }).headend).toBe('New_York');
  });

  it.each([
    ['Paris', 'Several nodes are called "Paris". Choose from "Paris_1", "Paris_2".'],
    ['york', 'The file has no node "york". It has "New_York".'],
    ['New_Yrok', 'The file has no node "New_Yrok". Did you mean "New_York"?'],
  ])('are suggested for the headend %j', (headend, error) => {
    expect(errorsOf(named('Paris', 'Paris', 'New York'), { headend })).toEqual([error]);
  });
});

describe('links', () => {
  it('are told apart when they are parallel and their own ids repeat', () => {
    const { values } = imported(nodeLink([{ id: 0 }, { id: 0 }]));
    expect(values('link', 'link-id')).toEqual(['a-b.1', 'a-b.2']);
    expect(values('link', 'reverse-adjacency-sid')).toEqual([24000, 24001]);
  });

  it('are left out with a note when they end where they start', () => {
    const { link, notes } = imported(nodeLink([{ target: 'a' }]));
    expect(link).toEqual([]);
    expect(notes).toContain('Left out 1 link (line 1) from a node to itself.');
  });

  it('have their weights rounded only when a scale is given', () => {
    const file = nodeLink([{ weight: 0.256 }]);
    expect(errorsOf(file)).toEqual([expect.stringContaining('Give --metric-scale')]);
    expect(imported(file, { metricScale: 100 }).values('link', 'igp-metric')).toEqual([26]);
  });

  it.each([
    [{ delay: 3 }, {}, 3],
    [{ delay: 3 }, { delayUnit: 'ms' }, 3000],
    [{ delay: '2.5 ms' }, { delayUnit: 's' }, 2500],
    [{ delay: '40µs' }, {}, 40],
    [{ Latency_ms: 4 }, { delayUnit: 's' }, 4000],
    [{ delay: 0 }, {}, 1],
    [{ delay: 9, dist: 100 }, {}, 9],
    [{ dist: 100 }, {}, 500],
    [{ length: 100 }, { distanceUnit: 'mi' }, 805],
    [{ delay: null }, {}, undefined],
  ])('with %j and the options %j have the latency %j', (link, options, latency) => {
    expect(imported(nodeLink([link]), options).values('link', 'latency')).toEqual([latency]);
  });

  it('get their latency from the great circle, and none where a place is missing', () => {
    const nodes = [{ id: 'a', lat: 0, lon: 179.5 }, { id: 'b', Latitude: 0, Longitude: -179.5 }, { id: 'c' }];
    const { values, notes } = imported(nodeLink([{}, { target: 'c' }], nodes));
    // One degree of the equator is 111.2 km.
    expect(values('link', 'latency')).toEqual([556, undefined]);
    expect(notes).toContainEqual(expect.stringContaining('There is no latency for 1 link'));
  });
});

describe('any file', () => {
  it.each([
    ['', '1: The file is empty.'],
    [
      '?',
      '1: The file is neither REPETITA, which starts with "NODES", nor GML, nor GraphML, nor node-link JSON.',
    ],
    ['<other/>', '1: Expected <graphml>, but found <other>.'],
    ['[]', '1: Node-link JSON is an object with "nodes", and with "links" or "edges".'],
    ['{"nodes": [], "links": []}', '1: The file has no nodes.'],
  ])('is refused if it is %j', (content, error) => {
    expect(errorsOf(content)).toEqual([error]);
  });

  it('is refused if it unpacks to more than the limit', () => {
    expect(errorsOf(gzipSync(Buffer.alloc(33 * 2 ** 20), { level: 1 }))).toEqual([
      'net holds more than 32 MiB, which is the limit for a topology.',
    ]);
  });

  it.each([
    ['<graphml>', '<a/>'],
    ['{"nodes": [', '{},'],
    ['NODES 1', '\na'],
    ['graph [', ' a 1'],
  ])('is refused if %s is followed by too many of %j', (start, item) => {
    expect(errorsOf(start + item.repeat(1_000_001))).toEqual([
      'net has more than 1000000 items, which is the limit for a topology.',
    ]);
  });

  it('gives a result or a refusal however it is damaged', () => {
    const samples = fc.constantFrom(
      REPETITA,
      graphml('<edge source="a" target="b"/>'),
      nodeLink(
        [{ delay: 1, affinity: ['red'], 'admin-group': 5 }],
        [{ id: 'a', srgb: '16..99', sid: 3 }, { id: 'b' }],
      ),
      'graph [ node [ id 0 label "a" router_id "10.0.0.1" ] node [ id 1 ] edge [ source 0 target 1 srlg 1 srlg 2 ] ]',
    );
    const insert = fc.oneof(
      fc.string({ unit: 'binary', maxLength: 3 }),
      fc.constantFrom('<constructor/>', '\\ud800', 'null', '\n', '1e999'),
    );
    const damaged = fc.property(samples, fc.nat(), fc.nat(12), insert, (sample, place, cut, text) => {
      const at = place % sample.length;
      expect(() => errorsOf(sample.slice(0, at) + text + sample.slice(at + cut))).not.toThrow();
    });
    fc.assert(damaged, { seed: 1, numRuns: 1500 });
  });
});

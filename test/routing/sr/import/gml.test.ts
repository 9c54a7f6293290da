import { expect, it } from 'vitest';
import { errorsOf, imported } from '../../../support/topology-import.js';

const gml = (body = '', head = '') => `graph [ ${head}
  node [ id 0 label "a" ]
  node [ id 1 label "b" ]
  ${body}
]`;

it('reads two nodes and a link, both ways unless the graph is directed', () => {
  const edge = 'edge [ source 0 target 1 ]';
  const { values } = imported(gml(edge));
  expect([values('node', 'node-id'), values('link', 'link-id')]).toEqual([['a', 'b'], ['a-b']]);
  expect(values('link', 'bidirectional')).toEqual([true]);
  expect(imported(gml(edge, 'directed 1')).values('link', 'bidirectional')).toEqual([undefined]);
});

it('reads what the Topology Zoo writes: places, repeated labels, parallel edges and some ids', () => {
  const network = imported(`graph [
    Source "http://example.net/?a=1&b=2#map [old]"  label "Some Net"
    node [ id 0 label "a" Longitude 179.5 Latitude 0 Internal 1 ]
    node [ id 1 label "None" Longitude -179.5 Latitude 0.0 ]
    node [ id 2 label "None" hyperedge 1 ]
    edge [ source 0 target 1 id "e7" ] edge [ source 0 target 1 ] edge [ source 0 target 1 ]
  ]`);
  expect(network['network-id']).toBe('Some_Net');
  expect(network.values('node', 'node-id')).toEqual(['a', 'None_2', 'None_3']);
  expect(network.values('link', 'link-id')).toEqual(['e7', 'a-None_2.1', 'a-None_2.2']);
  expect(network.values('link', 'latency')).toEqual([556, 556, 556]);
  expect(network.notes).toContain('These graph attributes are not used: "Source".');
});

it('reads the lists and missing numbers of NetworkX', () => {
  const { link } = imported(
    gml(`edge [ source 0 target 1 key 0 srlg "_networkx_list_start" srlg 7 affinity "[]" delay NAN ]
         edge [ source 0 target 1 key 1 affinity "_networkx_list_start" affinity "low cost" weight 1.E1 ]`),
  );
  expect(link).toMatchObject([{ srlg: [7] }, { affinity: ['low cost'], 'igp-metric': 10 }]);
  expect([link[0].affinity, link[0].latency]).toEqual([undefined, undefined]);
});

it.each([
  ['a creator, as igraph and yEd write', (text) => `Creator "x"\nVersion 1\n${text.replace(' [', '\n[')}`],
  ['comments', (text) => `# graph {\n${text.replaceAll('\n', ' # "]\n')}`],
  ['no blanks', (text) => text.replace(/\s*([[\]"])\s*/g, '$1')],
  ['CRLF and a byte order mark', (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`],
  ['graphics', (text) => text.replace('id 1', 'id 1 graphics [ id 9 Line [ label "x" ] ]')],
])('reads the same with %s', (_, respell) => {
  const text = gml('edge [ source 0 target 1 weight 4 ]');
  expect(imported(respell(text)).configuration).toEqual(imported(text).configuration);
});

it.each([
  ['Z&#252;rich', 'Zurich'],
  ['Z&uuml;rich', 'Zurich'],
  ['&#x41;&amp;lt;', 'A_lt'],
  ['AT&T;&#99999999;', 'AT_T_99999999'],
])('reads the label %s', (label, id) => {
  expect(imported(gml(`node [ id 2 label "${label}" ]`)).node[2]['node-id']).toBe(id);
});

it.each([
  ['edge [ source 0 target 5 ]', '4: The edge\'s target "5" is not the id of a node.'],
  ['edge [ source 0 ]', '4: The edge has no "target".'],
  ['edge [ source 0 source 1 target 1 ]', '4: The edge has "source" twice.'],
  [
    'edge [ source 0 target 1 weight 1 weight 2 ]',
    '4: The weight "1 2" is not a whole number from 1 to 4294967295.',
  ],
  ['node [ label "c" ]', '4: The node has no "id".'],
  ['node [ id ]', '4: The key "id" has no value.'],
  ['node [ id 2 3 ]', '4: Expected a key, but found "3".'],
  ['node [ id 2 label "c ]', '4: The string is not closed.'],
  ['node [ id 2', '1: The list "graph" is not closed.'],
  ['node 2', '4: "node" needs a list in square brackets.'],
  ['node [ id 2 isGroup 1 ]', '4: Nested graphs cannot be imported. Ungroup their nodes.'],
  ['directed 2', '4: "directed" must be 0 or 1, not "2".'],
  [']', '5: This "]" closes nothing.'],
  ['] node [ id 2', '4: The node is outside the graph, which a "]" has closed.'],
  ['] graph [', '4: The file has a second graph. Give each a file of its own.'],
])('refuses %s with its line', (body, error) => {
  expect(errorsOf(gml(body))).toEqual([error]);
});

it('refuses lists that nest too deep', () => {
  expect(errorsOf(gml('a [ '.repeat(300)))).toEqual(['4: The lists are nested more than 256 deep.']);
});

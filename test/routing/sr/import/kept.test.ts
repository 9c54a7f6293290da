// What a file gives is kept, and what is made up keeps clear of it.
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { errorsOf, imported } from '../../../support/topology-import.js';

/** Each writes the nodes a, b and so on, and edges that run from a to b, all with the same attributes. */
const FORMATS = {
  JSON: (nodes, edges) =>
    JSON.stringify(
      {
        directed: true,
        nodes: nodes.map((node, at) => ({ id: 'abcdef'[at], ...node })),
        links: edges.map((edge) => ({ source: 'a', target: 'b', ...edge })),
      },
      undefined,
      1,
    ),
  GML(nodes, edges) {
    const pairs = (members) =>
      Object.entries(members)
        .flatMap(([name, values]) =>
          [values].flat().map((v) => `${name.replaceAll('-', '_')} ${JSON.stringify(v)}`),
        )
        .join(' ');
    return `graph [ directed 1 ${nodes.map((node, at) => `node [ id ${at} label "${'abcdef'[at]}" ${pairs(node)} ]`).join('')}
      ${edges.map((edge) => `edge [ source 0 target 1 ${pairs(edge)} ]`).join('')} ]`;
  },
  GraphML(nodes, edges) {
    const names = new Set([...nodes, ...edges].flatMap(Object.keys));
    const data = (members) =>
      Object.entries(members)
        .map(([name, value]) => `<data key="${name}">${value}</data>`)
        .join('');
    return `<graphml>${[...names].map((name) => `<key id="${name}"/>`).join('')}<graph edgedefault="directed">
      ${nodes.map((node, at) => `<node id="${'abcdef'[at]}">${data(node)}</node>`).join('')}
      ${edges.map((edge) => `<edge source="a" target="b">${data(edge)}</edge>`).join('')}</graph></graphml>`;
  },
  REPETITA(nodes, edges) {
    const table = (rows) => {
      const columns = [...new Set(rows.flatMap(Object.keys))];
      return [columns, ...rows.map((row) => columns.map((name) => row[name] ?? '-'))].map((cells) =>
        cells.join(' '),
      );
    };
    return [
      `NODES ${nodes.length}`,
      ...table(nodes.map((node, at) => ({ label: 'abcdef'[at], x: 0, ...node }))),
      `EDGES ${edges.length}`,
      ...table(edges.map((edge) => ({ src: 0, dest: 1, ...edge }))),
    ].join('\n');
  },
};

const json = (nodes, edges = []) => FORMATS.JSON(nodes, edges);

const NODE = {
  'router-id': '10.9.9.1',
  'ipv6-router-id': '2001:db8::1',
  'sid-index': 101,
  srgb: ['20000..20999', '40000..40999'],
  srlb: '30000..30999',
  enabled: false,
};
const LINK = {
  'link-id': 'uplink',
  'igp-metric': 5,
  'te-metric': 6,
  latency: 7,
  affinity: ['red', 'blue'],
  'admin-group': '0x5',
  srlg: [8, 9],
  'adjacency-sid': 30001,
  'end-x-sid': ['fc00:1:e::'],
  'local-ipv4-address': '192.0.2.0',
  'remote-ipv4-address': '192.0.2.1',
  'local-ipv6-address': '2001:db8:1::1',
  'remote-interface-identifier': 3,
};

it.each(Object.entries(FORMATS))('keeps every leaf in %s, and lists the rest', (_, write) => {
  const network = imported(write([{ ...NODE, locator: 'fc00:1::/32' }, {}], [{ ...LINK, colour: 'x' }]));
  expect(network.node[0]).toEqual({ 'node-id': 'a', ...NODE, locator: [{ prefix: 'fc00:1::/32' }] });
  expect(network.node[1]).toMatchObject({ 'router-id': '10.255.0.2', 'sid-index': 2, srgb: NODE.srgb });
  expect(network.link).toEqual([
    { ...LINK, source: { 'source-node': 'a' }, destination: { 'dest-node': 'b' } },
  ]);
  expect(
    network.configuration['ietf-routing:routing']['ietf-sr-policy:segment-routing']['sr-policy'],
  ).toEqual({
    'policy-attributes': { 'affinity-map': { affinity: [{ name: 'red' }, { name: 'blue' }] } },
  });
  expect(network.notes).toContain('Kept 1 router id from the file, and chose 1 more.');
  expect(network.notes).toContain('These link attributes are not used: "colour".');
});

it.each([
  [{ RouterID: '10.0.0.1/32' }, { 'router-id': '10.0.0.1' }],
  [{ router_id: '2001:DB8::1' }, { 'router-id': undefined, 'ipv6-router-id': '2001:db8::1' }],
  [{ label: '192.0.2.7' }, { 'router-id': '192.0.2.7' }],
  [{ node_sid: 16007 }, { 'sid-index': 7 }],
  [{ prefix_sid: '7.0' }, { 'sid-index': 7 }],
  [{ sid_index: 0 }, { 'sid-index': 0 }],
  [{ srgb: [17000, 17999] }, { srgb: ['17000..17999'] }],
  [{ srgb: '17000-17999' }, { srgb: ['17000..17999'] }],
  [{ srgb_base: 17000, srgb_size: 1000 }, { srgb: ['17000..17999'] }],
  [{ srgb: '10000..19999' }, { srlb: '20000..20999' }],
  [{ srlb: '16000..16999' }, { srgb: ['17000..24999'] }],
  [{ srlb: 'none' }, { srlb: 'none' }],
])('reads the node %j', (node, leaves) => {
  const [first] = imported(json([node, {}], [{}])).node;
  for (const [leaf, value] of Object.entries(leaves)) expect(first[leaf]).toEqual(value);
});

it.each([
  [{ affinity: 'red blue' }, { affinity: ['red', 'blue'] }],
  [
    { affinities: "['low cost']", srlg: '[1, 2]' },
    { affinity: ['low cost'], srlg: [1, 2] },
  ],
  [{ affinity: ['low cost'] }, { affinity: ['low cost'] }],
  [{ affinity: '0x10', admin_group: 5 }, { 'admin-group': '0x15' }],
  [{ admin_groups: ['red'] }, { affinity: ['red'] }],
])('reads the link %j', (link, leaves) => {
  expect(imported(json([{}, {}], [link])).link[0]).toMatchObject(leaves);
});

it("gives the graph's SRGB to the nodes that have none", () => {
  const file = JSON.stringify({ graph: { srgb: '800..899' }, nodes: [{ id: 'a' }], links: [] });
  expect(imported(file).values('node', 'srgb')).toEqual([['800..899']]);
});

it('lists an attribute that another takes the place of on some links', () => {
  expect(imported(json([{}, {}], [{ metric: 1, weight: 2 }, { weight: 3 }])).notes).toContain(
    'These link attributes are not used where another takes their place: "weight".',
  );
});

it('never makes up what the file has given to another', () => {
  const some = (values, length) =>
    fc
      .tuple(
        fc.shuffledSubarray(values, { minLength: length, maxLength: length }),
        fc.infiniteStream(fc.boolean()),
      )
      .map(([picked, keeps]) => picked.map((value) => (keeps.next().value ? value : undefined)));
  const small = [1, 2, 3, 4, 5, 6, 7];
  const property = fc.property(
    some(
      small.map((n) => `10.255.0.${n}`),
      6,
    ),
    some(small, 6),
    some([16001, 23999, 24000, 24001, 24002, 25000], 4),
    some(['a-b', 'a-b.1', 'a-b.2', 'x'], 4),
    (routerIds, indexes, sids, ids) => {
      const nodes = routerIds.map((id, at) => ({ 'router-id': id, 'sid-index': indexes[at] }));
      const { values } = imported(
        json(
          nodes,
          sids.map((sid, at) => ({ 'adjacency-sid': sid, id: ids[at] })),
        ),
      );
      for (const [given, made] of [
        [routerIds, values('node', 'router-id')],
        [indexes, values('node', 'sid-index')],
        [sids, values('link', 'adjacency-sid')],
        [ids, values('link', 'link-id')],
      ]) {
        expect(made).toEqual(given.map((value) => value ?? expect.anything()));
        expect(new Set(made).size).toBe(made.length);
      }
    },
  );
  fc.assert(property, { seed: 1, numRuns: 200 });
});

it.each([
  [[{ 'router-id': '10.0.0.256' }], [], '4: The router-id "10.0.0.256" is not an IP address.'],
  [[{ 'sid-index': -1 }], [], '4: The sid-index "-1" is not a whole number from 0'],
  [[{ 'sid-index': 16001 }], [], 'whose last index is 7999. That label has the index 1.'],
  [[{ sid: 20, srgb: '16..999' }], [], 'could be an index or a label'],
  [[{ srgb: 16000 }], [], '4: The srgb "16000" is not label ranges'],
  [[{ srgb: [16000, 8000] }], [], '4: The node "a" has the label range 16000..8000, which must ascend'],
  [[{ srgb_start: 16000 }], [], 'needs a srgb-end or a srgb-size'],
  [[{ srgb: '16..16' }], [], 'too small for the SID index 1'],
  [[{ 'sid-index': 5 }, { 'sid-index': 5 }], [], '8: The node "b" gives SID index 5 to 10.255.0.2'],
  [
    [{ 'router-id': '1.1.1.1' }, { 'router-id': '1.1.1.1' }],
    [],
    '8: The node "b" gives the router id 1.1.1.1',
  ],
  [[{}, {}], [{ 'adjacency-sid': 3 }], '12: The adjacency-sid "3" is not a whole number from 16 to 1048575.'],
  [
    [{}, {}],
    [{ adj_sid: 99 }, { adj_sid: 99 }],
    'has the adjacency SID 99 at node "a", as link "a-b.1" does',
  ],
  [[{ srgb: '16..999' }, {}], [{ adj_sid: 99 }], "which is in that node's SRGB"],
  [[{}, {}], [{ reverse_adj_sid: 99 }], 'which a directed edge does not have'],
  [[{}, {}], [{ affinity: 5 }], 'is neither names nor a bit mask'],
  [[{}, {}], [{ admin_groups: [0, 2] }], 'is neither names nor a bit mask'],
  [[{}, {}], [{ affinity: { red: true } }], 'is not a list of names'],
  [[{}, {}], [{ affinity: 'a\u202eb' }], 'The affinity "a\\u202eb" has an invisible character'],
  [[{}, {}], [{ 'end-x-sid': 'fc00::1' }], 'is not in a locator'],
])('refuses %j with %j', (nodes, edges, error) => {
  expect(errorsOf(json(nodes, edges))).toEqual([expect.stringContaining(error)]);
});

import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { backUp, restore } from '../../app/backup/backup.js';
import { runToEnd } from '../../base/work.js';
import { Pipeline } from '../../datastore/pipeline.js';
import { StoreError } from '../../datastore/store/storage.js';
import { RouteFileError, readRouteTable } from '../../routing/routes/read/file.js';
import { routeFromJson, routeToJson } from '../../routing/routes/route-json.js';
import { readVrps } from '../../routing/rpki/index.js';
import { createSrApplication } from '../../routing/sr/application.js';
import { importTopology } from '../../routing/sr/import/import-topology.js';
import { loadSchema } from '../../yang/compiler/load.js';
import { Refusal } from '../../yang/data/errors.js';
import { scratch } from '../support/cli.js';
import { treeFromJson } from '../support/codec.js';
import { caller, openDatastores } from '../support/configure.js';
import { fragmentsOf } from '../support/data.js';
import { seeded } from '../support/documents/generate.js';
import {
  attribute,
  bgp4mp,
  bytes,
  entry,
  ip,
  mandatory,
  nlri,
  peerTable,
  reach,
  rib,
  segment,
  stateChange,
  tableDump,
  u16,
  u32,
  unreach,
  update,
} from '../support/mrt.js';
import { schemaOf } from '../support/schema.js';
import { fuzz, seeds, surely } from './support/fuzz.js';
import { damaged, expression, json, lines, mutants, packed, xml } from './support/mutate.js';

describe('a route file is refused, or gives routes that can be written and read:', () => {
  function fuzzRouteFiles(contents, runs = 120) {
    const file = join(scratch(), 'table');
    return fuzz(contents, {
      runs,
      refusal: RouteFileError,
      async attempt(content) {
        writeFileSync(file, content);
        const table = await readRouteTable(file);
        return surely(() => Array.from(table, (route) => routeFromJson(routeToJson(route))));
      },
    });
  }

  const ATTRIBUTES = [
    [1, [2]],
    [2, segment(3, [65001]), segment(2, [1, 23456]), segment(1, [4, 3])],
    [3, ip('192.0.2.9')],
    [4, u32(0)],
    [5, u32(100)],
    [7, u32(23456), ip('192.0.2.9')],
    [8, u16(65535), u16(65281)],
    [14, [16], ip('2001:db8::1')],
    [14, u16(2), [1, 32], ip('2001:db8::1'), ip('fe80::1'), [0], nlri('2001:db8::/32')],
    [16, [0, 2], u16(64500), u32(7), [0x40, 4], u16(1), u32(0x7f800000)],
    [17, segment(2, [70000])],
    [25, [0, 2], ip('2001:db8::1'), u16(5)],
    [26, [1], u16(11), u32(1), u32(0)],
    [32, u32(1), u32(2), u32(3)],
  ];

  /** Damage within an attribute leaves the lengths around it right. */
  function mrtFile(random) {
    const sometimes = (share, part) => (random.chance(share) ? damaged(part, random) : part);
    const attributes = () =>
      ATTRIBUTES.filter(() => random.chance(0.3)).map(([code, ...value]) =>
        attribute(code, sometimes(0.1, bytes(...value))),
      );
    const record = random.pick([
      () => rib(2, nlri('10.0.0.0/8'), entry({}, ...attributes()), entry({ peer: 1 }, ...attributes())),
      () => rib(4, nlri('2001:db8::/32'), entry({ peer: 1 }, ...attributes())),
      () => rib(6, [...u16(2), 1, ...nlri('2001:db8::/32')], entry({}, ...attributes())),
      () => rib(8, nlri('10.0.0.0/8'), entry({ pathId: u32(1) }, ...attributes())),
      () => tableDump('10.0.0.0/8', '192.0.2.1', ...attributes()),
      () => tableDump('2001:db8::/32', '2001:db8::2', ...attributes()),
    ]);
    return sometimes(0.5, bytes(peerTable(['192.0.2.1', 64500], ['2001:db8::2', 4200000000]), record()));
  }

  it('MRT', () => fuzzRouteFiles(packed(seeds.map(seeded).map(mrtFile), gzipSync), 250));

  function updatesFile(random) {
    const attributes = ATTRIBUTES.filter(([code]) => code > 3 && code !== 14 && random.chance(0.3)).map(
      ([code, ...value]) => attribute(code, ...value),
    );
    const vpn = [96, 0, 1, 1, ...u32(1), ...u32(1), 10];
    const routes = [reach(2, 1, ip('2001:db8::1'), nlri('2001:db8::/32')), unreach(1, 128, vpn)];
    const message = update({
      withdrawn: nlri('11.0.0.0/8'),
      attributes: bytes(mandatory(), ...attributes, ...routes),
      announced: nlri('10.0.0.0/8'),
    });
    const options = { type: random.pick([16, 17]), subtype: random.pick([1, 4, 4, 7, 9]) };
    return bytes(stateChange(5, 6), bgp4mp(message), bgp4mp(damaged(message, random), options));
  }

  it('MRT updates', () => fuzzRouteFiles(packed(seeds.map(seeded).map(updatesFile), gzipSync), 250));

  it('the lines of updates, from each tool', () => {
    const samples = [
      'BGP4MP_AP|1|A|192.0.2.1|1|10.0.0.0/8|7|1 {2}|IGP|192.0.2.9|0|0|1:2|NAG||\nBGP4MP|1|W|::1|1|::/0\nBGP4MP|1|STATE|::1|1|6|1\n',
      'R|B|1.0|ris|rrc00|||V|1\nU|A|3.0|ris|rrc00|||1|192.0.2.1|10.0.0.0/8|192.0.2.9|1 2|2|1:2||\n',
      'A|1|192.0.2.1|1|10.0.0.0/8|1 2|IGP|192.0.2.9|0|0|1:2 1:2:3 0:2:1:00000001 64:4:1:125000 0:2:::1:0001|false||\n',
    ];
    return fuzzRouteFiles(packed(mutants(samples, lines), gzipSync));
  });

  it("bgpkit-parser's JSON", () => {
    const target = { TransitiveTwoOctetAs: { subtype: 2, global_admin: 1, local_admin: [0, 0, 0, 1] } };
    const element = {
      type: 'ANNOUNCE',
      peer_ip: '::1',
      peer_asn: 1,
      prefix: { prefix: '::/0', path_id: 1 },
      as_path: [1, [2, 3]],
      communities: [{ Custom: [1, 2] }, 'NoExport', target],
    };
    return fuzzRouteFiles(packed(mutants([`${JSON.stringify(element)}\n`], json), gzipSync));
  });

  it('bgpdump text and lists of prefixes', () => {
    const dump =
      'TABLE_DUMP2|1|B|192.0.2.1|64500|10.0.0.0/8|64500 {1,2}|IGP|192.0.2.9|100|5|1:2 no-export|AG|1 10.0.0.1|\n';
    return fuzzRouteFiles(
      packed(mutants([dump + dump, '# Two\n10.0.0.0/8\n2001:db8::/32\n'], lines), gzipSync),
    );
  });

  it('JSON Lines', () => {
    const route = {
      prefix: '10.0.0.0/8',
      neighbor: '::1',
      'as-path': '1 {2,3}',
      med: 5,
      aigp: '7',
      tag: [1],
      community: ['1:2'],
    };
    return fuzzRouteFiles(packed(mutants([`${JSON.stringify(route)}\n{"prefix":"::/0"}\n`], json), gzipSync));
  });

  it('bzip2', () => {
    // Node cannot write bzip2. This is the line 10.0.0.0/8.
    const member = Buffer.from('QlpoOTFBWSZTWb/WCAcAAATYAAAQAAHgQCAAMMAGmjyiSJg+LuSKcKEhf6wQDg==', 'base64');
    const file = (random) => bytes(member, random.chance(0.5) ? damaged(member, random) : member);
    return fuzzRouteFiles(seeds.map(seeded).map(file), 12);
  });
});

it('a VRP file is refused, or gives VRPs and a time that can be written', () => {
  const file = join(scratch(), 'vrps');
  const sample = JSON.stringify({
    metadata: { buildtime: '2026-01-02T03:04:05Z', generated: 1, counts: [1, 2] },
    roas: [
      { asn: 1, prefix: '10.0.0.0/8', maxLength: 24, ta: 'a', expires: 5 },
      { asn: 'AS2', prefix: '2001:db8::/32', source: [{ type: 'roa' }] },
    ],
    aspas: [{ customer: 'AS1', providers: ['AS2'] }],
  });
  return fuzz(packed(mutants([sample], json), gzipSync), {
    runs: 200,
    refusal: RouteFileError,
    async attempt(content) {
      writeFileSync(file, content);
      const { size, generatedAt } = await readVrps(file, { name: 'vrps' });
      expect(size).toBeGreaterThan(0);
      return surely(() => generatedAt?.toISOString());
    },
  });
});

describe('a topology file is refused, or gives a configuration that commits:', () => {
  const sr = createSrApplication();
  const schema = loadSchema({ modules: sr.modules });
  const pipeline = new Pipeline(schema, [sr]);

  const REPETITA = `NODES 3\nlabel x y\na 0 0\nb 1.5 2\nc 3 4\n\nEDGES 3\nlabel src dest weight bw delay
up 0 1 5 1000 70\ndown 1 0 6 1000 80\nspur 0 2 7 1000 90\n`;
  const GRAPHML = `<?xml version="1.0"?><graphml xmlns="http://graphml.graphdrawing.org/xmlns">
    <key id="l" for="node" attr.name="label"/><key id="y" for="node" attr.name="Latitude"/>
    <key id="x" for="node" attr.name="Longitude"/><key id="w" for="edge" attr.name="weight"><default>3</default></key>
    <graph id="g" edgedefault="undirected"><node id="a"><data key="y">50</data><data key="x">8</data></node>
    <node id="b"><data key="l">B &amp; c</data><data key="y">-3.5</data><data key="x">170</data></node>
    <edge id="e" source="a" target="b"><data key="w">2</data></edge><edge source="b" target="a" directed="true"/>
    </graph></graphml>`;
  const NODE_LINK = JSON.stringify({
    directed: false,
    graph: { name: 'g' },
    nodes: [{ id: 'a', pos: [8, 50] }, { id: 1, name: 'b', latitude: 1, longitude: 2 }, { id: 'c' }],
    links: [
      { source: 'a', target: 1, weight: 2, dist: 30 },
      { source: 1, target: 'c', id: 'e', weight: 1, delay: 5 },
    ],
  });

  it.each([
    ['REPETITA', REPETITA, lines],
    ['GraphML', GRAPHML, xml],
    ['node-link JSON', NODE_LINK, json],
  ])('%s', (_, sample, parts) =>
    fuzz(packed(mutants([sample], parts), gzipSync), {
      runs: 120,
      refusal: Refusal,
      attempt(content) {
        const { configuration } = importTopology(content, 'net', { headend: 'a' });
        return surely(() => runToEnd(pipeline.prepare(undefined, treeFromJson(schema, configuration))));
      },
    }),
  );
});

it('a backup is refused and leaves nothing behind, or gives a store that opens or is refused', async () => {
  const folder = scratch();
  const [file, target] = [join(folder, 'backup.gz'), join(folder, 'restored')];
  const schema = schemaOf('list item { key id; ordered-by user; leaf id { type uint8; } }');
  const datastores = await openDatastores({ schema, directory: join(folder, 'store') });
  for (const id of [1, 2]) {
    await datastores.edit(caller(), 'running', {
      fragments: fragmentsOf(schema, `<item><id>${id}</id></item>`),
    });
  }
  await backUp(folder, file);
  const sample = gunzipSync(readFileSync(file)).toString();
  const parts = (text) => [...lines(text), ...expression(text)];
  const backups = mutants([sample], parts).chain((text) =>
    seeds
      .map(seeded)
      .map((random) => (random.chance(0.2) ? damaged(gzipSync(text), random) : gzipSync(text))),
  );
  await fuzz(backups, {
    runs: 50,
    refusal: StoreError,
    async attempt(content) {
      writeFileSync(file, content);
      rmSync(target, { recursive: true, force: true });
      await restore(target, file).catch((error) => {
        expect(readdirSync(target)).toEqual([]);
        throw error;
      });
      await (await openDatastores({ schema, directory: join(target, 'store') })).close();
    },
  });
});

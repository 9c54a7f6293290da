import { describe, expect, it } from 'vitest';
import {
  attribute,
  bgp4mp,
  bytes,
  entry,
  ip,
  mandatory,
  message,
  nlri,
  peerTable,
  record,
  rib,
  u16,
  update,
} from '../../../support/mrt.js';
import { routesIn, tableIn } from './files.js';

const idsIn = async (content) => Object.fromEntries((await tableIn(content)).routerIds);
const route = rib(2, nlri('10.0.0.0/8'), entry({}));
const announce = (more = bytes(), options = {}) =>
  bgp4mp(update({ attributes: bytes(mandatory(), more), announced: nlri('10.0.0.0/8') }), options);
const open = (routerId, version = 4) => bytes([version], u16(64500), u16(90), ip(routerId), [0]);

describe("the neighbours' BGP identifiers", () => {
  it('come from the PEER_INDEX_TABLE, by address', async () => {
    const peers = peerTable(['192.0.2.1', 64500, '10.0.0.1'], ['2001:db8::2', 4200000000, '200.0.0.2']);
    expect(await idsIn(bytes(peers, route))).toEqual({ '192.0.2.1': '10.0.0.1', '2001:db8::2': '200.0.0.2' });
  });

  it.each([
    [['0.0.0.0'], undefined],
    [['10.0.0.1', '10.0.0.1'], '10.0.0.1'],
    [['0.0.0.0', '10.0.0.1', '0.0.0.0'], '10.0.0.1'],
    [['10.0.0.1', '10.0.0.2'], undefined],
    [['10.0.0.1', '10.0.0.2', '10.0.0.2', '10.0.0.1'], undefined],
  ])('of an address with %j are %s, in one table or in several', async (ids, expected) => {
    const peers = ids.map((id) => ['192.0.2.1', 64500, id]);
    for (const tables of [[peerTable(...peers)], peers.map((peer) => peerTable(peer))]) {
      expect([...(await tableIn(bytes(...tables, route))).routerIds.values()]).toEqual(
        expected ? [expected] : [],
      );
    }
  });

  it('outlast the updates that follow a dump', async () => {
    const file = bytes(peerTable(['192.0.2.1', 64500, '10.0.0.1']), route, announce());
    expect(await idsIn(file)).toEqual({ '192.0.2.1': '10.0.0.1' });
  });

  it("come from OPEN messages, of which one that the file's writer sent has the writer's", async () => {
    const file = bytes(
      bgp4mp(message(1, open('10.0.0.1'))),
      bgp4mp(message(1, open('10.0.0.254')), { subtype: 7 }),
      record(5, 5, u16(64501), ip('192.0.2.2'), u16(64496), ip('192.0.2.254'), open('10.0.0.2')),
      announce(),
    );
    expect(await idsIn(file)).toEqual({
      '192.0.2.1': '10.0.0.1',
      '192.0.2.2': '10.0.0.2',
      '192.0.2.254': '10.0.0.254',
    });
  });

  it.each([
    ['is cut short', open('10.0.0.1').subarray(0, 7)],
    ['is of another version', open('10.0.0.1', 3)],
  ])('do not come from an OPEN that %s, which costs no route', async (_, body) => {
    const table = await tableIn(bytes(announce(), bgp4mp(message(1, body))));
    expect([table.size, table.routerIds.size]).toEqual([1, 0]);
  });

  it("come from bgpkit-parser's JSON", async () => {
    const line = (address, id) =>
      `${JSON.stringify({ type: 'ANNOUNCE', peer_ip: address, peer_asn: 1, peer_bgp_id: id, prefix: '10.0.0.0/8' })}\n`;
    expect(await idsIn(line('2001:DB8::1', '10.0.0.1') + line('192.0.2.2', null))).toEqual({
      '2001:db8::1': '10.0.0.1',
    });
    await expect(idsIn(line('192.0.2.1', 'r1'))).rejects.toThrow('"r1" is not a BGP identifier');
  });
});

describe('ORIGINATOR_ID and CLUSTER_LIST in an UPDATE', () => {
  const reflection = bytes(attribute(9, ip('10.0.0.7')), attribute(10, ip('10.0.0.9'), ip('10.0.0.8')));

  it('are kept, in order, from an internal peer', async () => {
    expect(await routesIn(announce(reflection, { peerAs: 64496 }))).toMatchObject([
      { 'originator-id': '10.0.0.7', 'cluster-list': ['10.0.0.9', '10.0.0.8'] },
    ]);
  });

  it('are not kept from an external peer', async () => {
    expect(await routesIn(announce(reflection))).toEqual(await routesIn(announce()));
  });
});

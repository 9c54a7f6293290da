import { describe, expect, it } from 'vitest';
import { headend } from '../../../support/headend.js';
import {
  bindingSid,
  DELETE,
  dynamic,
  LINE,
  link,
  linkEntry,
  network,
  node,
  policy,
  router,
  sr,
  typed,
} from '../../../support/sr-xml.js';

async function expectRefusal(edit, message) {
  const errors = await (await headend(LINE)).errors(edit);
  expect(errors.map((error) => error.message)).toEqual([expect.stringContaining(message)]);
}

describe('a commit refuses', () => {
  const label = { 'sid-value': 16004 };

  it.each([
    [{}, 'segment-list "list", segment "1": it has no segment type filled in'],
    [{ type: 'segment-type-3' }, 'it has no segment-type-3 filled in'],
    [
      typed(1, label, { type: 'segment-type-3' }),
      'its type is segment-type-3, but segment-type-1 is filled in',
    ],
    [
      { 'segment-types': { 'segment-type-1': label, 'segment-type-3': { algorithm: 0 } } },
      'may have only one',
    ],
    [typed(3, { algorithm: 128 }), 'its segment-type-3 lacks ipv4-address'],
    [typed(6, { 'local-ipv4-address': '10.1.2.1' }), 'lacks remote-ipv4-address'],
    [typed(2, { 'sid-value': '2001:db8::1/64' }), 'an SRv6 SID must be written as a /128'],
    [typed(4, { 'ipv6-address': 'fe80::1%eth0' }), 'the address fe80::1%eth0 has a zone'],
  ])('the segment %j', (segment, message) => expectRefusal(sr({ lists: { list: [segment] } }), message));

  it.each([
    [[], { endpoint: '10.0.0.4%eth0' }, 'its endpoint has a zone'],
    [[], bindingSid(15100, 'srv6'), '15100 is an mpls SID, but the dataplane is srv6'],
    [[], bindingSid('rt-types:implicit-null-label'), 'is a reserved label'],
    [[bindingSid('fc00::/64')], {}, 'must be written as a /128'],
    [[{ originator: 'controller' }], {}, 'its originator must be ASN:address'],
    [[{ originator: '4294967296:10.0.0.1' }], {}, 'its originator must be ASN:address'],
    [[{ originator: '1:0.0.0.1' }, { originator: '1:::1', discriminator: 1 }], {}, 'spelt "1:0.0.0.1"'],
    [[dynamic({ 'disjoint-path': { 'subgroup-id': 1 } })], {}, 'it needs a group-id'],
    [[dynamic({ affinities: { 'exclude-any': 'mauve' } })], {}, '"mauve"'],
  ])('the candidates %j of a policy with %j', (candidates, attributes, message) =>
    expectRefusal(sr({ policies: [policy(candidates, attributes)] }), message),
  );

  const locator = (n, more = {}) => node(`r${n}`, { locator: { prefix: 'fc00:2::/32', ...more } });
  const endX = (id, sid) => linkEntry(id, { 'end-x-sid': sid });

  it.each([
    [[link(4, 5)], 'link "r4-r5": it has the dest-node "r5", which is not in the network'],
    [[link(4, 4, { bidirectional: false })], 'ends where it starts'],
    [
      [router(5, { 'router-id': '10.0.0.4', 'sid-index': undefined })],
      'gives the router id 10.0.0.4 to "r5"',
    ],
    [
      [router(5, { 'sid-index': 4 })],
      'gives SID index 4 to 10.0.0.5 (algorithm 0), but node "r4" gives it to 10.0.0.4',
    ],
    [[node('r5', { 'sid-index': 5 })], 'no router-id'],
    [
      [node('r4', { 'prefix-sid': { address: '10.0.0.4', algorithm: 0, index: 4 } })],
      'both its sid-index and',
    ],
    [[node('r4', { 'prefix-sid': { address: '10.0.0.4', algorithm: 128, index: 9 } })], 'no flex-algorithm'],
    [[node('r4', { algorithm: 129 })], 'uses algorithm 129, for which the network has no flex-algorithm'],
    [[node('r4', { srgb: '20000..19000' })], 'must ascend within 16..1048575'],
    [[node('r4', { srlb: '23999..24999' })], 'which overlap'],
    [[linkEntry('r1-r2', { 'adjacency-sid': 16000 })], "in that node's SRGB"],
    [[linkEntry('r2-r3', { 'adjacency-sid': 15021 })], 'at node "r2", as link "r1-r2" does'],
    [[linkEntry('r2-r3', { bidirectional: false })], 'Only a bidirectional link'],
    [[locator(2, { 'end-sid': 'fc00:3::' })], 'outside its locator'],
    [[locator(2), locator(3, { algorithm: 1 })], 'gives the locator fc00:2::/32 algorithm 1'],
    [[locator(2), endX('r3-r4', 'fc00:2:e::')], 'not in a locator that only "r3" or "r4" has'],
    [[locator(2), endX('r2-r3', 'fc00:2::')], "its node's End SID"],
    [[locator(2), endX('r1-r2', 'fc00:2:e::'), endX('r2-r3', 'fc00:2:e::')], 'as link "r2-r3" does'],
  ])('an ambiguous topology (%#)', (content, message) => expectRefusal(network(content), message));

  it('a second network with a headend', () =>
    expectRefusal(network([router(1)], { headend: 'r1' }, 'lab'), 'only one network may have a headend'));

  it('the deletion of an affinity that a path names', async () => {
    const policies = [policy([dynamic({ affinities: { 'include-all': 'red' } })])];
    const server = await headend(LINE, sr({ affinities: ['red'], policies }));
    expect(await server.errors(sr({ 'affinity-map': DELETE }))).toMatchObject([
      { appTag: 'instance-required' },
    ]);
  });

  it('with the place, and the rival that the message tells of', async () => {
    const at = (id) => `/ietf-network:networks/network[network-id='core']/node[node-id='${id}']`;
    expect(await (await headend(LINE)).errors(network([router(5, { 'sid-index': 4 })]))).toMatchObject([
      { tag: 'invalid-value', path: at('r5'), mentions: [at('r4')] },
    ]);
  });
});

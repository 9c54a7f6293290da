// Each configuration leaf of the SR, topology and tunnel models reaches an engine, or the manual says that it does not.
import { readFileSync } from 'node:fs';
import { expect, it, vi } from 'vitest';
import { Cursor } from '../../../../yang/data/cursor.js';
import { descendantsOf, findDescendant, schemaPath } from '../../../../yang/schema/navigate.js';
import { ietf, prefixSet, prefixSets } from '../../../support/policy.js';
import { providerEdge } from '../../../support/provider-edge.js';
import { bindingSid, dynamic, explicit, policy, square, sr, typed } from '../../../support/sr-xml.js';
import {
  acl,
  attach,
  binding,
  rdFilter,
  selector,
  sequence,
  tunnelPolicies,
  tunnels,
} from '../../../support/tunnel-xml.js';

const ROOTS = [
  '/ietf-network:networks',
  '/ietf-routing:routing',
  '/ietf-interfaces:interfaces',
  '/tunnel-management:tunnelPolicys',
  '/tunnel-management:tunnelSelectors',
  '/signalbox-tunnel:tunnel-filters',
  '/bgp:bgp-router',
];

const [v4, v6] = ['10.0.0.2', '2001:db8::2'];
const byInterface = { 'local-ipv6-address': v6, 'local-interface-identifier': 1 };
const byAddresses = { 'local-ipv6-address': v6, 'remote-ipv6-address': v6 };
const SEGMENTS = [
  { 'sid-value': 16002 },
  { 'sid-value': `${v6}/128` },
  { 'ipv4-address': v4 },
  { 'ipv6-address': v6 },
  { 'ipv4-address': v4, 'interface-identifier': 1 },
  { 'local-ipv4-address': v4, 'remote-ipv4-address': v4 },
  byInterface,
  byAddresses,
  { 'ipv6-address': v6 },
  byInterface,
  byAddresses,
].map((fields, at) => typed(at + 1, fields));

const CONFIGURATION = [
  square(
    { 'r1-r2': { 'admin-group': '0x1' } },
    { 'flex-algorithm': { algorithm: 128 } },
    { 2: { 'prefix-sid': { address: v6, algorithm: 0, index: 9 }, locator: { prefix: 'fc00::/32' } } },
  ),
  sr({
    affinities: ['red'],
    lists: { all: SEGMENTS },
    rules: ['enforce-srlb'],
    policies: [policy([explicit('all'), dynamic({ 'disjoint-path': { 'group-id': 1 } })], bindingSid(15500))],
  }),
  ietf({ sets: prefixSets(prefixSet('v4', 'ipv4')) }),
  tunnels({ te1: {}, te2: { 'sr-policy': { color: 1 } } }),
  tunnelPolicies({ p: sequence(['lsp']), q: binding('te1') }),
  acl('a', '10.0.0.0/8') + rdFilter(1, '*'),
  selector('s', { prefixes: 'v4' }, { acl: 'a' }) + attach('vpnv4', 's'),
];

/** The rows of the manual's table, each a list of names of nodes. */
function storedOnly() {
  const [, section] = /## What is only stored\n(.*?)(\n## |$)/s.exec(readFileSync('docs/paths.md', 'utf8'));
  const cells = Array.from(section.matchAll(/^\| (`.*?) \|/gm), ([, cell]) => cell);
  return cells.flatMap((cell) => Array.from(cell.matchAll(/`(.*?)`/g), ([, place]) => place));
}

it('reads every leaf but those that the manual lists as only stored', async () => {
  const edge = await providerEdge();
  const asked = new Set();
  // The adapters ask for leaves by these methods, and YANG's own constraints do not.
  const spies = ['text', 'number', 'flag', 'values', 'get'].map((method) => {
    const original = Cursor.prototype[method];
    return vi.spyOn(Cursor.prototype, method).mockImplementation(function (place, ...others) {
      asked.add(findDescendant(place.startsWith('/') ? edge.schema : this.schema, place));
      return original.call(this, place, ...others);
    });
  });
  try {
    await edge.edit(CONFIGURATION.join(''));
  } finally {
    for (const spy of spies) spy.mockRestore();
  }

  const unread = ROOTS.flatMap((root) => [...descendantsOf(findDescendant(edge.schema, root))])
    .filter((node) => node.config && node.kind.startsWith('leaf') && !asked.has(node))
    .filter(
      (leaf) =>
        !(
          leaf.parent.keys?.includes(leaf) && [...descendantsOf(leaf.parent)].some((each) => asked.has(each))
        ),
    )
    .map((leaf) => `${schemaPath(leaf).replace(/[\w-]+:/g, '')}/`);
  const declared = storedOnly().map((place) => `/${place.replace(/^\//, '')}/`);
  expect(unread.filter((leaf) => !declared.some((place) => leaf.includes(place)))).toEqual([]);
  expect(declared.filter((place) => !unread.some((leaf) => leaf.includes(place)))).toEqual([]);
});

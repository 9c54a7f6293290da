// Small random networks and policies as plain values. Few distinct metrics make for many equal-cost paths.
import fc from 'fast-check';
import { runToEnd } from '../../base/work.js';
import { DEFAULT_SETTINGS } from '../../routing/sr/policy.js';
import { EMPTY_STATE } from '../../routing/sr/state.js';
import { update } from '../../routing/sr/update.js';

export const NODES = 6;
export const address = (n) => `10.0.0.${n}`;

const upTo = (max, min = 1) => fc.integer({ min, max });
const mostly = (usual, rare, weight = 5) =>
  fc.oneof({ arbitrary: fc.constant(usual), weight }, { arbitrary: rare, weight: 1 });
const mostlyTrue = (weight) => mostly(true, fc.constant(false), weight);
const colors = fc.subarray(['red', 'green', 'blue']);
const metricType = fc.constantFrom('igp', 'te', 'latency');
const affinities = fc.record({
  excludeAny: mostly([], fc.subarray(['red', 'green']), 1),
  includeAny: mostly([], colors, 8),
  includeAll: mostly([], fc.constant(['blue']), 12),
});

const node = (n) =>
  fc
    .record({
      enabled: mostlyTrue(30),
      base: fc.constantFrom(16000, 16000, 30000),
      size: mostly(1000, fc.constant(14), 10),
      hasSids: mostlyTrue(8),
      flex: mostlyTrue(6),
      lastHop: fc.constantFrom('php', 'no-php', 'explicit-null'),
    })
    .map(({ enabled, base, size, hasSids, flex, lastHop }) => {
      const algorithms = hasSids ? (flex ? [0, 128] : [0]) : [];
      return {
        id: `r${n}`,
        enabled,
        routerId: address(n),
        srgb: [
          { first: base + 5000, last: base + 5002 },
          { first: base, last: base + size - 4 },
        ],
        srlb: { first: 15000, last: 15999 },
        prefixSids: algorithms.map((algorithm) => ({
          address: address(n),
          algorithm,
          index: algorithm ? 10 + n : n,
          lastHop,
        })),
        locators: algorithms.map((algorithm) => {
          const endSid = `fc00:${n}:${algorithm + 1}::`;
          return { prefix: `${endSid}/48`, algorithm, endSid };
        }),
        algorithms: flex ? [128] : [],
      };
    });

export const linkAttributes = fc.record({
  enabled: mostlyTrue(15),
  igpMetric: upTo(3),
  teMetric: fc.option(upTo(6), { nil: undefined }),
  latency: fc.option(upTo(6), { nil: undefined, freq: 12 }),
  affinities: fc.oneof(fc.constant(['blue']), colors),
  srlgs: mostly([], fc.subarray([1, 2, 3]), 2),
});

const link = fc.tuple(upTo(NODES), upTo(NODES - 1), mostlyTrue(6), mostlyTrue(6), linkAttributes);

/** At most one of the links between two nodes is one-way, so that it is plain which is whose way back. */
function linksOf(drawn, nodes) {
  const oneWay = new Set();
  return drawn.map(([a, offset, bothWays, hasSids, attributes], i) => {
    const b = ((a + offset - 1) % NODES) + 1;
    const pair = [a, b].sort().join();
    const bidirectional = bothWays || oneWay.has(pair);
    if (!bidirectional) oneWay.add(pair);
    const end = (n) => ({ node: `r${n}`, adjacencySid: hasSids ? 15000 + i : undefined });
    const owners = hasSids ? (bidirectional ? [a, b] : [a]) : [];
    const endXSids = owners.flatMap((n) => nodes[n - 1].locators.map(({ endSid }) => `${endSid}${i + 1}`));
    return {
      id: `l${String(i).padStart(2, '0')}`,
      bidirectional,
      source: end(a),
      destination: end(b),
      endXSids,
      ...attributes,
    };
  });
}

export const topologies = fc
  .record({
    nodes: fc.tuple(...Array.from({ length: NODES }, (_, i) => node(i + 1))),
    links: fc.array(link, { minLength: 8, maxLength: 12 }),
    flex: fc.record({ metricType, affinities, excludeSrlgs: mostly([], fc.constant([1])) }),
  })
  .map(({ nodes, links, flex }) => ({
    headend: 'r1',
    nodes,
    links: linksOf(links, nodes),
    flexAlgorithms: [{ algorithm: 128, ...flex }],
  }));

export const dynamicPaths = fc.record({
  kind: fc.constant('dynamic'),
  dataplane: fc.constantFrom('mpls', 'mpls', 'srv6'),
  metricType,
  affinities,
  bounds: fc.record({
    igp: mostly(undefined, upTo(9, 2), 3),
    te: mostly(undefined, upTo(14, 3), 3),
    latency: mostly(undefined, upTo(14, 3), 3),
    segments: mostly(undefined, upTo(3), 3),
  }),
  algorithm: mostly(undefined, fc.constant(128), 4),
});

export const disjointnessTypes = fc.constantFrom('link', 'node', 'srlg', 'srlg-node');
export const endpoints = upTo(NODES, 2).map(address);

export const policyOf = (color, endpoint, paths, attributes = {}) => ({
  color,
  endpoint,
  adminUp: true,
  priority: 128,
  dropUponInvalid: false,
  bindingSid: {},
  candidates: paths.map((path, i) => ({
    protocolOrigin: 'local',
    originator: '0:0.0.0.0',
    discriminator: i,
    preference: 100,
    bindingSid: {},
    path,
  })),
  ...attributes,
});

export const updated = (state, change) => runToEnd(update(state, { now: new Date(0), ...change }));
export const stateOf = (change) => updated(EMPTY_STATE, { settings: DEFAULT_SETTINGS, ...change });

// Constraints for a topology that has none. They are drawn from a fixed seed, so every run has the same.

const POLICIES = 1000;
const COLORS = Array.from({ length: 16 }, (_, i) => `color${i}`);
const METRICS = ['igp', 'te', 'latency'];

function randomFrom(seed) {
  let state = seed;
  return (count) => {
    state = (state * 48271) % 2147483647;
    return state % count;
  };
}

export const linksConfiguration = (networkId, links) => ({
  'ietf-network:networks': { network: [{ 'network-id': networkId, 'ietf-network-topology:link': links }] },
});

/**
 * Each link gets a TE metric of 10 to 100, and each of 16 colors with a chance of 1 in 100; both ways alike.
 * One whose length is not known counts as 40 km.
 */
function coloredLinks(network, random) {
  const drawn = new Map();
  for (const arc of network.arcs) {
    if (drawn.has(arc.link)) continue;
    const attributes = drawn.get(network.twinOf(arc)?.link) ?? {
      'signalbox-sr:te-metric': 10 + random(91),
      'signalbox-sr:latency': arc.link.latency ?? 200,
      'signalbox-sr:affinity': COLORS.filter(() => random(100) === 0),
    };
    drawn.set(arc.link, attributes);
  }
  return Array.from(drawn, ([{ id }, attributes]) => ({ 'link-id': id, ...attributes }));
}

/**
 * Each policy has a random endpoint and objective, excludes two random colors, and may have ten segments.
 * One in four is also bounded to one and a half times the least latency.
 */
function policies(network, random) {
  const targets = [...network.routersById.values()].filter((router) => router !== network.headend);
  const leastLatency = network.plane(0).fromHeadend('latency');
  return Array.from({ length: POLICIES }, (_, i) => {
    const { node, index } = targets[random(targets.length)];
    const first = random(COLORS.length);
    const second = (first + 1 + random(COLORS.length - 1)) % COLORS.length;
    const latencyBound = i % 4 === 0 ? Math.round(1.5 * leastLatency[index]) : undefined;
    const candidate = {
      'protocol-origin': 'local',
      originator: '0:0.0.0.0',
      discriminator: 1,
      'signalbox-sr:metric-type': METRICS[random(METRICS.length)],
      constraints: {
        affinities: { 'exclude-any': [COLORS[first], COLORS[second]] },
        bounds: { 'segment-bound': 10, 'latency-metric-bound': latencyBound },
      },
    };
    return { color: i + 1, endpoint: node.routerId, 'candidate-paths': { 'candidate-path': [candidate] } };
  });
}

function srConfiguration(content) {
  return { 'ietf-routing:routing': { 'ietf-sr-policy:segment-routing': { 'sr-policy': content } } };
}

export const attributesFor = (networkId, network) => ({
  ...linksConfiguration(networkId, coloredLinks(network, randomFrom(8345))),
  ...srConfiguration({
    'policy-attributes': { 'affinity-map': { affinity: COLORS.map((name) => ({ name })) } },
  }),
});

export const policiesFor = (network) =>
  srConfiguration({ policies: { policy: policies(network, randomFrom(9256)) } });

/** The same work for networkx, less the bounds and the segments. */
export function plainRequests({ network, policies }) {
  const bits = (names) => names.reduce((sum, name) => sum | (1 << COLORS.indexOf(name)), 0);
  return {
    headend: network.headend.node.id,
    nodes: network.routers.map(({ node }) => node.id),
    arcs: network.arcs
      .filter(({ up }) => up)
      .map(({ hop, link }) => ({
        from: hop.from,
        to: hop.to,
        igp: link.igpMetric,
        te: link.teMetric,
        latency: link.latency,
        colors: bits(link.affinities),
      })),
    requests: Array.from(policies.values(), ({ policy: { endpoint, candidates } }) => ({
      target: network.sids.ownersOf(endpoint)[0].node.id,
      metric: candidates[0].path.metricType,
      excluded: bits(candidates[0].path.affinities.excludeAny),
    })),
  };
}

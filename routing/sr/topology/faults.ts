// What would make a topology ambiguous: each SID and router id must mean one thing.
import { prefixAround, splitPrefix } from '../addresses.js';
import { buildGraph, type Graph } from './graph.js';
import { FIRST_LABEL, findOverlaps, inRange, LAST_LABEL, rangeText } from './labels.js';
import type { Topology, TopologyLink, TopologyNode } from './model.js';
import { isFlexible } from './network.js';
import { SidDatabase } from './sid-database.js';

export type Element = TopologyNode | TopologyLink;

interface Fault {
  readonly element: Element;
  /** A clause about the element. */
  readonly problem: string;
  /** Another element that the clause tells of. */
  readonly rival?: Element;
}

export function* faultsOf(topology: Topology): Generator<Fault> {
  const graph = buildGraph(topology);
  const defined = new Set(topology.flexAlgorithms.map(({ algorithm }) => algorithm));
  for (const node of topology.nodes) {
    for (const problem of nodeProblems(node, defined)) yield { element: node, problem };
  }
  for (const link of topology.links) {
    for (const problem of endProblems(link, graph)) yield { element: link, problem };
  }
  yield* nodeClashes(topology.nodes);
  yield* adjacencySidFaults(graph);
  yield* endXSidFaults(topology.links, new SidDatabase(graph));
}

function* nodeProblems(node: TopologyNode, defined: ReadonlySet<number>): Generator<string> {
  const ranges = [...node.srgb, ...(node.srlb ? [node.srlb] : [])];
  for (const range of ranges) {
    if (range.first < FIRST_LABEL || range.first > range.last || range.last > LAST_LABEL) {
      yield `has the label range ${rangeText(range)}, which must ascend within ${FIRST_LABEL}..${LAST_LABEL}`;
    }
  }
  for (const [a, b] of findOverlaps(ranges))
    yield `has the label ranges ${rangeText(a)} and ${rangeText(b)}, which overlap`;
  const ofSids = [...node.prefixSids, ...node.locators].map(({ algorithm }) => algorithm);
  for (const algorithm of new Set([...node.algorithms, ...ofSids])) {
    if (isFlexible(algorithm) && !defined.has(algorithm)) {
      yield `uses algorithm ${algorithm}, for which the network has no flex-algorithm`;
    }
  }
  for (const { prefix, endSid } of node.locators) {
    if (prefixAround(endSid, splitPrefix(prefix).length) !== prefix) {
      yield `has the End SID ${endSid}, which is outside its locator ${prefix}`;
    }
  }
}

function* endProblems({ source, destination }: TopologyLink, { routersById }: Graph): Generator<string> {
  for (const [leaf, { node }] of [
    ['source-node', source],
    ['dest-node', destination],
  ] as const) {
    if (node === '') yield `has no ${leaf}`;
    else if (!routersById.has(node)) yield `has the ${leaf} "${node}", which is not in the network`;
  }
  if (source.node !== '' && source.node === destination.node) yield 'ends where it starts';
}

function* nodeClashes(nodes: readonly TopologyNode[]): Generator<Fault> {
  const claims = new Map<string, { readonly meaning: string; readonly rival: TopologyNode }>();
  function* claim(element: TopologyNode, subject: string, meaning: string): Generator<Fault> {
    const earlier = claims.get(subject);
    if (!earlier) claims.set(subject, { meaning, rival: element });
    if (!earlier || earlier.meaning === meaning) return;
    const problem = `gives ${subject} ${meaning}, but node "${earlier.rival.id}" gives it ${earlier.meaning}`;
    yield { element, problem, rival: earlier.rival };
  }
  for (const node of nodes) {
    for (const address of [node.routerId, node.ipv6RouterId]) {
      if (address !== undefined) yield* claim(node, `the router id ${address}`, `to "${node.id}"`);
    }
    for (const { address, algorithm, index } of node.prefixSids) {
      const prefix = `${address} (algorithm ${algorithm})`;
      yield* claim(node, `SID index ${index}`, `to ${prefix}`);
      yield* claim(node, prefix, `SID index ${index}`);
    }
    for (const { prefix, algorithm, endSid } of node.locators) {
      yield* claim(node, `the locator ${prefix}`, `algorithm ${algorithm} and the End SID ${endSid}`);
    }
  }
}

function* adjacencySidFaults({ routers }: Graph): Generator<Fault> {
  for (const { node, outgoing } of routers) {
    const users = new Map<number, TopologyLink>();
    for (const { link, local } of outgoing) {
      const label = local.adjacencySid;
      if (label === undefined) continue;
      const rival = users.get(label);
      const has = `has the adjacency SID ${label} at node "${node.id}"`;
      if (node.srgb.some((range) => inRange(range, label))) {
        yield { element: link, problem: `${has}, which is in that node's SRGB`, rival: node };
      } else if (rival) yield { element: link, problem: `${has}, as link "${rival.id}" does`, rival };
      else users.set(label, link);
    }
  }
}

function* endXSidFaults(links: readonly TopologyLink[], sids: SidDatabase): Generator<Fault> {
  for (const link of links) {
    const ends = link.bidirectional ? [link.source.node, link.destination.node] : [link.source.node];
    for (const sid of link.endXSids) {
      const locator = sids.locatorOf(sid);
      const [owner, secondOwner] = locator?.owners ?? [];
      const rival = sids.endXSid(sid)?.arc.link;
      const has = `has the End.X SID ${sid}`;
      if (!owner || secondOwner || !ends.includes(owner.node.id)) {
        yield {
          element: link,
          problem: `${has}, which is not in a locator that only "${ends.join('" or "')}" has`,
        };
      } else if (locator?.item.endSid === sid) {
        yield { element: link, problem: `${has}, which is its node's End SID`, rival: owner.node };
      } else if (rival && rival !== link) {
        yield { element: link, problem: `${has}, as link "${rival.id}" does`, rival };
      }
    }
  }
}

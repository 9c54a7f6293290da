// An imported network as ietf-network data in JSON (RFC 7951).
import type { JsonObject } from '../../../yang/value.js';
import type { ImportedLink } from './links.js';
import type { ImportedNode } from './nodes.js';

export interface ImportedNetwork {
  readonly id: string;
  readonly headend: ImportedNode;
  readonly nodes: readonly ImportedNode[];
  readonly links: readonly ImportedLink[];
}

/** Above the SRGB, which leaves all of the SRLB to binding SIDs. */
const FIRST_ADJACENCY_SID = 24000;

/** Leaves out what has no value. */
function srLeaves(leaves: JsonObject): JsonObject {
  const given = Object.entries(leaves).filter(([, value]) => value !== undefined);
  return Object.fromEntries(given.map(([name, value]) => [`signalbox-sr:${name}`, value]));
}

function nodeJson({ id, number }: ImportedNode): JsonObject {
  return {
    'node-id': id,
    ...srLeaves({
      'router-id': `10.255.${number >> 8}.${number & 255}`,
      'sid-index': number,
      srgb: ['16000..23999'],
      srlb: '15000..15999',
    }),
  };
}

function linkJson(link: ImportedLink, nextSidOf: (node: ImportedNode) => number): JsonObject {
  const { id, from, to, edge, igpMetric, teMetric, latency, srlgs } = link;
  return {
    'link-id': id,
    source: { 'source-node': from.id },
    destination: { 'dest-node': to.id },
    ...srLeaves({
      bidirectional: edge.directed ? undefined : true,
      'igp-metric': igpMetric,
      'te-metric': teMetric,
      latency: latency && Math.max(1, Math.round(latency.microseconds)),
      srlg: srlgs.length > 0 ? srlgs : undefined,
      'adjacency-sid': nextSidOf(from),
      'reverse-adjacency-sid': edge.directed ? undefined : nextSidOf(to),
    }),
  };
}

export function configurationOf({ id, headend, nodes, links }: ImportedNetwork): JsonObject {
  const nextSids = new Map<ImportedNode, number>();
  const nextSidOf = (node: ImportedNode): number => {
    const sid = nextSids.get(node) ?? FIRST_ADJACENCY_SID;
    nextSids.set(node, sid + 1);
    return sid;
  };
  const network = {
    'network-id': id,
    'signalbox-sr:headend': headend.id,
    node: nodes.map(nodeJson),
    'ietf-network-topology:link': links.map((link) => linkJson(link, nextSidOf)),
  };
  return { 'ietf-network:networks': { network: [network] } };
}

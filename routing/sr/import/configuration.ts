// An imported network as ietf-network data in JSON (RFC 7951).
import type { JsonObject } from '../../../yang/index.js';
import { rangeText } from '../topology/labels.js';
import type { LinkEnd, Topology, TopologyLink, TopologyNode } from '../topology/model.js';
import type { ImportedLink } from './links.js';

/** Leaves out what has no value. */
function srLeaves(leaves: JsonObject): JsonObject {
  const given = Object.entries(leaves).filter(
    ([, value]) => value !== undefined && !(Array.isArray(value) && value.length === 0),
  );
  return Object.fromEntries(given.map(([name, value]) => [`signalbox-sr:${name}`, value]));
}

function nodeJson(node: TopologyNode): JsonObject {
  return {
    'node-id': node.id,
    ...srLeaves({
      enabled: node.enabled ? undefined : false,
      'router-id': node.routerId,
      'ipv6-router-id': node.ipv6RouterId,
      'sid-index': node.prefixSids[0]?.index,
      srgb: node.srgb.map(rangeText),
      srlb: node.srlb ? rangeText(node.srlb) : 'none',
      locator: node.locators.map(({ prefix }) => ({ prefix })),
    }),
  };
}

function endLeaves(side: 'local' | 'remote', end: LinkEnd): JsonObject {
  return {
    [`${side}-ipv4-address`]: end.ipv4Address,
    [`${side}-ipv6-address`]: end.ipv6Address,
    [`${side}-interface-identifier`]: end.interfaceId,
  };
}

function linkJson(link: TopologyLink, hasMetric: boolean): JsonObject {
  const { source, destination } = link;
  return {
    'link-id': link.id,
    source: { 'source-node': source.node },
    destination: { 'dest-node': destination.node },
    ...srLeaves({
      enabled: link.enabled ? undefined : false,
      bidirectional: link.bidirectional || undefined,
      'igp-metric': hasMetric ? link.igpMetric : undefined,
      'te-metric': link.teMetric,
      latency: link.latency,
      affinity: link.affinities,
      'admin-group': link.adminGroup,
      srlg: link.srlgs,
      'adjacency-sid': source.adjacencySid,
      'reverse-adjacency-sid': destination.adjacencySid,
      'end-x-sid': link.endXSids,
      ...endLeaves('local', source),
      ...endLeaves('remote', destination),
    }),
  };
}

/** A link may name only what the affinity map has. No bit-position is made up, so a map of the user's merges in. */
function affinityMapJson({ links }: Topology): JsonObject {
  const affinity = [...new Set(links.flatMap(({ affinities }) => affinities))].map((name) => ({ name }));
  if (affinity.length === 0) return {};
  const srPolicy = { 'policy-attributes': { 'affinity-map': { affinity } } };
  return { 'ietf-routing:routing': { 'ietf-sr-policy:segment-routing': { 'sr-policy': srPolicy } } };
}

/** `imported` are the topology's links as they were read. */
export function configurationOf(
  id: string,
  topology: Topology,
  imported: readonly ImportedLink[],
): JsonObject {
  const network = {
    'network-id': id,
    'signalbox-sr:headend': topology.headend,
    node: topology.nodes.map(nodeJson),
    'ietf-network-topology:link': topology.links.map((link, at) =>
      linkJson(link, imported[at]?.igpMetric !== undefined),
    ),
  };
  return { 'ietf-network:networks': { network: [network] }, ...affinityMapJson(topology) };
}

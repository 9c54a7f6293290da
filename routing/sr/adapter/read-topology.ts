import { due, type Work } from '../../../base/index.js';
import type { Cursor, Node } from '../../../yang/index.js';
import { splitPrefix } from '../addresses.js';
import {
  type Affinities,
  type FlexAlgorithm,
  type LabelRange,
  type LinkEnd,
  type Locator,
  type MetricType,
  NO_TOPOLOGY,
  type PrefixSid,
  type Topology,
  type TopologyLink,
  type TopologyNode,
} from '../topology/model.js';
import { withAdminGroups } from './affinities.js';
import { LINK, NETWORK, NODE } from './places.js';

/** A topology, with what each list entry was read as. An unchanged entry is the same object in the next topology. */
export interface TopologyReading {
  readonly topology: Topology;
  readonly nodes: ReadonlyMap<Node, TopologyNode>;
  readonly links: ReadonlyMap<Node, TopologyLink>;
}

export const NO_READING: TopologyReading = { topology: NO_TOPOLOGY, nodes: new Map(), links: new Map() };

/** A valid tree has at most one. */
export function networksWithHeadend(root: Cursor | undefined): Cursor[] {
  return [...(root?.all(NETWORK) ?? [])].filter((network) => network.get('signalbox-sr:headend'));
}

export function* readTopology(network: Cursor, before: TopologyReading): Work<TopologyReading> {
  const nodes = yield* readAll(network.all(NODE), before.nodes, readNode);
  const links = yield* readAll(network.all(LINK), before.links, readLink);
  const topology = {
    headend: network.text('signalbox-sr:headend'),
    nodes: [...nodes.values()],
    links: yield* withAdminGroups([...links.values()], network.root),
    flexAlgorithms: Array.from(network.all('signalbox-sr:flex-algorithm'), readFlexAlgorithm),
  };
  return { topology, nodes, links };
}

export function readAffinities(parent: Cursor | undefined): Affinities {
  const names = (leaf: string): string[] => parent?.values(leaf).map(String) ?? [];
  return {
    excludeAny: names('exclude-any'),
    includeAny: names('include-any'),
    includeAll: names('include-all'),
  };
}

function* readAll<T>(
  entries: Iterable<Cursor>,
  known: ReadonlyMap<Node, T>,
  read: (entry: Cursor) => T,
): Work<Map<Node, T>> {
  const all = new Map<Node, T>();
  for (const entry of entries) {
    all.set(entry.node, known.get(entry.node) ?? read(entry));
    if (due()) yield;
  }
  return all;
}

function readRange(text: string): LabelRange {
  const [first, last] = text.split('..');
  return { first: Number(first), last: Number(last) };
}

function readNode(node: Cursor): TopologyNode {
  const routerId = node.text('signalbox-sr:router-id');
  const ipv6RouterId = node.text('signalbox-sr:ipv6-router-id');
  const srlb = node.text('signalbox-sr:srlb') ?? 'none';
  const prefixSids = Array.from(node.all('signalbox-sr:prefix-sid'), readPrefixSid);
  const [address, index] = [routerId ?? ipv6RouterId, node.number('signalbox-sr:sid-index')];
  if (address !== undefined && index !== undefined)
    prefixSids.unshift({ address, algorithm: 0, index, lastHop: 'php' });
  return {
    id: node.text('node-id') ?? '',
    enabled: node.flag('signalbox-sr:enabled'),
    routerId,
    ipv6RouterId,
    srgb: node.values('signalbox-sr:srgb').map((range) => readRange(String(range))),
    srlb: srlb === 'none' ? undefined : readRange(srlb),
    prefixSids,
    locators: Array.from(node.all('signalbox-sr:locator'), readLocator),
    algorithms: node.values('signalbox-sr:algorithm').map(Number),
  };
}

function readPrefixSid(sid: Cursor): PrefixSid {
  return {
    address: sid.text('address') ?? '',
    algorithm: sid.number('algorithm') ?? 0,
    index: sid.number('index') ?? 0,
    lastHop: sid.text('last-hop-behavior') as PrefixSid['lastHop'],
  };
}

function readLocator(locator: Cursor): Locator {
  const prefix = locator.text('prefix') ?? '';
  const endSid = locator.text('end-sid') ?? splitPrefix(prefix).address;
  return { prefix, algorithm: locator.number('algorithm') ?? 0, endSid };
}

function readEnd(link: Cursor, side: 'local' | 'remote'): LinkEnd {
  const end = side === 'local' ? 'source/source' : 'destination/dest';
  return {
    node: link.text(`${end}-node`) ?? '',
    terminationPoint: link.text(`${end}-tp`),
    ipv4Address: link.text(`signalbox-sr:${side}-ipv4-address`),
    ipv6Address: link.text(`signalbox-sr:${side}-ipv6-address`),
    interfaceId: link.number(`signalbox-sr:${side}-interface-identifier`),
    adjacencySid: link.number(`signalbox-sr:${side === 'local' ? '' : 'reverse-'}adjacency-sid`),
  };
}

function readLink(link: Cursor): TopologyLink {
  return {
    id: link.text('link-id') ?? '',
    enabled: link.flag('signalbox-sr:enabled'),
    bidirectional: link.flag('signalbox-sr:bidirectional'),
    source: readEnd(link, 'local'),
    destination: readEnd(link, 'remote'),
    igpMetric: link.number('signalbox-sr:igp-metric') as number,
    teMetric: link.number('signalbox-sr:te-metric'),
    latency: link.number('signalbox-sr:latency'),
    affinities: link.values('signalbox-sr:affinity').map(String),
    adminGroup: link.text('signalbox-sr:admin-group'),
    srlgs: link.values('signalbox-sr:srlg').map(Number),
    endXSids: link.values('signalbox-sr:end-x-sid').map(String),
  };
}

function readFlexAlgorithm(definition: Cursor): FlexAlgorithm {
  return {
    algorithm: definition.number('algorithm') ?? 0,
    metricType: definition.text('metric-type') as MetricType,
    affinities: readAffinities(definition),
    excludeSrlgs: definition.values('exclude-srlg').map(Number),
  };
}

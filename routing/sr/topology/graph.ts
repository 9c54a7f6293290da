// The topology as linked objects.
import { compareValues } from '../../../yang/index.js';
import type { NextHop } from '../result.js';
import { blockSize } from './labels.js';
import type { LinkEnd, Topology, TopologyLink, TopologyNode } from './model.js';

export interface Router {
  /** Neighbors mostly have adjacent indexes, so following a path touches little memory. */
  readonly index: number;
  /** Its place in the order of ids, by which ties are broken. */
  readonly rank: number;
  readonly node: TopologyNode;
  /** The SID indexes below this have a label here. */
  readonly srgbSize: number;
  /** Both hold the arcs that are down too. */
  readonly outgoing: readonly Arc[];
  readonly incoming: readonly Arc[];
}

/** A link in one direction. */
export interface Arc {
  /** In the order of link ids. */
  readonly index: number;
  readonly link: TopologyLink;
  readonly from: Router;
  readonly to: Router;
  readonly local: LinkEnd;
  readonly remote: LinkEnd;
  /** The link and both its nodes are enabled. */
  readonly up: boolean;
  /** What results keep of it, so that they do not hold on to the graph. */
  readonly hop: NextHop;
}

export interface Graph {
  readonly routers: readonly Router[];
  readonly routersById: ReadonlyMap<string, Router>;
  readonly arcs: readonly Arc[];
}

type GrowingRouter = Omit<Router, 'index'> & {
  index: number;
  readonly outgoing: Arc[];
  readonly incoming: Arc[];
};

function sortedById<T extends { readonly id: string }>(items: readonly T[]): T[] {
  return items.toSorted((a, b) => compareValues(a.id, b.id));
}

/** A link with an end that is no node is left out. */
export function buildGraph({ nodes, links }: Topology): Graph {
  const routers = sortedById(nodes).map(
    (node, rank): GrowingRouter => ({
      index: -1,
      rank,
      node,
      srgbSize: blockSize(node.srgb),
      outgoing: [],
      incoming: [],
    }),
  );
  const routersById = new Map(routers.map((router) => [router.node.id, router]));
  const arcs: Arc[] = [];

  function connect(link: TopologyLink, local: LinkEnd, remote: LinkEnd): void {
    const from = routersById.get(local.node);
    const to = routersById.get(remote.node);
    if (!from || !to) return;
    const hop: NextHop = {
      link: link.id,
      from: local.node,
      to: remote.node,
      ipv4Address: remote.ipv4Address ?? to.node.routerId,
      ipv6Address: remote.ipv6Address ?? to.node.ipv6RouterId,
      interface: local.terminationPoint,
    };
    const up = link.enabled && from.node.enabled && to.node.enabled;
    const arc: Arc = { index: arcs.length, link, from, to, local, remote, up, hop };
    arcs.push(arc);
    from.outgoing.push(arc);
    to.incoming.push(arc);
  }

  for (const link of sortedById(links)) {
    connect(link, link.source, link.destination);
    if (link.bidirectional) connect(link, link.destination, link.source);
  }
  return { routers: numberDepthFirst(routers), routersById, arcs };
}

function numberDepthFirst(byRank: readonly GrowingRouter[]): Router[] {
  const numbered: Router[] = [];
  const pending = byRank.toReversed();
  for (let router = pending.pop(); router; router = pending.pop()) {
    if (router.index >= 0) continue;
    router.index = numbered.push(router) - 1;
    for (const { to } of router.outgoing) pending.push(byRank[to.rank] as GrowingRouter);
  }
  return numbered;
}

const END_NAMES = ['terminationPoint', 'ipv4Address', 'ipv6Address', 'interfaceId'] as const;

/** How many names of their ends say that two arcs are each other's way back; negative if one denies it. */
function likeness(there: Arc, back: Arc): number {
  const pairs = END_NAMES.flatMap((name) => [
    [there.local[name], back.remote[name]],
    [there.remote[name], back.local[name]],
  ]).filter((pair) => !pair.includes(undefined));
  return pairs.every(([a, b]) => a === b) ? pairs.length : -1;
}

/**
 * The way back of each arc that has one. RFC 8345 links are one-way, so parallel ones are paired by what
 * they say of their ends, and otherwise in the order of their ids.
 */
export function pairArcs(arcs: readonly Arc[]): ReadonlyMap<Arc, Arc> {
  const twins = new Map<Arc, Arc>();
  const fits = (arc: Arc, back: Arc, least: number): boolean =>
    back.to === arc.from &&
    !twins.has(back) &&
    (arc.link.bidirectional || back.link.bidirectional
      ? back.link === arc.link
      : likeness(arc, back) >= least);
  for (const least of [1, 0]) {
    for (const arc of arcs) {
      const twin = twins.has(arc) ? undefined : arc.to.outgoing.find((back) => fits(arc, back, least));
      if (twin) twins.set(arc, twin).set(twin, arc);
    }
  }
  return twins;
}

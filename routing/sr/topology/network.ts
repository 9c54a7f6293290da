import { Adjacency, type ArcSet, type Weights, weightsOf } from './distances.js';
import { type Arc, buildGraph, pairArcs, type Router } from './graph.js';
import { Memo } from './memo.js';
import type { Affinities, MetricType, Topology, TopologyLink, TopologyNode } from './model.js';
import { SidDatabase } from './sid-database.js';
import { type Frame, Plane, Subgraph } from './subgraph.js';

const FIRST_FLEX_ALGORITHM = 128;
const MOST_SUBGRAPHS = 1024;
const MOST_SUBGRAPH_BYTES = 64 * 2 ** 20;
/** A subgraph keeps a distance to each router in each of three metrics, and a byte for each arc. */
const SUBGRAPH_BYTES_PER_ROUTER = 24;

export function isFlexible(algorithm: number): boolean {
  return algorithm >= FIRST_FLEX_ALGORITHM;
}

function takesPart(node: TopologyNode, algorithm: number): boolean {
  const isOfAlgorithm = (sid: { readonly algorithm: number }): boolean => sid.algorithm === algorithm;
  return (
    node.algorithms.includes(algorithm) ||
    node.prefixSids.some(isOfAlgorithm) ||
    node.locators.some(isOfAlgorithm)
  );
}

/** A topology, indexed for path computation. It never changes, but remembers what has been computed on it. */
export class Network implements Frame {
  readonly routers: readonly Router[];
  readonly routersById: ReadonlyMap<string, Router>;
  readonly arcs: readonly Arc[];
  /** It may be down. */
  readonly headend: Router | undefined;
  readonly sids: SidDatabase;
  /** Every router has a label for the SID indexes below this. */
  readonly smallestSrgb: number;
  readonly outgoing: Adjacency;
  readonly incoming: Adjacency;
  readonly weights: Readonly<Record<MetricType, Weights>>;
  private readonly planes = new Memo<number, Plane>();
  private readonly subgraphs: Memo<string, Subgraph>;
  private readonly arcsByAffinity: ReadonlyMap<string, readonly Arc[]>;
  private readonly withoutLatency: readonly Arc[];
  private twins: ReadonlyMap<Arc, Arc> | undefined;

  constructor(readonly topology: Topology) {
    const graph = buildGraph(topology);
    this.routers = graph.routers;
    this.routersById = graph.routersById;
    this.arcs = graph.arcs;
    this.headend = topology.headend === undefined ? undefined : graph.routersById.get(topology.headend);
    const subgraphBytes = graph.arcs.length + SUBGRAPH_BYTES_PER_ROUTER * graph.routers.length;
    this.subgraphs = new Memo(Math.min(MOST_SUBGRAPHS, MOST_SUBGRAPH_BYTES / subgraphBytes));
    this.sids = new SidDatabase(graph);
    this.smallestSrgb = graph.routers.reduce((least, { srgbSize }) => Math.min(least, srgbSize), Infinity);
    this.arcsByAffinity = groupByAffinity(graph.arcs);
    this.withoutLatency = graph.arcs.filter(({ link }) => link.latency === undefined);
    this.outgoing = new Adjacency(graph.routers, 'outgoing');
    this.incoming = new Adjacency(graph.routers, 'incoming');
    const weigh = (weight: (link: TopologyLink) => number): Weights =>
      weightsOf(graph.arcs.map(({ link }) => weight(link)));
    this.weights = {
      igp: weigh((link) => link.igpMetric),
      te: weigh((link) => link.teMetric ?? link.igpMetric),
      latency: weigh((link) => link.latency ?? Infinity),
    };
  }

  /** The same link in the other direction. */
  twinOf(arc: Arc): Arc | undefined {
    this.twins ??= pairArcs(this.arcs);
    return this.twins.get(arc);
  }

  /** Strict shortest paths are the ordinary ones, as no router here has a policy that could divert them. */
  plane(algorithm: number): Plane {
    if (isFlexible(algorithm)) return this.planes.get(algorithm, () => this.flexPlane(algorithm));
    return this.planes.get(
      0,
      () =>
        new Plane(
          this,
          this.arcsWhere(({ up }) => up),
          'igp',
        ),
    );
  }

  /** The arcs of an algorithm that have the affinities and, if that is asked for, a latency. */
  constrained(algorithm: number, affinities: Affinities, withLatency: boolean): Subgraph {
    const { excludeAny, includeAny, includeAll } = affinities;
    // Mostly every link has a latency, and then paths that need it share their distances with those that do not.
    const dropsLinks = withLatency && this.withoutLatency.length > 0;
    const key = JSON.stringify([algorithm, excludeAny, includeAny, includeAll, dropsLinks]);
    return this.subgraphs.get(key, () => {
      const usable = this.plane(algorithm).usable.slice();
      this.prune(usable, affinities, withLatency);
      return new Subgraph(this, usable);
    });
  }

  /** An algorithm without a definition has no links. */
  private flexPlane(algorithm: number): Plane {
    const definition = this.topology.flexAlgorithms.find((defined) => defined.algorithm === algorithm);
    if (!definition) return new Plane(this, new Uint8Array(this.arcs.length), 'igp');
    const { affinities, excludeSrlgs, metricType } = definition;
    const usable = this.arcsWhere(
      ({ up, from, to, link }) =>
        up &&
        takesPart(from.node, algorithm) &&
        takesPart(to.node, algorithm) &&
        !link.srlgs.some((srlg) => excludeSrlgs.includes(srlg)),
    );
    this.prune(usable, affinities, metricType === 'latency');
    return new Plane(this, usable, metricType);
  }

  private prune(
    usable: ArcSet,
    { excludeAny, includeAny, includeAll }: Affinities,
    withLatency: boolean,
  ): void {
    for (const name of excludeAny) drop(usable, this.arcsWith(name));
    for (const name of includeAll) keepOnly(usable, [this.arcsWith(name)]);
    if (includeAny.length > 0)
      keepOnly(
        usable,
        includeAny.map((name) => this.arcsWith(name)),
      );
    if (withLatency) drop(usable, this.withoutLatency);
  }

  private arcsWith(affinity: string): readonly Arc[] {
    return this.arcsByAffinity.get(affinity) ?? [];
  }

  private arcsWhere(holds: (arc: Arc) => boolean): ArcSet {
    return new Uint8Array(this.arcs.map((arc) => (holds(arc) ? 1 : 0)));
  }
}

function groupByAffinity(arcs: readonly Arc[]): ReadonlyMap<string, readonly Arc[]> {
  const groups = new Map<string, Arc[]>();
  for (const arc of arcs) {
    for (const name of arc.link.affinities) {
      const group = groups.get(name);
      if (group) group.push(arc);
      else groups.set(name, [arc]);
    }
  }
  return groups;
}

function drop(usable: ArcSet, arcs: readonly Arc[]): void {
  for (const { index } of arcs) usable[index] = 0;
}

function keepOnly(usable: ArcSet, groups: readonly (readonly Arc[])[]): void {
  const kept = groups.flat().filter(({ index }) => usable[index] === 1);
  usable.fill(0);
  for (const { index } of kept) usable[index] = 1;
}

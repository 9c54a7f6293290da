import { Adjacency, type ArcSet, type Weights } from './distances.js';
import { type Arc, buildGraph, pairArcs, type Router } from './graph.js';
import { Memo } from './memo.js';
import type { Affinities, MetricType, Topology, TopologyLink, TopologyNode } from './model.js';
import { SidDatabase } from './sid-database.js';
import { type Frame, Plane, Subgraph } from './subgraph.js';

const FIRST_FLEX_ALGORITHM = 128;
const MOST_SUBGRAPHS = 1024;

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
  readonly outgoing: Adjacency;
  readonly incoming: Adjacency;
  readonly weights: Readonly<Record<MetricType, Weights>>;
  private readonly planes = new Memo<number, Plane>();
  private readonly subgraphs = new Memo<string, Subgraph>(MOST_SUBGRAPHS);
  private readonly affinities = new Memo<string, ArcSet>();
  private twins: ReadonlyMap<Arc, Arc> | undefined;

  constructor(readonly topology: Topology) {
    const graph = buildGraph(topology);
    this.routers = graph.routers;
    this.routersById = graph.routersById;
    this.arcs = graph.arcs;
    this.headend = topology.headend === undefined ? undefined : graph.routersById.get(topology.headend);
    this.sids = new SidDatabase(graph);
    this.outgoing = new Adjacency(graph.routers, 'outgoing');
    this.incoming = new Adjacency(graph.routers, 'incoming');
    const weigh = (weight: (link: TopologyLink) => number): Weights =>
      new Float64Array(graph.arcs.map(({ link }) => weight(link)));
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
    const key = JSON.stringify([algorithm, excludeAny, includeAny, includeAll, withLatency]);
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
    const having = (name: string): ArcSet =>
      this.affinities.get(name, () => this.arcsWhere(({ link }) => link.affinities.includes(name)));
    for (const name of excludeAny) dropWhere(usable, having(name), 1);
    for (const name of includeAll) dropWhere(usable, having(name), 0);
    if (includeAny.length > 0) {
      const lackingAll = usable.slice();
      for (const name of includeAny) dropWhere(lackingAll, having(name), 1);
      dropWhere(usable, lackingAll, 1);
    }
    if (withLatency) dropWhere(usable, this.weights.latency, Infinity);
  }

  private arcsWhere(holds: (arc: Arc) => boolean): ArcSet {
    return new Uint8Array(this.arcs.map((arc) => (holds(arc) ? 1 : 0)));
  }
}

function dropWhere(usable: ArcSet, values: ArcSet | Weights, unwanted: number): void {
  for (let arc = 0; arc < usable.length; arc++) if (values[arc] === unwanted) usable[arc] = 0;
}

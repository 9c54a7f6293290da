import type { Adjacency, ArcSet, Distances, Weights } from './distances.js';
import type { Arc, Router } from './graph.js';
import { Memo } from './memo.js';
import type { MetricType, Topology } from './model.js';

/** What the subgraphs of one network share. */
export interface Frame {
  readonly topology: Topology;
  readonly routers: readonly Router[];
  readonly arcs: readonly Arc[];
  readonly headend: Router | undefined;
  readonly outgoing: Adjacency;
  readonly incoming: Adjacency;
  readonly weights: Readonly<Record<MetricType, Weights>>;
}

/** The arcs that an algorithm or a set of constraints leaves. */
export class Subgraph {
  private readonly fromHeadendBy: Partial<Record<MetricType, Distances>> = {};

  constructor(
    protected readonly frame: Frame,
    readonly usable: ArcSet,
  ) {}

  fromHeadend(metric: MetricType): Distances {
    const { outgoing, headend, weights } = this.frame;
    this.fromHeadendBy[metric] ??= outgoing.distances(
      headend ? [headend.index] : [],
      weights[metric],
      this.usable,
    );
    return this.fromHeadendBy[metric];
  }

  without(arcs: Iterable<Arc>): Subgraph {
    const usable = this.usable.slice();
    for (const { index } of arcs) usable[index] = 0;
    return new Subgraph(this.frame, usable);
  }
}

/** 64 MB of distances, which is every destination of a network of up to 2,800 nodes. */
const MOST_DISTANCES = 8_000_000;
/** With more flexible algorithms than this, the planes share as much as so many would take. */
const MOST_FULL_PLANES = 4;

/** How the routers forward for one algorithm: over all equal-cost shortest paths. */
export class Plane extends Subgraph {
  readonly weights: Weights;
  private readonly trees: Memo<number | string, Distances>;
  private readonly visited: Float64Array;
  private visits = 0;

  constructor(
    frame: Frame,
    usable: ArcSet,
    readonly metric: MetricType,
  ) {
    super(frame, usable);
    this.weights = frame.weights[metric];
    this.visited = new Float64Array(frame.routers.length);
    const share = Math.min(1, MOST_FULL_PLANES / (1 + frame.topology.flexAlgorithms.length));
    this.trees = new Memo((share * MOST_DISTANCES) / frame.routers.length);
  }

  /** From each router to the nearest of the owners of a SID. */
  toward(owners: readonly Router[]): Distances {
    if (owners.length === 1) return this.towardRouter((owners[0] as Router).index);
    const roots = owners.map(({ index }) => index);
    return this.trees.get(roots.join(), () =>
      this.frame.incoming.distances(roots, this.weights, this.usable),
    );
  }

  towardRouter(root: number): Distances {
    return this.trees.peek(root) ?? this.trees.get(root, () => this.treeOf(root));
  }

  /** The ends of a chain are searched for its sake, as all of its routers can then do without a search. */
  private treeOf(root: number): Distances {
    const { weights, usable, trees } = this;
    const { incoming } = this.frame;
    const treeOfJunction = (junction: number): Distances | undefined =>
      incoming.isOnChain(root) && !incoming.isOnChain(junction)
        ? this.towardRouter(junction)
        : trees.peek(junction);
    return (
      incoming.distancesBetweenJunctions(root, weights, usable, treeOfJunction) ??
      incoming.distances([root], weights, usable)
    );
  }

  /** The arcs on which a router sends packets to where the distances lead. */
  nextHops(router: Router, toward: Distances): Arc[] {
    return router.outgoing.filter(({ index, to }) => this.isNextHop(router.index, index, to.index, toward));
  }

  /** The arcs of all branches from these routers to where the distances lead. */
  branches(from: readonly Router[], toward: Distances): Arc[] {
    const { starts, arcs, neighbors } = this.frame.outgoing;
    const { visited } = this;
    const visit = ++this.visits;
    const found: Arc[] = [];
    const pending: number[] = [];
    for (const { index } of from) pending.push(index);
    for (let router = pending.pop(); router !== undefined; router = pending.pop()) {
      if (visited[router] === visit) continue;
      visited[router] = visit;
      for (let i = starts[router] as number; i < (starts[router + 1] as number); i++) {
        if (!this.isNextHop(router, arcs[i] as number, neighbors[i] as number, toward)) continue;
        found.push(this.frame.arcs[arcs[i] as number] as Arc);
        pending.push(neighbors[i] as number);
      }
    }
    return found;
  }

  isNextHop(from: number, arc: number, to: number, toward: Distances): boolean {
    const distance = toward[from] as number;
    return (
      distance === (this.weights[arc] as number) + (toward[to] as number) &&
      this.usable[arc] === 1 &&
      distance < Infinity
    );
  }
}

import type { Adjacency, ArcSet, Distances, Weights } from './distances.js';
import type { Arc, Router } from './graph.js';
import { Memo } from './memo.js';
import type { MetricType } from './model.js';

/** What the subgraphs of one network share. */
export interface Frame {
  readonly routers: readonly Router[];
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
    this.fromHeadendBy[metric] ??= outgoing.distances(headend ? [headend] : [], weights[metric], this.usable);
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

/** How the routers forward for one algorithm: over all equal-cost shortest paths. */
export class Plane extends Subgraph {
  private readonly weights: Weights;
  private readonly trees: Memo<number | string, Distances>;

  constructor(
    frame: Frame,
    usable: ArcSet,
    readonly metric: MetricType,
  ) {
    super(frame, usable);
    this.weights = frame.weights[metric];
    this.trees = new Memo(MOST_DISTANCES / frame.routers.length);
  }

  /** From each router to the nearest of the owners of a SID. */
  toward(owners: readonly Router[]): Distances {
    const [first] = owners;
    const key = first && owners.length === 1 ? first.index : owners.map(({ index }) => index).join();
    return this.trees.get(key, () => this.frame.incoming.distances(owners, this.weights, this.usable));
  }

  /** Whether the arc's source uses it to get to where the distances lead. */
  isNextHop({ index, from, to }: Arc, toward: Distances): boolean {
    const distance = toward[from.index] as number;
    return (
      distance === (this.weights[index] as number) + (toward[to.index] as number) &&
      this.usable[index] === 1 &&
      distance < Infinity
    );
  }
}

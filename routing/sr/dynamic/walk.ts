// From where can one segment be used? The answer is found by walking up the segment's forwarding tree.
import type { Distances, Weights } from '../topology/distances.js';
import type { Arc, Router } from '../topology/graph.js';
import { METRIC_TYPES, type MetricType } from '../topology/model.js';
import { type Budget, nodeSid, type Problem } from './problem.js';
import type { Reached } from './reached.js';

interface Criterion {
  readonly weights: Weights;
  /** The least that is still to be paid, from the headend to each router. */
  readonly ahead: Distances;
  bound: number;
}

const STRIDE = METRIC_TYPES.length;

/** Its criteria are the objective and then each bounded metric. Routers go by their indexes. */
export class Walker {
  /** The least estimate of the objective that was beyond the horizon. */
  beyond = Infinity;
  readonly criteria: readonly Criterion[];
  private readonly objective: Criterion;
  private readonly reached: Reached;

  constructor(
    private readonly problem: Problem,
    private readonly budget: Budget,
    horizon: number,
  ) {
    const { network, allowed, objective, path } = problem;
    const criterion = (metric: MetricType, bound: number): Criterion => ({
      weights: network.weights[metric],
      ahead: allowed.fromHeadend(metric),
      bound,
    });
    this.objective = criterion(objective, horizon);
    const criteria = [this.objective];
    for (const metric of METRIC_TYPES) {
      const bound = path.bounds[metric];
      if (bound !== undefined && metric !== objective) criteria.push(criterion(metric, bound));
    }
    this.criteria = criteria;
    this.reached = problem.reached;
  }

  narrow(horizon: number): void {
    this.objective.bound = horizon;
  }

  /** From a router of the current walk to the endpoint, on the worst branch. */
  cost(router: number, criterion: number): number {
    return this.reached.costs[router * STRIDE + criterion] as number;
  }

  costsAt(router: number): number[] {
    const costs: number[] = [];
    for (let i = 0; i < this.criteria.length; i++) costs.push(this.cost(router, i));
    return costs;
  }

  /** Starts at a router, from which the arc, if any, leads to where these costs remain. False if out of bounds. */
  begin({ index }: Router, costs: readonly number[], arc?: Arc): boolean {
    const { criteria, reached } = this;
    reached.by[index] = ++reached.walk;
    reached.order[0] = index;
    reached.count = 1;
    reached.onlyWay[index] = -1;
    for (let i = 0; i < criteria.length; i++) {
      const first = arc ? ((criteria[i] as Criterion).weights[arc.index] as number) : 0;
      reached.costs[index * STRIDE + i] = first + (costs[i] as number);
    }
    return this.isWithinBounds(index);
  }

  /**
   * Reaches the routers whose equal-cost paths to the start are all allowed and within bounds, and have a label
   * for the SID index. Nothing is gained by passing through the headend, so the walk stops there.
   */
  walk(sidIndex: number): void {
    const { network, plane, allowed, headend } = this.problem;
    const { starts, arcs, neighbors } = network.incoming;
    const { weights } = plane;
    const { usable } = allowed;
    const { reached } = this;
    const { by, walk, order, onlyWay } = reached;
    const toward = plane.towardRouter(order[0] as number);
    const mayLackLabel = sidIndex >= network.smallestSrgb;
    for (let next = 0; next < reached.count; next++) {
      const router = order[next] as number;
      if (router === headend.index) continue;
      const first = starts[router] as number;
      const end = starts[router + 1] as number;
      const distance = toward[router] as number;
      this.budget.left -= end - first;
      let ways = 0;
      for (let i = first; i < end; i++) {
        const arc = arcs[i] as number;
        const from = neighbors[i] as number;
        if (usable[arc] === 0 || this.isBeyondHorizon(router, arc, from)) continue;
        onlyWay[router] = ways++ === 0 ? i : -1;
        if (by[from] === walk || toward[from] !== distance + (weights[arc] as number)) continue;
        if (mayLackLabel && sidIndex >= (network.routers[from] as Router).srgbSize && from !== headend.index)
          continue;
        if (!this.reach(from, toward) || !this.isWithinBounds(from)) continue;
        by[from] = walk;
        onlyWay[from] = -1;
        order[reached.count++] = from;
      }
    }
  }

  hasReached({ index }: Router): boolean {
    return this.reached.by[index] === this.reached.walk;
  }

  /**
   * The routers of the walk, but the headend, at which a list might do well to change segments.
   *
   * Where the only way to a router is from one that can use the same segment at no extra cost, a list may as
   * well change there. So along such a stretch, a router matters only if its id is the lowest so far.
   */
  waypoints(): Router[] {
    const { headend, network } = this.problem;
    const { lowest, order, count } = this.reached;
    const waypoints: Router[] = [];
    for (let i = 0; i < count; i++) lowest[order[i] as number] = Infinity;
    lowest[headend.index] = -1;
    for (let i = count - 1; i >= 0; i--) {
      const router = network.routers[order[i] as number] as Router;
      if (router === headend) continue;
      const before = this.onlyWayTo(router.index);
      const rival = before === undefined ? Infinity : (lowest[before] as number);
      if (router.rank < rival) waypoints.push(router);
      lowest[router.index] =
        router.rank < rival && isReachedBySid(this.problem, router) ? router.rank : rival;
    }
    return waypoints;
  }

  /** The router before it, if that is in the walk and its worst branch is the one through this router. */
  private onlyWayTo(router: number): number | undefined {
    const { arcs, neighbors } = this.problem.network.incoming;
    const { reached } = this;
    const only = reached.onlyWay[router] as number;
    if (only < 0) return undefined;
    const from = neighbors[only] as number;
    if (reached.by[from] !== reached.walk) return undefined;
    for (let c = 0; c < this.criteria.length; c++) {
      const weight = (this.criteria[c] as Criterion).weights[arcs[only] as number] as number;
      if (this.cost(from, c) !== this.cost(router, c) + weight) return undefined;
    }
    return from;
  }

  /** Gives the router the costs of its worst branch. False unless all its next hops are allowed and reached. */
  private reach(router: number, toward: Distances): boolean {
    const { network, plane, allowed } = this.problem;
    const { starts, arcs, neighbors } = network.outgoing;
    const { criteria } = this;
    const { by, costs, walk } = this.reached;
    let isFirst = true;
    for (let i = starts[router] as number, end = starts[router + 1] as number; i < end; i++) {
      const arc = arcs[i] as number;
      const to = neighbors[i] as number;
      if (!plane.isNextHop(router, arc, to, toward)) continue;
      if (allowed.usable[arc] === 0 || by[to] !== walk) return false;
      for (let c = 0; c < criteria.length; c++) {
        const cost = (costs[to * STRIDE + c] as number) + ((criteria[c] as Criterion).weights[arc] as number);
        if (isFirst || cost > (costs[router * STRIDE + c] as number)) costs[router * STRIDE + c] = cost;
      }
      isFirst = false;
    }
    return true;
  }

  /** Whether a list that comes to a router of the walk over this arc would cost too much. */
  private isBeyondHorizon(router: number, arc: number, from: number): boolean {
    const { weights, ahead, bound } = this.objective;
    const estimate = this.cost(router, 0) + (weights[arc] as number) + (ahead[from] as number);
    if (estimate > bound && estimate < this.beyond) this.beyond = estimate;
    return estimate > bound;
  }

  private isWithinBounds(router: number): boolean {
    for (let i = this.criteria.length - 1; i >= 0; i--) {
      const { ahead, bound } = this.criteria[i] as Criterion;
      const estimate = this.cost(router, i) + (ahead[router] as number);
      if (estimate <= bound) continue;
      if (i === 0 && estimate < this.beyond) this.beyond = estimate;
      return false;
    }
    return true;
  }
}

/** It has a node segment that every router can forward. */
function isReachedBySid(problem: Problem, router: Router): boolean {
  const sid = nodeSid(problem, router);
  return sid !== undefined && !('index' in sid && sid.index >= problem.network.smallestSrgb);
}

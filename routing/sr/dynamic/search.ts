// The best segment list for a problem: an A* search in the graph whose edges are segments.
//
// It runs backwards from the endpoint. That way its estimates are distances from the headend, which all
// policies with the same constraints share, and its node segments are the routers' own forwarding trees.
import { due, SortedMap, type Work } from '../../../base/index.js';
import type { Distances } from '../topology/distances.js';
import type { Router } from '../topology/graph.js';
import { METRIC_TYPES, type MetricType } from '../topology/model.js';
import { adjacencySegment, type Budget, leastPossible, nodeSegment, type Problem } from './problem.js';
import { compareTails, costOf, type Step, type Tail } from './tail.js';
import { Walker } from './walk.js';

interface Queued {
  readonly tail: Tail;
  readonly estimate: number;
  /** The part of the estimate that is still to be paid. */
  readonly ahead: number;
  readonly serial: number;
}

/** Among equals, the tail that is nearest to the headend is the likeliest to complete a list. */
function compareQueued(a: Queued, b: Queued): number {
  return a.estimate - b.estimate || a.tail.length - b.tail.length || a.ahead - b.ahead || a.serial - b.serial;
}

/** One search among the lists whose objective is within a horizon. */
class Pass {
  best: Tail | undefined;
  readonly walker: Walker;
  private readonly queue = new SortedMap<Queued, undefined>(undefined, compareQueued);
  /** By router index, the tails that no other is as good as in every respect. */
  private readonly tails = new Map<number, Tail[]>();
  private readonly ahead: Distances;
  private readonly mostSegments: number;
  private serial = 0;

  constructor(
    private readonly problem: Problem,
    private readonly budget: Budget,
    horizon: number,
  ) {
    this.walker = new Walker(problem, budget, horizon);
    this.ahead = problem.allowed.fromHeadend(problem.objective);
    this.mostSegments = problem.path.bounds.segments ?? Infinity;
  }

  *run(): Work {
    const costs = this.walker.criteria.map(() => 0);
    this.keep({ start: this.problem.target, costs, length: 0, adjacencies: 0, step: undefined });
    for (let next = this.queue.minKey(); next && this.budget.left >= 0; next = this.queue.minKey()) {
      this.queue.delete(next);
      const { tail, estimate } = next;
      if (this.hasHope(tail, estimate) && this.tails.get(tail.start.index)?.includes(tail)) this.expand(tail);
      if (due()) yield;
    }
  }

  /** Whether the tail could be part of a list that is within segment-bound and beats the best so far. */
  private hasHope({ start, length, adjacencies }: Tail, estimate: number): boolean {
    const { best } = this;
    if (length >= this.mostSegments) return false;
    if (!best?.step) return true;
    // At best, a single node segment leads to its start.
    const difference =
      estimate - costOf(best) ||
      length + 1 - best.length ||
      adjacencies - best.adjacencies ||
      start.rank - best.step.order;
    return difference <= 0;
  }

  private expand(rest: Tail): void {
    const mustComplete = this.isLastPossible(rest.length + 1);
    if (!mustComplete || forwardsOnShortestPath(this.problem, rest.start)) this.tryNodeSegment(rest);
    if (!mustComplete || (this.best?.adjacencies ?? 0) > rest.adjacencies) this.tryAdjacencies(rest);
  }

  private tryNodeSegment(rest: Tail): void {
    const end = rest.start;
    const instruction = nodeSegment(this.problem, end);
    const sid = instruction?.kind === 'prefix-sid' ? instruction.sid : undefined;
    if (!instruction || (sid?.lastHop === 'no-php' && sid.index >= end.srgbSize)) return;
    this.walker.begin(end, rest.costs);
    this.walker.walk(sid?.index ?? -1);
    this.offer({ instruction, order: end.rank, isAdjacency: false, rest });
  }

  private tryAdjacencies(rest: Tail): void {
    const { problem, walker } = this;
    for (const arc of rest.start.incoming) {
      if (problem.allowed.usable[arc.index] === 0 || !walker.begin(arc.from, rest.costs, arc)) continue;
      const instruction = adjacencySegment(problem, arc);
      if (!instruction) continue;
      // An End.X SID is routed to its owner, so it needs no node segment before it.
      if (instruction.kind === 'srv6-sid') walker.walk(-1);
      this.offer({ instruction, order: problem.network.routers.length + arc.index, isAdjacency: true, rest });
    }
  }

  /** Whether the best list costs the least possible, and has no more segments than this. */
  private isLastPossible(length: number): boolean {
    const { best, problem, ahead } = this;
    return best !== undefined && best.length <= length && costOf(best) === ahead[problem.target.index];
  }

  /** Puts the step in front of its tail, from the routers that the current walk has reached. */
  private offer(step: Step): void {
    const { headend } = this.problem;
    const { walker } = this;
    if (walker.hasReached(headend)) {
      const list = this.extended(headend, step);
      if (!this.best || compareTails(list, this.best) < 0) this.best = list;
      walker.narrow(costOf(this.best));
    }
    const length = step.rest.length + 1;
    if (length >= this.mostSegments || this.isLastPossible(length)) return;
    for (const start of walker.waypoints()) {
      if (!this.hasShorterTail(start, length)) this.keep(this.extended(start, step));
    }
  }

  private extended(start: Router, step: Step): Tail {
    const { rest, isAdjacency } = step;
    const costs = this.walker.costsAt(start.index);
    return {
      start,
      costs,
      length: rest.length + 1,
      adjacencies: rest.adjacencies + Number(isAdjacency),
      step,
    };
  }

  /** One that also costs no more. This is the usual reason to drop a tail, and needs none to be made. */
  private hasShorterTail({ index }: Router, length: number): boolean {
    const rival = this.tails.get(index)?.[0];
    if (!rival || rival.length >= length) return false;
    for (let i = 0; i < rival.costs.length; i++) {
      if ((rival.costs[i] as number) > this.walker.cost(index, i)) return false;
    }
    return true;
  }

  private keep(tail: Tail): void {
    const { index } = tail.start;
    const ahead = this.ahead[index] as number;
    const estimate = costOf(tail) + ahead;
    if (!this.hasHope(tail, estimate)) return;
    const rivals = this.tails.get(index);
    if (rivals) {
      this.budget.left -= rivals.length;
      for (const rival of rivals) if (this.dominates(rival, tail)) return;
    }
    this.tails.set(
      index,
      rivals ? [tail, ...rivals.filter((rival) => !this.dominates(tail, rival))] : [tail],
    );
    this.queue.set({ tail, estimate, ahead, serial: this.serial++ }, undefined);
  }

  /** Whatever is put in front of both, `a` then meets every bound that `b` does, and is at least as good. */
  private dominates(a: Tail, b: Tail): boolean {
    if (a.length > b.length && this.mostSegments < Infinity) return false;
    for (let i = 0; i < a.costs.length; i++)
      if ((a.costs[i] as number) > (b.costs[i] as number)) return false;
    return compareTails(a, b) <= 0;
  }
}

/** Whether one branch from the headend to a router is a shortest allowed path. It tells without the router's tree. */
function forwardsOnShortestPath(
  { network, plane, allowed, objective, headend }: Problem,
  end: Router,
): boolean {
  const { starts, arcs, neighbors } = network.incoming;
  const forwarded = plane.fromHeadend(plane.metric);
  const ahead = allowed.fromHeadend(objective);
  const weights = network.weights[objective];
  for (let router = end.index; router !== headend.index; ) {
    // The router can be reached, so one of its incoming arcs is on the headend's tree.
    let i = starts[router] as number;
    while (!plane.isNextHop(router, arcs[i] as number, neighbors[i] as number, forwarded)) i++;
    const arc = arcs[i] as number;
    const from = neighbors[i] as number;
    if (allowed.usable[arc] === 0 || ahead[router] !== (ahead[from] as number) + (weights[arc] as number))
      return false;
    router = from;
  }
  return true;
}

/**
 * The first pass looks only along the shortest allowed paths, which nearly always settles it. Where bounds
 * or missing SIDs rule those out, the horizon widens. If the budget runs out, the result is the best so far.
 */
export function* search(problem: Problem, budget: Budget): Work<Tail | undefined> {
  const { objective, path } = problem;
  const isExceeded = (metric: MetricType): boolean => {
    const bound = path.bounds[metric];
    return bound !== undefined && leastPossible(problem, metric) > bound;
  };
  if (METRIC_TYPES.some(isExceeded)) return undefined;
  const least = leastPossible(problem, objective);
  const most = Math.min(path.bounds[objective] ?? Infinity, Number.MAX_VALUE);
  for (let horizon = least; horizon <= most; ) {
    const pass = new Pass(problem, budget, horizon);
    yield* pass.run();
    const { beyond } = pass.walker;
    if (pass.best || budget.left < 0 || beyond > most) return pass.best;
    horizon = Math.min(most, Math.max(beyond, least + Math.max(4 * (horizon - least), least / 16)));
  }
  return undefined;
}

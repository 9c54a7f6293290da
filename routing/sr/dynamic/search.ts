// The best segment list for a problem: an A* search in the graph whose edges are segments.
//
// It runs backwards from the endpoint. That way its estimates are distances from the headend, which all
// policies with the same constraints share, and its node segments are the routers' own forwarding trees.
import { SortedMap } from '../../../yang/sorted-map.js';
import { due, type Work } from '../../../yang/work.js';
import type { Distances, Weights } from '../topology/distances.js';
import type { Arc, Router } from '../topology/graph.js';
import type { MetricType } from '../topology/model.js';
import { adjacencySegment, nodeSegment, type Problem } from './problem.js';
import { compareTails, costOf, type Step, type Tail } from './tail.js';

/** The steps that searches may still take. It is negative once one was cut short. */
export interface Budget {
  left: number;
}

interface Criterion {
  readonly weights: Weights;
  /** The least that is still to be paid, from the headend to each router. */
  readonly ahead: Distances;
  bound: number;
}

interface Queued {
  readonly tail: Tail;
  readonly estimate: number;
  readonly serial: number;
}

export const METRIC_TYPES: readonly MetricType[] = ['igp', 'te', 'latency'];

/** The routers that the current walk has reached, and their costs. Walks never yield, so all searches share it. */
const reached = { walk: 0, by: new Float64Array(0), costs: new Float64Array(0) };

function compareQueued(a: Queued, b: Queued): number {
  return a.estimate - b.estimate || a.tail.length - b.tail.length || a.serial - b.serial;
}

/** One search among the lists whose objective is within a horizon. */
class Pass {
  best: Tail | undefined;
  /** The least estimate that was beyond the horizon. */
  beyond = Infinity;
  private readonly queue = new SortedMap<Queued, undefined>(undefined, compareQueued);
  /** By router index, the tails that no other is as good as in every respect. */
  private readonly tails = new Map<number, Tail[]>();
  private readonly criteria: readonly Criterion[];
  private readonly objective: Criterion;
  private readonly mostSegments: number;
  private serial = 0;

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
    const bounded = METRIC_TYPES.filter(
      (metric) => metric !== objective && path.bounds[metric] !== undefined,
    );
    this.objective = criterion(objective, horizon);
    this.criteria = [this.objective, ...bounded.map((metric) => criterion(metric, path.bounds[metric] ?? 0))];
    this.mostSegments = path.bounds.segments ?? Infinity;
    if (reached.by.length < network.routers.length) {
      reached.by = new Float64Array(network.routers.length);
      reached.costs = new Float64Array(network.routers.length * METRIC_TYPES.length);
    }
  }

  *run(): Work {
    const costs = this.criteria.map(() => 0);
    this.keep({ start: this.problem.target, costs, length: 0, adjacencies: 0, step: undefined });
    for (let next = this.queue.minKey(); next && this.budget.left >= 0; next = this.queue.minKey()) {
      this.queue.delete(next);
      const { tail, estimate } = next;
      const room = this.roomAfter(tail, estimate);
      if (room > 0 && this.tails.get(tail.start.index)?.includes(tail)) this.expand(tail, room === 1);
      if (due()) yield;
    }
  }

  /** How many more segments the tail can take, and still be within bounds and able to rival the best list. */
  private roomAfter({ length }: Tail, estimate: number): number {
    const { best } = this;
    if (!best || estimate < costOf(best)) return this.mostSegments - length;
    return estimate === costOf(best) ? best.length - length : 0;
  }

  private expand(rest: Tail, mustStartAtHeadend: boolean): void {
    const { problem } = this;
    const end = rest.start;
    const toNode = nodeSegment(problem, end);
    const isUnlabelled = toNode?.kind === 'prefix-sid' && toNode.sid.index >= end.srgbSize;
    if (toNode && !(isUnlabelled && toNode.sid.lastHop === 'no-php')) {
      this.begin(end, rest, undefined);
      this.walk(end, { instruction: toNode, order: end.index, isAdjacency: false, rest }, mustStartAtHeadend);
    }
    for (const arc of end.incoming) {
      if (problem.allowed.usable[arc.index] === 0 || !this.begin(arc.from, rest, arc)) continue;
      const instruction = adjacencySegment(problem, arc);
      if (!instruction) continue;
      const step = {
        instruction,
        order: problem.network.routers.length + arc.index,
        isAdjacency: true,
        rest,
      };
      this.offer(arc.from, step);
      // An End.X SID is routed to its owner, so it needs no node segment before it.
      if (instruction.kind === 'srv6-sid' && arc.from !== problem.headend) {
        this.walk(arc.from, step, mustStartAtHeadend);
      }
    }
  }

  /** Starts a walk at a router, from which the arc, if any, leads to the tail. False if that is out of bounds. */
  private begin({ index }: Router, rest: Tail, arc: Arc | undefined): boolean {
    reached.by[index] = ++reached.walk;
    this.criteria.forEach(({ weights }, i) => {
      reached.costs[index * METRIC_TYPES.length + i] =
        (rest.costs[i] as number) + (arc ? (weights[arc.index] as number) : 0);
    });
    return this.isWithinBounds(index);
  }

  /** Offers the step from every router whose equal-cost paths to the root are all allowed. */
  private walk(root: Router, step: Step, mustStartAtHeadend: boolean): void {
    const { plane, headend } = this.problem;
    const toward = plane.toward([root]);
    const sidIndex = step.instruction.kind === 'prefix-sid' ? step.instruction.sid.index : -1;
    const fromHeadend = mustStartAtHeadend ? plane.fromHeadend(plane.metric) : undefined;
    const pending = [root];
    for (let router = pending.pop(); router; router = pending.pop()) {
      this.budget.left -= router.incoming.length;
      for (const arc of router.incoming) {
        const { from } = arc;
        if (!plane.isNextHop(arc, toward) || reached.by[from.index] === reached.walk) continue;
        if (fromHeadend && !isOnTheWay(from, fromHeadend, toward, headend)) continue;
        if ((sidIndex >= from.srgbSize && from !== headend) || !this.reach(from, toward)) continue;
        if (from === headend || !mustStartAtHeadend) this.offer(from, step);
        if (from !== headend) pending.push(from);
      }
    }
  }

  /** Takes the router into the walk, at the cost of its worst branch, once all its next hops are in. */
  private reach({ index, outgoing }: Router, toward: Distances): boolean {
    const { plane, allowed } = this.problem;
    const { criteria } = this;
    const { costs } = reached;
    const own = index * METRIC_TYPES.length;
    for (let i = 0; i < criteria.length; i++) costs[own + i] = 0;
    for (const arc of outgoing) {
      if (!plane.isNextHop(arc, toward)) continue;
      if (allowed.usable[arc.index] === 0 || reached.by[arc.to.index] !== reached.walk) return false;
      const next = arc.to.index * METRIC_TYPES.length;
      for (let i = 0; i < criteria.length; i++) {
        const cost = (costs[next + i] as number) + ((criteria[i] as Criterion).weights[arc.index] as number);
        if (cost > (costs[own + i] as number)) costs[own + i] = cost;
      }
    }
    if (!this.isWithinBounds(index)) return false;
    reached.by[index] = reached.walk;
    return true;
  }

  private isWithinBounds(router: number): boolean {
    for (let i = this.criteria.length - 1; i >= 0; i--) {
      const { ahead, bound } = this.criteria[i] as Criterion;
      const estimate =
        (reached.costs[router * METRIC_TYPES.length + i] as number) + (ahead[router] as number);
      if (estimate <= bound) continue;
      if (i === 0 && estimate < this.beyond) this.beyond = estimate;
      return false;
    }
    return true;
  }

  private offer(start: Router, step: Step): void {
    const { length, adjacencies } = step.rest;
    const costs = this.criteria.map((_, i) => reached.costs[start.index * METRIC_TYPES.length + i] as number);
    const tail = {
      start,
      costs,
      length: length + 1,
      adjacencies: adjacencies + Number(step.isAdjacency),
      step,
    };
    if (start !== this.problem.headend) this.keep(tail);
    else if (!this.best || compareTails(tail, this.best) < 0) {
      this.best = tail;
      this.objective.bound = costOf(tail);
    }
  }

  private keep(tail: Tail): void {
    const { index } = tail.start;
    const estimate = costOf(tail) + (this.objective.ahead[index] as number);
    if (this.roomAfter(tail, estimate) <= 0) return;
    const rivals = this.tails.get(index) ?? [];
    this.budget.left -= rivals.length;
    for (const rival of rivals) if (this.dominates(rival, tail)) return;
    this.tails.set(index, [tail, ...rivals.filter((rival) => !this.dominates(tail, rival))]);
    this.queue.set({ tail, estimate, serial: this.serial++ }, undefined);
  }

  /** Whatever is put in front of both, `a` then meets every bound that `b` does, and is at least as good. */
  private dominates(a: Tail, b: Tail): boolean {
    if (a.length > b.length && this.mostSegments < Infinity) return false;
    for (let i = 0; i < a.costs.length; i++)
      if ((a.costs[i] as number) > (b.costs[i] as number)) return false;
    return compareTails(a, b) <= 0;
  }
}

function isOnTheWay({ index }: Router, fromHeadend: Distances, toward: Distances, headend: Router): boolean {
  return (fromHeadend[index] as number) + (toward[index] as number) === toward[headend.index];
}

/** The least that any path within the allowed links has of a metric. */
export function leastPossible({ allowed, target }: Problem, metric: MetricType): number {
  return allowed.fromHeadend(metric)[target.index] as number;
}

/**
 * The first pass looks only along the shortest allowed paths, which nearly always settles it. Where bounds
 * or missing SIDs rule those out, the horizon widens. If the budget runs out, the result is the best so far.
 */
export function* search(problem: Problem, budget: Budget): Work<Tail | undefined> {
  const least = leastPossible(problem, problem.objective);
  const most = Math.min(problem.path.bounds[problem.objective] ?? Infinity, Number.MAX_VALUE);
  for (let horizon = least; horizon <= most; ) {
    const pass = new Pass(problem, budget, horizon);
    yield* pass.run();
    if (pass.best || budget.left < 0 || pass.beyond > most) return pass.best;
    horizon = Math.min(most, Math.max(pass.beyond, least + Math.max(4 * (horizon - least), least / 16)));
  }
  return undefined;
}

// Paths that are disjoint from each other, at the least total cost.
//
// Taking the best path and then the best that avoids it can miss a solution. So where two paths share
// something, the search tries both ways out: either the one or the other must do without it.

import type { Work } from '../../../base/index.js';
import { SortedMap } from '../../../base/index.js';
import type { Arc } from '../topology/graph.js';
import { disjointFlow } from './flow.js';
import { type Solution, solve } from './path.js';
import type { Budget } from './problem.js';
import { arcsOf, avoidsNodes, type Member, type Resource, resourcesOf } from './resources.js';
import { compareTails, costOf } from './tail.js';

/** A member's path, and what was banned to get it. */
export interface Choice {
  readonly member: Member;
  readonly solution: Solution;
  readonly banned: readonly Resource[];
}

type Plan = readonly Choice[];

interface Conflict {
  readonly resource: Resource;
  readonly between: readonly Choice[];
}

function totalOf(plan: Plan | undefined): number {
  return plan ? plan.reduce((sum, { solution }) => sum + costOf(solution.tail), 0) : Infinity;
}

function arcsOfPlan(plan: Plan): Iterable<Arc>[] {
  return plan.map(({ solution }) => solution.itinerary.arcs);
}

function* conflictsOf(plan: Plan): Generator<Conflict, undefined> {
  for (const [i, a] of plan.entries()) {
    for (const b of plan.slice(i + 1)) {
      const taken = resourcesOf(a.member, a.solution.itinerary.arcs, b.member);
      for (const resource of resourcesOf(b.member, b.solution.itinerary.arcs, a.member)) {
        if (taken.has(resource)) yield { resource, between: [b, a] };
      }
    }
  }
}

function* choose(member: Member, banned: readonly Resource[], budget: Budget): Work<Choice | undefined> {
  if (budget.left < 0) return undefined;
  const { network, allowed } = member.problem;
  budget.left -= network.arcs.length;
  const narrowed = allowed.without(banned.flatMap((resource) => arcsOf(network, resource)));
  const solution = yield* solve({ ...member.problem, allowed: narrowed }, budget);
  yield;
  return solution && { member, solution, banned };
}

/** Gives each member in turn its best path around the others' arcs, which that path then joins. */
function* takeTurns(plan: Plan, start: readonly Iterable<Arc>[], budget: Budget): Work<Plan | undefined> {
  const arcs = [...start];
  const chosen: Choice[] = [];
  for (const [i, { member }] of plan.entries()) {
    const banned = plan.flatMap((other, j) => [...resourcesOf(other.member, arcs[j] ?? [], member)]);
    const choice = yield* choose(member, banned, budget);
    if (!choice) return undefined;
    chosen.push(choice);
    arcs[i] = choice.solution.itinerary.arcs;
  }
  return chosen;
}

/** The ways out of the conflict that has the fewest, or else the dearest: that prunes the search the most. */
function* branch(plan: Plan, conflicts: readonly Conflict[], budget: Budget): Work<readonly Plan[]> {
  let dearest: { readonly ways: readonly Plan[]; readonly least: number } | undefined;
  for (const { resource, between } of conflicts) {
    const ways: Plan[] = [];
    for (const old of between) {
      const choice = yield* choose(old.member, [...old.banned, resource], budget);
      if (choice) ways.push(plan.with(plan.indexOf(old), choice));
    }
    if (ways.length < 2) return ways;
    const least = Math.min(...ways.map(totalOf));
    if (!dearest || least > dearest.least) dearest = { ways, least };
  }
  return dearest?.ways ?? [];
}

/** Looks for a plan that is cheaper than the one at hand, and stops at one that costs the least possible. */
function* improve(
  alone: Plan,
  atHand: Plan | undefined,
  least: number,
  budget: Budget,
): Work<Plan | undefined> {
  if (totalOf(atHand) <= least) return atHand;
  type Key = readonly [total: number, serial: number];
  const open = new SortedMap<Key, Plan>([[[totalOf(alone), 0], alone]], (a, b) => a[0] - b[0] || a[1] - b[1]);
  const seen = new Set<string>();
  for (let key = open.minKey(); key && key[0] < totalOf(atHand) && budget.left >= 0; key = open.minKey()) {
    const plan = open.get(key) as Plan;
    open.delete(key);
    const conflicts = [...conflictsOf(plan)];
    if (conflicts.length === 0) return plan;
    for (const way of yield* branch(plan, conflicts, budget)) {
      const bans = way.map(({ banned }) => banned.toSorted().join()).join(';');
      if (seen.has(bans)) continue;
      seen.add(bans);
      open.set([totalOf(way), seen.size], way);
    }
  }
  return atHand;
}

/** Where two members can trade paths at no cost, the earlier one gets the cheaper. */
function* honourOrder(start: Plan, budget: Budget): Work<Plan> {
  let plan = start;
  const costAt = (choices: Plan, i: number): number => costOf((choices[i] as Choice).solution.tail);
  for (const [i, { member }] of start.entries()) {
    for (const [j, other] of start.entries()) {
      if (j <= i || other.member.problem.target !== member.problem.target) continue;
      if (costAt(plan, i) <= costAt(plan, j)) continue;
      const arcs = arcsOfPlan(plan);
      const traded = yield* takeTurns(plan, arcs.with(i, arcs[j] ?? []).with(j, arcs[i] ?? []), budget);
      if (traded && totalOf(traded) <= totalOf(plan) && costAt(traded, i) < costAt(plan, i)) plan = traded;
    }
  }
  return plan;
}

/** A ban that is no longer needed may have cost a path a SID. This ends where none can do better by itself. */
function* polish(start: Plan, budget: Budget): Work<Plan> {
  for (let plan = start; ; ) {
    const next = yield* takeTurns(plan, arcsOfPlan(plan), budget);
    const isBetter = ({ solution }: Choice, i: number): boolean =>
      compareTails(solution.tail, (plan[i] as Choice).solution.tail) < 0;
    if (!next?.some(isBetter) || budget.left < 0) return plan;
    plan = next;
  }
}

/** From each member's best path by itself. If the budget runs out, the result is the best so far. */
export function* searchJointly(alone: Plan, budget: Budget): Work<Plan | undefined> {
  const [first, ...others] = alone.map(({ member }) => member);
  if (!first || conflictsOf(alone).next().done) return alone;
  const members = [first, ...others];
  let least = totalOf(alone);
  let guess: Plan | undefined;
  if (new Set(members.map(({ policy }) => policy)).size === members.length) {
    const problems = others.map(({ problem }) => problem);
    const flow = yield* disjointFlow([first.problem, ...problems], members.every(avoidsNodes), budget);
    if (!flow) return undefined;
    least = Math.max(least, flow.cost);
    const unassigned = [...flow.paths];
    const paths = members.flatMap(({ problem }) =>
      unassigned.splice(
        unassigned.findIndex((path) => path.at(-1)?.to === problem.target),
        1,
      ),
    );
    guess = yield* takeTurns(alone, paths, budget);
  }
  guess ??= yield* takeTurns(alone, [], budget);
  const plan = yield* improve(alone, guess, least, budget);
  return plan && (yield* polish(yield* honourOrder(plan, budget), budget));
}

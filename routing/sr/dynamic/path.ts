import type { Work } from '../../../base/index.js';
import { describeRouters, type Instruction, Itinerary } from '../itinerary.js';
import type { ComputedPath, InvalidPath, PathResult, ValidPath } from '../result.js';
import type { Arc } from '../topology/graph.js';
import { METRIC_TYPES, type MetricType } from '../topology/model.js';
import { type Budget, leastPossible, type Problem } from './problem.js';
import { search } from './search.js';
import { costOf, stepsOf, type Tail } from './tail.js';

export interface Solution {
  readonly tail: Tail;
  readonly itinerary: Itinerary;
}

const METRIC_NAMES: Readonly<Record<MetricType, string>> = {
  igp: 'IGP metric',
  te: 'TE metric',
  latency: 'latency',
};

export function* solve(problem: Problem, budget: Budget): Work<Solution | undefined> {
  const tail = yield* search(problem, budget);
  if (!tail) return undefined;
  const itinerary = new Itinerary(problem.network, problem.headend);
  for (const { instruction } of stepsOf(tail)) itinerary.add(instruction);
  return { tail, itinerary };
}

export function* dynamicPath(problem: Problem, searchLimit: number): Work<PathResult> {
  const budget = { left: searchLimit };
  const solution = yield* solve(problem, budget);
  return solution ? solvedPath(problem, solution, budget.left < 0) : unsolvedPath(problem, budget.left < 0);
}

function describeStep(instruction: Instruction): ComputedPath['segments'] {
  const arc: Arc | undefined = 'arc' in instruction ? instruction.arc : undefined;
  if (arc) return [{ node: arc.to.node.id, link: arc.link.id }];
  return 'owners' in instruction ? instruction.owners.map(({ node }) => ({ node: node.id })) : [];
}

export function solvedPath(
  problem: Problem,
  { tail, itinerary }: Solution,
  limitReached: boolean,
): ValidPath {
  const { path, objective } = problem;
  const warnings: string[] = [];
  if (path.metricType !== undefined && path.metricType !== objective) {
    warnings.push(
      `The path minimises the ${METRIC_NAMES[objective]}, as sid-algorithm ${path.algorithm} does.`,
    );
  }
  if (limitReached) warnings.push('The search reached its search-limit, so a better path may exist.');
  // On shortest paths every hop is nearer to the endpoint than the last, so no two segments share one.
  const isShortest = costOf(tail) === leastPossible(problem, objective);
  // A longer list may shrink when a link elsewhere fails and takes a forbidden equal-cost branch with it.
  const isUnbeatable = isShortest && tail.length === 1 && tail.adjacencies === 0;
  return {
    valid: true,
    dataplane: path.dataplane,
    forwarding: itinerary.branches.map(({ nextHop, stack }) => ({ nextHop, stack, weight: 1 })),
    hops: (isShortest ? itinerary.arcs : [...new Set(itinerary.arcs)]).map(({ hop }) => hop),
    warnings,
    selfContained: isUnbeatable && !limitReached && !path.disjointness,
    computed: {
      metric: costOf(tail),
      segments: stepsOf(tail).flatMap((step) => describeStep(step.instruction)),
    },
    limitReached,
  };
}

export function unsolvedPath(problem: Problem, limitReached: boolean): InvalidPath {
  if (!limitReached) return { valid: false, reason: whyUnsolved(problem) };
  const reason = 'The search reached its search-limit before it found a path; one may exist.';
  return { valid: false, reason, limitReached };
}

function whyUnsolved(problem: Problem): string {
  const { path, plane, target, objective } = problem;
  const there = describeRouters([target]);
  if (plane.fromHeadend(plane.metric)[target.index] === Infinity) {
    const within = path.algorithm === undefined ? '' : ` within sid-algorithm ${path.algorithm}`;
    return `The headend has no path to ${there}${within}.`;
  }
  // Any metric tells, and the search has looked at the bounded ones first.
  const known = METRIC_TYPES.find((metric) => path.bounds[metric] !== undefined) ?? objective;
  if (leastPossible(problem, known) === Infinity) {
    return `No path to ${there} has only links that meet ${linkConstraints(problem).join(' and ')}.`;
  }
  const bounds: string[] = [];
  for (const metric of METRIC_TYPES) {
    const bound = path.bounds[metric];
    if (bound === undefined) continue;
    const [least, named] = [leastPossible(problem, metric), `${metric}-metric-bound ${bound}`];
    if (least > bound)
      return `The least ${METRIC_NAMES[metric]} to ${there} is ${least}, which exceeds ${named}.`;
    bounds.push(named);
  }
  if (path.bounds.segments !== undefined) bounds.push(`segment-bound ${path.bounds.segments}`);
  const sids = path.dataplane === 'mpls' ? 'SR-MPLS' : 'SRv6';
  const within = bounds.length > 0 ? ` within ${bounds.join(' and ')}` : '';
  return `No list of the network's ${sids} SIDs leads to ${there} over the allowed links${within}.`;
}

function linkConstraints({ path, objective }: Problem): string[] {
  const { excludeAny, includeAny, includeAll } = path.affinities;
  const affinities = Object.entries({
    'exclude-any': excludeAny,
    'include-any': includeAny,
    'include-all': includeAll,
  })
    .filter(([, names]) => names.length > 0)
    .map(([leaf, names]) => `${leaf} "${names.join('", "')}"`);
  const needsLatency = objective === 'latency' || path.bounds.latency !== undefined;
  return needsLatency ? [...affinities, 'the need for a known latency'] : affinities;
}

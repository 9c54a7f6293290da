// A dynamic candidate path (RFC 9256 §5.2) as a problem on one network.
import { isNullEndpoint, isReachedByIpv6, isSameAddress } from '../addresses.js';
import { describeRouters, type Instruction } from '../itinerary.js';
import type { DynamicPath } from '../policy.js';
import type { Arc, Router } from '../topology/graph.js';
import type { Locator, MetricType, PrefixSid } from '../topology/model.js';
import type { Network } from '../topology/network.js';
import { ofAlgorithm } from '../topology/sid-database.js';
import type { Plane, Subgraph } from '../topology/subgraph.js';
import type { Reached } from './reached.js';

/** The steps that searches may still take. It is negative once one was cut short. */
export interface Budget {
  left: number;
}

export interface Problem {
  readonly network: Network;
  readonly headend: Router;
  readonly target: Router;
  readonly endpoint: string;
  readonly path: DynamicPath;
  readonly objective: MetricType;
  /** How the routers forward its node segments. They know nothing of its constraints. */
  readonly plane: Plane;
  /** The arcs that its constraints allow. */
  readonly allowed: Subgraph;
  readonly reached: Reached;
}

/** A string is a sentence that says why there can be no path. */
export function poseProblem(
  network: Network,
  headend: Router,
  endpoint: string,
  path: DynamicPath,
  reached: Reached,
): Problem | string {
  if (isNullEndpoint(endpoint)) return 'A path to the null endpoint cannot be computed.';
  const owners = network.sids.ownersOf(endpoint);
  const [target] = owners;
  if (!target) return `No node has the endpoint ${endpoint}.`;
  if (owners.length > 1) return `The endpoint ${endpoint} is not unique: it is ${describeRouters(owners)}.`;
  if (target === headend) return `The endpoint ${endpoint} is the headend itself.`;
  if (!target.node.enabled) return `The endpoint, ${describeRouters(owners)}, is down.`;

  const { algorithm, affinities, bounds, metricType } = path;
  if (
    algorithm !== undefined &&
    !network.topology.flexAlgorithms.some((known) => known.algorithm === algorithm)
  ) {
    return `The network does not define sid-algorithm ${algorithm}.`;
  }
  const plane = network.plane(algorithm ?? 0);
  const objective = algorithm === undefined ? (metricType ?? 'igp') : plane.metric;
  const withLatency = objective === 'latency' || bounds.latency !== undefined;
  const allowed = network.constrained(algorithm ?? 0, affinities, withLatency);
  const problem = { network, headend, target, endpoint, path, objective, plane, allowed, reached };
  if (algorithm !== undefined && !nodeSid(problem, target)) {
    return `The endpoint, ${describeRouters(owners)}, has no SID of sid-algorithm ${algorithm}.`;
  }
  return problem;
}

/** What leads to this router and no other. */
export function nodeSid(problem: Problem, router: Router): PrefixSid | Locator | undefined {
  const { dataplane, algorithm } = problem.path;
  const { locators, prefixSids } = problem.network.sids.ownOf(router);
  if (dataplane === 'srv6') return ofAlgorithm(locators, algorithm);
  const fitting = prefixSids.length > 1 ? fittingSid(problem, router, prefixSids) : undefined;
  return fitting ?? ofAlgorithm(prefixSids, algorithm);
}

export function nodeSegment(problem: Problem, router: Router): Instruction | undefined {
  const sid = nodeSid(problem, router);
  if (!sid) return undefined;
  const { algorithm } = sid;
  return 'index' in sid
    ? { kind: 'prefix-sid', sid, algorithm, owners: [router] }
    : { kind: 'srv6-sid', sid: sid.endSid, algorithm, owners: [router] };
}

/** That of the endpoint itself, or else of the router id in the endpoint's family. */
function fittingSid(
  { endpoint, path }: Problem,
  { node }: Router,
  sids: readonly PrefixSid[],
): PrefixSid | undefined {
  const sidOf = (address: string | undefined): PrefixSid | undefined =>
    ofAlgorithm(
      sids.filter((sid) => isSameAddress(sid.address, address)),
      path.algorithm,
    );
  return sidOf(endpoint) ?? sidOf(isReachedByIpv6(endpoint) ? node.ipv6RouterId : node.routerId);
}

export function adjacencySegment({ network, path, headend }: Problem, arc: Arc): Instruction | undefined {
  if (path.dataplane === 'srv6') {
    const endX = ofAlgorithm(network.sids.endXSidsOf(arc), path.algorithm);
    if (endX) return { kind: 'srv6-sid', ...endX, owners: [arc.from] };
  }
  const label = path.dataplane === 'mpls' ? arc.local.adjacencySid : undefined;
  return label !== undefined || arc.from === headend ? { kind: 'adjacency', label, arc } : undefined;
}

/** The least that any path within the allowed links has of a metric. */
export function leastPossible({ allowed, target }: Problem, metric: MetricType): number {
  return allowed.fromHeadend(metric)[target.index] as number;
}

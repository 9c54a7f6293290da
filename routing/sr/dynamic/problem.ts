// A dynamic candidate path (RFC 9256 §5.2) as a problem on one network.
import { isIpv6, isNullEndpoint } from '../addresses.js';
import { describeRouters, type Instruction } from '../itinerary.js';
import type { DynamicPath } from '../policy.js';
import type { Arc, Router } from '../topology/graph.js';
import type { MetricType } from '../topology/model.js';
import type { Network } from '../topology/network.js';
import { ofAlgorithm } from '../topology/sid-database.js';
import type { Plane, Subgraph } from '../topology/subgraph.js';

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
}

/** A string is a sentence that says why there can be no path. */
export function poseProblem(
  network: Network,
  headend: Router,
  endpoint: string,
  path: DynamicPath,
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
  const problem = { network, headend, target, endpoint, path, objective, plane, allowed };
  if (algorithm !== undefined && !nodeSegment(problem, target)) {
    return `The endpoint, ${describeRouters(owners)}, has no SID of sid-algorithm ${algorithm}.`;
  }
  return problem;
}

/** The segment that leads to this router and no other. */
export function nodeSegment({ network, path, endpoint }: Problem, router: Router): Instruction | undefined {
  const { node } = router;
  const owners = [router];
  if (path.dataplane === 'srv6') {
    const own = node.locators.filter((locator) => network.sids.ownersOfLocator(locator).length === 1);
    const locator = ofAlgorithm(own, path.algorithm);
    return locator && { kind: 'srv6-sid', sid: locator.endSid, algorithm: locator.algorithm, owners };
  }
  const own = node.prefixSids.filter(({ index }) => network.sids.prefixSidAt(index)?.owners.length === 1);
  const at = (address: string | undefined): typeof own => own.filter((sid) => sid.address === address);
  const sid =
    ofAlgorithm(at(endpoint), path.algorithm) ??
    ofAlgorithm(at(isIpv6(endpoint) ? node.ipv6RouterId : node.routerId), path.algorithm) ??
    ofAlgorithm(own, path.algorithm);
  return sid && { kind: 'prefix-sid', sid, algorithm: sid.algorithm, owners };
}

export function adjacencySegment({ network, path, headend }: Problem, arc: Arc): Instruction | undefined {
  if (path.dataplane === 'srv6') {
    const endX = ofAlgorithm(network.sids.endXSidsOf(arc), path.algorithm);
    if (endX) return { kind: 'srv6-sid', ...endX, owners: [arc.from] };
  }
  const label = path.dataplane === 'mpls' ? arc.local.adjacencySid : undefined;
  return label !== undefined || arc.from === headend ? { kind: 'adjacency', label, arc } : undefined;
}

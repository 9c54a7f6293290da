// The next hops, stacks and weights that SR policies, tunnels and the IGP give a route.

import { runToEnd } from '../../base/index.js';
import type { SrState } from '../sr/index.js';
import {
  branchWeights,
  type ColoredRoute,
  type ForwardingPath,
  isIpv6,
  nextHopAddress,
  resolveList,
  steer,
  withService,
} from '../sr/index.js';
import type { Tunnel } from '../tunnel/index.js';

export interface Path extends ForwardingPath {
  readonly address: string | undefined;
  readonly tunnel?: string;
}

export function pathsTo(endpoint: string, ways: readonly ForwardingPath[]): Path[] {
  return ways.map((way) => ({ ...way, address: nextHopAddress(way, endpoint) }));
}

/** Tunnels share the traffic equally, and each divides its share by the weights of its own paths. */
export function tunnelPaths(sr: SrState, tunnels: readonly Tunnel[], route: ColoredRoute): Path[] {
  const shares = tunnels.flatMap((tunnel) => {
    const paths = pathsThrough(sr, tunnel, route);
    const total = paths.reduce((sum, { weight }) => sum + weight, 0);
    return paths.map((path) => ({
      path: { ...path, tunnel: tunnel.name },
      weight: path.weight,
      branches: total,
    }));
  });
  const weights = branchWeights(shares);
  return shares.map(({ path }, i) => ({ ...path, weight: weights[i] as number }));
}

function pathsThrough(sr: SrState, { type, destination, course }: Tunnel, route: ColoredRoute): Path[] {
  if (course.kind === 'static') {
    const stack = withService(route, course.labels, type !== 'gre' && !isIpv6(destination));
    return [{ nextHop: undefined, address: course.nextHop, stack, weight: 1 }];
  }
  const { color, endpoint } = course.policy;
  const steering = steer(sr, { ...route, nextHop: endpoint, colors: [{ color }] });
  return steering.kind === 'policy' ? pathsTo(endpoint, steering.forwarding) : [];
}

/**
 * The shortest paths to the next hop, on its prefix SID if it has one. A service label cannot do without;
 * a service SID is routed as it is (RFC 9252 §5). A string is a clause that says why there is no path.
 */
export function igpPaths({ network }: SrState, route: ColoredRoute): Path[] | string {
  const { headend } = network;
  if (!headend) return 'no network has a headend';
  if (!headend.node.enabled) return 'the headend is down';
  const { nextHop: address, serviceSids: [service] = [] } = route;
  const owners = network.sids.ownersOf(address);
  if (owners.length === 0) return 'no node has that address';
  if (owners.includes(headend)) return 'that is the headend itself';

  const plane = network.plane(0);
  const arcs = plane.nextHops(headend, plane.toward(owners));
  if (arcs.length === 0) return 'no links that are up lead there';

  const segment = { kind: 'prefix', dataplane: 'mpls', address, index: 1, validate: false } as const;
  const lsp = typeof service === 'string' ? undefined : runToEnd(resolveList(network, headend, [segment]));
  // A doubt here is a router on the way that has no label for the SID.
  const labelled = typeof lsp === 'object' && lsp.doubts.length === 0;
  if (!labelled && typeof service === 'number') return 'no prefix SID leads there to carry the service label';
  const branches = labelled ? lsp.branches : arcs.map(({ hop }) => ({ nextHop: hop, stack: [] }));
  const isIpv4Lsp = labelled && !isIpv6(address);
  return pathsTo(
    address,
    branches.map(({ nextHop, stack }) => ({
      nextHop,
      stack: withService(route, stack, isIpv4Lsp),
      weight: 1,
    })),
  );
}

// Which policy carries a BGP route (RFC 9256 §8.4, §8.8).
import { isReachedByIpv6 } from './addresses.js';
import { familyKey, mappedKey } from './order.js';
import { activePath, assertStacksFit, type ForwardingPath, type PolicyState } from './result.js';
import { findPoliciesTo, type SrState } from './state.js';
import { IPV6_EXPLICIT_NULL } from './topology/labels.js';
import type { Sid } from './topology/model.js';

export interface ColoredRoute {
  /** Canonical text. */
  readonly nextHop: string;
  /** The Color extended communities. `colorOnly` is their CO bits; the reserved value 3 counts as 0. */
  readonly colors: readonly { readonly color: number; readonly colorOnly?: number }[];
  /** Such as a VPN label. */
  readonly serviceSids?: readonly Sid[];
  /** The route's own prefix is IPv6. */
  readonly ipv6?: boolean;
}

export type Steering =
  | { readonly kind: 'policy'; readonly policy: PolicyState; readonly forwarding: readonly ForwardingPath[] }
  /** The policy is invalid, and is set to drop its traffic (§8.2). */
  | { readonly kind: 'drop'; readonly policy: PolicyState }
  | { readonly kind: 'igp' };

export function steer(state: SrState, route: ColoredRoute): Steering {
  // A color that is there twice gets the wider of its types.
  const width = ({ colorOnly = 0 }: ColoredRoute['colors'][number]): number => colorOnly % 3;
  for (const entry of route.colors.toSorted((a, b) => b.color - a.color || width(b) - width(a))) {
    for (const policy of policiesToTry(state, route.nextHop, entry.color, width(entry))) {
      const path = activePath(policy);
      if (path) {
        assertStacksFit(path.forwarding);
        return {
          kind: 'policy',
          policy,
          forwarding: path.forwarding.map((way) => carry(route, policy, way)),
        };
      }
      if (policy.policy.dropUponInvalid && policy.policy.adminUp) return { kind: 'drop', policy };
    }
  }
  return { kind: 'igp' };
}

function* policiesToTry(
  state: SrState,
  nextHop: string,
  color: number,
  colorOnly: number,
): Generator<PolicyState> {
  const families = [isReachedByIpv6(nextHop), !isReachedByIpv6(nextHop)];
  yield* findPoliciesTo(state, color, nextHop);
  if (colorOnly === 0) return;
  for (const ipv6 of families) yield* findPoliciesTo(state, color, ipv6 ? '::' : '0.0.0.0');
  if (colorOnly === 1) return;
  for (const ipv6 of families) {
    for (const start of ipv6 ? [familyKey(color, true)] : [familyKey(color, false), mappedKey(color)]) {
      for (const [key, policy] of state.policies.entries(start)) {
        if (!key.startsWith(start)) break;
        // Any endpoint will do, so one that would drop the traffic is passed over.
        if (activePath(policy) && isReachedByIpv6(policy.policy.endpoint) === ipv6) yield policy;
      }
    }
  }
}

function carry(route: ColoredRoute, state: PolicyState, way: ForwardingPath): ForwardingPath {
  const isIpv4Lsp =
    !isReachedByIpv6(state.policy.endpoint) &&
    activePath(state)?.dataplane === 'mpls' &&
    way.nextHop !== undefined;
  return { ...way, stack: withService(route, way.stack, isIpv4Lsp) };
}

/** Service SIDs go last (§8.4). Unlabelled IPv6 on an IPv4 LSP gets an explicit null instead (§4.1). */
export function withService(
  { serviceSids = [], ipv6 }: ColoredRoute,
  stack: readonly Sid[],
  isIpv4Lsp: boolean,
): Sid[] {
  const needsNull = ipv6 && isIpv4Lsp && serviceSids.length === 0 && stack.at(-1) !== IPV6_EXPLICIT_NULL;
  return [...stack, ...(needsNull ? [IPV6_EXPLICIT_NULL] : serviceSids)];
}

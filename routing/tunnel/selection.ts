// From a route through a selector (the draft's §3.2) to its tunnels.

import { due, type Work } from '../../base/index.js';
import { addressBits, parseAddress } from '../../yang/index.js';
import { isIpv6, transportAddress } from '../sr/index.js';
import { type Choice, choose } from './choice.js';
import { aclPermits, rdFilterPermits } from './filters.js';
import type { Clause, Selector, SelectorNode, VpnFamily } from './model.js';
import type { TunnelState } from './state.js';

export interface VpnRoute {
  readonly nextHop: string;
  readonly rd: string | undefined;
}

export type Start =
  | { readonly kind: 'family'; readonly family: VpnFamily }
  | { readonly kind: 'selector' | 'policy'; readonly name: string };

export interface Verdict {
  readonly selector: Selector;
  /** The first that matches. */
  readonly node: SelectorNode | undefined;
  readonly unmatched: readonly { readonly node: SelectorNode; readonly failed: Clause }[];
}

export interface Selection {
  /** Undefined if no selector was run. */
  readonly verdict: Verdict | undefined;
  readonly policy: string | undefined;
  /** Undefined if the selector refuses the route. */
  readonly choice: Choice | undefined;
}

export function* selectTunnels(state: TunnelState, start: Start, route: VpnRoute): Work<Selection> {
  const selector = selectorAt(state, start);
  const verdict = selector && (yield* runSelector(state, selector, route));
  if (verdict && !verdict.node?.permit) return { verdict, policy: undefined, choice: undefined };
  const policy = start.kind === 'policy' ? start.name : verdict?.node?.policy;
  const applied = policy === undefined ? undefined : state.catalog.policies.get(policy);
  return { verdict, policy, choice: choose(state, applied, route.nextHop) };
}

export function selectorAt({ catalog }: TunnelState, start: Start): Selector | undefined {
  if (start.kind === 'policy') return undefined;
  const name = start.kind === 'family' ? catalog.attached[start.family] : start.name;
  return name === undefined ? undefined : catalog.selectors.get(name);
}

function* runSelector(state: TunnelState, selector: Selector, route: VpnRoute): Work<Verdict> {
  const unmatched: Verdict['unmatched'][number][] = [];
  for (const node of selector.nodes.values()) {
    const failed = findFailedClause(state, node, route);
    if (!failed) return { selector, node, unmatched };
    unmatched.push({ node, failed });
    if (due()) yield;
  }
  return { selector, node: undefined, unmatched };
}

/** A node may have a next-hop clause for each family. They are alternatives, as each tests its own next hops. */
function findFailedClause(
  state: TunnelState,
  { clauses }: SelectorNode,
  route: VpnRoute,
): Clause | undefined {
  const onNextHop = clauses.filter(({ kind }) => kind !== 'rd-filter');
  if (onNextHop.length > 0 && !onNextHop.some((clause) => holds(state, clause, route))) {
    return onNextHop.find((clause) => testsIpv6(clause) === isIpv6(route.nextHop)) ?? onNextHop[0];
  }
  return clauses.find((clause) => clause.kind === 'rd-filter' && !holds(state, clause, route));
}

function testsIpv6(clause: Clause): boolean {
  return clause.kind === 'prefix-set' && clause.family === 6;
}

/** An IPv4-mapped next hop is of both families: an IPv6 clause sees it as it is, and an IPv4 clause unmapped. */
function holds({ catalog, prefixSets }: TunnelState, clause: Clause, { nextHop, rd }: VpnRoute): boolean {
  if (clause.kind === 'rd-filter') {
    return rd !== undefined && rdFilterPermits(catalog.rdFilters.get(clause.index), rd);
  }
  const address = parseAddress(testsIpv6(clause) ? nextHop : transportAddress(nextHop));
  if (!address) return false;
  const hostRoute = { ...address, length: addressBits(address.family) };
  if (clause.kind === 'acl') return aclPermits(catalog.acls.get(clause.name), hostRoute);
  return (
    address.family === clause.family && prefixSets.get(clause.name)?.prefixes.matches(hostRoute) === true
  );
}

export function outcomeOf({ verdict, choice }: Selection): 'selected' | 'no-tunnel' | 'denied' | 'no-match' {
  if (choice) return choice.tunnels.length > 0 ? 'selected' : 'no-tunnel';
  return verdict?.node ? 'denied' : 'no-match';
}

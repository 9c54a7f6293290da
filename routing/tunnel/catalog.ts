// The definitions with their reverse indexes, which are kept up from what differs.

import { due, forEachDifference, type SortedMap, type Work } from '../../base/index.js';
import { compareValues } from '../../yang/index.js';
import { Relation } from '../shared/index.js';
import { isIpv6, otherSpelling, policyKey, transportAddress } from '../sr/index.js';
import {
  bindingsOf,
  type Clause,
  type Definitions,
  emptyMap,
  nodesOf,
  type SelectorNode,
  type Tunnel,
  type TunnelPolicy,
} from './model.js';

export interface Catalog extends Definitions {
  /** Tunnels by destination. */
  readonly endingAt: Relation;
  /** Tunnels by the `policyKey` of their SR policy. */
  readonly backedBy: Relation;
  /** Bindings by the tunnels that they name. */
  readonly binders: Relation;
  /** Selector nodes by the prefix sets and ACLs that they test the next hop with. */
  readonly filterUsers: Relation;
}

export const EMPTY_CATALOG: Catalog = {
  tunnels: emptyMap(),
  policies: emptyMap(),
  selectors: emptyMap(),
  acls: emptyMap(),
  rdFilters: emptyMap(),
  attached: { vpnv4: undefined, vpnv6: undefined },
  endingAt: new Relation(),
  backedBy: new Relation(),
  binders: new Relation(),
  filterUsers: new Relation(),
};

/** What differs between two maps: each value as it is or else as it was, then both of its versions. */
export function* listChanges<K, V>(
  before: SortedMap<K, V>,
  after: SortedMap<K, V>,
): Work<[either: V, before: V | undefined, after: V | undefined][]> {
  const changes: [V, V | undefined, V | undefined][] = [];
  if (before !== after) {
    yield* forEachDifference(before, after, (old, now) => changes.push([(now ?? old) as V, old, now]));
  }
  return changes;
}

function destinationOf(tunnel: Tunnel | undefined): string[] {
  return tunnel ? [tunnel.destination] : [];
}

function backerOf(tunnel: Tunnel | undefined): string[] {
  return tunnel?.course.kind === 'sr-policy' ? [policyKey(tunnel.course.policy)] : [];
}

export type NextHopFilter = Exclude<Clause['kind'], 'rd-filter'>;

function filterKey(kind: NextHopFilter, name: string): string {
  return `${kind} ${name}`;
}

function filtersOf(node: SelectorNode | undefined): string[] {
  return (
    node?.clauses.flatMap((each) => (each.kind === 'rd-filter' ? [] : filterKey(each.kind, each.name))) ?? []
  );
}

export function* catalogAfter(before: Catalog, after: Definitions): Work<Catalog> {
  if (
    after.tunnels === before.tunnels &&
    after.policies === before.policies &&
    after.selectors === before.selectors
  )
    return { ...before, ...after };
  const [endingAt, backedBy] = [before.endingAt.clone(), before.backedBy.clone()];
  for (const [{ name }, old, now] of yield* listChanges(before.tunnels, after.tunnels)) {
    endingAt.replace(name, destinationOf(old), destinationOf(now));
    backedBy.replace(name, backerOf(old), backerOf(now));
    if (due()) yield;
  }
  const binders = before.binders.clone();
  for (const [{ name }, was, is] of yield* listChanges(before.policies, after.policies)) {
    for (const [{ nextHop }, old, now] of yield* listChanges(bindingsOf(was), bindingsOf(is))) {
      binders.replace(JSON.stringify([name, nextHop]), old?.tunnels ?? [], now?.tunnels ?? []);
      if (due()) yield;
    }
  }
  const filterUsers = before.filterUsers.clone();
  for (const [{ name }, was, is] of yield* listChanges(before.selectors, after.selectors)) {
    for (const [{ sequence }, old, now] of yield* listChanges(nodesOf(was), nodesOf(is))) {
      filterUsers.replace(JSON.stringify([name, sequence]), filtersOf(old), filtersOf(now));
      if (due()) yield;
    }
  }
  return { ...after, endingAt, backedBy, binders, filterUsers };
}

export function tunnelsNamed({ tunnels }: Catalog, names: readonly string[]): Tunnel[] {
  return names.flatMap((name) => tunnels.get(name) ?? []);
}

/** In the order of their names. */
export function tunnelsTo(catalog: Catalog, destination: string): Tunnel[] {
  return tunnelsNamed(catalog, catalog.endingAt.membersOf(transportAddress(destination)));
}

export function bindersOf({ binders }: Catalog, tunnel: string): [policy: string, nextHop: string][] {
  return binders.membersOf(tunnel).map((member) => JSON.parse(member));
}

export function isBound({ binders }: Catalog, tunnel: string): boolean {
  return binders.hasAny(tunnel);
}

export function findFilterUsers(
  { filterUsers }: Catalog,
  kind: NextHopFilter,
  name: string,
): [selector: string, sequence: number][] {
  return filterUsers.membersOf(filterKey(kind, name)).map((member) => JSON.parse(member));
}

/** The next hops that a policy could find a tunnel for. One that a binding has as IPv4-mapped is there both ways. */
export function nextHopsOf({ endingAt }: Catalog, policy?: TunnelPolicy): Set<string> {
  const bound = [...bindingsOf(policy).keys()];
  return new Set([...bound, ...bound.map(transportAddress), ...endingAt.subjects()]);
}

const [BOUND, BOUND_AS_MAPPED, UNBOUND] = [0, 1, 2];

function rankNextHop(policy: TunnelPolicy, address: string): number {
  const bindings = bindingsOf(policy);
  if (bindings.has(address)) return BOUND;
  return !isIpv6(address) && bindings.has(otherSpelling(address) ?? address) ? BOUND_AS_MAPPED : UNBOUND;
}

/** Whether `nextHopsOf` has it. */
export function isNextHop({ endingAt }: Catalog, policy: TunnelPolicy, address: string): boolean {
  return rankNextHop(policy, address) !== UNBOUND || endingAt.hasAny(address);
}

/** The order of `nextHopsOf`. */
export function compareNextHops(policy: TunnelPolicy, a: string, b: string): number {
  return rankNextHop(policy, a) - rankNextHop(policy, b) || compareValues(a, b);
}

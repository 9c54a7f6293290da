// What two states choose differently. Only the next hops that the difference can reach are looked at.
import { isDeepStrictEqual } from 'node:util';
import { due, type Work } from '../../base/index.js';
import { activePath, isIpv6, otherSpelling, policyKey, transportAddress } from '../sr/index.js';
import { bindersOf, listChanges, nextHopsOf } from './catalog.js';
import { type Choice, choose } from './choice.js';
import { ANY_RD } from './filters.js';
import { bindingsOf, type Clause, nodesOf, VPN_FAMILIES, type VpnFamily } from './model.js';
import { type Selection, type Start, selectorAt, selectTunnels } from './selection.js';
import type { TunnelState } from './state.js';

export interface ChoiceChange {
  /** Undefined for routes that have no policy. */
  readonly policy: string | undefined;
  readonly nextHop: string;
  /** Undefined where the policy does not exist. */
  readonly before: Choice | undefined;
  readonly after: Choice | undefined;
}

export interface SelectionChange {
  readonly family: VpnFamily;
  readonly nextHop: string;
  /** One route distinguisher; or `64500:*` or `*`, for those that no filter names more narrowly. */
  readonly rd: string;
  readonly before: Selection;
  readonly after: Selection;
}

/** Each policy and next hop that gets other tunnels. */
export function* changedChoices(before: TunnelState, after: TunnelState): Work<ChoiceChange[]> {
  const changes: ChoiceChange[] = [];
  for (const [policy, nextHops] of yield* findReached(before, after)) {
    for (const nextHop of nextHops) {
      const [was, is] = [choiceOf(before, policy, nextHop), choiceOf(after, policy, nextHop)];
      if (!isDeepStrictEqual(namesOf(was), namesOf(is)))
        changes.push({ policy, nextHop, before: was, after: is });
      if (due()) yield;
    }
    if (due()) yield;
  }
  return changes;
}

function choiceOf(state: TunnelState, name: string | undefined, nextHop: string): Choice | undefined {
  if (name === undefined) return choose(state, undefined, nextHop);
  const policy = state.catalog.policies.get(name);
  return policy && choose(state, policy, nextHop);
}

/** The tunnels share the traffic equally, so their order makes no difference. */
function namesOf(choice: Choice | undefined): string[] {
  return choice?.tunnels.map(({ name }) => name).sort() ?? [];
}

/** The tunnels that may have come, gone, changed state, or been bound or set free. */
function* findTouchedTunnels(before: TunnelState, after: TunnelState): Work<Set<string>> {
  const [was, is] = [before.catalog, after.catalog];
  const touched = new Set<string>();
  const touch = (names: readonly string[] = []): void => {
    for (const name of names) touched.add(name);
  };
  for (const [{ name }] of yield* listChanges(was.tunnels, is.tunnels)) touched.add(name);
  for (const [{ policy }, old, now] of yield* listChanges(before.sr.policies, after.sr.policies)) {
    if (!activePath(old) !== !activePath(now)) touch(is.backedBy.membersOf(policyKey(policy)));
    if (due()) yield;
  }
  for (const [, old, now] of yield* listChanges(was.policies, is.policies)) {
    for (const [, a, b] of yield* listChanges(bindingsOf(old), bindingsOf(now))) {
      touch(a?.tunnels);
      touch(b?.tunnels);
    }
    if (due()) yield;
  }
  return touched;
}

type Reached = Iterable<[policy: string | undefined, nextHops: Set<string>]>;

/** By policy, the next hops whose choice may differ. */
function* findReached(before: TunnelState, after: TunnelState): Work<Reached> {
  const catalogs = [before.catalog, after.catalog];
  const ofAll = new Set<string>();
  const ofOne = new Map<string, Set<string>>();
  const add = (policy: string, nextHops: Iterable<string>): void => {
    const known = ofOne.get(policy) ?? new Set();
    for (const nextHop of nextHops) known.add(transportAddress(nextHop));
    ofOne.set(policy, known);
  };
  for (const name of yield* findTouchedTunnels(before, after)) {
    for (const tunnel of catalogs.flatMap(({ tunnels }) => tunnels.get(name) ?? []))
      ofAll.add(tunnel.destination);
    for (const [policy, nextHop] of bindersOf(after.catalog, name)) add(policy, [nextHop]);
    if (due()) yield;
  }
  for (const [{ name }, old, now] of yield* listChanges(before.catalog.policies, after.catalog.policies)) {
    if (old?.mode === 'binding' && now?.mode === 'binding') {
      for (const [{ nextHop }] of yield* listChanges(old.bindings, now.bindings)) add(name, [nextHop]);
    } else add(name, [...nextHopsOf(before.catalog, old), ...nextHopsOf(after.catalog, now)]);
    if (due()) yield;
  }
  const policies = new Set([...(ofAll.size > 0 ? after.catalog.policies.keys() : []), ...ofOne.keys()]);
  return (function* () {
    yield [undefined, ofAll];
    for (const policy of policies) yield [policy, new Set([...ofAll, ...(ofOne.get(policy) ?? [])])];
  })() satisfies Reached;
}

/**
 * The VPN routes that a family's selector newly refuses, newly permits, or gives another policy. The next
 * hops tried are those that a tunnel ends at or that a binding names.
 */
export function* changedSelections(before: TunnelState, after: TunnelState): Work<SelectionChange[]> {
  const changes: SelectionChange[] = [];
  for (const family of VPN_FAMILIES) {
    const start: Start = { kind: 'family', family };
    const rds = distinguishersToTry(before, after, start);
    if (rds.size === 0) continue;
    for (const address of yield* findKnownNextHops([before, after])) {
      // A VPN-IPv6 route has an IPv4 next hop as IPv4-mapped, which an IPv6 prefix set can tell apart.
      const mapped = family === 'vpnv6' && !isIpv6(address) ? otherSpelling(address) : undefined;
      for (const rd of rds) {
        let told: unknown;
        for (const nextHop of mapped === undefined ? [address] : [address, mapped]) {
          const was = yield* selectTunnels(before, start, { nextHop, rd });
          const is = yield* selectTunnels(after, start, { nextHop, rd });
          const outcomes = [was, is].map(({ policy, choice }) => [policy, !choice]);
          if (!isDeepStrictEqual(outcomes[0], outcomes[1]) && !isDeepStrictEqual(outcomes, told)) {
            changes.push({ family, nextHop, rd, before: was, after: is });
          }
          told = outcomes;
        }
        if (due()) yield;
      }
    }
  }
  return changes;
}

function* findKnownNextHops(states: readonly TunnelState[]): Work<Set<string>> {
  const known = new Set<string>();
  for (const { catalog } of states) {
    for (const nextHop of nextHopsOf(catalog)) known.add(nextHop);
    for (const policy of catalog.policies.values()) {
      for (const nextHop of bindingsOf(policy).keys()) known.add(transportAddress(nextHop));
      if (due()) yield;
    }
  }
  return known;
}

/** One of each kind that the selectors can tell apart, or none if the selector and its filters are as they were. */
function distinguishersToTry(before: TunnelState, after: TunnelState, start: Start): Set<string> {
  const clausesIn = (state: TunnelState): Clause[] =>
    [...nodesOf(selectorAt(state, start)).values()].flatMap(({ clauses }) => clauses);
  const isUntouched =
    selectorAt(before, start) === selectorAt(after, start) &&
    clausesIn(after).every((clause) => filterOf(before, clause) === filterOf(after, clause));
  if (isUntouched) return new Set();
  const patterns = [before, after].flatMap((state) =>
    clausesIn(state).flatMap((clause) => {
      const filter = clause.kind === 'rd-filter' ? state.catalog.rdFilters.get(clause.index) : undefined;
      return filter?.valuesArray().map(({ pattern }) => pattern) ?? [];
    }),
  );
  return new Set([...patterns, ANY_RD]);
}

function filterOf({ catalog, prefixSets }: TunnelState, clause: Clause): object | undefined {
  if (clause.kind === 'rd-filter') return catalog.rdFilters.get(clause.index);
  return clause.kind === 'acl' ? catalog.acls.get(clause.name) : prefixSets.get(clause.name);
}

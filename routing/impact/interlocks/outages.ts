// What one SR configuration would make of a policy, if other links and nodes were marked down.
import { isDeepStrictEqual } from 'node:util';
import { due, type Work } from '../../../base/index.js';
import type { Policy, PolicyId, PolicyState, Topology } from '../../sr/index.js';
import { EMPTY_STATE, findPolicy, groupOf, policyKey, type SrState, update } from '../../sr/index.js';
import { quoted } from '../report/words.js';

/** The links and nodes that are down, each as `nameElement` names it. */
export type Outages = ReadonlySet<string>;

const ELEMENTS = [
  ['node', 'nodes'],
  ['link', 'links'],
] as const;

interface TopologyElement {
  readonly id: string;
  readonly enabled: boolean;
}

/** A link and a node may have the same id. */
export function nameElement(kind: 'node' | 'link', id: string): string {
  return `${kind} ${quoted(id)}`;
}

export function* findElements(
  topology: Topology,
  wanted: (element: TopologyElement) => boolean,
): Work<Set<string>> {
  const found = new Set<string>();
  for (const [kind, list] of ELEMENTS) {
    for (const element of topology[list]) {
      if (wanted(element)) found.add(nameElement(kind, element.id));
      if (due()) yield;
    }
  }
  return found;
}

export function withOutages(topology: Topology, outages: Outages): Topology {
  const marked = <T extends TopologyElement>(kind: 'node' | 'link', elements: readonly T[]): T[] =>
    elements.map((element) => {
      const enabled = !outages.has(nameElement(kind, element.id));
      return enabled === element.enabled ? element : { ...element, enabled };
    });
  return { ...topology, nodes: marked('node', topology.nodes), links: marked('link', topology.links) };
}

export function* differOnlyInOutages(before: Topology, after: Topology): Work<boolean> {
  if (before === after) return true;
  for (const [, list] of ELEMENTS) {
    if (before[list].length !== after[list].length) return false;
    for (const [index, old] of before[list].entries()) {
      const current = after[list][index];
      if (old !== current && !isDeepStrictEqual({ ...old, enabled: current?.enabled }, current)) return false;
      if (due()) yield;
    }
  }
  const withoutElements = { nodes: [], links: [] };
  return isDeepStrictEqual({ ...before, ...withoutElements }, { ...after, ...withoutElements });
}

/** The policy and those that can affect it: its disjoint groups, and the rivals for its binding SIDs. */
export function* findRelated(state: SrState, id: PolicyId): Work<Policy[]> {
  const keys = new Set([policyKey(id)]);
  const seen = new Set<string>();
  const related: Policy[] = [];
  const addOnce = (subject: string, members: () => readonly string[]): void => {
    if (!seen.has(subject)) for (const key of members()) keys.add(key);
    seen.add(subject);
  };
  for (const key of keys) {
    const policy = state.policies.get(key)?.policy;
    if (!policy) continue;
    related.push(policy);
    for (const group of policy.candidates.flatMap((candidate) => groupOf(policy, candidate) ?? []))
      addOnce(`group ${group}`, () => state.groupMembers.membersOf(group));
    for (const sid of [policy, ...policy.candidates].flatMap(({ bindingSid }) => bindingSid.value ?? [])) {
      const { claims, holders } = state.bindings;
      addOnce(`sid ${sid}`, () => claims.membersOf(String(sid)).concat(holders.get(sid)?.key ?? []));
    }
    if (due()) yield;
  }
  return related;
}

/** Each holds an index of the whole topology. */
const MOST_KEPT_NETWORKS = 4;

export class OutageTrials {
  /** States without policies, by their outages. The most recently used comes last. */
  private readonly networks = new Map<string, SrState>();

  constructor(private readonly state: SrState) {}

  /** It evaluates only the related policies, so its cost does not follow the number of all. */
  *evaluate(id: PolicyId, outages: Outages): Work<PolicyState | undefined> {
    const { state } = this;
    const trial = yield* update(yield* this.networkWith(outages), {
      now: state.updatedAt,
      policies: yield* findRelated(state, id),
      restored: (policy) => findPolicy(state, policy)?.binding,
    });
    return findPolicy(trial, id);
  }

  private *networkWith(outages: Outages): Work<SrState> {
    const { networks } = this;
    const { network, settings, segmentLists, updatedAt: now } = this.state;
    const key = [...outages].sort().join();
    const found =
      networks.get(key) ??
      (yield* update(
        { ...EMPTY_STATE, segmentLists },
        { now, settings, topology: withOutages(network.topology, outages) },
      ));
    networks.delete(key);
    networks.set(key, found);
    if (networks.size > MOST_KEPT_NETWORKS) networks.delete(networks.keys().next().value as string);
    yield;
    return found;
  }
}

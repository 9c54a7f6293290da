// From one state to the next, recomputing only what a change can affect.
import { isDeepStrictEqual } from 'node:util';
import { due, SortedMap, type Work } from '../../base/index.js';
import { compareValues } from '../../yang/index.js';
import { Ledger } from './binding/ledger.js';
import { Evaluator, groupOf } from './evaluator.js';
import { policyKey, rankCandidates, turnOf } from './order.js';
import {
  type Candidate,
  isSameCandidate,
  type Policy,
  type PolicyId,
  type SegmentList,
  type Settings,
} from './policy.js';
import { activeCandidate, type Binding, type CandidateState, type PolicyState } from './result.js';
import { type Contest, type EvaluatedCandidate, select } from './selection.js';
import type { SrState } from './state.js';
import { effectOf } from './topology/effect.js';
import type { Topology } from './topology/model.js';
import { Network } from './topology/network.js';

/** What is left out stays as it was. */
export interface SrChange {
  readonly now: Date;
  readonly topology?: Topology | undefined;
  readonly settings?: Settings | undefined;
  /** An undefined list is a deleted one. */
  readonly segmentLists?: Iterable<readonly [name: string, SegmentList | undefined]>;
  /** New and changed ones. */
  readonly policies?: Iterable<Policy>;
  readonly removed?: Iterable<PolicyId>;
  /** The binding SID that a new policy had before a restart. */
  readonly restored?: (policy: PolicyId) => Binding | undefined;
}

export function update(before: SrState, change: SrChange): Work<SrState> {
  return new Update(before, change).run();
}

function listsOf(policy: Policy | undefined): string[] {
  const lists = policy?.candidates.flatMap(({ path }) => (path.kind === 'explicit' ? path.lists : []));
  return lists?.map(({ name }) => name) ?? [];
}

function groupsOf(policy: Policy | undefined): string[] {
  return policy?.candidates.flatMap((candidate) => groupOf(policy, candidate) ?? []) ?? [];
}

class Update {
  /** Its maps are private clones until it is returned. */
  private readonly next: SrState;
  private readonly effect: ReturnType<typeof effectOf>;
  private readonly ledger: Ledger;
  private readonly evaluator: Evaluator;
  /** The policies that are still to be evaluated or selected, by their turn. */
  private readonly agenda = new SortedMap<string, string>(undefined, compareValues);
  private readonly configured = new Map<string, Policy>();
  private readonly restored = new Map<string, Binding | undefined>();
  private readonly changedLists = new Set<string>();
  private readonly changedGroups = new Set<string>();
  private readonly woken = new Set<string>();

  constructor(
    private readonly before: SrState,
    private readonly change: SrChange,
  ) {
    const { topology, settings = before.settings } = change;
    this.effect = topology ? effectOf(before.network.topology, topology) : 'none';
    const network = topology && this.effect !== 'none' ? new Network(topology) : before.network;
    this.ledger = new Ledger(before.bindings, network, settings, (key) => this.woken.add(key));
    this.next = {
      network,
      settings,
      segmentLists: before.segmentLists.clone(),
      policies: before.policies.clone(),
      listUsers: before.listUsers.clone(),
      groupMembers: before.groupMembers.clone(),
      bindings: this.ledger.bindings,
      updatedAt: change.now,
    };
    this.evaluator = new Evaluator(network, this.next.segmentLists, settings.searchLimit, (group) =>
      this.policiesIn(group),
    );
  }

  *run(): Work<SrState> {
    yield* this.takePolicies();
    yield* this.takeSegmentLists();
    yield* this.takeTopologyAndSettings();
    for (const group of this.changedGroups) yield* this.scheduleAll(this.next.groupMembers.membersOf(group));
    // A binding SID that is given up goes to the first in turn who wants it, even one whose turn has passed.
    for (;;) {
      if (this.woken.size > 0) yield* this.scheduleAll(this.woken);
      this.woken.clear();
      const turn = this.agenda.minKey();
      if (turn === undefined) return this.next;
      const key = this.agenda.get(turn) as string;
      this.agenda.delete(turn);
      const old = this.before.policies.get(key);
      this.settle(yield* this.contestOf(key, old), old);
      if (due()) yield;
    }
  }

  private *takePolicies(): Work {
    for (const id of this.change.removed ?? []) {
      this.reconfigure(policyKey(id), undefined);
      if (due()) yield;
    }
    for (const policy of this.change.policies ?? []) {
      this.reconfigure(policyKey(policy), policy);
      if (due()) yield;
    }
  }

  private reconfigure(key: string, policy: Policy | undefined): void {
    const old = this.before.policies.get(key);
    if (isDeepStrictEqual(old?.policy, policy)) return;
    const [oldGroups, groups] = [groupsOf(old?.policy), groupsOf(policy)];
    for (const group of [...oldGroups, ...groups]) this.changedGroups.add(group);
    this.next.groupMembers.replace(key, oldGroups, groups);
    this.next.listUsers.replace(key, listsOf(old?.policy), listsOf(policy));
    this.ledger.reconfigure(key, old?.policy, policy, old?.binding);
    if (!policy) {
      this.next.policies.delete(key);
      return;
    }
    this.configured.set(key, policy);
    this.agenda.set(turnOf(policy, key), key);
    const binding = old ? undefined : this.change.restored?.(policy);
    if (binding) this.restored.set(key, this.ledger.restore(key, policy, binding));
  }

  private *takeSegmentLists(): Work {
    for (const [name, list] of this.change.segmentLists ?? []) {
      if (list) this.next.segmentLists.set(name, list);
      else this.next.segmentLists.delete(name);
      this.changedLists.add(name);
      yield* this.scheduleAll(this.next.listUsers.membersOf(name));
      if (due()) yield;
    }
  }

  private *takeTopologyAndSettings(): Work {
    const everyPolicy = this.effect === 'all' || !isDeepStrictEqual(this.before.settings, this.next.settings);
    if (this.effect === 'none' && !everyPolicy) return;
    for (const [key, { policy, candidates }] of this.next.policies.entries()) {
      const affected = candidates.filter((state) => this.isOutdated(state));
      if (everyPolicy || affected.length > 0)
        this.agenda.set(turnOf(this.configured.get(key) ?? policy, key), key);
      for (const group of affected.flatMap(({ candidate }) => groupOf(policy, candidate) ?? [])) {
        this.changedGroups.add(group);
      }
      if (due()) yield;
    }
  }

  private *scheduleAll(keys: Iterable<string>): Work {
    for (const key of keys) {
      const policy = this.policyOf(key);
      if (policy) this.agenda.set(turnOf(policy, key), key);
      if (due()) yield;
    }
  }

  private policyOf(key: string): Policy | undefined {
    return this.configured.get(key) ?? this.next.policies.get(key)?.policy;
  }

  private policiesIn(group: string): Policy[] {
    return this.next.groupMembers
      .membersOf(group)
      .map((key) => this.policyOf(key) as Policy)
      .sort((a, b) => a.priority - b.priority);
  }

  private isOutdated(state: CandidateState): boolean {
    const { path } = state.candidate;
    if (this.effect === 'all' || (this.effect !== 'none' && this.effect(state))) return true;
    if (path.kind === 'explicit') return path.lists.some(({ name }) => this.changedLists.has(name));
    return this.before.settings.searchLimit !== this.next.settings.searchLimit;
  }

  private *contestOf(key: string, old: PolicyState | undefined): Work<Contest> {
    const latest = this.next.policies.get(key);
    if (latest && latest !== old) return { key, ...latest };

    const policy = (this.configured.get(key) ?? old?.policy) as Policy;
    const installed = this.next.settings.preferInstalledPath ? activeCandidate(old)?.candidate : undefined;
    const candidates: EvaluatedCandidate[] = [];
    for (const candidate of rankCandidates(policy.candidates, installed)) {
      const known = old?.candidates.find((state) => isSameCandidate(state.candidate, candidate));
      const stands = old && known && this.stands(old.policy, known, policy, candidate);
      candidates.push({
        candidate,
        path: stands ? known.path : yield* this.evaluator.evaluate(policy, candidate),
      });
    }
    return { key, policy, candidates, binding: old ? old.binding : this.restored.get(key) };
  }

  /** Whether the path that was computed for a candidate is still the right one. */
  private stands(old: Policy, known: CandidateState, policy: Policy, candidate: Candidate): boolean {
    const group = groupOf(policy, candidate) ?? groupOf(old, known.candidate);
    if ((group !== undefined && this.changedGroups.has(group)) || this.isOutdated(known)) return false;
    return isDeepStrictEqual(known.candidate.path, candidate.path);
  }

  private settle(contest: Contest, old: PolicyState | undefined): void {
    const { headend } = this.evaluator;
    const context = { headend, settings: this.next.settings, ledger: this.ledger };
    const { policy, candidates, best, downReason, binding, alerts } = select(contest, context);
    const turned = (downReason === undefined) !== (activeCandidate(old) !== undefined);
    const transitions = (old?.transitions ?? 0) + Number(turned);
    const since = old && !turned ? old.since : this.change.now;
    this.next.policies.set(contest.key, {
      policy,
      candidates,
      best,
      downReason,
      binding,
      alerts,
      transitions,
      since,
    });
  }
}

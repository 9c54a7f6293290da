import type { SortedMap, Work } from '../../base/index.js';
import { disjointPaths } from './dynamic/disjoint.js';
import { dynamicPath } from './dynamic/path.js';
import { type Problem, poseProblem } from './dynamic/problem.js';
import { Reached } from './dynamic/reached.js';
import type { Member } from './dynamic/resources.js';
import { type ResolvedList, resolveList } from './explicit/list.js';
import { explicitPath, type ListSource } from './explicit/path.js';
import { rankCandidates } from './order.js';
import { type Candidate, type DynamicPath, describePolicy, type Policy, type SegmentList } from './policy.js';
import type { PathResult } from './result.js';
import type { Router } from './topology/graph.js';
import type { Network } from './topology/network.js';

/** The disjoint group that a candidate is in. A policy that is shut down is in none: it uses no links. */
export function groupOf(policy: Policy, { path }: Candidate): string | undefined {
  const disjointness = policy.adminUp && path.kind === 'dynamic' ? path.disjointness : undefined;
  return disjointness && `${disjointness.group}/${disjointness.subgroup ?? ''}`;
}

/** Computes the paths of one update. Each segment list and each disjoint group is worked out once. */
export class Evaluator {
  /** Undefined if there is none, or it is down. */
  readonly headend: Router | undefined;
  private readonly lists: ListSource;
  private readonly groups = new Map<string, ReadonlyMap<Candidate, PathResult>>();
  private reached: Reached | undefined;

  constructor(
    private readonly network: Network,
    segmentLists: SortedMap<string, SegmentList>,
    private readonly searchLimit: number,
    /** The policies that have a candidate in a group, in the order of their claim. */
    private readonly policiesIn: (group: string) => readonly Policy[],
  ) {
    const headend = network.headend?.node.enabled ? network.headend : undefined;
    const lacking = network.headend ? 'the headend is down' : 'no network has a headend';
    const resolved = new Map<string, ResolvedList | string>();
    this.headend = headend;
    this.lists = {
      isEmpty: (name) => !segmentLists.get(name)?.length,
      *resolve(name) {
        if (!headend) return lacking;
        const list =
          resolved.get(name) ?? (yield* resolveList(network, headend, segmentLists.get(name) ?? []));
        resolved.set(name, list);
        return list;
      },
    };
  }

  *evaluate(policy: Policy, candidate: Candidate): Work<PathResult> {
    const { network, headend } = this;
    const { path } = candidate;
    if (path.kind === 'explicit') return yield* explicitPath(network, policy.endpoint, path, this.lists);
    if (!headend) {
      return { valid: false, reason: network.headend ? 'The headend is down.' : 'No network has a headend.' };
    }
    const problem = this.pose(headend, policy, path);
    if (typeof problem === 'string') return { valid: false, reason: problem };
    const group = groupOf(policy, candidate);
    if (group === undefined) return yield* dynamicPath(problem, this.searchLimit);
    const results = this.groups.get(group) ?? (yield* this.solveGroup(group, headend));
    this.groups.set(group, results);
    return results.get(candidate) as PathResult;
  }

  private pose(headend: Router, { endpoint }: Policy, path: DynamicPath): Problem | string {
    this.reached ??= new Reached(this.network.routers.length);
    return poseProblem(this.network, headend, endpoint, path, this.reached);
  }

  private *solveGroup(group: string, headend: Router): Work<ReadonlyMap<Candidate, PathResult>> {
    const members = new Map<Member, Candidate>();
    for (const policy of this.policiesIn(group)) {
      for (const candidate of rankCandidates(policy.candidates)) {
        const { path } = candidate;
        if (path.kind !== 'dynamic' || !path.disjointness || groupOf(policy, candidate) !== group) continue;
        const problem = this.pose(headend, policy, path);
        if (typeof problem === 'string') continue;
        members.set({ policy: describePolicy(policy), type: path.disjointness.type, problem }, candidate);
      }
    }
    const results = yield* disjointPaths([...members.keys()], this.searchLimit);
    return new Map(
      Array.from(members, ([member, candidate]) => [candidate, results.get(member) as PathResult]),
    );
  }
}

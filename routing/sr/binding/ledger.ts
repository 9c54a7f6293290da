import { SortedMap } from '../../../base/index.js';
import { compareValues } from '../../../yang/index.js';
import { Relation } from '../../shared/index.js';
import { describePolicy, type Policy, type PolicyId, type Settings } from '../policy.js';
import type { Binding, BindingAlert } from '../result.js';
import type { Router } from '../topology/graph.js';
import { Memo } from '../topology/memo.js';
import type { Dataplane, Sid } from '../topology/model.js';
import type { Network } from '../topology/network.js';
import { alertFor, dynamicPool, outsideSrlb, type Pool, topologyObjection } from './space.js';

interface Holder extends PolicyId {
  readonly key: string;
  readonly mode: Binding['mode'];
}

export interface Bindings {
  readonly holders: SortedMap<Sid, Holder>;
  /** The policies that specify each SID, and under `ANY` those for which no dynamic one was left. */
  readonly claims: Relation;
  /** Where in each pool to look next, so that a SID that was just given up is the last to be used again. */
  readonly cursors: Readonly<Record<Dataplane, number>>;
}

export const NO_BINDINGS: Bindings = {
  holders: new SortedMap<Sid, Holder>(undefined, compareValues),
  claims: new Relation(),
  cursors: { mpls: 0, srv6: 0 },
};

const ANY = 'any';

function specifiedBy(policy: Policy | undefined): string[] {
  const requests = policy ? [policy, ...policy.candidates] : [];
  return requests.flatMap(({ bindingSid: { value } }) => (value === undefined ? [] : [String(value)]));
}

/** The binding SIDs during one update. No two policies share one (RFC 9256 §6.1). */
export class Ledger {
  readonly bindings: Bindings & { readonly cursors: Record<Dataplane, number> };
  private readonly pools = new Memo<Dataplane, Pool>();
  private readonly exhausted = new Set<Dataplane>();

  constructor(
    { holders, claims, cursors }: Bindings,
    private readonly network: Network,
    private readonly settings: Settings,
    /** Is told of each policy that has lost its SID, or may now get one that it wants. */
    private readonly wake: (key: string) => void,
  ) {
    this.bindings = { holders: holders.clone(), claims: claims.clone(), cursors: { ...cursors } };
  }

  reconfigure(
    key: string,
    before: Policy | undefined,
    after: Policy | undefined,
    held: Binding | undefined,
  ): void {
    this.bindings.claims.replace(key, [ANY, ...specifiedBy(before)], specifiedBy(after));
    if (!held) return;
    if (!after) this.release(key, held.sid);
    else if (!this.bindings.claims.has(String(held.sid), key)) this.wakeClaimants(String(held.sid));
  }

  /** Gives a policy what it had before a restart, unless another has that. */
  restore(key: string, policy: PolicyId, binding: Binding): Binding | undefined {
    if (this.bindings.holders.has(binding.sid)) return undefined;
    this.record(key, policy, undefined, binding, false);
    return binding;
  }

  /** Why the policy cannot have a SID that it specifies. */
  objection(key: string, headend: Router, sid: Sid): BindingAlert | undefined {
    const refusal = this.refusal(headend, { sid, mode: 'explicit' });
    const holder = this.bindings.holders.get(sid);
    if (refusal || !holder || holder.key === key) return refusal;
    // One that its holder no longer specifies is given up on demand, so that a commit can move or swap SIDs.
    if (holder.mode === 'explicit' && !this.bindings.claims.has(String(sid), holder.key)) return undefined;
    return alertFor(sid, 'color-endpoint-conflict', `${describePolicy(holder)} has it`);
  }

  /** Whether a binding that the policy had is still its own, and still possible. */
  canKeep(key: string, binding: Binding): boolean {
    const { headend } = this.network;
    return (
      this.bindings.holders.get(binding.sid)?.key === key && !(headend && this.refusal(headend, binding))
    );
  }

  /** A SID that nothing uses or specifies. */
  allocate(headend: Router, dataplane: Dataplane): Binding | undefined {
    if (this.exhausted.has(dataplane)) return undefined;
    const { holders, claims, cursors } = this.bindings;
    const pool = this.pools.get(dataplane, () => dynamicPool(this.network, headend, dataplane));
    for (let tried = 0; tried < pool.size; tried++) {
      const sid = pool.at(cursors[dataplane]++ % pool.size);
      if (holders.has(sid) || claims.hasAny(String(sid))) continue;
      if (!topologyObjection(this.network, headend, sid)) return { sid, mode: 'dynamic' };
    }
    this.exhausted.add(dataplane);
    return undefined;
  }

  record(
    key: string,
    { color, endpoint }: PolicyId,
    before: Binding | undefined,
    after: Binding | undefined,
    starved: boolean,
  ): void {
    const { holders, claims } = this.bindings;
    if (starved || claims.has(ANY, key)) claims.replace(key, [ANY], starved ? [ANY] : []);
    if (before && before.sid !== after?.sid) this.release(key, before.sid);
    const holder = after && holders.get(after.sid);
    if (!after || (holder?.key === key && holder.mode === after.mode)) return;
    if (holder && holder.key !== key) this.wake(holder.key);
    holders.set(after.sid, { key, color, endpoint, mode: after.mode });
  }

  private refusal(headend: Router, { sid, mode }: Binding): BindingAlert | undefined {
    const outside = mode === 'explicit' && this.settings.enforceSrlb ? outsideSrlb(headend, sid) : undefined;
    return outside ?? topologyObjection(this.network, headend, sid);
  }

  private release(key: string, sid: Sid): void {
    if (this.bindings.holders.get(sid)?.key !== key) return;
    this.bindings.holders.delete(sid);
    this.exhausted.clear();
    this.wakeClaimants(String(sid));
    this.wakeClaimants(ANY);
  }

  private wakeClaimants(subject: string): void {
    for (const key of this.bindings.claims.membersOf(subject)) this.wake(key);
  }
}

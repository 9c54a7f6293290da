// Which candidate path is active, and under which binding SID (RFC 9256 §2.9, §6.2).
import { isNullEndpoint } from './addresses.js';
import type { Ledger } from './binding/ledger.js';
import type { BindingSidRequest, Candidate, Policy, Settings } from './policy.js';
import type {
  Binding,
  BindingAlert,
  CandidateState,
  DownReason,
  PathResult,
  PolicyState,
  ValidPath,
} from './result.js';
import type { Router } from './topology/graph.js';
import { dataplaneOf } from './topology/model.js';

export interface EvaluatedCandidate {
  readonly candidate: Candidate;
  readonly path: PathResult;
}

/** A policy whose paths are known, and whose selection is to be made. */
export interface Contest {
  readonly key: string;
  readonly policy: Policy;
  /** Most preferred first. */
  readonly candidates: readonly EvaluatedCandidate[];
  readonly binding: Binding | undefined;
}

interface SelectionContext {
  /** Undefined if there is none, or it is down. */
  readonly headend: Router | undefined;
  readonly settings: Settings;
  readonly ledger: Ledger;
}

type Selection = Omit<PolicyState, 'transitions' | 'since'>;

interface Bid {
  readonly binding?: Binding | undefined;
  readonly alerts: readonly BindingAlert[];
  /** Why the candidate is invalid for want of its binding SID. */
  readonly refusal?: string;
}

const NONE_LEFT: BindingAlert = {
  sid: undefined,
  reason: 'allocation-error',
  message: 'The headend has no free label, or no room in a locator, for a dynamic binding SID.',
};

/** The candidate's own, or else the policy's. */
export function requestedSid(policy: Policy, { bindingSid }: Candidate): BindingSidRequest {
  if (bindingSid.value !== undefined) return bindingSid;
  const { value, dataplane } = policy.bindingSid;
  const offered = value === undefined ? dataplane : dataplaneOf(value);
  return bindingSid.dataplane === undefined || bindingSid.dataplane === offered
    ? policy.bindingSid
    : bindingSid;
}

/** Makes the selection, and records its binding SID in the ledger. */
export function select(contest: Contest, context: SelectionContext): Selection {
  const { key, policy } = contest;
  const { headend, ledger } = context;
  const kept =
    policy.adminUp && contest.binding && ledger.canKeep(key, contest.binding) ? contest.binding : undefined;
  const alerts = new Map<BindingAlert['sid'], BindingAlert>();
  let binding = kept;
  let best: CandidateState | undefined;

  const candidates = contest.candidates.map(({ candidate, path }): CandidateState => {
    if (!path.valid) {
      const notSelected = path.empty ? 'empty-segment-list' : 'no-valid-segment-list';
      return { candidate, path, notSelected, invalidReason: path.reason };
    }
    if (best) return { candidate, path, notSelected: 'not-best', invalidReason: undefined };
    if (policy.adminUp && headend) {
      const bid = bidFor(requestedSid(policy, candidate), path, { key, kept, headend }, context);
      for (const alert of bid.alerts) alerts.set(alert.sid, alert);
      if (bid.refusal)
        return { candidate, path, notSelected: 'invalid-binding-sid', invalidReason: bid.refusal };
      binding = bid.binding;
    }
    best = { candidate, path, notSelected: undefined, invalidReason: undefined };
    return best;
  });

  ledger.record(key, policy, contest.binding, binding, alerts.has(NONE_LEFT.sid));
  const downReason = best && policy.adminUp ? undefined : whyDown(policy, candidates, headend);
  return { policy, candidates, best, downReason, binding, alerts: [...alerts.values()] };
}

function bidFor(
  { value, dataplane }: BindingSidRequest,
  path: ValidPath,
  {
    key,
    kept,
    headend,
  }: { readonly key: string; readonly kept: Binding | undefined; readonly headend: Router },
  { settings, ledger }: SelectionContext,
): Bid {
  const alerts: BindingAlert[] = [];
  if (value !== undefined) {
    const objection = ledger.objection(key, headend, value);
    if (!objection) return { binding: { sid: value, mode: 'explicit' }, alerts };
    alerts.push(objection);
    const enforced =
      settings.enforceSrlb && typeof value === 'number' && objection.reason === 'outside-srlb-range';
    if (enforced || !settings.fallbackDynamic) return { alerts, refusal: objection.message };
  }
  const wanted = value === undefined ? dataplane : dataplaneOf(value);
  if (kept && (wanted === undefined || wanted === dataplaneOf(kept.sid))) return { binding: kept, alerts };
  const binding = ledger.allocate(headend, wanted ?? path.dataplane);
  return { binding, alerts: binding ? alerts : [...alerts, NONE_LEFT] };
}

function whyDown(
  policy: Policy,
  candidates: readonly CandidateState[],
  headend: Router | undefined,
): DownReason {
  const kinds = policy.candidates.map(({ path }) => path.kind);
  if (!policy.adminUp) return 'admin-down';
  if (!headend) return 'no-source-address';
  if (kinds.length === 0) return 'no-candidate-path';
  if (isNullEndpoint(policy.endpoint) && !kinds.includes('explicit')) return 'no-endpoint';
  if (candidates.some(({ notSelected }) => notSelected === 'invalid-binding-sid'))
    return 'local-label-setup-failed';
  if (kinds.length === 1 && kinds[0] === 'explicit') return 'candidate-path-invalid-segment-list';
  return 'no-valid-candidate-path';
}

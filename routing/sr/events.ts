// What a subscriber is told of a change. It is worked out from the settled states, so nothing is told twice.
import { isDeepStrictEqual } from 'node:util';
import { type PolicyChange, revisitedPolicies } from './changes.js';
import { type Candidate, isSameCandidate, type Policy } from './policy.js';
import { activeCandidate, type BindingAlert, type DownReason } from './result.js';
import { requestedSid } from './selection.js';
import type { SrState } from './state.js';
import type { Sid } from './topology/model.js';

export type SrEvent = { readonly policy: Policy } & (
  | { readonly kind: 'binding-sid-mismatch'; readonly existing: Bound; readonly conflicting: Bound }
  | { readonly kind: 'binding-sid-unavailable'; readonly alert: BindingAlert }
  | { readonly kind: 'candidate-path-change'; readonly from: Candidate; readonly to: Candidate }
  | { readonly kind: 'oper-state-change'; readonly downReason: DownReason | undefined }
);

interface Bound {
  readonly candidate: Candidate;
  readonly sid: Sid;
}

/** Causes come before their effects: the kinds are in the order in which `SrEvent` lists them. */
export function eventsBetween(before: SrState, after: SrState): SrEvent[] {
  const changes = revisitedPolicies(before, after).sort((a, b) => a.policy.priority - b.policy.priority);
  return [mismatches, newAlerts, pathChange, operStateChange].flatMap((eventsOf) =>
    changes.flatMap(eventsOf),
  );
}

/** The path that was active, if it is still configured, or else the one that now is. */
function existingOf({ policy, before, after }: PolicyChange): Bound | undefined {
  const was = activeCandidate(before)?.candidate;
  const stayed = was && policy.candidates.find((candidate) => isSameCandidate(candidate, was));
  const candidate = stayed ?? activeCandidate(after)?.candidate;
  const sid = candidate && (requestedSid(policy, candidate).value ?? (stayed ? before : after)?.binding?.sid);
  return candidate && sid !== undefined ? { candidate, sid } : undefined;
}

function mismatches(change: PolicyChange): SrEvent[] {
  const { policy, before, after } = change;
  const existing = after && before?.policy !== policy ? existingOf(change) : undefined;
  if (!existing) return [];
  return policy.candidates.flatMap((candidate) => {
    const sid = candidate.bindingSid.value;
    if (sid === undefined || sid === existing.sid) return [];
    if (before?.policy.candidates.some((old) => isDeepStrictEqual(old, candidate))) return [];
    return [{ kind: 'binding-sid-mismatch', policy, existing, conflicting: { candidate, sid } }];
  });
}

function newAlerts({ policy, before, after }: PolicyChange): SrEvent[] {
  return (after?.alerts ?? [])
    .filter(({ sid }) => !before?.alerts.some((old) => old.sid === sid))
    .map((alert) => ({ kind: 'binding-sid-unavailable', policy, alert }));
}

function pathChange({ policy, before, after }: PolicyChange): SrEvent[] {
  const [from, to] = [activeCandidate(before)?.candidate, activeCandidate(after)?.candidate];
  return from && to && !isSameCandidate(from, to)
    ? [{ kind: 'candidate-path-change', policy, from, to }]
    : [];
}

function operStateChange({ policy, before, after }: PolicyChange): SrEvent[] {
  if (!activeCandidate(before) === !activeCandidate(after)) return [];
  return [
    { kind: 'oper-state-change', policy, downReason: after ? after.downReason : 'policy-unconfigured' },
  ];
}

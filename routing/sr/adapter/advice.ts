import type { Remark } from '../../../datastore/application.js';
import type { Cursor } from '../../../yang/data/cursor.js';
import { due, type Work } from '../../../yang/work.js';
import { describePolicy } from '../policy.js';
import { activePath, type PolicyState } from '../result.js';
import type { SrState } from '../state.js';
import { POLICY } from './places.js';

/** A policy that is down is valid configuration, but is rarely what was meant. */
export function* adviceFor(state: SrState, root: Cursor): Work<Remark[]> {
  const remarks: Remark[] = [];
  for (const each of state.policies.values()) {
    const { color, endpoint } = each.policy;
    for (const [kind, message] of remarksOn(each)) {
      remarks.push({ kind, message, path: root.entry(POLICY, color, endpoint)?.path() ?? [] });
    }
    if (due()) yield;
  }
  return remarks;
}

function remarksOn(state: PolicyState): [kind: string, message: string][] {
  const { policy, downReason, candidates, alerts } = state;
  if (!policy.adminUp) return [];
  const subject = `For ${describePolicy(policy)}`;
  if (downReason) {
    const why = candidates[0]?.invalidReason ?? 'It has no candidate path.';
    return [['sr-policy-down', `${subject}, no path is valid. ${why}`]];
  }
  const doubts = [...(activePath(state)?.warnings ?? []), ...alerts.map(({ message }) => message)];
  return doubts.map((doubt) => ['sr-path-warning', `${subject}: ${doubt}`]);
}

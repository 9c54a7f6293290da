// Binding SIDs outlive a restart: other routers may be sending packets to them.
import { revisitedPolicies } from '../changes.js';
import type { PolicyId } from '../policy.js';
import type { Binding } from '../result.js';
import type { SrState } from '../state.js';

function storageKey({ color, endpoint }: PolicyId): string {
  return `binding-sid ${color} ${endpoint}`;
}

export function* bindingsToStore(before: SrState, after: SrState): Generator<[string, string | undefined]> {
  for (const change of revisitedPolicies(before, after)) {
    const [old, binding] = [change.before?.binding, change.after?.binding];
    if (old?.sid === binding?.sid && old?.mode === binding?.mode) continue;
    yield [storageKey(change.policy), binding && JSON.stringify({ sid: binding.sid, mode: binding.mode })];
  }
}

export function storedBinding(
  remembered: ReadonlyMap<string, string>,
  policy: PolicyId,
): Binding | undefined {
  const text = remembered.get(storageKey(policy));
  return text === undefined ? undefined : (JSON.parse(text) as Binding);
}

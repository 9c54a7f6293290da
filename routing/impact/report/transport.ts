// What differs between two states for SR policies and tunnels, as far as the reader may know.

import { due, forEachDifference, type Work } from '../../../base/index.js';
import type { Access } from '../../../datastore/index.js';
import { mayReadAll, WITHHELD_REASON } from '../../../datastore/index.js';
import type { Candidate, Policy, SrState } from '../../sr/index.js';
import {
  type Aspect,
  activeCandidate,
  activePath,
  aspectsOf,
  assertStacksFit,
  type Hop,
  listPathWarnings,
  type PolicyChange,
  type PolicyState,
} from '../../sr/index.js';
import type { Choice, Selection } from '../../tunnel/index.js';
import { changedChoices, changedSelections } from '../../tunnel/index.js';
import type { States } from '../comparison.js';
import type { Sources } from '../sources.js';
import type {
  SrChange,
  SrPolicyName,
  SrPolicyReport,
  SrPolicyState,
  TransportChanges,
  TunnelSelection,
} from './model.js';
import { quoted } from './words.js';

export function nameOfPolicy({ color, endpoint, name }: Policy): SrPolicyName {
  return { color, endpoint, name };
}

/** Hops that follow on from one another make one run: `a > b > d, a > c > d`. */
function describeHops(hops: readonly Hop[]): string {
  const onward = new Map<string, string[]>();
  for (const { from, to } of hops) onward.set(from, [...(onward.get(from) ?? []), to]);
  const reached = new Set(hops.map(({ to }) => to));
  const starts = [...onward.keys()].sort((a, b) => Number(reached.has(a)) - Number(reached.has(b)));
  const runs: string[] = [];
  for (const start of starts) {
    while (onward.get(start)?.length) {
      const run: string[] = [];
      for (let node: string | undefined = start; node !== undefined; node = onward.get(node)?.shift())
        run.push(node);
      runs.push(run.join(' > '));
    }
  }
  return runs.join(', ');
}

function describeCandidate({ name, discriminator, preference }: Candidate): string {
  return `${name === undefined ? discriminator : quoted(name)} (preference ${preference})`;
}

/** The most preferred candidate's fault says more than the policy's own reason. */
export function whyDown({ downReason, best, candidates }: PolicyState): string | undefined {
  return (best ? undefined : candidates[0]?.invalidReason) ?? downReason;
}

function stateOf(state: PolicyState, sr: SrState, sources: Sources, access: Access): SrPolicyState {
  const active = activeCandidate(state);
  const reason = (): string | undefined =>
    mayReadAll(access, () => sources.srRivals(sr, state)) ? whyDown(state) : WITHHELD_REASON;
  const { hops = [], forwarding = [] } = activePath(state) ?? {};
  assertStacksFit(forwarding);
  return {
    'oper-state': active ? 'up' : 'down',
    reason: active ? undefined : reason(),
    'candidate-path': active && describeCandidate(active.candidate),
    path: describeHops(hops) || undefined,
    link: [...new Set(hops.map(({ link }) => link))],
    forwarding: forwarding.map(({ nextHop, stack, weight }) => ({
      'next-hop': nextHop?.to,
      link: nextHop?.link,
      stack: stack.join(' '),
      weight,
    })),
    warning: listPathWarnings(state, sr.network),
    'binding-sid': state.binding && String(state.binding.sid),
  };
}

function changeOf(aspect: Aspect, { after }: PolicyChange): SrChange {
  if (aspect === 'existence') return after ? 'created' : 'deleted';
  if (aspect === 'oper-state') return activeCandidate(after) ? 'comes-up' : 'goes-down';
  return aspect === 'candidate' ? 'candidate-path' : aspect;
}

function tunnelsOf(choice: Choice | undefined): string[] {
  return choice?.tunnels.map(({ name }) => name) ?? [];
}

function selectionOf({ policy, choice }: Selection): TunnelSelection {
  return { permitted: choice !== undefined, 'tunnel-policy': policy, tunnel: tunnelsOf(choice) };
}

export function* transportChanges(
  { before, after }: { readonly before: States; readonly after: States },
  sources: Sources,
  access: Access,
): Work<TransportChanges> {
  const policies: SrPolicyReport[] = [];
  const revisited: PolicyChange[] = [];
  yield* forEachDifference(before.sr.policies, after.sr.policies, (old, current) => {
    revisited.push({ policy: ((current ?? old) as PolicyState).policy, before: old, after: current });
  });
  for (const change of revisited) {
    if (due()) yield;
    const aspects = aspectsOf(change);
    if (aspects.length === 0 || !mayReadAll(access, sources.srPolicy(change.policy))) continue;
    policies.push({
      ...nameOfPolicy(change.policy),
      change: aspects.map((aspect) => changeOf(aspect, change)),
      before: change.before && stateOf(change.before, before.sr, sources, access),
      after: change.after && stateOf(change.after, after.sr, sources, access),
    });
    // One policy's paths may have thousands of hops.
    yield;
  }
  const [old, current] = [before.tunnel, after.tunnel];
  const choices = mayReadAll(access, sources.tunnelChoices) ? yield* changedChoices(old, current) : [];
  const selections = mayReadAll(access, sources.tunnelSelections)
    ? yield* changedSelections(old, current)
    : [];
  return {
    'sr-policy': policies,
    'tunnel-choice': choices.map((change) => ({
      'tunnel-policy': change.policy,
      'next-hop': change.nextHop,
      before: tunnelsOf(change.before),
      after: tunnelsOf(change.after),
    })),
    'tunnel-selection': selections.map((change) => ({
      family: change.family,
      'next-hop': change.nextHop,
      'route-distinguisher': change.rd,
      before: selectionOf(change.before),
      after: selectionOf(change.after),
    })),
  };
}

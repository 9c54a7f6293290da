import { isDeepStrictEqual } from 'node:util';
import { differences } from '../../yang/sorted-map.js';
import { isSameCandidate, type Policy } from './policy.js';
import { activeCandidate, activePath, type PolicyState } from './result.js';
import type { SrState } from './state.js';

/** One policy in two states. */
export interface PolicyChange {
  /** As it is, or else as it was. */
  readonly policy: Policy;
  readonly before: PolicyState | undefined;
  readonly after: PolicyState | undefined;
}

export type Aspect = 'existence' | 'oper-state' | 'candidate' | 'path' | 'binding-sid';

/** The policies that were looked at again, in key order. The cost follows their number, and not the total. */
export function revisitedPolicies(before: SrState, after: SrState): PolicyChange[] {
  return differences(before.policies, after.policies)
    .reverse()
    .map(([old, now]) => ({ policy: ((now ?? old) as PolicyState).policy, before: old, after: now }));
}

/** The policies whose outcome differs, and in what. `path` is the next hops, stacks, weights or links. */
export function changedPolicies(
  before: SrState,
  after: SrState,
): (PolicyChange & { readonly aspects: readonly Aspect[] })[] {
  return revisitedPolicies(before, after)
    .map((change) => ({ ...change, aspects: aspectsOf(change) }))
    .filter(({ aspects }) => aspects.length > 0);
}

export function aspectsOf({ before, after }: PolicyChange): Aspect[] {
  const [was, is] = [activeCandidate(before), activeCandidate(after)];
  const aspects: Aspect[] = [];
  if (!before || !after) aspects.push('existence');
  if (!was !== !is) aspects.push('oper-state');
  if (was && is && !isSameCandidate(was.candidate, is.candidate)) aspects.push('candidate');
  if (was && is && was.path !== is.path && !isDeepStrictEqual(courseOf(before), courseOf(after))) {
    aspects.push('path');
  }
  if (before?.binding?.sid !== after?.binding?.sid) aspects.push('binding-sid');
  return aspects;
}

/** What becomes of packets, whatever the lists are called and in whatever order they come. */
function courseOf(state: PolicyState | undefined): string[] {
  const { forwarding = [], hops = [], loss = '' } = activePath(state) ?? {};
  return [
    ...forwarding.map(({ nextHop, stack, weight }) => JSON.stringify([nextHop, stack, weight])),
    ...hops.map(({ link, from }) => `${link}\0${from}`),
    loss,
  ].sort();
}

import { isDeepStrictEqual } from 'node:util';
import { differences } from '../../base/index.js';
import { isSameCandidate, type Policy } from './policy.js';
import { activeCandidate, activePath, type PolicyState } from './result.js';
import type { SrState } from './state.js';
import { Memo } from './topology/memo.js';
import type { Sid } from './topology/model.js';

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
  if (was && is && was.path !== is.path && !hasSameCourse(before, after)) {
    aspects.push('path');
  }
  if (before?.binding?.sid !== after?.binding?.sid) aspects.push('binding-sid');
  return aspects;
}

function hasSameCourse(before: PolicyState | undefined, after: PolicyState | undefined): boolean {
  // Thousands of paths may share one long stack, so each is spelt out once and then stands as a number.
  const byText = new Memo<string, number>();
  const byIdentity = new Memo<readonly Sid[], number>();
  let count = 0;
  const numberStack = (stack: readonly Sid[]): number =>
    byIdentity.get(stack, () => byText.get(stack.join(), () => count++));
  return isDeepStrictEqual(courseOf(before, numberStack), courseOf(after, numberStack));
}

/** What becomes of packets, whatever the lists are called and in whatever order they come. */
function courseOf(state: PolicyState | undefined, numberStack: (stack: readonly Sid[]) => number): string[] {
  const { forwarding = [], hops = [], loss = '' } = activePath(state) ?? {};
  return [
    ...forwarding.map(({ nextHop, stack, weight }) => JSON.stringify([nextHop, numberStack(stack), weight])),
    ...hops.map(({ link, from }) => `${link}\0${from}`),
    loss,
  ].sort();
}

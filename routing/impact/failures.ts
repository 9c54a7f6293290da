// The reports of `simulate-failure`.

import type { Access } from '../../datastore/access.js';
import type { Work } from '../../yang/work.js';
import { mayReadAll } from '../access.js';
import { revisitedPolicies } from '../sr/changes.js';
import { type Failures, withFailures } from '../sr/failures.js';
import type { Policy } from '../sr/policy.js';
import { activeCandidate } from '../sr/result.js';
import type { SrState } from '../sr/state.js';
import type { TopologyLink } from '../sr/topology/model.js';
import { withSrState } from '../tunnel/state.js';
import type { States } from './comparison.js';
import type { FailureReport, Sweep } from './report/model.js';
import { nameOfPolicy, transportChanges } from './report/transport.js';
import type { Sources } from './sources.js';

export function* simulateFailure(
  before: States,
  failures: Failures,
  sources: Sources,
  access: Access,
): Work<FailureReport> {
  const sr = yield* withFailures(before.sr, failures);
  const after = { ...before, sr, tunnel: withSrState(before.tunnel, sr) };
  return {
    partial: mayReadAll(access, sources.tunnelChoices) ? undefined : true,
    ...(yield* transportChanges({ before, after }, sources, access)),
  };
}

/** The ids of the links that are up. A link and its way back fail together, and so are listed together. */
function singleFailures({ network }: SrState): string[][] {
  const seen = new Set<TopologyLink>();
  return network.arcs.flatMap((arc) => {
    if (!arc.up || seen.has(arc.link)) return [];
    const links = new Set([arc.link, network.twinOf(arc)?.link ?? arc.link]);
    for (const link of links) seen.add(link);
    return [Array.from(links, ({ id }) => id)];
  });
}

export function* sweepLinks(state: SrState, sources: Sources, access: Access): Work<Sweep> {
  const failures = singleFailures(state);
  const fatal = new Map<Policy, string[]>();
  for (const links of failures) {
    for (const { before, after } of revisitedPolicies(state, yield* withFailures(state, { links }))) {
      if (before && activeCandidate(before) && !activeCandidate(after))
        fatal.set(before.policy, [...(fatal.get(before.policy) ?? []), ...links]);
    }
    yield;
  }
  return {
    partial: mayReadAll(access, sources.srPolicies) ? undefined : true,
    'failures-tried': failures.length,
    'vulnerable-policy': state.policies.valuesArray().flatMap(({ policy }) => {
      const link = fatal.get(policy);
      return link && mayReadAll(access, sources.srPolicy(policy)) ? { ...nameOfPolicy(policy), link } : [];
    }),
  };
}

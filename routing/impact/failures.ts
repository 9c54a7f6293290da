// The reports of `simulate-failure`.

import { due, forEachDifference, type Work } from '../../base/index.js';
import type { Access } from '../../datastore/index.js';
import { mayReadAll } from '../../datastore/index.js';
import { limitsOf } from '../../yang/index.js';
import type { Policy, SrState, TopologyLink } from '../sr/index.js';
import { activePath, type Failures, type PolicyState, withFailures } from '../sr/index.js';
import { withSrState } from '../tunnel/index.js';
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
  const sr = yield* withFailures(before.sr, failures, limitsOf(before.policy.root.schema));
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

/** A list of labels stays up when it is cut after its first segment (RFC 9256 §5.1), but loses its traffic. */
function isHurt(before: PolicyState, after: PolicyState | undefined): boolean {
  const [old, current] = [activePath(before), activePath(after)];
  if (!old || old.loss === 'all') return false;
  return !current || (current.loss !== undefined && current.loss !== old.loss);
}

export function* sweepLinks(state: SrState, sources: Sources, access: Access): Work<Sweep> {
  const failures = singleFailures(state);
  const fatal = new Map<Policy, string[]>();
  for (const links of failures) {
    const failed = yield* withFailures(state, { links });
    yield* forEachDifference(state.policies, failed.policies, (before, after) => {
      if (!before || !isHurt(before, after)) return;
      const known = fatal.get(before.policy);
      if (known) known.push(...links);
      else fatal.set(before.policy, [...links]);
    });
    yield;
  }
  const vulnerable: Sweep['vulnerable-policy'][number][] = [];
  for (const { policy } of state.policies.values()) {
    const link = fatal.get(policy);
    if (link && mayReadAll(access, sources.srPolicy(policy)))
      vulnerable.push({ ...nameOfPolicy(policy), link });
    if (due()) yield;
  }
  return {
    partial: mayReadAll(access, sources.srPolicies) ? undefined : true,
    'failures-tried': failures.length,
    'vulnerable-policy': vulnerable,
  };
}

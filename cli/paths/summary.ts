// What `signalbox paths` tells of a policy, in whichever form.

import type { Candidate, MetricType, Network, Topology } from '../../routing/sr/index.js';
import {
  activePath,
  type Hop,
  isSameAddress,
  listPathWarnings,
  type PolicyState,
} from '../../routing/sr/index.js';

export interface Summary {
  readonly state: PolicyState;
  /** The ids of the nodes that have the endpoint's address. */
  readonly endpoints: readonly string[];
  /** What a dynamic active path costs. */
  readonly metric: { readonly type: MetricType; readonly value: number } | undefined;
  /** About its path, and then about its binding SID. */
  readonly warnings: readonly string[];
  /** How it was without the failures, if they changed it. */
  readonly before: PolicyState | undefined;
}

function metricTypeOf({ path }: Candidate, { flexAlgorithms }: Topology): MetricType {
  if (path.kind !== 'dynamic') return 'igp';
  const flexible = flexAlgorithms.find(({ algorithm }) => algorithm === path.algorithm);
  return flexible?.metricType ?? path.metricType ?? 'igp';
}

export function summarize(state: PolicyState, network: Network, before: PolicyState | undefined): Summary {
  const { topology } = network;
  const { endpoint } = state.policy;
  const owners = topology.nodes.filter(({ routerId, ipv6RouterId, prefixSids }) =>
    [routerId, ipv6RouterId, ...prefixSids.map(({ address }) => address)].some((address) =>
      isSameAddress(address, endpoint),
    ),
  );
  const warnings = [...listPathWarnings(state, network), ...state.alerts.map(({ message }) => message)];
  const computed = activePath(state)?.computed;
  const metric = computed &&
    state.best && { type: metricTypeOf(state.best.candidate, topology), value: computed.metric };
  return { state, endpoints: owners.map(({ id }) => id), metric, warnings, before };
}

/** The hops as runs of node ids: the first from the headend, and each other one a branch. */
export function runsOf(hops: readonly Hop[]): string[][] {
  const onward = new Map<string, Set<string>>();
  for (const { from, to } of hops) onward.set(from, (onward.get(from) ?? new Set<string>()).add(to));
  const take = (node: string): string | undefined => {
    const [next] = onward.get(node) ?? [];
    if (next !== undefined) onward.get(node)?.delete(next);
    return next;
  };
  const runs: string[][] = [];
  for (const [start, left] of onward) {
    while (left.size > 0) {
      const run = [start];
      for (let next = take(start); next !== undefined; next = take(next)) run.push(next);
      runs.push(run);
    }
  }
  return runs;
}

import type { Work } from '../../../base/index.js';
import { shortened } from '../../../base/index.js';
import { isNullEndpoint } from '../addresses.js';
import { describeRouters } from '../itinerary.js';
import type { ExplicitPath } from '../policy.js';
import type { Loss, PathResult } from '../result.js';
import type { Network } from '../topology/network.js';
import type { ResolvedList } from './list.js';
import { branchWeights } from './weights.js';

export interface ListSource {
  isEmpty(name: string): boolean;
  /** A string says why the list is invalid. */
  resolve(name: string): Work<ResolvedList | string>;
}

interface UsedList {
  readonly name: string;
  readonly weight: number;
  readonly list: ResolvedList;
}

const NO_LISTS =
  'The path has no segment list. To make it a dynamic path, give it a metric-type or a constraint.';

/** RFC 9256 §5.1. The two checks that it leaves optional give warnings. */
export function* explicitPath(
  network: Network,
  endpoint: string,
  path: ExplicitPath,
  source: ListSource,
): Work<PathResult> {
  const used: UsedList[] = [];
  const faults: string[] = [];
  for (const { name, weight } of path.lists) {
    const list = weight === 0 ? 'its weight is 0' : yield* source.resolve(name);
    if (typeof list === 'string') faults.push(`Segment list "${shortened(name)}" is invalid: ${list}.`);
    else used.push({ name, weight, list });
    // What follows takes as long as the list is, for each of the policies that share it.
    yield;
  }
  const [first] = used;
  if (!first) {
    const empty = path.lists.every(({ name }) => source.isEmpty(name));
    return { valid: false, empty, reason: faults.join(' ') || NO_LISTS };
  }

  const warnings = [...faults, ...used.flatMap((list) => doubtsAbout(network, endpoint, list))];
  const { dataplane } = first.list;
  if (used.some(({ list }) => list.dataplane !== dataplane)) {
    warnings.push('Some segment lists are SR-MPLS and some are SRv6.');
  }
  const weights = branchWeights(used.map(({ weight, list }) => ({ weight, branches: list.branches.length })));
  return {
    valid: true,
    dataplane,
    forwarding: used.flatMap(({ name, list }, i) =>
      list.branches.map((branch) => ({ ...branch, weight: weights[i] as number, segmentList: name })),
    ),
    hops: used.length === 1 ? first.list.hops : [...new Set(used.flatMap(({ list }) => list.hops))],
    warnings,
    loss: combineLosses(used),
    selfContained: faults.length === 0 && used.every(({ list }) => list.certain),
  };
}

function combineLosses(used: readonly UsedList[]): Loss | undefined {
  if (used.every(({ list }) => list.loss === 'all')) return 'all';
  return used.some(({ list }) => list.loss) ? 'some' : undefined;
}

function doubtsAbout(network: Network, endpoint: string, { name, list }: UsedList): string[] {
  const doubts = list.doubts.map((doubt) => `In segment list "${shortened(name)}", ${doubt}.`);
  const owners = network.sids.ownersOf(endpoint);
  if (list.ends && !isNullEndpoint(endpoint) && !list.ends.every((end) => owners.includes(end))) {
    doubts.push(
      `Segment list "${shortened(name)}" ends at ${describeRouters(list.ends)}, and not at ${endpoint}.`,
    );
  }
  if (list.loss) {
    doubts.push(
      `${list.loss === 'all' ? 'The traffic' : 'Traffic'} on segment list "${shortened(name)}" is lost.`,
    );
  }
  return doubts;
}

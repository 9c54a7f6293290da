// Looks for a route that a chain accepts, or one that it rejects.
import type { Access } from '../../../datastore/index.js';
import { Refusal } from '../../../yang/index.js';
import {
  type ChainRequest,
  chooseChain,
  type Disposition,
  loadedVrps,
  type PolicyState,
  type PrefixRange,
} from '../../policy/index.js';
import { type Attributes, describeChanges } from '../../routes/index.js';
import { type Item, item } from '../../shared/index.js';
import { type Flow, flowBetween, flowOf, toTrie } from '../flow.js';
import type { FlowComparison, Prover } from '../prover.js';
import {
  type Decision,
  describeDecision,
  describeExample,
  describeExtent,
  type ExampleReport,
  reportDecision,
  reportExample,
} from '../report.js';
import { askWithVrps } from '../with-vrps.js';

export interface SearchRequest extends ChainRequest {
  /** The context whose import the route takes first. */
  readonly from?: string | undefined;
  readonly result: Disposition;
  /** With none, any prefix. */
  readonly within: readonly PrefixRange[];
  readonly fixed: Partial<Attributes>;
}

export type SearchReport =
  | ({
      readonly verdict: 'found';
      readonly decision: Decision;
      readonly 'attribute-change': readonly string[] | undefined;
    } & ExampleReport)
  | { readonly verdict: 'none' }
  | { readonly verdict: 'unknown'; readonly cause: string };

async function chooseFlow(
  state: PolicyState,
  request: SearchRequest,
  { job }: Prover,
  access: Access,
): Promise<Flow> {
  const { from, fixed } = request;
  const stage = await job.run(chooseChain(state, request, access));
  if (from !== undefined && stage.direction !== 'export')
    throw new Refusal({
      tag: 'invalid-value',
      message: 'A route comes from another context only to the export of a context.',
    });
  const flow =
    from === undefined
      ? flowOf(stage)
      : flowBetween(await job.run(chooseChain(state, { context: from }, access)), stage);
  // What the request fixes stands, as it does when one route is evaluated.
  const { neighbors, isBgp } = flow.arrival;
  const namesSession = ['protocol', 'routeType', 'neighborAs'].some((name) => name in fixed);
  return {
    ...flow,
    arrival: { neighbors: 'neighbor' in fixed ? [] : neighbors, isBgp: isBgp && !namesSession },
  };
}

/** With VRPs, a route has the state that they give it, unless the request fixes one. */
export async function search(
  state: PolicyState,
  request: SearchRequest,
  prover: Prover,
  access: Access,
): Promise<SearchReport> {
  const { job } = prover;
  const { result, within, fixed } = request;
  const comparison: FlowComparison = {
    after: await chooseFlow(state, request, prover, access),
    within: within.length > 0 ? await job.run(toTrie(within)) : undefined,
    fixed,
    changes: [result === 'accept-route' ? 'newly-accepted' : 'rejected'],
    most: 1,
  };
  let verdict = await prover.compare(comparison);
  const needsState = fixed.rpki === undefined && verdict.witnesses[0]?.route.attributes.rpki !== undefined;
  const vrps = needsState && (await loadedVrps(state.vrps, job));
  if (vrps && verdict.witnesses[0])
    verdict = await askWithVrps(prover, comparison, verdict.witnesses[0], vrps);
  const [witness] = verdict.witnesses;
  if (!witness)
    return verdict.doubt === undefined ? { verdict: 'none' } : { verdict: 'unknown', cause: verdict.doubt };
  const { route, after } = witness;
  const changes = after.isAccepted
    ? describeChanges(route.attributes, after.steps.at(-1)?.outcome.attributes ?? route.attributes)
    : [];
  return {
    verdict: 'found',
    ...reportExample(witness),
    decision: reportDecision(after),
    'attribute-change': changes.length > 0 ? changes : undefined,
  };
}

export function describeSearch(report: SearchReport, result: Disposition): Item[] {
  const fate = result === 'accept-route' ? 'accepted' : 'rejected';
  if (report.verdict === 'none') return [item(`None: it is proved that no such route is ${fate}.`)];
  if (report.verdict === 'unknown') return [item(`Unknown: ${report.cause}.`)];
  const extent = describeExtent(report);
  return [
    item(
      `Found: ${describeExample(report)}`,
      item(describeDecision(report.decision), ...(report['attribute-change'] ?? [])),
      extent !== report.route.prefix && `so is the same route to ${extent}`,
    ),
  ];
}

// Whether two configurations treat every route alike: the same result, and if that is to accept, the same attributes.
import { counted, jsonText } from '../../../base/index.js';
import type { Access } from '../../../datastore/index.js';
import { type Disposition, loadedVrps, type PolicyState } from '../../policy/index.js';
import { type Item, item, shown } from '../../shared/index.js';
import type { Prover } from '../prover.js';
import {
  type DifferenceReport,
  describeDecision,
  describeExample,
  describeExtent,
  reportDifference,
} from '../report.js';
import { compareWithExamples } from '../with-vrps.js';
import { type EquivalenceRequest, type Pair, Pairs, type Sides, type SubjectReport } from './pairs.js';

export const DIFFERENCES = ['newly-accepted', 'newly-rejected', 'modified'] as const;

type Difference = SubjectReport & DifferenceReport & { readonly 'default-policy': Disposition | undefined };
type Undecided = SubjectReport & { readonly cause: string };

export type EquivalenceReport = {
  readonly verdict: 'equivalent' | 'different' | 'unknown';
  readonly policies: number;
  readonly contexts: number;
  readonly difference: readonly Difference[];
  readonly undecided: readonly Undecided[];
};

async function comparePair(
  { subject, versions }: Pair,
  prover: Prover,
  state: PolicyState,
): Promise<Difference[] | Undecided> {
  let cause: string | undefined;
  for (const { flows, defaultDisposition } of versions) {
    const [before, after] = flows;
    const { witnesses, doubt } = await compareWithExamples(
      prover,
      { before, after, changes: DIFFERENCES, most: 1 },
      () => loadedVrps(state.vrps, prover.job),
    );
    if (witnesses.length > 0)
      return witnesses.map((witness) => ({
        ...subject,
        'default-policy': defaultDisposition,
        ...reportDifference(witness),
      }));
    cause ??= doubt;
  }
  return cause === undefined ? [] : { ...subject, cause };
}

export async function checkEquivalence(
  states: Sides<PolicyState>,
  request: EquivalenceRequest,
  prover: Prover,
  access: Access,
): Promise<EquivalenceReport> {
  const pairs = await prover.job.run(new Pairs(states, request, access).list());
  const difference: Difference[] = [];
  const undecided: Undecided[] =
    pairs.length === 0 ? [{ cause: 'there is no policy or context to compare' }] : [];
  for (const pair of pairs) {
    const found = await comparePair(pair, prover, states[1]);
    if (Array.isArray(found)) difference.push(...found);
    else undecided.push(found);
  }
  return {
    verdict: difference.length > 0 ? 'different' : undecided.length > 0 ? 'unknown' : 'equivalent',
    policies: pairs.filter(({ subject }) => subject.policy !== undefined).length,
    contexts: new Set(pairs.flatMap(({ subject }) => subject.context ?? [])).size,
    difference,
    undecided,
  };
}

function describeSubject({ policy, model, context, direction, 'only-in': side }: SubjectReport): string {
  const name =
    policy === undefined ? `Context ${jsonText(context ?? '')}, ${direction}` : `Policy ${jsonText(policy)}`;
  return `${name}${model ? ` of the ${model} tree` : ''}${side ? `, which only the ${side} side has` : ''}`;
}

function differenceItem(difference: Difference): Item {
  const { change, before, after, 'attribute-change': changes } = difference;
  const fallsThrough =
    difference['default-policy'] === 'accept-route' ? ', in a chain that accepts by default' : '';
  return item(
    `${describeSubject(difference)}: ${change.replace('-', ' ')}${fallsThrough}`,
    `prefixes: ${describeExtent(difference)}`,
    item(
      `for example: ${describeExample(difference)}`,
      `old: ${describeDecision(before)}`,
      item(`new: ${describeDecision(after)}`, ...(changes ?? [])),
    ),
  );
}

export function describeEquivalence({
  verdict,
  policies,
  contexts,
  difference,
  undecided,
}: EquivalenceReport): Item[] {
  const parts = [
    policies > 0 && counted(policies, 'policy', 'policies'),
    contexts > 0 && counted(contexts, 'context'),
  ];
  const compared = parts.filter(Boolean).join(' and ');
  if (compared === '') return [item(`Unknown: ${undecided[0]?.cause}.`)];
  const summary = {
    equivalent: `Equivalent: every route is proved to fare alike in ${compared}.`,
    different: `Different: ${counted(difference.length, 'difference')} in ${compared}.`,
    unknown: `Unknown: no difference was found in ${compared}, but ${counted(undecided.length, 'proof')} could not be finished.`,
  };
  return [
    ...shown(difference, differenceItem),
    ...shown(undecided, (each) => item(`${describeSubject(each)}: unknown, since ${each.cause}.`)),
    item(summary[verdict]),
  ];
}

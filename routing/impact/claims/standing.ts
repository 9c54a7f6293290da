// Whether the standing claims hold in one configuration: the operation `prove`, and the interlocks' state.
import { counted, type Job } from '../../../base/index.js';
import {
  type Access,
  FULL_ACCESS,
  mayReadAll,
  maySee,
  type StateMembers,
  type StateSource,
} from '../../../datastore/index.js';
import { type Cursor, Refusal, rootOf } from '../../../yang/index.js';
import { loadedVrps, type PolicyState } from '../../policy/index.js';
import {
  compareWithExamples,
  type Decision,
  describeDecision,
  describeExample,
  describeExtent,
  type ExampleReport,
  Prover,
  reportDecision,
  reportExample,
} from '../../proof/index.js';
import { type Item, item, type ProofLimits, shown } from '../../shared/index.js';
import type { ImpactState } from '../interlocks/advice.js';
import { quoted } from '../report/words.js';
import { INTERLOCKS, Sources } from '../sources.js';
import {
  askForBreach,
  type Claim,
  type ClaimGuard,
  describeBreach,
  holdsForAnyPath,
  listGuards,
  readClaim,
} from './claim.js';

const VERDICTS = ['counterexample', 'unknown', 'proved'] as const;

type ClaimOutcome =
  | { readonly verdict: 'proved' }
  | { readonly verdict: 'unknown'; readonly cause: string }
  | ({ readonly verdict: 'counterexample'; readonly decision: Decision } & ExampleReport);

type ClaimReport = { readonly guard: ClaimGuard } & ClaimOutcome;

type GuardReport = {
  readonly interlock: string;
  readonly context: string;
  readonly claim: readonly ClaimReport[];
} & ClaimOutcome;

export type ProofReport = {
  readonly verdict: ClaimOutcome['verdict'];
  readonly guard: readonly GuardReport[];
};

interface Judged {
  readonly claim: Claim;
  readonly outcome: ClaimOutcome;
}

async function judge(claim: Claim, state: PolicyState, prover: Prover): Promise<Judged> {
  let cause: string | undefined;
  const flows = [...claim.ways.values()];
  for (const flow of (await holdsForAnyPath(claim, flows, prover)) ? [] : flows) {
    const question = askForBreach(claim, flow);
    const { witnesses, doubt } = await compareWithExamples(prover, question, () =>
      loadedVrps(state.vrps, prover.job),
    );
    const [witness] = witnesses;
    if (witness)
      return {
        claim,
        outcome: {
          verdict: 'counterexample',
          ...reportExample(witness),
          decision: reportDecision(witness.after),
        },
      };
    cause ??= doubt;
  }
  return { claim, outcome: cause === undefined ? { verdict: 'proved' } : { verdict: 'unknown', cause } };
}

function findWorst<T extends { readonly verdict: ClaimOutcome['verdict'] }>(
  all: readonly T[],
): T | undefined {
  return VERDICTS.flatMap((verdict) => all.find((each) => each.verdict === verdict) ?? [])[0];
}

function reportGuard(interlock: Cursor, judged: readonly Judged[]): GuardReport {
  return {
    interlock: interlock.text('name') ?? '',
    context: interlock.text('context') ?? '',
    ...(findWorst(judged.map(({ outcome }) => outcome)) as ClaimOutcome),
    claim: judged.map(({ claim, outcome }) => ({ guard: claim.guard, ...outcome })),
  };
}

function claimItem({ claim, outcome }: Judged): Item {
  const { guard, guarded } = claim;
  if (outcome.verdict === 'proved') return item(`${guard}: proved`);
  if (outcome.verdict === 'unknown') return item(`${guard}: unknown, since ${outcome.cause}`);
  return item(
    `${guard}: the ${guarded.direction} of context ${quoted(guarded.context)} accepts ${describeBreach(claim, outcome.from)}`,
    `prefixes: ${describeExtent(outcome)}`,
    item(`for example: ${describeExample(outcome)}`, describeDecision(outcome.decision)),
  );
}

function summarize(judged: readonly Judged[]): string {
  const count = (verdict: string): number =>
    judged.filter(({ outcome }) => outcome.verdict === verdict).length;
  const [broken, unknown, claims] = [
    count('counterexample'),
    count('unknown'),
    counted(judged.length, 'claim'),
  ];
  if (judged.length === 0)
    return 'Nothing to prove: no interlock has a must-reject, accept-only or never-export-from.';
  if (broken > 0) return `Counterexample to ${broken} of ${claims}.`;
  return unknown > 0
    ? `Unknown: ${unknown} of ${claims} could not be proved.`
    : `Proved: ${claims}, for every route.`;
}

function denial(what: string): Refusal {
  return new Refusal({
    tag: 'access-denied',
    message: `You may not read ${what}, so you may not have it proved.`,
  });
}

/** An interlock that is hidden would be missing from a verdict on all of them. */
function chooseInterlocks(
  { root }: PolicyState,
  names: readonly string[],
  sources: Sources,
  access: Access,
): Cursor[] {
  if (names.length === 0) {
    if (!mayReadAll(access, sources.interlocks)) throw denial('every interlock');
    return [...root.all(INTERLOCKS)].filter((interlock) => listGuards(interlock).length > 0);
  }
  return [...new Set(names)].map((name) => {
    const interlock = root.entry(INTERLOCKS, name);
    if (!interlock || !maySee(access, interlock.path()))
      throw new Refusal({ tag: 'invalid-value', message: `There is no interlock named ${quoted(name)}.` });
    if (!mayReadAll(access, [interlock.path()])) throw denial(`all of the interlock ${quoted(name)}`);
    if (listGuards(interlock).length > 0) return interlock;
    const message = `The interlock ${quoted(name)} has no must-reject, accept-only or never-export-from to prove.`;
    throw new Refusal({ tag: 'invalid-value', message });
  });
}

/** With no names, of all the interlocks. */
export async function prove(
  state: PolicyState,
  names: readonly string[],
  prover: Prover,
  access: Access,
): Promise<{ report: ProofReport; text: Item[] }> {
  const { job } = prover;
  const sources = new Sources(rootOf(state.root.schema));
  const results: [Cursor, Judged[]][] = [];
  for (const interlock of chooseInterlocks(state, names, sources, access)) {
    const judged: Judged[] = [];
    for (const guard of listGuards(interlock)) {
      const claim = await job.run(readClaim(interlock, guard, state));
      if (
        !mayReadAll(access, sources.everything) &&
        !mayReadAll(access, await job.run(sources.claim(claim, [...claim.ways.values()])))
      )
        throw denial(`all that the interlock ${quoted(interlock.text('name') ?? '')} is about`);
      judged.push(await judge(claim, state, prover));
    }
    results.push([interlock, judged]);
  }
  const guard = results.map((result) => reportGuard(...result));
  const rank = ([, judged]: [Cursor, Judged[]]): number =>
    Math.min(...judged.map(({ outcome }) => VERDICTS.indexOf(outcome.verdict)));
  const items = shown(
    results.toSorted((a, b) => rank(a) - rank(b)),
    ([interlock, judged]) =>
      item(`Interlock ${quoted(interlock.text('name') ?? '')}`, ...judged.map(claimItem)),
  );
  return {
    report: { verdict: findWorst(guard)?.verdict ?? 'proved', guard },
    text: [...items, item(summarize(results.flatMap(([, judged]) => judged)))],
  };
}

/** The claims are proved when they are first read, and again only after a commit or a reload. */
export function createClaimsSource(limits: ProofLimits | undefined): StateSource<ImpactState> {
  const known = new WeakMap<ImpactState, ReadonlyMap<string, GuardReport>>();
  return {
    parent: `/${INTERLOCKS}`,
    children: ['verdict', 'claim'],
    async ready(state: ImpactState, job: Job) {
      if (known.has(state)) return;
      const { report } = await prove(state.states.policy, [], new Prover({ limits, job }), FULL_ACCESS);
      known.set(state, new Map(report.guard.map((guard) => [guard.interlock, guard])));
    },
    read(interlock, state, reader) {
      const guard = known.get(state)?.get(interlock.text('name') ?? '');
      if (!guard || !mayReadAll(reader, () => new Sources(rootOf(interlock.schema)).everything))
        return undefined;
      return { verdict: guard.verdict, claim: guard.claim as unknown as StateMembers[] };
    },
  };
}

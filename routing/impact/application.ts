import { SharedWork, type Work } from '../../base/index.js';
import { type Application, chosenSnapshot, mayReadAll, type RpcContext } from '../../datastore/index.js';
import type { Cursor, InstancePath, JsonObject } from '../../yang/index.js';
import { Refusal, rootOf } from '../../yang/index.js';
import { Prover } from '../proof/index.js';
import { encodeReport, type ProofLimits } from '../shared/index.js';
import { createClaimsSource, prove } from './claims/standing.js';
import { Comparison, type Engines, statesOf } from './comparison.js';
import { simulateFailure, sweepLinks } from './failures.js';
import { ADVICE_SOURCE, adviseOnInterlocks, type ImpactState } from './interlocks/advice.js';
import { violationsOf } from './interlocks/check.js';
import { interlockEvents } from './interlocks/events.js';
import { EXPECT_RULE } from './interlocks/expected.js';
import { preview } from './preview.js';
import { describeFailure, describePreview, describeSweep } from './report/prose.js';
import { INTERLOCKS, Sources } from './sources.js';

/** Even the error for a wrong id would tell which ones there are. */
function demand({ access }: RpcContext, paths: readonly InstancePath[], what: string): void {
  if (!mayReadAll(access, paths))
    throw new Refusal({ tag: 'access-denied', message: `You have no right to read ${what}.` });
}

async function previewCommit(
  input: Cursor,
  context: RpcContext,
  engines: Engines,
  limits?: ProofLimits,
): Promise<JsonObject> {
  const commit = input.number('commit');
  if (commit !== undefined) demand(context, new Sources(rootOf(input.schema)).history, 'the history');
  const after = await (commit === undefined ? context.candidate() : context.earlier(commit));
  const options = {
    access: context.access,
    job: context.job,
    limits,
    examples: input.number('examples') ?? 0,
  };
  const report = await preview(statesOf(context.running, engines), statesOf(after, engines), options);
  return context.job.run(encodeReport(report, describePreview));
}

async function simulate(input: Cursor, context: RpcContext, engines: Engines): Promise<JsonObject> {
  const { access, job } = context;
  const sources = new Sources(rootOf(input.schema));
  demand(context, sources.topology, 'all of the SR topology and of the policy attributes');
  const states = statesOf(await chosenSnapshot(input, context), engines);
  if (input.flag('each-link'))
    return job.run(encodeReport(await job.run(sweepLinks(states.sr, sources, access)), describeSweep));
  const failures = {
    links: input.values('link').map(String),
    nodes: input.values('node').map(String),
    srlgs: input.values('srlg').map(Number),
  };
  const report = await job.run(simulateFailure(states, failures, sources, access));
  return job.run(encodeReport(report, describeFailure));
}

/** Previews, simulated failures and interlocks. It compares the states of the engines, and keeps only its advice. */
export function createImpactApplication(engines: Engines, limits?: ProofLimits): Application<ImpactState> {
  return {
    name: 'impact',
    modules: [{ name: 'signalbox-impact' }, { name: 'signalbox-proof' }],
    after: [engines.policy.name, engines.sr.name, engines.tunnel.name],
    rules: [EXPECT_RULE],
    // biome-ignore lint/correctness/useYield: the work is put off until it is asked for.
    *prepare(preparation): Work<ImpactState> {
      const states = statesOf(preparation, engines);
      return { states, advice: new SharedWork(adviseOnInterlocks(states)) };
    },
    advise: async ({ advice }, job) => [...(await job.run(advice.finish())).values()].flat(),
    sources: [ADVICE_SOURCE, createClaimsSource(limits)],
    async review(before, after, job) {
      if (!before.root.get(INTERLOCKS)) return [];
      const violations = await violationsOf(
        new Comparison(
          statesOf(before, engines),
          statesOf(after, engines),
          new Prover({ limits, job, lane: 'commit' }),
        ),
      );
      return violations.map(({ error }) => error);
    },
    guards: (root) => Array.from(root.all(INTERLOCKS), (interlock) => interlock.text('name') ?? ''),
    reviewed: interlockEvents,
    rpcs: [
      {
        name: 'signalbox-impact:preview-commit',
        run: (input, context) => previewCommit(input, context, engines, limits),
      },
      {
        name: 'signalbox-impact:simulate-failure',
        run: (input, context) => simulate(input, context, engines),
      },
      {
        name: 'signalbox-proof:prove',
        async run(input, context) {
          const { job, access } = context;
          const state = (await chosenSnapshot(input, context)).stateOf(engines.policy);
          const names = input.values('interlock').map(String);
          const { report, text } = await prove(state, names, new Prover({ limits, job }), access);
          return job.run(encodeReport(report, () => text));
        },
      },
      // Whoever gets this far has the right that it stands for.
      { name: 'signalbox-impact:override-interlocks', run: async () => undefined },
    ],
  };
}

// Asks questions about all routes on behalf of one request, within its budget. No example is passed on until the real
// evaluator has confirmed it.

import { Job, type Work } from '../../base/index.js';
import { EvaluationError, ORIGINATED, type PrefixTrie } from '../policy/index.js';
import {
  ATTRIBUTE_NAMES,
  type Attributes,
  attributesOf,
  isSameAnnouncement,
  isSameAttributes,
  type Route,
} from '../routes/index.js';
import { DEFAULT_PROOF_LIMITS, type ProofLimits } from '../shared/index.js';
import { type Flow, follow, type Passage, type Stage } from './flow.js';
import { OUT_OF_TIME } from './logic/budget.js';
import type {
  Answers,
  Change,
  ComparisonOf,
  Example,
  Extent,
  FlowData,
  Question,
  StageData,
} from './question.js';
import { listStages } from './question.js';
import { findStandIns, listAssumed, type StandIns, withStandIns } from './stand-ins.js';
import { Lane } from './thread/lane.js';
import type { Outcome } from './thread/messages.js';
import type { Mirror } from './thread/mirror.js';

export type FlowComparison = ComparisonOf<Flow, PrefixTrie>;

export interface Witness extends Extent {
  readonly change: Change;
  /** As it arrives. */
  readonly route: Route;
  readonly before: Passage;
  readonly after: Passage;
  readonly standIns: StandIns;
  readonly arrival: Flow['arrival'];
}

/** With neither, it is proved that there is no such route. */
export interface Verdict {
  readonly witnesses: readonly Witness[];
  /** Why a change without a witness may still occur, as a clause. */
  readonly doubt: string | undefined;
}

/** A commit has a thread of its own, so that it never waits for somebody else's question. */
const LANES = { commit: new Lane(), request: new Lane() };

export interface ProverOptions {
  readonly limits?: ProofLimits | undefined;
  readonly job?: Job | undefined;
  readonly lane?: keyof typeof LANES;
}

const ORIGINATED_ATTRIBUTES = Object.fromEntries(ATTRIBUTE_NAMES.map((name) => [name, ORIGINATED[name]]));

function completed(flow: Flow | undefined, standIns: StandIns): Flow | undefined {
  if (!flow) return undefined;
  const { stages, unless } = flow;
  return {
    ...flow,
    stages: stages.map((stage) => withStandIns(stage, standIns)),
    unless: unless && 'stage' in unless ? { stage: withStandIns(unless.stage, standIns) } : unless,
  };
}

export function* sendStage(
  mirror: Mirror,
  stage: Stage,
  standIns: StandIns,
  within?: PrefixTrie,
): Work<StageData> {
  const { library, chain, environment } = withStandIns(stage, standIns);
  const definitions = yield* mirror.chain(library, chain, within);
  return { model: library.model, chain, definitions, environment, assumed: listAssumed(stage, standIns) };
}

function* sendFlow(
  mirror: Mirror,
  flow: Flow | undefined,
  standIns: StandIns,
  within?: PrefixTrie,
): Work<FlowData | undefined> {
  if (!flow) return undefined;
  const { arrival, unless } = flow;
  const stages: StageData[] = [];
  for (const stage of flow.stages) stages.push(yield* sendStage(mirror, stage, standIns, within));
  const originated = arrival.originated && (yield* mirror.prefixes(arrival.originated, 'originated'));
  const data = { arrival: { ...arrival, originated }, stages };
  if (!unless) return data;
  if ('stage' in unless)
    return { ...data, unless: { stage: yield* sendStage(mirror, unless.stage, standIns, within) } };
  return {
    ...data,
    unless: { prefixes: yield* mirror.prefixes(unless.prefixes, `unless ${flow.stages.at(-1)?.context}`) },
  };
}

const attributesAfter = ({ steps }: Passage): Attributes | undefined => steps.at(-1)?.outcome.attributes;
const isSent = ({ steps }: Passage): boolean =>
  steps.at(-1)?.stage.environment.session?.direction === 'export';

function shows(change: Change, before: Passage, after: Passage): boolean {
  const [was, is] = [before, after].map(({ isAccepted, isExcused }) => isAccepted && !isExcused);
  switch (change) {
    case 'newly-accepted':
      return is === true && !was;
    case 'newly-rejected':
      return was === true && !is;
    case 'rejected':
      return after.steps.length > 0 && !after.isAccepted;
    case 'modified': {
      const [old, current] = [attributesAfter(before), attributesAfter(after)];
      const isSame = isSent(before) && isSent(after) ? isSameAnnouncement : isSameAttributes;
      return was === true && is === true && !isSame(old as Attributes, current as Attributes);
    }
  }
}

/** Undefined if the evaluator does not bear it out. */
function* confirm(
  example: Example,
  comparison: FlowComparison,
  standIns: StandIns,
): Work<Witness | undefined> {
  const { change, prefix, attributes, ...extent } = example;
  const route = { prefix, attributes: attributesOf(attributes) };
  const before = yield* follow(completed(comparison.before, standIns), route);
  const after = yield* follow(completed(comparison.after, standIns), route);
  const { arrival } = (comparison.after ?? comparison.before) as Flow;
  const isShown = shows(change, before, after) && (comparison.within?.matches(prefix) ?? true);
  return isShown ? { change, route, ...extent, before, after, standIns, arrival } : undefined;
}

export class Prover {
  readonly job: Job;
  private readonly lane: Lane;
  private readonly bytes: number;
  private msLeft: number;

  constructor({ limits = DEFAULT_PROOF_LIMITS, job = new Job(), lane = 'request' }: ProverOptions = {}) {
    this.job = job;
    this.lane = LANES[lane];
    this.bytes = limits.proofBytes;
    this.msLeft = limits.proofMs;
  }

  /** A chain that cannot be compiled or evaluated is a cause like any other. */
  async ask<Asked extends Question>(
    pose: (mirror: Mirror) => Work<Asked>,
  ): Promise<Outcome<Answers[Asked['kind']]>> {
    if (this.msLeft <= 0) return { cause: OUT_OF_TIME };
    try {
      const { outcome, ms } = await this.lane.ask(pose, {
        job: this.job,
        ms: this.msLeft,
        bytes: this.bytes,
      });
      this.msLeft -= ms;
      this.job.throwIfCancelled();
      return outcome as Outcome<Answers[Asked['kind']]>;
    } catch (error) {
      return { cause: describeObstacle(error) };
    }
  }

  /** Whether it is proved of each that there is no such route. */
  async refutes(comparisons: readonly FlowComparison[]): Promise<boolean> {
    for (const comparison of comparisons) {
      const { witnesses, doubt } = await this.compare(comparison);
      if (witnesses.length > 0 || doubt !== undefined) return false;
    }
    return true;
  }

  async compare(comparison: FlowComparison): Promise<Verdict> {
    const { before, after, within, vrps, changes, most } = comparison;
    const fixed = (after ?? before)?.arrival.originated ? ORIGINATED_ATTRIBUTES : comparison.fixed;
    let standIns: StandIns = {};
    const outcome = await this.ask(function* (mirror) {
      standIns = yield* findStandIns([...listStages(before), ...listStages(after)]);
      return {
        kind: 'comparison',
        before: yield* sendFlow(mirror, before, standIns, within),
        after: yield* sendFlow(mirror, after, standIns, within),
        within: within && (yield* mirror.prefixes(within, 'within')),
        fixed,
        vrps,
        changes,
        most,
      } as const;
    });
    if ('cause' in outcome) return { witnesses: [], doubt: outcome.cause };
    const witnesses: Witness[] = [];
    let [doubt] = outcome.answer.doubts.values();
    for (const example of outcome.answer.examples) {
      const witness = await this.job.run(confirm(example, comparison, standIns)).catch(describeObstacle);
      if (typeof witness === 'object') witnesses.push(witness);
      else doubt ??= witness ?? UNCONFIRMED;
    }
    return { witnesses, doubt };
  }
}

const UNCONFIRMED = 'the evaluator does not bear out the route that the proof has found';

/** An `EvaluationError` as a clause. Any other error is thrown again. */
function describeObstacle(error: unknown): string {
  if (!(error instanceof EvaluationError)) throw error;
  return error.message.replace(/^./, (first) => first.toLowerCase()).replace(/\.$/, '');
}

// Whether a change lets a route break a standing claim that did not break it before.
import type { Work } from '../../../base/index.js';
import type { Cursor } from '../../../yang/index.js';
import { type Attachment, EvaluationError, loadedVrps } from '../../policy/index.js';
import {
  compareWithExamples,
  describeDifference,
  describeExtent,
  type Flow,
  reportDifference,
} from '../../proof/index.js';
import { attachmentIn, type Comparison } from '../comparison.js';
import { describeHeir, findHeirs, findSuccessors } from '../interlocks/guarded-chains.js';
import type { Objection } from '../interlocks/objection.js';
import {
  askForBreach,
  type Claim,
  type ClaimGuard,
  describeBreach,
  findGuarded,
  holdsForAnyPath,
  listWaysFrom,
  readClaim,
} from './claim.js';
import { carryOver, excusing, findReference, isSameReference } from './reference.js';
import { listWays } from './ways.js';

/** A way after the change, with the one whose place it takes. */
type WayPair = readonly [current: Flow, old: Flow | undefined];

/** One claim, against the guarded context as it would be, or against one that may take its place. */
class ClaimCheck {
  constructor(
    private readonly interlock: Cursor,
    private readonly guard: ClaimGuard,
    private readonly heir: Attachment,
    private readonly comparison: Comparison,
  ) {}

  /** A counterexample outweighs a proof that could not be finished, and the first is enough to refuse. */
  async findObjection(): Promise<Objection | undefined> {
    const { interlock, guard } = this;
    const { before, after, job, prover, sameness } = this.comparison;
    const only = await job.run(this.findConcernedWays());
    const claim = await job.run(readClaim(interlock, guard, before.policy, only));
    const changed: WayPair[] = [];
    try {
      for (const pair of await this.pairWays(claim, only))
        if (!(await job.run(sameness.isSameFlow(pair[1], pair[0])))) changed.push(pair);
    } catch (error) {
      if (!(error instanceof EvaluationError)) throw error;
      return this.object('interlock-unchecked', `cannot be checked. ${error.message}`, claim, [
        ...claim.ways.values(),
      ]);
    }
    if (
      await holdsForAnyPath(
        claim,
        changed.map(([current]) => current),
        prover,
      )
    )
      return undefined;
    let unchecked: Objection | undefined;
    for (const pair of changed) {
      const { witnesses, doubt } = await compareWithExamples(prover, askForBreach(claim, ...pair), () =>
        loadedVrps(after.policy.vrps, job),
      );
      const [difference] = witnesses.map(reportDifference);
      if (difference) {
        const harm = `would newly accept ${describeBreach(claim, difference.from)}: ${describeExtent(difference)}`;
        return this.object(
          'interlock-broken',
          `${harm}. For example, ${describeDifference(difference)}.`,
          claim,
          pair,
        );
      }
      if (doubt !== undefined)
        unchecked ??= await this.object(
          'interlock-unchecked',
          `cannot be checked against ${guard}, since ${doubt}.`,
          claim,
          pair,
        );
    }
    return unchecked;
  }

  /** If the export of a RIB and the claim stay as they are, only the imports that change count. Otherwise all do. */
  private *findConcernedWays(): Work<ReadonlySet<string> | undefined> {
    const { interlock, guard, heir } = this;
    const { before, after, sameness } = this.comparison;
    const guarded = findGuarded(interlock, guard, before.policy);
    if (guard === 'never-export-from' || !(yield* sameness.isSameStage(guarded, heir))) return undefined;
    const reference = guard === 'accept-only' ? findReference(interlock, before.policy, guarded) : undefined;
    if (reference && !(yield* isSameReference(reference, after.policy))) return undefined;
    return yield* sameness.findChangedWays(guarded, heir);
  }

  private async pairWays(
    { guard, ways, reference }: Claim,
    only: ReadonlySet<string> | undefined,
  ): Promise<WayPair[]> {
    const { interlock, heir, comparison } = this;
    const { after, job } = comparison;
    if (guard !== 'never-export-from') {
      const plain = await job.run(listWays(after.policy, heir, only));
      const current = reference
        ? excusing(plain, await job.run(carryOver(reference, ways, after.policy)))
        : plain;
      return Array.from(current, ([name, flow]) => [flow, ways.get(name)]);
    }
    const named = after.policy.root.follow(interlock.path())?.values(guard).map(String) ?? [];
    const pairs: WayPair[] = [];
    for (const [name, old] of ways) {
      const sources = [name, ...(await findSuccessors(named, old.stages[0] as Attachment, comparison))];
      for (const flow of listWaysFrom(after.policy, sources, heir).values()) pairs.push([flow, old]);
    }
    return pairs;
  }

  private async object(
    appTag: Objection['appTag'],
    text: string,
    claim: Claim,
    flows: readonly (Flow | undefined)[],
  ): Promise<Objection> {
    const { sources, job } = this.comparison;
    const mentions = await job.run(
      sources.claim(
        claim,
        flows.flatMap((flow) => flow ?? []),
      ),
    );
    return { appTag, reason: `${describeHeir(claim.guarded, this.heir.context)} ${text}`, mentions };
  }
}

export async function checkClaim(
  interlock: Cursor,
  guard: ClaimGuard,
  comparison: Comparison,
): Promise<Objection[]> {
  const guarded = findGuarded(interlock, guard, comparison.before.policy);
  for (const name of [guarded.context, ...(await findHeirs(interlock, guarded, comparison))]) {
    const heir = attachmentIn(comparison.after, name, guarded.direction);
    const objection = heir && (await new ClaimCheck(interlock, guard, heir, comparison).findObjection());
    if (objection) return [objection];
  }
  return [];
}

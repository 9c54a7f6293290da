// Whether a change lets a route break a standing claim that did not break it before.
import type { Cursor, InstancePath } from '../../../yang/index.js';
import { type Attachment, EvaluationError, loadedVrps } from '../../policy/index.js';
import {
  compareWithExamples,
  describeDifference,
  describeRanges,
  type Flow,
  reportDifference,
} from '../../proof/index.js';
import { attachmentIn, type Comparison } from '../comparison.js';
import { describeHeir, findHeirs, findSuccessors } from '../interlocks/guarded-chains.js';
import type { Objection } from '../interlocks/objection.js';
import { type Claim, type ClaimGuard, describeBreach, listWaysFrom, readClaim } from './claim.js';
import { carryOver, excusing } from './reference.js';
import { listWays, type Ways } from './ways.js';

/** The ways of the claim after the change, into `heir`, each under the name of the way that it takes the place of. */
async function listNewWays(
  interlock: Cursor,
  claim: Claim,
  heir: Attachment,
  comparison: Comparison,
): Promise<[string, Flow][]> {
  const { after, job } = comparison;
  const { guard, ways, reference } = claim;
  if (guard !== 'never-export-from') {
    const plain: Ways = await job.run(listWays(after.policy, heir));
    return [
      ...(reference ? excusing(plain, await job.run(carryOver(reference, ways, after.policy))) : plain),
    ];
  }
  const named = after.policy.root.follow(interlock.path())?.values(guard).map(String) ?? [];
  const found: [string, Flow][] = [];
  for (const [name, { stages }] of ways) {
    const sources = [name, ...(await findSuccessors(named, stages[0] as Attachment, comparison))];
    for (const flow of listWaysFrom(after.policy, sources, heir).values()) found.push([name, flow]);
  }
  return found;
}

async function mentionAll(
  { sources, job }: Comparison,
  claim: Claim,
  flows: readonly (Flow | undefined)[],
): Promise<InstancePath[]> {
  return job.run(
    sources.claim(
      claim,
      flows.flatMap((flow) => flow ?? []),
    ),
  );
}

/** A counterexample outweighs a proof that could not be finished, and the first is enough to refuse. */
export async function checkClaim(
  interlock: Cursor,
  guard: ClaimGuard,
  comparison: Comparison,
): Promise<Objection[]> {
  const { before, after, job, prover, sameness } = comparison;
  const claim = await job.run(readClaim(interlock, guard, before.policy));
  const { guarded, ways, within } = claim;
  let unchecked: Objection | undefined;
  for (const name of [guarded.context, ...(await findHeirs(interlock, guarded, comparison))]) {
    const heir = attachmentIn(after, name, guarded.direction);
    if (!heir) continue;
    const subject = describeHeir(guarded, name);
    const refuse = async (cause: string, flows: readonly (Flow | undefined)[]): Promise<void> => {
      const reason = `${subject} cannot be checked against ${guard}, since ${cause}.`;
      unchecked ??= {
        appTag: 'interlock-unchecked',
        reason,
        mentions: await mentionAll(comparison, claim, flows),
      };
    };
    const newWays = await listNewWays(interlock, claim, heir, comparison).catch(async (error: unknown) => {
      if (!(error instanceof EvaluationError)) throw error;
      await refuse('a chain cannot be compiled', [...ways.values()]);
      return [];
    });
    for (const [way, current] of newWays) {
      const old = ways.get(way);
      if (await job.run(sameness.isSame(old, current))) continue;
      const question = { before: old, after: current, within, changes: ['newly-accepted'], most: 1 } as const;
      const { witnesses, doubt } = await compareWithExamples(prover, question, () =>
        loadedVrps(after.policy.vrps, job),
      );
      if (doubt !== undefined) await refuse(doubt, [old, current]);
      const [difference] = witnesses.map(reportDifference);
      if (!difference) continue;
      const ranges = describeRanges(difference.range, difference['more-ranges']);
      const reason = `${subject} would newly accept ${describeBreach(claim, difference.from)}: ${ranges}. For example, ${describeDifference(difference)}.`;
      return [
        { appTag: 'interlock-broken', reason, mentions: await mentionAll(comparison, claim, [old, current]) },
      ];
    }
  }
  return unchecked ? [unchecked] : [];
}

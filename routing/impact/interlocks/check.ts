// Judges a change by the interlocks that running has before it.

import { due, grouped, type Work } from '../../../base/index.js';
import { type Cursor, type DataError, formatPrefix, type InstancePath } from '../../../yang/index.js';
import { type Direction, EvaluationError } from '../../policy/index.js';
import { activeCandidate, readPolicyId } from '../../sr/index.js';
import { listGuards } from '../claims/claim.js';
import { checkClaim } from '../claims/new-harm.js';
import { attachmentIn, type Comparison, type States } from '../comparison.js';
import { nameOfPolicy, whyDown } from '../report/transport.js';
import { describeSrPolicy, quoted, REFUSES } from '../report/words.js';
import { INTERLOCKS, MOST_MENTIONS } from '../sources.js';
import { type Finding, readExpected, tryExpected } from './expected.js';
import { findHeirs, guardedChains } from './guarded-chains.js';
import type { Objection } from './objection.js';
import { checkRoutes, guardsTables } from './routes.js';
import { Losses, type PolicyLoss } from './sr.js';

export interface Violation {
  readonly interlock: string;
  readonly error: DataError;
}

/** The first chain that breaks the interlock is enough to refuse the change. */
async function routeObjections(interlock: Cursor, comparison: Comparison): Promise<Objection[]> {
  const { sources, job } = comparison;
  if (!guardsTables(interlock)) return [];
  for await (const chain of guardedChains(interlock, comparison)) {
    const { subject, contexts, change } = chain;
    let appTag: Objection['appTag'] = 'interlock-broken';
    const harms = await checkRoutes(interlock, chain).catch((error: unknown) => {
      if (!(error instanceof EvaluationError)) throw error;
      appTag = 'interlock-unchecked';
      return [{ text: `cannot be checked. ${error.message}`, guard: undefined }];
    });
    if (harms.length === 0) continue;
    const used = await job.run(sources.chains(change));
    const mentions = [
      ...contexts.flatMap((name) => sources.context(name)),
      ...sources.ribsOf([change.before, change.after]),
      ...(used.length > MOST_MENTIONS ? sources.librariesOf(change) : used),
    ];
    return harms.map(({ text, guard }) => ({ appTag, reason: `${subject} ${text}`, mentions, guard }));
  }
  return [];
}

/** A route of the table that must be rejected says more than one that is made up, so no proof follows it. */
async function claimObjections(
  interlock: Cursor,
  comparison: Comparison,
  inTables: readonly Objection[],
): Promise<Objection[]> {
  const objections: Objection[] = [];
  for (const guard of comparison.touchesPolicy ? listGuards(interlock) : []) {
    const isKnown = inTables.some(
      (each) => each.guard === guard || (guard === 'must-reject' && each.appTag === 'interlock-unchecked'),
    );
    if (!isKnown) objections.push(...(await checkClaim(interlock, guard, comparison)));
  }
  return objections;
}

/** Only a difference that the route does not have already is an objection. The first is enough to refuse. */
async function expectObjections(interlock: Cursor, comparison: Comparison): Promise<Objection[]> {
  const { before, after, sources, job } = comparison;
  const [name, direction] = [interlock.text('context'), interlock.text('direction') as Direction];
  const old = name !== undefined && interlock.get('expect') && attachmentIn(before, name, direction);
  if (!old || !comparison.touchesPolicy) return [];
  const heirs = await findHeirs(interlock, old, comparison);
  for (const context of heirs.length > 0 && !attachmentIn(after, name, direction)
    ? heirs
    : [name, ...heirs]) {
    const current = attachmentIn(after, context, direction);
    const isConcerned =
      before.policy.vrps !== after.policy.vrps || (await comparison.compareChains(old, current));
    if (!isConcerned) continue;
    for (const { policy } of [before, after]) await policy.vrps?.load(job);
    for (const entry of interlock.all('expect')) {
      const expected = readExpected(entry);
      const attempt = ({ policy }: States, where: string): Promise<Finding | EvaluationError> =>
        job.run(tryExpected(policy, where, direction, expected)).catch((error: unknown) => {
          if (error instanceof EvaluationError) return error;
          throw error;
        });
      const [was, is] = [await attempt(before, name), await attempt(after, context)];
      const subject = `in context ${quoted(context)}, on ${direction}, the route ${quoted(expected.name)} (${formatPrefix(expected.route.prefix)})`;
      const mentions = [
        ...[name, context].flatMap((each) => sources.context(each)),
        ...sources.ribsOf([old, current ?? old]),
        ...sources.libraries,
      ];
      if (is instanceof EvaluationError)
        return [
          { appTag: 'interlock-unchecked', reason: `${subject} cannot be checked. ${is.message}`, mentions },
        ];
      const known = was instanceof EvaluationError ? [] : was.differences;
      const fresh = is.differences.filter((difference) => !known.includes(difference));
      if (fresh.length > 0)
        return [
          {
            appTag: 'interlock-broken',
            reason: `${subject} would be ${is.verdict}, with ${fresh.join('; ')}.`,
            mentions,
          },
        ];
    }
  }
  return [];
}

const MOST_NAMED_ELEMENTS = 3;

function describeLoss({ policy, after, recovered, isUncertain }: PolicyLoss): string {
  const subject = describeSrPolicy(nameOfPolicy(policy));
  if (isUncertain)
    return `${subject} cannot be checked: too many links and nodes are down to tell whether it would come back with them.`;
  if (!after) return `${subject} would be deleted.`;
  const why = activeCandidate(after)
    ? 'its path is cut after the first segment'
    : whyDown(after)?.replace(/\.$/, '');
  if (recovered.length === 0) return `${subject} would go down: ${why}.`;
  const elements =
    recovered.length > MOST_NAMED_ELEMENTS
      ? `${grouped(recovered.length)} more links and nodes`
      : recovered.join(' and ');
  return `${subject} would be down even with ${elements} up: ${why}.`;
}

function* srObjections(interlock: Cursor, { sources, after }: Comparison, losses: Losses): Work<Objection[]> {
  let [guarded, lost] = [0, 0];
  let example: PolicyLoss | undefined;
  const entries: InstancePath[] = [];
  for (const entry of interlock.all('must-stay-up')) {
    guarded++;
    const loss = yield* losses.find(readPolicyId(entry));
    if (due()) yield;
    if (!loss) continue;
    if (!loss.isUncertain) lost++;
    if (!example || (example.isUncertain && !loss.isUncertain)) example = loss;
    entries.push(...sources.srPolicyEntry(loss.policy));
  }
  if (!example) return [];
  for (const rival of example.after ? sources.srRivals(after.sr, example.after) : []) entries.push(rival);
  const mentions = [...sources.topology, ...(entries.length > MOST_MENTIONS ? sources.srPolicies : entries)];
  if (lost === 0)
    return [{ appTag: 'interlock-unchecked', reason: `the ${describeLoss(example)}`, mentions }];
  const opening =
    guarded > 1
      ? `it would take down ${grouped(lost)} of the ${grouped(guarded)} SR policies that must stay up. For example,`
      : '1 SR policy must stay up, and';
  return [{ appTag: 'interlock-broken', reason: `${opening} the ${describeLoss(example)}`, mentions }];
}

function violationOf(entry: Cursor, { appTag, reason, mentions }: Objection): Violation {
  const interlock = entry.text('name') ?? '';
  const description = entry.text('description');
  const name = `Interlock ${quoted(interlock)}${description ? ` (${description})` : ''}`;
  const message = name + REFUSES + reason;
  return { interlock, error: { tag: 'operation-failed', appTag, path: entry.path(), mentions, message } };
}

export async function violationsOf(comparison: Comparison): Promise<Violation[]> {
  const { before, after, job, touchesPolicy } = comparison;
  const touchesSr = await job.run(comparison.touchesSr());
  if (!touchesPolicy && !touchesSr) return [];
  const losses = new Losses(before.sr, after.sr);
  const violations: Violation[] = [];
  for (const interlock of before.policy.root.all(INTERLOCKS)) {
    await job.pace();
    const inTables = await routeObjections(interlock, comparison);
    const objections = [
      ...inTables,
      ...(await claimObjections(interlock, comparison, inTables)),
      ...(await expectObjections(interlock, comparison)),
      ...(touchesSr ? await job.run(srObjections(interlock, comparison, losses)) : []),
    ];
    violations.push(...objections.map((objection) => violationOf(interlock, objection)));
  }
  return violations;
}

// Guards that look like protection, and can never refuse the change that they seem to be for.

import { due, runToEnd, type SharedWork, type Work } from '../../../base/index.js';
import { ifReadable, type Remark, type StateSource } from '../../../datastore/index.js';
import { type Cursor, rootOf } from '../../../yang/index.js';
import type { Attachment, Direction } from '../../policy/index.js';
import { acceptsNothing, EvaluationError, findRib } from '../../policy/index.js';
import { activeCandidate, findPolicy, readPolicyId } from '../../sr/index.js';
import { listGuards } from '../claims/claim.js';
import { attachmentIn, type States } from '../comparison.js';
import { describeSrPolicy, quoted } from '../report/words.js';
import { INTERLOCKS, Sources } from '../sources.js';
import { ROUTE_CHANGES } from '../tables/tally.js';
import { readExpected, tryExpected } from './expected.js';
import { guardsTables } from './routes.js';

function* adviseOnChain(interlock: Cursor, states: States, guarded: Attachment): Work<string[]> {
  const { context, direction, rib } = guarded;
  const other: Direction = direction === 'import' ? 'export' : 'import';
  const found: string[] = [];
  const isMisdirected =
    acceptsNothing(guarded) && !acceptsNothing(attachmentIn(states, context, other) ?? guarded);
  const isDirected =
    guardsTables(interlock) || interlock.get('expect') || listGuards(interlock).includes('accept-only');
  if (isMisdirected && isDirected && interlock.get('direction')?.implicit)
    found.push(
      `it names no direction, and so guards the import of context ${quoted(context)}, which has only an export chain`,
    );
  const limits = ROUTE_CHANGES.filter((harm) => interlock.get(harm)?.implicit === false);
  for (const harm of limits) {
    if (interlock.number(`${harm}/max-percent`) === 100 && !interlock.get(`${harm}/max-routes`))
      found.push(`no change can exceed its ${harm} limit of 100%`);
  }
  if (direction !== 'export') return found;
  const source = rib === undefined ? undefined : findRib(states.policy, rib);
  const definition = source && (yield* source.resolve()).definition;
  if (definition && limits.length > 0 && !definition.imports.some(({ file }) => file))
    found.push(
      `no context imports a route-table into the RIB ${quoted(definition.name)}, so its limits see no learnt route`,
    );
  const unfed = (yield* states.policy.advice.finish()).find(
    (advice) => advice.kind === 'export-without-rib' && advice.context === context,
  );
  if (unfed)
    found.push(
      `it cannot see a change of import policy, since no RIB leads from each import that tags routes to context ${quoted(context)}`,
    );
  return found;
}

function* adviseOnExpected(
  interlock: Cursor,
  { policy }: States,
  { context, direction }: Attachment,
): Work<string[]> {
  const found: string[] = [];
  for (const entry of interlock.all('expect')) {
    const expected = readExpected(entry);
    try {
      const { differences } = yield* tryExpected(policy, context, direction, expected);
      if (differences.length > 0)
        found.push(
          `the route ${quoted(expected.name)} is not as expected today (${differences.join('; ')}), and only new harm is refused`,
        );
    } catch (error) {
      if (!(error instanceof EvaluationError)) throw error;
      // A check of files alone has no VRPs, which is no fault of the guard.
      if (!policy.vrps || policy.vrps.result)
        found.push(`the route ${quoted(expected.name)} cannot be tried. ${error.message.replace(/\.$/, '')}`);
    }
    yield;
  }
  return found;
}

/** Whole sentences. */
function* adviseOnInterlock(interlock: Cursor, states: States): Work<string[]> {
  const context = interlock.text('context');
  const guarded =
    context === undefined
      ? undefined
      : attachmentIn(states, context, interlock.text('direction') as Direction);
  const found = guarded
    ? [
        ...(yield* adviseOnChain(interlock, states, guarded)),
        ...(yield* adviseOnExpected(interlock, states, guarded)),
      ]
    : [];
  for (const entry of interlock.all('must-stay-up')) {
    const id = readPolicyId(entry);
    const policy = findPolicy(states.sr, id);
    if (policy && !activeCandidate(policy))
      found.push(
        `the ${describeSrPolicy({ ...id, name: undefined })} is down already, and only new harm is refused`,
      );
    if (due()) yield;
  }
  return found.map(
    (reason) =>
      `Interlock ${quoted(interlock.text('name') ?? '')} may not guard what it seems to: ${reason}.`,
  );
}

/** By interlock. */
export type GuardAdvice = ReadonlyMap<string, readonly Remark[]>;

export function* adviseOnInterlocks(states: States): Work<GuardAdvice> {
  const advice = new Map<string, Remark[]>();
  for (const interlock of states.policy.root.all(INTERLOCKS)) {
    const messages = yield* adviseOnInterlock(interlock, states);
    const remarks = messages.map((message) => ({ kind: 'idle-guard', path: interlock.path(), message }));
    advice.set(interlock.text('name') ?? '', remarks);
    yield;
  }
  return advice;
}

export interface ImpactState {
  readonly states: States;
  /** It is worked out when it is asked for, and never by a commit. */
  readonly advice: SharedWork<GuardAdvice>;
}

export const ADVICE_SOURCE: StateSource<ImpactState> = {
  parent: `/${INTERLOCKS}`,
  children: ['advice'],
  async ready({ states, advice }, job) {
    await states.policy.vrps?.load(job);
    await job.run(advice.finish());
  },
  read(interlock, { advice }, access) {
    const remarks = runToEnd(advice.finish()).get(interlock.text('name') ?? '') ?? [];
    const messages = remarks.length > 0 ? remarks.map(({ message }) => message) : undefined;
    return { advice: ifReadable(access, messages, () => new Sources(rootOf(interlock.schema)).everything) };
  },
};

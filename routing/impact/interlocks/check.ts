// Judges a change by the interlocks that running has before it.

import type { Cursor } from '../../../yang/data/cursor.js';
import type { DataError } from '../../../yang/data/errors.js';
import type { InstancePath } from '../../../yang/data/path.js';
import { grouped } from '../../../yang/text/wording.js';
import { EvaluationError } from '../../policy/engine/errors.js';
import type { Direction } from '../../policy/model.js';
import { readPolicyId } from '../../sr/adapter/read-policy.js';
import type { PolicyState } from '../../sr/result.js';
import { findPolicy } from '../../sr/state.js';
import type { Comparison } from '../comparison.js';
import { paced } from '../pace.js';
import { nameOfPolicy, whyDown } from '../report/transport.js';
import { describeSrPolicy, quoted } from '../report/words.js';
import { checkRoutes } from './routes.js';
import { Losses } from './sr.js';

export const INTERLOCKS = 'signalbox-impact:interlocks/interlock';

export interface Violation {
  readonly interlock: string;
  readonly error: DataError;
}

interface Objection {
  readonly appTag: 'interlock-broken' | 'interlock-unchecked';
  readonly reason: string;
  readonly mentions: readonly InstancePath[];
}

async function routeObjections(interlock: Cursor, comparison: Comparison): Promise<Objection[]> {
  const context = interlock.text('context');
  if (context === undefined || !comparison.touchesPolicy) return [];
  const direction = interlock.text('direction') as Direction;
  const change = await comparison.chainChange(context, direction);
  if (!change) return [];
  const subject = `context ${quoted(context)}, on ${direction},`;
  const objection = (appTag: Objection['appTag'], reason: string): Objection => {
    const { sources } = comparison;
    return { appTag, reason, mentions: [...sources.context(context), ...sources.chains(change)] };
  };
  try {
    return (await checkRoutes(interlock, change)).map((harm) =>
      objection('interlock-broken', `${subject} ${harm}`),
    );
  } catch (error) {
    if (!(error instanceof EvaluationError)) throw error;
    return [objection('interlock-unchecked', `${subject} cannot be checked. ${error.message}`)];
  }
}

async function srObjections(interlock: Cursor, comparison: Comparison, losses: Losses): Promise<Objection[]> {
  const guarded = Array.from(interlock.all('must-stay-up'), readPolicyId);
  const lost = await comparison.job.run(losses.among(guarded));
  const [first] = lost;
  if (!first) return [];
  const { policy } = findPolicy(comparison.before.sr, first) as PolicyState;
  const now = findPolicy(comparison.after.sr, first);
  const fate = now ? `would go down: ${whyDown(now)?.replace(/\.$/, '')}` : 'would be deleted';
  const numbers = `it would take down ${grouped(lost.length)} of the ${grouped(guarded.length)} SR policies that must stay up`;
  const example = `${describeSrPolicy(nameOfPolicy(policy))} ${fate}.`;
  const reason =
    guarded.length > 1
      ? `${numbers}. For example, the ${example}`
      : `1 SR policy must stay up, and the ${example}`;
  return [
    { appTag: 'interlock-broken', reason, mentions: lost.flatMap((id) => comparison.sources.srPolicy(id)) },
  ];
}

function violationOf(entry: Cursor, { appTag, reason, mentions }: Objection): Violation {
  const interlock = entry.text('name') ?? '';
  const description = entry.text('description');
  const name = `Interlock ${quoted(interlock)}${description ? ` (${description})` : ''}`;
  const message = `${name} refuses the change: ${reason}`;
  return { interlock, error: { tag: 'operation-failed', appTag, path: entry.path(), mentions, message } };
}

export async function violationsOf(comparison: Comparison): Promise<Violation[]> {
  const { before, after, touchesPolicy, touchesSr } = comparison;
  if (!touchesPolicy && !touchesSr) return [];
  const losses = new Losses(before.sr, after.sr);
  const violations: Violation[] = [];
  for await (const interlock of paced(before.policy.root.all(INTERLOCKS))) {
    const objections = [
      ...(await routeObjections(interlock, comparison)),
      ...(touchesSr ? await srObjections(interlock, comparison, losses) : []),
    ];
    violations.push(...objections.map((objection) => violationOf(interlock, objection)));
  }
  return violations;
}

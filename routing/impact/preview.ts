// The report of `preview-commit` and of `signalbox impact`.

import type { Access } from '../../datastore/access.js';
import { redact } from '../../datastore/redact.js';
import { Refusal } from '../../yang/data/errors.js';
import { Job } from '../../yang/job.js';
import { mayReadAll } from '../access.js';
import { CONTEXTS } from '../policy/adapter/modules.js';
import { EvaluationError } from '../policy/engine/errors.js';
import { DIRECTIONS, type Direction } from '../policy/model.js';
import { Comparison, type States } from './comparison.js';
import { type Violation, violationsOf } from './interlocks/check.js';
import { paced } from './pace.js';
import type { ContextReport, Preview, ViolationReport } from './report/model.js';
import { routesReport } from './report/routes.js';
import { transportChanges } from './report/transport.js';
import type { RouteChange } from './routes/tally.js';

export interface PreviewOptions {
  readonly access: Access;
  /** How many routes to show of each group. */
  readonly examples: number;
  readonly job?: Job;
}

function* contextNames({ before, after }: Comparison): Generator<string, undefined> {
  for (const context of after.policy.root.all(CONTEXTS)) yield context.text('name') ?? '';
  for (const context of before.policy.root.all(CONTEXTS)) {
    const name = context.text('name') ?? '';
    if (!after.policy.root.entry(CONTEXTS, name)) yield name;
  }
}

async function contextReport(
  comparison: Comparison,
  name: string,
  direction: Direction,
  { access, examples }: PreviewOptions,
): Promise<ContextReport | undefined> {
  const change = await comparison.chainChange(name, direction);
  if (!change) return undefined;
  const { sources } = comparison;
  const isVisible =
    mayReadAll(access, sources.context(name)) &&
    (mayReadAll(access, sources.libraries) || mayReadAll(access, sources.chains(change)));
  if (!isVisible) return undefined;
  if (!change.hasTable) return { name, direction, 'no-route-table': true };
  try {
    const difference = await change.routes();
    return difference.groups.length > 0
      ? { name, direction, ...routesReport(difference, examples) }
      : undefined;
  } catch (error) {
    if (!(error instanceof EvaluationError)) throw error;
    return { name, direction, error: error.message };
  }
}

/** They tell no more than the refusal of the commit would. */
function violationReports(violations: readonly Violation[], access: Access): ViolationReport[] {
  const names = new Map(violations.map(({ interlock, error }) => [error.path, interlock]));
  const { errors } = redact(new Refusal(violations.map(({ error }) => error)), access) as Refusal;
  return errors.map(({ path, message }) => ({ interlock: names.get(path), message }));
}

export async function preview(before: States, after: States, options: PreviewOptions): Promise<Preview> {
  const { access, examples, job = new Job() } = options;
  const comparison = new Comparison(before, after, job, Math.max(examples, 1));
  const contexts: ContextReport[] = [];
  for await (const name of paced(comparison.touchesPolicy ? contextNames(comparison) : [])) {
    for (const direction of DIRECTIONS) {
      const report = await contextReport(comparison, name, direction, options);
      if (report) contexts.push(report);
    }
  }
  const total = (change: RouteChange): number =>
    contexts.reduce((sum, context) => sum + ('group' in context ? context[change] : 0), 0);
  return {
    'newly-accepted': total('newly-accepted'),
    'newly-rejected': total('newly-rejected'),
    modified: total('modified'),
    partial: mayReadAll(access, comparison.sources.everything) ? undefined : true,
    violation: violationReports(await violationsOf(comparison), access),
    context: contexts,
    ...(await job.run(transportChanges(comparison, comparison.sources, access))),
  };
}

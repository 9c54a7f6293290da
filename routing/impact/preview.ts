// The report of `preview-commit` and of `signalbox impact`.

import { due, Job, type Work } from '../../base/index.js';
import type { Access } from '../../datastore/index.js';
import { mayReadAll, readsEverything, redact } from '../../datastore/index.js';
import { Refusal, storedChange } from '../../yang/index.js';
import { CONTEXTS, DIRECTIONS, type Direction, EvaluationError, RIBS, warningList } from '../policy/index.js';
import { Prover } from '../proof/index.js';
import type { ProofLimits } from '../shared/index.js';
import { Comparison, type States } from './comparison.js';
import { type Violation, violationsOf } from './interlocks/check.js';
import { findWeakened } from './interlocks/weakening.js';
import { AllRoutes } from './report/all-routes.js';
import type { ContextReport, Preview, RibReport, ViolationReport } from './report/model.js';
import { routesReport } from './report/routes.js';
import { reportRpki } from './report/rpki.js';
import { transportChanges } from './report/transport.js';
import { reportBestPaths } from './ribs/moves.js';
import type { Sources } from './sources.js';
import type { ChainChange } from './tables/chain-change.js';
import type { RouteChange } from './tables/tally.js';
import { isVisiblyChanged } from './visible-change.js';

export interface PreviewOptions {
  readonly access: Access;
  /** How many routes to show of each group. */
  readonly examples: number;
  readonly job?: Job;
  readonly limits?: ProofLimits | undefined;
}

/** Of the contexts or the RIBs that there are, before or after. */
function* listNames(
  { before, after, touchesPolicy }: Comparison,
  list: string,
): Generator<string, undefined> {
  if (!touchesPolicy) return;
  for (const entry of after.policy.root.all(list)) yield entry.text('name') ?? '';
  for (const entry of before.policy.root.all(list)) {
    const name = entry.text('name') ?? '';
    if (!after.policy.root.entry(list, name)) yield name;
  }
}

function* mayReadChange(name: string, change: ChainChange, sources: Sources, access: Access): Work<boolean> {
  if (!mayReadAll(access, () => [...sources.context(name), ...sources.ribsOf([change.before, change.after])]))
    return false;
  if (mayReadAll(access, sources.libraries)) return true;
  for (const path of yield* sources.chains(change)) {
    if (!mayReadAll(access, [path])) return false;
    if (due()) yield;
  }
  return true;
}

async function contextReport(
  comparison: Comparison,
  name: string,
  direction: Direction,
  { access, examples }: PreviewOptions,
): Promise<ContextReport | undefined> {
  const change = await comparison.chainChange(name, direction);
  if (!change) return undefined;
  const { sources, job } = comparison;
  if (!(await job.run(mayReadChange(name, change, sources, access)))) return undefined;
  try {
    const warning = warningList(await change.warnings());
    if (!change.hasTable) return { name, direction, 'no-route-table': true, warning };
    const routes = await job.run(routesReport(await change.routes(), examples));
    return routes.group.length > 0 || warning ? { name, direction, ...routes, warning } : undefined;
  } catch (error) {
    if (!(error instanceof EvaluationError)) throw error;
    return { name, direction, error: error.message };
  }
}

async function ribReports(
  comparison: Comparison,
  { access, examples }: PreviewOptions,
): Promise<RibReport[]> {
  const { sources, job } = comparison;
  const reports: RibReport[] = [];
  for (const name of listNames(comparison, RIBS)) {
    await job.pace();
    const change = mayReadAll(access, () => sources.bestPaths(name)) && (await comparison.ribChange(name));
    if (!change) continue;
    try {
      const paths = await job.run(reportBestPaths(await change.difference(), examples));
      if (paths.group.length > 0) reports.push({ name, ...paths });
    } catch (error) {
      if (!(error instanceof EvaluationError)) throw error;
      reports.push({ name, error: error.message });
    }
  }
  return reports;
}

/** They tell no more than the refusal of the commit would. */
function* violationReports(violations: readonly Violation[], access: Access): Work<ViolationReport[]> {
  const reports: ViolationReport[] = [];
  let withheld: ViolationReport | undefined;
  for (const { interlock, error } of violations) {
    for (const { path, message } of (redact(new Refusal(error), access) as Refusal).errors) {
      if (path) reports.push({ interlock, message });
      else withheld = { interlock: undefined, message };
    }
    yield;
  }
  return withheld ? [...reports, withheld] : reports;
}

function* configurationDiffers({ before, after }: Comparison, access: Access): Work<boolean | undefined> {
  const [old, current] = [before.policy.root, after.policy.root];
  if (yield* isVisiblyChanged(storedChange(old.schema, old.node, current.node), access)) return true;
  return readsEverything(access) ? false : undefined;
}

export async function preview(before: States, after: States, options: PreviewOptions): Promise<Preview> {
  const { access, examples, job = new Job(), limits } = options;
  const comparison = new Comparison(before, after, new Prover({ limits, job }), Math.max(examples, 1));
  const contexts: ContextReport[] = [];
  for (const name of listNames(comparison, CONTEXTS)) {
    await job.pace();
    for (const direction of DIRECTIONS) {
      const report = await contextReport(comparison, name, direction, options);
      if (report) contexts.push(report);
    }
  }
  const ribs = await ribReports(comparison, options);
  const differs = await job.run(configurationDiffers(comparison, access));
  const total = (change: RouteChange): number =>
    contexts.reduce((sum, context) => sum + ('group' in context ? context[change] : 0), 0);
  return {
    'newly-accepted': total('newly-accepted'),
    'newly-rejected': total('newly-rejected'),
    modified: total('modified'),
    partial: mayReadAll(access, comparison.sources.everything) ? undefined : true,
    'configuration-differs': differs,
    violation: await job.run(violationReports(await violationsOf(comparison), access)),
    'weakened-interlock': await job.run(findWeakened(comparison, access)),
    context: contexts,
    rib: ribs.length > 0 ? ribs : undefined,
    rpki: await reportRpki(comparison, access, examples),
    // It has a budget of its own, so that the interlocks get all that they would in a commit.
    'all-routes': differs
      ? await new AllRoutes(comparison, new Prover({ limits, job }), access, examples).report([
          ...listNames(comparison, CONTEXTS),
        ])
      : undefined,
    ...(await job.run(transportChanges(comparison, comparison.sources, access))),
  };
}

/** Whether a part of the report could not be worked out. */
export function isIncomplete({ context, rib = [], rpki }: Preview): boolean {
  return [...context, ...rib, rpki ?? {}].some((part) => 'error' in part);
}

// What a reader would see change between two snapshots, at a cost that follows the change.

import { due, type Job, type Work } from '../../base/index.js';
import type { DataSchema, InstancePath, NodeSchema, Schema, TypedSchema } from '../../yang/index.js';
import {
  Change,
  depthOf,
  formatPath,
  isKey,
  parseJsonValue,
  pathOfSchema,
  Refusal,
  rootCursor,
  schemaPath,
  valueJson,
} from '../../yang/index.js';
import { type Access, FULL_ACCESS } from '../access.js';
import { compare, type PatchEdit } from '../compare.js';
import { Marks, touches } from './difference/marks.js';
import { findPlan, type Plan } from './difference/plan.js';
import { Walk } from './difference/walk.js';
import { Reading } from './read.js';
import type { ReadRequest, ReadSource, SourceBasis } from './request.js';
import { findServed } from './state.js';

/** Two snapshots of one datastore, for one reader. */
export interface SourcePair {
  readonly before: ReadSource;
  readonly after: ReadSource;
}

const ANYWHERE: readonly InstancePath[] = [[]];

function* findChanges(
  { before, after }: SourcePair,
  old: SourceBasis,
  current: SourceBasis,
): Work<Iterable<InstancePath>> {
  const { source } = current;
  if (old.state === current.state && before.tree === after.tree) return [];
  if (!source.changes || !old.mayReadMentions() || !current.mayReadMentions()) return ANYWHERE;
  const { schema } = after;
  const configuration = new Change(rootCursor(schema, before.tree), rootCursor(schema, after.tree));
  return yield* source.changes(old.state, current.state, configuration);
}

/** A wrong path would hide a change without a word. */
function checkChange(schema: Schema, path: InstancePath, served: readonly DataSchema[]): void {
  const hasCanonicalKeys = path.every(({ schema: step, keys = [] }) =>
    keys.every((value, slot) => {
      const { type, module } = (step.kind === 'list' ? step.keys[slot] : step) as TypedSchema;
      return parseJsonValue(type, valueJson(value), schema, module) === value;
    }),
  );
  if (!hasCanonicalKeys || !served.some((child) => isOnPath(child, path)))
    throw new Error(
      `The source of ${served.map(schemaPath).join(', ')} reports a change of ${formatPath(path)}, which is no path to its data.`,
    );
}

/** Whether a path leads to a node, through it, or to one of its ancestors. */
function isOnPath(node: NodeSchema, path: InstancePath): boolean {
  const depth = depthOf(node);
  if (depth > path.length) return isOnPath(node.parent as NodeSchema, path);
  return depth === 0 || path[depth - 1]?.schema === node;
}

function* markState(sources: SourcePair, plan: Plan): Work<Marks> {
  const { schema, providers } = sources.after;
  const marks = new Marks();
  for (const [index, bound] of providers.entries()) {
    const [old, current] = [sources.before.providers[index]?.basis, bound.basis];
    if (old?.source !== current?.source)
      throw new Error('The two snapshots have different sources of state.');
    if (!old || !current) continue;
    const served = findServed(schema, bound);
    const related = served.filter((child) => plan.related.has(child));
    for (const path of related.length > 0 ? yield* findChanges(sources, old, current) : []) {
      checkChange(schema, path, served);
      for (const child of related)
        if (isOnPath(child, path))
          marks.add([...path, ...pathOfSchema(child).slice(path.length)]).isWhole = true;
      if (due()) yield;
    }
  }
  return marks;
}

/** Undefined if nothing has changed that can show in the request's result. */
function* findRelated(
  sources: SourcePair,
  request: ReadRequest,
): Work<{ plan: Plan; marks: Marks } | undefined> {
  const { before, after } = sources;
  const plan = yield* findPlan(after, request);
  const marks = yield* markState(sources, plan);
  const isRelated =
    !marks.isEmpty() || (yield* touches(after.schema, [before.tree, after.tree], plan.related));
  return isRelated ? { plan, marks } : undefined;
}

/**
 * The edits that turn a read of one source into the same read of the other, leaving out volatile state.
 * What is learnt of a request is kept for as long as the caller holds on to that object.
 */
export async function readDifference(
  sources: SourcePair,
  request: ReadRequest,
  access: Access,
  job: Job,
): Promise<PatchEdit[]> {
  const related = await job.run(findRelated(sources, request));
  if (!related) return [];
  const { plan, marks } = related;
  const open = (source: ReadSource): Reading =>
    new Reading(source, request, access, { withoutVolatile: true });
  const readings = [open(sources.before), open(sources.after)] as const;
  for (const { state } of readings) await state?.ready(() => plan.related, job);
  const [before, after] = await job.run(new Walk(plan).start(readings, marks));
  return job.run(compare(sources.after.schema, before, after));
}

/** RFC 8641 §3.6. Refuses to watch on change a request that selects only volatile state, or selects by it. */
export function* checkOnChange(source: ReadSource, request: ReadRequest): Work {
  const plan = yield* findPlan(source, request);
  const all = new Reading(source, request, FULL_ACCESS);
  const steady = new Reading(source, request, FULL_ACCESS, { withoutVolatile: true });
  const isVolatile = (node: NodeSchema): boolean =>
    'config' in node && !node.config && all.state?.findSources(node) === 'volatile';
  const refuse = (problem: string, node: NodeSchema): never => {
    const message = `The filter ${problem} ${schemaPath(node)}, which changes without notice. Watch it periodically.`;
    throw new Refusal({
      tag: 'operation-not-supported',
      appTag: 'ietf-yang-push:on-change-unsupported',
      message,
    });
  };

  // A key comes with whatever else is selected of its entry.
  const selected = [...(yield* plan.selection.extent()).selects].filter(
    (node) => all.view.reporting.mayKeep(node) && !('slot' in node && node.config && isKey(node)),
  );
  const [first] = selected;
  if (first && !selected.some((node) => !isVolatile(node) && steady.view.reporting.mayKeep(node)))
    refuse('selects only state such as', [...plan.reach].find(isVolatile) ?? first);
  for (const { context, reads } of plan.tests) {
    const tested = isVolatile(context) ? undefined : [...reads].find(isVolatile);
    if (tested) refuse('tests', tested);
    if (due()) yield;
  }
}

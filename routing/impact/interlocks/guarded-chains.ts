// The comparisons that an interlock on a context needs. Besides the plain one, there are those that keep a
// change from hiding a leak by renaming the context, or by taking away the routes that would show it.

import { isDeepStrictEqual } from 'node:util';
import type { Job } from '../../../base/index.js';
import type { Cursor } from '../../../yang/index.js';
import type { Direction } from '../../policy/index.js';
import { type Attachment, Rib, withRoutesOf } from '../../policy/index.js';
import { countRoutes } from '../../routes/index.js';
import { attachmentIn, type Comparison } from '../comparison.js';
import { quoted } from '../report/words.js';
import { pairImports } from '../ribs/rib-change.js';
import type { ChainChange } from '../tables/chain-change.js';

export interface GuardedChain {
  /** In words, ready for a verb to follow. */
  readonly subject: string;
  readonly contexts: readonly string[];
  readonly change: ChainChange;
  /** Whether only newly accepted routes count. The plain comparison has the lost ones. */
  readonly onlyLeaks: boolean;
}

function overlap(some: readonly string[], others: readonly string[]): boolean {
  const known = new Set(some);
  return others.some((each) => known.has(each));
}

/** Contexts that name different neighbors are different sessions, whatever table and policies they share. */
function resembles(old: Attachment, current: Attachment): boolean {
  if (old.peers.length > 0 && current.peers.length > 0) return overlap(old.peers, current.peers);
  const hasAllOldRoutes = current.peers.length === 0 && current.source?.name === old.source?.name;
  return hasAllOldRoutes || overlap(old.chain.policies, current.chain.policies);
}

/** The new contexts that may take the place of one that an interlock names. `named` are those that it would name. */
export async function findSuccessors(
  named: readonly string[],
  old: Attachment,
  comparison: Comparison,
): Promise<string[]> {
  const { before, after, job } = comparison;
  const { context, direction } = old;
  const isDeleted = !attachmentIn(after, context, direction);
  const moved = named.filter((name) => !attachmentIn(before, name, direction));
  if (isDeleted && moved.length > 0) return moved;
  const successors: string[] = [];
  for (const name of isDeleted ? await comparison.createdContexts() : moved) {
    await job.pace();
    const current = attachmentIn(after, name, direction);
    if (current && resembles(old, current)) successors.push(name);
  }
  return successors;
}

/** Those of the guarded context, which is deleted or loses its interlock to one. */
export function findHeirs(interlock: Cursor, old: Attachment, comparison: Comparison): Promise<string[]> {
  const named = comparison.after.policy.root.follow(interlock.path())?.values('context') ?? [];
  return findSuccessors(named.map(String), old, comparison);
}

/** In words, ready for a verb to follow. */
export function describeHeir({ context, direction }: Attachment, heir: string): string {
  const role = heir === context ? '' : `, which may take the place of ${quoted(context)}`;
  return `context ${quoted(heir)}${role}, on ${direction},`;
}

/** Whether the context gets another table, or other neighbors of which the table has no route. */
async function losesItsRoutes(old: Attachment, current: Attachment, job: Job): Promise<boolean> {
  if (!old.file) return false;
  if (current.file !== old.file) return true;
  if (current.neighbors.length === 0 || isDeepStrictEqual(current.neighbors, old.neighbors)) return false;
  const load = await old.file.load(job);
  return load.kind === 'loaded' && (await job.run(countRoutes(load.table, current.neighbors))) === 0;
}

/** The new policies on the old routes, and those routes in words. Undefined if the change takes none away. */
async function withOldRoutes(
  old: Attachment,
  current: Attachment,
  job: Job,
): Promise<[Attachment, string] | undefined> {
  if (!(old.source instanceof Rib)) {
    if (!(await losesItsRoutes(old, current, job))) return undefined;
    // Without its RIB's imports, an export would see none of the tags that it goes by.
    if (current.source instanceof Rib) return undefined;
    const routes =
      current.file === old.file ? 'its former neighbors' : `the table ${quoted(old.file?.name ?? '')}`;
    return [withRoutesOf(current, old), routes];
  }
  if (!(current.source instanceof Rib))
    return [{ ...current, source: old.source, neighbors: [] }, 'the best paths of its former RIB'];
  const imports: Attachment[] = [];
  let hasLost = false;
  for (const { before, after } of pairImports(old.source, current.source)) {
    const isLost =
      before !== undefined && (after ? await losesItsRoutes(before, after, job) : before.file !== undefined);
    hasLost ||= isLost;
    const kept = isLost ? withRoutesOf(after ?? before, before) : after;
    if (kept) imports.push(kept);
  }
  if (!hasLost) return undefined;
  return [
    { ...current, source: new Rib({ ...current.source.definition, imports }) },
    'the routes that its RIB loses',
  ];
}

export async function* guardedChains(
  interlock: Cursor,
  comparison: Comparison,
): AsyncGenerator<GuardedChain, undefined> {
  const name = interlock.text('context');
  if (name === undefined || !comparison.touchesPolicy) return;
  const direction = interlock.text('direction') as Direction;
  const old = await comparison.resolve(attachmentIn(comparison.before, name, direction));
  if (!old) return;
  for (const heir of [name, ...(await findHeirs(interlock, old, comparison))]) {
    const current = await comparison.resolve(attachmentIn(comparison.after, heir, direction));
    const subject = describeHeir(old, heir);
    const contexts = [name, heir];
    const change = await comparison.compareChains(old, current);
    if (change) yield { subject, contexts, change, onlyLeaks: heir !== name };
    const [restored, routes] = (current && (await withOldRoutes(old, current, comparison.job))) ?? [];
    const onOldRoutes = restored && (await comparison.compareChains(old, restored));
    if (onOldRoutes)
      yield { subject: `${subject} with ${routes},`, contexts, change: onOldRoutes, onlyLeaks: true };
  }
}

// The comparisons that an interlock on a context needs. Besides the plain one, there are those that keep a
// change from hiding a leak by renaming the context, or by taking away the routes that would show it.
import type { Cursor } from '../../../yang/data/cursor.js';
import type { Direction } from '../../policy/model.js';
import { attachmentIn, type Comparison } from '../comparison.js';
import { quoted } from '../report/words.js';
import type { ChainChange } from '../routes/chain-change.js';

export interface GuardedChain {
  /** In words, ready for a verb to follow. */
  readonly subject: string;
  readonly contexts: readonly string[];
  readonly change: ChainChange;
  /** Whether only newly accepted routes count. The plain comparison has the lost ones. */
  readonly onlyLeaks: boolean;
}

/** The new contexts that may take the place of a guarded one. If it is deleted, any of them may. */
async function findSuccessors(
  interlock: Cursor,
  name: string,
  comparison: Comparison,
): Promise<readonly string[]> {
  const { before, after } = comparison;
  const moved = after.policy.root.follow(interlock.path())?.text('context');
  if (moved !== undefined && !attachmentIn(before, moved, 'import')) return [moved];
  return attachmentIn(after, name, 'import') ? [] : comparison.createdContexts();
}

export async function* guardedChains(
  interlock: Cursor,
  comparison: Comparison,
): AsyncGenerator<GuardedChain, undefined> {
  const name = interlock.text('context');
  if (name === undefined || !comparison.touchesPolicy) return;
  const direction = interlock.text('direction') as Direction;
  const old = attachmentIn(comparison.before, name, direction);
  for (const heir of [name, ...(await findSuccessors(interlock, name, comparison))]) {
    const current = attachmentIn(comparison.after, heir, direction);
    const role = heir === name ? '' : `, which may take the place of ${quoted(name)}`;
    const subject = `context ${quoted(heir)}${role}, on ${direction},`;
    const contexts = [name, heir];
    const change = await comparison.compareChains(old, current);
    if (change) yield { subject, contexts, change, onlyLeaks: heir !== name };
    if (!old?.source || !current || current.source === old.source) continue;
    const onOldRoutes = await comparison.compareChains(old, {
      ...current,
      source: old.source,
      neighbors: old.neighbors,
    });
    if (onOldRoutes) {
      const withTable = `${subject} with the table ${quoted(old.source.name)},`;
      yield { subject: withTable, contexts, change: onOldRoutes, onlyLeaks: true };
    }
  }
}

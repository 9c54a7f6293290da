// Cuts two versions of a tree down to where they differ, so that hiding data in them costs no more than the change.

import { due, type Work } from '../../base/index.js';
import type { Change, DataSchema, RepeatedSchema } from '../../yang/index.js';
import {
  EMPTY_NODE,
  type Entries,
  emptyEntries,
  isParent,
  isRepeated,
  keyCount,
  type Node,
  type Slot,
  unlessEmpty,
  withSlot,
} from '../../yang/index.js';

type Sides = readonly [before: Slot | undefined, after: Slot | undefined];

function* changedEntries(parent: Change, list: RepeatedSchema): Work<Sides> {
  // A patch places an entry by its neighbour, so a user-ordered list keeps them all.
  const drafts = [parent.before, parent.after].map((side) =>
    ((list.userOrdered && (side?.slot(list) as Entries | undefined)) || emptyEntries(list)).edit(),
  );
  for (const change of yield* parent.changesOf(list)) {
    for (const [side, entry] of (yield* changedParts(change)).entries())
      if (entry) drafts[side]?.set(entry as Node);
    if (due()) yield;
  }
  return [drafts[0]?.finish(), drafts[1]?.finish()];
}

function* changedChild(parent: Change, child: DataSchema): Work<Sides> {
  if (isRepeated(child)) return yield* changedEntries(parent, child);
  const change = parent.of(child);
  return change ? yield* changedParts(change) : [undefined, undefined];
}

/** Takes a change between stored trees. */
export function* changedParts(change: Change): Work<Sides> {
  const { schema } = change;
  if (!change.before || !change.after || !isParent(schema)) return [change.before?.data, change.after?.data];
  let before = schema.kind === 'list' ? change.cursor.node.slice(0, keyCount(schema)) : EMPTY_NODE;
  let after = before;
  for (const child of schema.children) {
    if (change.before.node[child.slot] === change.after.node[child.slot]) continue;
    const [old, current] = yield* changedChild(change, child);
    before = withSlot(before, child.slot, unlessEmpty(child, old));
    after = withSlot(after, child.slot, unlessEmpty(child, current));
  }
  return [before, after];
}

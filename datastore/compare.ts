// The differences between two trees, as the edits of a YANG patch (RFC 9144 §2, RFC 8072 §2.5).

import { isDeepStrictEqual } from 'node:util';
import { due, type Work } from '../base/index.js';
import type { Change, Cursor, DataSchema, Entries, Node, Schema } from '../yang/index.js';
import { isNonPresence, isParent, isRepeated, mayRepeat, storedChange } from '../yang/index.js';

export interface PatchEdit {
  readonly operation: 'create' | 'delete' | 'insert' | 'move' | 'replace';
  /** The target's parent, in both trees. */
  readonly parent: Change;
  readonly schema: DataSchema;
  /** The target, in the later tree if it is there. Without it the target is a whole list. */
  readonly instance?: Cursor;
}

/** Slots as plain arrays, with the trailing empty ones left out. */
function plain(schema: DataSchema, slot: unknown): unknown {
  if (slot === undefined || schema.kind === 'leaf' || schema.kind === 'anydata') return slot;
  const content = (node: Node): unknown =>
    isParent(schema) ? schema.children.map((child) => plain(child, node[child.slot])) : node[0];
  return isRepeated(schema) ? Array.from(slot as Entries, content) : content(slot as Node);
}

function wholeListEdit(parent: Change, schema: DataSchema): PatchEdit | undefined {
  const [before, after] = [parent.before?.slot(schema), parent.after?.slot(schema)];
  if (before === after) return undefined;
  if (!before || !after) return { operation: before ? 'delete' : 'create', parent, schema };
  return isDeepStrictEqual(plain(schema, before), plain(schema, after))
    ? undefined
    : { operation: 'replace', parent, schema };
}

/** What has happened to the instance itself, as opposed to what lies below it. */
export function operationOf({ schema, before, after, moved }: Change): PatchEdit['operation'] | undefined {
  // A non-presence container means nothing by itself: what it gains or loses is the edit.
  if (isNonPresence(schema)) return undefined;
  if (!after) return 'delete';
  if (!before) return isRepeated(schema) && schema.config && schema.userOrdered ? 'insert' : 'create';
  if (moved) return 'move';
  return isParent(schema) ? undefined : 'replace';
}

function* collect(parent: Change, add: (edit: PatchEdit) => void): Work {
  if (!isParent(parent.schema)) return;
  for (const schema of parent.schema.children) {
    if (!parent.mayDifferAt(schema)) continue;
    // Such entries cannot be the target of an edit (RFC 8040 §3.5.3).
    if (mayRepeat(schema)) {
      const edit = wholeListEdit(parent, schema);
      if (edit) add(edit);
      continue;
    }
    for (const change of yield* parent.changesOf(schema)) {
      const operation = operationOf(change);
      if (operation) add({ operation, parent, schema, instance: change.cursor });
      if (!operation || operation === 'move') yield* collect(change, add);
      if (due()) yield;
    }
  }
}

/**
 * The edits that, in this order, turn one result of `read` into another. Deletions come first, since
 * creating one case of a choice would take away the nodes of another.
 */
export function* compare(schema: Schema, source: Node, target: Node): Work<PatchEdit[]> {
  const deletions: PatchEdit[] = [];
  const others: PatchEdit[] = [];
  yield* collect(storedChange(schema, source, target), (edit) => {
    (edit.operation === 'delete' ? deletions : others).push(edit);
  });
  return deletions.concat(others);
}

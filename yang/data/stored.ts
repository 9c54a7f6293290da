// Trees as they are stored, where setting a leaf to its default value is a change like any other.

import { due, type Work } from '../../base/index.js';
import type { NodeSchema } from '../schema/model.js';
import { isParent } from '../schema/navigate.js';
import { Change } from './change.js';
import { Cursor, type TreeContext } from './cursor.js';
import type { Node } from './node.js';

const STORED: TreeContext = {};

export function storedCursor(schema: NodeSchema, tree: Node): Cursor {
  return new Cursor(schema, tree, undefined, STORED);
}

export function storedChange(schema: NodeSchema, before: Node, after: Node): Change {
  return new Change(storedCursor(schema, before), storedCursor(schema, after));
}

/** The first instance that is created, deleted, moved or given another value, among those that count. */
export function* firstDifference(
  change: Change,
  counts = (_: Change): boolean => true,
): Work<Change | undefined> {
  if (!change.before || !change.after || change.moved || !isParent(change.schema))
    return counts(change) ? change : undefined;
  for (const child of change.schema.children) {
    if (!change.mayDifferAt(child)) continue;
    for (const below of yield* change.changesOf(child)) {
      const found = yield* firstDifference(below, counts);
      if (found) return found;
      if (due()) yield;
    }
  }
  return undefined;
}

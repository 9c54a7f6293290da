import { due, type Work } from '../../base/index.js';
import { type Access, mayShow } from '../../datastore/index.js';
import type { Change } from '../../yang/index.js';
import { firstDifference, isParent } from '../../yang/index.js';

/** Whether a reader could tell the two versions apart. */
export function* isVisiblyChanged(change: Change, access: Access): Work<boolean> {
  const { schema, before, after, moved } = change;
  const path = change.cursor.path();
  if (path.length > 0 && !mayShow(access, path)) return false;
  if (access.permitsSubtree('read', path)) return (yield* firstDifference(change)) !== undefined;
  if (!isParent(schema)) return true;
  // A container without presence shows only through its children (RFC 7950 §7.5.1).
  const showsItself = schema.kind !== 'container' || schema.presence;
  if (showsItself && (!before || !after || moved)) return true;
  for (const child of schema.children) {
    for (const below of yield* change.changesOf(child)) {
      if (yield* isVisiblyChanged(below, access)) return true;
      if (due()) yield;
    }
  }
  return false;
}

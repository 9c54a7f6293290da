import { type Access, maySee } from '../../../datastore/access.js';
import type { Cursor } from '../../../yang/data/cursor.js';
import { findChild } from '../../../yang/schema/navigate.js';

/** Whether the user may read all of these children of a context, be they there or not. */
export function maySeeParts(access: Access, context: Cursor, names: readonly string[]): boolean {
  const path = context.path();
  return (
    maySee(access, path) &&
    names.every((name) => {
      const schema = findChild(context.schema, name);
      return schema !== undefined && access.permitsSubtree('read', [...path, { schema }]);
    })
  );
}

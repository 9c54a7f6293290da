import type { Access } from '../../../datastore/access.js';
import type { Cursor } from '../../../yang/data/cursor.js';
import { findChild } from '../../../yang/schema/navigate.js';
import { mayReadAll } from '../../access.js';

/** Whether the user may read all of these children of a context, be they there or not. */
export function maySeeParts(access: Access, context: Cursor, names: readonly string[]): boolean {
  return names.every((name) => {
    const schema = findChild(context.schema, name);
    return schema !== undefined && mayReadAll(access, [[...context.path(), { schema }]]);
  });
}

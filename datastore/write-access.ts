// RFC 8341 §3.2.5 to §3.2.8: a write needs the right to make each difference that it makes.

import { due, type Work } from '../base/index.js';
import type { Change, Cursor, DataSchema, Entries, Node, RepeatedSchema, Schema } from '../yang/index.js';
import {
  describePath,
  failingWhen,
  hasData,
  type InstancePath,
  isNonPresence,
  isParent,
  isRepeated,
  Refusal,
  rootCursor,
  stepTo,
  storedChange,
} from '../yang/index.js';
import { type Access, maySee, type Permission } from './access.js';
import { WITHHELD } from './redact.js';

const WRITES: readonly Permission[] = ['create', 'update', 'delete'];

function permissionFor({ before, after, schema }: Change): Permission | undefined {
  // A non-presence container comes and goes with its content, and means nothing by itself.
  if (schema.kind === 'root' || isNonPresence(schema)) return undefined;
  if (!before) return 'create';
  if (!after) return 'delete';
  return schema.kind === 'leaf' || schema.kind === 'anydata' ? 'update' : undefined;
}

/** Whether a child is gone because its `when` became false, or because another case was written. */
function isSideEffect(parent: Change, child: DataSchema, newRoot: Cursor): boolean {
  if (child.whens.length === 0 && child.cases.length === 0) return false;
  const after = newRoot.follow(parent.cursor.path());
  if (!after || after.node[child.slot] !== undefined) return false;
  const displaced = child.cases.some((own) =>
    own.choice.cases.some((other) => other !== own && hasData(other, after.node)),
  );
  return displaced || failingWhen(after, child) !== undefined;
}

/**
 * Whether the entries that the user may not update keep their order among themselves. When two entries
 * change places, the diff may blame either, though moving the other has the same result.
 */
function* keepsProtectedOrder(access: Access, parent: Change, list: RepeatedSchema): Work<boolean> {
  const path = parent.cursor.path();
  const before = parent.before?.slot(list) as Entries;
  const after = parent.after?.slot(list) as Entries;
  let previous: Node | undefined;
  for (const entry of after) {
    if (due()) yield;
    const old = before.get(entry);
    if (!old || access.permits('update', [...path, stepTo(list, entry)])) continue;
    if (previous && before.compare(previous, old) > 0) return false;
    previous = old;
  }
  return true;
}

function denial(access: Access, permission: Permission, path: InstancePath): Refusal {
  access.noteDeniedWrite();
  // Even the kind of right that is missing would tell whether a hidden node exists.
  if (!maySee(access, path)) return new Refusal(WITHHELD);
  const message = `You have no right to ${permission} ${describePath(path)}.`;
  return new Refusal({ tag: 'access-denied', path, message });
}

function* check(access: Access, newRoot: Cursor, change: Change): Work {
  const path = change.cursor.path();
  const needed: readonly Permission[] = !change.before ? ['create'] : !change.after ? ['delete'] : WRITES;
  if (needed.every((permission) => access.permitsSubtree(permission, path))) return;
  const permission = permissionFor(change);
  if (permission && !access.permits(permission, path)) throw denial(access, permission, path);
  if (!isParent(change.schema)) return;
  for (const child of change.schema.children) {
    if (change.before?.node[child.slot] === change.after?.node[child.slot]) continue;
    if (!isSideEffect(change, child, newRoot)) yield* checkInstances(access, newRoot, change, child);
  }
}

function* checkInstances(access: Access, newRoot: Cursor, parent: Change, child: DataSchema): Work {
  let blamed: InstancePath | undefined;
  for (const change of yield* parent.changesOf(child)) {
    if (change.moved && !access.permits('update', change.cursor.path())) blamed ??= change.cursor.path();
    yield* check(access, newRoot, change);
    if (due()) yield;
  }
  if (blamed && isRepeated(child) && !(yield* keepsProtectedOrder(access, parent, child))) {
    throw denial(access, 'update', blamed);
  }
}

export function checkWriteAccess(access: Access, schema: Schema, before: Node, after: Node): Work {
  return check(access, rootCursor(schema, after), storedChange(schema, before, after));
}

// RFC 8341 §3.2.5 to §3.2.8: a write needs the right to make each difference that it makes.
import { rootCursor } from '../yang/accessible-tree.js';
import type { Change } from '../yang/data/change.js';
import { hasData } from '../yang/data/choice.js';
import type { Cursor } from '../yang/data/cursor.js';
import { type DataError, Refusal } from '../yang/data/errors.js';
import type { Node } from '../yang/data/node.js';
import { describePath, type InstancePath } from '../yang/data/path.js';
import { storedChange } from '../yang/data/stored.js';
import type { DataSchema, Schema } from '../yang/schema/model.js';
import { isParent } from '../yang/schema/navigate.js';
import { due, type Work } from '../yang/work.js';
import { failingWhen } from '../yang/xpath/when.js';
import { type Access, maySee, type Permission } from './access.js';

const WRITES: readonly Permission[] = ['create', 'update', 'delete'];

function permissionFor({ before, after, moved, schema }: Change): Permission | undefined {
  // A non-presence container comes and goes with its content, and means nothing by itself.
  if (schema.kind === 'root' || (schema.kind === 'container' && !schema.presence)) return undefined;
  if (!before) return 'create';
  if (!after) return 'delete';
  return moved || !isParent(schema) ? 'update' : undefined;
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

/** As much of the path as the user may see. */
function visiblePart(access: Access, path: InstancePath): InstancePath {
  const hidden = path.findIndex((_, index) => !access.permits('read', path.slice(0, index + 1)));
  return hidden < 0 ? path : path.slice(0, hidden);
}

function denial(access: Access, permission: Permission, path: InstancePath): Refusal {
  const visible = visiblePart(access, path);
  const what =
    visible.length === path.length
      ? describePath(path)
      : `data that you may not read, below ${describePath(visible)}`;
  access.noteDeniedWrite();
  return new Refusal({
    tag: 'access-denied',
    path: visible.length > 0 ? visible : undefined,
    message: `You have no right to ${permission} ${what}.`,
  });
}

export function* checkWriteAccess(access: Access, schema: Schema, before: Node, after: Node): Work {
  const newRoot = rootCursor(schema, after);
  function* check(change: Change): Work {
    const path = change.cursor.path();
    const needed: readonly Permission[] = !change.before ? ['create'] : !change.after ? ['delete'] : WRITES;
    if (needed.every((permission) => access.permitsSubtree(permission, path))) return;
    const permission = permissionFor(change);
    if (permission && !access.permits(permission, path)) throw denial(access, permission, path);
    if (!isParent(change.schema)) return;
    for (const child of change.schema.children) {
      if (change.before?.node[child.slot] === change.after?.node[child.slot]) continue;
      if (isSideEffect(change, child, newRoot)) continue;
      for (const below of yield* change.changesOf(child)) {
        yield* check(below);
        if (due()) yield;
      }
    }
  }
  yield* check(storedChange(schema, before, after));
}

/** RFC 8341 §3.4.3: errors about data that the user may not read are replaced by one that tells nothing. */
export function redact(error: unknown, access: Access): unknown {
  if (!(error instanceof Refusal)) return error;
  const isVisible = ({ path = [], mentions = [] }: DataError): boolean =>
    [path, ...mentions].every((each) => maySee(access, each));
  const visible = error.errors.filter(isVisible);
  if (visible.length === error.errors.length) return error;
  const message = 'The request is refused because of data that you may not read.';
  return new Refusal([...visible, { tag: 'access-denied', message }]);
}

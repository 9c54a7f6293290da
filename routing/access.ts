// Whether a user may read the configuration that an operation's answer tells of. Rights are judged by
// path and not by what is stored, so that neither a refusal nor a gap in a report tells of hidden data.
import { type Access, maySee } from '../datastore/access.js';
import type { Cursor } from '../yang/data/cursor.js';
import { Refusal } from '../yang/data/errors.js';
import { describePath, type InstancePath } from '../yang/data/path.js';
import type { NodeSchema } from '../yang/schema/model.js';
import { findDescendant, lineageOf } from '../yang/schema/navigate.js';
import type { Value } from '../yang/value.js';

/** One entry if keys are given, and otherwise every one. Undefined if the schema lacks the place. */
export function pathAt(root: NodeSchema, place: string, keys: readonly Value[]): InstancePath | undefined {
  const target = findDescendant(root, place);
  return (
    target &&
    lineageOf(target).map((schema) => (schema === target && keys.length > 0 ? { schema, keys } : { schema }))
  );
}

/** With all that could be below them. */
export function mayReadAll(access: Access, paths: readonly InstancePath[]): boolean {
  return paths.every((path) => maySee(access, path) && access.permitsSubtree('read', path));
}

export class ReaderRights {
  constructor(
    readonly root: Cursor,
    private readonly access: Access,
  ) {}

  /** Refuses unless all at this schema path may be read: one entry if keys are given, and otherwise every one. */
  demand(place: string, ...keys: Value[]): void {
    const path = pathAt(this.root.schema, place, keys);
    if (path) this.demandPath(path);
  }

  demandPath(path: InstancePath): void {
    if (mayReadAll(this.access, [path])) return;
    const message = `The answer depends on ${describePath(path)}, and you may not read all of that.`;
    throw new Refusal({ tag: 'access-denied', message });
  }
}

import { type Access, maySee } from '../../../datastore/access.js';
import type { Cursor } from '../../../yang/data/cursor.js';
import { Refusal } from '../../../yang/data/errors.js';
import { describePath, type InstancePath } from '../../../yang/data/path.js';
import { findDescendant, lineageOf } from '../../../yang/schema/navigate.js';
import type { Value } from '../../../yang/value.js';

/** Judges by path and not by what is stored, so that a refusal does not tell of hidden data either. */
export class ReaderRights {
  constructor(
    readonly root: Cursor,
    private readonly access: Access,
  ) {}

  /** Refuses unless all at this schema path may be read: one entry if keys are given, and otherwise every one. */
  demand(place: string, ...keys: Value[]): void {
    const target = findDescendant(this.root.schema, place);
    if (!target) return;
    this.demandPath(
      lineageOf(target).map((schema) =>
        schema === target && keys.length > 0 ? { schema, keys } : { schema },
      ),
    );
  }

  demandPath(path: InstancePath): void {
    if (maySee(this.access, path) && this.access.permitsSubtree('read', path)) return;
    const message = `The answer depends on ${describePath(path)}, and you may not read all of that.`;
    throw new Refusal({ tag: 'access-denied', message });
  }
}

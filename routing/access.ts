// Other names for what datastore/disclosure.ts has.
import type { Access } from '../datastore/access.js';
import { demandReadable, mention } from '../datastore/disclosure.js';
import type { Cursor } from '../yang/data/cursor.js';
import type { InstancePath } from '../yang/data/path.js';
import type { Schema } from '../yang/schema/model.js';
import type { Value } from '../yang/value.js';

export { mayReadAll } from '../datastore/disclosure.js';

export function pathAt(root: Schema, place: string, keys: readonly Value[]): InstancePath | undefined {
  return mention(root, place, ...keys)[0];
}

export class ReaderRights {
  constructor(
    readonly root: Cursor,
    private readonly access: Access,
  ) {}

  demand(place: string, ...keys: Value[]): void {
    demandReadable(this.access, mention(this.root, place, ...keys));
  }

  demandPath(path: InstancePath): void {
    if (path.length > 0) demandReadable(this.access, [path]);
  }
}

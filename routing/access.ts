// Other names for what datastore/disclosure.ts has.
import { mention } from '../datastore/disclosure.js';
import type { InstancePath } from '../yang/data/path.js';
import type { Schema } from '../yang/schema/model.js';
import type { Value } from '../yang/value.js';

export { mayReadAll, ReaderRights } from '../datastore/disclosure.js';

export function pathAt(root: Schema, place: string, keys: readonly Value[]): InstancePath | undefined {
  return mention(root, place, ...keys)[0];
}

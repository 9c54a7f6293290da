// The configuration that fills an empty store.
import { treeOf } from '../../yang/data/edit.js';
import { ErrorList } from '../../yang/data/errors.js';
import type { Fragment } from '../../yang/data/fragment.js';
import type { Schema } from '../../yang/schema/model.js';
import { checkExpressibleInXml } from '../../yang/xml/expressible.js';
import type { ConfigFiles } from './files.js';

/** Clients read XML, so a value that only JSON can express would come back to them as another. */
export function initialFragments(schema: Schema, files: ConfigFiles): Fragment[] {
  const fragments = files.fragments();
  const errors = new ErrorList(schema.limits);
  checkExpressibleInXml(schema, treeOf(schema, fragments), errors.report);
  errors.throwIfAny();
  return fragments;
}

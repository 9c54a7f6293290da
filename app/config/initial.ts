// The configuration that fills an empty store.

import type { Fragment, Schema } from '../../yang/index.js';
import { checkExpressibleInXml, ErrorList, treeOf } from '../../yang/index.js';
import type { ConfigFiles } from './files.js';

/** Clients read XML, so a value that only JSON can express would come back to them as another. */
export function initialFragments(schema: Schema, files: ConfigFiles): Fragment[] {
  const fragments = files.fragments();
  const errors = new ErrorList(schema.limits);
  checkExpressibleInXml(schema, treeOf(schema, fragments), errors.report);
  errors.throwIfAny();
  return fragments;
}

import type { Work } from '../base/index.js';
import { settleWhens } from '../validation/index.js';
import type { Fragment, InstancePath, Schema } from '../yang/index.js';
import {
  applyEdit,
  type DefaultOperation,
  EMPTY_NODE,
  ErrorList,
  FragmentIndex,
  type Node,
} from '../yang/index.js';

export interface Edit {
  /** Applied in order. */
  readonly fragments: readonly Fragment[];
  readonly defaultOperation?: DefaultOperation | undefined;
}

/** Returns a test of whether the fragments name the node at a path. */
export function namedBy(fragments: readonly Fragment[]): (path: InstancePath) => boolean {
  const index = new FragmentIndex();
  return (path) => fragments.some((fragment) => index.along(fragment, path).length === path.length);
}

/** One edit of a datastore, whole or not at all, with its side effects (RFC 7950 §8.2, §8.3.2). */
export function* editTree(schema: Schema, before: Node, { fragments, defaultOperation }: Edit): Work<Node> {
  const errors = new ErrorList(schema.limits);
  const { report } = errors;
  const replacing = defaultOperation === 'replace';
  // A single fragment replaces in place, so that what stays the same is shared with the old tree.
  let after = replacing && fragments.length !== 1 ? EMPTY_NODE : before;
  for (const fragment of fragments) {
    after = yield* applyEdit(schema, after, fragment, {
      report,
      defaultOperation: replacing && fragments.length > 1 ? 'merge' : defaultOperation,
      refuseAnnotations: true,
    });
  }
  errors.throwIfAny();
  const settled = yield* settleWhens(schema, { before, after, isWritten: namedBy(fragments), report });
  errors.throwIfAny();
  return settled;
}

import { settleWhens } from '../validation/settle-whens.js';
import { applyEdit, type DefaultOperation } from '../yang/data/edit.js';
import { keyText } from '../yang/data/entries/key-order.js';
import { ErrorList } from '../yang/data/errors.js';
import { contentOf, type Fragment, type FragmentEntry } from '../yang/data/fragment.js';
import { EMPTY_NODE, type Node } from '../yang/data/node.js';
import type { InstancePath } from '../yang/data/path.js';
import type { DataSchema, Schema } from '../yang/schema/model.js';
import type { Work } from '../yang/work.js';

export interface Edit {
  /** Applied in order. */
  readonly fragments: readonly Fragment[];
  readonly defaultOperation?: DefaultOperation | undefined;
}

/** Returns a test of whether the fragments name the node at a path. */
function namedBy(fragments: readonly Fragment[]): (path: InstancePath) => boolean {
  const lists = new Map<readonly FragmentEntry[], Map<string, Fragment>>();
  const entryOf = (list: readonly FragmentEntry[], keys: Node): Fragment | undefined => {
    const entries =
      lists.get(list) ??
      new Map(list.map(contentOf).map((entry) => [keyText(entry as Node, keys.length), entry]));
    lists.set(list, entries);
    return entries.get(keyText(keys, keys.length));
  };
  const names = (fragment: Fragment, path: InstancePath): boolean => {
    let item: unknown = fragment;
    for (const { schema, keys } of path) {
      item = contentOf((item as Fragment)[(schema as DataSchema).slot]);
      if (item !== undefined && keys) item = entryOf(item as FragmentEntry[], keys);
      if (item === undefined) return false;
    }
    return true;
  };
  return (path) => fragments.some((fragment) => names(fragment, path));
}

/** One edit of a datastore, whole or not at all, with its side effects (RFC 7950 §8.2, §8.3.2). */
export function* editTree(schema: Schema, before: Node, { fragments, defaultOperation }: Edit): Work<Node> {
  const errors = new ErrorList();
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

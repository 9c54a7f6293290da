import type { Work } from '../../../base/index.js';
import type { Change } from '../../../yang/index.js';
import { findChild } from '../../../yang/index.js';

/** The changed entries of the list or leaf-list that the names lead to, through containers. */
export function* changedEntries(from: Change, names: string): Work<Iterable<Change>> {
  const slash = names.lastIndexOf('/');
  const parent = slash < 0 ? from : from.at(names.slice(0, slash)).next().value;
  const list = parent && findChild(parent.schema, names.slice(slash + 1));
  return parent && list ? yield* parent.changesOf(list) : [];
}

/** Of a set, a policy or a statement: its first key. */
export function nameOf({ cursor }: Change): string {
  return String(cursor.node[0]);
}

import type { Work } from '../../../base/index.js';
import type { Change } from '../../../yang/index.js';
import { findLine } from '../../../yang/index.js';

/** The changed entries of the list or leaf-list that the names lead to, through containers. */
export function* changedEntries(from: Change, names: string): Work<Iterable<Change>> {
  const line = findLine(from.schema, names);
  const list = line.at(-1);
  let parent: Change | undefined = from;
  for (const container of line) if (container !== list) parent = parent?.of(container);
  return parent && list ? yield* parent.changesOf(list) : [];
}

/** Of a set, a policy or a statement: its first key. */
export function nameOf({ cursor }: Change): string {
  return String(cursor.node[0]);
}

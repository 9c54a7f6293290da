// The edit list of netconf-config-change (RFC 6470 §2.2).

import { due, type Work } from '../../base/index.js';
import { type Access, mayReadAll, maySee, operationOf } from '../../datastore/index.js';
import type { Change, Cursor, JsonObject, NodeSchema, Value } from '../../yang/index.js';
import {
  formatPath,
  type InstancePath,
  isParent,
  isRepeated,
  keysAlong,
  pathTo,
  stepTo,
} from '../../yang/index.js';

const MOST_EDITS = 100;

/** The operations of a YANG patch, as those of <edit-config>. */
const IN_NETCONF = {
  create: 'create',
  insert: 'create',
  delete: 'delete',
  replace: 'replace',
  move: 'merge',
} as const;

export interface EditRecord {
  readonly target: InstancePath;
  /** `merge` stands for a move, or for all the changes below the target. */
  readonly operation: 'create' | 'delete' | 'replace' | 'merge';
}

/** Most edits that are found give way to others, and never need their path. */
interface FoundEdit extends Pick<EditRecord, 'operation'> {
  readonly target: Cursor;
}

/** An instance-identifier has no way to write a key that holds both kinds of quote. */
function isNameable({ target }: FoundEdit): boolean {
  const isQuotable = (key: Value): boolean =>
    typeof key !== 'string' || !key.includes("'") || !key.includes('"');
  return !isRepeated(target.schema) || (stepTo(target.schema, target.node).keys ?? []).every(isQuotable);
}

/** The topmost nodes that have changed. Where they are too many, an ancestor stands for them. */
export function* editsOf(change: Change): Work<EditRecord[]> {
  return (yield* findEdits(change)).map(({ target, operation }) => ({ target: target.path(), operation }));
}

function* findEdits(change: Change): Work<FoundEdit[]> {
  const operation = operationOf(change);
  const whole: FoundEdit = {
    target: change.cursor,
    operation: operation ? IN_NETCONF[operation] : 'merge',
  };
  if (operation || !isParent(change.schema)) return [whole];
  const groups: { readonly summary: FoundEdit; edits: readonly FoundEdit[] }[] = [];
  for (const child of change.schema.children) {
    if (!change.mayDifferAt(child)) continue;
    for (const below of yield* change.changesOf(child)) {
      if (due()) yield;
      const edits = yield* findEdits(below);
      if (edits.length === 0) continue;
      const summary: FoundEdit = { target: below.cursor, operation: 'merge' };
      if (groups.push({ summary, edits }) > MOST_EDITS || !isNameable(summary)) return [whole];
    }
  }
  let count = groups.reduce((sum, { edits }) => sum + edits.length, 0);
  for (const group of groups.toSorted((a, b) => b.edits.length - a.edits.length)) {
    if (count <= MOST_EDITS) break;
    count -= group.edits.length - 1;
    group.edits = [group.summary];
  }
  return groups.flatMap(({ edits }) => edits);
}

/** As the replay log keeps it, in a third of the memory. */
interface CompactEdit extends Pick<EditRecord, 'operation'> {
  readonly node: NodeSchema | undefined;
  readonly keys: readonly Value[];
}

export function compacted({ target, operation }: EditRecord): CompactEdit {
  // The copy has no spare slots.
  return { node: target.at(-1)?.schema, keys: keysAlong(target).slice(), operation };
}

/** Leaves out the edits of data that the reader may not see. */
export function editsFor(reader: Access, edits: readonly CompactEdit[]): JsonObject[] {
  return edits
    .map(({ node, keys, operation }) => ({ target: node ? pathTo(node, keys) : [], operation }))
    .filter(({ target }) => maySee(reader, target))
    .map(({ target, operation }) => {
      // Naming a node that is partly hidden would tell that the hidden part has changed.
      const isNamed = target.length > 0 && (operation !== 'merge' || mayReadAll(reader, [target]));
      return { target: isNamed ? formatPath(target) : undefined, operation };
    });
}

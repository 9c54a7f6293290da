import type { Cursor, DataError, LeafSchema } from '../yang/index.js';
import { depthOf, describePath, pathOfSchema, valueText } from '../yang/index.js';

/** The leaves of one `unique` statement. */
export type Unique = readonly LeafSchema[];

function leavesOf(entry: Cursor, unique: Unique): Cursor[] {
  const depth = depthOf(entry.schema);
  return unique.flatMap((leaf) => entry.follow(pathOfSchema(leaf).slice(depth)) ?? []);
}

/** The entry's values as one text. An entry that lacks one of them is exempt (RFC 7950 §7.8.3). */
export function uniqueText(entry: Cursor, unique: Unique): string | undefined {
  const leaves = leavesOf(entry, unique);
  return leaves.length === unique.length ? JSON.stringify(leaves.map(({ value }) => value)) : undefined;
}

/** RFC 7950 §15.1. */
export function uniqueError(entry: Cursor, first: Cursor, unique: Unique): DataError {
  const leaves = leavesOf(entry, unique);
  const values = leaves
    .map(({ value }, index) => `${unique[index]?.name} "${valueText(value)}"`)
    .join(' and ');
  const path = entry.path();
  const firstPath = first.path();
  const nonUnique = leaves.map((leaf) => leaf.path());
  return {
    tag: 'operation-failed',
    appTag: 'data-not-unique',
    path,
    mentions: [firstPath, ...nonUnique],
    info: { nonUnique },
    message: `${describePath(path)} has ${values}, as ${describePath(firstPath.slice(-1))} does, but that must be unique.`,
  };
}

// Derived data (state, a notification, an operation's output, an error) declares the data that it tells of as
// its mentions. It is withheld from a user who may not read them all.

import type { Schema, Value } from '../yang/index.js';
import {
  Cursor,
  describePath,
  findLine,
  type InstancePath,
  isRepeated,
  keyCount,
  type PathStep,
  Refusal,
} from '../yang/index.js';
import { type Access, maySee } from './access.js';

/**
 * A path stands for a node and all that could be below it. It is judged by the rules alone, so the verdict tells
 * nothing of what is stored. To mention only an entry's name, give the path of a key.
 * A cursor stands for what an instance holds, so rules for nodes that it lacks do not count against it.
 */
export type Mention = InstancePath | Cursor;

/** A function is not called for a user who may read everything. */
export type Mentions = Iterable<Mention> | (() => Iterable<Mention>);

/** Stands in for a reason that is withheld. */
export const WITHHELD_REASON = 'The details concern data that you may not read.';

/**
 * The node that `place` leads to, as a list of one path, or of none if the schema lacks it. The lists on the way
 * take `keys` in order, and a list that is left without keys stands for all of its entries.
 */
export function mention(from: Cursor | Schema, place: string, ...keys: readonly Value[]): InstancePath[] {
  const [start, above] = from instanceof Cursor ? [from.schema, from.path()] : [from, []];
  const line = findLine(start, place);
  if (line.length === 0) return [];
  const rest = [...keys];
  const steps = line.map(
    (schema): PathStep =>
      isRepeated(schema) && rest.length > 0 ? { schema, keys: rest.splice(0, keyCount(schema)) } : { schema },
  );
  return [[...above, ...steps]];
}

export function readsEverything(access: Access): boolean {
  return access.permitsSubtree('read', []);
}

/** Whether the user may read an instance and all that it holds. */
function mayReadStored(access: Access, cursor: Cursor): boolean {
  const readable = (node: Cursor): boolean => {
    const path = node.path();
    if (access.permitsSubtree('read', path)) return true;
    if (!node.implicit && path.length > 0 && !access.permits('read', path)) return false;
    for (const child of node.children()) if (!readable(child)) return false;
    return true;
  };
  return maySee(access, cursor.path()) && readable(cursor);
}

function mayRead(access: Access, mentioned: Mention): boolean {
  if (mentioned instanceof Cursor) return mayReadStored(access, mentioned);
  const isLeaf = mentioned.at(-1)?.schema.kind === 'leaf';
  return (isLeaf || access.permitsSubtree('read', mentioned)) && maySee(access, mentioned);
}

/** Whether a user may have the derived data that has these mentions. */
export function mayReadAll(access: Access, mentions: Mentions): boolean {
  if (readsEverything(access)) return true;
  for (const mentioned of typeof mentions === 'function' ? mentions() : mentions) {
    if (!mayRead(access, mentioned)) return false;
  }
  return true;
}

/** The value, for a user who may read its mentions. */
export function ifReadable<T>(access: Access, value: T | undefined, mentions: Mentions): T | undefined {
  return value !== undefined && mayReadAll(access, mentions) ? value : undefined;
}

/**
 * Refuses an operation whose answer has a mention that the caller may not read. The refusal names the first such
 * mention, so its keys must come from the request, or from data that an earlier mention covers.
 */
export function demandReadable(access: Access, mentions: Iterable<InstancePath>): void {
  for (const path of mentions) {
    if (mayReadAll(access, [path])) continue;
    const message = `The answer depends on ${describePath(path)}, and you may not read all of that.`;
    throw new Refusal({ tag: 'access-denied', message });
  }
}

/** A caller's rights over the configuration that an operation works on. */
export class ReaderRights {
  constructor(
    readonly root: Cursor,
    private readonly access: Access,
  ) {}

  /** Refuses unless the caller may read what `mention` makes of the place and the keys. */
  demand(place: string, ...keys: Value[]): void {
    demandReadable(this.access, mention(this.root, place, ...keys));
  }

  demandPath(path: InstancePath): void {
    if (path.length > 0) demandReadable(this.access, [path]);
  }
}

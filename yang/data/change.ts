import { isDeepStrictEqual } from 'node:util';
import { runToEnd, type Work } from '../../base/index.js';
import type { DataSchema, NodeSchema, RepeatedSchema } from '../schema/model.js';
import { depthOf, findLine, isParent, isRepeated } from '../schema/navigate.js';
import type { Cursor, TreeContext } from './cursor.js';
import { emptyEntries } from './entries.js';
import type { Entries, EntryChange, Slot } from './node.js';

/**
 * One instance in two versions of a tree. This is the diff: it is worked out as it is walked, and never
 * enters what the versions share. Like a cursor it sees defaults, but only those below an instance that
 * itself differs. An instance that was rebuilt to the same content has no changed leaves.
 */
export class Change {
  /** The instance as it is, or else as it was. */
  readonly cursor: Cursor;
  /** The root has depth 0. */
  readonly depth: number;

  constructor(
    readonly before: Cursor | undefined,
    readonly after: Cursor | undefined,
    readonly parent?: Change,
    /** An entry of a user-ordered list whose place among the others has changed. */
    readonly moved = false,
  ) {
    const cursor = after ?? before;
    if (!cursor) throw new Error('A change needs an instance on one side.');
    this.cursor = cursor;
    this.depth = parent ? parent.depth + 1 : depthOf(cursor.schema);
  }

  get schema(): NodeSchema {
    return this.cursor.schema;
  }

  /** The change of a container, leaf or anydata child, if it has one. */
  of(child: DataSchema): Change | undefined {
    const before = this.before?.instance(child);
    const after = this.after?.instance(child);
    return isSame(child, before?.data, after?.data) ? undefined : new Change(before, after, this);
  }

  /** False if a child is sure to be the same on both sides. It spares a walk of all children a generator for each. */
  mayDifferAt(child: DataSchema): boolean {
    const { before, after } = this;
    if (!before || !after || before.node[child.slot] !== after.node[child.slot]) return true;
    // What is not stored may still be there, as a default or as state.
    return !isStoredOnly(before.tree) || !isStoredOnly(after.tree);
  }

  /** The changed entries of a list, in the order that `EntryChange` describes. Other children have at most one. */
  *changesOf(child: DataSchema): Work<Iterable<Change>> {
    if (!isRepeated(child)) {
      const change = this.of(child);
      return change ? [change] : [];
    }
    const before = this.before?.slot(child) as Entries | undefined;
    const after = this.after?.slot(child) as Entries | undefined;
    if (before === after) return [];
    if (before && after) return this.wrap(child, yield* after.changesSince(before));
    return this.wrap(child, oneSided(before ?? emptyEntries(child), after ?? emptyEntries(child)));
  }

  /** The changes of the instances that the names lead to, through containers and lists alike. */
  at(names: string): Generator<Change, undefined> {
    const line = findLine(this.schema, names);
    return line.length > 0 ? this.along(line, 0) : NO_CHANGES;
  }

  touches(names: string): boolean {
    return !this.at(names).next().done;
  }

  /** The changes of all children, in schema order. */
  *children(): Generator<Change, undefined> {
    if (!isParent(this.schema)) return;
    for (const child of this.schema.children) yield* runToEnd(this.changesOf(child));
  }

  /** A commit asks about many places that it has not touched, and those cost no generator. */
  private along(line: readonly DataSchema[], index: number): Generator<Change, undefined> {
    const child = line[index];
    if (!child) return only(this);
    if (isRepeated(child)) return this.alongEntries(line, index);
    return this.of(child)?.along(line, index + 1) ?? NO_CHANGES;
  }

  private *alongEntries(line: readonly DataSchema[], index: number): Generator<Change, undefined> {
    for (const entry of runToEnd(this.changesOf(line[index] as DataSchema)))
      yield* entry.along(line, index + 1);
  }

  private *wrap(list: RepeatedSchema, changes: Iterable<EntryChange>): Generator<Change> {
    for (const { before, after, moved } of changes) {
      if (list.kind === 'leaf-list' && before && after && !moved) continue;
      yield new Change(
        before && this.before?.at(list, before),
        after && this.after?.at(list, after),
        this,
        moved,
      );
    }
  }
}

function* only(...changes: Change[]): Generator<Change, undefined> {
  yield* changes;
}

/** A generator that has ended can be walked any number of times. */
const NO_CHANGES = only();
NO_CHANGES.next();

function isStoredOnly({ conditions, state }: TreeContext): boolean {
  return !conditions && !state;
}

function* oneSided(removed: Entries, added: Entries): Generator<EntryChange> {
  for (const before of removed) yield { before, after: undefined, moved: false };
  for (const after of added) yield { before: undefined, after, moved: false };
}

export function isSame(schema: DataSchema, a: Slot | undefined, b: Slot | undefined): boolean {
  return a === b || (schema.kind === 'anydata' && isDeepStrictEqual(a, b));
}

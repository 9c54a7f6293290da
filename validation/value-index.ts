import { SortedMap } from '../base/index.js';
import type { Cursor, DataSchema, Key, Value } from '../yang/index.js';
import { keyOrder, keysAlong, pathTo, startsWith } from '../yang/index.js';
import type { Unique } from './unique.js';

/** A leaf whose instances are indexed by value, or a `unique` whose entries are. */
type Indexed = DataSchema | Unique;

/** Rows of a value and then the keys that lead to an instance. They belong to one tree, and swap with it. */
export type Indexes = ReadonlyMap<Indexed, SortedMap<Key, undefined>>;

function keysTo(instance: Cursor): Value[] {
  return keysAlong(instance.path());
}

/** The indexes of the next tree, in the making. */
export class IndexDraft {
  private readonly own = new Map<Indexed, SortedMap<Key, undefined>>();

  constructor(private readonly previous: Indexes) {}

  add(index: Indexed, value: Value, instance: Cursor): void {
    const row = [value, ...keysTo(instance)];
    this.writable(index, row.length).set(row, undefined);
  }

  delete(index: Indexed, value: Value, instance: Cursor): void {
    const row = [value, ...keysTo(instance)];
    this.writable(index, row.length).delete(row);
  }

  has(index: Indexed, value: Value, below: Cursor): boolean {
    return !this.rows(index, value, below).next().done;
  }

  /** The instances of `schema` below a node that have the value. */
  *find(index: Indexed, schema: DataSchema, value: Value, below: Cursor): Generator<Cursor> {
    for (const row of this.rows(index, value, below)) yield* instanceAt(below.root, schema, row);
  }

  /** The instances of a leaf whose value starts with the text. */
  *findByPrefix(schema: DataSchema, text: string, root: Cursor): Generator<Cursor> {
    for (const row of this.readable(schema)?.keys([text]) ?? []) {
      if (typeof row[0] !== 'string' || !row[0].startsWith(text)) return;
      yield* instanceAt(root, schema, row);
    }
  }

  finish(): Indexes {
    return this.own.size === 0 ? this.previous : new Map([...this.previous, ...this.own]);
  }

  private *rows(index: Indexed, value: Value, below: Cursor): Generator<Key> {
    const leading = [value, ...keysTo(below)];
    for (const row of this.readable(index)?.keys(leading) ?? []) {
      if (!startsWith(row, leading)) return;
      yield row;
    }
  }

  private readable(index: Indexed): SortedMap<Key, undefined> | undefined {
    return this.own.get(index) ?? this.previous.get(index);
  }

  private writable(index: Indexed, width: number): SortedMap<Key, undefined> {
    let rows = this.own.get(index);
    if (!rows) {
      rows = this.previous.get(index)?.clone() ?? new SortedMap<Key, undefined>(undefined, keyOrder(width));
      this.own.set(index, rows);
    }
    return rows;
  }
}

function* instanceAt(root: Cursor, schema: DataSchema, row: Key): Generator<Cursor> {
  const instance = root.follow(pathTo(schema, row.slice(1) as Value[]));
  if (instance) yield instance;
}

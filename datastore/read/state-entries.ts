// The lists of state sources, as the entries of a tree. An entry is made when it is looked up or walked past.

import { runToEnd, type Work } from '../../base/index.js';
import type {
  Entries,
  EntriesDraft,
  EntryChange,
  Key,
  ListSchema,
  Node,
  RepeatedSchema,
  TypedSchema,
  Value,
} from '../../yang/index.js';
import {
  describePath,
  entriesOf,
  keyCount,
  keyOrder,
  keyText,
  mayRepeat,
  positionSlot,
  startsWith,
  stepTo,
  valueText,
} from '../../yang/index.js';
import type { StateListOptions, StateMembers, StateValue } from '../state-source.js';

export interface EntryMaker {
  /** The node is new, and the caller's to finish. */
  makeEntry(list: RepeatedSchema, given: StateValue): unknown[];
  /** Undefined for what is no value of the leaf's type. */
  canonical(leaf: TypedSchema, given: StateValue | undefined): Value | undefined;
  fail(problem: string): never;
}

abstract class StateEntries<Schema extends RepeatedSchema> implements Entries {
  protected readonly keyCount: number;

  constructor(
    protected readonly schema: Schema,
    protected readonly maker: EntryMaker,
  ) {
    this.keyCount = keyCount(schema);
  }

  abstract readonly size: number;
  abstract [Symbol.iterator](): Iterator<Node>;
  abstract get(key: Key): Node | undefined;
  abstract compare(a: Node, b: Node): number;

  *startingWith(keys: readonly Value[]): Iterable<Node> {
    for (const entry of this) if (startsWith(entry, keys)) yield entry;
  }

  previous(key: Key): Node | undefined {
    return entriesOf(this.schema, this).previous(key);
  }

  changesSince(before: Entries): Work<EntryChange[]> {
    return entriesOf(this.schema, this).changesSince(before);
  }

  edit(): EntriesDraft {
    return entriesOf(this.schema, this).edit();
  }

  protected describe(key: Key): string {
    return describePath([stepTo(this.schema, key)]);
  }
}

/** A `StateList`. It keeps nothing, and checks the order on which look-ups and filters rely. */
export class OnDemandEntries extends StateEntries<ListSchema> {
  readonly isIndexed: boolean;

  constructor(
    schema: ListSchema,
    maker: EntryMaker,
    private readonly list: StateListOptions<unknown>,
  ) {
    super(schema, maker);
    this.isIndexed = list.compare === undefined;
  }

  get size(): number {
    let size = 0;
    for (const _ of this) size++;
    return size;
  }

  [Symbol.iterator](): Iterator<Node> {
    return this.walk(undefined);
  }

  get(key: Key): Node | undefined {
    const values = this.keyValues(key);
    if (values.length < this.keyCount || !this.isCanonical(values)) return undefined;
    const item = this.list.entry(values);
    const entry = item === undefined ? undefined : this.make(item);
    if (!entry || startsWith(entry, values)) return entry;
    return this.maker.fail(`${this.describe(entry)} is given for ${this.describe(key)}.`);
  }

  override *startingWith(keys: readonly Value[]): Iterable<Node> {
    if (!this.isCanonical(keys)) return;
    if (keys.length === this.keyCount) yield* [this.get(keys)].filter((entry) => entry !== undefined);
    else if (!this.isIndexed) yield* super.startingWith(keys);
    else {
      for (const entry of this.walk(keys)) {
        if (!startsWith(entry, keys)) return;
        yield entry;
      }
    }
  }

  compare(a: Node, b: Node): number {
    return this.list.compare?.(this.keyValues(a), this.keyValues(b)) ?? keyOrder(this.keyCount)(a, b);
  }

  private *walk(after: readonly Value[] | undefined): Generator<Node> {
    let last: Node | undefined;
    for (const item of this.list.entries(after)) {
      const entry = this.make(item);
      if (!entry) continue;
      if (last && this.compare(last, entry) >= 0)
        this.maker.fail(`${this.describe(entry)} is out of order after ${this.describe(last)}.`);
      last = entry;
      if (!after || this.compare(after, entry) < 0) yield entry;
    }
  }

  private make(item: unknown): Node | undefined {
    const members = this.list.describe(item);
    return members && (this.maker.makeEntry(this.schema, members) as Node);
  }

  private keyValues(key: Key): Value[] {
    return key.slice(0, this.keyCount) as Value[];
  }

  private isCanonical(keys: readonly Value[]): boolean {
    return keys.every(
      (value, slot) => this.maker.canonical(this.schema.keys[slot] as TypedSchema, value ?? [null]) === value,
    );
  }
}

/** A search for more keys makes an index. */
const FEW_KEYS = 8;
/** A reader counts each pause that it is offered as one step. */
const COMPARED_PER_STEP = 64;
const PARSED_PER_STEP = 4;

/** An array, in the order given. */
export class ArrayEntries extends StateEntries<RepeatedSchema> {
  private readonly kept: (Node | undefined)[] | undefined;
  /** The positions of the entries that have been made, by key. */
  private positions: Map<string, number> | undefined;
  private hasSearched = false;

  /** With `keeps`, each entry is made once. */
  constructor(
    schema: RepeatedSchema,
    maker: EntryMaker,
    private readonly items: readonly StateValue[],
    keeps: boolean,
  ) {
    super(schema, maker);
    this.kept = keeps ? new Array(items.length) : undefined;
  }

  get size(): number {
    return this.items.length;
  }

  *[Symbol.iterator](): Iterator<Node> {
    for (let position = 0; position < this.size; position++) yield this.at(position);
  }

  at(position: number): Node {
    const known = this.kept?.[position];
    if (known) return known;
    const slots = this.maker.makeEntry(this.schema, this.items[position] ?? null);
    slots[positionSlot(this.schema)] = position;
    const entry = slots as Node;
    if (this.kept) this.kept[position] = entry;
    if (mayRepeat(this.schema)) return entry;
    const key = keyText(entry, this.keyCount);
    this.positions ??= new Map();
    if ((this.positions.get(key) ?? position) !== position)
      this.maker.fail(`${this.describe(entry)} is given twice.`);
    this.positions.set(key, position);
    return entry;
  }

  get(key: Key): Node | undefined {
    if (this.keyCount === 0) return undefined;
    const values = key.slice(0, this.keyCount) as Value[];
    const [entry] = mayRepeat(this.schema) ? this.startingWith(values) : runToEnd(this.find([values]));
    return entry;
  }

  *search(keys: readonly Key[]): Iterable<Node | undefined> {
    yield* yield* this.find(keys);
  }

  compare(a: Node, b: Node): number {
    const slot = positionSlot(this.schema);
    return (a[slot] as number) - (b[slot] as number);
  }

  /** The first search makes only the entries that it finds. A second one may be one of many, and makes them all. */
  private *find(keys: readonly Key[]): Work<Node[]> {
    const scans = !this.hasSearched && keys.length <= FEW_KEYS && this.positions?.size !== this.size;
    this.hasSearched = true;
    const found = scans ? yield* this.scan(keys) : yield* this.lookUp(keys);
    return Array.from(Uint32Array.from(new Set(found)).sort(), (position) => this.at(position));
  }

  private *lookUp(keys: readonly Key[]): Work<number[]> {
    for (let position = 0; position < this.size && this.positions?.size !== this.size; position++) {
      this.at(position);
      yield;
    }
    const found: number[] = [];
    for (const key of keys) {
      const position = this.positions?.get(keyText(key, this.keyCount));
      if (position !== undefined) found.push(position);
      yield;
    }
    return found;
  }

  /** Keys are nearly always given in canonical form, so they are parsed only if one is not found as it is. */
  private *scan(keys: readonly Key[]): Work<number[]> {
    const countTexts = (some: readonly Key[]): number =>
      new Set(some.map((key) => JSON.stringify((key.slice(0, this.keyCount) as Value[]).map(valueText))))
        .size;
    const asGiven = yield* this.match(keys, COMPARED_PER_STEP, (leaf, position) =>
      this.given(leaf, position),
    );
    if (countTexts(asGiven.map((position) => this.at(position))) === countTexts(keys)) return asGiven;
    return yield* this.match(
      keys,
      PARSED_PER_STEP,
      (leaf, position) =>
        this.maker.canonical(leaf, this.given(leaf, position)) ?? this.at(position)[leaf.slot],
    );
  }

  private *match(
    keys: readonly Key[],
    perStep: number,
    read: (leaf: TypedSchema, position: number) => unknown,
  ): Work<number[]> {
    const leaves = (this.schema as ListSchema).keys;
    const found: number[] = [];
    const values: unknown[] = [];
    const matches = (key: Key): boolean => values.every((value, slot) => value === key[slot]);
    for (let position = 0; position < this.size; position++) {
      for (const leaf of leaves) values[leaf.slot] = read(leaf, position);
      if (keys.some(matches)) found.push(position);
      if (position % perStep === 0) yield;
    }
    return found;
  }

  private given(key: TypedSchema, position: number): StateValue | undefined {
    return (this.items[position] as StateMembers | null | undefined)?.[key.name];
  }
}

// One instance of one snapshot, and what a read reports of it.

import { due, type Work } from '../../../base/index.js';
import type {
  Annotations,
  Cursor,
  DataSchema,
  DataWriter,
  Entries,
  Node,
  NodeSchema,
  ParentSchema,
  RepeatedSchema,
} from '../../../yang/index.js';
import {
  buildNode,
  emptyEntries,
  entriesOf,
  finish,
  isRepeated,
  keyCount,
  metadataOf,
  metadataSlot,
  pace,
  sortInSlices,
  withSlot,
} from '../../../yang/index.js';
import { Assembler } from '../assemble.js';
import type { Reading } from '../read.js';
import { type FilterScope, NO_SCOPE } from './scope.js';

export type Pair<T> = readonly [before: T, after: T];

/** An instance in one snapshot that the read reports, or passes on its way to what it may select. */
export interface Place {
  readonly reading: Reading;
  readonly cursor: Cursor;
  readonly scope: FilterScope;
  /** As the assembler counts it. */
  readonly depth: number;
}

/** An entry of a snapshot, and what is taken of it. */
export interface Part {
  readonly entry: Node;
  readonly taken: Node;
}

export function* enter(parent: Place, cursor: Cursor | undefined): Work<Place | undefined> {
  const { reading } = parent;
  if (!cursor || !reading.view.shows(cursor)) return undefined;
  const scope =
    parent.depth === Infinity ? NO_SCOPE : yield* pace(parent.scope.enter(cursor), reading.view.budget);
  const depth = scope.selects ? reading.maxDepth : Math.max(0, parent.depth - 1);
  if (depth === 0 && scope.parts.length === 0) return undefined;
  return { reading, cursor, scope: depth === Infinity ? NO_SCOPE : scope, depth };
}

function write({ reading, cursor, scope, depth }: Place, writer: DataWriter): Work {
  return new Assembler(reading.view, scope.nodes(cursor), reading.maxDepth, writer).write(cursor, depth);
}

/** All that is reported of a container, an entry or the root. */
export function* takeWhole(place: Place | undefined): Work<Node | undefined> {
  if (!place) return undefined;
  const { schema } = place.cursor;
  const holder = yield* buildNode({
    schema: (schema.parent ?? schema) as ParentSchema,
    writeTo: (writer) => write(place, writer),
  });
  if (!('slot' in schema)) return holder;
  const slot = holder[schema.slot];
  const [node] = slot && isRepeated(schema) ? (slot as Entries) : [slot as Node | undefined];
  return node;
}

/** It stops at the first thing that is written. */
export function* isReported(place: Place | undefined): Work<boolean> {
  if (!place) return false;
  const { view } = place.reading;
  if (place.depth > 0 && view.reporting.keeps(place.cursor)) return true;
  let hasWritten = false;
  const note = (): void => {
    hasWritten = true;
    view.budget.askForPause();
  };
  const noteAll = (): Work => finish(note());
  const work = write(place, { open: note, close: note, value: note, slot: noteAll, children: noteAll });
  while (!work.next().done && !hasWritten) yield;
  return hasWritten;
}

function annotate(
  holder: NodeSchema,
  node: Node,
  owner: NodeSchema,
  annotations: Annotations | undefined,
): Node {
  if (!annotations) return node;
  return withSlot(node, metadataSlot(holder), new Map(metadataOf(holder, node)).set(owner, annotations));
}

/** The children that are taken of a node, with its keys and annotations. */
export function complete({ reading, cursor }: Place, children: Node): Node {
  const { schema } = cursor;
  const node = [...children];
  for (let slot = 0; isRepeated(schema) && slot < keyCount(schema); slot++) node[slot] = cursor.node[slot];
  return annotate(schema, node, schema, reading.view.annotationsOf(cursor));
}

export function* listParts(
  parent: Place,
  list: RepeatedSchema,
  parts: readonly Part[],
): Work<Entries | undefined> {
  if (parts.length === 0) return undefined;
  const entries = parent.cursor.slot(list) as Entries;
  const { budget } = parent.reading.view;
  const sorted = yield* pace(
    sortInSlices(parts, (a, b) => entries.compare(a.entry, b.entry), budget),
    budget,
  );
  if (!list.config)
    return entriesOf(
      list,
      sorted.map(({ taken }) => taken),
    );
  const draft = emptyEntries(list).edit();
  for (const { taken } of sorted) {
    draft.set(taken);
    if (due()) yield;
  }
  return draft.finish();
}

/** For entries that cannot be paired, or that are all defaults or none. */
export function* takeWholeList(parent: Place, list: RepeatedSchema): Work<Entries | undefined> {
  const parts: Part[] = [];
  for (const cursor of parent.cursor.instances(list)) {
    const taken = yield* takeWhole(yield* enter(parent, cursor));
    if (taken) parts.push({ entry: cursor.node, taken });
    if (due()) yield;
  }
  return yield* listParts(parent, list, parts);
}

/** Whether a read takes a list as it is stored, at no cost. */
export function* isShared(
  { reading: { view, maxDepth }, scope, depth }: Place,
  list: RepeatedSchema,
): Work<boolean> {
  if (maxDepth < Infinity || !view.sharesAll(list)) return false;
  return depth === Infinity || (yield* pace(scope.selectsEach?.(list) ?? finish(false), view.budget));
}

export function takeLeaf(holder: Node, leaf: DataSchema, place: Place | undefined): Node {
  if (!place || place.depth === 0 || !place.reading.view.reporting.keeps(place.cursor)) return holder;
  const annotations = place.reading.view.annotationsOf(place.cursor);
  return annotate(leaf.parent, withSlot(holder, leaf.slot, place.cursor.data), leaf, annotations);
}

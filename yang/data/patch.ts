// A change written out as steps of bounded size, which can be stored and applied again.

import { due, runToEnd } from '../../base/index.js';
import type { DataSchema, NodeSchema, RepeatedSchema, Schema } from '../schema/model.js';
import { isParent, isRepeated, keyCount } from '../schema/navigate.js';
import { Change } from './change.js';
import { Cursor } from './cursor.js';
import { emptyEntries } from './entries.js';
import { EMPTY_NODE, type Entries, type Key, type Node, type Placement, type Slot } from './node.js';
import { type InstancePath, stepTo } from './path.js';
import { firstDifference, storedChange, storedCursor } from './stored.js';
import { missing, updateSlot } from './update.js';

/** Each path ends at a child as a whole: a leaf, a container, or all of a list. */
export type PatchStep =
  | { readonly op: 'set'; readonly path: InstancePath; readonly slot: Exclude<Slot, Entries> }
  | { readonly op: 'clear'; readonly path: InstancePath }
  | { readonly op: 'remove'; readonly path: InstancePath; readonly entries: readonly Key[] }
  /** New entries, or the keys of moved ones. In a user-ordered list they go, in order, behind `behind` or first. */
  | {
      readonly op: 'add' | 'move';
      readonly path: InstancePath;
      readonly entries: readonly Node[];
      readonly behind: Key | undefined;
    };

/** About how many list entries one step holds at most. */
const STEP_SIZE = 1000;
/** Long text counts as several entries, since a step is encoded as one string. */
const CHARACTERS_PER_ENTRY = 256;

function weighText(node: Node): number {
  let characters = 0;
  for (let i = 0; i < node.length; i++) {
    const slot = node[i];
    if (typeof slot === 'string') characters += slot.length;
  }
  return Math.floor(characters / CHARACTERS_PER_ENTRY);
}

/** Counts a node and the entries below it, giving up beyond the size of a step. */
function weigh(schema: NodeSchema, node: Node): number {
  if (!isParent(schema)) return 1 + weighText(node);
  let weight = 1;
  let characters = 0;
  for (let i = 0; i < node.length; i++) {
    const slot = node[i];
    if (typeof slot === 'string') characters += slot.length;
    else if (typeof slot === 'object' && slot !== null) {
      weight += weighChild(schema.children[i] as DataSchema, slot);
      if (weight > STEP_SIZE) break;
    }
  }
  return weight + Math.floor(characters / CHARACTERS_PER_ENTRY);
}

function weighChild(child: DataSchema, slot: object): number {
  if (child.kind === 'container') return weigh(child, slot as Node) - 1;
  // The size of anydata is not known, so it is written in a step of its own.
  if (child.kind === 'anydata') return STEP_SIZE;
  if (!isRepeated(child)) return 0;
  let weight = (slot as Entries).size;
  for (const entry of slot as Entries) {
    if (weight > STEP_SIZE) break;
    weight += weigh(child, entry) - 1;
  }
  return weight;
}

/** The change that fills a node of which only `shell` has been written so far. */
function filling(after: Cursor, shell: Node): Change {
  return new Change(new Cursor(after.schema, shell, after.parent, after.tree), after);
}

/** The steps that turn one stored tree into another. Between them it yields undefined, as `Work` does. */
export function* patchOf(change: Change): Generator<PatchStep | undefined, void, void> {
  if (!isParent(change.schema)) return;
  for (const child of change.schema.children) {
    const slot = change.after?.node[child.slot];
    if (slot === change.before?.node[child.slot]) continue;
    const path = [...change.cursor.path(), { schema: child }];
    if (slot === undefined) yield { op: 'clear', path };
    else if (!isRepeated(child)) yield* singlePatch(change.of(child), path);
    else if (change.before?.node[child.slot]) yield* listPatch(change, child, path);
    else yield* newListPatch(change.cursor, child, path);
  }
}

function* singlePatch(
  change: Change | undefined,
  path: InstancePath,
): Generator<PatchStep | undefined, void, void> {
  if (!change?.after) return;
  const { before, after, schema } = change;
  if (schema.kind !== 'container' || (!before && weigh(schema, after.node) <= STEP_SIZE)) {
    yield { op: 'set', path, slot: after.data };
    return;
  }
  if (!before && schema.presence) yield { op: 'set', path, slot: EMPTY_NODE };
  yield* patchOf(change);
}

/** A load and a checkpoint are nearly all new lists, whose entries need no `Change` each. */
function* newListPatch(
  parent: Cursor,
  list: RepeatedSchema,
  path: InstancePath,
): Generator<PatchStep | undefined, void, void> {
  let entries: Node[] = [];
  let weight = 0;
  let behind: Key | undefined;
  const takeStep = (): PatchStep => {
    const step = { path, op: 'add', entries, behind } as const;
    if (list.userOrdered) behind = entries.at(-1)?.slice(0, keyCount(list));
    [entries, weight] = [[], 0];
    return step;
  };
  for (const entry of parent.node[list.slot] as Entries) {
    const size = weigh(list, entry);
    if (entries.length > 0 && weight + size > STEP_SIZE) yield takeStep();
    weight += size;
    if (size <= STEP_SIZE) entries.push(entry);
    else {
      const shell = entry.slice(0, keyCount(list));
      entries.push(shell);
      yield takeStep();
      yield* patchOf(filling(parent.at(list, entry), shell));
    }
  }
  if (entries.length > 0) yield takeStep();
}

function* listPatch(
  parent: Change,
  list: RepeatedSchema,
  path: InstancePath,
): Generator<PatchStep | undefined, void, void> {
  const entries = parent.after?.node[list.slot] as Entries;
  const keyOf = (entry: Node): Key => entry.slice(0, keyCount(list));
  let batch: { op: 'add' | 'move' | 'remove'; entries: Node[]; behind: Key | undefined } | undefined;
  let weight = 0;
  let last: Node | undefined;

  for (const change of yield* parent.changesOf(list)) {
    const { before, after, cursor } = change;
    const size = before ? 1 + weighText(cursor.node) : weigh(list, cursor.node);
    const whole = !before && size <= STEP_SIZE;
    const op = !after ? 'remove' : !before ? 'add' : change.moved ? 'move' : undefined;
    const previous = op && after && list.userOrdered ? entries.previous(after.node) : undefined;
    const continues =
      op === batch?.op &&
      weight + size <= STEP_SIZE &&
      (op === 'remove' || !list.userOrdered || previous === last);
    if (batch && !continues) {
      yield { path, ...batch };
      batch = undefined;
    }
    if (op) {
      weight = batch ? weight + size : size;
      batch ??= { op, entries: [], behind: previous && keyOf(previous) };
      batch.entries.push(whole ? cursor.node : keyOf(cursor.node));
      last = cursor.node;
    }
    if (after && !whole && before?.node !== after.node) {
      if (batch) yield { path, ...batch };
      batch = undefined;
      yield* patchOf(before ? change : filling(after, keyOf(after.node)));
    }
    if (due()) yield;
  }
  if (batch) yield { path, ...batch };
}

/** The same step, with the nodes of another tree in place of those of its own that are equal to them. */
export function shareWith(schema: Schema, other: Node, step: PatchStep): PatchStep {
  const child = step.path.at(-1)?.schema;
  const parent = storedCursor(schema, other).follow(step.path.slice(0, -1));
  const slot = child && 'slot' in child ? parent?.node[child.slot] : undefined;
  if (!child || slot === undefined) return step;
  const shared = (own: Node, theirs: Node | undefined): Node => {
    if (!theirs) return own;
    // An entry of a leaf-list is its key.
    const differs = isParent(child) && runToEnd(firstDifference(storedChange(child, theirs, own)));
    return differs ? own : theirs;
  };
  if (step.op === 'add')
    return { ...step, entries: step.entries.map((entry) => shared(entry, (slot as Entries).get(entry))) };
  if (step.op !== 'set') return step;
  if (child.kind === 'container') return { ...step, slot: shared(step.slot as Node, slot as Node) };
  return slot === step.slot ? { ...step, slot: slot as typeof step.slot } : step;
}

/** Throws a `Refusal` if the step names an entry that the tree lacks. */
export function applyStep(tree: Node, step: PatchStep): Node {
  return updateSlot(tree, step.path, (slot) => {
    if (step.op === 'clear') return undefined;
    if (step.op === 'set') return step.slot;
    const list = step.path.at(-1)?.schema as RepeatedSchema;
    const draft = ((slot as Entries | undefined) ?? emptyEntries(list)).edit();
    const existing = (key: Key): Node => {
      const entry = draft.get(key);
      if (entry) return entry;
      throw missing(step.path.with(-1, stepTo(list, key)));
    };
    if (step.op === 'remove') {
      for (const key of step.entries) draft.delete(existing(key));
      return draft.finish();
    }
    let placement: Placement = step.behind
      ? { where: 'after', key: existing(step.behind) }
      : { where: 'first' };
    for (const entry of step.entries) {
      draft.set(step.op === 'move' ? existing(entry) : entry, placement);
      placement = { where: 'after', key: entry };
    }
    return draft.finish();
  });
}

// Builds the result of a read from the nodes that its filter selects.

import { due, type Work } from '../../base/index.js';
import type { Cursor, DataSchema, NodeSchema, RepeatedSchema } from '../../yang/index.js';
import {
  type Annotations,
  ancestorAbove,
  childSchemas,
  EMPTY_NODE,
  type Entries,
  emptyEntries,
  entriesOf,
  isNonPresence,
  isRepeated,
  isSameNode,
  keyCount,
  levelOf,
  type Metadata,
  metadataOf,
  metadataSlot,
  type Node,
  type Nodes,
  type Pausable,
  Paused,
  pace,
  type Slot,
  sameSlots,
  unlessEmpty,
} from '../../yang/index.js';
import type { ReadView } from './view.js';

type Slots = (Slot | Metadata | undefined)[];

/** The source's own list, if these are all of its entries. */
function* listOf(schema: RepeatedSchema, entries: readonly Node[], source: Entries): Work<Entries> {
  let same = 0;
  for (const entry of entries.length === source.size ? source : []) {
    if (entry !== entries[same]) break;
    same++;
    if (due()) yield;
  }
  if (same === source.size) return source;
  if (!schema.config) return entriesOf(schema, entries);
  const draft = emptyEntries(schema).edit();
  for (const entry of entries) {
    draft.set(entry);
    if (due()) yield;
  }
  return draft.finish();
}

/**
 * Walks down the tree in step with the selected nodes, which come in document order, so that none of them
 * has to be kept. `depth` counts the levels still to be reported, and is 0 on the way to a selected node.
 */
class Assembler {
  private readonly rest: Iterator<Cursor | undefined>;
  private next: Cursor | undefined;
  private nextLevel = 0;

  constructor(
    private readonly view: ReadView,
    selected: Nodes,
    private readonly maxDepth: number,
  ) {
    this.rest = selected[Symbol.iterator]();
  }

  *assemble(root: Cursor): Work<Node> {
    yield* this.advance();
    return ((yield* this.instance(root, 0)) as Node | undefined) ?? EMPTY_NODE;
  }

  private *advance(): Work {
    let step: IteratorResult<Cursor | undefined>;
    do {
      step = this.rest.next();
      if (this.view.budget.takePause()) yield;
    } while (!step.done && !step.value);
    this.next = step.done ? undefined : step.value;
    this.nextLevel = this.next ? levelOf(this.next) : 0;
  }

  /** The node `levels` below this one on the way to the next selected node, if that is within this one. */
  private onTheWay(node: Cursor, levels: number): Cursor | undefined {
    if (!this.next) return undefined;
    const distance = this.nextLevel - levelOf(node) - levels;
    if (distance < 0) return undefined;
    const found = ancestorAbove(this.next, distance);
    return isSameNode(ancestorAbove(found, levels), node) ? found : undefined;
  }

  private *instance(node: Cursor, inheritedDepth: number): Work<Slot | undefined> {
    const { schema } = node;
    let depth = inheritedDepth;
    if (this.next && isSameNode(this.next, node)) {
      // The root is no level: the top-level nodes are the first.
      depth = schema.kind === 'root' ? this.maxDepth + 1 : this.maxDepth;
      yield* this.advance();
    }
    if (depth === Infinity) {
      while (this.onTheWay(node, 1)) yield* this.advance();
      if (this.view.shares(node))
        return 'slot' in schema && !isRepeated(schema) ? unlessEmpty(schema, node.data) : node.data;
    }
    if (schema.kind !== 'leaf' && schema.kind !== 'anydata') return yield* this.interior(node, depth);
    return depth > 0 && this.view.reporting.keeps(node) ? node.data : undefined;
  }

  private *interior(node: Cursor, depth: number): Work<Node | undefined> {
    const { schema } = node;
    const children = childSchemas(schema);
    const slots: Slots = new Array(metadataSlot(schema));
    const stored = metadataOf(schema, node.node);
    let metadata: Map<NodeSchema, Annotations> | undefined;
    let hasContent = false;

    for (const child of children) {
      let slot: Slot | undefined;
      let annotations = stored?.get(child);
      if (depth === Infinity && this.view.sharesAll(child)) slot = node.explicit(child);
      else if (isRepeated(child)) slot = yield* this.list(node, child, depth - 1);
      else {
        const only = this.only(node, child, depth - 1);
        slot = only && (yield* this.instance(only, Math.max(0, depth - 1)));
        if (only && child.kind !== 'container') annotations = this.view.annotationsOf(only);
      }
      if (this.view.budget.takePause()) yield;
      if (slot === undefined) continue;
      slots[child.slot] = slot;
      hasContent = true;
      if (annotations) metadata = (metadata ?? new Map()).set(child, annotations);
    }
    const stands = hasContent || this.standsAlone(node, depth);
    if (!(stands instanceof Paused ? yield* pace(stands.rest, this.view.budget) : stands)) return undefined;

    if (isRepeated(schema)) for (let key = 0; key < keyCount(schema); key++) slots[key] = node.node[key];
    const own = this.view.annotationsOf(node);
    if (own) metadata = (metadata ?? new Map()).set(schema, own);
    if (metadata) return [...slots, metadata];
    return sameSlots(slots, node.node) ? node.node : slots;
  }

  /** Whether a node is reported though nothing within it is. */
  private standsAlone(node: Cursor, depth: number): Pausable<boolean> {
    const { reporting } = this.view;
    if (!isNonPresence(node.schema)) return depth > 0 && reporting.keeps(node);
    return depth === 1 && this.view.holdsAny(node, reporting.mayKeep);
  }

  private only(parent: Cursor, child: DataSchema, depth: number): Cursor | undefined {
    const selected = this.onTheWay(parent, 1);
    if (selected?.schema === child) return selected;
    const node = depth > 0 && this.view.reporting.mayKeep(child) ? parent.instance(child) : undefined;
    return node && this.view.shows(node) ? node : undefined;
  }

  private *list(parent: Cursor, child: RepeatedSchema, depth: number): Work<Entries | undefined> {
    const all = depth > 0 && this.view.reporting.mayKeep(child);
    const entries: Node[] = [];
    for (const node of all ? parent.instances(child) : this.selectedEntries(parent, child)) {
      const entry =
        !all || this.view.shows(node) ? yield* this.instance(node, Math.max(0, depth)) : undefined;
      if (entry) entries.push(entry as Node);
      if (this.view.budget.takePause()) yield;
    }
    return entries.length > 0 ? yield* listOf(child, entries, parent.slot(child) as Entries) : undefined;
  }

  private *selectedEntries(parent: Cursor, child: RepeatedSchema): Generator<Cursor> {
    for (let node = this.onTheWay(parent, 1); node?.schema === child; node = this.onTheWay(parent, 1))
      yield node;
  }
}

/** Each selected node with `maxDepth` levels of its subtree, and its ancestors with their keys. */
export function assemble(root: Cursor, selected: Nodes, view: ReadView, maxDepth: number): Work<Node> {
  return new Assembler(view, selected, maxDepth).assemble(root);
}

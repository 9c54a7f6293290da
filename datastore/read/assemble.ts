// Writes the result of a read from the nodes that its filter selects.

import type { Work } from '../../base/index.js';
import type {
  Annotations,
  Anydata,
  AnydataSchema,
  ContainerSchema,
  Cursor,
  DataSchema,
  DataWriter,
  ListSchema,
  Nodes,
  ParentSchema,
  Pausable,
  RepeatedSchema,
  TypedSchema,
  Value,
} from '../../yang/index.js';
import {
  ancestorAbove,
  isEmptyNode,
  isKey,
  isNonPresence,
  isParent,
  isRepeated,
  isSameNode,
  levelOf,
  metadataOf,
  Paused,
  pace,
  storedAnnotations,
} from '../../yang/index.js';
import { EveryEntry } from './subtree-select.js';
import type { ReadView } from './view.js';

/** What is written counts towards the next pause, in which the writer's owner sends on what it has. */
const STEPS_PER_ENTRY = 8;
const CHARACTERS_PER_STEP = 64;

function countSteps(slot: unknown): number {
  return typeof slot === 'string' ? slot.length / CHARACTERS_PER_STEP : 0;
}

/** The levels that are reported of a selected node. The root is no level: the top-level nodes are the first. */
export function depthAt(selected: Cursor, maxDepth: number): number {
  return selected.schema.kind === 'root' ? maxDepth + 1 : maxDepth;
}

/**
 * Walks down the tree in step with the selected nodes, which come in document order, so that none of them
 * has to be kept. `depth` counts the levels still to be reported, and is 0 on the way to a selected node.
 */
export class Assembler {
  private readonly rest: Iterator<Cursor | undefined>;
  private next: Cursor | undefined;
  private nextLevel = 0;
  /** The nodes that the walk is in, but that are written only once something within them is. */
  private readonly unopened: Cursor[] = [];

  constructor(
    private readonly view: ReadView,
    selected: Nodes,
    private readonly maxDepth: number,
    private readonly writer: DataWriter,
  ) {
    this.rest = selected[Symbol.iterator]();
  }

  /** Writes each selected node with `maxDepth` levels of its subtree, and its ancestors from `start` on with their keys. */
  *write(start: Cursor, depth = 0): Work {
    yield* this.advance();
    yield* this.instance(start, depth);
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

  /** The child of this node on the way to the next selected node, if that is within this one. */
  private onTheWay(node: Cursor): Cursor | undefined {
    if (!this.next) return undefined;
    const distance = this.nextLevel - levelOf(node) - 1;
    if (distance < 0) return undefined;
    const found = ancestorAbove(this.next, distance);
    return isSameNode(found.parent, node) ? found : undefined;
  }

  private *instance(node: Cursor, inheritedDepth: number): Work {
    const { schema } = node;
    let depth = inheritedDepth;
    if (this.next && isSameNode(this.next, node)) {
      depth = depthAt(node, this.maxDepth);
      yield* this.advance();
    }
    if (!isParent(schema)) return this.leaf(node, depth);
    if (depth === Infinity) {
      while (this.onTheWay(node)) yield* this.advance();
      if (this.view.shares(node)) return yield* this.share(node, schema);
    }

    if (schema.kind !== 'root') this.unopened.push(node);
    const below = Math.max(0, depth - 1);
    for (const child of schema.children) {
      if (depth === Infinity && this.view.sharesAll(child)) {
        const slot = node.explicit(child);
        if (slot === undefined) continue;
        const annotations = metadataOf(schema, node.node)?.get(child);
        if (child.kind === 'leaf') this.value(child, slot as Value, annotations);
        else yield* this.open().slot(child, slot, annotations);
      } else if (isRepeated(child)) yield* this.list(node, child, below);
      else {
        const only = this.only(node, child, below);
        if (!only) continue;
        if (child.kind === 'container' || only === this.next) yield* this.instance(only, below);
        else this.leaf(only, below);
      }
      if (this.view.budget.takePause()) yield;
    }
    if (schema.kind === 'root') return;

    const stands = this.unopened.length === 0 || this.standsAlone(node, depth);
    if (stands instanceof Paused ? yield* pace(stands.rest, this.view.budget) : stands) this.open().close();
    else this.unopened.pop();
  }

  private *share(node: Cursor, schema: ParentSchema): Work {
    if (schema.kind !== 'container' && schema.kind !== 'list')
      return yield* this.writer.children(schema, node.node);
    if (isNonPresence(schema) && isEmptyNode(node.node)) return;
    for (const slot of node.node) this.view.budget.isDue(countSteps(slot));
    this.open().open(schema, storedAnnotations(node));
    yield* this.writer.children(schema, node.node);
    this.writer.close();
  }

  private leaf(node: Cursor, depth: number): void {
    if (depth > 0 && this.view.reporting.keeps(node))
      this.value(node.schema as TypedSchema | AnydataSchema, node.value, this.view.annotationsOf(node));
  }

  private value(
    schema: TypedSchema | AnydataSchema,
    value: Value | Anydata,
    annotations?: Annotations,
  ): void {
    const writer = this.open();
    this.view.budget.isDue(countSteps(value));
    // Keys are written as their entry is opened.
    if (!isKey(schema)) writer.value(schema, value, annotations);
  }

  /** Writes the start of each node that the walk is in. */
  private open(): DataWriter {
    const { writer, unopened } = this;
    if (unopened.length === 0) return writer;
    for (const entered of unopened) {
      const schema = entered.schema as ContainerSchema | ListSchema;
      const { node } = entered;
      writer.open(schema, this.view.annotationsOf(entered));
      if (schema.kind !== 'list') continue;
      for (const key of schema.keys)
        writer.value(key, node[key.slot] as Value, metadataOf(schema, node)?.get(key));
    }
    unopened.length = 0;
    return writer;
  }

  /** Whether a node is reported though nothing within it is. */
  private standsAlone(node: Cursor, depth: number): Pausable<boolean> {
    const { reporting } = this.view;
    if (!isNonPresence(node.schema)) return depth > 0 && reporting.keeps(node);
    return depth === 1 && this.view.holdsAny(node, reporting.mayKeep);
  }

  private only(parent: Cursor, child: DataSchema, depth: number): Cursor | undefined {
    const selected = this.onTheWay(parent);
    if (selected?.schema === child) return selected;
    const node = depth > 0 && this.view.reporting.mayKeep(child) ? parent.instance(child) : undefined;
    return node && this.view.shows(node) ? node : undefined;
  }

  private *list(parent: Cursor, child: RepeatedSchema, inheritedDepth: number): Work {
    const { view } = this;
    let depth = inheritedDepth;
    if (
      this.next instanceof EveryEntry &&
      this.next.schema === child &&
      this.onTheWay(parent) === this.next
    ) {
      depth = this.maxDepth;
      yield* this.advance();
      if (depth === Infinity && view.sharesAll(child)) {
        const slot = parent.explicit(child);
        if (slot !== undefined) yield* this.open().slot(child, slot);
        return;
      }
    }
    const all = depth > 0 && view.reporting.mayKeep(child);
    for (const node of all ? parent.instances(child) : this.selectedEntries(parent, child)) {
      if (!all || view.shows(node)) yield* this.instance(node, depth);
      view.budget.isDue(STEPS_PER_ENTRY);
      if (view.budget.takePause()) yield;
    }
  }

  private *selectedEntries(parent: Cursor, child: RepeatedSchema): Generator<Cursor> {
    for (let node = this.onTheWay(parent); node?.schema === child; node = this.onTheWay(parent)) yield node;
  }
}

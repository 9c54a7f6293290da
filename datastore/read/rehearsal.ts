// Asks the sources of state before a reply begins, while a fault of theirs can still be answered with an error.

import type { Work } from '../../base/index.js';
import type { Cursor, DataSchema, NodeSchema } from '../../yang/index.js';
import {
  ancestorAbove,
  childSchemas,
  finish,
  isNonPresence,
  isSameNode,
  levelOf,
  pace,
} from '../../yang/index.js';
import { depthAt } from './assemble.js';
import type { State } from './state.js';
import { EveryEntry } from './subtree-select.js';
import type { ReadView } from './view.js';

/** Sources that are not volatile are tried on so many nodes. The rest is made as it is written. */
const MOST_NODES = 4096;

/** Looks at what the reply will hold of the sources' data: all that is volatile, and the start of the rest. */
export class Rehearsal {
  private visited = 0;
  private lastWhole: Cursor | undefined;

  constructor(
    private readonly state: State,
    private readonly view: ReadView,
    private readonly maxDepth: number,
  ) {}

  needs(schema: NodeSchema): boolean {
    const sources = this.state.findSources(schema);
    if (sources === 'none' || (sources === 'steady' && this.visited >= MOST_NODES)) return false;
    return this.view.reporting.mayKeep(schema);
  }

  /** Takes the selected nodes in document order. */
  *visitSelected(node: Cursor): Work {
    const { lastWhole, maxDepth } = this;
    if (lastWhole && isSameNode(ancestorAbove(node, levelOf(node) - levelOf(lastWhole)), lastWhole)) return;
    if (node instanceof EveryEntry)
      return yield* this.visitAll(node.parent as Cursor, node.schema as DataSchema, maxDepth);
    if (maxDepth === Infinity) this.lastWhole = node;
    yield* this.visit(node, depthAt(node, maxDepth));
  }

  private *visit(node: Cursor, depth: number): Work {
    const { view } = this;
    const { schema } = node;
    if (depth <= 1) {
      if (isNonPresence(schema))
        yield* pace(finish(view.holdsAny(node, view.reporting.mayKeep)), view.budget);
      return;
    }
    const isMade = 'config' in schema && !schema.config;
    for (const child of childSchemas(schema)) {
      if (!(isMade && child.kind === 'leaf') && this.needs(child))
        yield* this.visitAll(node, child, depth - 1);
    }
  }

  private *visitAll(parent: Cursor, child: DataSchema, depth: number): Work {
    for (const node of parent.instances(child)) {
      this.visited++;
      if (this.view.shows(node)) yield* this.visit(node, depth);
      if (this.view.budget.takePause()) yield;
      if (this.visited >= MOST_NODES && !this.needs(child)) return;
    }
  }
}

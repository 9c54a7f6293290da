// Which constraints a change to a node can affect, worked out once per schema from their expressions.
import { addTo } from '../base/index.js';
import type { DataSchema, NodeSchema, ParentSchema, Schema, XPath } from '../yang/index.js';
import { depthOf, descendantsOf, isParent, reachOf } from '../yang/index.js';
import { allChoices } from './structure.js';

/** When a watched node changes, the instances of `subject` that share its ancestor at `anchorDepth` are checked again. */
export interface Watch {
  readonly subject: NodeSchema;
  readonly anchorDepth: number;
  /** For a `when`, the subject is the parent, and this is the child whose default it may switch. */
  readonly child?: DataSchema | undefined;
}

export function configNodes(schema: Schema): DataSchema[] {
  return [...descendantsOf(schema)].filter((node) => node.config);
}

/** What a walk over a change needs to know: where to go, and what to come back to. */
export class Watches {
  private readonly byNode = new Map<NodeSchema, Watch[]>();
  private readonly visited = new Set<NodeSchema>();
  private readonly children = new Map<NodeSchema, readonly DataSchema[]>();

  /** Starts with the `when` conditions, which every walk needs in order to see defaults come and go. */
  constructor(private readonly schema: Schema) {
    for (const parent of [schema, ...configNodes(schema).filter(isParent)])
      this.watchWhens(parent as ParentSchema);
  }

  on(node: NodeSchema): readonly Watch[] | undefined {
    return this.byNode.get(node);
  }

  childrenToVisit(parent: ParentSchema): readonly DataSchema[] {
    let children = this.children.get(parent);
    if (!children) {
      children = parent.children.filter((child) => this.visited.has(child));
      this.children.set(parent, children);
    }
    return children;
  }

  /** Makes walks go to the changed instances of a node. */
  visit(node: NodeSchema): void {
    for (let above = node; above.kind !== 'root'; above = above.parent) this.visited.add(above);
  }

  watch(node: DataSchema, watch: Watch): void {
    addTo(this.byNode, node, watch);
    this.visit(node);
  }

  watchExpression(xpath: XPath, context: NodeSchema, subject: NodeSchema, child?: DataSchema): void {
    const reach = reachOf(xpath, context);
    const anchorDepth = reach.unbounded ? 0 : Math.min(reach.anchorDepth, depthOf(subject));
    const watch = { subject, anchorDepth, child };
    for (const node of reach.unbounded ? configNodes(this.schema) : reach.nodes) {
      if (node.config) this.watch(node, watch);
    }
  }

  private watchWhens(parent: ParentSchema): void {
    for (const child of parent.children.filter(({ config }) => config)) {
      for (const { xpath, context } of child.whens) {
        this.visit(parent);
        this.watchExpression(xpath, context === 'self' ? child : parent, parent, child);
      }
    }
    for (const choice of allChoices(parent.choices).filter(({ config }) => config)) {
      for (const { xpath } of choice.whens) this.watchExpression(xpath, parent, parent);
    }
  }
}

import { addTo } from '../base/index.js';
import type { DataSchema, NodeSchema, ParentSchema, Schema, TypedSchema } from '../yang/index.js';
import { isParent, membersOf, requiresInstance } from '../yang/index.js';
import { hasManySources, isPlain, type Leafref, leafrefsOf, needsSearch } from './leafref.js';
import { isConstrained } from './structure.js';
import type { Unique } from './unique.js';
import { configNodes, Watches } from './watches.js';

/** How to validate changes to one schema's configuration: what to check where, and what to index. */
export class Plan {
  readonly watches: Watches;
  /** The children that have a `when`, or limits on their number. */
  readonly constrained = new Map<NodeSchema, DataSchema[]>();
  /** The leaves whose value must name an instance. */
  readonly references = new Set<NodeSchema>();
  /** The leaves whose instances are indexed by value: sources to find from a target, and targets from a source. */
  readonly indexed = new Set<NodeSchema>();
  /** By target, the leafrefs whose sources are found through the index. */
  readonly referrers = new Map<NodeSchema, Leafref[]>();
  /** The leaves that can name any node. */
  readonly instanceIdentifiers: TypedSchema[] = [];
  /** By leaf, the `unique` statements that it is part of. */
  readonly uniques = new Map<NodeSchema, { list: DataSchema; unique: Unique }[]>();

  constructor(schema: Schema) {
    this.watches = new Watches(schema);
    const nodes = configNodes(schema);
    this.planParent(schema);
    for (const node of nodes) {
      for (const { xpath } of node.musts) this.watches.watchExpression(xpath, node, node);
      if (node.musts.length > 0) this.watches.visit(node);
      if (isParent(node)) this.planParent(node);
      else if (node.kind !== 'anydata') this.planReferences(node);
    }
    if (this.instanceIdentifiers.length > 0) for (const node of nodes) this.watches.visit(node);
  }

  private planParent(parent: ParentSchema): void {
    for (const child of parent.children) {
      if (child.config && isConstrained(child)) addTo(this.constrained, parent, child);
    }
    if (this.constrained.has(parent) || parent.choices.length > 0) this.watches.visit(parent);
    if (parent.kind !== 'list') return;
    for (const unique of parent.uniques) {
      for (const leaf of unique.filter(({ config }) => config)) {
        addTo(this.uniques, leaf, { list: parent, unique });
        this.watches.visit(leaf);
      }
    }
  }

  private planReferences(source: TypedSchema): void {
    const required = membersOf(source.type).filter(requiresInstance);
    if (required.length === 0) return;
    this.references.add(source);
    this.watches.visit(source);
    if (required.some(({ kind }) => kind === 'instance-identifier')) {
      this.instanceIdentifiers.push(source);
      this.indexed.add(source);
    }
    for (const leafref of leafrefsOf(source)) this.planLeafref(leafref);
  }

  private planLeafref(leafref: Leafref): void {
    const { source, type, anchorDepth } = leafref;
    if (!leafref.regular) {
      this.watches.watchExpression(type.path, source, source);
      return;
    }
    for (const operand of leafref.operands) this.watches.watchExpression(operand, source, source);
    if (isPlain(leafref) && needsSearch(leafref)) this.indexed.add(type.target);
    this.watches.visit(type.target);
    if (hasManySources(leafref)) {
      this.indexed.add(source);
      addTo(this.referrers, type.target, leafref);
    } else this.watches.watch(type.target, { subject: source, anchorDepth });
  }
}

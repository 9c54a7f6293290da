import { due, type Work } from '../../base/index.js';
import type { AnydataSchema, DataSchema, ParentSchema, TypedSchema } from '../schema/model.js';
import type { Value } from '../value.js';
import { type Annotations, type Anydata, type Entries, metadataOf, type Node, type Slot } from './node.js';
import type { DataWriter, OpenSchema } from './writer.js';

/** A writer that looks at nodes one by one: what it is given as parts of a tree becomes `open`, `value` and `close`. */
export abstract class Unfolder implements DataWriter {
  abstract open(schema: OpenSchema, annotations?: Annotations): void;
  abstract close(): void;
  abstract value(
    schema: TypedSchema | AnydataSchema,
    value: Value | Anydata,
    annotations?: Annotations,
  ): void;

  /** The writer that takes all instances of a child as they are, if this one need not see them. */
  protected abstract bypass(schema: DataSchema): DataWriter | undefined;

  *slot(schema: DataSchema, slot: Slot, annotations?: Annotations): Work {
    const direct = this.bypass(schema);
    if (direct) return yield* direct.slot(schema, slot, annotations);
    if (schema.kind === 'leaf' || schema.kind === 'anydata')
      return this.value(schema, slot as Value | Anydata, annotations);
    for (const instance of schema.kind === 'container' ? [slot as Node] : (slot as Entries)) {
      const own = metadataOf(schema, instance)?.get(schema);
      if (schema.kind === 'leaf-list') this.value(schema, instance[0] as Value, own);
      else {
        this.open(schema, own);
        // Most entries hold only leaves, and need no generator of their own.
        const rest = this.leaves(schema, instance, 0);
        if (rest >= 0) yield* this.subtrees(schema, instance, rest);
        this.close();
      }
      if (due()) yield;
    }
  }

  children(parent: ParentSchema, node: Node): Work {
    return this.subtrees(parent, node, 0);
  }

  private *subtrees(parent: ParentSchema, node: Node, from: number): Work {
    for (let i = this.leaves(parent, node, from); i >= 0; i = this.leaves(parent, node, i + 1))
      yield* this.slot(parent.children[i] as DataSchema, node[i] as Slot);
  }

  /** Writes children up to the next container or list, and gives its slot, or else -1. */
  private leaves(parent: ParentSchema, node: Node, from: number): number {
    const { children } = parent;
    const metadata = node.length > children.length ? metadataOf(parent, node) : undefined;
    for (let i = from; i < node.length && i < children.length; i++) {
      if (node[i] === undefined) continue;
      const child = children[i] as DataSchema;
      if (child.kind !== 'leaf' && child.kind !== 'anydata') return i;
      this.value(child, node[i] as Value | Anydata, metadata?.get(child));
    }
    return -1;
  }
}

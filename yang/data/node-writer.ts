// Collects written data as a tree, for what must have all of it at hand, such as a comparison.

import { due, type Work } from '../../base/index.js';
import type {
  AnydataSchema,
  DataSchema,
  NodeSchema,
  ParentSchema,
  RepeatedSchema,
  TypedSchema,
} from '../schema/model.js';
import { isRepeated } from '../schema/navigate.js';
import type { Value } from '../value.js';
import { emptyEntries, entriesOf } from './entries.js';
import {
  type Annotations,
  type Anydata,
  EMPTY_NODE,
  type Entries,
  type EntriesDraft,
  type Metadata,
  metadataOf,
  metadataSlot,
  type Node,
  type Slot,
  withSlot,
} from './node.js';
import type { Data, DataWriter, OpenSchema } from './writer.js';

class NodeDraft {
  node: Node = EMPTY_NODE;
  private list: RepeatedSchema | undefined;
  /** Configuration is sorted as it comes, so that no one step sorts it all. */
  private entries: EntriesDraft | Node[] = [];

  constructor(readonly schema: ParentSchema) {}

  put(child: DataSchema, slot: Slot): void {
    if (child.parent !== this.schema) throw new Error(`"${child.name}" was written below another parent.`);
    this.node = withSlot(this.node, child.slot, slot);
  }

  addEntry(list: RepeatedSchema, entry: Node): void {
    if (list !== this.list) {
      this.finish();
      this.list = list;
      this.entries = list.config ? emptyEntries(list).edit() : [];
    }
    if (Array.isArray(this.entries)) this.entries.push(entry);
    else this.entries.set(entry);
  }

  annotate(owner: NodeSchema, annotations: Annotations | undefined): void {
    if (!annotations) return;
    const metadata = new Map(metadataOf(this.schema, this.node)).set(owner, annotations);
    this.node = withSlot(this.node, metadataSlot(this.schema), metadata);
  }

  finish(): Node {
    const { list, entries } = this;
    if (list) this.put(list, Array.isArray(entries) ? entriesOf(list, entries) : entries.finish());
    this.list = undefined;
    return this.node;
  }
}

class NodeWriter implements DataWriter {
  private readonly outer: NodeDraft[] = [];

  constructor(private draft: NodeDraft) {}

  open(schema: OpenSchema, annotations?: Annotations): void {
    if (schema.kind !== 'container' && schema.kind !== 'list')
      throw new Error(`A tree has no place for modelled data within the ${schema.kind} "${schema.name}".`);
    this.outer.push(this.draft);
    this.draft = new NodeDraft(schema);
    this.draft.annotate(schema, annotations);
  }

  close(): void {
    const { schema } = this.draft;
    const node = this.draft.finish();
    this.draft = this.outer.pop() as NodeDraft;
    if (schema.kind === 'list') this.draft.addEntry(schema, node);
    else this.draft.put(schema as DataSchema, node);
  }

  value(schema: TypedSchema | AnydataSchema, value: Value | Anydata, annotations?: Annotations): void {
    if (schema.kind === 'leaf-list') {
      const metadata: Metadata | undefined = annotations && new Map([[schema, annotations]]);
      this.draft.addEntry(schema, metadata ? [value, metadata] : [value]);
      return;
    }
    this.draft.put(schema, value);
    this.draft.annotate(schema, annotations);
  }

  *slot(schema: DataSchema, slot: Slot, annotations?: Annotations): Work {
    if (!isRepeated(schema) || (slot as Entries).size > 0) this.draft.put(schema, slot);
    this.draft.annotate(schema, annotations);
    if (due()) yield;
  }

  *children(parent: ParentSchema, node: Node): Work {
    const metadata = metadataOf(parent, node);
    // The node itself is kept where it can be, so that a diff skips it. Its own annotations are not its children's.
    if (this.draft.node === EMPTY_NODE && parent === this.draft.schema && !metadata?.has(parent)) {
      this.draft.node = node;
      return;
    }
    for (const child of parent.children) {
      const slot = node[child.slot] as Slot | undefined;
      if (slot !== undefined) yield* this.slot(child, slot, metadata?.get(child));
    }
  }
}

/** What was written as a part of a tree stays shared with that tree. */
export function* buildNode(data: Data): Work<Node> {
  const draft = new NodeDraft(data.schema);
  yield* data.writeTo(new NodeWriter(draft));
  return draft.finish();
}

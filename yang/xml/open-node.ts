import { type FragmentEntry, type FragmentSlot, type Marks, withKeyAnnotations } from '../data/fragment.js';
import type { Node } from '../data/node.js';
import { type InstancePath, stepTo } from '../data/path.js';
import { completeKeys } from '../encoding/key-copies.js';
import type { DataSchema, LeafSchema, Module, ParentSchema } from '../schema/model.js';
import type { Value } from '../value.js';
import type { XmlTag } from './parser.js';

const MOST_GUESSES = 8;

/** A container or list entry whose end tag has not come yet, or the node that a reader starts in. */
export class OpenNode {
  private slots: (FragmentSlot | undefined)[];
  private used = 0;
  /** The slot that the next element is most likely for. */
  private next = 0;
  /** The keys that were given, but refused. */
  private badKeys: LeafSchema[] | undefined;
  isClosed = false;
  hasStrayText = false;
  /** The texts of the leaves in its `state`, if that was left out. */
  skippedState: ReadonlyMap<string, string> | undefined;

  constructor(
    readonly schema: ParentSchema,
    readonly parent?: OpenNode,
    readonly tag?: XmlTag,
    public marks?: Marks,
    /** It is being deleted, or lies within a node that is. */
    readonly deleting = false,
  ) {
    this.slots = new Array(schema.children.length);
  }

  /**
   * Looks for a child just after the last one that was set, since data mostly comes in the order of the schema.
   * A name is a slice of the input, and V8 is slow to hash one for a Map.
   */
  guessChild(name: string, module: Module | undefined): DataSchema | undefined {
    const { children } = this.schema;
    const start = this.next;
    const end = Math.min(start + MOST_GUESSES, children.length);
    for (let i = start; i < end; i++) {
      const child = children[i] as DataSchema;
      if (child.module === module && child.name === name) return child;
    }
    return undefined;
  }

  has(child: DataSchema): boolean {
    return this.slots[child.slot] !== undefined;
  }

  set({ slot }: DataSchema, content: FragmentSlot): void {
    this.slots[slot] = content;
    this.next = slot + 1;
    if (slot >= this.used) this.used = slot + 1;
  }

  append(list: DataSchema, entry: FragmentEntry): void {
    const entries = this.slots[list.slot] as FragmentEntry[] | undefined;
    if (entries) entries.push(entry);
    else this.set(list, [entry]);
    this.next = list.slot;
  }

  setKey(key: LeafSchema, value: Value, marks: Marks | undefined): void {
    this.set(key, value);
    if (marks?.annotations) this.marks = withKeyAnnotations(this.marks, key, marks.annotations);
  }

  completeKeys(): void {
    if (this.schema.kind !== 'list') return;
    completeKeys(this.schema, this.slots, (node, content) => {
      if (node.kind === 'leaf' ? !this.badKeys?.includes(node) : !this.deleting) this.set(node, content);
    });
  }

  refuseKey(key: LeafSchema): void {
    this.badKeys = [...(this.badKeys ?? []), key];
  }

  hasAllKeys(): boolean {
    if (this.schema.kind !== 'list') return true;
    for (let i = 0; i < this.schema.keys.length; i++) if (this.slots[i] === undefined) return false;
    return true;
  }

  missingKeys(): LeafSchema[] {
    if (this.schema.kind !== 'list') return [];
    return this.schema.keys.filter((key) => !this.has(key) && !this.badKeys?.includes(key));
  }

  /** The slots without spare room, since they may go into the tree as they are. */
  content(): (FragmentSlot | undefined)[] {
    return this.used === this.slots.length ? this.slots : this.slots.slice(0, this.used);
  }

  /** Whether no key of its path can still come. */
  isPathFinal(): boolean {
    return !this.parent || ((this.isClosed || this.hasAllKeys()) && this.parent.isPathFinal());
  }

  /** From the node that the reader started in. */
  path(): InstancePath {
    if (!this.parent || this.schema.kind === 'root') return [];
    return [...this.parent.path(), stepTo(this.schema, this.slots as Node)];
  }
}

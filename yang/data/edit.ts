// Applies a fragment to a tree: the operations of RFC 6241 §7.2, as RFC 7950 refines them per kind of node.

import { due, runToEnd, type Work } from '../../base/index.js';
import type {
  CaseSchema,
  ChoiceSchema,
  DataSchema,
  NodeSchema,
  ParentSchema,
  RepeatedSchema,
} from '../schema/model.js';
import { isKey, isParent, isRepeated, keyCount, limitsOf, mayRepeat } from '../schema/navigate.js';
import { isSame } from './change.js';
import { keyText } from './entries/key-order.js';
import { emptyEntries, entriesOf } from './entries.js';
import { type DataError, ErrorList, type Report } from './errors.js';
import {
  contentOf,
  type EditOperation,
  type Fragment,
  type FragmentEntry,
  type FragmentSlot,
  isDeletion,
  Marked,
  type Marks,
  marksOf,
} from './fragment.js';
import {
  type Annotations,
  EMPTY_NODE,
  type Entries,
  type EntriesDraft,
  isEmptyNode,
  type Metadata,
  metadataOf,
  metadataSlot,
  type Node,
  type Placement,
  type Slot,
  withSlot,
} from './node.js';
import { describePath, type InstancePath, type PathStep, stepTo } from './path.js';
import { unlessEmpty } from './update.js';

export type DefaultOperation = 'merge' | 'replace' | 'none';
type Operation = EditOperation | 'none';

export interface EditOptions {
  readonly report: Report;
  readonly defaultOperation?: DefaultOperation | undefined;
  /** For a tree that has no place for RFC 7952 annotations. */
  readonly refuseAnnotations?: boolean | undefined;
}

/** What does not change keeps its identity, so that a later diff can skip it. After an error the result is void. */
export function applyEdit(
  parent: ParentSchema,
  node: Node,
  fragment: Fragment,
  options: EditOptions,
): Work<Node> {
  return new Editor(options).editChildren(parent, node, fragment, options.defaultOperation ?? 'merge');
}

export function* buildTree(parent: ParentSchema, fragments: readonly Fragment[]): Work<Node> {
  const errors = new ErrorList(limitsOf(parent));
  let tree: Node = EMPTY_NODE;
  for (const fragment of fragments)
    tree = yield* applyEdit(parent, tree, fragment, { report: errors.report });
  errors.throwIfAny();
  return tree;
}

export function treeOf(parent: ParentSchema, fragments: readonly Fragment[]): Node {
  return runToEnd(buildTree(parent, fragments));
}

/** What is replaced ends up as written, so within it there is nothing left to merge with. */
function operationOf(marks: Marks | undefined, inherited: Operation): Operation {
  const own = marks?.operation ?? inherited;
  return own === 'merge' && inherited === 'replace' ? inherited : own;
}

export function sameSlots(a: readonly unknown[], b: readonly unknown[]): boolean {
  for (let i = Math.max(a.length, b.length) - 1; i >= 0; i--) if (a[i] !== b[i]) return false;
  return true;
}

function sameEntries(a: Entries, b: Entries): boolean {
  if (a.size !== b.size) return false;
  const others = b[Symbol.iterator]();
  for (const entry of a) if (entry !== others.next().value) return false;
  return true;
}

/** Whether a child of the fragment asks for data to exist, as opposed to only naming what to delete. */
function writes(
  schema: DataSchema,
  item: FragmentSlot | FragmentEntry | undefined,
  inherited: Operation,
): boolean {
  if (item === undefined) return false;
  const writesInstance = (instance: FragmentSlot | FragmentEntry): boolean => {
    const operation = operationOf(marksOf(instance), inherited);
    if (schema.kind !== 'container' && schema.kind !== 'list')
      return operation !== 'none' && !isDeletion(operation);
    const content = contentOf(instance) as Fragment;
    const onlyNames =
      schema.kind === 'container' && !schema.presence && content.some((slot) => slot !== undefined);
    if (operation !== 'none' && !isDeletion(operation) && !onlyNames) return true;
    return schema.children.some((child) => writes(child, content[child.slot], operation));
  };
  return isRepeated(schema) ? (item as readonly FragmentEntry[]).some(writesInstance) : writesInstance(item);
}

/** Whether a fragment is a node already: only leaves and filled containers, with no marks and no choice to settle. */
function isFinished(schema: DataSchema, fragment: Fragment): boolean {
  if (!isParent(schema)) return true;
  if (schema.choices.length > 0) return false;
  for (let i = 0; i < fragment.length; i++) {
    const slot = fragment[i];
    if (typeof slot !== 'object' || slot === null) continue;
    const child = schema.children[i];
    if (child?.kind !== 'container' || slot instanceof Marked || isEmptyNode(slot as Node)) return false;
    if (!isFinished(child, slot as Fragment)) return false;
  }
  return true;
}

class Editor {
  private readonly schemas: PathStep['schema'][] = [];
  private readonly fragments: Fragment[] = [];

  constructor(private readonly options: EditOptions) {}

  *editChildren(schema: ParentSchema, old: Node, fragment: Fragment, operation: Operation): Work<Node> {
    const base = operation === 'replace' ? EMPTY_NODE : old;
    const slots = new Array<Slot | Metadata | undefined>(Math.max(base.length, fragment.length));
    for (let i = 0; i < base.length; i++) slots[i] = base[i];
    let metadata: Map<NodeSchema, Annotations> | undefined;

    for (const child of schema.children) {
      const item = fragment[child.slot];
      if (item === undefined) continue;
      const before = old[child.slot] as Slot | undefined;
      let after: Slot | undefined;
      if (isRepeated(child))
        after = yield* this.editList(child, before as Entries, item as FragmentEntry[], operation);
      else if (child.kind === 'container')
        after = yield* this.editNode(child, before as Node, item as FragmentEntry, operation);
      else {
        after = isKey(child) ? (contentOf(item) as Slot) : this.editLeaf(child, before, item, operation);
        const annotations = this.annotationsOf(child, marksOf(item));
        if (annotations) metadata = (metadata ?? new Map(metadataOf(schema, base))).set(child, annotations);
      }
      slots[child.slot] = unlessEmpty(child, after);
    }
    if (schema.choices.length > 0) this.dropOtherCases(schema, fragment, operation, slots);
    if (metadata) return withSlot(slots, metadataSlot(schema), metadata);
    if (sameSlots(slots, old)) return old;
    return sameSlots(slots, fragment) ? (fragment as Node) : slots;
  }

  private editLeaf(
    schema: DataSchema,
    old: Slot | undefined,
    item: FragmentSlot,
    inherited: Operation,
  ): Slot | undefined {
    const marks = marksOf(item);
    const operation = operationOf(marks, inherited);
    if (operation === 'none') return old;
    this.checkExistence(schema, undefined, old !== undefined, operation, marks);
    if (isDeletion(operation)) return undefined;
    const content = contentOf(item) as Slot;
    return isSame(schema, old, content) ? old : content;
  }

  /** A container, or an entry of a list or leaf-list. */
  private *editNode(
    schema: DataSchema,
    old: Node | undefined,
    item: FragmentEntry,
    inherited: Operation,
  ): Work<Node | undefined> {
    const marks = marksOf(item);
    const operation = operationOf(marks, inherited);
    const fragment = contentOf(item);
    if (!this.checkExistence(schema, fragment, old !== undefined, operation, marks)) return old;
    if (isDeletion(operation)) {
      if (!writes(schema, isRepeated(schema) ? [item] : item, operation)) return undefined;
      const message = `is being deleted, so nothing within it can be written in the same edit`;
      this.refuse(schema, fragment, marks, message, {
        tag: 'bad-attribute',
        info: { badAttribute: 'operation', badElement: schema.name },
      });
      return old;
    }
    let node = old ?? (fragment as Node);
    if (schema.kind === 'container' || schema.kind === 'list') {
      this.schemas.push(schema);
      this.fragments.push(fragment);
      node = yield* this.editChildren(schema, old ?? EMPTY_NODE, fragment, operation);
      this.schemas.pop();
      this.fragments.pop();
    }
    if (!marks?.annotations && !marks?.keyAnnotations) return node;
    const metadata = new Map(metadataOf(schema, node));
    for (const [owner, annotations] of [
      [schema, marks.annotations] as const,
      ...(marks.keyAnnotations ?? []),
    ]) {
      const kept = this.annotationsOf(schema, { ...marks, annotations }, fragment);
      if (kept) metadata.set(owner, kept);
    }
    return metadata.size > 0 ? withSlot(node, metadataSlot(schema), metadata) : node;
  }

  private *editList(
    schema: RepeatedSchema,
    old: Entries | undefined,
    items: readonly FragmentEntry[],
    inherited: Operation,
  ): Work<Entries> {
    if (mayRepeat(schema)) {
      return yield* this.appendState(schema, old, items);
    }
    const replacing = inherited === 'replace';
    const draft = (old && !replacing ? old : emptyEntries(schema)).edit();
    // A draft that starts empty knows by itself what has been written; a million keys are spared.
    const written = old && !replacing ? new Set<string>() : undefined;
    for (const item of items) {
      const marks = marksOf(item);
      const fragment = contentOf(item);
      const isPlain = !marks && (replacing || inherited === 'merge') && isFinished(schema, fragment);
      if (isPlain && !old && draft.add?.(fragment as Node)) {
        if (due()) yield;
        continue;
      }
      const current = draft.get(fragment as Node);
      const key = written && keyText(fragment as Node, keyCount(schema));
      // Operations are applied one at a time (RFC 7950 §7.8.6), but a plain repeat is a mistake.
      if ((key ? written.has(key) : current) && !marks?.operation && !marks?.placement) {
        this.refuse(schema, fragment, marks, 'is given twice', {
          tag: 'bad-element',
          info: { badElement: schema.name },
        });
        continue;
      }
      if (key) written.add(key);
      const before = current ?? (replacing ? old?.get(fragment as Node) : undefined);
      // A load is mostly such entries, and is spared two generators for each.
      const entry =
        isPlain && !before ? (fragment as Node) : yield* this.editNode(schema, before, item, inherited);
      if (entry) draft.set(entry, this.placementOf(schema, fragment, marks, draft));
      else draft.delete(fragment as Node);
      if (due()) yield;
    }
    const entries = draft.finish();
    return replacing && old && sameEntries(entries, old) ? old : entries;
  }

  /** State without keys may repeat itself (RFC 7950 §7.7, §7.8.2). */
  private *appendState(
    schema: RepeatedSchema,
    old: Entries | undefined,
    items: readonly FragmentEntry[],
  ): Work<Entries> {
    const entries = [...(old ?? [])];
    for (const item of items) {
      const entry = yield* this.editNode(schema, undefined, item, 'merge');
      // Such entries are told apart by identity, so empty ones must not be the same node.
      if (entry) entries.push(entry === EMPTY_NODE ? [] : entry);
      if (due()) yield;
    }
    return entriesOf(schema, entries);
  }

  /** RFC 7950 §15.7. */
  private placementOf(
    schema: RepeatedSchema,
    fragment: Fragment,
    marks: Marks | undefined,
    draft: EntriesDraft,
  ): Placement | undefined {
    const placement = marks?.placement;
    if (!placement || !('key' in placement) || draft.get(placement.key)) return placement;
    const other = describePath([stepTo(schema, placement.key)]);
    this.refuse(
      schema,
      fragment,
      marks,
      `cannot be inserted ${placement.where} ${other}, which does not exist`,
      {
        tag: 'bad-attribute',
        appTag: 'missing-instance',
        info: { badAttribute: schema.kind === 'list' ? 'key' : 'value', badElement: schema.name },
      },
    );
    return undefined;
  }

  private checkExistence(
    schema: DataSchema,
    fragment: Fragment | undefined,
    exists: boolean,
    operation: Operation,
    marks: Marks | undefined,
  ): boolean {
    if (exists && (operation === 'create' || marks?.mustBeAbsent)) {
      this.refuse(schema, fragment, marks, 'cannot be created, because it exists already', {
        tag: 'data-exists',
      });
    } else if (operation === 'delete' && !exists) {
      this.refuse(schema, fragment, marks, 'cannot be deleted, because it does not exist', {
        tag: 'data-missing',
      });
    } else if (operation === 'none' && !exists && (schema.kind !== 'container' || schema.presence)) {
      const problem = 'does not exist, and the default operation "none" does not create it';
      this.refuse(schema, fragment, marks, problem, { tag: 'data-missing' });
    } else return true;
    return false;
  }

  /** RFC 7950 §8.2 and §8.3.1: writing one case deletes the others, and writing two is an error. */
  private dropOtherCases(
    schema: ParentSchema,
    fragment: Fragment,
    operation: Operation,
    slots: unknown[],
  ): void {
    const chosen = new Map<ChoiceSchema, [CaseSchema, DataSchema]>();
    for (const child of schema.children) {
      if (child.cases.length === 0 || !writes(child, fragment[child.slot], operation)) continue;
      for (const option of child.cases) {
        const [earlier, rival] = chosen.get(option.choice) ?? [option, child];
        chosen.set(option.choice, [earlier, rival]);
        if (earlier === option) continue;
        const problem = `cannot be given together with ${rival.name}: they are different cases of the choice "${option.choice.name}"`;
        this.refuse(child, undefined, marksOf(fragment[child.slot]), problem, {
          tag: 'bad-element',
          info: { badElement: child.name },
        });
        return;
      }
    }
    for (const [choice, [option]] of chosen) {
      for (const other of choice.cases) {
        if (other === option) continue;
        for (const { slot } of other.children) if (slots[slot] !== undefined) slots[slot] = undefined;
      }
    }
  }

  private annotationsOf(
    schema: DataSchema,
    marks: Marks | undefined,
    fragment?: Fragment,
  ): Annotations | undefined {
    if (!marks?.annotations || !this.options.refuseAnnotations) return marks?.annotations;
    for (const { module, name } of marks.annotations.keys()) {
      this.refuse(
        schema,
        fragment,
        marks,
        `has the annotation ${module.name}:${name}, and a datastore keeps none`,
        {
          tag: 'unknown-attribute',
          info: { badAttribute: name, badElement: schema.name },
        },
      );
    }
    return undefined;
  }

  private refuse(
    schema: DataSchema,
    fragment: Fragment | undefined,
    marks: Marks | undefined,
    problem: string,
    error: Omit<DataError, 'message'>,
  ): void {
    const path: InstancePath = [
      ...this.schemas.map((above, depth) => stepTo(above, this.fragments[depth] as Node)),
      stepTo(schema, fragment as Node | undefined),
    ];
    this.options.report({
      ...error,
      path,
      position: marks?.position,
      message: `${describePath(path)} ${problem}.`,
    });
  }
}

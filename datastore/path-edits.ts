// Edits that name their node by a path, as those of RESTCONF, YANG Patch and gNMI do. Each becomes a fragment, so
// that it means what the same <edit-config> would.
import { due, type Work } from '../base/index.js';
import { settleWhens } from '../validation/index.js';
import type {
  Cursor,
  DataSchema,
  EditOperation,
  Fragment,
  FragmentEntry,
  FragmentSlot,
  InstancePath,
  Node,
  PathStep,
  Placement,
  RepeatedSchema,
  Report,
  Schema,
} from '../yang/index.js';
import {
  applyEdit,
  completeKeys,
  contentOf,
  describePath,
  type Entries,
  ErrorList,
  isKey,
  isNonPresence,
  isRepeated,
  keyCount,
  keyText,
  Marked,
  marksOf,
  Refusal,
  stepTo,
  storedCursor,
} from '../yang/index.js';
import { type Access, maySee } from './access.js';
import { namedBy } from './edit.js';

export interface PathEdit {
  /** `require` changes nothing, and fails unless the node exists. `move` places an entry that exists. */
  readonly operation: EditOperation | 'move' | 'require';
  /** A last step without keys means the whole list. In a `remove`, any key that is missing matches all values. */
  readonly path: InstancePath;
  /** What the node's slot holds in a fragment. For one entry it is that entry, and for the root a fragment. */
  readonly content?: FragmentSlot | undefined;
  readonly placement?: Placement | undefined;
  /** A `remove` that a wildcard for a name has led to. Like one that lacks a key, it takes only what the user can see. */
  readonly isMatch?: boolean | undefined;
  /** An entry on the way also gets the copies of its keys that OpenConfig keeps in `config`. */
  readonly copiesKeys?: boolean | undefined;
}

function holding({ schema, keys }: PathStep, item: FragmentSlot, siblings: Fragment = []): FragmentSlot[] {
  const slots = [...siblings] as FragmentSlot[];
  slots[(schema as DataSchema).slot] = isRepeated(schema) && keys ? [item as FragmentEntry] : item;
  return slots;
}

/** A fragment of the root that has the item at the path. */
function nest(path: InstancePath, item: FragmentSlot, copiesKeys = false): Fragment {
  return path.reduceRight((inner: FragmentSlot, step, index) => {
    const above = path[index - 1];
    const slots = holding(step, inner, above?.keys);
    if (copiesKeys && above?.schema.kind === 'list') {
      completeKeys(above.schema, slots, ({ slot }, content) => {
        slots[slot] = content;
      });
    }
    return slots;
  }, item) as Fragment;
}

/** A non-presence container is there whenever its parent is, and so is a leaf that has a default. */
function exists(root: Cursor, path: InstancePath): boolean {
  const isImplied = ({ schema }: PathStep): boolean =>
    isNonPresence(schema) || (schema.kind === 'leaf' && schema.default !== undefined);
  return root.follow(path.slice(0, path.findLastIndex((step) => !isImplied(step)) + 1)) !== undefined;
}

function hasAllKeys({ schema, keys = [] }: PathStep): boolean {
  return !isRepeated(schema) || keys.filter((key) => key !== undefined).length === keyCount(schema);
}

function refuse(path: InstancePath, tag: 'data-missing' | 'invalid-value', problem: string): never {
  throw new Refusal({ tag, path, message: `${describePath(path)} ${problem}.` });
}

class PathEditor {
  /** The fragments that have written something. */
  readonly written: Fragment[] = [];

  constructor(
    private readonly schema: Schema,
    public tree: Node,
    private readonly access: Access,
    private readonly report: Report,
  ) {}

  get root(): Cursor {
    return storedCursor(this.schema, this.tree);
  }

  *apply(edit: PathEdit): Work {
    const { operation, path } = edit;
    const last = path.at(-1);
    if (last && 'config' in last.schema && !last.schema.config)
      refuse(path, 'invalid-value', 'is state data (config false), which cannot be edited');
    if (operation === 'require' || operation === 'move') {
      if (!exists(this.root, path)) refuse(path, 'data-missing', 'does not exist');
      if (operation === 'move') yield* this.write({ ...edit, content: last?.keys }, 'merge');
    } else if (operation !== 'delete' && operation !== 'remove') yield* this.write(edit, operation);
    else if (last && 'slot' in last.schema && isKey(last.schema))
      refuse(path, 'invalid-value', 'is a key, which cannot be deleted. Delete its entry');
    else if (operation === 'delete' && !this.root.follow(path))
      refuse(path, 'data-missing', 'cannot be deleted, because it does not exist');
    else yield* this.remove(edit);
  }

  private *write({ path, content, placement, copiesKeys }: PathEdit, operation: EditOperation): Work {
    const last = path.at(-1);
    if (!last) return yield* this.run(content as Fragment, operation === 'replace' ? operation : 'merge');
    const schema = last.schema as DataSchema;
    if (isKey(schema)) {
      if (content !== path.at(-2)?.keys?.[schema.slot])
        refuse(path, 'invalid-value', 'is a key, and must keep the value that the path gives it');
      if (operation === 'create' && this.root.follow(path))
        yield* this.write({ operation, path: path.slice(0, -1), content: path.at(-2)?.keys }, operation);
      else yield* this.run(nest(path, content as FragmentSlot, copiesKeys), 'merge');
      return;
    }
    const mark = (item: FragmentSlot): Marked =>
      new Marked(contentOf(item as Marked), { operation, placement, ...ownMarks(item) });
    if (!isRepeated(schema) || last.keys)
      return yield* this.run(nest(path, mark(content as FragmentSlot), copiesKeys), 'merge');
    const entries = (content ?? []) as readonly FragmentEntry[];
    if (operation === 'replace') yield* this.removeOthers(path, schema, entries);
    // An entry that is put last in turn ends up in the order given.
    const where = operation === 'replace' && schema.userOrdered ? ({ where: 'last' } as const) : undefined;
    const marked =
      operation === 'merge'
        ? entries
        : entries.map(
            (entry) => new Marked(contentOf(entry), { operation, placement: where, ...ownMarks(entry) }),
          );
    if (marked.length > 0) yield* this.run(nest(path, marked, copiesKeys), 'merge');
  }

  private *remove({ path, isMatch }: PathEdit): Work {
    const isPattern = isMatch || !path.every(hasAllKeys);
    yield* this.removeWhere(path, (node) => !isPattern || maySee(this.access, node.path()));
  }

  /** To replace a list is to replace all of it, seen or not, as in NETCONF. */
  private *removeOthers(path: InstancePath, list: RepeatedSchema, kept: readonly FragmentEntry[]): Work {
    const names = new Set<string>();
    for (const entry of kept) {
      const key = contentOf(entry) as Node;
      const name = keyText(key, keyCount(list));
      if (names.has(name))
        refuse([...path.slice(0, -1), stepTo(list, key)], 'invalid-value', 'is given twice');
      names.add(name);
      if (due()) yield;
    }
    yield* this.removeWhere(
      path,
      ({ schema, node }) => schema !== list || !names.has(keyText(node, keyCount(list))),
    );
  }

  private *removeWhere(path: InstancePath, matches: (node: Cursor) => boolean): Work {
    const fragment = yield* removals(this.root, path, matches);
    if (fragment) yield* this.run(fragment, 'none');
  }

  private *run(fragment: Fragment, defaultOperation: 'merge' | 'replace' | 'none'): Work {
    const options = { report: this.report, defaultOperation, refuseAnnotations: true };
    this.tree = yield* applyEdit(this.schema, this.tree, fragment, options);
    if (defaultOperation !== 'none') this.written.push(fragment);
  }
}

/** Those that the content has of its own: an annotation, or the removal that a default tag stands for. */
function ownMarks(item: FragmentSlot): Partial<Marked['marks']> {
  return Object.fromEntries(Object.entries(marksOf(item) ?? {}).filter(([, mark]) => mark !== undefined));
}

function* instancesAt(parent: Cursor, step: PathStep): Generator<Cursor | undefined> {
  const { schema, keys = [] } = step;
  if (hasAllKeys(step) || !isRepeated(schema)) return yield parent.follow([step]);
  for (const entry of (parent.slot(schema) as Entries | undefined) ?? []) {
    const fits = keys.every((key, slot) => key === undefined || key === entry[slot]);
    yield fits ? parent.at(schema, entry) : undefined;
  }
}

/** A fragment of `parent` that removes all that the rest of a path matches. Undefined if nothing does. */
function* removals(
  parent: Cursor,
  [step, ...rest]: InstancePath,
  matches: (node: Cursor) => boolean,
): Work<Fragment | undefined> {
  if (!step) return undefined;
  const { schema } = step;
  const keysOf = (node: Cursor): Fragment =>
    isRepeated(node.schema) ? (node.node.slice(0, keyCount(node.schema)) as Fragment) : [];
  const items: FragmentSlot[] = [];
  for (const node of instancesAt(parent, step)) {
    if (due()) yield;
    if (!node || !matches(node)) continue;
    const content = schema.kind === 'leaf' || schema.kind === 'anydata' ? null : keysOf(node);
    const item =
      rest.length > 0 ? yield* removals(node, rest, matches) : new Marked(content, { operation: 'remove' });
    if (item) items.push(item);
  }
  if (items.length === 0) return undefined;
  return holding({ schema }, (isRepeated(schema) ? items : items[0]) as FragmentSlot, keysOf(parent));
}

/** All or nothing, with the side effects of RFC 7950 §8.2 at the end. An error has the index of its edit. */
export function* applyPathEdits(
  schema: Schema,
  before: Node,
  edits: readonly PathEdit[],
  access: Access,
): Work<{ tree: Node; created: boolean }> {
  const errors = new ErrorList(schema.limits);
  const editor = new PathEditor(schema, before, access, errors.report);
  let created = false;
  for (const [index, edit] of edits.entries()) {
    try {
      created = index === edits.length - 1 && edit.path.every(hasAllKeys) && !editor.root.follow(edit.path);
      yield* editor.apply(edit);
      errors.throwIfAny();
    } catch (error) {
      throw error instanceof Refusal
        ? new Refusal(error.errors.map((each) => ({ ...each, edit: index })))
        : error;
    }
    yield;
  }
  const isWritten = namedBy(editor.written);
  const tree = yield* settleWhens(schema, { before, after: editor.tree, isWritten, report: errors.report });
  errors.throwIfAny();
  return { tree, created };
}

// Validates a configuration from its difference to a valid one, at a cost that follows the difference.

import { due, type Work } from '../base/index.js';
import type {
  Change,
  ChoiceSchema,
  Cursor,
  DataError,
  DataSchema,
  Report,
  TypedSchema,
} from '../yang/index.js';
import { depthOf, formatPath, isParent } from '../yang/index.js';
import { isPlain, type Leafref, leafrefsOf, needsSearch } from './leafref.js';
import { checkMusts } from './must.js';
import type { Plan } from './plan.js';
import { checkReference, type TargetLookUp } from './reference.js';
import { checkChild, checkChoices } from './structure.js';
import { type Unique, uniqueError, uniqueText } from './unique.js';
import { IndexDraft, type Indexes } from './value-index.js';
import { ancestorOf, type Visitor, walk } from './walk.js';

/**
 * `change` is at the root, and `indexes` are those of its `before`; with no `before`, the whole tree is
 * checked. Returns the indexes of its `after`.
 */
export function* validateChange(plan: Plan, change: Change, indexes: Indexes, report: Report): Work<Indexes> {
  const validation = new Validation(plan, new IndexDraft(indexes), once(report));
  yield* walk(change, plan.watches, validation);
  return yield* validation.finish();
}

/** A constraint can be reached in several ways, but is reported once. */
function once(report: Report): Report {
  const seen = new Set<string>();
  return (error: DataError) => {
    const identity = `${formatPath(error.path ?? [])} ${error.message}`;
    if (!seen.has(identity)) report(error);
    seen.add(identity);
  };
}

const isConfig = (choice: ChoiceSchema): boolean => choice.config;

class Validation implements Visitor {
  readonly unfinished: Work[] = [];
  private readonly postpone = (rest: Work): number => this.unfinished.push(rest);
  /** Checks that read the indexes, and so wait until the walk has brought those up to date. */
  private readonly deferred: (() => void)[] = [];
  private readonly lookUp: TargetLookUp = (target, anchor, value) => this.indexes.has(target, value, anchor);

  constructor(
    private readonly plan: Plan,
    private readonly indexes: IndexDraft,
    private readonly report: Report,
  ) {}

  changed(change: Change): void {
    const { before, after, schema } = change;
    if (after) this.check(after);
    if (!after && change.parent?.after) this.checkIdentifiersOf(change.cursor, change.parent.after.root);
    if (isParent(schema) || change.moved) return;
    if (this.plan.indexed.has(schema)) {
      if (before) this.indexes.delete(schema, before.value, before);
      if (after) this.indexes.add(schema, after.value, after);
    }
    if (before)
      for (const leafref of this.plan.referrers.get(schema) ?? []) this.checkSources(leafref, change);
    for (const { list, unique } of this.plan.uniques.get(schema) ?? []) {
      this.updateUnique(ancestorOf(change, depthOf(list)), unique);
    }
  }

  affected({ after }: Change): void {
    if (after) this.check(after);
  }

  *finish(): Work<Indexes> {
    for (const check of this.deferred) {
      check();
      if (due()) yield;
    }
    return this.indexes.finish();
  }

  private check(instance: Cursor): void {
    const { schema } = instance;
    checkMusts(instance, this.report, this.postpone);
    if (isParent(schema)) {
      for (const child of this.plan.constrained.get(schema) ?? []) checkChild(instance, child, this.report);
      if (schema.choices.length > 0) checkChoices(instance, isConfig, this.report);
    } else if (this.plan.references.has(schema)) {
      if (leafrefsOf(schema as TypedSchema).some(needsSearch)) {
        this.deferred.push(() => checkReference(instance, this.report, this.lookUp));
      } else checkReference(instance, this.report);
    }
  }

  /** A target has lost its value: the leaves that hold that value may dangle now. */
  private checkSources(leafref: Leafref, target: Change): void {
    const anchor = ancestorOf(target, leafref.anchorDepth).after;
    if (!anchor || !target.before) return;
    const { source } = leafref;
    const { value } = target.before;
    const allAlike = isPlain(leafref) && source.type === leafref.type;
    this.deferred.push(() => {
      for (const leaf of this.indexes.find(source, source, value, anchor)) {
        if (checkReference(leaf, this.report, this.lookUp) && allAlike) return;
      }
    });
  }

  /** An instance-identifier that leads to a deleted node, or through it, starts with that node's path. */
  private checkIdentifiersOf(deleted: Cursor, root: Cursor): void {
    for (const source of this.plan.instanceIdentifiers) {
      this.deferred.push(() => {
        for (const leaf of this.indexes.findByPrefix(source, formatPath(deleted.path()), root)) {
          checkReference(leaf, this.report, this.lookUp);
        }
      });
    }
  }

  private updateUnique({ before, after, schema }: Change, unique: Unique): void {
    const old = before && uniqueText(before, unique);
    if (before && old) this.indexes.delete(unique, old, before);
    const text = after && uniqueText(after, unique);
    const parent = after?.parent;
    if (!after || !text || !parent) return;
    // Each of the entry's changed leaves leads here, and it must not clash with itself.
    this.indexes.delete(unique, text, after);
    const contested = this.indexes.has(unique, text, parent);
    this.indexes.add(unique, text, after);
    if (!contested) return;
    this.deferred.push(() => {
      for (const other of this.indexes.find(unique, schema as DataSchema, text, parent)) {
        if (other.node === after.node) continue;
        this.report(uniqueError(after, other, unique));
        return;
      }
    });
  }
}

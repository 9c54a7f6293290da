import { due, type Work } from '../base/index.js';
import type { DataSchema, NodeSchema } from '../yang/index.js';
import { Change, formatPath, isParent, isRepeated, lineageOf } from '../yang/index.js';
import type { Watch, Watches } from './watches.js';

/** An instance may be passed to either method more than once. */
export interface Visitor {
  /** An instance that differs, or lies above one that does. */
  changed(change: Change): void;
  /** An instance that may be the same as before, while something that its constraints read is not. */
  affected(instance: Change): void;
  /** Long work that those methods have begun. The walk finishes it before it goes on to another entry. */
  readonly unfinished?: Work[];
}

export function ancestorOf(change: Change, depth: number): Change {
  let ancestor = change;
  while (ancestor.depth > depth && ancestor.parent) ancestor = ancestor.parent;
  return ancestor;
}

/** Visits what a change touches, and then what that affects, until nothing more is affected. */
export function walk(root: Change, watches: Watches, visitor: Visitor): Work {
  return new Walk(watches, visitor).from(root);
}

class Walk {
  private readonly pending: [Watch, Change][] = [];
  private readonly fired = new Map<Watch, { last: Change; places: Set<string> }>();

  constructor(
    private readonly watches: Watches,
    private readonly visitor: Visitor,
  ) {}

  *from(root: Change): Work {
    this.enter(root);
    if (isParent(root.schema)) yield* this.visit(root, this.watches.childrenToVisit(root.schema));
    for (const [{ subject, child }, anchor] of this.pending) {
      for (const instance of instancesBelow(anchor, subject)) {
        this.visitor.affected(instance);
        // The walk above never enters a node that is stored unchanged, though its defaults may differ.
        if (child && instance.before?.data === instance.after?.data) yield* this.visit(instance, [child]);
        if (this.visitor.unfinished?.length) yield* this.catchUp();
        if (due()) yield;
      }
    }
    yield* this.catchUp();
  }

  private *catchUp(): Work {
    for (const rest of this.visitor.unfinished?.splice(0) ?? []) {
      yield;
      yield* rest;
    }
  }

  private *visit(parent: Change, children: readonly DataSchema[]): Work {
    for (const child of children) {
      if (child.kind === 'leaf') {
        this.enterLeaf(parent, child);
        continue;
      }
      const below = isParent(child) ? this.watches.childrenToVisit(child) : [];
      // The entries of a long list mostly hold only leaves, and need no generator of their own.
      const isFlat = below.every(({ kind }) => kind === 'leaf');
      for (const change of yield* parent.changesOf(child)) {
        this.enter(change);
        if (isFlat) for (const leaf of below) this.enterLeaf(change, leaf);
        else yield* this.visit(change, below);
        if (this.visitor.unfinished?.length) yield* this.catchUp();
        if (due()) yield;
      }
    }
  }

  private enterLeaf(parent: Change, leaf: DataSchema): void {
    const change = parent.of(leaf);
    if (change) this.enter(change);
  }

  private enter(change: Change): void {
    this.visitor.changed(change);
    if (change.before && change.after && !change.moved && isParent(change.schema)) return;
    for (const watch of this.watches.on(change.schema) ?? []) this.fire(watch, change);
  }

  private fire(watch: Watch, cause: Change): void {
    const anchor = ancestorOf(cause, watch.anchorDepth);
    // All below a new anchor is visited anyway, and nothing is left below a deleted one.
    if (!anchor.before || !anchor.after || this.fired.get(watch)?.last === anchor) return;
    const places = this.fired.get(watch)?.places ?? new Set<string>();
    this.fired.set(watch, { last: anchor, places });
    const place = formatPath(anchor.after.path());
    if (!places.has(place)) this.pending.push([watch, anchor]);
    places.add(place);
  }
}

/** Every present instance of `subject` at or below the anchor, each beside its former self. */
function* instancesBelow(anchor: Change, subject: NodeSchema): Generator<Change> {
  const next = lineageOf(subject)[anchor.depth] as DataSchema | undefined;
  if (!next) {
    yield anchor;
    return;
  }
  for (const after of anchor.after?.instances(next) ?? []) {
    const before = isRepeated(next) ? anchor.before?.lookUp(next, after.node) : anchor.before?.instance(next);
    yield* instancesBelow(new Change(before, after, anchor), subject);
  }
}

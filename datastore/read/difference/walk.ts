// Cuts two reads down to where they may differ, by walking both snapshots in step.

import { due, type Work } from '../../../base/index.js';
import type {
  Cursor,
  DataSchema,
  Entries,
  Key,
  Node,
  NodeSchema,
  Nodes,
  RepeatedSchema,
  Slot,
} from '../../../yang/index.js';
import {
  childSchemas,
  EMPTY_NODE,
  emptyEntries,
  isEmptyNode,
  isNonPresence,
  isParent,
  isRepeated,
  keyCount,
  keyText,
  mayRepeat,
  pace,
  withSlot,
} from '../../../yang/index.js';
import { depthAt } from '../assemble.js';
import type { Reading } from '../read.js';
import { type Marks, touches } from './marks.js';
import {
  complete,
  enter,
  isReported,
  isShared,
  listParts,
  type Pair,
  type Part,
  type Place,
  takeLeaf,
  takeWhole,
  takeWholeList,
} from './place.js';
import type { Plan } from './plan.js';
import { isSameScope, NO_SCOPE } from './scope.js';

const SIDES = [0, 1] as const;

function marksBelow(marks: readonly Marks[], child: NodeSchema): Marks[] {
  return marks.flatMap(({ children }) => children.get(child) ?? []);
}

function isMarked(marks: readonly Marks[], child: NodeSchema): boolean {
  return marks.some(({ children, entries }) => children.has(child) || entries.has(child));
}

/** The entries of one list that are looked at, by `keyText`. */
class Visits {
  readonly cursors = new Map<string, [before: Cursor | undefined, after: Cursor | undefined]>();

  constructor(
    private readonly parents: Pair<Place>,
    private readonly list: RepeatedSchema,
  ) {}

  name(key: Key): string {
    return keyText(key, keyCount(this.list));
  }

  addKey(key: Key): void {
    const [before, after] = this.parents;
    if (!this.cursors.has(this.name(key)))
      this.cursors.set(this.name(key), [
        before.cursor.lookUp(this.list, key),
        after.cursor.lookUp(this.list, key),
      ]);
  }

  /** Each entry that may be reported. */
  *addAll(): Work {
    for (const side of SIDES) {
      const { cursor, scope, depth } = this.parents[side];
      const entries: Nodes = depth > 1 ? cursor.instances(this.list) : scope.candidates(cursor, this.list);
      for (const entry of entries) {
        if (entry) {
          const pair = this.cursors.get(this.name(entry.node)) ?? [undefined, undefined];
          pair[side] = entry;
          this.cursors.set(this.name(entry.node), pair);
        }
        if (this.parents[side].reading.view.budget.takePause()) yield;
      }
    }
  }

  /** Tells whether an entry has moved. */
  *addStoredChanges(): Work<boolean> {
    const none = emptyEntries(this.list);
    const [before, after] = this.parents.map(
      ({ cursor }) => (cursor.node[this.list.slot] ?? none) as Entries,
    );
    let hasMoved = false;
    for (const change of before === after ? [] : yield* (after as Entries).changesSince(before as Entries)) {
      this.addKey((change.after ?? change.before) as Key);
      hasMoved ||= change.moved;
      if (due()) yield;
    }
    return hasMoved;
  }
}

/**
 * The walk leaves out only what is the same in both reads. An entry in which it finds data on one side only may
 * still be in the other read, for the sake of what was left out, so that side is asked whether it reports the entry.
 */
export class Walk {
  constructor(private readonly plan: Plan) {}

  *start(readings: Pair<Reading>, marks: Marks): Work<Pair<Node>> {
    const [before, after] = [yield* this.enterRoot(readings[0]), yield* this.enterRoot(readings[1])];
    const [old, current] = yield* this.visit([before, after], [marks]);
    return [old ?? EMPTY_NODE, current ?? EMPTY_NODE];
  }

  private *enterRoot(reading: Reading): Work<Place> {
    const { root: cursor, view, maxDepth } = reading;
    const { plan } = this;
    // A filter that cannot be followed downwards gets a different scope on each side, so both are read whole.
    const scope = (yield* pace(plan.startScope(cursor, view), view.budget)) ?? {
      ...NO_SCOPE,
      parts: [reading],
      nodes: () => plan.selection.nodes(cursor, view),
    };
    return { reading, cursor, scope, depth: scope.selects ? depthAt(cursor, maxDepth) : 0 };
  }

  private *visit(
    [before, after]: Pair<Place | undefined>,
    marks: readonly Marks[],
  ): Work<Pair<Node | undefined>> {
    if (!before || !after || this.isTakenWhole([before, after], marks))
      return [yield* takeWhole(before), yield* takeWhole(after)];
    const places = [before, after] as const;
    const children = yield* this.visitChildren(places, yield* this.addDependants(places, marks));
    if (children.every(isEmptyNode)) return [undefined, undefined];
    const nodes: [Node | undefined, Node | undefined] = [undefined, undefined];
    for (const side of SIDES) {
      const { schema } = before.cursor;
      const isThere =
        !isEmptyNode(children[side]) ||
        (schema.kind !== 'root' && !isNonPresence(schema) && (yield* isReported(places[side])));
      if (isThere) nodes[side] = complete(places[side], children[side]);
    }
    return nodes;
  }

  private isTakenWhole(places: Pair<Place>, marks: readonly Marks[]): boolean {
    const [{ cursor, scope, depth }, after] = places;
    if (!isParent(cursor.schema) || !isSameScope(scope, after.scope)) return true;
    // At the last level, what lies in a container decides whether it is shown.
    if (depth === 1 || marks.some(({ isWhole }) => isWhole)) return true;
    // Such a node is taken as it is stored, at no cost.
    return depth === Infinity && places.every((place) => place.reading.view.shares(place.cursor));
  }

  private *addDependants([before, after]: Pair<Place>, marks: readonly Marks[]): Work<readonly Marks[]> {
    const { schema } = before.cursor;
    const all = [...marks];
    for (const { reads, marks: added } of this.plan.dependencies.get(schema) ?? []) {
      const applies =
        ('config' in schema && !schema.config) ||
        marks.some((each) => each.covers(reads)) ||
        (yield* touches(schema, [before.cursor.node, after.cursor.node], reads));
      if (applies) all.push(added);
    }
    return all;
  }

  /** A default in a choice depends on what the other cases hold. */
  private mayDiffer([before, after]: Pair<Place>, child: DataSchema, marks: readonly Marks[]): boolean {
    const isStoredChange = child.config && before.cursor.node[child.slot] !== after.cursor.node[child.slot];
    return isStoredChange || child.cases.length > 0 || isMarked(marks, child);
  }

  private *visitChildren(parents: Pair<Place>, marks: readonly Marks[]): Work<Pair<Node>> {
    const [before, after] = parents;
    const { schema } = before.cursor;
    const nodes: [Node, Node] = [EMPTY_NODE, EMPTY_NODE];
    for (const child of childSchemas(schema)) {
      if (!this.plan.reach.has(child) || !before.reading.view.reporting.mayKeep(child)) continue;
      const mirror = this.plan.mirrors.get(child);
      const mirrored = mirror && this.mayDiffer(parents, mirror.config, marks) ? [mirror.marks] : [];
      if (mirrored.length === 0 && !this.mayDiffer(parents, child, marks)) continue;
      let slots: Pair<Slot | undefined>;
      if (isRepeated(child)) slots = yield* this.visitList(parents, child, marks);
      else {
        const places = [
          yield* enter(before, before.cursor.instance(child)),
          yield* enter(after, after.cursor.instance(child)),
        ] as const;
        if (child.kind !== 'container') {
          for (const side of SIDES) nodes[side] = takeLeaf(nodes[side], child, places[side]);
          continue;
        }
        slots = yield* this.visit(places, [...marksBelow(marks, child), ...mirrored]);
      }
      for (const side of SIDES) nodes[side] = withSlot(nodes[side], child.slot, slots[side]);
    }
    return nodes;
  }

  private *visitList(
    parents: Pair<Place>,
    list: RepeatedSchema,
    marks: readonly Marks[],
  ): Work<Pair<Slot | undefined>> {
    const [before, after] = parents;
    if (yield* isShared(before, list)) return [before.cursor.explicit(list), after.cursor.explicit(list)];
    if (
      mayRepeat(list) ||
      (list.kind === 'leaf-list' && (list.defaults.length > 0 || before.reading.wholeLeafLists))
    )
      return [yield* takeWholeList(before, list), yield* takeWholeList(after, list)];

    const visits = new Visits(parents, list);
    const forEach = marksBelow(marks, list);
    // Which entries count as moved depends on all that are reported.
    const hasMoved = list.config && (yield* visits.addStoredChanges());
    if (hasMoved || forEach.length > 0) yield* visits.addAll();
    for (const { entries } of forEach.length > 0 ? [] : marks) {
      for (const { key } of entries.get(list)?.values() ?? []) {
        visits.addKey(key);
        if (due()) yield;
      }
    }

    const parts = [new Map<string, Part>(), new Map<string, Part>()] as const;
    for (const [name, cursors] of visits.cursors) {
      const places = [yield* enter(before, cursors[0]), yield* enter(after, cursors[1])] as const;
      const own = marks.flatMap(({ entries }) => entries.get(list)?.get(name)?.marks ?? []);
      const nodes = yield* this.visit(places, [...forEach, ...own]);
      const isBare = hasMoved && !nodes[0] && !nodes[1] && (yield* isReported(places[1]));
      for (const side of SIDES) {
        const place = places[side];
        const taken = place && isBare ? complete(place, EMPTY_NODE) : nodes[side];
        if (place && taken) parts[side].set(name, { entry: place.cursor.node, taken });
      }
      if (due()) yield;
    }
    if (list.config && list.userOrdered && !hasMoved) yield* addNeighbours(after, list, parts);
    return [
      yield* listParts(before, list, [...parts[0].values()]),
      yield* listParts(after, list, [...parts[1].values()]),
    ];
  }
}

/** A patch places a new entry of a user-ordered list behind the one that the reader sees before it. */
function* addNeighbours(after: Place, list: RepeatedSchema, parts: Pair<Map<string, Part>>): Work {
  const entries = after.cursor.slot(list) as Entries;
  for (const [name, added] of [...parts[1]]) {
    if (parts[0].has(name)) continue;
    for (let entry = entries.previous(added.entry); entry; entry = entries.previous(entry)) {
      const neighbour = keyText(entry, keyCount(list));
      if (parts[1].has(neighbour)) break;
      const place = yield* enter(after, after.cursor.at(list, entry));
      if (place && (yield* isReported(place))) {
        for (const side of parts) side.set(neighbour, { entry, taken: complete(place, EMPTY_NODE) });
        break;
      }
      if (due()) yield;
    }
  }
}

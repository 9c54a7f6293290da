// Runs two versions of a chain on the same routes. As in the evaluation of a table, routes that neither
// version can tell apart are first counted together, in a cell, and each cell is then evaluated once.

import type { Work } from '../../../base/index.js';
import type { Prefix } from '../../../yang/index.js';
import type { Destination } from '../../policy/index.js';
import { mostClassesFor, NO_CLASS, PrefixClasses } from '../../policy/index.js';
import { type Attributes, isSameAnnouncement, isSameAttributes } from '../../routes/index.js';
import { indexAt, type Pairing, sizeOf } from './pairing.js';
import { type Side, SideEvaluator } from './side.js';
import { type Example, type Group, Tally } from './tally.js';

export interface Sides {
  readonly before: Side;
  readonly after: Side;
}

const CELLS_PER_ROUTE = 8;
/** Of routes, of cells and of statements. */
const TURN = 4096;

/** The prefixes that are in one class before, and in one class after. */
interface JointClass {
  readonly before: number;
  readonly after: number;
  readonly destinationBefore: Destination;
  readonly destinationAfter: Destination;
  /** By pair of attribute sets: how many routes it has, and once they are evaluated, the number of their group. */
  readonly cells: Uint32Array;
}

class Pass {
  private readonly size: number;
  private readonly before: SideEvaluator;
  private readonly after: SideEvaluator;
  /** By the prefix sets of both sides, so that one that they share is asked once. */
  private readonly joint: PrefixClasses;
  private readonly classes: JointClass[] = [];
  /** By position. */
  private readonly classOf: Uint16Array;
  /** By position: the groups of the routes that are in no class. */
  private loose: Uint32Array | undefined;

  constructor(
    { before, after }: Sides,
    private readonly pairing: Pairing,
    private readonly tally: Tally,
  ) {
    this.size = sizeOf(pairing);
    this.before = new SideEvaluator(before);
    this.after = new SideEvaluator(after);
    const sets = [before.program.prefixSets, after.program.prefixSets];
    const mostClasses = Math.min(
      ...sets.map((own) => mostClassesFor(own, CELLS_PER_ROUTE * this.size, pairing.pairs)),
    );
    this.joint = new PrefixClasses([...new Set(sets.flat())], mostClasses);
    this.classOf = new Uint16Array(this.size);
  }

  *run(examples: number): Work {
    for (let position = 0; position < this.size; position = this.sort(position)) yield;
    if (this.loose) yield* this.evaluateLoose(this.loose);
    const cells = this.pairing.pairs * this.classes.length;
    for (let cell = 0; cell < cells; cell = this.evaluateCells(cell)) yield;
    yield* this.findExamples(examples);
  }

  private get cost(): number {
    return this.before.cost + this.after.cost;
  }

  /** Counts a turn's worth of routes into their cells, and returns the next position. */
  private sort(start: number): number {
    const { pairing, classOf } = this;
    const { table, pairIds } = pairing;
    const end = Math.min(start + TURN, this.size);
    let prefixId = -1;
    let id = NO_CLASS;
    let cells: Uint32Array | undefined;
    for (let position = start; position < end; position++) {
      const index = indexAt(pairing, position);
      if (table.prefixIds[index] !== prefixId) {
        prefixId = table.prefixIds[index] ?? 0;
        id = this.joint.classAt(table, index);
        if (id === this.classes.length && id !== NO_CLASS) this.addClass(table.prefixAt(index));
        cells = id === NO_CLASS ? undefined : this.classes[id]?.cells;
      }
      classOf[position] = id;
      if (cells) {
        const pair = pairIds[index] ?? 0;
        cells[pair] = (cells[pair] ?? 0) + 1;
      } else this.loose ??= new Uint32Array(this.size);
    }
    return end;
  }

  private *evaluateLoose(groups: Uint32Array): Work {
    const { pairing } = this;
    let stop = 0;
    for (let position = 0; position < this.size; position++) {
      if (this.classOf[position] === NO_CLASS) {
        const index = indexAt(pairing, position);
        const prefix = pairing.table.prefixAt(index);
        const pair = pairing.pairIds[index] ?? 0;
        let before = this.before.ofPrefix(prefix, pairing.before(pair));
        for (; before === 'unfinished'; before = this.before.ofPrefix(prefix, pairing.before(pair))) yield;
        let after = this.after.ofPrefix(prefix, pairing.after(pair));
        for (; after === 'unfinished'; after = this.after.ofPrefix(prefix, pairing.after(pair))) yield;
        groups[position] = this.tally.add(before, after, 1);
      }
      if (position + this.cost < stop) continue;
      stop = position + this.cost + TURN;
      yield;
    }
  }

  private addClass(prefix: Prefix): void {
    const [before, after] = [this.before.classes.classOf(prefix), this.after.classes.classOf(prefix)];
    const destinationBefore = this.before.classes.destinations[before] as Destination;
    const destinationAfter = this.after.classes.destinations[after] as Destination;
    const cells = new Uint32Array(this.pairing.pairs);
    this.classes.push({ before, after, destinationBefore, destinationAfter, cells });
  }

  /** Takes one pair of attribute sets after another through all classes. Returns the next cell. */
  private evaluateCells(start: number): number {
    const { classes, pairing } = this;
    const end = Math.min(start + TURN, pairing.pairs * classes.length);
    const stop = this.cost + TURN;
    let pair = Math.floor(start / classes.length);
    for (let cell = start, id = start % classes.length; cell < end; cell++) {
      const joint = classes[id] as JointClass;
      const routes = joint.cells[pair] ?? 0;
      if (routes > 0) {
        const before = this.before.ofClass(joint.before, joint.destinationBefore, pairing.before(pair));
        if (before === 'unfinished') return cell;
        const after = this.after.ofClass(joint.after, joint.destinationAfter, pairing.after(pair));
        if (after === 'unfinished') return cell;
        joint.cells[pair] = this.tally.add(before, after, routes);
        if (this.cost >= stop) return cell + 1;
      }
      id = id + 1 === classes.length ? 0 : id + 1;
      if (id === 0) pair++;
    }
    return end;
  }

  private *findExamples(most: number): Work {
    const { groups } = this.tally;
    // By the number of a group.
    const lacking = Uint32Array.from([0, ...groups.map((g) => Math.min(g.routes, most) - g.examples.length)]);
    let total = lacking.reduce((sum, count) => sum + count, 0);
    for (let start = 0; total > 0 && start < this.size; start += TURN) {
      for (const [number, index] of this.pickExamples(start, lacking)) {
        groups[number - 1]?.examples.push(yield* this.exampleAt(index));
        total--;
        yield;
      }
      yield;
    }
  }

  /** From a turn's worth of routes: the number of each one's group, and its index. */
  private pickExamples(start: number, lacking: Uint32Array): [number, number][] {
    const { pairing, classes, classOf, loose } = this;
    const end = Math.min(start + TURN, this.size);
    const picked: [number, number][] = [];
    for (let position = start; position < end; position++) {
      const index = indexAt(pairing, position);
      const id = classOf[position] ?? NO_CLASS;
      const number =
        (id === NO_CLASS ? loose?.[position] : classes[id]?.cells[pairing.pairIds[index] ?? 0]) ?? 0;
      if (!lacking[number]) continue;
      lacking[number]--;
      picked.push([number, index]);
    }
    return picked;
  }

  private *exampleAt(index: number): Work<Example> {
    const { pairing } = this;
    const prefix = pairing.table.prefixAt(index);
    const pair = pairing.pairIds[index] ?? 0;
    const [old, current] = [pairing.before(pair), pairing.after(pair)];
    return {
      route: { prefix, attributes: (current ?? old) as Attributes },
      before: yield* this.before.ofRoute(prefix, old),
      after: yield* this.after.ofRoute(prefix, current),
    };
  }
}

/** The changed routes, the largest group first. Throws an `EvaluationError` if a route cannot be evaluated. */
export function* compareRoutes(sides: Sides, pairings: readonly Pairing[], examples: number): Work<Group[]> {
  // A neighbour does not see where a path came from.
  const isAnnounced = [sides.before, sides.after].every(
    ({ environment }) => environment.session?.direction === 'export',
  );
  const tally = new Tally(isAnnounced ? isSameAnnouncement : isSameAttributes);
  for (const pairing of pairings)
    if (sizeOf(pairing) > 0) yield* new Pass(sides, pairing, tally).run(examples);
  return tally.groups.sort((a, b) => b.routes - a.routes);
}

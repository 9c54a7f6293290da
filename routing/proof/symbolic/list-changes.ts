// What becomes of tags, communities and the cluster list.
import type { Literal } from '../../policy/index.js';
import { type Arena, type Bdd, FALSE, isConstant, not, TRUE } from '../logic/bdd.js';
import type { ListTheory } from '../theories/lists.js';
import type { Slice, ValueClass } from '../theories/value-classes.js';
import { carryBack, type Entry, type History, listEntries, type TestRules } from './history.js';

/** It empties some classes, and then adds values that are classes by themselves. */
export interface ListOp {
  removes(valueClass: ValueClass): boolean;
  readonly adds: ReadonlySet<Literal>;
}

export const NO_VALUES: ReadonlySet<Literal> = new Set();
export const CLEAR: ListOp = { removes: () => true, adds: NO_VALUES };

export function adding(values: Iterable<Literal>, removes: ListOp['removes'] = () => false): ListOp {
  return { removes, adds: new Set(values) };
}

function carry(op: ListOp, slice: Slice): Slice | Bdd {
  const { valueClass } = slice;
  if (valueClass.only !== undefined && op.adds.has(valueClass.only)) return TRUE;
  return op.removes(valueClass) ? FALSE : slice;
}

/** The classes whose arrived values are not counted, for some routes. */
interface Uncounted {
  readonly classes: ReadonlySet<ValueClass>;
  readonly routes: Bdd;
}

const keyOfClasses = (classes: ReadonlySet<ValueClass>): string =>
  Array.from(classes, ({ id }) => id)
    .sort()
    .join();

export class ListRules implements TestRules<ListOp, Slice> {
  readonly before = carry;

  constructor(
    private readonly arena: Arena,
    readonly theory: ListTheory,
  ) {}

  keyOf(slice: Slice): Slice {
    return slice;
  }

  /** Whether a value has arrived counts only with a statement that adds it, so its variable goes beside that one's. */
  atArrival(slice: Slice, change?: Entry<ListOp>): Bdd {
    const isAdded = change && change.op.adds.size > 0 && !isConstant(change.guard);
    return this.theory.has(slice, isAdded ? this.arena.variableOf(change.guard) : undefined);
  }

  hasAny(history: History<ListOp>, slices: readonly Slice[]): Bdd {
    return this.arena.any(slices.map((each) => carryBack(this.arena, this, history, each)));
  }

  /** The single values that actions have touched are added up one by one, to what is left of all the others. */
  hasAtLeast(history: History<ListOp>, least: number): Bdd {
    const { arena } = this;
    const singles = this.findTouched([history]).filter(({ valueClass }) => valueClass.only !== undefined);
    const uncounted = this.findUncounted(history, new Set(singles.map(({ valueClass }) => valueClass)));
    const bits = singles.map((each) => this.hasAny(history, [each])).filter((bit) => bit !== FALSE);
    bits.sort((a, b) => (a === b ? 0 : arena.rankOf(a) < arena.rankOf(b) ? -1 : 1));
    /** By how many the later bits are to give: the routes that have enough with those. */
    let sums = Array.from({ length: Math.min(bits.length, least) + 1 }, (_, given) =>
      arena.any(
        Array.from(uncounted, ([key, { classes, routes }]) =>
          arena.and(routes, this.theory.hasAtLeast(least - given, classes, key)),
        ),
      ),
    );
    for (const [done, bit] of bits.entries()) {
      const earlier = sums;
      sums = earlier
        .slice(0, bits.length - done)
        .map((sum, given) => arena.choose(bit, earlier[given + 1] ?? TRUE, sum));
    }
    return sums[0] as Bdd;
  }

  /** Between them, the formulas have exactly the routes of `care` whose lists differ. */
  *listDifferences(
    histories: readonly [History<ListOp>, History<ListOp>],
    care: Bdd,
  ): Generator<Bdd, undefined> {
    const { arena } = this;
    for (const each of this.findTouched(histories)) {
      const [old, current] = histories.map((history) => this.hasAny(history, [each])) as [Bdd, Bdd];
      const differing = arena.and(care, arena.xor(old, current));
      if (differing !== FALSE) yield differing;
    }
  }

  private findTouched(histories: readonly History<ListOp>[]): Slice[] {
    const entries = histories.flatMap(listEntries);
    return this.theory.classes.all.filter((each) => {
      this.arena.budget.spend(entries.length >> 2);
      return entries.some(({ op }) => carry(op, each) !== each);
    });
  }

  private findUncounted(history: History<ListOp>, singles: ReadonlySet<ValueClass>): Map<string, Uncounted> {
    const { arena } = this;
    const others = this.theory.classes.all.flatMap(({ valueClass }) =>
      singles.has(valueClass) ? [] : valueClass,
    );
    let cases = new Map([[keyOfClasses(singles), { classes: singles, routes: TRUE }]]);
    for (const { op, guard } of listEntries(history)) {
      const removed = others.filter((each) => op.removes(each));
      if (removed.length === 0) continue;
      const next = new Map<string, Uncounted>();
      const add = (classes: Uncounted['classes'], routes: Bdd): void => {
        arena.budget.spend(classes.size);
        const key = keyOfClasses(classes);
        if (routes !== FALSE)
          next.set(key, { classes, routes: arena.or(next.get(key)?.routes ?? FALSE, routes) });
      };
      for (const { classes, routes } of cases.values()) {
        add(classes, arena.and(routes, not(guard)));
        add(new Set([...classes, ...removed]), arena.and(routes, guard));
      }
      cases = next;
    }
    return cases;
  }
}

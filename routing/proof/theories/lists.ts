// A list attribute, such as the communities, as how many values it has of each class.
import { groupBy } from '../../../base/index.js';
import type { Literal as Value } from '../../policy/index.js';
import { type Bdd, constant, FALSE, TRUE } from '../logic/bdd.js';
import type { Solver } from '../logic/solver.js';
import type { Finding, Literal, Theory } from '../logic/theory.js';
import type { ValueClass, ValueClasses } from './value-classes.js';

/** The list has a value of a class, or at least so many values outside some classes. */
type ListAtom = ValueClass | { readonly outside: ReadonlySet<ValueClass>; readonly least: number };
type Counts = ReadonlyMap<ValueClass, number>;

/** No more communities fit in an attribute's 65,535 octets (RFC 4271 §4.3). */
const MOST_VALUES = 16_383;

/** On the number of values outside some classes. */
interface Bound {
  readonly outside: ReadonlySet<ValueClass>;
  least: number;
  most: number;
}

/** Classes that count towards the same bounds, and how many more values they can give. */
interface Pool {
  readonly classes: readonly ValueClass[];
  readonly bounds: readonly Bound[];
  readonly spare: number;
}

export class ListTheory implements Theory<ListAtom, Counts> {
  private readonly fixedCounts: Counts | undefined;

  constructor(
    private readonly solver: Solver,
    readonly classes: ValueClasses,
    private readonly fixed: readonly Value[] | undefined,
  ) {
    this.fixedCounts =
      fixed && new Map(classes.all.map((each) => [each, [...new Set(fixed)].filter(each.has).length]));
  }

  has(valueClass: ValueClass): Bdd {
    if (this.fixedCounts) return constant(this.holds(valueClass, this.fixedCounts));
    return valueClass.isEmpty ? FALSE : this.solver.atom(this, valueClass, valueClass);
  }

  /** `key` is equal for equal sets. Counts go at the bottom of the order, below the values that are added to them. */
  hasAtLeast(least: number, outside: ReadonlySet<ValueClass>, key: string): Bdd {
    if (least <= 0) return TRUE;
    if (least > MOST_VALUES || outside.size === this.classes.all.length) return FALSE;
    if (this.fixedCounts) return constant(this.holds({ outside, least }, this.fixedCounts));
    return this.solver.atom(this, `${least} ${key}`, { outside, least }, 0);
  }

  valuesOf(counts: Counts): readonly Value[] {
    return this.fixed ?? [...counts].flatMap(([valueClass, count]) => valueClass.take(count));
  }

  holds(atom: ListAtom, counts: Counts): boolean {
    if (!('least' in atom)) return (counts.get(atom) ?? 0) > 0;
    let sum = 0;
    for (const [valueClass, count] of counts) if (!atom.outside.has(valueClass)) sum += count;
    return sum >= atom.least;
  }

  find(literals: readonly Literal<ListAtom>[]): Finding<Counts> {
    const counts = new Map<ValueClass, number>();
    const barred = new Set<ValueClass>();
    const bounds = new Map<ReadonlySet<ValueClass>, Bound>();
    for (const { atom, holds } of literals) {
      if ('least' in atom) {
        const bound = bounds.get(atom.outside) ?? { outside: atom.outside, least: 0, most: MOST_VALUES };
        bounds.set(atom.outside, bound);
        if (holds) bound.least = Math.max(bound.least, atom.least);
        else bound.most = Math.min(bound.most, atom.least - 1);
      } else if (!holds) barred.add(atom);
      else if (atom.take(1).length === 0) return fail([atom]);
      else counts.set(atom, 1);
    }
    if (bounds.size === 0) return { value: counts };
    const open = this.classes.all.filter((each) => !barred.has(each));
    return this.fill(counts, open, [...bounds.values()]) ? { value: counts } : fail(open);
  }

  /** Adds values until every bound is met, if that can be done. */
  private fill(
    counts: Map<ValueClass, number>,
    open: readonly ValueClass[],
    bounds: readonly Bound[],
  ): boolean {
    for (const bound of bounds) {
      const had = [...counts.keys()].filter((each) => !bound.outside.has(each)).length;
      bound.least -= had;
      bound.most -= had;
    }
    const wanted = Math.max(0, ...bounds.map(({ least }) => least));
    const spareIn = (each: ValueClass, most: number): number => {
      const had = counts.get(each) ?? 0;
      return each.take(had + most).length - had;
    };
    const groups = groupBy(open, (each) => bounds.map(({ outside }) => outside.has(each)).join());
    const pools = Array.from(groups.values(), (classes): Pool => {
      const own = bounds.filter(({ outside }) => !outside.has(classes[0] as ValueClass));
      const spare = classes.reduce(
        (sum, each) => (sum < wanted ? sum + spareIn(each, wanted - sum) : sum),
        0,
      );
      return { classes, bounds: own, spare };
    });
    const amounts = this.share(pools, bounds);
    for (const [at, { classes }] of amounts ? pools.entries() : []) {
      let left = amounts?.[at] ?? 0;
      for (const each of classes) {
        const more = left > 0 ? spareIn(each, left) : 0;
        if (more > 0) counts.set(each, (counts.get(each) ?? 0) + more);
        left -= more;
      }
    }
    return amounts !== undefined;
  }

  /** How many values each pool gives. The bounds are on what is still to be added. */
  private share(pools: readonly Pool[], bounds: readonly Bound[]): number[] | undefined {
    const [pool, ...others] = pools;
    this.solver.budget.spend(pools.length * bounds.length);
    if (bounds.some(({ least, most }) => most < Math.max(least, 0))) return undefined;
    if (!pool) return bounds.every(({ least }) => least <= 0) ? [] : undefined;
    const later = (bound: Bound): number =>
      others.reduce((sum, other) => sum + (other.bounds.includes(bound) ? other.spare : 0), 0);
    const fewest = Math.max(0, ...pool.bounds.map((bound) => bound.least - later(bound)));
    const useful = Math.max(0, ...pool.bounds.map(({ least }) => least));
    const most = Math.min(pool.spare, useful, ...pool.bounds.map((bound) => bound.most));
    const shift = (by: number): void => {
      for (const bound of pool.bounds) [bound.least, bound.most] = [bound.least + by, bound.most + by];
    };
    for (let amount = most; amount >= fewest; amount--) {
      shift(-amount);
      const rest = this.share(others, bounds);
      shift(amount);
      if (rest) return [amount, ...rest];
    }
    return undefined;
  }
}

function fail(drawnFrom: readonly ValueClass[]): Finding<never> {
  if (drawnFrom.every(({ isCertain }) => isCertain)) return {};
  return { doubt: 'it depends on whether one community can match patterns on two of its spellings' };
}

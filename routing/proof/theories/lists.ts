// A list attribute, such as the communities, as the values that it has of each class.
import { addTo, groupBy } from '../../../base/index.js';
import type { Literal as Value } from '../../policy/index.js';
import { type Bdd, constant, FALSE, TRUE } from '../logic/bdd.js';
import type { Budget } from '../logic/budget.js';
import type { Solver } from '../logic/solver.js';
import type { Finding, Literal, Theory } from '../logic/theory.js';
import { type Bound, share } from './counts.js';
import type { Probe } from './probe.js';
import type { Supply } from './supply.js';
import type { Slice, ValueClass, ValueClasses } from './value-classes.js';

/** The list has a value of a slice, or at least so many values outside some classes. */
type ListAtom = Slice | { readonly outside: ReadonlySet<ValueClass>; readonly least: number };
type Values = ReadonlyMap<ValueClass, readonly Value[]>;

/** No more communities fit in an attribute's 65,535 octets (RFC 4271 §4.3). */
const MOST_VALUES = 16_383;

/** What a list must and must not have of one class, and the values that it gets. */
class Stock {
  readonly values: Value[] = [];
  /** Every supply that it has looked at. */
  readonly consulted: Supply[] = [];
  private readonly wanted: Probe[] = [];
  private readonly barred: Probe[] = [];
  private readonly isWanted: boolean;
  private readonly isBarred: boolean;

  constructor(
    readonly valueClass: ValueClass,
    literals: readonly Literal<Slice>[],
    private readonly budget: Budget,
  ) {
    for (const { atom, holds } of literals)
      if (atom.probe) (holds ? this.wanted : this.barred).push(atom.probe);
    this.isWanted = literals.some(({ holds }) => holds);
    this.isBarred = literals.some(({ atom, holds }) => !holds && !atom.probe);
  }

  /** Takes the values that it must have. Where a count may be too high, those are as few as can be. */
  begin(isSparing: boolean): boolean {
    if (this.isWanted && this.wanted.length === 0) return this.add(1) === 1;
    if (isSparing && this.wanted.length > 1) {
      const parts = this.listAllowed(this.wanted).filter((part) => part.take(1).length > 0);
      for (let most = 1; most <= this.wanted.length; most++)
        if (this.cover(this.wanted, parts, most)) return true;
      return false;
    }
    return this.wanted.every((probe) => {
      if (this.values.some((value) => probe.matches(value))) return true;
      const part = this.listAllowed([probe]).find(
        (each) => each.matching.has(probe) && each.take(1).length > 0,
      );
      return part && this.values.push(...part.take(1));
    });
  }

  /** Up to this many values that it does not have yet. */
  findSpare(most: number): Value[] {
    const had = new Set(this.values);
    let spare: Value[] = [];
    for (const part of most > 0 ? this.listAllowed([]) : []) {
      if (spare.length < most)
        spare = spare.concat(part.take(most + had.size).filter((value) => !had.has(value)));
    }
    return spare.slice(0, most);
  }

  /** Gives how many it could add. */
  add(most: number): number {
    const spare = this.findSpare(most);
    for (const value of spare) this.values.push(value);
    return spare.length;
  }

  private listAllowed(probes: readonly Probe[]): Supply[] {
    if (this.isBarred) return [];
    const parts = this.valueClass
      .divide([...probes, ...this.barred])
      .filter(({ matching }) => !this.barred.some((probe) => matching.has(probe)));
    this.consulted.push(...parts);
    return parts;
  }

  private cover([first, ...others]: readonly Probe[], parts: readonly Supply[], most: number): boolean {
    this.budget.spend(parts.length);
    if (!first) return true;
    const rest = (part: Supply): Probe[] => others.filter((probe) => !part.matching.has(probe));
    const part =
      most > 0 && parts.find((each) => each.matching.has(first) && this.cover(rest(each), parts, most - 1));
    if (part) this.values.push(...part.take(1));
    return Boolean(part);
  }
}

export class ListTheory implements Theory<ListAtom, Values> {
  private readonly fixedValues: Values | undefined;

  constructor(
    private readonly solver: Solver,
    readonly classes: ValueClasses,
    fixed: readonly Value[] | undefined,
  ) {
    const distinct = fixed && [...new Set(fixed)];
    this.fixedValues =
      distinct && new Map(classes.all.map(({ valueClass }) => [valueClass, distinct.filter(valueClass.has)]));
  }

  has(slice: Slice, below?: number): Bdd {
    if (this.fixedValues) return constant(this.holds(slice, this.fixedValues));
    const { valueClass, probe } = slice;
    const isEmpty =
      !probe && valueClass.only === undefined && valueClass.divide([]).every((part) => part.isEmpty);
    return isEmpty ? FALSE : this.solver.atom(this, slice, slice, below);
  }

  /** `key` is equal for equal sets. Counts go at the bottom of the order, below the values that are added to them. */
  hasAtLeast(least: number, outside: ReadonlySet<ValueClass>, key: string): Bdd {
    if (least <= 0) return TRUE;
    if (least > MOST_VALUES || outside.size === this.classes.all.length) return FALSE;
    if (this.fixedValues) return constant(this.holds({ outside, least }, this.fixedValues));
    return this.solver.atom(this, `${least} ${key}`, { outside, least }, 0);
  }

  holds(atom: ListAtom, values: Values): boolean {
    if ('valueClass' in atom)
      return values.get(atom.valueClass)?.some((value) => atom.probe?.matches(value) ?? true) ?? false;
    let sum = 0;
    for (const [valueClass, own] of values) if (!atom.outside.has(valueClass)) sum += own.length;
    return sum >= atom.least;
  }

  find(literals: readonly Literal<ListAtom>[]): Finding<Values> {
    const byClass = new Map<ValueClass, Literal<Slice>[]>();
    const bounds = new Map<ReadonlySet<ValueClass>, Bound>();
    for (const { atom, holds } of literals) {
      if ('valueClass' in atom) addTo(byClass, atom.valueClass, { atom, holds });
      else {
        const { least = 0, most = MOST_VALUES } = bounds.get(atom.outside) ?? {};
        bounds.set(
          atom.outside,
          holds
            ? { least: Math.max(least, atom.least), most }
            : { least, most: Math.min(most, atom.least - 1) },
        );
      }
    }
    const concerned =
      bounds.size > 0 ? this.classes.all.map(({ valueClass }) => valueClass) : [...byClass.keys()];
    const stocks = concerned.map((each) => new Stock(each, byClass.get(each) ?? [], this.solver.budget));
    const isSparing = [...bounds.values()].some(({ most }) => most < MOST_VALUES);
    if (stocks.every((stock) => stock.begin(isSparing)) && this.fill(stocks, bounds))
      return { value: new Map(stocks.map(({ valueClass, values }) => [valueClass, values])) };
    if (stocks.every(({ consulted }) => consulted.every(({ isCertain }) => isCertain))) return {};
    return { doubt: 'it depends on whether one community can match patterns on two of its spellings' };
  }

  /** Adds values until every bound is met, if that can be done. */
  private fill(stocks: readonly Stock[], bounds: ReadonlyMap<ReadonlySet<ValueClass>, Bound>): boolean {
    if (bounds.size === 0) return true;
    const counting = ({ valueClass }: Stock): Bound[] =>
      [...bounds].flatMap(([outside, bound]) => (outside.has(valueClass) ? [] : bound));
    for (const stock of stocks) {
      for (const bound of stock.values.length > 0 ? counting(stock) : [])
        [bound.least, bound.most] = [bound.least - stock.values.length, bound.most - stock.values.length];
    }
    const wanted = Math.max(0, ...Array.from(bounds.values(), ({ least }) => least));
    const groups = [
      ...groupBy(stocks, ({ valueClass }) =>
        Array.from(bounds.keys(), (outside) => outside.has(valueClass)).join(),
      ).values(),
    ];
    const pools = groups.map((group) => ({
      bounds: counting(group[0] as Stock),
      spare: group.reduce((sum, stock) => sum + stock.findSpare(wanted - sum).length, 0),
    }));
    const amounts = share(pools, [...bounds.values()], this.solver.budget);
    for (const [at, amount] of amounts?.entries() ?? [])
      groups[at]?.reduce((left, stock) => left - stock.add(left), amount);
    return amounts !== undefined;
  }
}

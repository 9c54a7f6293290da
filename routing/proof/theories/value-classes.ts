// Divides the values of one list attribute into classes that nothing in a question tells apart. A value that an action
// adds is a class by itself, so every action either leaves a class alone, empties it or fills it.
import { addTo } from '../../../base/index.js';
import { formatIpv4 } from '../../../yang/index.js';
import type { CommunityKind, Literal } from '../../policy/index.js';
import { WELL_KNOWN_COMMUNITIES } from '../../routes/index.js';
import type { Budget } from '../logic/budget.js';
import { findTraits, type Probe, type RegionCache, type Traits, type ValueRegion } from './value-regions.js';

export type ListKind = CommunityKind | 'tag' | 'cluster';

/** It matches a value if it lists it, or if one of its patterns does. */
export interface Selector {
  readonly literals: readonly Literal[];
  readonly probes: readonly Probe[];
}

/** How many values in a row that a source may give in vain, unless it is exact. */
const MOST_MISSES = 300;

export class ValueClass {
  /** False once a search for more values has been given up. */
  isCertain = true;
  private readonly values: Literal[] = [];

  constructor(
    readonly id: number,
    readonly traits: Traits,
    /** The one value that it has, if it is known to have just one. */
    readonly only: Literal | undefined,
    private readonly source: Iterator<Literal, boolean | undefined>,
    readonly has: (value: Literal) => boolean,
  ) {}

  get isEmpty(): boolean {
    return this.only === undefined && this.take(1).length === 0 && this.isCertain;
  }

  /** That many of its values, or as many as it has. */
  take(count: number): readonly Literal[] {
    while (this.values.length < count) {
      const step = this.source.next();
      if (step.done) {
        this.isCertain &&= step.value !== false;
        break;
      }
      this.values.push(step.value);
    }
    return this.values.slice(0, count);
  }
}

function* count<T>(valueAt: (index: number) => T): Generator<T> {
  for (let index = 1; ; index++) yield valueAt(index);
}

/** Tags and cluster ids have no patterns. */
function regionOfAll(kind: ListKind): ValueRegion {
  const source = (): Iterable<Literal> =>
    count<Literal>((index) => (kind === 'tag' ? BigInt(index) : formatIpv4(0xc6336400 + index)));
  return { signature: [], traits: findTraits(kind, 0), sources: [source], isExact: true };
}

export class ValueClasses {
  /** Those of the values that nothing names come first, as they make the plainest examples. */
  readonly all: ValueClass[] = [];
  private readonly byLiteral = new Map<Literal, ValueClass>();
  private readonly byProbe = new Map<string, ValueClass[]>();
  private readonly selected = new Map<Selector, readonly ValueClass[]>();
  private readonly sign: (value: Literal) => readonly number[];
  private readonly probes: readonly Probe[];

  constructor(
    private readonly kind: ListKind,
    selectors: readonly Selector[],
    singles: ReadonlySet<Literal>,
    cache: RegionCache,
    private readonly budget: Budget,
  ) {
    const probes = new Map(selectors.flatMap((each) => each.probes).map((probe) => [probe.key, probe]));
    this.probes = [...probes.values()].sort((a, b) => (a.key < b.key ? -1 : 1));
    const regions = kind === 'tag' || kind === 'cluster' ? undefined : cache.get(kind, this.probes, budget);
    this.sign = (value) => (probes.size > 0 && regions?.sign(value)) || [];
    for (const region of regions?.regions ?? [regionOfAll(kind)]) this.addRegion(region);
    const listing = new Map<Literal, number[]>(Array.from(singles, (value) => [value, []]));
    for (const [index, { literals }] of selectors.entries())
      for (const value of literals) addTo(listing, value, index);
    const hasNames = kind === 'community' && this.probes.some(({ pattern }) => pattern.notations.length > 0);
    for (const value of hasNames ? WELL_KNOWN_COMMUNITIES.values() : [])
      listing.set(value, listing.get(value) ?? []);
    const groups = new Map<string, Literal[]>();
    for (const [value, indexes] of listing) {
      budget.spend(1 + probes.size);
      addTo(groups, singles.has(value) ? `only ${value}` : `${indexes} ${this.describe(value)}`, value);
    }
    for (const values of groups.values()) this.addLiterals(values);
  }

  /** The value is one of the singles. */
  classOf(value: Literal): ValueClass {
    return this.byLiteral.get(value) as ValueClass;
  }

  select(selector: Selector): readonly ValueClass[] {
    const classes = this.selected.get(selector) ?? [
      ...new Set([
        ...selector.literals.map((value) => this.classOf(value)),
        ...selector.probes.flatMap(({ key }) => this.byProbe.get(key) ?? []),
      ]),
    ];
    this.selected.set(selector, classes);
    return classes;
  }

  private describe(value: Literal): string {
    return JSON.stringify([this.sign(value), findTraits(this.kind, value)]);
  }

  private enlist(valueClass: ValueClass, signature: readonly number[]): void {
    this.all.push(valueClass);
    for (const index of signature) addTo(this.byProbe, this.probes[index]?.key ?? '', valueClass);
  }

  private addLiterals(values: readonly Literal[]): void {
    const [first] = values as [Literal];
    const valueClass: ValueClass = new ValueClass(
      this.all.length,
      findTraits(this.kind, first),
      values.length === 1 ? first : undefined,
      values.values(),
      (value) => this.byLiteral.get(value) === valueClass,
    );
    for (const value of values) this.byLiteral.set(value, valueClass);
    this.enlist(valueClass, this.sign(first));
  }

  private addRegion(region: ValueRegion): void {
    const { signature, traits } = region;
    const description = JSON.stringify([signature, traits]);
    const has = (value: Literal): boolean =>
      !this.byLiteral.has(value) && this.describe(value) === description;
    this.enlist(new ValueClass(this.all.length, traits, undefined, this.draw(region, has), has), signature);
  }

  /** Returns whether it has given all that there are. */
  private *draw(
    { sources, isExact }: ValueRegion,
    has: (value: Literal) => boolean,
  ): Generator<Literal, boolean> {
    const given = new Set<Literal>();
    let isWhole = true;
    for (const source of sources) {
      let misses = 0;
      for (const value of source()) {
        this.budget.spend(16);
        if (has(value) && !given.has(value)) {
          misses = 0;
          given.add(value);
          yield value;
        } else if (!isExact && !this.byLiteral.has(value) && ++misses > MOST_MISSES) {
          isWhole = false;
          break;
        }
      }
    }
    return isWhole;
  }
}

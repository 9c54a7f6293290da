// Divides the values of one list attribute into classes, so that every action either leaves a class alone, empties it
// or fills it. A value that an action adds is a class by itself. The patterns of conditions would make too many
// classes between them, so they cut slices out of a class, which are held against each other only when that matters.
import { addTo } from '../../../base/index.js';
import { formatIpv4 } from '../../../yang/index.js';
import type { CommunityKind, Literal } from '../../policy/index.js';
import { WELL_KNOWN_COMMUNITIES } from '../../routes/index.js';
import type { Budget } from '../logic/budget.js';
import type { Probe } from './probe.js';
import { Supply } from './supply.js';
import { findTraits, type Regions, type Traits, type ValueRegion } from './value-regions.js';

export type ListKind = CommunityKind | 'tag' | 'cluster';

/** It matches a value if it lists it, or if one of its patterns does. */
export interface Selector {
  readonly literals: readonly Literal[];
  readonly probes: readonly Probe[];
}

/** What a question looks for in a list. */
export interface Interest {
  readonly selectors: readonly Selector[];
  /** The patterns by which actions remove values. */
  readonly removing: ReadonlySet<Probe>;
  /** The values that must be classes by themselves. */
  readonly singles: ReadonlySet<Literal>;
}

export interface ValueClass {
  readonly id: number;
  readonly traits: Traits;
  /** The one value that it has, if it is known to have just one. */
  readonly only: Literal | undefined;
  has(value: Literal): boolean;
  /** Its values, by which of these match them. */
  divide(probes: readonly Probe[]): readonly Supply[];
}

/** The values of a class that a pattern matches, or all of them. Equal ones are one object. */
export interface Slice {
  readonly valueClass: ValueClass;
  readonly probe?: Probe;
}

function* count<T>(valueAt: (index: number) => T): Generator<T> {
  for (let index = 1; ; index++) yield valueAt(index);
}

/** Tags and cluster ids have no patterns. */
function regionOfAll(kind: ListKind): ValueRegion {
  const source = (): Iterable<Literal> =>
    count<Literal>((index) => (kind === 'tag' ? BigInt(index) : formatIpv4(0xc6336400 + index)));
  return { matching: new Set(), traits: findTraits(kind, 0), sources: [source], isExact: true };
}

export class ValueClasses {
  /** Each class whole. Those of the values that nothing names come first, as they make the plainest examples. */
  readonly all: Slice[] = [];
  private readonly unnamed: readonly Slice[];
  private readonly byLiteral = new Map<Literal, Slice>();
  private readonly namedByProbe = new Map<Probe, Slice[]>();
  private readonly byProbe = new Map<Probe, readonly Slice[]>();

  constructor(
    private readonly kind: ListKind,
    private readonly interest: Interest,
    private readonly regions: Regions,
    private readonly budget: Budget,
  ) {
    const { selectors, singles } = interest;
    const probes = [...new Set(selectors.flatMap((each) => each.probes))];
    for (const region of this.findRegions([])) this.addUnnamed(region);
    this.unnamed = [...this.all];
    const listing = new Map<Literal, number[]>(Array.from(singles, (value) => [value, []]));
    for (const [index, { literals }] of selectors.entries())
      for (const value of literals) addTo(listing, value, index);
    const hasNames = kind === 'community' && probes.some(({ viewer }) => viewer.notations.length > 0);
    for (const value of hasNames ? WELL_KNOWN_COMMUNITIES.values() : [])
      listing.set(value, listing.get(value) ?? []);
    const groups = new Map<string, Literal[]>();
    const matchingOf = (value: Literal): Probe[] => probes.filter((probe) => probe.matches(value));
    for (const [value, indexes] of listing) {
      budget.spend(1 + probes.length);
      const describe = (): string =>
        `${indexes} ${matchingOf(value).map(({ id }) => id)} ${findTraits(kind, value).key}`;
      addTo(groups, singles.has(value) ? `only ${value}` : describe(), value);
    }
    for (const values of groups.values()) this.addNamed(values, matchingOf(values[0] as Literal));
  }

  /** All of a class for a selector by which an action removes values. */
  select({ literals, probes }: Selector): readonly Slice[] {
    const named = literals.map((value) => this.byLiteral.get(value) as Slice);
    return [...new Set([...named, ...probes.flatMap((probe) => this.slice(probe))])];
  }

  private slice(probe: Probe): readonly Slice[] {
    const cut = (whole: Slice): Slice[] => {
      const parts = whole.valueClass.divide([probe]).filter((part) => !part.isEmpty);
      const inside = parts.filter(({ matching }) => matching.has(probe)).length;
      return inside === 0 ? [] : inside === parts.length ? [whole] : [{ ...whole, probe }];
    };
    const slices = this.byProbe.get(probe) ?? [
      ...this.unnamed.flatMap(cut),
      ...(this.namedByProbe.get(probe) ?? []),
    ];
    this.byProbe.set(probe, slices);
    return slices;
  }

  private findRegions(probes: readonly Probe[]): readonly ValueRegion[] {
    const { kind, interest, budget } = this;
    return kind === 'tag' || kind === 'cluster'
      ? [regionOfAll(kind)]
      : this.regions.find(kind, [...interest.removing, ...probes], budget);
  }

  private addNamed(values: readonly Literal[], matching: readonly Probe[]): void {
    const [first] = values as [Literal];
    let parts: Supply[] | undefined;
    const whole: Slice = {
      valueClass: {
        id: this.all.length,
        traits: findTraits(this.kind, first),
        only: values.length === 1 ? first : undefined,
        has: (value) => this.byLiteral.get(value) === whole,
        divide: () => {
          parts ??= [
            new Supply(
              { matching: new Set(matching), sources: [() => values], isExact: true },
              () => true,
              this.budget,
            ),
          ];
          return parts;
        },
      },
    };
    this.all.push(whole);
    for (const value of values) this.byLiteral.set(value, whole);
    for (const probe of matching) addTo(this.namedByProbe, probe, whole);
  }

  private addUnnamed({ matching, traits }: ValueRegion): void {
    const removing = [...this.interest.removing];
    const has = (value: Literal): boolean =>
      !this.byLiteral.has(value) &&
      findTraits(this.kind, value).key === traits.key &&
      removing.every((probe) => probe.matches(value) === matching.has(probe));
    const known = new Map<ValueRegion, Supply>();
    const divide = (probes: readonly Probe[]): Supply[] =>
      this.findRegions(probes).flatMap((region) => {
        this.budget.spend(1 + removing.length);
        if (
          region.traits.key !== traits.key ||
          removing.some((probe) => region.matching.has(probe) !== matching.has(probe))
        )
          return [];
        const isIn = (value: Literal): boolean =>
          has(value) && probes.every((probe) => probe.matches(value) === region.matching.has(probe));
        const supply = known.get(region) ?? new Supply(region, isIn, this.budget);
        known.set(region, supply);
        return supply;
      });
    this.all.push({ valueClass: { id: this.all.length, traits, only: undefined, has, divide } });
  }
}

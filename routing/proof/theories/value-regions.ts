// Sorts all the values of one kind of community by which of some patterns match them. Where the patterns see a value in
// several texts, such as decimal and hexadecimal, every combination counts as possible. So no region is ever missed,
// and one that has no value can at worst leave a question undecided.
import { type CommunityKind, type Literal, listFamilies, type View } from '../../policy/index.js';
import { isTransitive, singularKindOf } from '../../routes/index.js';
import type { Budget } from '../logic/budget.js';
import type { Probe } from './probe.js';
import { findTextRegions, Place, type Signature, type TextRegion } from './text-regions.js';

/** What BGP and the actions do with a value, beyond what policy says. Equal keys mean the same. */
export interface Traits {
  readonly isTransitive: boolean;
  readonly singularKind: string | undefined;
  readonly key: string;
}

const PLAIN: Traits = { isTransitive: true, singularKind: undefined, key: 'true undefined' };

export function findTraits(kind: string, value: Literal): Traits {
  if (!kind.endsWith('ext-community')) return PLAIN;
  const [leaves, singularKind] = [
    isTransitive(String(value)),
    kind === 'ext-community' ? singularKindOf(String(value)) : undefined,
  ];
  return { isTransitive: leaves, singularKind, key: `${leaves} ${singularKind}` };
}

export interface ValueRegion {
  /** The probes that match its values. */
  readonly matching: ReadonlySet<Probe>;
  readonly traits: Traits;
  /** Each gives values that may be in it. */
  readonly sources: (() => Iterable<Literal>)[];
  /** Between them the sources give all that it has, and few others. */
  isExact: boolean;
}

/** For examples, with the AS numbers of RFC 5398. */
const ORDINARY = ['64500:1', '64500:1:1', 'route-target:64500:1', 'ipv6-route-target:2001:db8::1:1'];

function* parseAll(view: View, texts: Iterable<string>): Generator<Literal, undefined> {
  for (const text of texts) {
    try {
      yield view.parse(text);
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
    }
  }
}

function unite(a: Signature, b: Signature): Signature {
  return [...new Set([...a, ...b])].sort((x, y) => x - y);
}

/** One view of a family, with its texts sorted. */
interface Division {
  readonly view: View;
  readonly regions: readonly TextRegion[];
}

class PreparedFamily {
  private readonly languages: readonly Place[];
  private readonly traits: Traits;
  private readonly ordinary: readonly Literal[];

  constructor(
    kind: CommunityKind,
    private readonly views: readonly [View, ...View[]],
    budget: Budget,
  ) {
    const [first] = views;
    this.languages = views.map((view) => Place.startOf(view.texts()));
    const [sample] = parseAll(
      first,
      findTextRegions(this.languages[0] as Place, new Map(), budget)[0]?.texts() ?? [],
    );
    this.traits = findTraits(kind, sample as Literal);
    this.ordinary = [...parseAll(first, ORDINARY)];
  }

  divide(probes: readonly Probe[], budget: Budget): ValueRegion[] {
    const divisions = this.views.flatMap((view, at): Division[] => {
      const seeing = probes.flatMap(({ viewer, automaton }, index) =>
        view.isSeenBy(viewer) ? [[index, automaton] as const] : [],
      );
      if (seeing.length === 0 && at > 0) return [];
      return [{ view, regions: findTextRegions(this.languages[at] as Place, new Map(seeing), budget) }];
    });
    let signatures: Signature[] = [[]];
    for (const { view, regions } of divisions) {
      budget.spend(signatures.length * regions.length);
      const own = [...regions.map(({ signature }) => signature), ...(view.isOptional ? [[]] : [])];
      const united = signatures.flatMap((a) => own.map((b) => unite(a, b)));
      signatures = [...new Map(united.map((signature) => [signature.join(), signature])).values()];
    }
    const telling = divisions.filter(
      ({ view, regions }) => regions.length > 1 || (view.isOptional && regions[0]?.signature.length),
    );
    const sampled = telling.length > 0 ? telling : divisions.slice(0, 1);
    const common = divisions.flatMap((each) =>
      sampled.includes(each) ? [] : (each.regions[0]?.signature ?? []),
    );
    const isExact = sampled.length === 1 && !sampled[0]?.view.isLoose;
    return signatures.map((signature) => {
      const fits = (own: Signature): boolean =>
        isExact
          ? unite(own, common).join() === signature.join()
          : own.every((index) => signature.includes(index));
      const sources = sampled.flatMap(({ view, regions }) => {
        budget.spend(regions.length);
        return regions.flatMap((region) =>
          fits(region.signature) ? () => parseAll(view, region.texts()) : [],
        );
      });
      const matching = new Set(signature.map((index) => probes[index] as Probe));
      return { matching, traits: this.traits, sources: [() => this.ordinary, ...sources], isExact };
    });
  }
}

const MOST_KEPT = 2048;

/** It keeps the regions of the latest questions, since most commits change no pattern. */
export class Regions {
  private readonly families = new Map<CommunityKind, readonly PreparedFamily[]>();
  private readonly kept = new Map<string, readonly ValueRegion[]>();

  find(kind: CommunityKind, given: Iterable<Probe>, budget: Budget): readonly ValueRegion[] {
    const probes = [...new Set(given)].sort((a, b) => a.id - b.id);
    const key = `${kind} ${probes.map(({ id }) => id)}`;
    const regions = this.kept.get(key) ?? this.divide(kind, probes, budget);
    this.kept.delete(key);
    this.kept.set(key, regions);
    if (this.kept.size > MOST_KEPT) this.kept.delete(this.kept.keys().next().value ?? '');
    return regions;
  }

  private divide(kind: CommunityKind, probes: readonly Probe[], budget: Budget): ValueRegion[] {
    const families =
      this.families.get(kind) ?? listFamilies(kind).map((views) => new PreparedFamily(kind, views, budget));
    this.families.set(kind, families);
    const regions = new Map<string, ValueRegion>();
    for (const region of families.flatMap((family) => family.divide(probes, budget))) {
      const key = `${Array.from(region.matching, ({ id }) => id)} ${region.traits.key}`;
      const known = regions.get(key);
      if (!known) regions.set(key, region);
      else {
        known.sources.push(...region.sources);
        known.isExact &&= region.isExact;
      }
    }
    return [...regions.values()];
  }
}

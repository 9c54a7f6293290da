// Sorts all the values of one kind of community by which of some patterns match them. Where the patterns see a value in
// several texts, such as decimal and hexadecimal, every combination counts as possible. So no region is ever missed,
// and one that has no value can at worst leave a question undecided.
import {
  Automaton,
  type CommunityKind,
  type Family,
  type Literal,
  listFamilies,
  MatchCache,
  type Pattern,
  spellingOf,
  type View,
  type Viewer,
} from '../../policy/index.js';
import { isTransitive, singularKindOf } from '../../routes/index.js';
import type { Budget } from '../logic/budget.js';
import { findTextRegions, type Signature, type TextRegion } from './text-regions.js';

/** A pattern with the texts that it is tried on. Equal keys mean the same. */
export interface Probe extends Omit<Viewer, 'notations'> {
  readonly key: string;
  readonly pattern: Pattern;
}

/** What BGP and the actions do with a value, beyond what policy says. */
export interface Traits {
  readonly isTransitive: boolean;
  readonly singularKind: string | undefined;
}

export function findTraits(kind: string, value: Literal): Traits {
  return {
    isTransitive: !kind.endsWith('ext-community') || isTransitive(String(value)),
    singularKind: kind === 'ext-community' ? singularKindOf(String(value)) : undefined,
  };
}

export interface ValueRegion {
  readonly signature: Signature;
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

export class ValueRegions {
  readonly regions: readonly ValueRegion[];
  private readonly automata: readonly Automaton[];
  private readonly signatures = new Map<Literal, Signature>();

  constructor(
    private readonly kind: CommunityKind,
    private readonly probes: readonly Probe[],
    budget: Budget,
  ) {
    const cache = new MatchCache(Number.POSITIVE_INFINITY);
    this.automata = probes.map(({ pattern }) => new Automaton(pattern.expression, cache));
    const regions = new Map<string, ValueRegion>();
    for (const region of listFamilies(kind).flatMap((family) => this.divide(family, budget))) {
      const key = JSON.stringify([region.signature, region.traits]);
      const known = regions.get(key);
      if (!known) regions.set(key, region);
      else {
        known.sources.push(...region.sources);
        known.isExact &&= region.isExact;
      }
    }
    this.regions = [...regions.values()];
  }

  /** As the evaluator matches. */
  sign(value: Literal): Signature {
    const signature =
      this.signatures.get(value) ??
      this.probes.flatMap(({ model, raw, pattern }, index) => {
        const texts = spellingOf(this.kind, model, raw)(value as never, pattern.notations);
        return texts.some((text) => this.automata[index]?.finds(text)) ? index : [];
      });
    this.signatures.set(value, signature);
    return signature;
  }

  private divide(family: Family, budget: Budget): ValueRegion[] {
    const divisions = family.flatMap((view, at): { view: View; regions: TextRegion[] }[] => {
      const seeing = this.probes.flatMap(({ model, raw, pattern: { notations } }, index) =>
        view.isSeenBy({ model, raw, notations }) ? [[index, this.automata[index] as Automaton] as const] : [],
      );
      if (seeing.length === 0 && at > 0) return [];
      return [{ view, regions: findTextRegions(view.texts(), new Map(seeing), budget) }];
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
    const [first] = divisions as [(typeof divisions)[number]];
    const [sample] = parseAll(first.view, first.regions[0]?.texts() ?? []);
    return signatures.map((signature) => {
      budget.spend(sampled.reduce((sum, { regions }) => sum + regions.length, 0));
      const fitting = sampled.flatMap(({ view, regions }) => {
        const others = divisions.flatMap((each) =>
          each.view === view ? [] : (each.regions[0]?.signature ?? []),
        );
        const fits = (own: Signature): boolean =>
          sampled.length > 1 || view.isOptional
            ? own.every((index) => signature.includes(index))
            : unite(own, others).join() === signature.join();
        return regions.flatMap((region) =>
          fits(region.signature) ? () => parseAll(view, region.texts()) : [],
        );
      });
      return {
        signature,
        traits: findTraits(this.kind, sample as Literal),
        sources: [() => parseAll(first.view, ORDINARY), ...fitting],
        isExact: sampled.length === 1 && !sampled[0]?.view.isLoose,
      };
    });
  }
}

const MOST_KEPT = 16;

/** The regions of the latest questions. Most commits change no pattern. */
export class RegionCache {
  private readonly kept = new Map<string, ValueRegions>();

  get(kind: CommunityKind, probes: readonly Probe[], budget: Budget): ValueRegions {
    const key = `${kind} ${probes.map((probe) => probe.key).join()}`;
    const regions = this.kept.get(key) ?? new ValueRegions(kind, probes, budget);
    this.kept.delete(key);
    this.kept.set(key, regions);
    for (const oldest of this.kept.keys()) if (this.kept.size > MOST_KEPT) this.kept.delete(oldest);
    return regions;
  }
}

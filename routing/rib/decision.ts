// The decision process: RFC 4271 §9.1.2, with the steps of RFC 7311 §4.1 and RFC 4456 §9.

import { parseAddress } from '../../yang/index.js';
import { type Attributes, asPathLength } from '../routes/index.js';
import { DEFAULT_LOCAL_PREF } from './session.js';

/** They are the `decision-step` type of signalbox-policy. */
export const DECISION_STEPS = [
  'local',
  'local-pref',
  'aigp',
  'as-path-length',
  'origin',
  'med',
  'external',
  'igp-cost',
  'router-id',
  'cluster-list-length',
  'neighbor-address',
  'order',
] as const;
export type DecisionStep = (typeof DECISION_STEPS)[number];

/** Paths are named by their positions. */
export interface DecisionObserver {
  lost?(path: number, step: DecisionStep, to: number): void;
  /** The step was passed over, since a path that was still in lacks its value. */
  skipped(step: DecisionStep): void;
}

/** The least wins. */
type Rank = number | bigint;

const ORIGINS = { igp: 0, egp: 1, incomplete: 2 } as const;
const IPV4_MAPPED = [0, 0, 0xffff];

/** RFC 4271 §9.1.2.2 (c). A confederation's segments are passed over (RFC 5065 §5.3). */
export function findNeighboringAs({ asPath, neighborAs, sender }: Attributes): number | 'own' {
  const first = asPath.find((element) => typeof element === 'number' || element.kind === 'set');
  if (typeof first === 'number') return first;
  return (sender?.kind === 'external' && neighborAs) || 'own';
}

/** Chooses among the paths to one destination. As the RFC has it, each step removes paths, so their order is of no account. */
export class Decider {
  private readonly addressRanks = new Map<string, bigint>();
  /** The positions of the paths that are still in are the first `count`. */
  private readonly left: number[] = [];
  private readonly ranks: Rank[] = [];
  private count = 0;

  constructor(private readonly observer: DecisionObserver) {}

  /** The position of the best. Each path must have its `sender`. */
  choose(paths: readonly Attributes[]): number {
    this.count = paths.length;
    for (let i = 0; i < paths.length; i++) this.left[i] = i;
    for (let at = 0; this.count > 1; at++) {
      const step = DECISION_STEPS[at] as DecisionStep;
      if (step === 'med') this.keepLowestMeds(paths);
      else this.keepLeast(paths, step);
    }
    return this.left[0] ?? 0;
  }

  private keepLeast(paths: readonly Attributes[], step: Exclude<DecisionStep, 'med'>): void {
    const { left, ranks, count } = this;
    let best = 0;
    for (let i = 0; i < count; i++) {
      const position = left[i] as number;
      const rank = step === 'order' ? position : this.rank(paths[position] as Attributes, step);
      if (rank === undefined) {
        this.skip(paths, step);
        return;
      }
      ranks[i] = rank;
      if (rank < (ranks[best] as Rank)) best = i;
    }
    const least = ranks[best] as Rank;
    const winner = left[best] as number;
    this.count = 0;
    for (let i = 0; i < count; i++) {
      if ((ranks[i] as Rank) > least) this.observer.lost?.(left[i] as number, step, winner);
      else left[this.count++] = left[i] as number;
    }
  }

  private skip(paths: readonly Attributes[], step: DecisionStep): void {
    const isAdjacent = (position: number): boolean => {
      const sender = paths[position]?.sender;
      return sender?.igpCost === undefined && (sender?.kind === 'external' || sender?.kind === 'local');
    };
    // External neighbours are directly connected unless a cost says otherwise, so that is no assumption to report.
    if (step !== 'igp-cost' || !this.left.slice(0, this.count).every(isAdjacent)) this.observer.skipped(step);
  }

  private keepLowestMeds(paths: readonly Attributes[]): void {
    const { left, count } = this;
    const medAt = (position: number): number => paths[position]?.med ?? 0;
    let areEqual = true;
    for (let i = 1; i < count && areEqual; i++)
      areEqual = medAt(left[i] as number) === medAt(left[0] as number);
    if (areEqual) return;
    const contenders = left.slice(0, count);
    const groups = contenders.map((position) => findNeighboringAs(paths[position] as Attributes));
    const lowest = new Map<number | 'own' | undefined, number>();
    contenders.forEach((position, i) => {
      const known = lowest.get(groups[i]);
      if (known === undefined || medAt(position) < medAt(known)) lowest.set(groups[i], position);
    });
    this.count = 0;
    contenders.forEach((position, i) => {
      const winner = lowest.get(groups[i]) as number;
      if (medAt(position) > medAt(winner)) this.observer.lost?.(position, 'med', winner);
      else left[this.count++] = position;
    });
  }

  /** Undefined if the path does not tell. */
  private rank(path: Attributes, step: Exclude<DecisionStep, 'med' | 'order'>): Rank | undefined {
    const { sender } = path;
    switch (step) {
      case 'local':
        return sender?.kind === 'local' ? 0 : 1;
      case 'local-pref':
        return 0 - (path.localPref ?? DEFAULT_LOCAL_PREF);
      case 'aigp':
        return path.aigp === undefined ? Infinity : path.aigp + BigInt(sender?.igpCost ?? 0);
      case 'as-path-length':
        return asPathLength(path.asPath);
      case 'origin':
        return ORIGINS[path.origin ?? 'incomplete'];
      case 'external':
        return sender?.kind === 'external' ? 0 : 1;
      case 'igp-cost':
        return sender?.igpCost;
      case 'router-id':
        return this.rankAddress(path.originatorId ?? sender?.routerId);
      case 'cluster-list-length':
        return path.clusterList.length;
      case 'neighbor-address':
        return this.rankAddress(path.neighbor);
    }
  }

  /** An IPv4 address ranks as its IPv4-mapped form does. */
  private rankAddress(text: string | undefined): bigint | undefined {
    if (text === undefined) return undefined;
    let rank = this.addressRanks.get(text);
    if (rank === undefined) {
      const words = parseAddress(text.replace(/%.*/, ''))?.words ?? [];
      const all = words.length === 1 ? [...IPV4_MAPPED, ...words] : words;
      rank = all.reduce((sum, word) => (sum << 32n) + BigInt(word), 0n);
      this.addressRanks.set(text, rank);
    }
    return rank;
  }
}

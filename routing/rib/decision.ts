// The decision process: RFC 4271 §9.1.2, with the steps of RFC 7311 §4.1 and RFC 4456 §9.

import { parseAddress } from '../../yang/index.js';
import { type Attributes, asPathLength, type Origin, type Sender } from '../routes/index.js';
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

/** All that the decision knows of a path. */
export interface Standing {
  /** Its route distinguisher and address family. Empty for plain unicast. */
  readonly realm: string;
  readonly sender: Sender;
  readonly neighbor: string | undefined;
  readonly localPref: number;
  /** With the cost to its next hop (RFC 7311 §4.1). */
  readonly aigp: bigint | undefined;
  readonly asPathLength: number;
  readonly origin: Origin | undefined;
  readonly med: number | undefined;
  readonly neighboringAs: number | 'own';
  readonly routerId: string | undefined;
  readonly clusterListLength: number;
}

/** RFC 4271 §9.1.2.2 (c). A confederation's segments are passed over (RFC 5065 §5.3). */
function findNeighboringAs({ asPath, neighborAs }: Attributes, { kind }: Sender): number | 'own' {
  const first =
    typeof asPath[0] === 'number'
      ? asPath[0]
      : asPath.find((element) => typeof element === 'number' || element.kind === 'set');
  if (typeof first === 'number') return first;
  return (kind === 'external' && neighborAs) || 'own';
}

/** The families that a prefix and a route distinguisher tell by themselves. */
const IMPLIED_FAMILY = /^(l3vpn-)?ipv[46]-unicast$/;

function findRealm({ rd, afiSafi }: Attributes): string {
  return afiSafi === undefined || IMPLIED_FAMILY.test(afiSafi) ? (rd ?? '') : `${rd ?? ''} ${afiSafi}`;
}

export function assessPath(path: Attributes, sender: Sender): Standing {
  return {
    realm: findRealm(path),
    sender,
    neighbor: path.neighbor,
    localPref: path.localPref ?? DEFAULT_LOCAL_PREF,
    aigp: path.aigp === undefined ? undefined : path.aigp + BigInt(sender.igpCost ?? 0),
    asPathLength: asPathLength(path.asPath),
    origin: path.origin,
    med: path.med,
    neighboringAs: findNeighboringAs(path, sender),
    routerId: path.originatorId ?? sender.routerId,
    clusterListLength: path.clusterList.length,
  };
}

/** Chooses among the paths to one destination. As the RFC has it, each step removes paths, so their order is of no account. */
export class Decider {
  private readonly addressRanks = new Map<string, bigint>();
  /** The positions of the paths that are still in are the first `count`. */
  private readonly left: number[] = [];
  private readonly ranks: Rank[] = [];
  private count = 0;

  constructor(private readonly observer: DecisionObserver) {}

  /** The position of the best. */
  choose(paths: readonly Standing[]): number {
    this.count = paths.length;
    for (let i = 0; i < paths.length; i++) this.left[i] = i;
    for (let at = 0; this.count > 1; at++) {
      const step = DECISION_STEPS[at] as DecisionStep;
      if (step === 'med') this.keepLowestMeds(paths);
      else this.keepLeast(paths, step);
    }
    return this.left[0] ?? 0;
  }

  private keepLeast(paths: readonly Standing[], step: Exclude<DecisionStep, 'med'>): void {
    const { left, ranks, count } = this;
    let best = 0;
    for (let i = 0; i < count; i++) {
      const position = left[i] as number;
      const rank = step === 'order' ? position : this.rank(paths[position] as Standing, step);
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

  private skip(paths: readonly Standing[], step: DecisionStep): void {
    const isAdjacent = (position: number): boolean => {
      const sender = paths[position]?.sender;
      return sender?.igpCost === undefined && (sender?.kind === 'external' || sender?.kind === 'local');
    };
    // External neighbours are directly connected unless a cost says otherwise, so that is no assumption to report.
    if (step !== 'igp-cost' || !this.left.slice(0, this.count).every(isAdjacent)) this.observer.skipped(step);
  }

  private keepLowestMeds(paths: readonly Standing[]): void {
    const { left, count } = this;
    const medAt = (position: number): number => paths[position]?.med ?? 0;
    let areEqual = true;
    for (let i = 1; i < count && areEqual; i++)
      areEqual = medAt(left[i] as number) === medAt(left[0] as number);
    if (areEqual) return;
    const contenders = left.slice(0, count);
    const groups = contenders.map((position) => paths[position]?.neighboringAs);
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
  private rank(path: Standing, step: Exclude<DecisionStep, 'med' | 'order'>): Rank | undefined {
    const { sender } = path;
    switch (step) {
      case 'local':
        return sender.kind === 'local' ? 0 : 1;
      case 'local-pref':
        return 0 - path.localPref;
      case 'aigp':
        return path.aigp ?? Infinity;
      case 'as-path-length':
        return path.asPathLength;
      case 'origin':
        return ORIGINS[path.origin ?? 'incomplete'];
      case 'external':
        return sender.kind === 'external' ? 0 : 1;
      case 'igp-cost':
        return sender.igpCost;
      case 'router-id':
        return this.rankAddress(path.routerId);
      case 'cluster-list-length':
        return path.clusterListLength;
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

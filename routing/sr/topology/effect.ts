// Which paths a change of the topology can affect.
import { isDeepStrictEqual } from 'node:util';
import type { DynamicPath } from '../policy.js';
import type { CandidateState } from '../result.js';
import type { Topology, TopologyLink } from './model.js';

type Affects = (state: CandidateState) => boolean;

/** The link attributes that ordinary forwarding does not go by, and the dynamic paths that do. */
const TE_ATTRIBUTES = {
  teMetric: ({ metricType, bounds }) => metricType === 'te' || bounds.te !== undefined,
  latency: ({ metricType, bounds }) => metricType === 'latency' || bounds.latency !== undefined,
  affinities: ({ affinities }) => Object.values(affinities).some((names) => names.length > 0),
  srlgs: ({ disjointness }) => disjointness?.type.startsWith('srlg') ?? false,
} satisfies { [attribute in keyof TopologyLink]?: (path: DynamicPath) => boolean };

type TeAttribute = keyof typeof TE_ATTRIBUTES;
const TE_NAMES = Object.keys(TE_ATTRIBUTES) as TeAttribute[];

interface Element {
  readonly id: string;
  readonly enabled: boolean;
}

/** The elements that differ, or undefined if any differs in more than the given attributes. */
function changesIn<T extends Element>(
  before: readonly T[],
  after: readonly T[],
  attributes: readonly string[],
): [T, T][] | undefined {
  if (before.length !== after.length) return undefined;
  const masked = Object.fromEntries(attributes.map((name) => [name, undefined]));
  const pairs = before.map((old, i): [T, T] => [old, after[i] as T]).filter(([old, now]) => old !== now);
  const isMild = ([old, now]: [T, T]): boolean =>
    isDeepStrictEqual({ ...old, ...masked }, { ...now, ...masked });
  return pairs.every(isMild) ? pairs : undefined;
}

function wentDown(pairs: readonly [Element, Element][]): Set<string> {
  return new Set(pairs.filter(([old, now]) => old.enabled && !now.enabled).map(([{ id }]) => id));
}

/** Tells the candidate paths that may come out differently; `all` also has every binding SID looked at again. */
export function effectOf(before: Topology, after: Topology): Affects | 'all' | 'none' {
  const nodes = changesIn(before.nodes, after.nodes, ['enabled']);
  const links = changesIn(before.links, after.links, ['enabled', 'adminGroup', ...TE_NAMES]);
  const sameAlgorithms = isDeepStrictEqual(before.flexAlgorithms, after.flexAlgorithms);
  if (!nodes || !links || !sameAlgorithms || before.headend !== after.headend) return 'all';
  if ([...nodes, ...links].some(([old, now]) => now.enabled && !old.enabled)) return 'all';

  const lostNodes = wentDown(nodes);
  const lostLinks = wentDown(links);
  const anyLost = lostNodes.size + lostLinks.size > 0;
  const changed = TE_NAMES.filter((name) =>
    links.some(([old, now]) => !isDeepStrictEqual(old[name], now[name])),
  );
  if (after.headend !== undefined && lostNodes.has(after.headend)) return 'all';
  if (changed.length > 0 && after.flexAlgorithms.length > 0) return 'all';
  if (!anyLost && changed.length === 0) return 'none';

  return ({ candidate, path }) => {
    const wanted = candidate.path;
    if (wanted.kind === 'dynamic' && changed.some((name) => TE_ATTRIBUTES[name](wanted))) return true;
    if (!anyLost) return false;
    if (!path.valid || !path.selfContained) return true;
    return path.hops.some(({ link, to }) => lostLinks.has(link) || (lostNodes.size > 0 && lostNodes.has(to)));
  };
}

/** Whether both have the same nodes and links, with the same addresses and SIDs. */
export function hasSameNames(before: Topology, after: Topology): boolean {
  return (
    changesIn(before.nodes, after.nodes, ['enabled']) !== undefined &&
    changesIn(before.links, after.links, ['enabled', 'igpMetric', 'adminGroup', ...TE_NAMES]) !== undefined &&
    isDeepStrictEqual(before.flexAlgorithms, after.flexAlgorithms)
  );
}

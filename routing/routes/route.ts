import type { Prefix } from '../../yang/index.js';
import { type AsPath, isSameAsPath } from './as-path.js';
import type { Octets } from './communities.js';

export type Origin = 'igp' | 'egp' | 'incomplete';

/** RFC 6811 §2. */
export const RPKI_STATES = ['valid', 'invalid', 'not-found'] as const;
export type RpkiState = (typeof RPKI_STATES)[number];

/** How a path came into a RIB. The paths of one neighbour share one. */
export interface Sender {
  /** Absent for a prefix that the RIB originates. */
  readonly context: string | undefined;
  /** `local` is for the router's own routes, and `client` for those of a route reflector's client. */
  readonly kind: 'local' | 'external' | 'internal' | 'client';
  /** The context has no other neighbour of this one's address family. */
  readonly isAlone: boolean;
  readonly routerId: string | undefined;
  readonly igpCost: number | undefined;
}

/**
 * All that a route carries beside its prefix. Addresses are in canonical text. Identities have their
 * bare lower-case names (`bgp`, `ospf-external-t1-type`), so that one route serves every policy model.
 * Tags and communities are sets: ascending, without repeats, and empty when the attribute is absent.
 */
export interface Attributes {
  readonly neighbor: string | undefined;
  readonly neighborAs: number | undefined;
  readonly interface: string | undefined;
  readonly subinterface: number | undefined;
  readonly protocol: string | undefined;
  readonly routeType: string | undefined;
  /** Where it is absent, the prefix and the route distinguisher tell. */
  readonly afiSafi: string | undefined;
  readonly rd: string | undefined;
  readonly tags: readonly bigint[];
  readonly applicationTag: bigint | undefined;
  readonly metric: number | undefined;
  readonly metricType: string | undefined;
  readonly routeLevel: string | undefined;
  readonly preference: number | undefined;
  readonly nextHop: string | undefined;
  readonly asPath: AsPath;
  readonly origin: Origin | undefined;
  readonly med: number | undefined;
  readonly localPref: number | undefined;
  readonly aigp: bigint | undefined;
  readonly communities: readonly number[];
  readonly extCommunities: readonly Octets[];
  readonly ipv6ExtCommunities: readonly Octets[];
  readonly largeCommunities: readonly Octets[];
  /** RFC 4456 §8, as dotted quads. The list has the latest reflector first. */
  readonly originatorId: string | undefined;
  readonly clusterList: readonly string[];
  /** Present once the route has been checked against VRPs. */
  readonly rpki: RpkiState | undefined;
  /** Present once the route is in a RIB. */
  readonly sender: Sender | undefined;
}

/** The attributes that a route carries with it. The other two are what a router finds out about it. */
export type AttributeName = Exclude<keyof Attributes, 'rpki' | 'sender'>;

export interface Route {
  /** Without host bits. */
  readonly prefix: Prefix;
  readonly attributes: Attributes;
}

const NONE: readonly never[] = [];

export function sortedSet<T extends number | bigint | string>(values: readonly T[] = NONE): readonly T[] {
  if (values.length === 0) return NONE;
  let ascends = true;
  for (let i = 1; i < values.length && ascends; i++) ascends = (values[i - 1] as T) < (values[i] as T);
  if (ascends) return values;
  return [...new Set(values)].sort((a, b) => (a < b ? -1 : 1));
}

/** Attributes are made only here and by `draftOf`, since the evaluator is fastest when all have one shape. */
export function attributesOf(given: Partial<Attributes>): Attributes {
  return {
    neighbor: given.neighbor,
    neighborAs: given.neighborAs,
    interface: given.interface,
    subinterface: given.subinterface,
    protocol: given.protocol,
    routeType: given.routeType,
    afiSafi: given.afiSafi,
    rd: given.rd,
    tags: sortedSet(given.tags),
    applicationTag: given.applicationTag,
    metric: given.metric,
    metricType: given.metricType,
    routeLevel: given.routeLevel,
    preference: given.preference,
    nextHop: given.nextHop,
    asPath: given.asPath ?? NONE,
    origin: given.origin,
    med: given.med,
    localPref: given.localPref,
    aigp: given.aigp,
    communities: sortedSet(given.communities),
    extCommunities: sortedSet(given.extCommunities),
    ipv6ExtCommunities: sortedSet(given.ipv6ExtCommunities),
    largeCommunities: sortedSet(given.largeCommunities),
    originatorId: given.originatorId,
    clusterList: given.clusterList ?? NONE,
    rpki: given.rpki,
    sender: given.sender,
  };
}

/** A private copy to change. The lists in it are shared: replace them, never alter them. */
export type Draft = { -readonly [K in keyof Attributes]: Attributes[K] };

/** Spelt out, since a spread is slower and gives its copy another shape. */
export function draftOf(from: Attributes): Draft {
  return {
    neighbor: from.neighbor,
    neighborAs: from.neighborAs,
    interface: from.interface,
    subinterface: from.subinterface,
    protocol: from.protocol,
    routeType: from.routeType,
    afiSafi: from.afiSafi,
    rd: from.rd,
    tags: from.tags,
    applicationTag: from.applicationTag,
    metric: from.metric,
    metricType: from.metricType,
    routeLevel: from.routeLevel,
    preference: from.preference,
    nextHop: from.nextHop,
    asPath: from.asPath,
    origin: from.origin,
    med: from.med,
    localPref: from.localPref,
    aigp: from.aigp,
    communities: from.communities,
    extCommunities: from.extCommunities,
    ipv6ExtCommunities: from.ipv6ExtCommunities,
    largeCommunities: from.largeCommunities,
    originatorId: from.originatorId,
    clusterList: from.clusterList,
    rpki: from.rpki,
    sender: from.sender,
  };
}

export const NO_ATTRIBUTES = attributesOf({});

export const ATTRIBUTE_NAMES = Object.keys(NO_ATTRIBUTES).filter(
  (name) => name !== 'rpki' && name !== 'sender',
) as readonly AttributeName[];

function isSameList<T>(a: readonly T[], b: readonly T[]): boolean {
  if (a === b) return true;
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

/** Compares what BGP sends. It runs for every outcome of a table, so what policies change most comes first. */
export function isSameAnnouncement(a: Attributes, b: Attributes): boolean {
  return (
    a.localPref === b.localPref &&
    a.med === b.med &&
    a.nextHop === b.nextHop &&
    a.origin === b.origin &&
    a.aigp === b.aigp &&
    isSameList(a.communities, b.communities) &&
    isSameAsPath(a.asPath, b.asPath) &&
    isSameList(a.extCommunities, b.extCommunities) &&
    isSameList(a.ipv6ExtCommunities, b.ipv6ExtCommunities) &&
    isSameList(a.largeCommunities, b.largeCommunities) &&
    a.originatorId === b.originatorId &&
    isSameList(a.clusterList, b.clusterList)
  );
}

/** Compares all that a route carries with it. */
export function isSameAttributes(a: Attributes, b: Attributes): boolean {
  return (
    a === b ||
    (isSameAnnouncement(a, b) &&
      a.metric === b.metric &&
      a.metricType === b.metricType &&
      a.routeLevel === b.routeLevel &&
      a.preference === b.preference &&
      a.applicationTag === b.applicationTag &&
      isSameList(a.tags, b.tags) &&
      a.neighbor === b.neighbor &&
      a.neighborAs === b.neighborAs &&
      a.interface === b.interface &&
      a.subinterface === b.subinterface &&
      a.protocol === b.protocol &&
      a.routeType === b.routeType &&
      a.afiSafi === b.afiSafi &&
      a.rd === b.rd)
  );
}

export function afiSafiOf(family: Prefix['family'], { afiSafi, rd }: Attributes): string {
  if (afiSafi !== undefined) return afiSafi;
  if (rd === undefined) return family === 4 ? 'ipv4-unicast' : 'ipv6-unicast';
  return family === 4 ? 'l3vpn-ipv4-unicast' : 'l3vpn-ipv6-unicast';
}

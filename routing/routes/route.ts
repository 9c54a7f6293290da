import type { Prefix } from '../../yang/index.js';
import type { AsPath } from './as-path.js';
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
 * Only `attributesOf` and `draftOf` make them: a spread would lose the rare ones.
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

export function afiSafiOf(family: Prefix['family'], { afiSafi, rd }: Attributes): string {
  if (afiSafi !== undefined) return afiSafi;
  if (rd === undefined) return family === 4 ? 'ipv4-unicast' : 'ipv6-unicast';
  return family === 4 ? 'l3vpn-ipv4-unicast' : 'l3vpn-ipv6-unicast';
}

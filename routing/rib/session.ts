// What BGP itself does to a route before and after a chain of policies.

import type { Prefix } from '../../yang/index.js';
import {
  type AsPath,
  type Attributes,
  type Draft,
  draftOf,
  isTransitive,
  NO_ATTRIBUTES,
  type Sender,
} from '../routes/index.js';

/** In the order in which they are tried. They are the `bgp-rule` type of signalbox-policy. */
export const BGP_RULES = [
  'as-loop',
  'reflection-loop',
  'own-next-hop',
  'back-to-sender',
  'no-advertise',
  'no-export',
  'internal-to-internal',
] as const;
export type BgpRule = (typeof BGP_RULES)[number];

/** One direction of a context of a RIB. */
export interface Session {
  readonly direction: 'import' | 'export';
  readonly routerId: string | undefined;
  readonly clusterId: string | undefined;
  readonly peerAs: number | undefined;
  readonly peerRouterId: string | undefined;
  readonly isClient: boolean;
  /** On export: the addresses whose paths would go back to where they came from. */
  readonly recipients: readonly string[];
  /** On export, the name of a context that lists no neighbour, and so goes by what it has imported. */
  readonly unlistedContext: string | undefined;
}

export interface SessionRules {
  /** The route as the chain gets it, or the rule that stops it. */
  admit(route: Attributes): Attributes | BgpRule;
  /** An accepted route as it goes on. `set` has a bit for each attribute that the chain has set. */
  release(route: Attributes, set: number, family: Prefix['family']): Attributes;
}

interface Router {
  readonly localAs: number;
  readonly localAddresses: readonly string[];
}

export const SETS_MED = 1;
export const SETS_NEXT_HOP = 2;
/** RFC 4271 leaves it open, and all routers take this. */
export const DEFAULT_LOCAL_PREF = 100;

/** RFC 1997. */
export const NO_EXPORT = 0xffffff01;
export const NO_ADVERTISE = 0xffffff02;
export const NO_EXPORT_SUBCONFED = 0xffffff03;

export const MOST_AIGP = 2n ** 64n - 1n;

/** Routers dump their own routes as from AS 0, which no peer can have (RFC 7607). */
export function classifySender(
  { protocol = 'bgp', neighborAs, routeType }: Attributes,
  localAs: number,
  { peerAs, isClient }: Partial<Pick<Session, 'peerAs' | 'isClient'>>,
): Sender['kind'] {
  if (protocol !== 'bgp' || neighborAs === 0) return 'local';
  const isInternal =
    peerAs === undefined && routeType !== undefined
      ? routeType === 'bgp-internal'
      : (peerAs ?? neighborAs) === localAs;
  if (!isInternal) return 'external';
  return isClient ? 'client' : 'internal';
}

function hasAs(path: AsPath, as: number): boolean {
  for (let i = 0; i < path.length; i++) {
    const element = path[i] as AsPath[number];
    if (typeof element === 'number' ? element === as : element.members.includes(as)) return true;
  }
  return false;
}

class ImportRules implements SessionRules {
  constructor(
    private readonly session: Session,
    private readonly router: Router,
  ) {}

  admit(route: Attributes): Attributes | BgpRule {
    const { session } = this;
    const kind = classifySender(route, this.router.localAs, session);
    const draft = draftOf(route);
    if (kind === 'external') {
      // RFC 4271 §5.1.5, RFC 7311 §3.3, and RFC 7606 §7.9 and §7.10.
      draft.localPref = undefined;
      draft.aigp = undefined;
      draft.originatorId = undefined;
      draft.clusterList = NO_ATTRIBUTES.clusterList;
    }
    draft.localPref ??= DEFAULT_LOCAL_PREF;
    if (kind === 'local') return draft;
    draft.protocol = 'bgp';
    if (session.peerAs !== undefined) {
      draft.neighborAs = session.peerAs;
      draft.routeType = undefined;
    }
    return this.findLoop(draft) ?? draft;
  }

  release(route: Attributes): Attributes {
    return route;
  }

  private findLoop({ asPath, originatorId, clusterList, nextHop }: Attributes): BgpRule | undefined {
    const { localAs, localAddresses } = this.router;
    const { routerId, clusterId } = this.session;
    if (hasAs(asPath, localAs)) return 'as-loop';
    if (originatorId !== undefined && originatorId === routerId) return 'reflection-loop';
    if (clusterId !== undefined && clusterList.includes(clusterId)) return 'reflection-loop';
    return nextHop !== undefined && localAddresses.includes(nextHop) ? 'own-next-hop' : undefined;
  }
}

function keepTransitive(communities: readonly string[]): readonly string[] {
  return communities.length === 0 ? communities : communities.filter(isTransitive);
}

/** RFC 4271 §5.1.2. A confederation's segments do not leave it (RFC 5065 §4.1). */
function prepend(as: number, path: AsPath): AsPath {
  const longer: AsPath[number][] = [as];
  for (let i = 0; i < path.length; i++) {
    const element = path[i] as AsPath[number];
    if (typeof element === 'number' || element.kind === 'set') longer.push(element);
  }
  return longer;
}

class ExportRules implements SessionRules {
  /** A RIB has the paths of one sender together, and comparing addresses costs more than most statements. */
  private lastSender: Sender | undefined;
  private wasSenderBarred = false;
  private readonly isInternal: boolean;
  private readonly ownAddresses: Readonly<Record<Prefix['family'], string | undefined>>;

  constructor(
    private readonly session: Session,
    private readonly router: Router,
  ) {
    const own = router.localAddresses;
    const ofFamily = (isIpv6: boolean): string | undefined =>
      own.find((address) => address.includes(':') === isIpv6) ?? own[0];
    this.isInternal = session.peerAs === router.localAs;
    this.ownAddresses = { 4: ofFamily(false), 6: ofFamily(true) };
  }

  admit(route: Attributes): Attributes | BgpRule {
    if (route.sender === undefined || route.sender !== this.lastSender)
      this.wasSenderBarred = this.goesBack(route);
    this.lastSender = route.sender;
    if (this.wasSenderBarred) return 'back-to-sender';
    const { communities } = route;
    // Communities ascend, so a route has a well-known one only if its last is that high.
    if (communities.length > 0 && (communities[communities.length - 1] as number) >= NO_EXPORT) {
      if (communities.includes(NO_ADVERTISE)) return 'no-advertise';
      if (!this.isInternal && (communities.includes(NO_EXPORT) || communities.includes(NO_EXPORT_SUBCONFED)))
        return 'no-export';
    }
    // RFC 4271 §9.2 and RFC 4456 §6.
    const isBarred = this.isInternal && !this.session.isClient && this.classify(route) === 'internal';
    return isBarred ? 'internal-to-internal' : route;
  }

  release(route: Attributes, set: number, family: Prefix['family']): Attributes {
    const kind = this.classify(route);
    const draft = keepWhatBgpSends(route);
    const hasOwnNextHop = kind === 'local' || !this.isInternal;
    // RFC 4271 §5.1.3.
    if (hasOwnNextHop && !(set & SETS_NEXT_HOP)) draft.nextHop = this.ownAddresses[family];
    if (!this.isInternal) {
      draft.asPath = prepend(this.router.localAs, route.asPath);
      // RFC 4271 §5.1.4.
      if (kind !== 'local' && !(set & SETS_MED)) draft.med = undefined;
      draft.extCommunities = keepTransitive(route.extCommunities);
      draft.ipv6ExtCommunities = keepTransitive(route.ipv6ExtCommunities);
      return draft;
    }
    draft.localPref = route.localPref ?? DEFAULT_LOCAL_PREF;
    draft.aigp = kind === 'local' ? route.aigp : this.accumulateAigp(route);
    if (kind === 'internal' || kind === 'client') {
      // RFC 4456 §8.
      const { clusterId } = this.session;
      draft.originatorId = route.originatorId ?? route.sender?.routerId;
      draft.clusterList = clusterId === undefined ? route.clusterList : [clusterId, ...route.clusterList];
    }
    return draft;
  }

  /** RFC 7311 §3.4.3: a router that makes itself the next hop adds its distance to the old one, and at least 1. */
  private accumulateAigp({ aigp, nextHop = '', sender }: Attributes): bigint | undefined {
    if (aigp === undefined || !this.router.localAddresses.includes(nextHop)) return aigp;
    const sum = aigp + BigInt(sender?.igpCost || 1);
    return sum < MOST_AIGP ? sum : MOST_AIGP;
  }

  private goesBack({ neighbor, sender }: Attributes): boolean {
    const { recipients, unlistedContext } = this.session;
    if (unlistedContext === undefined) return neighbor !== undefined && recipients.includes(neighbor);
    return sender?.context === unlistedContext && sender.isAlone && sender.kind !== 'local';
  }

  /** A route that is given by hand has no sender, so its attributes tell. */
  private classify(route: Attributes): Sender['kind'] {
    if (route.sender) return route.sender.kind;
    const isOwn = (route.neighbor ?? route.neighborAs ?? route.routeType ?? route.asPath[0]) === undefined;
    return isOwn ? 'local' : classifySender(route, this.router.localAs, {});
  }
}

/** The attributes that go to any neighbour. It also keeps what names the route, and where that came from. */
function keepWhatBgpSends(route: Attributes): Draft {
  const draft = draftOf(NO_ATTRIBUTES);
  draft.neighbor = route.neighbor;
  draft.neighborAs = route.neighborAs;
  draft.protocol = route.protocol;
  draft.afiSafi = route.afiSafi;
  draft.rd = route.rd;
  draft.rpki = route.rpki;
  draft.nextHop = route.nextHop;
  draft.asPath = route.asPath;
  draft.origin = route.origin;
  draft.med = route.med;
  draft.communities = route.communities;
  draft.extCommunities = route.extCommunities;
  draft.ipv6ExtCommunities = route.ipv6ExtCommunities;
  draft.largeCommunities = route.largeCommunities;
  return draft;
}

export function createSessionRules(session: Session, router: Router): SessionRules {
  return new (session.direction === 'import' ? ImportRules : ExportRules)(session, router);
}

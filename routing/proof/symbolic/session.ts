// What BGP itself does before and after a chain, on all routes at once. It follows rib/session.ts.
import {
  DEFAULT_LOCAL_PREF,
  NO_ADVERTISE,
  NO_EXPORT,
  NO_EXPORT_SUBCONFED,
  type Session,
} from '../../rib/index.js';
import { type Bdd, constant, FALSE, not, TRUE } from '../logic/bdd.js';
import type { StageData } from '../question.js';
import { containing, HAS_NUMBERS } from '../theories/path-machines.js';
import { assignOwnNextHop } from './actions.js';
import type { ChainRun } from './chain.js';
import type { Occasion } from './history.js';
import { adding, CLEAR, NO_VALUES } from './list-changes.js';
import { NUMBERS, setting, shifting } from './numbers.js';
import type { SenderKinds, SymbolicRoute } from './route.js';

const byBgp = (guard: Bdd): Occasion => ({ guard, label: '' });
const ALWAYS = byBgp(TRUE);
const ABSENT = { value: undefined };
const WITH_LOCAL_PREF = shifting(0n, NUMBERS.localPref, BigInt(DEFAULT_LOCAL_PREF));
const NEVER_SENT = [
  'interface',
  'subinterface',
  'routeType',
  'applicationTag',
  'metricType',
  'routeLevel',
  'preference',
] as const;

/** As `classifySender` has it. */
export function classify(
  route: SymbolicRoute,
  localAs: number,
  { peerAs, isClient }: Partial<Session>,
): SenderKinds {
  const { arena } = route.universe;
  const local = arena.or(
    not(route.isOneOf('protocol', [undefined, 'bgp'])),
    route.isOneOf('neighborAs', [0]),
  );
  const isInternal =
    peerAs === undefined
      ? arena.choose(
          route.lacks('routeType'),
          route.isOneOf('neighborAs', [localAs]),
          route.isOneOf('routeType', ['bgp-internal']),
        )
      : constant(peerAs === localAs);
  const inside = arena.and(not(local), isInternal);
  return { local, internal: isClient ? FALSE : inside, client: isClient ? inside : FALSE };
}

function dropInternalAttributes(route: SymbolicRoute, occasion: Occasion): void {
  route.adjust('localPref', setting(undefined), occasion);
  route.adjust('aigp', setting(undefined), occasion);
  dropReflection(route, occasion);
}

function dropReflection(route: SymbolicRoute, occasion: Occasion): void {
  route.assign('originatorId', ABSENT, occasion);
  route.changeList('cluster', CLEAR, occasion);
}

/** Gives the routes that no rule stops. */
export function admitImport(route: SymbolicRoute, { environment }: StageData, session: Session): Bdd {
  const { arena } = route.universe;
  const { localAs = 0, localAddresses = [] } = environment;
  const { peerAs, routerId, clusterId } = session;
  const { local, internal, client } = classify(route, localAs, session);
  dropInternalAttributes(route, byBgp(not(arena.any([local, internal, client]))));
  route.adjust('localPref', WITH_LOCAL_PREF, ALWAYS);
  const learnt = byBgp(not(local));
  route.assign('protocol', { value: 'bgp' }, learnt);
  if (peerAs !== undefined) {
    route.assign('neighborAs', { value: peerAs }, learnt);
    route.assign('routeType', ABSENT, learnt);
  }
  const loops = arena.any([
    route.hasPath(containing(localAs)),
    routerId === undefined ? FALSE : route.isOneOf('originatorId', [routerId]),
    clusterId === undefined ? FALSE : route.hasValue('cluster', clusterId),
    route.isOneOf('nextHop', localAddresses),
  ]);
  return arena.or(local, not(loops));
}

export class ExportRules {
  private readonly localAs: number;
  private readonly isInternal: boolean;

  constructor(
    private readonly route: SymbolicRoute,
    private readonly stage: StageData,
    private readonly session: Session,
  ) {
    this.localAs = stage.environment.localAs ?? 0;
    this.isInternal = session.peerAs === this.localAs;
  }

  /** Gives the routes that no rule stops. A context that lists no neighbour may have several, so nothing goes back. */
  admit(): Bdd {
    const { route, session, isInternal } = this;
    const stopping = isInternal ? [NO_ADVERTISE] : [NO_ADVERTISE, NO_EXPORT, NO_EXPORT_SUBCONFED];
    return not(
      route.universe.arena.any([
        route.isOneOf('neighbor', session.recipients),
        route.hasValue('community', ...stopping),
        isInternal && !session.isClient ? this.classify().internal : FALSE,
      ]),
    );
  }

  release({ setsMed, setsNextHop }: ChainRun): void {
    const { route, stage, isInternal } = this;
    const { arena } = route.universe;
    const kinds = this.classify();
    if (isInternal) this.releaseInternal(kinds);
    else this.releaseExternal(arena.and(not(kinds.local), not(setsMed)));
    assignOwnNextHop(route, stage, byBgp(arena.and(isInternal ? kinds.local : TRUE, not(setsNextHop))));
    for (const name of NEVER_SENT) route.assign(name, ABSENT, ALWAYS);
    route.adjust('metric', setting(undefined), ALWAYS);
    route.changeList('tag', CLEAR, ALWAYS);
  }

  private releaseExternal(losesMed: Bdd): void {
    const { route } = this;
    route.prepend({ asn: this.localAs, times: 1, strips: true }, ALWAYS);
    route.adjust('med', setting(undefined), byBgp(losesMed));
    for (const kind of ['ext-community', 'ipv6-ext-community'] as const)
      route.changeList(kind, { removes: ({ traits }) => !traits.isTransitive, adds: NO_VALUES }, ALWAYS);
    dropInternalAttributes(route, ALWAYS);
  }

  private releaseInternal({ local, internal, client }: SenderKinds): void {
    const { route, session, stage } = this;
    const { arena } = route.universe;
    route.adjust('localPref', WITH_LOCAL_PREF, ALWAYS);
    const isNextHop = route.isOneOf('nextHop', stage.environment.localAddresses ?? []);
    const growth = shifting(BigInt(route.sender?.igpCost || 1), NUMBERS.aigp, undefined);
    route.adjust('aigp', growth, byBgp(arena.and(not(local), isNextHop)));
    const reflected = arena.or(internal, client);
    const value = route.sender?.routerId;
    if (value !== undefined)
      route.assign('originatorId', { value }, byBgp(arena.and(reflected, route.lacks('originatorId'))));
    const { clusterId } = session;
    if (clusterId !== undefined) {
      route.changeList('cluster', adding([clusterId]), byBgp(reflected));
      route.reflection = { routes: reflected, clusterId };
    }
    dropReflection(route, byBgp(not(reflected)));
  }

  /** A route that has come by no import has no sender, so its attributes tell. */
  private classify(): SenderKinds {
    const { route } = this;
    if (route.sender) return route.sender;
    const { arena } = route.universe;
    const signs = (['neighbor', 'neighborAs', 'routeType'] as const).map((name) => route.lacks(name));
    const isOwn = arena.all([...signs, not(route.hasPath(HAS_NUMBERS))]);
    const kinds = classify(route, this.localAs, {});
    return { ...kinds, local: arena.or(isOwn, kinds.local) };
  }
}

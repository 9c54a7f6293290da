// The paths that a RIB has to choose from: what its contexts accept, and what it originates.

import { due, type Work } from '../../../base/index.js';
import type { Prefix } from '../../../yang/index.js';
import { classifySender, DEFAULT_LOCAL_PREF } from '../../rib/index.js';
import {
  type Attributes,
  attributesOf,
  draftOf,
  listNeighbors,
  type Route,
  type RouteTable,
  RouteTableBuilder,
  type Sender,
  takeRoutes,
  takeShare,
} from '../../routes/index.js';
import type { Attachment } from '../contexts/attachment.js';
import { validateIfLoaded } from '../contexts/sources.js';
import { EvaluationError } from '../engine/errors.js';
import { inUsualSpelling, otherAddressSpelling } from '../matching/addresses.js';
import type { RibDefinition } from './definition.js';
import type { Region } from './region.js';

/** An import chain, with the whole table of its source. */
export interface Supply {
  readonly attachment: Attachment;
  readonly table: RouteTable;
}

/** The same, with the routes that are to be tried. */
export interface Offer extends Supply {
  readonly routes: RouteTable;
}

export const ORIGINATOR: Sender = {
  context: undefined,
  kind: 'local',
  isAlone: false,
  routerId: undefined,
  igpCost: undefined,
};
export const ORIGINATED = attributesOf({
  protocol: 'static',
  origin: 'igp',
  localPref: DEFAULT_LOCAL_PREF,
  sender: ORIGINATOR,
});

export function originate({ vrps, localAs }: RibDefinition, prefix: Prefix): Route {
  return validateIfLoaded(vrps, { prefix, attributes: ORIGINATED }, localAs);
}

/** The routes that a RIB originates, or those in a region. */
export function* originateAll(definition: RibDefinition, region?: Region): Work<RouteTable> {
  const builder = new RouteTableBuilder();
  const ids = new Map<Attributes['rpki'], number>();
  for (const prefix of definition.originated.values()) {
    if (due()) yield;
    if (region && !region.has(prefix)) continue;
    const { attributes } = originate(definition, prefix);
    const id = ids.get(attributes.rpki) ?? builder.addAttributes(attributes);
    ids.set(attributes.rpki, id);
    builder.addShared(prefix, id);
  }
  return builder.finish();
}

function isIpv6(neighbor: string | undefined): boolean {
  return inUsualSpelling(neighbor ?? '').includes(':');
}

/** Makes paths of the routes that one context accepts. */
export class PathMaker {
  /** By neighbour. */
  private readonly senders = new Map<string | undefined, Partial<Record<Sender['kind'], Sender>>>();

  private constructor(
    private readonly supply: Supply,
    /** How many neighbours the context has with an IPv4 address or none, and how many with an IPv6 address. */
    private readonly counts: readonly [number, number],
  ) {}

  static *of(supply: Supply): Work<PathMaker> {
    const listed = supply.attachment.neighbors;
    const all = listed.length > 0 ? listed : yield* listNeighbors(supply.table);
    const distinct = [...new Set(all.map((each) => each && inUsualSpelling(each)))];
    const ipv6 = distinct.filter(isIpv6).length;
    return new PathMaker(supply, [distinct.length - ipv6, ipv6]);
  }

  make(accepted: Attributes): Attributes {
    const path = draftOf(accepted);
    path.sender = this.findSender(accepted);
    return path;
  }

  findSender(route: Attributes): Sender {
    const { neighbor } = route;
    const { attachment, table } = this.supply;
    const { localAs = 0, session, igpCost } = attachment.environment;
    const kind = classifySender(route, localAs, session ?? {});
    let known = this.senders.get(neighbor);
    if (!known) {
      known = {};
      this.senders.set(neighbor, known);
    }
    known[kind] ??= {
      context: attachment.context,
      kind,
      isAlone: this.counts[isIpv6(neighbor) ? 1 : 0] <= 1,
      routerId:
        session?.peerRouterId ??
        table.routerIds.get(neighbor ?? '') ??
        table.routerIds.get(otherAddressSpelling(neighbor ?? '') ?? ''),
      igpCost,
    };
    return known[kind];
  }
}

/** Each context's routes, or those in a region. A table that several share is searched once. */
export function* findOffers(supplies: readonly Supply[], region?: Region): Work<Offer[]> {
  const parts = new Map<RouteTable, RouteTable>();
  const offers: Offer[] = [];
  for (const supply of supplies) {
    const { table, attachment } = supply;
    const selection = parts.has(table) ? undefined : region && (yield* region.select(table));
    if (selection) parts.set(table, yield* takeRoutes(table, selection));
    const routes = yield* takeShare(parts.get(table) ?? table, attachment.neighbors);
    if (routes.size > 0) offers.push({ ...supply, routes });
  }
  return offers;
}

/** Says which context it was that could not be evaluated. */
export function* inContext<T>({ context, direction }: Attachment, work: Work<T>): Work<T> {
  try {
    return yield* work;
  } catch (error) {
    if (!(error instanceof EvaluationError)) throw error;
    throw new EvaluationError(`In the ${direction} of context "${context}": ${error.message}`);
  }
}

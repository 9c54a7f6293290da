// Which attributes some routes carry, as a set of bits.
import { due, type Work } from '../../../base/index.js';
import type { Attributes, Route, RouteTable } from '../../routes/index.js';
import { mayBeBgp } from '../engine/route-type.js';

/** A context's share of a table, where no neighbours stand for all; or routes that were given one by one. */
export type EvaluatedRoutes =
  | { readonly table: RouteTable; readonly neighbors: readonly string[] }
  | { readonly given: readonly Route[] };

/** What is noted of routes. The last three are BGP routes without a type of their own. */
export const TRAITS = [
  'any',
  'neighbor',
  'next-hop',
  'interface',
  'subinterface',
  'protocol',
  'route-type',
  'tag',
  'origin',
  'local-pref',
  'as-path',
  'med',
  'community',
  'ext-community',
  'ipv6-ext-community',
  'large-community',
  'untyped-with-peer-as',
  'untyped-without-peer-as',
  'untyped-from-as-0',
] as const;
export type Trait = (typeof TRAITS)[number];

export const BIT = Object.fromEntries(TRAITS.map((trait, at) => [trait, 1 << at])) as Record<Trait, number>;

function traitsOf(attributes: Attributes): number {
  const { routeType, neighborAs } = attributes;
  const bitIf = (trait: Trait, value: unknown): number => (value === undefined ? 0 : BIT[trait]);
  const isUntyped = routeType === undefined && mayBeBgp(attributes);
  const withPeerAs = neighborAs === 0 ? 'untyped-from-as-0' : 'untyped-with-peer-as';
  return (
    BIT.any |
    bitIf('neighbor', attributes.neighbor) |
    bitIf('next-hop', attributes.nextHop) |
    bitIf('interface', attributes.interface) |
    bitIf('subinterface', attributes.subinterface) |
    bitIf('protocol', attributes.protocol) |
    bitIf('route-type', routeType) |
    bitIf('tag', attributes.tags[0]) |
    bitIf('origin', attributes.origin) |
    bitIf('local-pref', attributes.localPref) |
    bitIf('as-path', attributes.asPath[0]) |
    bitIf('med', attributes.med) |
    bitIf('community', attributes.communities[0]) |
    bitIf('ext-community', attributes.extCommunities[0]) |
    bitIf('ipv6-ext-community', attributes.ipv6ExtCommunities[0]) |
    bitIf('large-community', attributes.largeCommunities[0]) |
    (isUntyped ? BIT[neighborAs === undefined ? 'untyped-without-peer-as' : withPeerAs] : 0)
  );
}

interface TableTraits {
  readonly all: number;
  readonly byNeighbor: ReadonlyMap<string | undefined, number>;
}

const tableTraits = new WeakMap<RouteTable, TableTraits>();

/** A table is gone through once, by its attribute sets, for all the chains that run on it. */
function* traitsOfTable(table: RouteTable): Work<TableTraits> {
  const known = tableTraits.get(table);
  if (known) return known;
  const byNeighbor = new Map<string | undefined, number>();
  let all = 0;
  for (const attributes of table.attributeSets) {
    const traits = traitsOf(attributes);
    all |= traits;
    byNeighbor.set(attributes.neighbor, (byNeighbor.get(attributes.neighbor) ?? 0) | traits);
    if (due()) yield;
  }
  tableTraits.set(table, { all, byNeighbor });
  return { all, byNeighbor };
}

/** Those that at least one of the routes has. */
export function* traitsOfRoutes(routes: EvaluatedRoutes): Work<number> {
  if ('given' in routes) {
    let bits = 0;
    for (const { attributes } of routes.given) {
      bits |= traitsOf(attributes);
      if (due()) yield;
    }
    return bits;
  }
  const { all, byNeighbor } = yield* traitsOfTable(routes.table);
  if (routes.neighbors.length === 0) return all;
  return routes.neighbors.reduce((bits, neighbor) => bits | (byNeighbor.get(neighbor) ?? 0), 0);
}

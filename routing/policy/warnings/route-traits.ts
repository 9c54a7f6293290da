// Which attributes some routes carry, as a set of bits.
import { due, inTurns, type Work } from '../../../base/index.js';
import { type Attributes, numberNeighbors, type Route, type RouteTable } from '../../routes/index.js';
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

function bitIf(bit: number, value: unknown): number {
  return value === undefined ? 0 : bit;
}

function traitsOf(attributes: Attributes): number {
  const { routeType, neighborAs } = attributes;
  const isUntyped = routeType === undefined && mayBeBgp(attributes);
  const withPeerAs = neighborAs === 0 ? BIT['untyped-from-as-0'] : BIT['untyped-with-peer-as'];
  return (
    BIT.any |
    bitIf(BIT.neighbor, attributes.neighbor) |
    bitIf(BIT['next-hop'], attributes.nextHop) |
    bitIf(BIT.interface, attributes.interface) |
    bitIf(BIT.subinterface, attributes.subinterface) |
    bitIf(BIT.protocol, attributes.protocol) |
    bitIf(BIT['route-type'], routeType) |
    bitIf(BIT.tag, attributes.tags.length || undefined) |
    bitIf(BIT.origin, attributes.origin) |
    bitIf(BIT['local-pref'], attributes.localPref) |
    bitIf(BIT['as-path'], attributes.asPath.length || undefined) |
    bitIf(BIT.med, attributes.med) |
    bitIf(BIT.community, attributes.communities.length || undefined) |
    bitIf(BIT['ext-community'], attributes.extCommunities.length || undefined) |
    bitIf(BIT['ipv6-ext-community'], attributes.ipv6ExtCommunities.length || undefined) |
    bitIf(BIT['large-community'], attributes.largeCommunities.length || undefined) |
    (isUntyped ? (neighborAs === undefined ? BIT['untyped-without-peer-as'] : withPeerAs) : 0)
  );
}

interface TableTraits {
  readonly all: number;
  readonly byNeighbor: ReadonlyMap<string | undefined, number>;
}

const SETS_PER_TURN = 4096;

const tableTraits = new WeakMap<RouteTable, TableTraits>();

/** A table is gone through once, by its attribute sets, for all the chains that run on it. */
function* traitsOfTable(table: RouteTable): Work<TableTraits> {
  const known = tableTraits.get(table);
  if (known) return known;
  const { numbers, ofSet } = yield* numberNeighbors(table);
  const bits = new Uint32Array(numbers.size);
  yield* inTurns(ofSet.length, SETS_PER_TURN, (start, end) => {
    for (let id = start; id < end; id++)
      (bits[ofSet[id] ?? 0] as number) |= traitsOf(table.attributeSets[id] as Attributes);
  });
  const byNeighbor = new Map(Array.from(numbers, ([neighbor, number]) => [neighbor, bits[number] ?? 0]));
  const all = bits.reduce((sum, each) => sum | each, 0);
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

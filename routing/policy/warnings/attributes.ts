// Finds the conditions that test something which the routes at hand do not carry.
import { counted, quoted } from '../../../yang/text/wording.js';
import { due, type Work } from '../../../yang/work.js';
import type { Attributes, Route } from '../../routes/route.js';
import type { RouteTable } from '../../routes/table.js';
import type { CompiledStatement, Program } from '../engine/program.js';
import { mayBeBgp } from '../engine/route-type.js';
import type { Action, Condition, Environment } from '../model.js';

/** A context's share of a table, where no neighbours stand for all; or routes that were given one by one. */
export type EvaluatedRoutes =
  | { readonly table: RouteTable; readonly neighbors: readonly string[] }
  | { readonly given: readonly Route[] };

/** What is noted of routes. The last two are BGP routes without a type of their own. */
const TRAITS = [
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
] as const;
type Trait = (typeof TRAITS)[number];

const BIT = Object.fromEntries(TRAITS.map((trait, at) => [trait, 1 << at])) as Record<Trait, number>;

/** Every format that has AS paths has these too, so a table with paths and without them really has none. */
const KNOWN_WITH_PATHS = BIT.med | BIT.community;

function traitsOf(attributes: Attributes): number {
  const { routeType, neighborAs } = attributes;
  const bitIf = (trait: Trait, value: unknown): number => (value === undefined ? 0 : BIT[trait]);
  // AS 0 marks a route that the router originated, which rightly has no type.
  const isUntyped = routeType === undefined && neighborAs !== 0 && mayBeBgp(attributes);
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
    (isUntyped ? BIT[neighborAs === undefined ? 'untyped-without-peer-as' : 'untyped-with-peer-as'] : 0)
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
function* traitsOfRoutes(routes: EvaluatedRoutes): Work<number> {
  if ('given' in routes) return routes.given.reduce((bits, { attributes }) => bits | traitsOf(attributes), 0);
  const { all, byNeighbor } = yield* traitsOfTable(routes.table);
  if (routes.neighbors.length === 0) return all;
  return routes.neighbors.reduce((bits, neighbor) => bits | (byNeighbor.get(neighbor) ?? 0), 0);
}

const COUNTED = {
  med: 'med',
  'local-pref': 'local-pref',
  'community-count': 'community',
  'ext-community-count': 'ext-community',
  'as-path-length': 'as-path',
} as const;

function traitsTestedBy(condition: Condition): Trait[] {
  switch (condition.kind) {
    case 'prefix-set':
      return [];
    case 'member-set':
    case 'address':
      return [condition.of];
    case 'identity':
      return condition.of === 'afi-safi' ? [] : [condition.of];
    case 'interface':
      return [condition.subinterface === undefined ? 'interface' : 'subinterface'];
    case 'compare':
      return [COUNTED[condition.of]];
    case 'origin':
      return ['origin'];
  }
}

const ASSIGNED: Readonly<Record<string, number>> = {
  origin: BIT.origin,
  localPref: BIT['local-pref'],
  tags: BIT.tag,
};

function traitsGivenBy(action: Action): number {
  switch (action.kind) {
    case 'assign':
      return ASSIGNED[action.attribute] ?? 0;
    case 'tags-from-set':
      return BIT.tag;
    case 'metric':
      return action.of === 'med' ? BIT.med : 0;
    case 'next-hop':
      return BIT['next-hop'];
    case 'prepend':
      return BIT['as-path'];
    case 'communities':
      return action.operation === 'remove' ? 0 : BIT[action.of];
  }
}

interface Testers {
  readonly first: CompiledStatement;
  count: number;
}

/** By trait: the statements that test it and that no action can have given it to a route before. */
function* testersIn({ statements, policies, chain }: Program): Work<Map<Trait, Testers>> {
  const testers = new Map<Trait, Testers>();
  let given = 0;
  for (const statement of statements) {
    const { conditions, actions, result } = statement.source;
    for (const trait of new Set(conditions.flatMap(traitsTestedBy))) {
      if (given & BIT[trait]) continue;
      const entry = testers.get(trait) ?? { first: statement, count: 0 };
      testers.set(trait, entry);
      entry.count++;
    }
    // Only in a called policy does a route go on after a result.
    if (result === undefined || policies.length > chain.length)
      for (const action of actions) given |= traitsGivenBy(action);
    if (due()) yield;
  }
  // Calls run statements out of this order, so there any action may come first.
  if (policies.length > chain.length)
    for (const trait of TRAITS) if (given & BIT[trait]) testers.delete(trait);
  return testers;
}

function nameTesters({ first, count }: Testers): string {
  const name = `Statement ${quoted(first.source.name)} of policy ${quoted(first.policy)}`;
  return count === 1 ? `${name} tests` : `${name} and ${counted(count - 1, 'other')} test`;
}

function routeTypeWarnings(testers: Testers, traits: number, { localAs }: Environment): string[] {
  const lacking = [
    localAs === undefined &&
      traits & (BIT['untyped-with-peer-as'] | BIT['untyped-without-peer-as']) &&
      'no local-as is given',
    traits & BIT['untyped-without-peer-as'] && 'a route has neither a route-type nor a neighbor-as',
  ].filter(Boolean);
  if (lacking.length === 0) return [];
  return [
    `${nameTesters(testers)} the route type, but ${lacking.join(', and ')}. ` +
      "A BGP route's type follows from its peer's AS and the local AS; without both it is neither internal nor external.",
  ];
}

/** Whether a statement asks for a type that no BGP route has, such as OSPF's. */
function* testsOnlyOtherTypes({ statements }: Program): Work<boolean> {
  for (const { source } of statements) {
    for (const condition of source.conditions) {
      if (condition.kind !== 'identity' || condition.of !== 'route-type') continue;
      if (condition.matching.some((name) => name.startsWith('bgp-'))) return false;
    }
    if (due()) yield;
  }
  return true;
}

export function* attributeWarnings(
  program: Program,
  environment: Environment,
  routes: EvaluatedRoutes,
): Work<string[]> {
  const testers = yield* testersIn(program);
  const isTable = 'table' in routes;
  if (testers.size === 0 && !(isTable && routes.neighbors.length > 0)) return [];
  const traits = yield* traitsOfRoutes(routes);
  if (traits === 0)
    return isTable && routes.table.size > 0
      ? ["No route of the table is from one of the context's neighbors."]
      : [];
  const known = traits & BIT['as-path'] ? traits | KNOWN_WITH_PATHS : traits;
  const warnings: string[] = [];
  for (const [trait, who] of testers) {
    if (trait === 'route-type' && !(yield* testsOnlyOtherTypes(program)))
      warnings.push(...routeTypeWarnings(who, traits, environment));
    // Whoever writes a route out has left its other attributes out on purpose.
    else if (isTable && !(known & BIT[trait]))
      warnings.push(
        `${nameTesters(who)} the ${trait}, but none of the routes has one, so the answer is the same for all.`,
      );
  }
  return warnings;
}

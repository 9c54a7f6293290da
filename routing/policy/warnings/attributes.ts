// Finds the conditions that test something which the routes at hand do not carry.
import { counted, due, quoted, type Work } from '../../../base/index.js';
import type { CompiledStatement, Program } from '../engine/program.js';
import type { Action, Condition, Environment } from '../model.js';
import { BIT, type EvaluatedRoutes, TRAITS, type Trait, traitsOfRoutes } from './route-traits.js';

/** Every format that has AS paths has these too, so a table with paths and without them really has none. */
const KNOWN_WITH_PATHS = BIT.med | BIT.community;

/** A route that lacks these gets them as it enters a RIB. */
const GIVEN_BY_RIB = BIT['local-pref'] | BIT.protocol;

const COUNTED = {
  med: 'med',
  'local-pref': 'local-pref',
  'community-count': 'community',
  'ext-community-count': 'ext-community',
  'as-path-length': 'as-path',
} as const;

/** BGP's route types can be derived, which the others cannot. */
type Tested = Trait | 'bgp-route-type';

function traitsTestedBy(condition: Condition): Tested[] {
  switch (condition.kind) {
    case 'prefix-set':
      return [];
    case 'member-set':
    case 'address':
      return [condition.of];
    case 'identity':
      if (condition.of === 'route-type' && condition.matching.some((name) => name.startsWith('bgp-')))
        return ['bgp-route-type'];
      return condition.of === 'afi-safi' ? [] : [condition.of];
    case 'interface':
      return [condition.subinterface === undefined ? 'interface' : 'subinterface'];
    case 'compare':
      return [COUNTED[condition.of]];
    case 'origin':
      return ['origin'];
    case 'rpki':
      // A route without a state fails the evaluation, which says more than a warning.
      return [];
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

const knownTesters = new WeakMap<Program, ReadonlyMap<Tested, Testers>>();

/** By trait: the statements that test it before any action can have given it to a route. */
function* testersIn(program: Program): Work<ReadonlyMap<Tested, Testers>> {
  const known = knownTesters.get(program);
  if (known) return known;
  const hasCalls = program.statements.some(({ callee }) => callee);
  const testers = new Map<Tested, Testers>();
  let given = 0;
  for (const statement of program.statements) {
    const { conditions, actions, result } = statement.source;
    for (const trait of new Set(conditions.flatMap(traitsTestedBy))) {
      if (trait !== 'bgp-route-type' && given & BIT[trait]) continue;
      const entry = testers.get(trait) ?? { first: statement, count: 0 };
      testers.set(trait, entry);
      entry.count++;
    }
    // Only in a called policy does a route go on after a result.
    if (result === undefined || hasCalls) for (const action of actions) given |= traitsGivenBy(action);
    if (due()) yield;
  }
  // Calls run statements out of this order, so there any action may come first.
  if (hasCalls) for (const trait of TRAITS) if (given & BIT[trait]) testers.delete(trait);
  knownTesters.set(program, testers);
  return testers;
}

function nameTesters({ first, count }: Testers): string {
  const name = `Statement ${quoted(first.source.name)} of policy ${quoted(first.policy)}`;
  return count === 1 ? `${name} tests` : `${name} and ${counted(count - 1, 'other')} test`;
}

function routeTypeWarnings(testers: Testers, traits: number, { localAs, session }: Environment): string[] {
  if (session?.direction === 'import' && session.peerAs !== undefined) return [];
  const lacking = [
    localAs === undefined &&
      traits & (BIT['untyped-with-peer-as'] | BIT['untyped-without-peer-as']) &&
      'no local-as is given',
    traits & BIT['untyped-without-peer-as'] && 'a route has neither a route-type nor a neighbor-as',
    traits & BIT['untyped-from-as-0'] &&
      'a route is from AS 0, as those are that the router itself originated',
  ].filter(Boolean);
  if (lacking.length === 0) return [];
  return [
    `${nameTesters(testers)} the route type, but ${lacking.join(', and ')}. ` +
      "A BGP route's type follows from its peer's AS and the local AS; without both it is neither internal nor external.",
  ];
}

export function* attributeWarnings(
  program: Program,
  environment: Environment,
  routes: EvaluatedRoutes,
): Work<string[]> {
  const testers = yield* testersIn(program);
  const isTable = 'table' in routes;
  if (isTable && routes.table.size === 0) return ['The file leaves no route, so nothing was evaluated.'];
  if (testers.size === 0 && !(isTable && routes.neighbors.length > 0)) return [];
  const traits = yield* traitsOfRoutes(routes);
  if (traits === 0) return isTable ? ["No route of the table is from one of the context's neighbors."] : [];
  const given = environment.session?.direction === 'import' ? GIVEN_BY_RIB : 0;
  const known = given | (traits & BIT['as-path'] ? traits | KNOWN_WITH_PATHS : traits);
  const warnings: string[] = [];
  for (const [trait, who] of testers) {
    if (trait === 'bgp-route-type') warnings.push(...routeTypeWarnings(who, traits, environment));
    // Whoever writes a route out has left its other attributes out on purpose.
    else if (isTable && !(known & BIT[trait]))
      warnings.push(
        `${nameTesters(who)} the ${trait}, but none of the routes has one, so the answer is the same for all.`,
      );
  }
  return warnings;
}

// For each kind of condition, the routes that it holds for. It follows policy/engine/conditions.ts.
import {
  type Condition,
  type ConditionOf,
  inBothSpellings,
  type MatchOption,
  type Member,
  type Quantity,
} from '../../policy/index.js';
import { type Bdd, constant, FALSE, not, TRUE } from '../logic/bdd.js';
import type { StageData } from '../question.js';
import { containing, reachingLength } from '../theories/path-machines.js';
import { rootPrefix } from '../theories/prefix-space.js';
import type { SymbolicRoute } from './route.js';
import { isListKind, matchedLiteralsOf, prefixesIn, setIn } from './selectors.js';

/** No more AS numbers fit in an attribute's 65,535 octets (RFC 4271 §4.3). */
const LONGEST_PATH = 32_767;

function withOption(option: MatchOption, any: Bdd): Bdd {
  return option === 'invert' ? not(any) : any;
}

export function isIpv4({ universe }: SymbolicRoute): Bdd {
  const { prefixes } = universe;
  return prefixes.isIn(prefixes.space.fromRanges([{ prefix: rootPrefix(4), lower: 0, upper: 32 }]));
}

export function matchPathMember(route: SymbolicRoute, member: Member): Bdd {
  if (member.kind === 'literal') return route.hasPath(containing(Number(member.value)));
  const { arena, bench } = route.universe;
  const found = arena.any(bench.machinesOf(member).map((machine) => route.hasPath(machine)));
  return member.negated ? not(found) : found;
}

function hasOwnNextHop(route: SymbolicRoute, { environment, assumed }: StageData): Bdd {
  const isAssumed = assumed.includes('localAddresses');
  route.universe.reliesOnStandIn ||= isAssumed;
  if (isAssumed && route.universe.isOpaque) return route.mayHaveOwnNextHop();
  return route.isOneOf('nextHop', inBothSpellings(environment.localAddresses ?? []));
}

function matchMemberSet(condition: ConditionOf<'member-set'>, route: SymbolicRoute, stage: StageData): Bdd {
  const { universe } = route;
  const { arena } = universe;
  const { of, raw } = condition;
  const set = setIn(universe.bench, stage, of, condition.set);
  const option = condition.option === 'of-set' ? set.option : condition.option;
  if (of === 'as-path') {
    const parts = set.members.map((member) => matchPathMember(route, member));
    return option === 'all' ? arena.all(parts) : withOption(option, arena.any(parts));
  }
  if (isListKind(of)) {
    const has = (source: typeof set | Member): Bdd =>
      route.hasAny(of, universe.selectors(of).of(source, stage.model, raw));
    return option === 'all' ? arena.all(set.members.map(has)) : withOption(option, has(set));
  }
  const addresses = matchedLiteralsOf(set.members);
  const listed = route.isOneOf(
    of === 'neighbor' ? of : 'nextHop',
    addresses.filter((each) => each !== 'self'),
  );
  const own = of === 'next-hop' && addresses.includes('self') ? hasOwnNextHop(route, stage) : FALSE;
  return withOption(option, arena.or(listed, own));
}

/** As `routeTypeOf` has it. */
function hasRouteType(names: readonly string[], route: SymbolicRoute, localAs: number | undefined): Bdd {
  const { arena } = route.universe;
  const given = route.isOneOf('routeType', names);
  const [internal, external] = [names.includes('bgp-internal'), names.includes('bgp-external')];
  if (localAs === undefined || !(internal || external)) return given;
  const derived = arena.all([
    route.lacks('routeType'),
    route.isOneOf('protocol', [undefined, 'bgp']),
    not(route.isOneOf('neighborAs', [undefined, 0])),
    arena.choose(route.isOneOf('neighborAs', [localAs]), constant(internal), constant(external)),
  ]);
  return arena.or(given, derived);
}

/** As `afiSafiOf` has it. */
function hasAfiSafi(names: readonly string[], route: SymbolicRoute): Bdd {
  const { arena } = route.universe;
  const byFamily = (start: string): Bdd =>
    arena.choose(
      isIpv4(route),
      constant(names.includes(`${start}ipv4-unicast`)),
      constant(names.includes(`${start}ipv6-unicast`)),
    );
  const derived = arena.choose(route.lacks('rd'), byFamily(''), byFamily('l3vpn-'));
  return arena.choose(route.lacks('afiSafi'), derived, route.isOneOf('afiSafi', names));
}

function matchIdentity(
  { of, matching }: ConditionOf<'identity'>,
  route: SymbolicRoute,
  stage: StageData,
): Bdd {
  switch (of) {
    case 'protocol':
      return route.isOneOf(of, matching);
    case 'route-type':
      return hasRouteType(matching, route, stage.environment.localAs);
    case 'afi-safi':
      return hasAfiSafi(matching, route);
  }
}

/** An absent number reaches no bound, not even 0. */
function reaches(route: SymbolicRoute, of: Quantity, least: number): Bdd {
  switch (of) {
    case 'med':
      return route.reaches(of, least);
    case 'local-pref':
      return route.reaches('localPref', least);
    case 'community-count':
      return route.hasAtLeast('community', least);
    case 'ext-community-count':
      return route.hasAtLeast('ext-community', least);
    case 'as-path-length':
      return least === 0 ? TRUE : least > LONGEST_PATH ? FALSE : route.hasPath(reachingLength(least));
  }
}

export function matchCondition(condition: Condition, route: SymbolicRoute, stage: StageData): Bdd {
  const { arena, prefixes, bench } = route.universe;
  switch (condition.kind) {
    case 'prefix-set':
      return withOption(condition.option, prefixes.isIn(prefixesIn(bench, stage, condition.set)));
    case 'member-set':
      return matchMemberSet(condition, route, stage);
    case 'address': {
      const name = condition.of === 'neighbor' ? 'neighbor' : 'nextHop';
      return withOption(condition.option, route.isOneOf(name, inBothSpellings(condition.addresses)));
    }
    case 'identity':
      return withOption(condition.option, matchIdentity(condition, route, stage));
    case 'interface': {
      const { name, subinterface } = condition;
      return arena.and(
        name === undefined ? TRUE : route.isOneOf('interface', [name]),
        subinterface === undefined ? TRUE : route.isOneOf('subinterface', [subinterface]),
      );
    }
    case 'compare': {
      const { of, operator, value } = condition;
      const isEnough = reaches(route, of, operator === 'le' ? 0 : value);
      return operator === 'ge' ? isEnough : arena.and(isEnough, not(reaches(route, of, value + 1)));
    }
    case 'origin':
      return route.isOneOf('origin', [condition.origin]);
    case 'rpki':
      return route.isOneOf('rpki', condition.states);
  }
}

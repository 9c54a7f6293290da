// Writes RFC 9067 with ietf-bgp-policy.

import type { Value } from '../../../yang/index.js';
import { formatPrefix } from '../../../yang/index.js';
import { formatTag } from '../../routes/index.js';
import { setNamed } from '../engine/sets.js';
import type { PrefixRange } from '../matching/prefix-trie.js';
import type {
  Action,
  ActionOf,
  Assignment,
  Condition,
  ConditionOf,
  MatchOption,
  MemberSetKind,
  PrefixMode,
} from '../model.js';
import { IETF } from '../readers/ietf.js';
import { identitiesFor, identityNamed } from './identities.js';
import { literalValue, memberValues } from './members.js';
import {
  type Leaves,
  type ModelWriter,
  type PrefixGroup,
  prependLeaves,
  refuse,
  type Scope,
  unlessAny,
} from './writer.js';

const OPERATORS = { eq: 'eq', le: 'lt-or-eq', ge: 'gt-or-eq' } as const;
const SIGNS = { add: '+', subtract: '-' } as const;

/** One entry for each family. A set that is empty keeps all the families that it allows. */
function prefixGroups(modes: readonly PrefixMode[], ranges: readonly PrefixRange[]): PrefixGroup[] {
  const groups = ([4, 6] as const).map((family): PrefixGroup => {
    return { mode: `ipv${family}`, ranges: ranges.filter(({ prefix }) => prefix.family === family) };
  });
  const needed = groups.filter((group) => group.ranges.length > 0 || modes.includes(group.mode));
  return needed.length > 0 ? needed : groups;
}

function matchSet(of: MemberSetKind | 'prefix', set: string, option: MatchOption): Leaves {
  const place = `${['prefix', 'neighbor', 'tag'].includes(of) ? '' : 'bgp-conditions/'}match-${of}-set`;
  return { [`${place}/${of}-set`]: set, [`${place}/match-set-options`]: unlessAny(option) };
}

function matchNeighbors(addresses: readonly Value[], option: MatchOption): Leaves {
  // No neighbour is in an empty set, so its inverse is no condition.
  if (addresses.length === 0) return {};
  return {
    'bgp-conditions/match-neighbor/neighbor-eq': [...new Set(addresses)],
    'bgp-conditions/match-neighbor/match-set-options': unlessAny(option),
  };
}

function memberSetCondition({ of, set, option, raw }: ConditionOf<'member-set'>, scope: Scope): Leaves {
  // RFC 9067's match-neighbor-set has no options.
  if (of === 'neighbor' && option === 'invert')
    return matchNeighbors(memberValues(scope.source, of, set, scope), option);
  if (option === 'of-set') {
    scope.absorb(of, set);
    return matchSet(of, set, setNamed(scope.source, of, set).option);
  }
  const kind = { [`bgp-conditions/match-${of}-set/${of}-match-kind`]: raw ? `${of}-raw` : undefined };
  return { ...matchSet(of, set, option), ...kind };
}

function identityCondition(condition: ConditionOf<'identity'>, { schema, nodeName }: Scope): Leaves {
  const below = (base: string): string[] => identitiesFor(condition, schema, base);
  switch (condition.of) {
    case 'protocol':
      return { 'source-protocol': below('ietf-routing:control-plane-protocol')[0] };
    case 'route-type':
      return nodeName === 'route-type'
        ? { 'bgp-conditions/route-type': condition.names[0]?.replace('bgp-', '') }
        : { 'match-route-type/route-type': below('ietf-routing-policy:proto-route-type') };
    case 'afi-safi':
      return {
        'bgp-conditions/match-afi-safi/afi-safi-in': below('iana-bgp-types:afi-safi-type'),
        'bgp-conditions/match-afi-safi/match-set-options': unlessAny(condition.option),
      };
  }
}

function condition(part: Condition, scope: Scope): Leaves {
  switch (part.kind) {
    case 'prefix-set':
      return matchSet('prefix', part.set, part.option);
    case 'member-set':
      return memberSetCondition(part, scope);
    case 'address':
      return part.of === 'neighbor'
        ? matchNeighbors(part.addresses, part.option)
        : matchSet(part.of, scope.addSet(part.of, part.addresses), part.option);
    case 'identity':
      return identityCondition(part, scope);
    case 'interface':
      if (part.subinterface !== undefined) refuse('RFC 9067 cannot match a subinterface.');
      return { 'match-interface/interface': part.name };
    case 'compare': {
      const place = `bgp-conditions/${part.of.replace('ext-', 'extended-')}`;
      return { [`${place}/value`]: part.value, [`${place}/${OPERATORS[part.operator]}`]: [null] };
    }
    case 'origin':
      return { 'bgp-conditions/origin-eq': part.origin };
    case 'rpki':
      return { 'match-rpki/state': part.states };
  }
}

function setTag(tags: readonly Value[]): Leaves {
  return tags.length === 1 ? { 'set-tag': tags[0] } : refuse(`RFC 9067 sets one tag, not ${tags.length}.`);
}

function assignment({ attribute, value }: Assignment, { schema }: Scope): Leaves {
  switch (attribute) {
    case 'metricType':
      return {
        'set-metric-type/metric-type': identityNamed(schema, 'ietf-routing-policy:metric-type', value),
      };
    case 'routeLevel':
      return {
        'set-route-level/route-level': identityNamed(schema, 'ietf-routing-policy:route-level', value),
      };
    case 'preference':
      return { 'set-route-preference': value };
    case 'applicationTag':
      return { 'set-application-tag': formatTag(value) };
    case 'tags':
      return setTag(value.map(formatTag));
    case 'origin':
      return { 'bgp-actions/set-route-origin': value };
    case 'localPref':
      return { 'bgp-actions/set-local-pref': value };
    case 'aigp':
      return refuse('The IETF model cannot set the AIGP metric.');
  }
}

function metricAction({ of, operation, value }: ActionOf<'metric'>): Leaves {
  if (of === 'metric')
    return { 'set-metric/metric-modification': `${operation}-metric`, 'set-metric/metric': value };
  if (value !== 'igp-cost')
    return { 'bgp-actions/set-med': operation === 'set' ? value : `${SIGNS[operation]}${value}` };
  if (operation === 'subtract') refuse('The IETF model cannot subtract the IGP cost.');
  return { 'bgp-actions/set-med': operation === 'set' ? 'igp' : 'med-plus-igp' };
}

function communitiesAction({ of, operation, inline, sets }: ActionOf<'communities'>, scope: Scope): Leaves {
  const { source } = scope;
  const inverted = sets.find((name) => setNamed(source, of, name).option === 'invert');
  if (operation === 'remove' && inverted !== undefined)
    refuse(`The IETF model cannot remove all that is not in a set, as the INVERT of "${inverted}" asks.`);
  // The IETF action names one set at most.
  const union = (): Value[] => sets.flatMap((name) => memberValues(source, of, name, scope));
  return {
    [`bgp-actions/set-${of}/options`]: operation,
    [`bgp-actions/set-${of}/communities`]: [...new Set(inline)].map((each) => literalValue(of, each, scope)),
    [`bgp-actions/set-${of}/${of}-set-ref`]: new Set(sets).size > 1 ? scope.addSet(of, union()) : sets[0],
  };
}

function action(part: Action, scope: Scope): Leaves {
  switch (part.kind) {
    case 'assign':
      return assignment(part, scope);
    case 'tags-from-set':
      return setTag(memberValues(scope.source, 'tag', part.set, scope));
    case 'metric':
      return metricAction(part);
    case 'next-hop':
      if (part.to === 'peer-address') refuse("The IETF model cannot set the next hop to the peer's address.");
      return { 'bgp-actions/set-next-hop': part.to };
    case 'prepend':
      return prependLeaves('bgp-actions/set-as-path-prepend', part);
    case 'communities':
      return communitiesAction(part, scope);
  }
}

export const IETF_WRITER: ModelWriter = {
  reader: IETF,
  applyPolicy: 'ietf/apply-policy',
  interfaces: { list: 'ietf-interfaces:interfaces/interface', settings: '' },
  spell: (name) => name,
  prefixGroups,
  prefixKeys: ({ prefix, lower, upper }) => [formatPrefix(prefix), lower, upper],
  condition,
  action,
};

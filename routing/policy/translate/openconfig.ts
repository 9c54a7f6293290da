// Writes openconfig-routing-policy with openconfig-bgp-policy.

import type { Value } from '../../../yang/index.js';
import { formatPrefix } from '../../../yang/index.js';
import { formatTag } from '../../routes/index.js';
import { setNamed } from '../engine/sets.js';
import type { PrefixRange } from '../matching/prefix-trie.js';
import type { Action, ActionOf, Assignment, Condition, ConditionOf, MatchOption, SetKind } from '../model.js';
import { OPENCONFIG } from '../readers/openconfig.js';
import { identitiesFor } from './identities.js';
import { literalValue, memberValues, withoutDottedTail } from './members.js';
import { type Leaves, type ModelWriter, prependLeaves, refuse, type Scope, unlessAny } from './writer.js';

const BGP_CONDITIONS = 'bgp-conditions/config';
const BGP_ACTIONS = 'bgp-actions/config';

function spell(name: string): string {
  return name.toUpperCase().replaceAll('-', '_');
}

function prefixKeys({ prefix, lower, upper }: PrefixRange): Value[] {
  return [withoutDottedTail(formatPrefix(prefix)), upper === prefix.length ? 'exact' : `${lower}..${upper}`];
}

function checkKind(of: SetKind): void {
  if (of === 'ipv6-ext-community') refuse('OpenConfig has no IPv6 extended communities.');
}

function matchSet(of: SetKind, set: string, option: MatchOption): Leaves {
  checkKind(of);
  const place = `${['prefix', 'neighbor', 'tag'].includes(of) ? '' : 'bgp-conditions/'}match-${of}-set/config`;
  return { [`${place}/${of}-set`]: set, [`${place}/match-set-options`]: unlessAny(spell(option)) };
}

function nextHopIn(addresses: readonly Value[], option: string): Leaves {
  if (option !== 'any') refuse('OpenConfig cannot invert a match of next hops.');
  if (addresses.includes('self')) refuse('OpenConfig cannot match the next hop "self".');
  if (addresses.length === 0) refuse('In OpenConfig, an empty list of next hops matches every route.');
  return { [`${BGP_CONDITIONS}/next-hop-in`]: [...new Set(addresses)] };
}

function memberSetCondition({ of, set, option, raw }: ConditionOf<'member-set'>, scope: Scope): Leaves {
  const members = (): Value[] => memberValues(scope.source, of, set, scope);
  if (of === 'next-hop') {
    scope.absorb(of, set);
    return nextHopIn(members(), option);
  }
  if (option === 'of-set') return { [`${BGP_CONDITIONS}/${of}-set`]: set };
  if (of === 'tag' && option === 'all') {
    return members().length === 1
      ? matchSet(of, set, 'any')
      : refuse('OpenConfig cannot match all tags of a set.');
  }
  if (of === 'ext-community' && raw && setNamed(scope.source, of, set).patternCount > 0)
    refuse('OpenConfig cannot match patterns against the raw form of extended communities.');
  return matchSet(of, set, option);
}

function identityCondition(condition: ConditionOf<'identity'>, { schema }: Scope): Leaves {
  const below = (base: string): string[] => identitiesFor(condition, schema, base);
  switch (condition.of) {
    case 'protocol':
      return { 'config/install-protocol-eq': below('openconfig-policy-types:INSTALL_PROTOCOL_TYPE')[0] };
    case 'route-type': {
      const [, type] = /^bgp-(internal|external)$/.exec(condition.matching.join()) ?? [];
      if (!type)
        refuse('The only route types that OpenConfig matches are either bgp-internal or bgp-external.');
      return { [`${BGP_CONDITIONS}/route-type`]: spell(type) };
    }
    case 'afi-safi':
      if (condition.option !== 'any') refuse('OpenConfig cannot invert a match of address families.');
      return { [`${BGP_CONDITIONS}/afi-safi-in`]: below('openconfig-bgp-types:AFI_SAFI_TYPE') };
  }
}

function comparison({ of, operator, value }: ConditionOf<'compare'>): Leaves {
  if (of === 'med' || of === 'local-pref') {
    if (operator !== 'eq') refuse(`OpenConfig compares ${of} only for equality.`);
    return { [`${BGP_CONDITIONS}/${of}-eq`]: value };
  }
  return {
    [`bgp-conditions/${of}/config/operator`]: `openconfig-policy-types:ATTRIBUTE_${spell(operator)}`,
    [`bgp-conditions/${of}/config/value`]: value,
  };
}

function condition(part: Condition, scope: Scope): Leaves {
  switch (part.kind) {
    case 'prefix-set':
      return matchSet('prefix', part.set, part.option);
    case 'member-set':
      return memberSetCondition(part, scope);
    case 'address': {
      const addresses = part.addresses.map(withoutDottedTail);
      return part.of === 'next-hop'
        ? nextHopIn(addresses, part.option)
        : matchSet(part.of, scope.addSet(part.of, addresses), part.option);
    }
    case 'identity':
      return identityCondition(part, scope);
    case 'interface':
      if (part.subinterface !== undefined && scope.source.model === 'ietf')
        refuse('OpenConfig knows a subinterface by its index, and not by its VLAN ID.');
      return {
        'match-interface/config/interface': part.name,
        'match-interface/config/subinterface': part.subinterface,
      };
    case 'compare':
      return comparison(part);
    case 'origin':
      return { [`${BGP_CONDITIONS}/origin-eq`]: spell(part.origin) };
    case 'rpki':
      return { 'match-rpki/state': part.states };
  }
}

function assignment({ attribute, value }: Assignment, { nodeName }: Scope): Leaves {
  switch (attribute) {
    case 'tags':
      return { 'set-tag/config/mode': 'INLINE', 'set-tag/inline/config/tag': value.map(formatTag) };
    case 'origin':
      return { [`${BGP_ACTIONS}/set-route-origin`]: spell(value) };
    case 'localPref':
      return { [`${BGP_ACTIONS}/set-local-pref`]: value };
    case 'aigp':
      return { [`${BGP_ACTIONS}/set-aigp`]: String(value), [`${BGP_ACTIONS}/set-aigp-action`]: 'SET' };
    case 'metricType':
    case 'routeLevel':
    case 'preference':
    case 'applicationTag':
      return refuse(`OpenConfig has no action like ${nodeName}.`);
  }
}

function metricAction({ of, operation, value }: ActionOf<'metric'>): Leaves {
  if (of === 'metric') refuse('OpenConfig sets the MED, but no other metric.');
  if (value === 'igp-cost' && operation !== 'set') refuse('OpenConfig cannot add the IGP cost to the MED.');
  return {
    [`${BGP_ACTIONS}/set-med`]: value === 'igp-cost' ? 'IGP' : value,
    [`${BGP_ACTIONS}/set-med-action`]: spell(operation),
  };
}

function communitiesAction({ of, operation, inline, sets }: ActionOf<'communities'>, scope: Scope): Leaves {
  checkKind(of);
  const place = `bgp-actions/set-${of}`;
  return {
    [`${place}/config/method`]: sets.length > 0 ? 'REFERENCE' : 'INLINE',
    [`${place}/config/options`]: spell(operation),
    [`${place}/inline/config/communities`]: [...new Set(inline)].map((each) => literalValue(of, each, scope)),
    [`${place}/reference/config/${of}-set-refs`]: [...new Set(sets)],
  };
}

function action(part: Action, scope: Scope): Leaves {
  switch (part.kind) {
    case 'assign':
      return assignment(part, scope);
    case 'tags-from-set':
      return { 'set-tag/config/mode': 'REFERENCE', 'set-tag/reference/config/tag-set': part.set };
    case 'metric':
      return metricAction(part);
    case 'next-hop': {
      const isName = part.to === 'self' || part.to === 'peer-address';
      return { [`${BGP_ACTIONS}/set-next-hop`]: isName ? spell(part.to) : withoutDottedTail(part.to) };
    }
    case 'prepend':
      return prependLeaves('bgp-actions/set-as-path-prepend/config', part);
    case 'communities':
      return communitiesAction(part, scope);
  }
}

export const OPENCONFIG_WRITER: ModelWriter = {
  reader: OPENCONFIG,
  applyPolicy: 'openconfig/apply-policy/config',
  interfaces: { list: 'openconfig-interfaces:interfaces/interface', settings: 'config/' },
  spell,
  prefixGroups: ([mode = 'unspecified', other], ranges) => [{ mode: other ? 'mixed' : mode, ranges }],
  prefixKeys,
  condition,
  action,
};

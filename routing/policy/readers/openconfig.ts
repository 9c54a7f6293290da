// openconfig-routing-policy 3.0.0 and later, with openconfig-bgp-policy and what signalbox-policy adds.
import type { Cursor } from '../../../yang/index.js';
import { parseRoutePrefix, sortedSet } from '../../routes/index.js';
import { parseTagValue } from '../matching/members.js';
import type { PrefixRange } from '../matching/prefix-trie.js';
import type {
  Action,
  CommunityKind,
  Condition,
  MemberSetKind,
  MetricOperation,
  Operator,
  Quantity,
} from '../model.js';
import {
  addressCondition,
  assign,
  bgpRouteTypeCondition,
  communitiesAction,
  comparison,
  identityCondition,
  interfaceCondition,
  localPrefAction,
  medAction,
  memberSetCondition,
  nextHopAction,
  originAction,
  originCondition,
  prefixSetCondition,
  prependAction,
  rpkiCondition,
} from './parts.js';
import { type ModelReader, type PartReader, readElsewhere, type SetLayout } from './reader.js';

const BGP_SETS = 'defined-sets/openconfig-bgp-policy:bgp-defined-sets';

const OPERATORS: ReadonlyMap<string, Operator> = new Map([
  ['openconfig-policy-types:ATTRIBUTE_EQ', 'eq'],
  ['openconfig-policy-types:ATTRIBUTE_LE', 'le'],
  ['openconfig-policy-types:ATTRIBUTE_GE', 'ge'],
]);

function rangeOf({ node: [address, lengths] }: Cursor): PrefixRange {
  const prefix = parseRoutePrefix(String(address));
  if (lengths === 'exact') return { prefix, lower: prefix.length, upper: prefix.length };
  const [, lower, upper] = /^(\d+)\.\.(\d+)$/.exec(String(lengths)) ?? [];
  if (!lower || !upper) throw new SyntaxError(`"${lengths}" is neither "exact" nor a range such as 21..24.`);
  if (Number(upper) < Number(lower)) throw new SyntaxError(`The range ${lengths} ends below its start.`);
  return { prefix, lower: Number(lower), upper: Number(upper) };
}

function communityLayout(kind: CommunityKind): SetLayout {
  const list = `${BGP_SETS}/${kind}-sets/${kind}-set`;
  return { list, members: `config/${kind}-member`, option: 'config/match-set-options' };
}

function inConfig<Part>(read: PartReader<Part>): PartReader<Part> {
  return (node) => {
    const config = node.get('config');
    return config && read(config);
  };
}

function matchesSet(kind: MemberSetKind): PartReader<Condition> {
  return inConfig((config) => memberSetCondition(kind, config));
}

/** The deprecated form, which takes its option from the set. */
function namesSet(of: CommunityKind): PartReader<Condition> {
  return ({ value }) => ({ kind: 'member-set', of, set: String(value), option: 'of-set', raw: false });
}

function equals(quantity: Quantity): PartReader<Condition> {
  return ({ value }) => comparison(quantity, 'eq', Number(value));
}

function compares(quantity: Quantity): PartReader<Condition> {
  return inConfig((config) => {
    const identity = config.text('operator');
    if (identity !== undefined && !OPERATORS.has(identity))
      throw new SyntaxError(`The operator ${identity} is not supported.`);
    return comparison(quantity, OPERATORS.get(identity ?? ''), config.number('value'));
  });
}

function tagAction(node: Cursor): Action {
  if (node.text('config/mode') !== 'REFERENCE') {
    return assign('tags', sortedSet(node.values('inline/config/tag').map(parseTagValue)));
  }
  const set = node.text('reference/config/tag-set');
  if (set === undefined) throw new SyntaxError('The mode is REFERENCE, but no tag-set is named.');
  return { kind: 'tags-from-set', set };
}

function setMedAction({ value, parent }: Cursor): Action {
  const action = medAction(value);
  const operation = parent?.text('set-med-action')?.toLowerCase() as MetricOperation | undefined;
  return operation ? { ...action, operation } : action;
}

/** For a leaf that only says how to apply its sibling. */
function qualifies(sibling: string): PartReader<Action> {
  return ({ parent }) => {
    if (!parent?.get(sibling)) throw new SyntaxError(`It has no effect without ${sibling}.`);
    return undefined;
  };
}

function setsCommunities(kind: CommunityKind): PartReader<Action> {
  return (node) => {
    const sets = [`${kind}-set-refs`, `${kind}-set-ref`].flatMap((leaf) =>
      node.values(`reference/config/${leaf}`),
    );
    if (node.text('config/method') === 'REFERENCE' && sets.length === 0) {
      throw new SyntaxError(`The method is REFERENCE, but no ${kind}-set is named.`);
    }
    return communitiesAction(
      kind,
      node.text('config/options'),
      node.values('inline/config/communities'),
      sets,
    );
  };
}

export const OPENCONFIG: ModelReader = {
  model: 'openconfig',
  root: 'openconfig-routing-policy:routing-policy',
  modules: ['openconfig-routing-policy', 'openconfig-bgp-policy', 'signalbox-policy'],
  prefixMode: 'config/mode',
  prefixList: 'prefixes/prefix',
  rangeOf,
  sets: new Map([
    ['neighbor', { list: 'defined-sets/neighbor-sets/neighbor-set', members: 'config/address' }],
    ['tag', { list: 'defined-sets/tag-sets/tag-set', members: 'config/tag-value' }],
    [
      'as-path',
      {
        list: `${BGP_SETS}/as-path-sets/as-path-set`,
        members: 'config/as-path-set-member',
        dialect: 'config/signalbox-policy:dialect',
      },
    ],
    ['community', communityLayout('community')],
    ['ext-community', communityLayout('ext-community')],
    [
      'large-community',
      {
        list: `${BGP_SETS}/signalbox-policy:large-community-sets/large-community-set`,
        members: 'config/large-community-member',
      },
    ],
  ]),
  callPolicy: 'conditions/config/call-policy',
  policyResult: 'actions/config/policy-result',
  conditions: new Map<string, PartReader<Condition>>([
    ['call-policy', readElsewhere],
    [
      'install-protocol-eq',
      ({ parent }) => parent && identityCondition('protocol', parent, 'install-protocol-eq'),
    ],
    ['match-interface', inConfig(interfaceCondition)],
    ['match-prefix-set', inConfig(prefixSetCondition)],
    ['match-neighbor-set', matchesSet('neighbor')],
    ['match-tag-set', matchesSet('tag')],
    ['match-rpki', rpkiCondition],
    ['med-eq', equals('med')],
    ['origin-eq', originCondition],
    ['next-hop-in', ({ parent }) => parent && addressCondition('next-hop', parent, 'next-hop-in')],
    ['afi-safi-in', ({ parent }) => parent && identityCondition('afi-safi', parent, 'afi-safi-in')],
    ['local-pref-eq', equals('local-pref')],
    ['route-type', bgpRouteTypeCondition],
    ['community-set', namesSet('community')],
    ['ext-community-set', namesSet('ext-community')],
    ['community-count', compares('community-count')],
    ['ext-community-count', compares('ext-community-count')],
    ['as-path-length', compares('as-path-length')],
    ['match-as-path-set', matchesSet('as-path')],
    ['match-community-set', matchesSet('community')],
    ['match-ext-community-set', matchesSet('ext-community')],
    ['match-large-community-set', matchesSet('large-community')],
  ]),
  actions: new Map<string, PartReader<Action>>([
    ['policy-result', readElsewhere],
    ['set-tag', tagAction],
    ['set-route-origin', originAction],
    ['set-local-pref', localPrefAction],
    ['set-next-hop', nextHopAction],
    ['set-med', setMedAction],
    ['set-med-action', qualifies('set-med')],
    ['set-aigp', ({ value }) => assign('aigp', BigInt(String(value)))],
    ['set-aigp-action', qualifies('set-aigp')],
    ['set-as-path-prepend', inConfig(prependAction)],
    ['set-community', setsCommunities('community')],
    ['set-ext-community', setsCommunities('ext-community')],
    ['set-large-community', setsCommunities('large-community')],
  ]),
};

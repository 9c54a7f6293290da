// ietf-routing-policy with ietf-bgp-policy. The few nodes that draft-03 has in place of RFC 9067's are read too.
import type { Cursor } from '../../../yang/index.js';
import { bareName, parseRoutePrefix } from '../../routes/index.js';
import { parseTagValue } from '../matching/members.js';
import type { Action, CommunityKind, Condition, MemberSetKind, MetricOperation, Quantity } from '../model.js';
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

const COMMUNITY_KINDS: readonly CommunityKind[] = [
  'community',
  'ext-community',
  'ipv6-ext-community',
  'large-community',
];
const SET_KINDS: readonly MemberSetKind[] = ['neighbor', 'tag', 'next-hop', 'as-path', ...COMMUNITY_KINDS];

function layoutOf(kind: MemberSetKind): SetLayout {
  const list = `${kind}-sets/${kind}-set`;
  if (kind === 'neighbor') return { list: `defined-sets/${list}`, members: 'address' };
  if (kind === 'tag') return { list: `defined-sets/${list}`, members: 'tag-value' };
  const members = kind === 'next-hop' ? 'next-hop' : 'member';
  const layout = { list: `defined-sets/ietf-bgp-policy:bgp-defined-sets/${list}`, members };
  return kind === 'as-path' ? { ...layout, dialect: 'signalbox-policy:dialect' } : layout;
}

function compares(quantity: Quantity): PartReader<Condition> {
  return (node) => {
    const operator = node.flag('eq')
      ? 'eq'
      : node.flag('lt-or-eq')
        ? 'le'
        : node.flag('gt-or-eq')
          ? 'ge'
          : undefined;
    return comparison(quantity, operator, node.number('value'));
  };
}

function metricAction(node: Cursor): Action {
  const value = node.schema.kind === 'leaf' ? Number(node.value) : node.number('metric');
  const modification = node.text('metric-modification') ?? 'set-metric';
  if (value === undefined) throw new SyntaxError(`The modification ${modification} needs a metric.`);
  return {
    kind: 'metric',
    of: 'metric',
    operation: modification.replace('-metric', '') as MetricOperation,
    value,
  };
}

function assignsIdentity(attribute: 'metricType' | 'routeLevel', leaf: string): PartReader<Action> {
  return (node) => {
    const identity = node.text(leaf);
    return identity === undefined ? undefined : assign(attribute, bareName(identity));
  };
}

function preferenceAction({ value }: Cursor): Action {
  return assign('preference', Number(value));
}

export const IETF: ModelReader = {
  model: 'ietf',
  root: 'ietf-routing-policy:routing-policy',
  modules: ['ietf-routing-policy', 'ietf-bgp-policy', 'signalbox-policy'],
  prefixMode: 'mode',
  prefixList: 'prefixes/prefix-list',
  rangeOf: ({ node: [prefix, lower, upper] }) => ({
    prefix: parseRoutePrefix(String(prefix)),
    lower: Number(lower),
    upper: Number(upper),
  }),
  sets: new Map(SET_KINDS.map((kind) => [kind, layoutOf(kind)])),
  callPolicy: 'conditions/call-policy',
  policyResult: 'actions/policy-result',
  conditions: new Map<string, PartReader<Condition>>([
    ['call-policy', readElsewhere],
    ['source-protocol', ({ parent }) => parent && identityCondition('protocol', parent, 'source-protocol')],
    ['match-interface', interfaceCondition],
    ['match-prefix-set', prefixSetCondition],
    ['match-route-type', (node) => identityCondition('route-type', node, 'route-type')],
    ['match-rpki', rpkiCondition],
    ['local-pref', compares('local-pref')],
    ['med', compares('med')],
    ['origin-eq', originCondition],
    ['match-afi-safi', (node) => identityCondition('afi-safi', node, 'afi-safi-in')],
    ['match-neighbor', (node) => addressCondition('neighbor', node, 'neighbor-eq')],
    ['route-type', bgpRouteTypeCondition],
    ['community-count', compares('community-count')],
    ['extended-community-count', compares('ext-community-count')],
    ['as-path-length', compares('as-path-length')],
    ...SET_KINDS.map((kind): [string, PartReader<Condition>] => [
      `match-${kind}-set`,
      (node) => memberSetCondition(kind, node),
    ]),
  ]),
  actions: new Map<string, PartReader<Action>>([
    ['policy-result', readElsewhere],
    ['set-metric', metricAction],
    ['set-metric-type', assignsIdentity('metricType', 'metric-type')],
    ['set-route-level', assignsIdentity('routeLevel', 'route-level')],
    ['set-route-preference', preferenceAction],
    ['set-preference', preferenceAction],
    ['set-tag', ({ value }) => assign('tags', [parseTagValue(value)])],
    ['set-application-tag', ({ value }) => assign('applicationTag', parseTagValue(value))],
    ['set-route-origin', originAction],
    ['set-local-pref', localPrefAction],
    ['set-next-hop', nextHopAction],
    ['set-med', ({ value }) => medAction(value)],
    ['set-as-path-prepend', prependAction],
    ...COMMUNITY_KINDS.map((kind): [string, PartReader<Action>] => [
      `set-${kind}`,
      (node) =>
        communitiesAction(
          kind,
          node.text('options'),
          node.values('communities'),
          node.values(`${kind}-set-ref`),
        ),
    ]),
  ]),
};

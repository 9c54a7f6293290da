// Reads what a change touches. The tree may be invalid, and then the result only serves to find more errors.

import { due, type Work } from '../../../base/index.js';
import type { Change, Cursor } from '../../../yang/index.js';
import { compareValues, parsePrefix } from '../../../yang/index.js';
import { type EntryReader, updatedMap } from '../../shared/index.js';
import { transportAddress } from '../../sr/index.js';
import { canonicalRdPattern } from '../filters.js';
import {
  type Binding,
  bindingsOf,
  type Clause,
  type Definitions,
  emptyMap,
  type Filter,
  type FilterRule,
  nodesOf,
  type Selector,
  type SelectorNode,
  type Tunnel,
  type TunnelPolicy,
  type TunnelType,
} from '../model.js';
import {
  ACL,
  ACL_NAME,
  attachmentOf,
  BINDING,
  INTERFACE,
  MATCH_TYPE,
  PREFIX_SET_NAME,
  RD_FILTER,
  SELECTOR,
  SELECTOR_NODE,
  TUNNEL,
  TUNNEL_POLICY,
} from './places.js';

/** For entries that are small enough to be read again as a whole. */
function whole<V>(read: (entry: Cursor) => V | undefined): EntryReader<V> {
  return function* ({ cursor }) {
    if (due()) yield;
    return read(cursor);
  };
}

export function* definitionsAfter(before: Definitions, change: Change): Work<Definitions> {
  const { cursor } = change;
  const readAcl = filterReader((rule) => parsePrefix(rule.text('prefix') ?? ''));
  const readRdFilter = filterReader((rule) => canonicalRdPattern(rule.text('route-distinguisher') ?? ''));
  return {
    tunnels: yield* updatedMap(before.tunnels, change.at(INTERFACE), whole(readTunnel)),
    policies: yield* updatedMap(before.policies, change.at(TUNNEL_POLICY), readPolicy),
    selectors: yield* updatedMap(before.selectors, change.at(SELECTOR), readSelector),
    acls: yield* updatedMap(before.acls, change.at(ACL), readAcl),
    rdFilters: yield* updatedMap(before.rdFilters, change.at(RD_FILTER), readRdFilter),
    attached: { vpnv4: cursor.text(attachmentOf('vpnv4')), vpnv6: cursor.text(attachmentOf('vpnv6')) },
  };
}

function readTunnel(entry: Cursor): Tunnel | undefined {
  const tunnel = entry.get(TUNNEL);
  if (!tunnel) return undefined;
  const destination = tunnel.text('destination') ?? '';
  const color = tunnel.number('sr-policy/color');
  return {
    name: entry.text('name') ?? '',
    type: tunnel.text('type') as TunnelType,
    destination: transportAddress(destination),
    enabled: entry.flag('enabled'),
    course:
      color === undefined
        ? {
            kind: 'static',
            up: tunnel.text('state') === 'up',
            nextHop: tunnel.text('next-hop'),
            labels: tunnel.values('label').map(Number),
          }
        : {
            kind: 'sr-policy',
            policy: { color, endpoint: tunnel.text('sr-policy/endpoint') ?? destination },
          },
  };
}

function* readPolicy(change: Change, old: TunnelPolicy | undefined): Work<TunnelPolicy> {
  const { cursor } = change;
  const name = cursor.text('tunnelPolicyName') ?? '';
  const bindings = yield* updatedMap(bindingsOf(old), change.at(BINDING), whole(readBinding));
  if (bindings.size > 0) return { name, mode: 'binding', bindings };
  if (due()) yield;
  const most = cursor.number('tunnelTypeSequences/loadBalanceNumber');
  if (most === undefined) return { name, mode: 'none' };
  const types = ['tunnelType', 'signalbox-tunnel:ordered-tunnel-type'].flatMap(
    (list) => cursor.values(`tunnelTypeSequences/${list}`) as TunnelType[],
  );
  return { name, mode: 'sequence', types, most };
}

function readBinding(binding: Cursor): Binding {
  return {
    nextHop: binding.text('nextHopAddress') ?? '',
    tunnels: binding.values('tunnelInterface').sort(compareValues).map(String),
    ignoreDestination: binding.flag('ignoreDestinationCheck'),
    downSwitch: binding.flag('downSwitch'),
  };
}

function* readSelector(change: Change, old: Selector | undefined): Work<Selector> {
  const nodes = yield* updatedMap(nodesOf(old), change.at(SELECTOR_NODE), whole(readNode));
  return nodes === old?.nodes ? old : { name: change.cursor.text('name') ?? '', nodes };
}

/** The module makes both names of the IPv4 clause mandatory, and its matchType picks the one that counts. */
export function readClauses(node: Cursor): Clause[] {
  const clauses: Clause[] = [];
  const matchType = node.text(MATCH_TYPE);
  const acl = matchType === 'matchNHopAcl' ? node.text(ACL_NAME) : undefined;
  if (acl !== undefined) clauses.push({ kind: 'acl', name: acl });
  for (const family of matchType === 'matchNHopPF' ? ([4, 6] as const) : ([6] as const)) {
    const name = node.text(PREFIX_SET_NAME[family]);
    if (name !== undefined) clauses.push({ kind: 'prefix-set', family, name });
  }
  const index = node.number('matchCondition/matchRdFilter/rdIndex');
  if (index !== undefined) clauses.push({ kind: 'rd-filter', index });
  return clauses;
}

function readNode(node: Cursor): SelectorNode {
  return {
    sequence: node.number('nodeSequence') ?? 0,
    permit: node.text('matchMode') !== 'deny',
    clauses: readClauses(node),
    policy: node.text('applyAction/tunnelPolicyName'),
  };
}

function filterReader<Pattern>(
  patternOf: (rule: Cursor) => Pattern | undefined,
): EntryReader<Filter<Pattern>> {
  const readRule = whole<FilterRule<Pattern>>((rule) => {
    const pattern = patternOf(rule);
    return pattern === undefined ? undefined : { permit: rule.text('action') === 'permit', pattern };
  });
  return (change, old) => updatedMap(old ?? emptyMap(), change.at('rule'), readRule);
}

// The `select-tunnel` operation of signalbox-tunnel.

import type { Work } from '../../../base/index.js';
import type { ReaderRights } from '../../../datastore/index.js';
import type { Cursor, JsonObject } from '../../../yang/index.js';
import { Refusal } from '../../../yang/index.js';
import { canonicalRd } from '../../routes/index.js';
import { isIpv6, POLICY as SR_POLICY } from '../../sr/index.js';
import type { Clause, VpnFamily } from '../model.js';
import { describeClause, describeSelection, OBSTACLES } from '../reasons.js';
import { outcomeOf, type Selection, type Start, selectTunnels } from '../selection.js';
import type { TunnelState } from '../state.js';
import { ACL, attachmentOf, INTERFACE, RD_FILTER, SELECTOR, TUNNEL, TUNNEL_POLICY } from './places.js';
import { prefixSetNamed } from './prefix-sets.js';

/** The selector or policy that an operation's input names, if it names one. */
export function namedStart(input: Cursor, { catalog }: TunnelState, rights: ReaderRights): Start | undefined {
  for (const kind of ['selector', 'policy'] as const) {
    const leaf = input.get(`tunnel-${kind}`);
    if (!leaf) continue;
    const name = String(leaf.value);
    rights.demand(kind === 'selector' ? SELECTOR : TUNNEL_POLICY, name);
    if ((kind === 'selector' ? catalog.selectors : catalog.policies).has(name)) return { kind, name };
    const message = `There is no tunnel ${kind} named "${name}".`;
    throw new Refusal({ tag: 'invalid-value', path: leaf.path(), message });
  }
  return undefined;
}

/** In the order in which they were consulted, so that a refusal names only what readable data refers to. */
export function demandSources(rights: ReaderRights, start: Start, { verdict, choice }: Selection): void {
  if (start.kind === 'family') rights.demand(attachmentOf(start.family));
  if (verdict) {
    rights.demand(SELECTOR, verdict.selector.name);
    for (const node of [...verdict.unmatched.map((each) => each.node), verdict.node]) {
      for (const clause of node?.clauses ?? []) demandFilter(rights, clause);
    }
  }
  if (!choice) return;
  // Any tunnel might have been chosen, and any policy might have bound it.
  for (const place of [`${INTERFACE}/${TUNNEL}`, `${INTERFACE}/enabled`, TUNNEL_POLICY]) rights.demand(place);
  for (const { course } of [...choice.tunnels, ...choice.passedOver.map(({ tunnel }) => tunnel)]) {
    if (course.kind === 'sr-policy') rights.demand(SR_POLICY, course.policy.color, course.policy.endpoint);
  }
}

function demandFilter(rights: ReaderRights, clause: Clause): void {
  if (clause.kind === 'acl') rights.demand(ACL, clause.name);
  else if (clause.kind === 'rd-filter') rights.demand(RD_FILTER, clause.index);
  else rights.demandPath(prefixSetNamed(rights.root, clause.name, clause.family)?.path() ?? []);
}

export function selectionToJson(selection: Selection): JsonObject {
  const { verdict, policy, choice } = selection;
  return {
    outcome: outcomeOf(selection),
    reason: describeSelection(selection),
    'tunnel-selector': verdict?.selector.name,
    node: verdict?.node?.sequence,
    'unmatched-node': verdict?.unmatched.map(({ node, failed }) => ({
      node: node.sequence,
      'failed-clause': describeClause(failed),
    })),
    'tunnel-policy': policy,
    tunnel: choice?.tunnels.map(({ name, type, destination }) => ({ name, type, destination })),
    'passed-over': choice?.passedOver.map(({ tunnel, obstacle }) => ({
      name: tunnel.name,
      reason: OBSTACLES[obstacle],
    })),
  };
}

function readRd(leaf: Cursor | undefined): string | undefined {
  try {
    return leaf && canonicalRd(String(leaf.value));
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    const message = `The route distinguisher is invalid: ${error.message}`;
    throw new Refusal({ tag: 'invalid-value', path: leaf?.path(), message });
  }
}

export function* selectTunnel(input: Cursor, state: TunnelState, rights: ReaderRights): Work<JsonObject> {
  const route = { nextHop: input.text('next-hop') ?? '', rd: readRd(input.get('route-distinguisher')) };
  const family = (input.text('address-family') ?? (isIpv6(route.nextHop) ? 'vpnv6' : 'vpnv4')) as VpnFamily;
  const start = namedStart(input, state, rights) ?? { kind: 'family', family };
  const selection = yield* selectTunnels(state, start, route);
  demandSources(rights, start, selection);
  return selectionToJson(selection);
}

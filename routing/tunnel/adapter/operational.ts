// The state of interfaces, tunnels and policies as operational data.
import type { Access, StateProvider } from '../../../datastore/index.js';
import { ifReadable, mayReadAll, mention, WITHHELD_REASON } from '../../../datastore/index.js';
import type { Cursor, JsonObject } from '../../../yang/index.js';
import { POLICY as SR_POLICY } from '../../sr/index.js';
import { bindersOf, isBound, nextHopsOf } from '../catalog.js';
import { choose } from '../choice.js';
import { bindingsOf, type Tunnel, type TunnelPolicy } from '../model.js';
import { describeChoice } from '../reasons.js';
import { downReasonOf, type TunnelState } from '../state.js';
import {
  ChoiceMentions,
  mentionAllBindings,
  mentionBinding,
  mentionDownReason,
  mentionStatus,
} from './mentions.js';
import { INTERFACE, TUNNEL, TUNNEL_POLICY } from './places.js';

function tunnelAt(entry: Cursor | undefined, { catalog }: TunnelState): Tunnel | undefined {
  return catalog.tunnels.get(entry?.text('name') ?? '');
}

/** The mandatory state of RFC 8343. Without a device, only a tunnel is known to be up. */
const interfaceProvider: StateProvider<TunnelState> = {
  parent: INTERFACE,
  children: ['admin-status', 'oper-status'],
  mentionsWithin: [INTERFACE],
  read(parent, state, access) {
    const enabled = parent.flag('enabled');
    const tunnel = tunnelAt(parent, state);
    const whenEnabled = tunnel && (downReasonOf(state, tunnel) ? 'down' : 'up');
    const status = enabled ? (whenEnabled ?? 'unknown') : 'down';
    return {
      'admin-status': ifReadable(access, enabled ? 'up' : 'down', () => mention(parent, 'enabled')),
      'oper-status': ifReadable(access, status, () => mentionStatus(parent, tunnel)),
    };
  },
};

/** A user who may not read every binding learns only of those that they may read. */
function boundFor(access: Access, root: Cursor, { catalog }: TunnelState, name: string): boolean | undefined {
  if (mayReadAll(access, () => mentionAllBindings(root))) return isBound(catalog, name);
  const isKnown = ([policy, nextHop]: [string, string]): boolean =>
    mayReadAll(access, mentionBinding(root, policy, nextHop, name));
  return bindersOf(catalog, name).some(isKnown) || undefined;
}

const tunnelProvider: StateProvider<TunnelState> = {
  parent: `${INTERFACE}/${TUNNEL}`,
  children: ['down-reason', 'bound'],
  mentionsWithin: [INTERFACE, TUNNEL_POLICY, SR_POLICY],
  read({ parent: entry }, state, access) {
    const tunnel = tunnelAt(entry, state);
    if (!entry || !tunnel) return undefined;
    return {
      'down-reason': ifReadable(access, downReasonOf(state, tunnel), () =>
        mentionDownReason(entry, tunnel, state),
      ),
      bound: boundFor(access, entry.root, state, tunnel.name),
    };
  },
};

/** A next hop is listed if the user can know it from a binding, or from a tunnel that is chosen for it. */
function selectionsJson(
  entry: Cursor,
  policy: TunnelPolicy,
  state: TunnelState,
  access: Access,
): JsonObject[] {
  const bindings = bindingsOf(policy);
  return [...nextHopsOf(state.catalog, policy)].flatMap((nextHop) => {
    const choice = choose(state, policy, nextHop);
    const mentions = new ChoiceMentions(entry, policy, nextHop, choice);
    const tunnels = choice.tunnels.filter((tunnel) => mayReadAll(access, () => mentions.tunnel(tunnel)));
    const isListed =
      tunnels.length > 0 ||
      (bindings.has(nextHop) && mayReadAll(access, () => mentionBinding(entry.root, policy.name, nextHop)));
    if (!isListed) return [];
    const reason = ifReadable(access, describeChoice(choice), () => mentions.reason()) ?? WITHHELD_REASON;
    return [{ 'next-hop': nextHop, tunnel: tunnels.map(({ name }) => name), reason }];
  });
}

const policyProvider: StateProvider<TunnelState> = {
  parent: TUNNEL_POLICY,
  children: ['signalbox-tunnel:selection'],
  mentionsWithin: [INTERFACE, TUNNEL_POLICY],
  read(parent, state, access) {
    const policy = state.catalog.policies.get(parent.text('tunnelPolicyName') ?? '');
    return policy && { 'signalbox-tunnel:selection': selectionsJson(parent, policy, state, access) };
  },
};

export const TUNNEL_PROVIDERS: readonly StateProvider<TunnelState>[] = [
  interfaceProvider,
  tunnelProvider,
  policyProvider,
];

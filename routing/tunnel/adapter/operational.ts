// The state of interfaces, tunnels and policies as operational data.
import type { StateProvider } from '../../../datastore/application.js';
import type { Cursor } from '../../../yang/data/cursor.js';
import { isBound, nextHopsOf } from '../catalog.js';
import { choose } from '../choice.js';
import { bindingsOf, type Tunnel } from '../model.js';
import { describeChoice } from '../reasons.js';
import { downReasonOf, type TunnelState } from '../state.js';
import { INTERFACE, TUNNEL, TUNNEL_POLICY } from './places.js';

function tunnelAt(entry: Cursor | undefined, { catalog }: TunnelState): Tunnel | undefined {
  return catalog.tunnels.get(entry?.text('name') ?? '');
}

/** The mandatory state of RFC 8343. Without a device, only a tunnel is known to be up. */
const interfaceProvider: StateProvider<TunnelState> = {
  parent: INTERFACE,
  children: ['admin-status', 'oper-status'],
  read(parent, state) {
    if (!parent.flag('enabled')) return { 'admin-status': 'down', 'oper-status': 'down' };
    const tunnel = tunnelAt(parent, state);
    const status = tunnel && (downReasonOf(state, tunnel) ? 'down' : 'up');
    return { 'admin-status': 'up', 'oper-status': status ?? 'unknown' };
  },
};

const tunnelProvider: StateProvider<TunnelState> = {
  parent: `${INTERFACE}/${TUNNEL}`,
  children: ['down-reason', 'bound'],
  read(parent, state) {
    const tunnel = tunnelAt(parent.parent, state);
    return (
      tunnel && { 'down-reason': downReasonOf(state, tunnel), bound: isBound(state.catalog, tunnel.name) }
    );
  },
};

const policyProvider: StateProvider<TunnelState> = {
  parent: TUNNEL_POLICY,
  children: ['signalbox-tunnel:selection'],
  read(parent, state) {
    const policy = state.catalog.policies.get(parent.text('tunnelPolicyName') ?? '');
    const bindings = bindingsOf(policy);
    const selections = [...nextHopsOf(state.catalog, policy)].flatMap((nextHop) => {
      const choice = choose(state, policy, nextHop);
      if (choice.tunnels.length === 0 && !bindings.has(nextHop)) return [];
      const tunnel = choice.tunnels.map(({ name }) => name);
      return [{ 'next-hop': nextHop, tunnel, reason: describeChoice(choice) }];
    });
    return { 'signalbox-tunnel:selection': selections };
  },
};

export const TUNNEL_PROVIDERS: readonly StateProvider<TunnelState>[] = [
  interfaceProvider,
  tunnelProvider,
  policyProvider,
];

// The state of interfaces, tunnels and policies as operational data.
import { due, type Work } from '../../../base/index.js';
import type { Access } from '../../../datastore/index.js';
import {
  ifReadable,
  mayReadAll,
  mention,
  StateList,
  type StateMembers,
  type StateSource,
  WITHHELD_REASON,
} from '../../../datastore/index.js';
import type { Change, Cursor, InstancePath } from '../../../yang/index.js';
import { policyKey, POLICY as SR_POLICY } from '../../sr/index.js';
import { bindersOf, compareNextHops, isBound, isNextHop, listChanges, nextHopsOf } from '../catalog.js';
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

/** The names of the tunnels whose definition, SR policy or bindings differ. */
function* findChangedTunnels(before: TunnelState, after: TunnelState): Work<Set<string>> {
  const { catalog } = after;
  const names = new Set<string>();
  for (const [{ name }] of yield* listChanges(before.catalog.tunnels, catalog.tunnels)) names.add(name);
  for (const [{ policy }] of yield* listChanges(before.sr.policies, after.sr.policies)) {
    for (const name of catalog.backedBy.membersOf(policyKey(policy))) names.add(name);
    if (due()) yield;
  }
  for (const [, was, is] of yield* listChanges(before.catalog.policies, catalog.policies)) {
    for (const [, old, now] of yield* listChanges(bindingsOf(was), bindingsOf(is)))
      for (const name of [...(old?.tunnels ?? []), ...(now?.tunnels ?? [])]) names.add(name);
  }
  return names;
}

function* findChangedInterfaces(
  before: TunnelState,
  after: TunnelState,
  configuration: Change,
): Work<InstancePath[]> {
  const paths: InstancePath[] = [];
  for (const name of yield* findChangedTunnels(before, after)) {
    paths.push(...mention(configuration.cursor, INTERFACE, name));
    if (due()) yield;
  }
  for (const { cursor } of configuration.at(INTERFACE)) {
    paths.push(cursor.path());
    if (due()) yield;
  }
  return paths;
}

/** The mandatory state of RFC 8343. Without a device, only a tunnel is known to be up. */
const interfaceSource: StateSource<TunnelState> = {
  parent: INTERFACE,
  children: ['admin-status', 'oper-status'],
  mentionsWithin: [INTERFACE],
  changes: findChangedInterfaces,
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

const tunnelSource: StateSource<TunnelState> = {
  parent: `${INTERFACE}/${TUNNEL}`,
  children: ['down-reason', 'bound'],
  mentionsWithin: [INTERFACE, TUNNEL_POLICY, SR_POLICY],
  changes: findChangedInterfaces,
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
function describeSelection(
  entry: Cursor,
  policy: TunnelPolicy,
  nextHop: string,
  state: TunnelState,
  access: Access,
): StateMembers | undefined {
  const choice = choose(state, policy, nextHop);
  const mentions = new ChoiceMentions(entry, policy, nextHop, choice);
  const tunnels = choice.tunnels.filter((tunnel) => mayReadAll(access, () => mentions.tunnel(tunnel)));
  const isListed =
    tunnels.length > 0 ||
    (bindingsOf(policy).has(nextHop) &&
      mayReadAll(access, () => mentionBinding(entry.root, policy.name, nextHop)));
  if (!isListed) return undefined;
  const reason = ifReadable(access, describeChoice(choice), () => mentions.reason()) ?? WITHHELD_REASON;
  return { 'next-hop': nextHop, tunnel: tunnels.map(({ name }) => name), reason };
}

const policySource: StateSource<TunnelState> = {
  parent: TUNNEL_POLICY,
  children: ['signalbox-tunnel:selection'],
  mentionsWithin: [INTERFACE, TUNNEL_POLICY],
  read(parent, state, access) {
    const policy = state.catalog.policies.get(parent.text('tunnelPolicyName') ?? '');
    if (!policy) return undefined;
    const selection = new StateList<string>({
      entry: ([nextHop]) => (isNextHop(state.catalog, policy, String(nextHop)) ? String(nextHop) : undefined),
      entries: () => nextHopsOf(state.catalog, policy),
      compare: ([a], [b]) => compareNextHops(policy, String(a), String(b)),
      describe: (nextHop) => describeSelection(parent, policy, nextHop, state, access),
    });
    return { 'signalbox-tunnel:selection': selection };
  },
  *changes(before, after, { cursor }) {
    // Any policy may choose any tunnel.
    if ((yield* findChangedTunnels(before, after)).size > 0) return [[]];
    const changed = yield* listChanges(before.catalog.policies, after.catalog.policies);
    return changed.flatMap(([{ name }]) => mention(cursor, TUNNEL_POLICY, name));
  },
};

export const TUNNEL_SOURCES: readonly StateSource<TunnelState>[] = [
  interfaceSource,
  tunnelSource,
  policySource,
];

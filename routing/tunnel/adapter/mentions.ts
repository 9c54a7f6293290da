// The configuration that the state of tunnels and tunnel policies tells of.
import { mention } from '../../../datastore/index.js';
import type { Cursor, InstancePath } from '../../../yang/index.js';
import { findPolicy, POLICY as SR_POLICY } from '../../sr/index.js';
import type { Choice } from '../choice.js';
import { findBinding, type Tunnel, type TunnelPolicy } from '../model.js';
import type { TunnelState } from '../state.js';
import { BINDING, INTERFACE, TUNNEL, TUNNEL_POLICY } from './places.js';

/** The leaves that an interface's status repeats. */
export function mentionStatus(entry: Cursor, tunnel: Tunnel | undefined): InstancePath[] {
  const state = tunnel?.course.kind === 'static' ? mention(entry, `${TUNNEL}/state`) : [];
  return [...mention(entry, 'enabled'), ...state];
}

export function mentionDownReason(entry: Cursor, tunnel: Tunnel, { sr }: TunnelState): InstancePath[] {
  const { course } = tunnel;
  if (course.kind === 'static') return mentionStatus(entry, tunnel);
  const { color, endpoint } = findPolicy(sr, course.policy)?.policy ?? course.policy;
  return [
    ...mentionStatus(entry, tunnel),
    ...mention(entry, `${TUNNEL}/sr-policy`),
    ...mention(entry.root, `${SR_POLICY}/oper-state`, color, endpoint),
  ];
}

/** A binding by its key as it is configured, or with `tunnel` that one of its tunnels. */
export function mentionBinding(root: Cursor, policy: string, key: string, tunnel?: string): InstancePath[] {
  const binding = `${TUNNEL_POLICY}/${BINDING}`;
  return tunnel === undefined
    ? mention(root, `${binding}/nextHopAddress`, policy, key)
    : mention(root, `${binding}/tunnelInterface`, policy, key, tunnel);
}

export function mentionAllBindings(root: Cursor): InstancePath[] {
  return mention(root, `${TUNNEL_POLICY}/${BINDING}/tunnelInterface`);
}

/** The mentions of what a policy chooses for one next hop. */
export class ChoiceMentions {
  constructor(
    private readonly entry: Cursor,
    private readonly policy: TunnelPolicy,
    private readonly nextHop: string,
    private readonly choice: Choice,
  ) {}

  /** That a tunnel is chosen tells where it ends and of what type it is, and may tell that it is bound. */
  tunnel({ name }: Tunnel): InstancePath[] {
    const { root } = this.entry;
    return [
      ...['type', 'destination'].flatMap((leaf) => mention(root, `${INTERFACE}/${TUNNEL}/${leaf}`, name)),
      ...(this.choice.basis === 'designated'
        ? mentionBinding(root, this.policy.name, this.bindingKey(), name)
        : []),
    ];
  }

  *reason(): Generator<InstancePath> {
    const { entry, policy } = this;
    if (policy.mode !== 'binding') yield* mention(entry, 'tunnelTypeSequences');
    if (policy.mode !== 'sequence') yield* mention(entry, BINDING, this.bindingKey());
    for (const tunnel of this.choice.tunnels) yield* this.tunnel(tunnel);
  }

  /** The binding for an IPv4 next hop may be configured with the IPv4-mapped address. */
  private bindingKey(): string {
    return findBinding(this.policy, this.nextHop)?.nextHop ?? this.nextHop;
  }
}

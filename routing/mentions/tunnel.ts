// The configuration that the state of tunnels and tunnel policies tells of.
import { mention } from '../../datastore/disclosure.js';
import type { Cursor } from '../../yang/data/cursor.js';
import type { InstancePath } from '../../yang/data/path.js';
import { POLICY as SR_POLICY } from '../sr/adapter/places.js';
import { findPolicy } from '../sr/state.js';
import { BINDING, INTERFACE, TUNNEL, TUNNEL_POLICY } from '../tunnel/adapter/places.js';
import type { Choice } from '../tunnel/choice.js';
import { bindingsOf, type Tunnel, type TunnelPolicy } from '../tunnel/model.js';
import type { TunnelState } from '../tunnel/state.js';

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

/**
 * A policy's binding for a next hop, or with `tunnel` that one of its tunnels. The configuration may spell the
 * address otherwise than the catalog does, and then all of the policy's bindings stand for it.
 */
export function mentionBinding(
  root: Cursor,
  policy: string,
  nextHop: string,
  tunnel?: string,
): InstancePath[] {
  const entry = root.entry(TUNNEL_POLICY, policy)?.entry(BINDING, nextHop);
  if (!entry) return mention(root, `${TUNNEL_POLICY}/${BINDING}`, policy);
  return tunnel === undefined ? mention(entry, 'nextHopAddress') : mention(entry, 'tunnelInterface', tunnel);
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
        ? mentionBinding(root, this.policy.name, this.nextHop, name)
        : []),
    ];
  }

  *reason(): Generator<InstancePath> {
    const { entry, policy, nextHop } = this;
    if (policy.mode !== 'binding') yield* mention(entry, 'tunnelTypeSequences');
    if (policy.mode !== 'sequence') {
      const isRespelt = bindingsOf(policy).has(nextHop) && !entry.entry(BINDING, nextHop);
      yield* mention(entry, BINDING, ...(isRespelt ? [] : [nextHop]));
    }
    for (const tunnel of this.choice.tunnels) yield* this.tunnel(tunnel);
  }
}

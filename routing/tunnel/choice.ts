// The tunnels that a policy chooses for a next hop (the draft's §3.1).
import { isSameAddress } from '../sr/index.js';
import { isBound, tunnelsNamed, tunnelsTo } from './catalog.js';
import { type Binding, findBinding, type Tunnel, type TunnelPolicy, type TunnelType } from './model.js';
import { type DownReason, downReasonOf, type TunnelState } from './state.js';

/** The rule that gave a choice. */
export type Basis =
  | 'no-policy'
  | 'no-mode'
  | 'sequence'
  | 'nothing-designated'
  | 'designated'
  | 'down-switch'
  /** No designated tunnel is available, and the binding allows no other. */
  | 'no-down-switch';

export type Obstacle = DownReason | 'bound' | 'not-te' | 'other-destination';

export interface PassedOver {
  readonly tunnel: Tunnel;
  readonly obstacle: Obstacle;
}

export interface Choice {
  readonly basis: Basis;
  /** The types that were searched, in order, and how many tunnels were wanted. */
  readonly search?: { readonly types: readonly TunnelType[]; readonly most: number };
  /** The most preferred first. */
  readonly tunnels: readonly Tunnel[];
  readonly passedOver: readonly PassedOver[];
}

/** The draft is silent on a missing policy or mode; these are the defaults of the routers that it describes. */
export function choose(state: TunnelState, policy: TunnelPolicy | undefined, nextHop: string): Choice {
  if (!policy) return search(state, nextHop, 'no-policy', ['lsp']);
  switch (policy.mode) {
    case 'none':
      return search(state, nextHop, 'no-mode', ['lsp', 'cr-lsp']);
    case 'sequence':
      return search(state, nextHop, 'sequence', policy.types, policy.most);
    case 'binding': {
      const binding = findBinding(policy, nextHop);
      if (binding?.tunnels.length) return chooseDesignated(state, binding);
      return search(state, nextHop, 'nothing-designated', ['lsp', 'cr-lsp']);
    }
  }
}

/** §3.1.1: later types make up a shortfall. Within a type, tunnels go by name. */
function search(
  state: TunnelState,
  nextHop: string,
  basis: Basis,
  types: readonly TunnelType[],
  most = 1,
): Choice {
  const candidates = tunnelsTo(state.catalog, nextHop);
  const ranked = types.flatMap((type) => candidates.filter((tunnel) => tunnel.type === type));
  const obstacleTo = (tunnel: Tunnel): Obstacle | undefined =>
    downReasonOf(state, tunnel) ?? (isBound(state.catalog, tunnel.name) ? 'bound' : undefined);
  return { basis, search: { types, most }, ...sift(ranked, obstacleTo, most) };
}

/** §3.1.2. */
function chooseDesignated(state: TunnelState, binding: Binding): Choice {
  const obstacleTo = (tunnel: Tunnel): Obstacle | undefined => {
    if (tunnel.type !== 'cr-lsp') return 'not-te';
    if (!isSameAddress(tunnel.destination, binding.nextHop) && !binding.ignoreDestination)
      return 'other-destination';
    return downReasonOf(state, tunnel);
  };
  const designated = sift(tunnelsNamed(state.catalog, binding.tunnels), obstacleTo, Infinity);
  if (designated.tunnels.length > 0) return { basis: 'designated', ...designated };
  if (!binding.downSwitch) return { basis: 'no-down-switch', ...designated };
  const fallback = search(state, binding.nextHop, 'down-switch', ['lsp', 'cr-lsp', 'gre']);
  const others = fallback.passedOver.filter(({ tunnel }) => !binding.tunnels.includes(tunnel.name));
  return { ...fallback, passedOver: [...designated.passedOver, ...others] };
}

function sift(
  ranked: readonly Tunnel[],
  obstacleTo: (tunnel: Tunnel) => Obstacle | undefined,
  most: number,
): Pick<Choice, 'tunnels' | 'passedOver'> {
  const tunnels: Tunnel[] = [];
  const passedOver: PassedOver[] = [];
  for (const tunnel of ranked) {
    if (tunnels.length === most) break;
    const obstacle = obstacleTo(tunnel);
    if (obstacle) passedOver.push({ tunnel, obstacle });
    else tunnels.push(tunnel);
  }
  return { tunnels, passedOver };
}

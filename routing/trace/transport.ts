// What carries an accepted route: the SR policy of its color, or else tunnels, or else the IGP.
import type { Work } from '../../base/index.js';
import { afiSafiOf, colorOf, type Route } from '../routes/index.js';
import type { Sid } from '../sr/index.js';
import {
  activePath,
  type ColoredRoute,
  describePolicy,
  findPoliciesTo,
  listPathWarnings,
  type PolicyState,
  type SrState,
  steer,
  transportAddress,
} from '../sr/index.js';
import type { TunnelState, VpnFamily } from '../tunnel/index.js';
import { describeSelection, type Selection, type Start, selectTunnels } from '../tunnel/index.js';
import { igpPaths, type Path, pathsTo, tunnelPaths } from './paths.js';

export interface Step {
  readonly stage:
    | 'import-policy'
    | 'best-path'
    | 'export-policy'
    | 'next-hop'
    | 'sr-policy'
    | 'tunnel'
    | 'igp';
  readonly message: string;
}

export interface Transport {
  readonly outcome: 'sr-policy' | 'dropped' | 'tunnel' | 'denied' | 'igp' | 'unresolved';
  readonly steps: readonly Step[];
  readonly paths: readonly Path[];
  /** The route had a color, so SR policies were looked for. */
  readonly colored: boolean;
  readonly srPolicy?: PolicyState;
  readonly tunnels?: { readonly start: Start; readonly selection: Selection } | undefined;
}

export interface TransportOptions {
  readonly serviceSids: readonly Sid[];
  /** In place of the selector of the route's address family. */
  readonly start?: Start | undefined;
}

const FAMILIES: ReadonlyMap<string, VpnFamily> = new Map([
  ['l3vpn-ipv4-unicast', 'vpnv4'],
  ['l3vpn-ipv6-unicast', 'vpnv6'],
]);

export function* transportOf(state: TunnelState, route: Route, options: TransportOptions): Work<Transport> {
  const { nextHop, extCommunities, rd } = route.attributes;
  if (nextHop === undefined || nextHop.includes('%')) {
    const message = nextHop
      ? `The next hop ${nextHop} has a zone, which the topology knows nothing of.`
      : 'The route has no next hop.';
    return { outcome: 'unresolved', steps: [{ stage: 'next-hop', message }], paths: [], colored: false };
  }
  const carried: ColoredRoute = {
    nextHop: transportAddress(nextHop),
    colors: extCommunities.flatMap((community) => colorOf(community) ?? []),
    serviceSids: options.serviceSids,
    ipv6: route.prefix.family === 6,
  };
  const steered = bySrPolicy(state.sr, carried);
  if (steered.outcome !== 'unresolved') return steered;

  const start = options.start ?? startOf(route);
  if (!start) return byIgp(state.sr, carried, steered);
  const selection = yield* selectTunnels(state, start, { nextHop, rd });
  const { choice } = selection;
  const tried: Transport = {
    ...steered,
    steps: [...steered.steps, { stage: 'tunnel', message: describeSelection(selection) }],
    tunnels: { start, selection },
  };
  if (!choice) return { ...tried, outcome: 'denied' };
  if (choice.tunnels.length > 0) {
    return { ...tried, outcome: 'tunnel', paths: tunnelPaths(state.sr, choice.tunnels, carried) };
  }
  // To leave downSwitch off is to ask that the traffic take no other way.
  return choice.basis === 'no-down-switch' ? tried : byIgp(state.sr, carried, tried);
}

function startOf({ prefix, attributes }: Route): Start | undefined {
  const family = FAMILIES.get(afiSafiOf(prefix.family, attributes));
  return family && { kind: 'family', family };
}

function bySrPolicy(sr: SrState, route: ColoredRoute): Transport {
  const steering = steer(sr, route);
  const told = (message: string): Omit<Transport, 'outcome'> => ({
    steps: [{ stage: 'sr-policy', message }],
    paths: [],
    colored: route.colors.length > 0,
  });
  if (steering.kind === 'igp') return { ...told(whyUnsteered(sr, route)), outcome: 'unresolved' };
  const srPolicy = steering.policy;
  const steered = `The route is steered into ${describePolicy(srPolicy.policy)}`;
  if (steering.kind === 'drop') {
    return { ...told(`${steered}, which is invalid and drops its traffic.`), outcome: 'dropped', srPolicy };
  }
  const paths = pathsTo(srPolicy.policy.endpoint, steering.forwarding);
  const warnings = activePath(srPolicy)?.loss ? listPathWarnings(srPolicy, sr.network) : [];
  return { ...told([`${steered}.`, ...warnings].join(' ')), outcome: 'sr-policy', srPolicy, paths };
}

function whyUnsteered(sr: SrState, { nextHop, colors }: ColoredRoute): string {
  const reasons = colors
    .toSorted((a, b) => b.color - a.color)
    .map(({ color, colorOnly = 0 }) => {
      const down = findPoliciesTo(sr, color, nextHop)[0]?.downReason;
      const exact = down ? `the policy to ${nextHop} is down (${down})` : `there is no policy to ${nextHop}`;
      return `For color ${color}, ${exact}${colorOnly % 3 > 0 ? ', and no color-only policy is up' : ''}.`;
    });
  return [...new Set(reasons)].join(' ') || 'The route has no color.';
}

function byIgp(sr: SrState, route: ColoredRoute, soFar: Transport): Transport {
  const paths = igpPaths(sr, route);
  const steps = (message: string): Step[] => [...soFar.steps, { stage: 'igp', message }];
  if (typeof paths === 'string') {
    return { ...soFar, steps: steps(`The IGP cannot carry the route to ${route.nextHop}: ${paths}.`) };
  }
  const message = `The route follows the IGP's shortest paths to ${route.nextHop}.`;
  return { ...soFar, outcome: 'igp', steps: steps(message), paths };
}

// The reports as plain data. The names are those of signalbox-impact, and of the command's JSON.

import type { JsonObject } from '../../../yang/index.js';
import type { Direction } from '../../policy/index.js';
import type { Decision, DifferenceReport, RangeReport } from '../../proof/index.js';
import type { RpkiState } from '../../routes/index.js';
import type { VpnFamily } from '../../tunnel/index.js';
import type { RouteChange } from '../tables/tally.js';

export type RouteCounts = Readonly<Record<RouteChange, number>>;

export type RouteExample = { readonly route: JsonObject; readonly change: readonly string[] };

export type RouteGroup = {
  readonly change: RouteChange;
  readonly routes: number;
  readonly before: Decision;
  readonly after: Decision;
  readonly example: readonly RouteExample[];
};

export type ComparedRoutes = RouteCounts & { readonly routes: number; readonly group: readonly RouteGroup[] };

export type ContextReport = {
  readonly name: string;
  readonly direction: Direction;
  readonly warning?: readonly string[] | undefined;
} & (ComparedRoutes | { readonly 'no-route-table': true } | { readonly error: string });

export type TableRange = RangeReport & { readonly 'in-table': boolean | undefined };
export type RouteDifferenceReport = Omit<DifferenceReport, 'range'> & {
  readonly range: readonly TableRange[];
};

export type ChainReport = {
  readonly context: string;
  readonly direction: Direction;
  readonly cause: string | undefined;
  readonly difference: readonly RouteDifferenceReport[];
};

export type AllRoutesReport = {
  readonly verdict: 'equivalent' | 'different' | 'unknown';
  readonly chain: readonly ChainReport[];
};

export const BEST_PATH_CHANGES = ['gained', 'lost', 'moved', 'changed'] as const;
export type BestPathChange = (typeof BEST_PATH_CHANGES)[number];

/** An originated path has neither. */
export type PathSource = { readonly context: string | undefined; readonly neighbor: string | undefined };

export type BestPathGroup = {
  readonly change: BestPathChange;
  readonly prefixes: number;
  readonly before: PathSource | undefined;
  readonly after: PathSource | undefined;
  readonly example: readonly RouteExample[];
};

export type BestPathReport = Readonly<Record<BestPathChange | 'prefixes', number>> & {
  readonly group: readonly BestPathGroup[];
};

export type RibReport = { readonly name: string } & (BestPathReport | { readonly error: string });

export type RpkiGroup = {
  readonly context?: string;
  readonly rib?: string;
  readonly before: RpkiState;
  readonly after: RpkiState;
  readonly routes: number;
  readonly example: readonly { readonly route: JsonObject }[];
};

export type RpkiReport =
  | { readonly error: string }
  | (Readonly<Record<'vrps' | `newly-${RpkiState}`, number>> & {
      readonly warning: string | undefined;
      readonly group: readonly RpkiGroup[];
    });

export type SrPolicyName = {
  readonly color: number;
  readonly endpoint: string;
  readonly name: string | undefined;
};

export type Forwarding = {
  readonly 'next-hop': string | undefined;
  readonly link: string | undefined;
  readonly stack: string;
  readonly weight: number;
};

export type SrPolicyState = {
  readonly 'oper-state': 'up' | 'down';
  readonly reason: string | undefined;
  readonly 'candidate-path': string | undefined;
  readonly path: string | undefined;
  readonly link: readonly string[];
  readonly forwarding: readonly Forwarding[];
  readonly warning: readonly string[];
  readonly 'binding-sid': string | undefined;
};

export type SrChange =
  'created' | 'deleted' | 'goes-down' | 'comes-up' | 'candidate-path' | 'path' | 'binding-sid';

export type SrPolicyReport = SrPolicyName & {
  readonly change: readonly SrChange[];
  readonly before: SrPolicyState | undefined;
  readonly after: SrPolicyState | undefined;
};

export type ChoiceReport = {
  readonly 'tunnel-policy': string | undefined;
  readonly 'next-hop': string;
  readonly before: readonly string[];
  readonly after: readonly string[];
};

export type TunnelSelection = {
  readonly permitted: boolean;
  readonly 'tunnel-policy': string | undefined;
  readonly tunnel: readonly string[];
};

export type SelectionReport = {
  readonly family: VpnFamily;
  readonly 'next-hop': string;
  readonly 'route-distinguisher': string;
  readonly before: TunnelSelection;
  readonly after: TunnelSelection;
};

export type TransportChanges = {
  readonly 'sr-policy': readonly SrPolicyReport[];
  readonly 'tunnel-choice': readonly ChoiceReport[];
  readonly 'tunnel-selection': readonly SelectionReport[];
};

/** It is there, and true, only for a reader from whom something may be hidden. */
type Completeness = { readonly partial: true | undefined };

export type ViolationReport = { readonly interlock: string | undefined; readonly message: string };

export type WeakenedInterlock = {
  readonly interlock: string;
  readonly change: 'removed' | 'weakened';
  readonly loss: readonly string[];
};

export type Preview = RouteCounts &
  TransportChanges &
  Completeness & {
    /** Undefined if the reader can see no difference, and may not read everything. */
    readonly 'configuration-differs': boolean | undefined;
    readonly violation: readonly ViolationReport[];
    readonly 'weakened-interlock': readonly WeakenedInterlock[];
    readonly context: readonly ContextReport[];
    readonly rib: readonly RibReport[] | undefined;
    readonly rpki: RpkiReport | undefined;
    readonly 'all-routes': AllRoutesReport | undefined;
  };

export type FailureReport = TransportChanges & Completeness;

export type Sweep = Completeness & {
  readonly 'failures-tried': number;
  readonly 'vulnerable-policy': readonly (SrPolicyName & { readonly link: readonly string[] })[];
};

import type { Library } from '../policy/index.js';
import { activePath, findPolicy, type SrState } from '../sr/index.js';
import type { Catalog } from './catalog.js';
import type { Tunnel } from './model.js';

/** All that a choice depends on. Choices are made when they are asked for, so a commit makes none. */
export interface TunnelState {
  readonly catalog: Catalog;
  readonly sr: SrState;
  /** Those of ietf-routing-policy. */
  readonly prefixSets: Library['prefixSets'];
}

export type DownReason = 'disabled' | 'configured-down' | 'sr-policy-down';

/** The same configuration over other SR policies, such as those that a failure would leave. */
export function withSrState(state: TunnelState, sr: SrState): TunnelState {
  return { ...state, sr };
}

/** Undefined for a tunnel that is up. */
export function downReasonOf({ sr }: TunnelState, { enabled, course }: Tunnel): DownReason | undefined {
  if (!enabled) return 'disabled';
  if (course.kind === 'static') return course.up ? undefined : 'configured-down';
  return activePath(findPolicy(sr, course.policy)) ? undefined : 'sr-policy-down';
}

// What the headend makes of its policies (RFC 9256 §7). Reasons bear the names of ietf-sr-policy-types.
import { assertFitsHeap } from '../../base/index.js';
import { isReachedByIpv6 } from './addresses.js';
import type { Candidate, Policy } from './policy.js';
import type { Dataplane, Sid } from './topology/model.js';

export interface PolicyState {
  readonly policy: Policy;
  /** Most preferred first. */
  readonly candidates: readonly CandidateState[];
  /** The selected candidate. It is the active path, unless the policy is administratively down. */
  readonly best: CandidateState | undefined;
  /** Undefined when the policy is up. */
  readonly downReason: DownReason | undefined;
  /** It stays reserved while the policy is invalid. */
  readonly binding: Binding | undefined;
  readonly alerts: readonly BindingAlert[];
  readonly transitions: number;
  /** When it last came up or went down, or else when it was created. */
  readonly since: Date;
}

export interface CandidateState {
  readonly candidate: Candidate;
  readonly path: PathResult;
  /** Undefined for the selected candidate. */
  readonly notSelected: NotSelectedReason | undefined;
  /** Why its path or its binding SID makes it invalid; undefined when it is valid. */
  readonly invalidReason: string | undefined;
}

export type PathResult = ValidPath | InvalidPath;

/** `some` is at least a part. */
export type Loss = 'some' | 'all';

export interface ValidPath {
  readonly valid: true;
  /** Of its first valid segment list. */
  readonly dataplane: Dataplane;
  readonly forwarding: readonly ForwardingPath[];
  /** The links of all branches, as far as the segments can be followed. */
  readonly hops: readonly Hop[];
  readonly warnings: readonly string[];
  /** RFC 9256 §5.1 has the headend check only the first SID, so a valid path can be cut further on. */
  readonly loss?: Loss | undefined;
  /** The loss of a link that is not among its hops cannot change it. */
  readonly selfContained: boolean;
  readonly computed?: ComputedPath;
  /** The search was cut short, so a better path may exist. */
  readonly limitReached?: boolean;
}

export interface InvalidPath {
  readonly valid: false;
  readonly reason: string;
  /** It has no segment list, or only empty ones. */
  readonly empty?: boolean;
  /** The search was cut short, so a path may exist. */
  readonly limitReached?: boolean;
}

export interface ComputedPath {
  /** In the metric that was minimised, on the worst branch. */
  readonly metric: number;
  /** Where each segment ends, and for an adjacency segment its link. */
  readonly segments: readonly { readonly node: string; readonly link?: string }[];
}

/** A link in one direction, by ids. */
export interface Hop {
  readonly link: string;
  readonly from: string;
  readonly to: string;
}

export interface NextHop extends Hop {
  /** The neighbor's address on the link, or else its router id. */
  readonly ipv4Address: string | undefined;
  readonly ipv6Address: string | undefined;
  /** The headend's termination point. */
  readonly interface: string | undefined;
}

export interface ForwardingPath {
  /** Undefined for a list of just implicit null, which forwards by what lies beneath (RFC 9256 §5.1). */
  readonly nextHop: NextHop | undefined;
  /** What is pushed, top first. */
  readonly stack: readonly Sid[];
  readonly weight: number;
  readonly segmentList?: string;
}

export interface Binding {
  readonly sid: Sid;
  readonly mode: 'explicit' | 'dynamic';
}

/** A binding SID that a policy wants and cannot have (RFC 9256 §6.2). */
export interface BindingAlert {
  /** Undefined when no dynamic one is left. */
  readonly sid: Sid | undefined;
  readonly reason: 'outside-srlb-range' | 'color-endpoint-conflict' | 'already-exists' | 'allocation-error';
  readonly message: string;
}

type NotSelectedReason = 'empty-segment-list' | 'no-valid-segment-list' | 'invalid-binding-sid' | 'not-best';

export type DownReason =
  | 'policy-unconfigured'
  | 'admin-down'
  | 'no-source-address'
  | 'no-candidate-path'
  | 'no-endpoint'
  | 'local-label-setup-failed'
  | 'candidate-path-invalid-segment-list'
  | 'no-valid-candidate-path';

/** The candidate that carries the policy's traffic, if the policy is up. */
export function activeCandidate(state: PolicyState | undefined): CandidateState | undefined {
  return state?.downReason === undefined ? state?.best : undefined;
}

export function activePath(state: PolicyState | undefined): ValidPath | undefined {
  const path = activeCandidate(state)?.path;
  return path?.valid ? path : undefined;
}

/** In the family of the path's endpoint or SIDs, if the neighbor has an address of that family. */
export function nextHopAddress(
  { nextHop, stack }: Pick<ForwardingPath, 'nextHop' | 'stack'>,
  endpoint: string,
): string | undefined {
  const { ipv4Address, ipv6Address } = nextHop ?? {};
  const ipv6 = isReachedByIpv6(endpoint) || typeof stack[0] === 'string';
  return ipv6 ? (ipv6Address ?? ipv4Address) : (ipv4Address ?? ipv6Address);
}

/** What a SID takes as an entry of state or of an operation's output. */
const SHOWN_BYTES_PER_SID = 100;

/** Equal-cost paths share their stacks until each is written out. Throws if the heap has no room for that. */
export function assertStacksFit(paths: readonly Pick<ForwardingPath, 'stack'>[]): void {
  assertFitsHeap(SHOWN_BYTES_PER_SID * paths.reduce((sum, { stack }) => sum + stack.length, 0));
}

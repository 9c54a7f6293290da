// The state of policies as operational data.
import type { StateProvider } from '../../../datastore/application.js';
import type { Cursor } from '../../../yang/data/cursor.js';
import type { JsonObject } from '../../../yang/value.js';
import { isSameCandidate } from '../policy.js';
import {
  activeCandidate,
  type CandidateState,
  type ForwardingPath,
  nextHopAddress,
  type PolicyState,
} from '../result.js';
import { findPolicy, type SrState } from '../state.js';
import { dataplaneOf, type Sid } from '../topology/model.js';
import { CANDIDATE, POLICY } from './places.js';
import { readCandidateId, readPolicyId } from './read-policy.js';
import { sidValue } from './sids.js';

/** path-id is a uint8. */
const MOST_PATHS = 256;

export function downReasonValue(reason: string | undefined): string | undefined {
  return reason && `ietf-sr-policy-types:policy-down-reason-${reason}`;
}

function policyAt(policy: Cursor | undefined, state: SrState): PolicyState | undefined {
  return policy && findPolicy(state, readPolicyId(policy));
}

const policyProvider: StateProvider<SrState> = {
  parent: POLICY,
  children: ['oper-state', 'transition-count', 'up-time', 'down-time', 'signalbox-sr:down-reason'],
  read(parent, state) {
    const policy = policyAt(parent, state);
    if (!policy) return undefined;
    const up = policy.downReason === undefined;
    return {
      'oper-state': up ? 'UP' : 'DOWN',
      'transition-count': policy.transitions,
      [up ? 'up-time' : 'down-time']: policy.since.toISOString(),
      'signalbox-sr:down-reason': downReasonValue(policy.downReason),
    };
  },
};

function bindingOperState({ policy, binding, downReason }: PolicyState): string {
  // RFC 9256 §8.2: the binding SID of a policy that drops upon invalid stays in the forwarding plane.
  if (binding && (downReason === undefined || policy.dropUponInvalid)) return 'PROGRAMMED';
  return downReason === 'local-label-setup-failed' ? 'CONFLICT' : 'ALLOC-PENDING';
}

const bindingSidProvider: StateProvider<SrState> = {
  parent: `${POLICY}/binding-sid`,
  children: ['alloc-mode', 'allocated-sid', 'oper-state'],
  read(parent, state) {
    const policy = policyAt(parent.parent, state);
    if (!policy) return undefined;
    const { binding } = policy;
    return {
      'alloc-mode': binding?.mode,
      'allocated-sid': binding && sidValue(binding.sid),
      'oper-state': bindingOperState(policy),
    };
  },
};

const candidateProvider: StateProvider<SrState> = {
  parent: `${POLICY}/${CANDIDATE}`,
  children: [
    'is-best-candidate-path',
    'non-selection-reason',
    'is-valid',
    'forwarding-paths',
    'signalbox-sr:invalid-reason',
    'signalbox-sr:warning',
    'signalbox-sr:search-limit-reached',
    'signalbox-sr:computed-metric',
    'signalbox-sr:computed-segment',
  ],
  read(parent, state) {
    const policy = policyAt(parent.parent?.parent, state);
    const id = readCandidateId(parent);
    const found = policy?.candidates.find(({ candidate }) => isSameCandidate(candidate, id));
    return policy && found && candidateJson(found, policy, parent.root);
  },
};

function candidateJson(state: CandidateState, policy: PolicyState, root: Cursor): JsonObject {
  const { path, notSelected, invalidReason } = state;
  const verdict = {
    'is-best-candidate-path': state === policy.best,
    'non-selection-reason': notSelected && `ietf-sr-policy-types:candidate-path-not-selected-${notSelected}`,
    'is-valid': invalidReason === undefined,
    'signalbox-sr:invalid-reason': invalidReason,
    'signalbox-sr:search-limit-reached': path.limitReached ? [null] : undefined,
  };
  if (!path.valid) return verdict;
  const isActive = state === activeCandidate(policy);
  const alerts = isActive ? policy.alerts.map(({ message }) => message) : [];
  return {
    ...verdict,
    // RFC 9256 §2.11: only the active path is in the forwarding plane.
    'forwarding-paths': isActive ? forwardingJson(path.forwarding, policy.policy.endpoint, root) : undefined,
    'signalbox-sr:warning': [...path.warnings, ...alerts],
    'signalbox-sr:computed-metric': path.computed && String(path.computed.metric),
    'signalbox-sr:computed-segment': path.computed?.segments.map((segment, i) => ({
      index: i + 1,
      ...segment,
    })),
  };
}

function forwardingJson(paths: readonly ForwardingPath[], endpoint: string, root: Cursor): JsonObject {
  const configured = (name: string | undefined): string | undefined =>
    name !== undefined && root.entry('/ietf-interfaces:interfaces/interface', name) ? name : undefined;
  return {
    'forwarding-path': paths.slice(0, MOST_PATHS).map(({ nextHop, stack, weight, segmentList }, i) => ({
      'path-id': i,
      'next-hop-address': nextHopAddress({ nextHop, stack }, endpoint),
      'outgoing-interface': configured(nextHop?.interface),
      'outgoing-sids': outgoingSids(stack),
      'is-protected': false,
      'is-pure-backup': false,
      weight,
      'signalbox-sr:segment-list': segmentList,
      'signalbox-sr:next-hop-node': nextHop?.to,
      'signalbox-sr:outgoing-link': nextHop?.link,
      'signalbox-sr:stack': stack.map((sid, depth) => ({ index: depth + 1, sid })),
    })),
    'signalbox-sr:omitted-paths': paths.length > MOST_PATHS ? paths.length - MOST_PATHS : undefined,
  };
}

/** The module keys these lists by value, so a stack that repeats a SID is shown only in our own list. */
function outgoingSids(stack: readonly Sid[]): JsonObject | undefined {
  const [top] = stack;
  if (top === undefined || new Set(stack).size < stack.length) return undefined;
  const values = stack.map(sidValue);
  return dataplaneOf(top) === 'mpls'
    ? { labels: values.map((label) => ({ label })) }
    : { sids: values.map((sid) => ({ sid })) };
}

export const SR_PROVIDERS: readonly StateProvider<SrState>[] = [
  policyProvider,
  bindingSidProvider,
  candidateProvider,
];

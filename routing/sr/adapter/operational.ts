// The state of policies as operational data.
import { forEachDifference, type Work } from '../../../base/index.js';
import type { Access, StateMembers, StateSource } from '../../../datastore/index.js';
import { ifReadable, mayReadAll, mention, WITHHELD_REASON } from '../../../datastore/index.js';
import type { Change, Cursor, InstancePath } from '../../../yang/index.js';
import { isSameCandidate } from '../policy.js';
import {
  activeCandidate,
  assertStacksFit,
  type CandidateState,
  type ComputedPath,
  type ForwardingPath,
  nextHopAddress,
  type PolicyState,
  type ValidPath,
} from '../result.js';
import { findPolicy, type SrState } from '../state.js';
import { dataplaneOf, type Sid } from '../topology/model.js';
import { PolicyMentions } from './mentions.js';
import { ATTRIBUTES, CANDIDATE, NETWORK, POLICY } from './places.js';
import { readCandidateId, readPolicyId } from './read-policy.js';
import { sidValue } from './sids.js';

/** path-id is a uint8. */
const MOST_PATHS = 256;

const INTERFACE = '/ietf-interfaces:interfaces/interface';
const MENTIONED = [POLICY, ATTRIBUTES, NETWORK, INTERFACE];

/** One policy's state, as it is rendered for one user. */
interface Rendering {
  readonly policy: PolicyState;
  readonly root: Cursor;
  readonly access: Access;
  readonly mentions: PolicyMentions;
}

export function downReasonValue(reason: string | undefined): string | undefined {
  return reason && `ietf-sr-policy-types:policy-down-reason-${reason}`;
}

function policyAt(policy: Cursor | undefined, state: SrState): PolicyState | undefined {
  return policy && findPolicy(state, readPolicyId(policy));
}

function* findChangedPolicies(before: SrState, after: SrState, { cursor }: Change): Work<InstancePath[]> {
  const paths: InstancePath[] = [];
  yield* forEachDifference(before.policies, after.policies, (old, current) => {
    const { color, endpoint } = ((current ?? old) as PolicyState).policy;
    paths.push(...mention(cursor, POLICY, color, endpoint));
  });
  return paths;
}

const policySource: StateSource<SrState> = {
  parent: POLICY,
  children: ['oper-state', 'transition-count', 'up-time', 'down-time', 'signalbox-sr:down-reason'],
  mentionsWithin: [POLICY],
  changes: findChangedPolicies,
  read(parent, state, access) {
    const policy = policyAt(parent, state);
    if (!policy) return undefined;
    const up = policy.downReason === undefined;
    return {
      'oper-state': up ? 'UP' : 'DOWN',
      'transition-count': policy.transitions,
      [up ? 'up-time' : 'down-time']: policy.since.toISOString(),
      'signalbox-sr:down-reason': ifReadable(access, downReasonValue(policy.downReason), () =>
        mention(parent, 'admin-state'),
      ),
    };
  },
};

function bindingOperState({ policy, binding, downReason }: PolicyState): string {
  // RFC 9256 §8.2: the binding SID of a policy that drops upon invalid stays in the forwarding plane.
  if (binding && (downReason === undefined || policy.dropUponInvalid)) return 'PROGRAMMED';
  return downReason === 'local-label-setup-failed' ? 'CONFLICT' : 'ALLOC-PENDING';
}

const bindingSidSource: StateSource<SrState> = {
  parent: `${POLICY}/binding-sid`,
  children: ['alloc-mode', 'allocated-sid', 'oper-state'],
  mentionsWithin: MENTIONED,
  changes: findChangedPolicies,
  read(parent, state, access) {
    const policy = policyAt(parent.parent, state);
    if (!policy) return undefined;
    const binding = ifReadable(access, policy.binding, () =>
      new PolicyMentions(parent.root, state, policy).bindingSid(),
    );
    return {
      'alloc-mode': binding?.mode,
      'allocated-sid': binding && sidValue(binding.sid),
      'oper-state': bindingOperState(policy),
    };
  },
};

const candidateSource: StateSource<SrState> = {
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
  mentionsWithin: MENTIONED,
  *changes(before, after, configuration) {
    // A path names its outgoing interface only if that is configured.
    for (const change of configuration.at(INTERFACE)) if (!change.before || !change.after) return [[]];
    return yield* findChangedPolicies(before, after, configuration);
  },
  read(parent, state, access) {
    const policy = policyAt(parent.parent?.parent, state);
    const id = readCandidateId(parent);
    const found = policy?.candidates.find(({ candidate }) => isSameCandidate(candidate, id));
    if (!policy || !found) return undefined;
    const { root } = parent;
    return describeCandidate(found, {
      policy,
      root,
      access,
      mentions: new PolicyMentions(root, state, policy),
    });
  },
};

function describeCandidate(state: CandidateState, rendering: Rendering): StateMembers {
  const { policy, access, mentions } = rendering;
  const { path, notSelected, invalidReason } = state;
  const mayExplain = (): boolean => mayReadAll(access, () => mentions.explanation(state));
  const verdict = {
    'is-best-candidate-path': state === policy.best,
    'non-selection-reason': notSelected && `ietf-sr-policy-types:candidate-path-not-selected-${notSelected}`,
    'is-valid': invalidReason === undefined,
    'signalbox-sr:invalid-reason': invalidReason && (mayExplain() ? invalidReason : WITHHELD_REASON),
    'signalbox-sr:search-limit-reached': path.limitReached ? [null] : undefined,
  };
  if (!path.valid) return verdict;
  const isActive = state === activeCandidate(policy);
  const warnings = [...path.warnings, ...(isActive ? policy.alerts.map(({ message }) => message) : [])];
  const { computed } = path;
  return {
    ...verdict,
    // RFC 9256 §2.11: only the active path is in the forwarding plane.
    'forwarding-paths': isActive ? describeForwarding(state, path, rendering) : undefined,
    'signalbox-sr:warning': warnings.length === 0 || mayExplain() ? warnings : [WITHHELD_REASON],
    'signalbox-sr:computed-metric': ifReadable(access, computed && String(computed.metric), () =>
      mentions.metric(path),
    ),
    'signalbox-sr:computed-segment': computed && describeSegments(computed, rendering),
  };
}

function describeSegments({ segments }: ComputedPath, { access, mentions }: Rendering): StateMembers[] {
  return segments.flatMap(({ node, link }, i) => {
    if (!mayReadAll(access, () => mentions.node(node))) return [];
    return { index: i + 1, node, link: link && ifReadable(access, link, () => mentions.link(link)) };
  });
}

function describeNextHop(way: ForwardingPath, { policy, root, access, mentions }: Rendering): StateMembers {
  const { nextHop: hop } = way;
  if (!hop) return {};
  const { interface: name } = hop;
  const isConfigured = name !== undefined && root.entry(INTERFACE, name) !== undefined;
  return {
    'next-hop-address': ifReadable(access, nextHopAddress(way, policy.policy.endpoint), () =>
      mentions.neighborAddress(hop),
    ),
    'outgoing-interface': isConfigured
      ? ifReadable(access, name, () => mentions.outgoingInterface(hop, name))
      : undefined,
    'signalbox-sr:next-hop-node': ifReadable(access, hop.to, () => mentions.neighbor(hop)),
    'signalbox-sr:outgoing-link': ifReadable(access, hop.link, () => mentions.link(hop.link)),
  };
}

function describeForwarding(
  { candidate }: CandidateState,
  path: ValidPath,
  rendering: Rendering,
): StateMembers {
  const { access, mentions } = rendering;
  const { forwarding } = path;
  assertStacksFit(forwarding.slice(0, MOST_PATHS));
  const showsSids = mayReadAll(access, () => mentions.sids(path));
  const showsWeights = mayReadAll(access, () => mentions.weights(candidate));
  return {
    'forwarding-path': forwarding.slice(0, MOST_PATHS).map((way, i) => {
      const { segmentList: list } = way;
      const stack = showsSids ? ifReadable(access, way.stack, () => mentions.segments(list)) : undefined;
      return {
        'path-id': i,
        'outgoing-sids': stack && outgoingSids(stack),
        'is-protected': false,
        'is-pure-backup': false,
        weight: showsWeights ? way.weight : undefined,
        'signalbox-sr:segment-list':
          list === undefined ? undefined : ifReadable(access, list, () => mentions.listName(candidate, list)),
        'signalbox-sr:stack': stack?.map((sid, depth) => ({ index: depth + 1, sid })),
        ...describeNextHop(way, rendering),
      };
    }),
    'signalbox-sr:omitted-paths': forwarding.length > MOST_PATHS ? forwarding.length - MOST_PATHS : undefined,
  };
}

/** The module keys these lists by value, so a stack that repeats a SID is shown only in our own list. */
function outgoingSids(stack: readonly Sid[]): StateMembers | undefined {
  const [top] = stack;
  if (top === undefined || new Set(stack).size < stack.length) return undefined;
  const values = stack.map(sidValue);
  return dataplaneOf(top) === 'mpls'
    ? { labels: values.map((label) => ({ label })) }
    : { sids: values.map((sid) => ({ sid })) };
}

export const SR_SOURCES: readonly StateSource<SrState>[] = [policySource, bindingSidSource, candidateSource];

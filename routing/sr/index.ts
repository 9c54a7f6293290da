// Segment routing policy (RFC 9256): the topology, paths, selection, binding SIDs and steering.
// Also the import and the drawing of topologies.

export { mentionRivals } from './adapter/mentions.js';
export { ATTRIBUTES, INTERFACE, NETWORK, POLICY } from './adapter/places.js';
export { readPolicyId } from './adapter/read-policy.js';
export { isIpv6, isSameAddress, otherSpelling, transportAddress } from './addresses.js';
export { createSrApplication } from './application.js';
export { type Aspect, aspectsOf, changedPolicies, type PolicyChange } from './changes.js';
export { drawPaths, MOST_DRAWN_POLICIES } from './drawing/draw.js';
export type { DrawnPolicy } from './drawing/scene.js';
export { groupOf } from './evaluator.js';
export { resolveList } from './explicit/list.js';
export { branchWeights } from './explicit/weights.js';
export { type Failures, withFailures } from './failures.js';
export { decimal } from './import/attributes.js';
export { type ImportOptions, importTopology } from './import/import-topology.js';
export { DELAY_UNITS, DISTANCE_UNITS } from './import/latency.js';
export { policyKey } from './order.js';
export { type Candidate, describePolicy, type Policy, type PolicyId } from './policy.js';
export {
  activeCandidate,
  activePath,
  assertStacksFit,
  type CandidateState,
  type DownReason,
  type ForwardingPath,
  type Hop,
  type Loss,
  nextHopAddress,
  type PolicyState,
} from './result.js';
export { EMPTY_STATE, findPoliciesTo, findPolicy, type SrState } from './state.js';
export { type ColoredRoute, steer, withService } from './steering.js';
export type { MetricType, Sid, Topology, TopologyLink } from './topology/model.js';
export { Network } from './topology/network.js';
export { update } from './update.js';
export { listPathWarnings } from './warnings.js';

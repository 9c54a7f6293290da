// The names are those of the YANG state, where it has one.
import { activePath, type CandidateState, type ForwardingPath } from '../../routing/sr/index.js';
import type { JsonObject } from '../../yang/index.js';
import type { Summary } from './summary.js';

function candidateJson({ candidate, invalidReason }: CandidateState, isActive: boolean): JsonObject {
  return {
    'protocol-origin': candidate.protocolOrigin,
    originator: candidate.originator,
    discriminator: candidate.discriminator,
    name: candidate.name,
    preference: candidate.preference,
    type: candidate.path.kind,
    active: isActive,
    'invalid-reason': invalidReason,
  };
}

function forwardingJson({ nextHop, stack, weight, segmentList }: ForwardingPath): JsonObject {
  return {
    'next-hop-node': nextHop?.to,
    'outgoing-link': nextHop?.link,
    stack,
    weight,
    'segment-list': segmentList,
  };
}

export function policyJson({ state, endpoints, metric, warnings, before }: Summary): JsonObject {
  const { policy, downReason, binding, candidates, best } = state;
  const { forwarding = [], hops = [], loss } = activePath(state) ?? {};
  return {
    color: policy.color,
    endpoint: policy.endpoint,
    'endpoint-nodes': endpoints,
    name: policy.name,
    'oper-state': downReason ? 'down' : 'up',
    'down-reason': downReason,
    'traffic-lost': loss,
    changed: before !== undefined,
    'binding-sid': binding?.sid,
    'metric-type': metric?.type,
    'computed-metric': metric?.value,
    'forwarding-paths': forwarding.map(forwardingJson),
    hops: hops.map(({ link, from, to }) => ({ link, from, to })),
    'candidate-paths': candidates.map((each) => candidateJson(each, !downReason && each === best)),
    warnings,
  };
}

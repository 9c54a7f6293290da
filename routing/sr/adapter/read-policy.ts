import type { Cursor } from '../../../yang/index.js';
import {
  type BindingSidRequest,
  type Candidate,
  type CandidateId,
  DEFAULT_SETTINGS,
  type Disjointness,
  type DynamicPath,
  type ExplicitPath,
  type Policy,
  type PolicyId,
  type Settings,
} from '../policy.js';
import type { Dataplane, MetricType } from '../topology/model.js';
import { CANDIDATE } from './places.js';
import { readAffinities } from './read-topology.js';
import { readSid } from './sids.js';

export const DISJOINTNESS_TYPES: ReadonlyMap<string, Disjointness['type']> = new Map(
  (['link', 'node', 'srlg', 'srlg-node'] as const).map((type) => [
    `ietf-sr-policy-types:path-disjointness-${type}`,
    type,
  ]),
);

export function readSettings(attributes: Cursor | undefined): Settings {
  if (!attributes) return DEFAULT_SETTINGS;
  const rules = Array.from(attributes.all('explicit-binding-sid-rules'), (entry) => entry.text('rule'));
  return {
    enforceSrlb: rules.includes('enforce-srlb'),
    fallbackDynamic: rules.includes('fallback-dynamic'),
    preferInstalledPath: attributes.flag('signalbox-sr:prefer-installed-path'),
    searchLimit: attributes.number('signalbox-sr:search-limit') ?? DEFAULT_SETTINGS.searchLimit,
  };
}

export function readPolicyId(policy: Cursor): PolicyId {
  return { color: policy.number('color') ?? 0, endpoint: policy.text('endpoint') ?? '' };
}

export function readPolicy(policy: Cursor): Policy {
  return {
    ...readPolicyId(policy),
    name: policy.text('name'),
    adminUp: policy.text('admin-state') !== 'DOWN',
    priority: policy.number('priority') as number,
    dropUponInvalid: policy.flag('signalbox-sr:drop-upon-invalid'),
    bindingSid: readBindingSid(policy),
    candidates: Array.from(policy.all(CANDIDATE), readCandidate),
  };
}

export function readCandidateId(candidate: Cursor): CandidateId {
  return {
    protocolOrigin: candidate.text('protocol-origin') as Candidate['protocolOrigin'],
    originator: candidate.text('originator') ?? '',
    discriminator: candidate.number('discriminator') ?? 0,
  };
}

function readBindingSid(owner: Cursor): BindingSidRequest {
  return {
    value: readSid(owner.get('binding-sid/value')?.value),
    dataplane: owner.text('binding-sid/dataplane') as Dataplane | undefined,
  };
}

/** A path with neither case of the choice is an explicit one whose last segment list is gone. */
function readCandidate(candidate: Cursor): Candidate {
  return {
    ...readCandidateId(candidate),
    name: candidate.text('name'),
    preference: candidate.number('preference') as number,
    bindingSid: readBindingSid(candidate),
    path: readDynamic(candidate) ?? readExplicit(candidate),
  };
}

function readExplicit(candidate: Cursor): ExplicitPath {
  const lists = Array.from(candidate.all('segment-lists/segment-list'), (list) => ({
    name: list.text('name-ref') ?? '',
    weight: list.number('weight') as number,
  }));
  return { kind: 'explicit', lists };
}

function readDynamic(candidate: Cursor): DynamicPath | undefined {
  // A non-presence container is there whenever its case is in use.
  const constraints = candidate.get('constraints');
  if (!constraints) return undefined;
  return {
    kind: 'dynamic',
    dataplane: (candidate.text('sid-dataplane-type') ?? 'mpls') as Dataplane,
    metricType: candidate.text('signalbox-sr:metric-type') as MetricType | undefined,
    affinities: readAffinities(constraints.get('affinities')),
    bounds: {
      igp: constraints.number('bounds/igp-metric-bound'),
      te: constraints.number('bounds/te-metric-bound'),
      latency: constraints.number('bounds/latency-metric-bound'),
      segments: constraints.number('bounds/segment-bound'),
    },
    algorithm: constraints.number('segment-rules/sid-algorithm'),
    disjointness: readDisjointness(constraints),
  };
}

function readDisjointness(constraints: Cursor): Disjointness | undefined {
  const group = constraints.number('disjoint-path/group-id');
  if (group === undefined) return undefined;
  const type = DISJOINTNESS_TYPES.get(constraints.text('disjoint-path/disjointness-type') ?? '') ?? 'link';
  return { group, subgroup: constraints.number('disjoint-path/subgroup-id'), type };
}

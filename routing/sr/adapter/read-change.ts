import type { Change, Cursor } from '../../../yang/index.js';
import type { Policy, PolicyId, Segment, SegmentList } from '../policy.js';
import type { Topology } from '../topology/model.js';
import type { SrChange } from '../update.js';
import { AFFINITY, ATTRIBUTES, NETWORK, POLICY, SEGMENT, SEGMENT_LIST } from './places.js';
import { readPolicy, readPolicyId, readSettings } from './read-policy.js';
import { readSegment } from './read-segment.js';

/** What a change of a valid tree means to the engine. Policies and lists are read as they are asked for. */
export function readChange(change: Change, topology: Topology, now: Date): SrChange {
  const networksChanged = change.touches(NETWORK) || change.touches(AFFINITY);
  return {
    now,
    topology: networksChanged ? topology : undefined,
    settings: change.touches(ATTRIBUTES) ? readSettings(change.after?.get(ATTRIBUTES)) : undefined,
    segmentLists: changedLists(change),
    policies: changedPolicies(change),
    removed: removedPolicies(change),
  };
}

function readSegmentList(list: Cursor): SegmentList {
  return Array.from(list.all(SEGMENT), (segment) => readSegment(segment) as Segment);
}

function* changedLists(change: Change): Generator<[string, SegmentList | undefined]> {
  for (const { cursor, after } of change.at(SEGMENT_LIST)) {
    yield [cursor.text('name') ?? '', after && readSegmentList(after)];
  }
}

function* changedPolicies(change: Change): Generator<Policy> {
  for (const { after } of change.at(POLICY)) if (after) yield readPolicy(after);
}

function* removedPolicies(change: Change): Generator<PolicyId> {
  for (const { cursor, after } of change.at(POLICY)) if (!after) yield readPolicyId(cursor);
}

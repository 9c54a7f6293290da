import { SortedMap } from '../../base/index.js';
import { compareValues } from '../../yang/index.js';
import { Relation } from '../shared/index.js';
import { otherSpelling } from './addresses.js';
import { type Bindings, NO_BINDINGS } from './binding/ledger.js';
import { policyKey } from './order.js';
import { DEFAULT_SETTINGS, type PolicyId, type SegmentList, type Settings } from './policy.js';
import type { PolicyState } from './result.js';
import { NO_TOPOLOGY } from './topology/model.js';
import { Network } from './topology/network.js';

/** All that the headend knows. It never changes: `update` gives a new state that shares most of it. */
export interface SrState {
  readonly network: Network;
  readonly settings: Settings;
  readonly segmentLists: SortedMap<string, SegmentList>;
  /** By `policyKey`, and so by color and then endpoint. */
  readonly policies: SortedMap<string, PolicyState>;
  readonly listUsers: Relation;
  readonly groupMembers: Relation;
  readonly bindings: Bindings;
  readonly updatedAt: Date;
}

export const EMPTY_STATE: SrState = {
  network: new Network(NO_TOPOLOGY),
  settings: DEFAULT_SETTINGS,
  segmentLists: new SortedMap<string, SegmentList>(undefined, compareValues),
  policies: new SortedMap<string, PolicyState>(undefined, compareValues),
  listUsers: new Relation(),
  groupMembers: new Relation(),
  bindings: NO_BINDINGS,
  updatedAt: new Date(0),
};

export function findPolicy(state: SrState, id: PolicyId): PolicyState | undefined {
  return state.policies.get(policyKey(id));
}

/** The policies of a color to an address: the one that spells it so, then the one that has its other spelling. */
export function findPoliciesTo(state: SrState, color: number, address: string): PolicyState[] {
  return [address, otherSpelling(address)].flatMap(
    (endpoint) => (endpoint !== undefined && findPolicy(state, { color, endpoint })) || [],
  );
}

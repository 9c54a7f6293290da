// The configuration that the state of an SR policy tells of.
import { mention } from '../../../datastore/index.js';
import type { Cursor, InstancePath, Schema, Value } from '../../../yang/index.js';
import { rootOf } from '../../../yang/index.js';
import { groupOf } from '../evaluator.js';
import type { Candidate, CandidateId, Policy } from '../policy.js';
import type { CandidateState, Hop, PolicyState, ValidPath } from '../result.js';
import { findPolicy, type SrState } from '../state.js';
import type { Sid } from '../topology/model.js';
import { ATTRIBUTES, CANDIDATE, LINK, NETWORK, NODE, POLICY, SEGMENT_LIST } from './places.js';
import { networksWithHeadend } from './read-topology.js';

/** A schema path below a policy, and the keys of the lists on the way. */
export type PolicyPart = readonly [place: string, ...keys: Value[]];

const ours = (...names: string[]): string[] => names.map((name) => `signalbox-sr:${name}`);

const NODE_SIDS = ours('sid-index', 'prefix-sid', 'srgb', 'locator');
const LINK_SIDS = ours('adjacency-sid', 'reverse-adjacency-sid', 'end-x-sid');
const LINK_METRICS = ours('igp-metric', 'te-metric', 'latency');
const LINK_ENDS = ['source/source-node', 'destination/dest-node'];
const LINK_ADDRESSES = ours(
  'local-ipv4-address',
  'remote-ipv4-address',
  'local-ipv6-address',
  'remote-ipv6-address',
);
const ROUTER_IDS = ours('router-id', 'ipv6-router-id');
const DYNAMIC_PATH = ['constraints', 'sid-dataplane-type', 'signalbox-sr:metric-type'];
const LIST_REFERENCE = 'segment-lists/segment-list';
const SID_VALUE = 'binding-sid/value';
const DISJOINTNESS = 'constraints/disjoint-path';

/** A larger group is mentioned as all policies, since every member's state would otherwise list every other. */
const MOST_GROUP_MEMBERS = 16;

export function candidatePart(
  { protocolOrigin, originator, discriminator }: CandidateId,
  place: string,
): PolicyPart {
  return [`${CANDIDATE}/${place}`, protocolOrigin, originator, discriminator];
}

export function mentionParts(
  schema: Schema,
  { color, endpoint }: Pick<Policy, 'color' | 'endpoint'>,
  parts: readonly PolicyPart[],
): InstancePath[] {
  return parts.flatMap(([place, ...keys]) => mention(schema, `${POLICY}/${place}`, color, endpoint, ...keys));
}

/** The leaves that ask for a binding SID. The policy's own always counts, so that a gap says nothing of its value. */
export function partsSpecifying({ candidates }: Policy, sid: Sid | undefined): PolicyPart[] {
  const askers = candidates.filter(({ bindingSid }) => sid !== undefined && bindingSid.value === sid);
  return [[SID_VALUE], ...askers.map((candidate) => candidatePart(candidate, SID_VALUE))];
}

function* mentionHolder(schema: Schema, state: SrState, sid: Sid | undefined): Generator<InstancePath> {
  const id = sid === undefined ? undefined : state.bindings.holders.get(sid);
  const holder = id && findPolicy(state, id)?.policy;
  if (!holder) yield* mention(schema, POLICY);
  else yield* mentionParts(schema, holder, [['binding-sid/allocated-sid'], ...partsSpecifying(holder, sid)]);
}

function* mentionHolders(schema: Schema, state: SrState, { alerts }: PolicyState): Generator<InstancePath> {
  for (const { sid, reason } of alerts) {
    if (reason === 'color-endpoint-conflict') yield* mentionHolder(schema, state, sid);
  }
}

function* mentionGroup(schema: Schema, state: SrState, group: string | undefined): Generator<InstancePath> {
  const keys = group === undefined ? [] : state.groupMembers.membersOf(group, MOST_GROUP_MEMBERS + 1);
  if (keys.length > MOST_GROUP_MEMBERS)
    return yield* mention(schema, `${POLICY}/${CANDIDATE}/${DISJOINTNESS}`);
  for (const key of keys) {
    const { policy } = state.policies.get(key) as PolicyState;
    const members = policy.candidates.filter((candidate) => groupOf(policy, candidate) === group);
    const parts = members.map((member) => candidatePart(member, DISJOINTNESS));
    yield* mentionParts(schema, policy, parts);
  }
}

/** The other policies that a policy's reasons and warnings may name: they hold its binding SID, or share its group. */
export function mentionRivals(schema: Schema, state: SrState, own: PolicyState): InstancePath[] {
  const groups = own.candidates.map(({ candidate, path }) =>
    path.valid ? undefined : groupOf(own.policy, candidate),
  );
  return [
    ...mentionHolders(schema, state, own),
    ...[...new Set(groups)].flatMap((group) => [...mentionGroup(schema, state, group)]),
  ];
}

/** The mentions of each piece of one policy's state. */
export class PolicyMentions {
  private readonly schema: Schema;
  private networks: readonly Cursor[] | undefined;

  constructor(
    private readonly root: Cursor,
    private readonly state: SrState,
    private readonly own: PolicyState,
  ) {
    this.schema = rootOf(root.schema);
  }

  parts(...parts: PolicyPart[]): InstancePath[] {
    return mentionParts(this.schema, this.own.policy, parts);
  }

  *bindingSid(): Generator<InstancePath> {
    const { policy, binding } = this.own;
    yield* this.parts(...partsSpecifying(policy, binding?.sid));
    // A dynamic SRv6 SID lies in a locator of the headend.
    if (binding?.mode === 'dynamic' && typeof binding.sid === 'string')
      yield* this.inTopology(NODE, ours('locator'), this.state.network.headend?.node.id);
  }

  /** A reason or a warning may quote anything that the path was worked out from. */
  *explanation({ candidate, path, notSelected }: CandidateState): Generator<InstancePath> {
    const [network] = this.headendNetworks();
    yield* network ? [network.path()] : mention(this.schema, `${NETWORK}/signalbox-sr:headend`);
    yield* this.pathOf(candidate);
    if (!path.valid) yield* mentionGroup(this.schema, this.state, groupOf(this.own.policy, candidate));
    if (notSelected !== undefined && notSelected !== 'invalid-binding-sid') return;
    for (const { sid } of this.own.alerts) yield* this.parts(...partsSpecifying(this.own.policy, sid));
    yield* mentionHolders(this.schema, this.state, this.own);
  }

  node(id: string): InstancePath[] {
    return this.inTopology(NODE, ['node-id'], id);
  }

  link(id: string): InstancePath[] {
    return this.inTopology(LINK, ['link-id'], id);
  }

  neighbor({ link, to }: Hop): InstancePath[] {
    return [...this.node(to), ...this.inTopology(LINK, LINK_ENDS, link)];
  }

  neighborAddress({ link, to }: Hop): InstancePath[] {
    return [...this.inTopology(NODE, ROUTER_IDS, to), ...this.inTopology(LINK, LINK_ADDRESSES, link)];
  }

  outgoingInterface({ link }: Hop, name: string): InstancePath[] {
    return [
      ...mention(this.schema, '/ietf-interfaces:interfaces/interface/name', name),
      ...this.inTopology(LINK, ['source/source-tp', 'destination/dest-tp'], link),
    ];
  }

  *metric({ hops }: ValidPath): Generator<InstancePath> {
    for (const { link } of hops) yield* this.inTopology(LINK, LINK_METRICS, link);
  }

  listName(candidate: Candidate, name: string): InstancePath[] {
    return [
      ...this.parts([...candidatePart(candidate, `${LIST_REFERENCE}/name-ref`), name]),
      ...mention(this.schema, `${SEGMENT_LIST}/name`, name),
    ];
  }

  /** Each weight is scaled against those of the other lists. */
  weights(candidate: Candidate): InstancePath[] {
    return candidate.path.kind === 'explicit'
      ? this.parts(candidatePart(candidate, `${LIST_REFERENCE}/weight`))
      : [];
  }

  segments(list: string | undefined): InstancePath[] {
    return list === undefined ? [] : mention(this.schema, `${SEGMENT_LIST}/segments`, list);
  }

  /** The SIDs of the nodes and links on the way, or of all where the way is not known. */
  *sids({ hops, computed, selfContained }: ValidPath): Generator<InstancePath> {
    const isKnown = computed !== undefined || selfContained;
    for (const hop of isKnown ? hops : [undefined]) {
      yield* this.inTopology(NODE, NODE_SIDS, hop?.to);
      yield* this.inTopology(LINK, LINK_SIDS, hop?.link);
    }
  }

  private *pathOf(candidate: Candidate): Generator<InstancePath> {
    const { path } = candidate;
    if (path.kind === 'explicit') {
      yield* this.parts(candidatePart(candidate, LIST_REFERENCE));
      for (const { name } of path.lists) yield* mention(this.schema, SEGMENT_LIST, name);
      return;
    }
    yield* this.parts(...DYNAMIC_PATH.map((place) => candidatePart(candidate, place)));
    yield* mention(this.schema, `${ATTRIBUTES}/affinity-map`);
  }

  /** Leaves of one node or link of the headend's network, or without an id, of every one. */
  private inTopology(list: string, leaves: readonly string[], id: string | undefined): InstancePath[] {
    const keys = id === undefined ? [] : [id];
    return this.headendNetworks().flatMap((network) =>
      leaves.flatMap((leaf) => mention(network, `${list}/${leaf}`, ...keys)),
    );
  }

  private headendNetworks(): readonly Cursor[] {
    this.networks ??= networksWithHeadend(this.root);
    return this.networks;
  }
}

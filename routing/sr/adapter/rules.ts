// What the SR modules accept but could not take effect.

import { due, type Work } from '../../../base/index.js';
import { type Rule, refuse } from '../../../validation/index.js';
import type { Cursor, Report } from '../../../yang/index.js';
import { originatorValue } from '../addresses.js';
import { hasSameNames } from '../topology/effect.js';
import { type Element, faultsOf } from '../topology/faults.js';
import { FIRST_LABEL } from '../topology/labels.js';
import { dataplaneOf } from '../topology/model.js';
import { AFFINITY, CANDIDATE, LINK, NETWORK, NODE, POLICY, SEGMENT, SEGMENT_LIST } from './places.js';
import { DISJOINTNESS_TYPES, readCandidateId } from './read-policy.js';
import { readSegment } from './read-segment.js';
import { NO_READING, networksWithHeadend, readTopology, type TopologyReading } from './read-topology.js';
import { readSid, whyNoSid } from './sids.js';

const segmentsRule: Rule<void> = {
  *check(change, report): Work {
    for (const { after } of change.at(`${SEGMENT_LIST}/${SEGMENT}`)) {
      const segment = after && readSegment(after);
      if (after && typeof segment === 'string') refuse(report, after, segment);
      if (due()) yield;
    }
  },
};

const policiesRule: Rule<void> = {
  *check(change, report): Work {
    for (const { after } of change.at(POLICY)) {
      if (after) checkPolicy(after, report);
      if (due()) yield;
    }
  },
};

function checkPolicy(policy: Cursor, report: Report): void {
  if (policy.text('endpoint')?.includes('%')) {
    refuse(report, policy, 'its endpoint has a zone, which means nothing to other nodes');
  }
  checkBindingSid(policy, report);
  const seen = new Map<string, Cursor>();
  for (const candidate of policy.all(CANDIDATE)) {
    checkBindingSid(candidate, report);
    checkDisjointness(candidate, report);
    // RFC 9256 §2.4: the originator is a number, which has many spellings.
    const { protocolOrigin, originator, discriminator } = readCandidateId(candidate);
    const value = originatorValue(originator);
    const identity = `${protocolOrigin} ${value} ${discriminator}`;
    const rival = seen.get(identity);
    if (value === undefined) {
      refuse(report, candidate, 'its originator must be ASN:address, such as 64511:192.0.2.1 or 0:0.0.0.0');
    } else if (rival) {
      const why = `it is the same path as the one whose originator is spelt "${rival.text('originator')}"`;
      refuse(report, candidate, why, rival);
    } else seen.set(identity, candidate);
  }
}

function checkBindingSid(owner: Cursor, report: Report): void {
  const leaf = owner.get('binding-sid/value');
  if (!leaf) return;
  const sid = readSid(leaf.value);
  const dataplane = owner.text('binding-sid/dataplane');
  if (sid === undefined) refuse(report, leaf, whyNoSid(leaf.value));
  else if (typeof sid === 'number' && sid < FIRST_LABEL)
    refuse(report, leaf, `${leaf.value} is a reserved label`);
  else if (dataplane !== undefined && dataplane !== dataplaneOf(sid)) {
    const why = `${leaf.value} is an ${dataplaneOf(sid)} SID, but the dataplane is ${dataplane}`;
    refuse(report, leaf, why, owner.get('binding-sid/dataplane'));
  }
}

function checkDisjointness(candidate: Cursor, report: Report): void {
  const disjoint = candidate.get('constraints/disjoint-path');
  if (!disjoint || disjoint.implicit) return;
  const type = disjoint.text('disjointness-type');
  if (!disjoint.get('group-id')) refuse(report, disjoint, 'it needs a group-id, to say which paths to avoid');
  if (type !== undefined && !DISJOINTNESS_TYPES.has(type))
    refuse(report, disjoint, `${type} is not supported`);
}

/** It returns the topology that it has read, so that the application need not read it again. */
export const TOPOLOGY_RULE: Rule<TopologyReading> = {
  *check(change, report, valid = NO_READING): Work<TopologyReading> {
    if (!change.touches(NETWORK) && !change.touches(AFFINITY)) return valid;
    for (const { after } of change.at(`${NETWORK}/${NODE}`)) {
      if (after) checkSidIndex(after, report);
      if (due()) yield;
    }
    const [network, ...others] = networksWithHeadend(change.after);
    if (!network) return NO_READING;
    for (const other of others) {
      refuse(
        report,
        other,
        `only one network may have a headend, and "${network.text('network-id')}" has`,
        network,
      );
    }
    const reading = yield* readTopology(network, valid);
    if (hasSameNames(valid.topology, reading.topology)) return reading;
    const entryOf = (element: Element): Cursor =>
      network.entry('source' in element ? LINK : NODE, element.id) ?? network;
    for (const { element, problem, rival } of faultsOf(reading.topology)) {
      refuse(report, entryOf(element), `it ${problem}`, rival && entryOf(rival));
    }
    return reading;
  },
};

function checkSidIndex(node: Cursor, report: Report): void {
  if (!node.get('signalbox-sr:sid-index')) return;
  const address = node.text('signalbox-sr:router-id') ?? node.text('signalbox-sr:ipv6-router-id');
  if (address === undefined) refuse(report, node, 'it has a sid-index, but no router-id for it to stand for');
  else if (node.entry('signalbox-sr:prefix-sid', address, 0)) {
    refuse(report, node, `both its sid-index and a prefix-sid are for ${address} and algorithm 0`);
  }
}

export const SR_RULES: readonly Rule[] = [TOPOLOGY_RULE, segmentsRule, policiesRule];

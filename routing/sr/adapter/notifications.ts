import type { Notification, NotificationMentions } from '../../../datastore/index.js';
import { mention } from '../../../datastore/index.js';
import type { JsonObject } from '../../../yang/index.js';
import type { SrEvent } from '../events.js';
import { type Candidate, type PolicyId, PROTOCOL_ORIGINS } from '../policy.js';
import { dataplaneOf } from '../topology/model.js';
import { candidatePart, mentionParts, type PolicyPart, partsSpecifying } from './mentions.js';
import { downReasonValue } from './operational.js';
import { NETWORK, NODE } from './places.js';
import { sidValue } from './sids.js';

const NAME: readonly PolicyPart[] = [['name']];
const KEY: readonly PolicyPart[] = [['color']];
const OPER_STATE: readonly PolicyPart[] = [['oper-state']];
const DOWN_REASON: readonly PolicyPart[] = [['admin-state'], ['signalbox-sr:down-reason']];

/** The function keeps only the policy's keys, so that the replay log keeps no policy. */
function within(
  { color, endpoint }: PolicyId,
  parts: readonly PolicyPart[],
  elsewhere?: string,
): NotificationMentions {
  return (schema) => [
    ...mentionParts(schema, { color, endpoint }, parts),
    ...(elsewhere ? mention(schema, elsewhere) : []),
  ];
}

export function notificationOf(event: SrEvent): Notification {
  const { policy } = event;
  const { name, color, endpoint } = policy;
  const notification = (
    type: string,
    content: JsonObject,
    subject: readonly PolicyPart[],
    memberMentions: Notification['memberMentions'],
  ): Notification => ({
    name: `ietf-sr-policy:sr-policy-${type}-event`,
    content: { 'policy-color-ref': color, 'policy-endpoint-ref': endpoint, ...content },
    mentions: within(policy, subject),
    memberMentions,
  });
  const leavesOf = (candidate: Candidate, ...leaves: string[]): NotificationMentions =>
    within(
      policy,
      leaves.map((leaf) => candidatePart(candidate, leaf)),
    );
  switch (event.kind) {
    case 'binding-sid-mismatch': {
      const { existing, conflicting } = event;
      const values = [existing, conflicting].map(({ candidate }) =>
        candidatePart(candidate, 'binding-sid/value'),
      );
      // The SID in use may be a dynamic one from the headend's locator.
      const locators =
        typeof existing.sid === 'string' ? `${NETWORK}/${NODE}/signalbox-sr:locator` : undefined;
      const inUse = [['binding-sid/allocated-sid'] as const, ...partsSpecifying(policy, existing.sid)];
      return notification(
        'candidate-path-binding-sid-mismatch',
        {
          'existing-candidate-path-protocol-origin-ref': existing.candidate.protocolOrigin,
          'existing-candidate-path-preference-ref': existing.candidate.preference,
          'existing-candidate-path-binding-sid-dataplane-ref': dataplaneOf(existing.sid),
          'existing-candidate-path-binding-sid-value-ref': sidValue(existing.sid),
          'conflicting-candidate-path-protocol-origin':
            PROTOCOL_ORIGINS[conflicting.candidate.protocolOrigin],
          'conflicting-candidate-path-preference': conflicting.candidate.preference,
          'conflicting-candidate-path-binding-sid-dataplane': dataplaneOf(conflicting.sid),
          'conflicting-candidate-path-binding-sid-value': sidValue(conflicting.sid),
        },
        values,
        {
          'existing-candidate-path-preference-ref': leavesOf(existing.candidate, 'preference'),
          'existing-candidate-path-binding-sid-dataplane-ref': within(policy, [
            ['binding-sid'],
            candidatePart(existing.candidate, 'binding-sid'),
          ]),
          'existing-candidate-path-binding-sid-value-ref': within(policy, inUse, locators),
          'conflicting-candidate-path-preference': leavesOf(conflicting.candidate, 'preference'),
          'conflicting-candidate-path-binding-sid-dataplane': leavesOf(conflicting.candidate, 'binding-sid'),
        },
      );
    }
    case 'binding-sid-unavailable': {
      const { sid, reason } = event.alert;
      return notification(
        'binding-sid-unavailable',
        {
          'policy-name-ref': name,
          'policy-binding-sid-value-ref': sid === undefined ? undefined : sidValue(sid),
          reason: `ietf-sr-policy-types:binding-sid-${reason}`,
        },
        KEY,
        {
          'policy-name-ref': within(policy, NAME),
          'policy-binding-sid-value-ref': within(policy, partsSpecifying(policy, sid)),
        },
      );
    }
    case 'candidate-path-change':
      return notification(
        'candidate-path-change',
        {
          'policy-name-ref': name,
          'existing-preference': event.from.preference,
          'new-preference': event.to.preference,
        },
        KEY,
        {
          'policy-name-ref': within(policy, NAME),
          'existing-preference': leavesOf(event.from, 'preference', 'is-best-candidate-path'),
          'new-preference': leavesOf(event.to, 'preference', 'is-best-candidate-path'),
        },
      );
    case 'oper-state-change':
      return notification(
        'oper-state-change',
        {
          'policy-name-ref': name,
          'policy-new-oper-state': event.downReason ? 'DOWN' : 'UP',
          'policy-down-reason': downReasonValue(event.downReason),
        },
        OPER_STATE,
        { 'policy-name-ref': within(policy, NAME), 'policy-down-reason': within(policy, DOWN_REASON) },
      );
  }
}

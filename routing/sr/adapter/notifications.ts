import type { Notification } from '../../../datastore/application.js';
import type { JsonObject } from '../../../yang/value.js';
import type { SrEvent } from '../events.js';
import { PROTOCOL_ORIGINS } from '../policy.js';
import { dataplaneOf } from '../topology/model.js';
import { downReasonValue } from './operational.js';
import { sidValue } from './sids.js';

export function notificationOf(event: SrEvent): Notification {
  const { name, color, endpoint } = event.policy;
  const notification = (type: string, content: JsonObject): Notification => ({
    name: `ietf-sr-policy:sr-policy-${type}-event`,
    content: { 'policy-color-ref': color, 'policy-endpoint-ref': endpoint, ...content },
  });
  switch (event.kind) {
    case 'binding-sid-mismatch': {
      const { existing, conflicting } = event;
      return notification('candidate-path-binding-sid-mismatch', {
        'existing-candidate-path-protocol-origin-ref': existing.candidate.protocolOrigin,
        'existing-candidate-path-preference-ref': existing.candidate.preference,
        'existing-candidate-path-binding-sid-dataplane-ref': dataplaneOf(existing.sid),
        'existing-candidate-path-binding-sid-value-ref': sidValue(existing.sid),
        'conflicting-candidate-path-protocol-origin': PROTOCOL_ORIGINS[conflicting.candidate.protocolOrigin],
        'conflicting-candidate-path-preference': conflicting.candidate.preference,
        'conflicting-candidate-path-binding-sid-dataplane': dataplaneOf(conflicting.sid),
        'conflicting-candidate-path-binding-sid-value': sidValue(conflicting.sid),
      });
    }
    case 'binding-sid-unavailable': {
      const { sid, reason } = event.alert;
      return notification('binding-sid-unavailable', {
        'policy-name-ref': name,
        'policy-binding-sid-value-ref': sid === undefined ? undefined : sidValue(sid),
        reason: `ietf-sr-policy-types:binding-sid-${reason}`,
      });
    }
    case 'candidate-path-change':
      return notification('candidate-path-change', {
        'policy-name-ref': name,
        'existing-preference': event.from.preference,
        'new-preference': event.to.preference,
      });
    case 'oper-state-change':
      return notification('oper-state-change', {
        'policy-name-ref': name,
        'policy-new-oper-state': event.downReason ? 'DOWN' : 'UP',
        'policy-down-reason': downReasonValue(event.downReason),
      });
  }
}

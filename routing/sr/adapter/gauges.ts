// What monitoring is told of the SR policies. They are counted, since a headend may have too many for a series each.

import type { Gauge } from '../../../datastore/index.js';
import { activePath, type PolicyState } from '../result.js';
import type { SrState } from '../state.js';

const CONDITIONS = ['up', 'cut', 'down', 'admin-down'] as const;

/** A list of labels stays up when an outage cuts it after its first segment (RFC 9256 §5.1). */
function conditionOf(policy: PolicyState): (typeof CONDITIONS)[number] {
  if (!policy.policy.adminUp) return 'admin-down';
  if (policy.downReason !== undefined) return 'down';
  return activePath(policy)?.loss === 'all' ? 'cut' : 'up';
}

export const SR_GAUGES: readonly Gauge<SrState>[] = [
  {
    name: 'sr_policies',
    help: 'SR policies by state. One that is cut is up at the headend, and loses all its traffic further on.',
    labels: ['state'],
    read({ policies }) {
      const conditions = policies.valuesArray().map(conditionOf);
      return CONDITIONS.map((state) => [conditions.filter((each) => each === state).length, state]);
    },
  },
];

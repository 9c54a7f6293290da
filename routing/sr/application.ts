import type { Work } from '../../base/index.js';
import type { Application } from '../../datastore/index.js';
import type { ModuleRequest } from '../../yang/index.js';
import { adviceFor } from './adapter/advice.js';
import { SR_GAUGES } from './adapter/gauges.js';
import { notificationOf } from './adapter/notifications.js';
import { SR_SOURCES } from './adapter/operational.js';
import { readChange } from './adapter/read-change.js';
import { bindingsToStore, storedBinding } from './adapter/remembered.js';
import { SR_RULES, TOPOLOGY_RULE } from './adapter/rules.js';
import { eventsBetween } from './events.js';
import type { PolicyId } from './policy.js';
import type { Binding } from './result.js';
import { EMPTY_STATE, type SrState } from './state.js';
import { update } from './update.js';

const MODULES: readonly ModuleRequest[] = [
  { name: 'ietf-interfaces' },
  { name: 'iana-if-type' },
  { name: 'ietf-routing' },
  { name: 'ietf-routing-types' },
  { name: 'ietf-network' },
  { name: 'ietf-network-topology' },
  { name: 'ietf-sr-policy' },
  { name: 'ietf-sr-policy-types' },
  { name: 'signalbox-sr' },
  { name: 'signalbox-sr-deviations' },
  {
    name: 'signalbox-routing-deviations',
    onlyWith: ['ietf-routing@2018-03-13', 'ietf-interfaces@2018-02-20'],
  },
];

/** Runs ietf-sr-policy as the headend of the configured topology would. */
export function createSrApplication(): Application<SrState> {
  return {
    name: 'sr',
    modules: MODULES,
    rules: SR_RULES,
    *prepare({ change, previous = EMPTY_STATE, remembered, now, madeBy }): Work<SrState> {
      const changes = readChange(change, madeBy(TOPOLOGY_RULE).topology, now);
      const restored = (policy: PolicyId): Binding | undefined => storedBinding(remembered, policy);
      return yield* update(previous, { restored, ...changes });
    },
    remember(before, after, remembered) {
      if (before) return bindingsToStore(before, after);
      // A start may load another configuration than the last, whose binding SIDs must then be forgotten.
      const forgotten = Array.from(remembered.keys(), (key) => [key, undefined] as const);
      return new Map([...forgotten, ...bindingsToStore(EMPTY_STATE, after)]);
    },
    // What comes up at a start has not changed.
    applied: (before, after) => (before ? eventsBetween(before, after).map(notificationOf) : []),
    advise: (state, job, root) => job.run(adviceFor(state, root)),
    sources: SR_SOURCES,
    gauges: SR_GAUGES,
  };
}

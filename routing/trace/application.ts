import type { Work } from '../../base/index.js';
import { type Application, chosenSnapshot } from '../../datastore/index.js';
import type { PolicyState } from '../policy/index.js';
import type { TunnelState } from '../tunnel/index.js';
import { traceRoute } from './trace-route.js';

/** Offers `trace-route` over the states of the others. It has no configuration, and so no state. */
export function createTraceApplication(
  policy: Application<PolicyState>,
  tunnel: Application<TunnelState>,
): Application<void> {
  return {
    name: 'trace',
    modules: [{ name: 'signalbox-trace' }],
    *prepare(): Work {},
    rpcs: [
      {
        name: 'signalbox-trace:trace-route',
        async run(input, context) {
          const snapshot = await chosenSnapshot(input, context);
          const states = { policy: snapshot.stateOf(policy), tunnel: snapshot.stateOf(tunnel) };
          return traceRoute(input, states, context);
        },
      },
    ],
  };
}

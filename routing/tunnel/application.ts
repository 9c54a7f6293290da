import type { Work } from '../../base/index.js';
import { type Application, chosenSnapshot, ReaderRights } from '../../datastore/index.js';
import type { Cursor, ModuleRequest } from '../../yang/index.js';
import type { PolicyState } from '../policy/index.js';
import type { SrState } from '../sr/index.js';
import { adviceFor } from './adapter/advice.js';
import { TUNNEL_SOURCES } from './adapter/operational.js';
import { TUNNEL_RULE } from './adapter/rule.js';
import { selectTunnel } from './adapter/select-tunnel.js';
import type { TunnelState } from './state.js';

const MODULES: readonly ModuleRequest[] = [
  { name: 'bgp' },
  { name: 'tunnel-management' },
  { name: 'signalbox-tunnel' },
  { name: 'signalbox-tunnel-deviations' },
];

type RootedState = TunnelState & { readonly root: Cursor };

/** Runs tunnel-management. Selectors use the prefix sets of `policy`, and tunnels follow the policies of `sr`. */
export function createTunnelApplication(
  policy: Application<PolicyState>,
  sr: Application<SrState>,
): Application<RootedState> {
  const application: Application<RootedState> = {
    name: 'tunnel',
    modules: MODULES,
    after: [policy.name, sr.name],
    rules: [TUNNEL_RULE],
    *prepare({ change, stateOf, madeBy }): Work<RootedState> {
      yield;
      return {
        root: change.cursor,
        catalog: madeBy(TUNNEL_RULE),
        sr: stateOf(sr),
        prefixSets: stateOf(policy).libraries.ietf.prefixSets,
      };
    },
    advise: (state, job) => job.run(adviceFor(state.root, state)),
    sources: TUNNEL_SOURCES,
    rpcs: [
      {
        name: 'signalbox-tunnel:select-tunnel',
        async run(input, context) {
          const snapshot = await chosenSnapshot(input, context);
          const rights = new ReaderRights(snapshot.root, context.access);
          return context.job.run(selectTunnel(input, snapshot.stateOf(application), rights));
        },
      },
    ],
  };
  return application;
}

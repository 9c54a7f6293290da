import { SharedWork } from '../../base/index.js';
import type { StateSource } from '../../datastore/index.js';
import { type Application, chosenSnapshot } from '../../datastore/index.js';
import { rootOf } from '../../yang/index.js';
import type { FileLimits } from '../shared/index.js';
import { AdviceKeeper, type Analyse, adviceSource, findAdvice } from './adapter/advice.js';
import { checkBudget } from './adapter/budget.js';
import { evaluateRoute } from './adapter/evaluate-route.js';
import { POLICY_MODULES } from './adapter/modules.js';
import { PolicyRule } from './adapter/rule.js';
import { type CountedState, Counter } from './contexts/counter.js';
import { RoutesDirectory } from './contexts/directory.js';
import { getContextRoutes } from './contexts/get-routes.js';
import { contextSources } from './contexts/providers.js';
import { Reloader } from './contexts/reload.js';
import {
  type Files,
  type Reload,
  tablesAfter,
  type VrpSource,
  vrpsAfter,
  withReload,
} from './contexts/tables.js';
import { policyGauges } from './metrics.js';
import { MODEL_NAMES } from './model.js';
import { getBestPath } from './ribs/best-path.js';
import type { PolicyState } from './state.js';

export interface PolicyOptions {
  /** Where the route tables of policy contexts are. */
  readonly routesDir?: string | undefined;
  readonly limits?: FileLimits | undefined;
  /** For an offline command: they stand in for the configuration's vrp-file. */
  readonly givenVrps?: VrpSource | undefined;
  readonly analyse?: Analyse | undefined;
}

/** RFC 9067 §5: our conditions see what earlier actions have changed. */
const MATCH_MODIFIED_ATTRIBUTES: StateSource<PolicyState> = {
  parent: '/ietf-routing-policy:routing-policy/policy-definitions',
  children: ['match-modified-attributes'],
  read: () => ({ 'match-modified-attributes': true }),
  *changes() {
    yield;
    return [];
  },
};

export function createPolicyApplication({
  routesDir,
  limits,
  givenVrps,
  analyse,
}: PolicyOptions = {}): Application<PolicyState> {
  const ietf = new PolicyRule('ietf');
  const openconfig = new PolicyRule('openconfig');
  const directory = new RoutesDirectory(routesDir, limits);
  const reloader = new Reloader(directory);
  const counter = new Counter();
  const keeper = new AdviceKeeper(analyse);
  const application: Application<CountedState, Reload> = {
    name: 'policy',
    modules: POLICY_MODULES,
    rules: [ietf, openconfig],
    *prepare({ change, previous, inputs, restoring, madeBy }) {
      if (previous && inputs.length > 0) {
        const files = inputs.reduce<Files>(withReload, previous);
        return files === previous ? previous : counter.withCounts({ ...previous, ...files });
      }
      const libraries = { ietf: madeBy(ietf).library, openconfig: madeBy(openconfig).library };
      for (const model of restoring ? [] : MODEL_NAMES)
        checkBudget(rootOf(change.schema), previous?.libraries[model], libraries[model]);
      const tables = yield* tablesAfter(change, previous?.tables, directory);
      const root = change.cursor;
      const advice = new SharedWork(findAdvice(root, libraries));
      const vrps = givenVrps ?? vrpsAfter(change, previous?.vrps, directory);
      return counter.withCounts({ root, libraries, tables, vrps, advice });
    },
    applied(before, after) {
      counter.follow(before, after);
      return [];
    },
    started: ({ heap }) => counter.start(heap),
    stopped: (state) => counter.stop(state),
    advise: (state, job) => keeper.find(state, job),
    sources: [MATCH_MODIFIED_ATTRIBUTES, adviceSource(keeper), ...contextSources(counter)],
    gauges: policyGauges(counter),
    rpcs: [
      {
        name: 'signalbox-policy:evaluate-route',
        async run(input, context) {
          const state = (await chosenSnapshot(input, context)).stateOf(application);
          await state.vrps?.load(context.job);
          return context.job.run(evaluateRoute(input, state, context.access));
        },
      },
      {
        name: 'signalbox-policy:get-best-path',
        run: async (input, context) =>
          getBestPath(input, (await chosenSnapshot(input, context)).stateOf(application), context),
      },
      {
        name: 'signalbox-policy:reload-vrps',
        run: (_, context) => reloader.reloadVrps(context.running.stateOf(application), context),
      },
      {
        name: 'signalbox-policy:get-context-routes',
        run: (input, context) => getContextRoutes(input, context.running.stateOf(application), context),
      },
      {
        name: 'signalbox-policy:reload-route-table',
        run: (input, context) => reloader.reloadTable(input, context.running.stateOf(application), context),
      },
    ],
  };
  return application;
}

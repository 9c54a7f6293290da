import type { Application, StateProvider } from '../../datastore/application.js';
import { runInSlices } from '../../yang/work.js';
import { ADVICE_PROVIDER } from './adapter/advice.js';
import { evaluateRoute } from './adapter/evaluate-route.js';
import { POLICY_MODULES } from './adapter/modules.js';
import { PolicyRule } from './adapter/rule.js';
import type { PolicyState } from './state.js';

export interface PolicyOptions {
  /** Where the route tables of policy contexts are. */
  readonly routesDir?: string | undefined;
}

/** RFC 9067 §5: our conditions see what earlier actions have changed. */
const MATCH_MODIFIED_ATTRIBUTES: StateProvider<PolicyState> = {
  parent: '/ietf-routing-policy:routing-policy/policy-definitions',
  children: ['match-modified-attributes'],
  read: () => ({ 'match-modified-attributes': true }),
};

export function createPolicyApplication(_options: PolicyOptions = {}): Application<PolicyState> {
  const ietf = new PolicyRule('ietf');
  const openconfig = new PolicyRule('openconfig');
  const application: Application<PolicyState> = {
    name: 'policy',
    modules: POLICY_MODULES,
    rules: [ietf, openconfig],
    *prepare({ change }) {
      yield;
      const libraries = { ietf: ietf.libraryAfter(change), openconfig: openconfig.libraryAfter(change) };
      return { root: change.cursor, libraries };
    },
    providers: [MATCH_MODIFIED_ATTRIBUTES, ADVICE_PROVIDER],
    rpcs: [
      {
        name: 'signalbox-policy:evaluate-route',
        async run(input, context) {
          const snapshot =
            input.text('datastore') === 'candidate' ? await context.candidate() : context.running;
          return runInSlices(evaluateRoute(input, snapshot.stateOf(application), context.access));
        },
      },
    ],
  };
  return application;
}

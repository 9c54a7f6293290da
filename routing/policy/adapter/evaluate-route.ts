import { due, type Work } from '../../../base/index.js';
import type { Access } from '../../../datastore/index.js';
import type { Cursor, JsonObject, ParentSchema } from '../../../yang/index.js';
import { ErrorList, limitsOf, Refusal, rootOf, toJson } from '../../../yang/index.js';
import type { Route } from '../../routes/index.js';
import { routeFromJson, routeToJson } from '../../routes/index.js';
import { validateIfLoaded } from '../contexts/sources.js';
import { EvaluationError } from '../engine/errors.js';
import type { Outcome } from '../engine/evaluate.js';
import { MOST_STEPS, type Step, type Trace, traceRoute } from '../engine/trace.js';
import type { PolicyState } from '../state.js';
import { chainWarnings, warningList } from '../warnings/chain.js';
import { chooseChain, readChainRequest } from './chain-request.js';
import { checkIdentities } from './identities.js';

export function* readRoutes(input: Cursor): Work<Route[]> {
  const errors = new ErrorList(limitsOf(input.schema));
  const routes: Route[] = [];
  let position = 0;
  for (const entry of input.all('route')) {
    position++;
    try {
      const route = routeFromJson(toJson(entry.schema as ParentSchema, entry.node));
      checkIdentities(rootOf(input.schema), route.attributes);
      routes.push(route);
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
      const message = `Route ${position} (${entry.text('prefix')}): ${error.message}`;
      errors.report({ tag: 'invalid-value', path: entry.path(), message });
    }
    if (due()) yield;
  }
  errors.throwIfAny();
  return routes;
}

function stepToJson({
  policy,
  statement,
  depth,
  matched,
  failedCondition,
  changes,
  result,
}: Step): JsonObject {
  const change = changes.length > 0 ? changes : undefined;
  return { policy, statement, depth, matched, 'failed-condition': failedCondition, change, result };
}

/** The `verdict` grouping. */
export function verdictToJson({ disposition, decidedBy, rule, modified, attributes }: Outcome): JsonObject {
  return {
    disposition,
    policy: decidedBy?.policy,
    statement: decidedBy?.source.name,
    modified,
    'bgp-rule': rule,
    'rpki-state': attributes.rpki,
  };
}

export function resultToJson({ prefix }: Route, trace: Trace, traced: boolean): JsonObject {
  return {
    ...verdictToJson(trace),
    route: routeToJson({ prefix, attributes: trace.attributes }),
    step: trace.steps.length > 0 ? trace.steps.map(stepToJson) : undefined,
    'omitted-steps': traced && trace.omittedSteps > 0 ? trace.omittedSteps : undefined,
  };
}

export interface Tracer {
  trace(route: Route, mostSteps: number): Work<Trace>;
  warnings(given: readonly Route[]): Work<string[]>;
}

/** Runs the chain that an operation's input names, if the caller may read all that it uses. Read the VRPs first. */
export function* requestedTracer(input: Cursor, state: PolicyState, access: Access): Work<Tracer> {
  try {
    const { program, environment } = yield* chooseChain(state, readChainRequest(input), access);
    return {
      *trace(route, mostSteps) {
        try {
          const arrived = validateIfLoaded(state.vrps, route, environment.localAs);
          return yield* traceRoute(program, arrived, environment, mostSteps);
        } catch (error) {
          throw asRefusal(error);
        }
      },
      warnings: (given) => chainWarnings({ program, environment }, { given }),
    };
  } catch (error) {
    throw asRefusal(error);
  }
}

/** An `EvaluationError` as a client is told of it. Any other error stays as it is. */
export function asRefusal(error: unknown): unknown {
  if (!(error instanceof EvaluationError)) return error;
  return new Refusal({ tag: 'operation-failed', message: error.message });
}

/** The `evaluate-route` operation of signalbox-policy, on the state of the datastore that it names. */
export function* evaluateRoute(input: Cursor, state: PolicyState, access: Access): Work<JsonObject> {
  const routes = yield* readRoutes(input);
  const tracer = yield* requestedTracer(input, state, access);
  const traced = input.flag('trace');
  let stepsLeft = traced ? MOST_STEPS : 0;
  const result: JsonObject[] = [];
  for (const route of routes) {
    const trace = yield* tracer.trace(route, stepsLeft);
    stepsLeft -= trace.steps.length;
    result.push(resultToJson(route, trace, traced));
    yield;
  }
  return { result, warning: warningList(yield* tracer.warnings(routes)) };
}

import { due, type Work } from '../../../base/index.js';
import { type Access, mayReadAll, maySee } from '../../../datastore/index.js';
import type { Cursor, JsonObject, ParentSchema } from '../../../yang/index.js';
import { ErrorList, limitsOf, Refusal, rootOf, toJson } from '../../../yang/index.js';
import type { Route } from '../../routes/index.js';
import { routeFromJson, routeToJson } from '../../routes/index.js';
import { validateIfLoaded } from '../contexts/sources.js';
import { EvaluationError } from '../engine/errors.js';
import type { Outcome } from '../engine/evaluate.js';
import { compileChain } from '../engine/program.js';
import { MOST_STEPS, type Step, type Trace, traceRoute } from '../engine/trace.js';
import type { Direction, Environment, ModelName } from '../model.js';
import { dispositionOf } from '../readers/reader.js';
import type { PolicyState } from '../state.js';
import { chainWarnings, warningList } from '../warnings/chain.js';
import { chainOfContext, environmentOf, environmentOfContext, type ModelChain, modelOf } from './chains.js';
import { checkIdentities } from './identities.js';
import { CONTEXTS } from './modules.js';
import { maySeeProgram, mentionRouter } from './visibility.js';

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

function denial(what: string): Refusal {
  const message = `You may not read ${what}, so you may not evaluate routes with it.`;
  return new Refusal({ tag: 'access-denied', message });
}

export function contextNamed({ root }: PolicyState, name: string, access: Access): Cursor {
  const context = root.entry(CONTEXTS, name);
  if (!context || !maySee(access, context.path())) {
    throw new Refusal({ tag: 'invalid-value', message: `There is no policy context named "${name}".` });
  }
  if (!mayReadAll(access, [context])) throw denial(`all of the context "${name}"`);
  const rib = context.text('rib');
  if (rib !== undefined && !mayReadAll(access, () => mentionRouter(root, rib)))
    throw denial(`the RIB of the context "${name}"`);
  return context;
}

function requestedChain(input: Cursor, state: PolicyState, access: Access): [ModelChain, Environment] {
  const defaultDisposition = dispositionOf(input.text('default-policy'));
  const contextName = input.text('context');
  if (contextName === undefined) {
    const policies = input.values('policy').map(String);
    const model = modelOf(state, policies, input.text('model') as ModelName | undefined, access);
    return [
      { model, policies, defaultDisposition: defaultDisposition ?? 'reject-route' },
      environmentOf(input),
    ];
  }
  const context = contextNamed(state, contextName, access);
  const direction = (input.text('direction') ?? 'import') as Direction;
  const chain = chainOfContext(context, direction);
  return [
    { ...chain, defaultDisposition: defaultDisposition ?? chain.defaultDisposition },
    environmentOf(input, environmentOfContext(context, direction)),
  ];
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
    const [chain, environment] = requestedChain(input, state, access);
    const program = yield* compileChain(state.libraries[chain.model], chain);
    if (!(yield* maySeeProgram(state, chain.model, program, access))) {
      throw denial('every policy and set that this chain uses');
    }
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

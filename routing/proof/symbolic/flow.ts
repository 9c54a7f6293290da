// Takes all routes through a flow's stages.
import { type Bdd, FALSE, not, TRUE } from '../logic/bdd.js';
import type { FlowData, StageData } from '../question.js';
import { ChainRun, type Landmarks } from './chain.js';
import { SymbolicRoute } from './route.js';
import { admitImport, classify, ExportRules } from './session.js';
import type { Universe } from './universe.js';

export interface FlowResult {
  readonly accepted: Bdd;
  /** The routes that arrive, and that a stage rejects. */
  readonly rejected: Bdd;
  readonly route: SymbolicRoute;
}

/** Gives those of the routes that the stage accepts. */
function runStage(route: SymbolicRoute, stage: StageData, routes: Bdd, landmarks: Landmarks): Bdd {
  const { arena } = route.universe;
  const { session, localAs = 0, igpCost } = stage.environment;
  const run = new ChainRun(route, stage, landmarks);
  if (routes === FALSE || run.acceptsNothing()) return FALSE;
  if (!session) return run.run(routes);
  if (session.direction === 'import') {
    const accepted = run.run(arena.and(routes, admitImport(route, stage, session)));
    route.sender = { ...classify(route, localAs, session), routerId: session.peerRouterId, igpCost };
    return accepted;
  }
  const rules = new ExportRules(route, stage, session);
  const accepted = run.run(arena.and(routes, rules.admit()));
  rules.release(run);
  return accepted;
}

function arrive(route: SymbolicRoute, { arrival }: FlowData): Bdd {
  const { arena, prefixes, bench } = route.universe;
  const { neighbors, isBgp, isFromClient, originated } = arrival;
  if (originated !== undefined) route.sender = { local: TRUE, internal: FALSE, client: FALSE };
  if (isFromClient) route.sender = { local: FALSE, internal: FALSE, client: TRUE };
  const ofSession = (): Bdd[] => [
    route.isOneOf('protocol', ['bgp']),
    not(route.isOneOf('neighborAs', [0])),
    route.isOneOf('routeType', [undefined, 'bgp-internal', 'bgp-external']),
  ];
  return arena.all([
    originated === undefined ? TRUE : prefixes.isIn(bench.prefixes(originated)),
    neighbors.length === 0 ? TRUE : route.isOneOf('neighbor', neighbors),
    ...(isBgp ? ofSession() : []),
  ]);
}

export function runFlow(universe: Universe, flow: FlowData | undefined, landmarks: Landmarks): FlowResult {
  const { arena, prefixes, bench } = universe;
  const route = new SymbolicRoute(universe);
  if (!flow) return { accepted: FALSE, rejected: FALSE, route };
  landmarks.position = 0;
  const arrived = arrive(route, flow);
  let [accepted, beforeLast] = [arrived, route];
  for (const stage of flow.stages) {
    beforeLast = route.fork();
    accepted = runStage(route, stage, accepted, landmarks);
  }
  const rejected = arena.and(arrived, not(accepted));
  const { unless } = flow;
  if (!unless) return { accepted, rejected, route };
  const allowed =
    'stage' in unless
      ? runStage(beforeLast, unless.stage, accepted, landmarks)
      : prefixes.isIn(bench.prefixes(unless.prefixes));
  return { accepted: arena.and(accepted, not(allowed)), rejected, route };
}

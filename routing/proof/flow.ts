// The ways that routes take, as the main thread has them, and one real route on such a way.
import { due, type Work } from '../../base/index.js';
import type { Prefix } from '../../yang/index.js';
import {
  type ChosenChain,
  compileChain,
  Evaluator,
  ORIGINATOR,
  type Outcome,
  type PrefixRange,
  PrefixTrie,
  PrefixTrieDraft,
} from '../policy/index.js';
import { classifySender } from '../rib/index.js';
import { type Attributes, draftOf, type Route, type Sender } from '../routes/index.js';
import type { Arrival, FlowOf } from './question.js';

/** A chain, and the context that it belongs to if there is one. */
export type Stage = Omit<ChosenChain, 'program'>;

export type Flow = FlowOf<Stage, PrefixTrie>;

const ANY_ROUTE: Arrival<PrefixTrie> = { neighbors: [], isBgp: false };

export function* toTrie(ranges: Iterable<PrefixRange>): Work<PrefixTrie> {
  const draft = new PrefixTrieDraft(PrefixTrie.EMPTY);
  for (const range of ranges) {
    draft.add(range);
    if (due()) yield;
  }
  return draft.finish();
}

function arrivalAt({ peers = [], environment }: Stage, isSession: boolean): Arrival<PrefixTrie> {
  const hasPeer = peers.length > 0 || environment.session?.peerAs !== undefined;
  return { neighbors: peers, isBgp: isSession && hasPeer };
}

/** One chain. A context's import gets only its neighbours' routes, and any other chain all routes. */
export function flowOf(stage: Stage): Flow {
  return {
    arrival: stage.direction === 'import' ? arrivalAt(stage, stage.rib !== undefined) : ANY_ROUTE,
    stages: [stage],
  };
}

/** Between them, these have every best path that an export of a RIB can get. Attributes do not show a client's route. */
export function flowsOfAnyPath(flow: Flow): [Flow, Flow] {
  const alone = { ...flow, arrival: ANY_ROUTE, stages: flow.stages.slice(-1) };
  return [alone, { ...alone, arrival: { ...ANY_ROUTE, isFromClient: true } }];
}

/** What one context imports and another then exports. Any path may be the best, for want of others. */
export function flowBetween(source: Stage, exit: Stage): Flow {
  return { arrival: arrivalAt(source, true), stages: [source, exit] };
}

export function* flowFromOrigin(prefixes: Iterable<Prefix>, exit: Stage): Work<Flow> {
  const originated = yield* toTrie(
    Array.from(prefixes, (prefix) => ({ prefix, lower: prefix.length, upper: prefix.length })),
  );
  return { arrival: { ...ANY_ROUTE, originated }, stages: [exit] };
}

/** What the real evaluator makes of one route in a flow. */
export interface Passage {
  /** Those of the stages that it gets to. A route that does not arrive has none. */
  readonly steps: readonly { readonly stage: Stage; readonly outcome: Outcome }[];
  /** How many the flow has. */
  readonly stages: number;
  readonly isAccepted: boolean;
  /** The flow's `unless` has it. */
  readonly isExcused: boolean;
}

function withSender(attributes: Attributes, sender: Sender | undefined): Attributes {
  return Object.assign(draftOf(attributes), { sender });
}

function senderAfter({ context, environment }: Stage, attributes: Attributes): Sender | undefined {
  const { session, localAs = 0, igpCost } = environment;
  if (session?.direction !== 'import') return undefined;
  const kind = classifySender(attributes, localAs, session);
  return { context, kind, isAlone: false, routerId: session.peerRouterId, igpCost };
}

function arrives({ neighbors, isBgp, originated }: Flow['arrival'], { prefix, attributes }: Route): boolean {
  const { neighbor = '', protocol, neighborAs, routeType = 'bgp-external' } = attributes;
  const isOfSession =
    protocol === 'bgp' && neighborAs !== 0 && ['bgp-external', 'bgp-internal'].includes(routeType);
  return (
    (neighbors.length === 0 || neighbors.includes(neighbor)) &&
    (!isBgp || isOfSession) &&
    (originated?.matches(prefix) ?? true)
  );
}

function* evaluate(
  { library, chain, environment }: Stage,
  prefix: Prefix,
  attributes: Attributes,
): Work<Outcome> {
  return yield* new Evaluator(yield* compileChain(library, chain), environment).evaluateInTurns(
    prefix,
    attributes,
  );
}

/** Throws an `EvaluationError`. */
export function* follow(flow: Flow | undefined, route: Route): Work<Passage> {
  const steps: Passage['steps'][number][] = [];
  const stopped = { steps, stages: flow?.stages.length ?? 0, isAccepted: false, isExcused: false };
  if (!flow || !arrives(flow.arrival, route)) return stopped;
  const { arrival, stages, unless } = flow;
  const { prefix } = route;
  const first = arrival.isFromClient
    ? ({ ...ORIGINATOR, kind: 'client' } as const)
    : arrival.originated && ORIGINATOR;
  let attributes = withSender(route.attributes, first);
  let beforeLast = attributes;
  for (const stage of stages) {
    const outcome = yield* evaluate(stage, prefix, attributes);
    steps.push({ stage, outcome });
    if (outcome.disposition === 'reject-route') return stopped;
    [beforeLast, attributes] = [
      attributes,
      withSender(outcome.attributes, senderAfter(stage, outcome.attributes)),
    ];
  }
  const isExcused =
    unless !== undefined &&
    ('stage' in unless
      ? (yield* evaluate(unless.stage, prefix, beforeLast)).disposition === 'accept-route'
      : unless.prefixes.matches(prefix));
  return { ...stopped, isAccepted: true, isExcused };
}

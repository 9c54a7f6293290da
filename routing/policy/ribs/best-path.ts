// What a RIB makes of the paths to one prefix: `get-best-path`, and the same for `signalbox rib` and `trace-route`.

import type { Job, Work } from '../../../base/index.js';
import { type Access, mayReadAll, maySee, type RpcContext } from '../../../datastore/index.js';
import { type Cursor, formatPrefix, type JsonObject, type Prefix, Refusal } from '../../../yang/index.js';
import {
  assessPath,
  DECISION_STEPS,
  Decider,
  type DecisionStep,
  describeAssumption,
  describeLoss,
  type Standing,
  splitByDestination,
} from '../../rib/index.js';
import {
  type Attributes,
  afiSafiOf,
  parseRoutePrefix,
  type Route,
  routeToJson,
  type Sender,
} from '../../routes/index.js';
import { asRefusal, verdictToJson } from '../adapter/evaluate-route.js';
import { RIBS } from '../adapter/modules.js';
import { mentionRib } from '../contexts/access.js';
import { type Attachment, acceptsNothing } from '../contexts/attachment.js';
import { findRib, listAttachments } from '../contexts/attachments.js';
import { outcomeToJson } from '../contexts/get-routes.js';
import { Evaluator, type Outcome } from '../engine/evaluate.js';
import { compileChain } from '../engine/program.js';
import { describeVerdict } from '../engine/trace.js';
import { inUsualSpelling } from '../matching/addresses.js';
import type { PolicyState } from '../state.js';
import { findOffers, inContext, originate, PathMaker, type Supply } from './paths.js';
import { Region } from './region.js';
import type { Rib, RibSource } from './rib.js';

export interface Path {
  /** Absent, as the outcome is, if the RIB originates it. */
  readonly context: string | undefined;
  readonly outcome: Outcome | undefined;
  /** As the RIB has it if it was accepted, and otherwise as it arrived. */
  readonly attributes: Attributes;
  readonly isGiven: boolean;
  lostAt?: DecisionStep;
  /** Why it is not the best. */
  reason: string | undefined;
}

export interface Announcement {
  readonly context: string;
  readonly best: Path;
  readonly outcome: Outcome;
}

export interface PrefixDecision {
  readonly prefix: Prefix;
  /** The best first. */
  readonly paths: readonly Path[];
  readonly exports: readonly Announcement[];
  readonly assumptions: readonly string[];
}

/** A route that a context has accepted, and that takes the place of any that its neighbour has sent. */
export interface GivenRoute {
  readonly context: string;
  readonly outcome: Outcome;
}

/** Throws a `Refusal` if there is none, or if the user may not know its best paths. */
export function ribNamed(state: PolicyState, name: string, access: Access): RibSource {
  const entry = state.root.entry(RIBS, name);
  const rib = entry && maySee(access, entry.path()) && findRib(state, name);
  if (!rib) throw new Refusal({ tag: 'invalid-value', message: `There is no RIB named "${name}".` });
  if (mayReadAll(access, () => mentionRib(state.root, name))) return rib;
  const message = `You may not read all that the RIB "${name}" is made from, so you may not ask for its best paths.`;
  throw new Refusal({ tag: 'access-denied', message });
}

/** Throws an `EvaluationError` that names the context. */
export function* evaluateIn(attachment: Attachment, { prefix, attributes }: Route): Work<Outcome> {
  const program = yield* inContext(attachment, compileChain(attachment.library, attachment.chain));
  const evaluator = new Evaluator(program, attachment.environment);
  return yield* inContext(attachment, evaluator.evaluateInTurns(prefix, attributes));
}

function isReplaced({ prefix: { family }, attributes: known }: Route, given: Attributes): boolean {
  return (
    inUsualSpelling(known.neighbor ?? '') === inUsualSpelling(given.neighbor ?? '') &&
    known.rd === given.rd &&
    afiSafiOf(family, known) === afiSafiOf(family, given)
  );
}

function* importPaths(supply: Supply, routes: Iterable<Route>, given: Outcome | undefined): Work<Path[]> {
  const { context } = supply.attachment;
  const maker = yield* PathMaker.of(supply);
  const paths: Path[] = [];
  const add = (outcome: Outcome, arrived: Attributes): void => {
    const isAccepted = outcome.disposition === 'accept-route';
    const attributes = isAccepted ? maker.make(outcome.attributes) : arrived;
    const reason = isAccepted ? undefined : `it is ${describeVerdict(outcome)}`;
    paths.push({ context, outcome, attributes, isGiven: outcome === given, reason });
  };
  for (const route of routes) {
    if (!given || !isReplaced(route, given.attributes))
      add(yield* evaluateIn(supply.attachment, route), route.attributes);
    yield;
  }
  if (given) add(given, given.attributes);
  return paths;
}

function* findPaths(rib: Rib, supplies: readonly Supply[], prefix: Prefix, given?: GivenRoute): Work<Path[]> {
  const { definition } = rib;
  const paths: Path[] = [];
  if (definition.originated.has(formatPrefix(prefix))) {
    const { attributes } = originate(definition, prefix);
    paths.push({ context: undefined, outcome: undefined, attributes, isGiven: false, reason: undefined });
  }
  const region = yield* Region.of([{ prefix, lower: prefix.length, upper: prefix.length }]);
  const offers = new Map((yield* findOffers(supplies, region)).map((each) => [each.attachment, each.routes]));
  for (const supply of supplies) {
    const own = given?.context === supply.attachment.context ? given.outcome : undefined;
    for (const path of yield* importPaths(supply, offers.get(supply.attachment) ?? [], own)) paths.push(path);
  }
  return paths;
}

function assess({ attributes }: Path): Standing {
  return assessPath(attributes, attributes.sender as Sender);
}

/** Gives each loser its step and its reason. */
function compete(rivals: readonly Path[], skipped: Set<DecisionStep>): void {
  const all = rivals.map(assess);
  new Decider({
    skipped: (step) => skipped.add(step),
    lost(position, step, to) {
      const loser = rivals[position] as Path;
      loser.lostAt = step;
      loser.reason = describeLoss(all[position] as Standing, step, all[to] as Standing);
    },
  }).choose(all);
}

function closenessOf({ reason, lostAt }: Path): number {
  if (reason === undefined) return DECISION_STEPS.length;
  return lostAt ? DECISION_STEPS.indexOf(lostAt) : -1;
}

function* decide(state: PolicyState, rib: Rib, prefix: Prefix, paths: Path[]): Work<PrefixDecision> {
  const accepted = paths.filter(({ reason }) => reason === undefined);
  const skipped = new Set<DecisionStep>();
  for (const rivals of splitByDestination(accepted, assess)) compete(rivals, skipped);
  const winners = accepted.filter(({ reason }) => reason === undefined);
  const exports: Announcement[] = [];
  for (const attachment of yield* listAttachments(state, rib.name, 'export')) {
    for (const best of acceptsNothing(attachment) ? [] : winners) {
      const outcome = yield* evaluateIn(attachment, { prefix, attributes: best.attributes });
      exports.push({ context: attachment.context, best, outcome });
      yield;
    }
  }
  paths.sort((a, b) => closenessOf(b) - closenessOf(a));
  return { prefix, paths, exports, assumptions: Array.from(skipped, (step) => describeAssumption(step)) };
}

/** It evaluates only the routes to the prefix. Throws an `EvaluationError`. */
export async function decideOn(
  state: PolicyState,
  source: RibSource,
  { prefix, given }: { readonly prefix: Prefix; readonly given?: GivenRoute },
  job: Job,
): Promise<PrefixDecision> {
  const rib = await job.run(source.resolve());
  const paths = await job.run(findPaths(rib, await rib.loadSupplies(job), prefix, given));
  return job.run(decide(state, rib, prefix, paths));
}

/** The `decision` grouping. */
export function decisionToJson({ prefix, paths, exports, assumptions }: PrefixDecision): JsonObject {
  const listed = <T>(entries: readonly T[]): readonly T[] | undefined =>
    entries.length > 0 ? entries : undefined;
  return {
    path: listed(
      paths.map(({ context, outcome, attributes, lostAt, reason }) => ({
        context,
        best: reason === undefined,
        'lost-at': lostAt,
        reason,
        ...(outcome ? verdictToJson(outcome) : { 'rpki-state': attributes.rpki }),
        route: routeToJson({ prefix, attributes }),
      })),
    ),
    export: listed(
      exports.map(({ context, best: { attributes }, outcome }) => ({
        context,
        ...outcomeToJson({ prefix, attributes }, outcome),
      })),
    ),
    assumption: listed(assumptions),
  };
}

export async function getBestPath(
  input: Cursor,
  state: PolicyState,
  { access, job }: Pick<RpcContext, 'access' | 'job'>,
): Promise<JsonObject> {
  const rib = ribNamed(state, input.text('rib') ?? '', access);
  const prefix = parseRoutePrefix(input.text('prefix') ?? '');
  try {
    return decisionToJson(await decideOn(state, rib, { prefix }, job));
  } catch (error) {
    throw asRefusal(error);
  }
}

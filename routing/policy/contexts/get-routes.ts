// The `get-context-routes` operation of signalbox-policy.

import type { Work } from '../../../base/index.js';
import { type Access, mayReadAll, type RpcContext } from '../../../datastore/index.js';
import type { Cursor, JsonObject } from '../../../yang/index.js';
import { Refusal } from '../../../yang/index.js';
import type { Route, RpkiState } from '../../routes/index.js';
import {
  canonicalAddress,
  describeChanges,
  joinWarnings,
  parseRoutePrefix,
  routeToJson,
} from '../../routes/index.js';
import { contextNamed } from '../adapter/chain-request.js';
import { readNeighbors } from '../adapter/chains.js';
import { asRefusal, verdictToJson } from '../adapter/evaluate-route.js';
import { maySeeProgram } from '../adapter/visibility.js';
import type { Outcome } from '../engine/evaluate.js';
import { compileChain, type Program } from '../engine/program.js';
import { inBothSpellings } from '../matching/addresses.js';
import type { Direction } from '../model.js';
import { dispositionOf } from '../readers/reader.js';
import type { PolicyState } from '../state.js';
import { warningList } from '../warnings/chain.js';
import { maySeeParts, mentionRib } from './access.js';
import { type Attachment, warnOfChain } from './attachment.js';
import { attachmentOf } from './attachments.js';
import { type PrefixMatch, pageOf, type RouteFilter } from './page.js';
import type { LoadedRoutes } from './sources.js';

function invalid(message: string): Refusal {
  return new Refusal({ tag: 'invalid-value', message });
}

function denial(what: string): Refusal {
  return new Refusal({
    tag: 'access-denied',
    message: `You may not read ${what}, so you may not list its routes.`,
  });
}

/** A misspelt name would otherwise look like a statement that decides nothing. */
function checkDecider({ chain, statements }: Program, policy: string, statement: string | undefined): void {
  if (!chain.some(({ name }) => name === policy)) throw invalid(`The chain has no policy named "${policy}".`);
  if (statement === undefined) return;
  if (statements.some((each) => each.policy === policy && each.source.name === statement)) return;
  throw invalid(`The policy "${policy}" has no statement named "${statement}".`);
}

function filterOf(input: Cursor, program: Program): RouteFilter {
  const [prefix, policy, statement] = ['prefix', 'policy', 'statement'].map((leaf) => input.text(leaf));
  if (policy !== undefined) checkDecider(program, policy, statement);
  return {
    prefix: prefix === undefined ? undefined : parseRoutePrefix(prefix),
    match: input.text('prefix-match') as PrefixMatch,
    disposition: dispositionOf(input.text('disposition')),
    modified: input.get('modified')?.value as boolean | undefined,
    rpki: input.text('rpki-state') as RpkiState | undefined,
    policy,
    statement,
    byDefault: input.flag('decided-by-default'),
  };
}

/** An index means nothing in another reading of the table, so a cursor names the reading too. */
function cursorAt({ loadedAt }: LoadedRoutes, index: number): string {
  return `${loadedAt.getTime().toString(36)}-${index}`;
}

function startOf(cursor: string | undefined, load: LoadedRoutes): number {
  if (cursor === undefined) return 0;
  const index = Number(/^\w+-(\d+)$/.exec(cursor)?.[1]);
  if (Number.isNaN(index)) throw invalid(`"${cursor}" is not the next-cursor of an earlier reply.`);
  if (cursor === cursorAt(load, index)) return index;
  throw invalid('The cursor is from another table, or from before a reload. Start again without it.');
}

/** As a `result` of the operation's output. */
export function outcomeToJson(route: Route, outcome: Outcome): JsonObject {
  const attributes = outcome.disposition === 'accept-route' ? outcome.attributes : route.attributes;
  const change = attributes === route.attributes ? [] : describeChanges(route.attributes, attributes);
  return {
    ...verdictToJson(outcome),
    route: routeToJson({ prefix: route.prefix, attributes }),
    change: change.length > 0 ? change : undefined,
  };
}

/** The same chain, for one of the context's neighbours. */
function narrowTo(attachment: Attachment, address: string | undefined, context: Cursor): Attachment {
  if (address === undefined) return attachment;
  const neighbors = inBothSpellings([canonicalAddress(address)]);
  const listed = readNeighbors(context);
  if (listed.length > 0 && !listed.some((each) => neighbors.includes(each)))
    throw invalid(`The policy context "${attachment.context}" has no neighbor ${address}.`);
  const { environment } = attachment;
  if (environment.session?.direction !== 'export') return { ...attachment, neighbors };
  const session = { ...environment.session, recipients: neighbors, unlistedContext: undefined };
  return { ...attachment, environment: { ...environment, session } };
}

function* visibleProgram(state: PolicyState, { library, chain }: Attachment, access: Access): Work<Program> {
  const program = yield* compileChain(library, chain);
  if (yield* maySeeProgram(state, library.model, program, access)) return program;
  throw denial("every policy and set that this context's chain uses");
}

type Asker = Pick<RpcContext, 'access' | 'job'>;

async function list(input: Cursor, state: PolicyState, { access, job }: Asker): Promise<JsonObject> {
  const name = input.text('context') ?? '';
  const direction = input.text('direction') as Direction;
  const context = contextNamed(state, name, access);
  if (!maySeeParts(access, context, ['table', direction])) throw denial(`the state of the context "${name}"`);
  const attachment = narrowTo(attachmentOf(state, context, direction), input.text('neighbor'), context);
  const { rib } = attachment;
  if (rib !== undefined && direction === 'export' && !mayReadAll(access, () => mentionRib(state.root, rib)))
    throw denial(`all that the RIB "${rib}" is made from`);
  if (!attachment.source) throw invalid(`The policy context "${name}" has no route-table.`);
  const program = await job.run(visibleProgram(state, attachment, access));
  const filter = filterOf(input, program);
  const load = await attachment.source.load(job);
  if (load.kind === 'failed') throw new Refusal({ tag: 'operation-failed', message: load.error });
  if (filter.rpki && state.vrps?.result?.kind !== 'loaded')
    throw new Refusal({
      tag: 'operation-failed',
      message: 'No VRPs are loaded, so no route has an rpki-state.',
    });
  const request = { filter, start: startOf(input.text('cursor'), load), limit: input.number('limit') ?? 0 };
  const { entries, next } = await job.run(pageOf(attachment, program, load.table, request));
  const warnings = await job.run(warnOfChain(attachment, program, load.table));
  return {
    result: entries.length > 0 ? entries.map((entry) => outcomeToJson(...entry)) : undefined,
    'next-cursor': next === undefined ? undefined : cursorAt(load, next),
    warning: warningList(warnings),
    'table-warning': joinWarnings(load.table.warnings),
  };
}

export async function getContextRoutes(input: Cursor, state: PolicyState, asker: Asker): Promise<JsonObject> {
  try {
    return await list(input, state, asker);
  } catch (error) {
    throw asRefusal(error);
  }
}

// Finds the next few routes of a context that pass a filter. Verdicts are not stored, but worked out again.

import type { Work } from '../../../base/index.js';
import { covers, formatPrefix, type Prefix } from '../../../yang/index.js';
import type { Route, RouteTable, RpkiState } from '../../routes/index.js';
import { EvaluationError } from '../engine/errors.js';
import { Evaluator, type Outcome } from '../engine/evaluate.js';
import type { Program } from '../engine/program.js';
import type { Disposition } from '../model.js';
import type { Attachment } from './attachment.js';

export type PrefixMatch = 'exact' | 'or-longer' | 'or-shorter';

/** What is absent does not narrow. */
export interface RouteFilter {
  readonly prefix?: Prefix | undefined;
  readonly match: PrefixMatch;
  readonly disposition?: Disposition | undefined;
  readonly modified?: boolean | undefined;
  readonly rpki?: RpkiState | undefined;
  /** Of the deciding statement. */
  readonly policy?: string | undefined;
  readonly statement?: string | undefined;
  readonly byDefault: boolean;
}

export interface PageRequest {
  readonly filter: RouteFilter;
  /** An index in the table. */
  readonly start: number;
  readonly limit: number;
}

export interface Page {
  readonly entries: readonly (readonly [Route, Outcome])[];
  /** The start of the next page, if there is a route for one. */
  readonly next: number | undefined;
}

/** A route passed over is one step, and so is a statement tried. */
const STEPS_PER_TURN = 2048;

function passesPrefix({ prefix, match }: RouteFilter, candidate: Prefix): boolean {
  if (!prefix) return true;
  if (match === 'or-shorter') return covers(candidate, prefix);
  return (match === 'or-longer' || candidate.length === prefix.length) && covers(prefix, candidate);
}

function passesOutcome(filter: RouteFilter, { disposition, modified, decidedBy, rule }: Outcome): boolean {
  const agrees = <T>(wanted: T | undefined, actual: T): boolean => wanted === undefined || wanted === actual;
  return (
    agrees(filter.disposition, disposition) &&
    agrees(filter.modified, modified) &&
    agrees(filter.policy, decidedBy?.policy) &&
    agrees(filter.statement, decidedBy?.source.name) &&
    !(filter.byDefault && (decidedBy ?? rule))
  );
}

export function* pageOf(
  { environment, neighbors }: Attachment,
  program: Program,
  table: RouteTable,
  { filter, start, limit }: PageRequest,
): Work<Page> {
  const evaluator = new Evaluator(program, environment);
  const wanted = new Set<string | undefined>(neighbors);
  const entries: [Route, Outcome][] = [];
  let turnEnds = 0;
  for (let index = start; index < table.size; index++) {
    if (index + evaluator.cost >= turnEnds) {
      turnEnds = index + evaluator.cost + STEPS_PER_TURN;
      yield;
    }
    if (wanted.size > 0 && !wanted.has(table.attributesAt(index).neighbor)) continue;
    if (filter.rpki && filter.rpki !== (table.attributesAt(index).rpki ?? filter.rpki)) continue;
    const route = table.routeAt(index);
    if (!passesPrefix(filter, route.prefix)) continue;
    if (filter.rpki && !route.attributes.rpki)
      throw new EvaluationError(
        `The RPKI state of ${formatPrefix(route.prefix)} needs the context's local-as.`,
      );
    const outcome = yield* evaluator.evaluateInTurns(route.prefix, route.attributes);
    if (!passesOutcome(filter, outcome)) continue;
    if (entries.length === limit) return { entries, next: index };
    entries.push([route, outcome]);
  }
  return { entries, next: undefined };
}

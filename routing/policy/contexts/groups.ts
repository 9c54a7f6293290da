// Contexts that run the same chain on the same table are counted together, as a router's update group is served: in
// one pass, with a tally for each neighbour. An import gets its neighbours' tallies, and the export of a RIB all others.

import { SharedWork, type Work } from '../../../base/index.js';
import { countRoutes, numberNeighbors, type RouteTable, takeShare } from '../../routes/index.js';
import { EvaluationError } from '../engine/errors.js';
import { type Counts, countParts, evaluateTable } from '../engine/evaluate-table.js';
import type { Program } from '../engine/program.js';
import type { Action, Condition, Environment } from '../model.js';
import type { Attachment } from './attachment.js';

/** A pass over all of a table is worth it for contexts that have this much of it between them. */
const LEAST_SHARE = 1 / 3;
/** Of one pass: its neighbours times its statements. */
const MOST_TALLIES = 2 ** 22;

interface Tallies {
  readonly whole: Counts;
  of(neighbors: readonly string[]): Counts;
}

interface Group {
  readonly environment: Environment;
  readonly members: Attachment[];
  /** Undefined if the members are better counted one by one. */
  tallies?: SharedWork<Tallies | undefined>;
}

function needsRouter(part: Condition | Action): boolean {
  if (part.kind === 'metric') return part.value === 'igp-cost';
  return part.kind === 'next-hop' || (part.kind === 'member-set' && part.of === 'next-hop');
}

/** What is left of an environment without all that cannot change a count. Undefined if the context can join no group. */
function generalize(
  { environment, neighbors }: Attachment,
  { statements }: Program,
): Environment | undefined {
  const { session, localAs } = environment;
  const isAlone = session
    ? session.direction === 'import' || session.unlistedContext !== undefined
    : neighbors.length === 0;
  if (isAlone) return undefined;
  const usesRouter = statements.some(
    ({ source }) => source.conditions.some(needsRouter) || source.actions.some(needsRouter),
  );
  return {
    ...(usesRouter ? environment : { localAs }),
    session: session && {
      ...session,
      peerAs: session.peerAs === localAs ? localAs : undefined,
      recipients: [],
    },
  };
}

function* tally(
  { environment, members }: Group,
  program: Program,
  table: RouteTable,
): Work<Tallies | undefined> {
  const { numbers, ofSet } = yield* numberNeighbors(table);
  const covered = yield* countRoutes(
    table,
    members.flatMap(({ neighbors }) => neighbors),
  );
  if (covered < LEAST_SHARE * table.size || numbers.size * program.statements.length > MOST_TALLIES)
    return undefined;
  try {
    const sum = yield* countParts(program, table, { environment, parts: { count: numbers.size, ofSet } });
    return {
      whole: sum([...numbers.values()]),
      of: (neighbors) => sum([...new Set(neighbors)].flatMap((neighbor) => numbers.get(neighbor) ?? [])),
    };
  } catch (error) {
    // The route that cannot be evaluated may be one that some of the members never get.
    if (error instanceof EvaluationError) return undefined;
    throw error;
  }
}

/** A neighbour's own routes are all stopped on their way back to it. */
function withoutOwn(whole: Counts, own: Counts): Counts {
  return {
    routes: whole.routes,
    accepted: whole.accepted - own.accepted,
    rejected: whole.rejected + own.accepted,
    stopped: whole.stopped - own.stopped + own.routes,
    modified: whole.modified - own.modified,
    hits: Float64Array.from(whole.hits, (hits, id) => hits - (own.hits[id] ?? 0)),
  };
}

/** For the chains of one state. */
export class CountGroups {
  private readonly byKey = new Map<string, Group>();
  private readonly byMember = new Map<Attachment, Group>();

  /** Announces a chain that is going to be counted. */
  add(attachment: Attachment, program: Program): void {
    const environment = generalize(attachment, program);
    if (!environment) return;
    const key = JSON.stringify([
      attachment.source?.name,
      attachment.library.model,
      attachment.chain,
      environment,
    ]);
    const group = this.byKey.get(key) ?? { environment, members: [] };
    group.members.push(attachment);
    this.byKey.set(key, group);
    this.byMember.set(attachment, group);
  }

  /** `table` is that of the attachment's source. */
  *count(attachment: Attachment, program: Program, table: RouteTable): Work<Counts> {
    const { environment, neighbors } = attachment;
    const group = this.byMember.get(attachment);
    if (group && group.members.length > 1) group.tallies ??= new SharedWork(tally(group, program, table));
    const tallies = group?.tallies && (yield* group.tallies.finish());
    if (tallies && environment.session)
      return withoutOwn(tallies.whole, tallies.of(environment.session.recipients));
    if (tallies) return tallies.of(neighbors);
    const share = yield* takeShare(table, neighbors);
    const { verdictAt: _, labelAt: __, ...counts } = yield* evaluateTable(program, share, { environment });
    return counts;
  }
}

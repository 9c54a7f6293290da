// Neighbours with the same export chain get the same routes, but for those that they have sent themselves. So the
// chain is counted once for them all, as a router's update group runs it, and each one's own routes are taken off.

import type { Work } from '../../../base/index.js';
import { SharedWork } from '../../../base/index.js';
import { type RouteTable, takeShare } from '../../routes/index.js';
import { EvaluationError } from '../engine/errors.js';
import { type Counts, evaluateTable } from '../engine/evaluate-table.js';
import type { Program } from '../engine/program.js';
import type { Action, Condition, Environment } from '../model.js';
import type { Attachment } from './attachment.js';

export function* countAll(program: Program, table: RouteTable, environment: Environment): Work<Counts> {
  const { verdictAt: _, labelAt: __, ...counts } = yield* evaluateTable(program, table, { environment });
  return counts;
}

function needsRouter(part: Condition | Action): boolean {
  if (part.kind === 'metric') return part.value === 'igp-cost';
  return part.kind === 'next-hop' || (part.kind === 'member-set' && part.of === 'next-hop');
}

function withoutOwn(group: Counts, own: Counts): Counts {
  return {
    routes: group.routes,
    accepted: group.accepted - own.accepted,
    rejected: group.rejected + own.accepted,
    stopped: group.stopped - own.stopped + own.routes,
    modified: group.modified - own.modified,
    hits: Float64Array.from(group.hits, (hits, id) => hits - (own.hits[id] ?? 0)),
  };
}

/** For the exports of one state. */
export class ExportGroups {
  private readonly groups = new Map<string, SharedWork<Counts>>();

  /** `table` has the best paths of the attachment's RIB. */
  *count(
    { library, chain, environment, rib }: Attachment,
    program: Program,
    table: RouteTable,
  ): Work<Counts> {
    const { session, localAs } = environment;
    if (!session || session.unlistedContext !== undefined)
      return yield* countAll(program, table, environment);
    const usesRouter = program.statements.some(
      ({ source }) => source.conditions.some(needsRouter) || source.actions.some(needsRouter),
    );
    const shared: Environment = {
      ...(usesRouter ? environment : { localAs }),
      session: { ...session, peerAs: session.peerAs === localAs ? localAs : undefined, recipients: [] },
    };
    const key = JSON.stringify([rib, library.model, chain, shared]);
    const group = this.groups.get(key) ?? new SharedWork(countAll(program, table, shared));
    this.groups.set(key, group);
    try {
      const all = yield* group.finish();
      if (session.recipients.length === 0) return all;
      return withoutOwn(all, yield* countAll(program, yield* takeShare(table, session.recipients), shared));
    } catch (error) {
      // The route that cannot be evaluated may be one that this neighbour is never offered.
      if (error instanceof EvaluationError) return yield* countAll(program, table, environment);
      throw error;
    }
  }
}

import type { HeapGuard, Work } from '../../../base/index.js';
import type { RouteTable } from '../../routes/index.js';
import { EvaluationError } from '../engine/errors.js';
import { evaluateTable, type TableResult } from '../engine/evaluate-table.js';
import { compileChain, type Program } from '../engine/program.js';
import { chainWarnings } from '../warnings/chain.js';
import { type Attachment, isUnaffected, selectRoutes } from './attachment.js';
import { SharedWork } from './shared-work.js';

/** Without each route's verdict, which would cost every context as much memory as a column of the table. */
export type Totals = Omit<TableResult, 'verdictAt'> & { readonly program: Program };

export type WarnedTotals = Totals & { readonly warnings: readonly string[] };

type Result = WarnedTotals | EvaluationError;

const NO_ROOM = new EvaluationError(
  'The server has too little memory to count these routes. Raise --max-old-space-size in its NODE_OPTIONS.',
);
const STEPS_PER_HEAP_CHECK = 16;

function* count(attachment: Attachment, program: Program, table: RouteTable): Work<WarnedTotals> {
  const { environment, neighbors } = attachment;
  const selection = yield* selectRoutes(table, neighbors);
  const { verdictAt: _, ...totals } = yield* evaluateTable(program, table, { environment, selection });
  const warnings = yield* chainWarnings({ program, environment }, { table, neighbors });
  return { ...totals, program, warnings };
}

/** No client waits for work in the background, so its failure is a result, for the context's state to show. */
function* attempt<T>(work: Work<T>, heap: HeapGuard): Work<T | EvaluationError> {
  try {
    for (let steps = 1; ; steps++) {
      const step = work.next();
      if (step.done) return step.value;
      if (steps % STEPS_PER_HEAP_CHECK === 0 && heap.isShort()) return NO_ROOM;
      yield;
    }
  } catch (error) {
    if (error instanceof EvaluationError) return error;
    throw error;
  }
}

/** The counting of one chain over one table's routes, begun or not. */
export class Count {
  private work: SharedWork<Result> | undefined;
  /** It stands while the count is tried again, for a read that has waited for it. */
  private latest: Result | undefined;

  private constructor(
    public attachment: Attachment,
    readonly program: Program | EvaluationError,
    private readonly heap: HeapGuard,
  ) {}

  static *compile(attachment: Attachment, heap: HeapGuard): Work<Count> {
    const program = yield* attempt(compileChain(attachment.library, attachment.chain), heap);
    return new Count(attachment, program, heap);
  }

  static withoutRoom(attachment: Attachment, heap: HeapGuard): Count {
    return new Count(attachment, NO_ROOM, heap);
  }

  get result(): Result | undefined {
    return this.program instanceof EvaluationError ? this.program : this.latest;
  }

  /**
   * Makes it the count of an attachment with the same settings in another state, if it holds for that too.
   * It then lets go of the older library.
   */
  *carryOverTo(other: Attachment): Work<boolean> {
    const { attachment, program } = this;
    if (other.source !== attachment.source || program instanceof EvaluationError) return false;
    if (!(yield* isUnaffected(program, attachment.library, other.library))) return false;
    this.attachment = other;
    return true;
  }

  *finish(table: RouteTable): Work {
    const { attachment, program } = this;
    if (program instanceof EvaluationError) return;
    // Memory may have been short only for a while.
    if (!this.work || this.work.result === NO_ROOM)
      this.work = new SharedWork(attempt(count(attachment, program, table), this.heap));
    this.latest = yield* this.work.finish();
  }
}

/** What text and JSON show of the totals. */
export function hitsOf({ program, hits }: Totals): { policy: string; statement: string; hits: number }[] {
  return program.statements.map(({ id, policy, source }) => ({
    policy,
    statement: source.name,
    hits: hits[id] ?? 0,
  }));
}

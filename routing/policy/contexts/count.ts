import { type HeapGuard, type Job, OutOfMemory, SharedWork, type Work } from '../../../base/index.js';
import type { RouteTable } from '../../routes/index.js';
import { EvaluationError } from '../engine/errors.js';
import type { Counts } from '../engine/evaluate-table.js';
import { compileChain, type Program } from '../engine/program.js';
import type { Rib } from '../ribs/rib.js';
import { type Attachment, isUnaffected, warnOfChain } from './attachment.js';
import type { CountGroups } from './groups.js';

export type Totals = Counts & { readonly program: Program };

export type WarnedTotals = Totals & { readonly warnings: readonly string[] };

type Result = WarnedTotals | EvaluationError;

const NO_ROOM = new EvaluationError(
  'The server has too little memory to count these routes. Raise --max-old-space-size in its NODE_OPTIONS.',
);
const STEPS_PER_HEAP_CHECK = 16;

/** What the counts of one state have in common. */
export interface SharedCounts {
  readonly groups: CountGroups;
  /** By name. One that has been built has counted its imports on the way. */
  readonly ribs: ReadonlyMap<string, Rib>;
}

/** `table` is that of the attachment's source. */
export function* countChain(
  attachment: Attachment,
  program: Program,
  table: RouteTable,
  shared: SharedCounts,
): Work<WarnedTotals> {
  const { context, direction, rib } = attachment;
  const built = rib !== undefined && direction === 'import' ? shared.ribs.get(rib)?.result : undefined;
  const known = built?.kind === 'loaded' ? built.imported.get(context) : undefined;
  const counts = known ?? (yield* shared.groups.count(attachment, program, table));
  return { ...counts, program, warnings: yield* warnOfChain(attachment, program, table) };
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

  /** Counting watches the heap itself, and gives an error for the state in place of refusing a read. */
  async finish(job: Job, shared: SharedCounts): Promise<void> {
    const { attachment, program } = this;
    const isSettled = this.latest !== undefined && !(this.latest instanceof EvaluationError);
    const table = isSettled ? undefined : await this.loadTable(job);
    if (!table || program instanceof EvaluationError) return;
    // Memory may have been short only for a while.
    if (!this.work || this.work.result === NO_ROOM)
      this.work = new SharedWork(attempt(countChain(attachment, program, table, shared), this.heap));
    this.latest = await job.withReserve().run(this.work.finish());
  }

  private async loadTable(job: Job): Promise<RouteTable | undefined> {
    const { source, file } = this.attachment;
    try {
      const load = await source?.load(job);
      // Why a file cannot be read is in the state of the table.
      if (load?.kind === 'failed' && !file) this.latest = new EvaluationError(load.error);
      return load?.kind === 'loaded' ? load.table : undefined;
    } catch (error) {
      if (!(error instanceof OutOfMemory)) throw error;
      this.latest = NO_ROOM;
      return undefined;
    }
  }
}

/** What text and JSON show of the totals. */
export function hitsOf({
  program,
  hits,
}: Pick<Totals, 'program' | 'hits'>): { policy: string; statement: string; hits: number }[] {
  return program.statements.map(({ id, policy, source }) => ({
    policy,
    statement: source.name,
    hits: hits[id] ?? 0,
  }));
}

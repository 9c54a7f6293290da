import type { Work } from '../../../yang/work.js';
import type { RouteTable } from '../../routes/table.js';
import { EvaluationError } from '../engine/errors.js';
import { evaluateTable, type TableResult } from '../engine/evaluate-table.js';
import { compileChain, type Program } from '../engine/program.js';
import { chainWarnings } from '../warnings/chain.js';
import { type Attachment, isUnaffected, selectRoutes } from './attachment.js';
import { SharedWork } from './shared-work.js';

/** Without each route's verdict, which would cost every context as much memory as a column of the table. */
export type Totals = Omit<TableResult, 'verdictAt'> & { readonly program: Program };

export type WarnedTotals = Totals & { readonly warnings: readonly string[] };

/** The counting of one chain over one table's routes, begun or not. */
export class Count {
  private program: Program | undefined;
  private work: SharedWork<WarnedTotals | EvaluationError> | undefined;

  constructor(readonly attachment: Attachment) {}

  get result(): WarnedTotals | EvaluationError | undefined {
    return this.work?.result;
  }

  /** Whether it also stands for an attachment with the same settings in another state. */
  *holdsFor({ source, library }: Attachment): Work<boolean> {
    if (source !== this.attachment.source) return false;
    if (!this.program) return library === this.attachment.library;
    return yield* isUnaffected(this.program, this.attachment.library, library);
  }

  *finish(table: RouteTable): Work {
    this.work ??= new SharedWork(this.count(table));
    yield* this.work.finish();
  }

  private *count(table: RouteTable): Work<WarnedTotals | EvaluationError> {
    const { library, chain, environment, neighbors } = this.attachment;
    try {
      const program = yield* compileChain(library, chain);
      this.program = program;
      const selection = yield* selectRoutes(table, neighbors);
      const { verdictAt: _, ...totals } = yield* evaluateTable(program, table, { environment, selection });
      const warnings = yield* chainWarnings({ program, environment }, { table, neighbors });
      return { ...totals, program, warnings };
    } catch (error) {
      if (error instanceof EvaluationError) return error;
      throw error;
    }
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

import type { Work } from '../../../yang/work.js';
import type { RouteTable } from '../../routes/table.js';
import type { Environment } from '../model.js';
import { Evaluator, type Observer, type Outcome } from './evaluate.js';
import { type Groups, groupRoutes } from './groups.js';
import type { CompiledStatement, Program } from './program.js';

export interface TableOptions {
  readonly environment?: Environment | undefined;
  /** The indexes of the routes to evaluate; by default, all. */
  readonly selection?: Uint32Array | undefined;
}

export type Verdict = Omit<Outcome, 'attributes'>;

export interface TableResult {
  readonly routes: number;
  readonly accepted: number;
  readonly rejected: number;
  /** Of the accepted routes. */
  readonly modified: number;
  /** By statement id: how often it matched. A called statement can match one route more than once. */
  readonly hits: ArrayLike<number>;
  /** By position in the selection. Changed attributes are not kept: an `Evaluator` gives one route's again. */
  verdictAt(position: number): Verdict;
}

const STEPS_PER_TURN = 4096;

class Tally implements Observer {
  accepted = 0;
  modified = 0;
  readonly hits: Float64Array;
  /** By group: the deciding statement's id plus one, or 0 for the default; doubled, plus one if modified. */
  readonly verdicts: Uint32Array;
  private readonly evaluator: Evaluator;
  private weight = 0;

  constructor(
    program: Program,
    environment: Environment | undefined,
    private readonly table: RouteTable,
    private readonly groups: Groups,
  ) {
    this.hits = new Float64Array(program.statements.length);
    this.verdicts = new Uint32Array(groups.firsts.length);
    this.evaluator = new Evaluator(program, environment, this);
  }

  matched({ id }: CompiledStatement): void {
    this.hits[id] = (this.hits[id] ?? 0) + this.weight;
  }

  /** Evaluates a turn's worth of groups, and returns the next. */
  take(start: number): number {
    const { evaluator, table, verdicts } = this;
    const { firsts, sizes } = this.groups;
    const stop = evaluator.steps + STEPS_PER_TURN;
    const end = Math.min(start + STEPS_PER_TURN, firsts.length);
    let group = start;
    for (; group < end && evaluator.steps < stop; group++) {
      const index = firsts[group] ?? 0;
      this.weight = sizes[group] ?? 0;
      const { disposition, decidedBy, modified } = evaluator.evaluate(
        table.prefixAt(index),
        table.attributesAt(index),
      );
      if (disposition === 'accept-route') this.accepted += this.weight;
      if (modified) this.modified += this.weight;
      verdicts[group] = 2 * (decidedBy ? decidedBy.id + 1 : 0) + (modified ? 1 : 0);
    }
    return group;
  }
}

function verdictReader(
  program: Program,
  groupOf: Uint32Array,
  verdicts: Uint32Array,
): TableResult['verdictAt'] {
  return (position) => {
    const code = verdicts[groupOf[position] ?? 0] ?? 0;
    const decidedBy = code < 2 ? undefined : program.statements[(code >>> 1) - 1];
    return {
      disposition: decidedBy?.result ?? program.defaultDisposition,
      decidedBy,
      modified: code % 2 === 1,
    };
  };
}

/** Throws an `EvaluationError` at the first route that cannot be evaluated. */
export function* evaluateTable(
  program: Program,
  table: RouteTable,
  options: TableOptions = {},
): Work<TableResult> {
  const groups = yield* groupRoutes(table, program.prefixSets, options.selection);
  const tally = new Tally(program, options.environment, table, groups);
  for (let group = 0; group < groups.firsts.length; group = tally.take(group)) yield;
  const { accepted, modified, hits, verdicts } = tally;
  const routes = groups.groupOf.length;
  const verdictAt = verdictReader(program, groups.groupOf, verdicts);
  return { routes, accepted, rejected: routes - accepted, modified, hits, verdictAt };
}

// A program cannot tell apart the routes that have the same attributes and prefixes of the same class.
// So a table's routes are first counted by those two, and each such group is then evaluated once.
import type { Work } from '../../../base/index.js';
import { BGP_RULES } from '../../rib/index.js';
import type { RouteTable } from '../../routes/index.js';
import type { Environment } from '../model.js';
import { Evaluator, numberDecider, type Observer, type Outcome } from './evaluate.js';
import { mostClassesFor, NO_CLASS, PrefixClasses } from './prefix-classes.js';
import type { CompiledStatement, Program } from './program.js';

export interface TableOptions {
  readonly environment?: Environment | undefined;
  /** The indexes of the routes to evaluate; by default, all. */
  readonly selection?: Uint32Array | undefined;
  /** Gives each outcome of the chain a 32-bit number, for `labelAt`. There are then no verdicts. */
  readonly label?: ((outcome: Outcome) => number) | undefined;
}

export type Verdict = Omit<Outcome, 'attributes'>;

export interface TableResult {
  readonly routes: number;
  readonly accepted: number;
  readonly rejected: number;
  /** Of the rejected routes, those that a rule of BGP has stopped. */
  readonly stopped: number;
  /** Of the accepted routes. */
  readonly modified: number;
  /** By statement id: how often it matched. A called statement can match one route more than once. */
  readonly hits: ArrayLike<number>;
  /** By position in the selection. Changed attributes are not kept: an `Evaluator` gives one route's again. */
  verdictAt(position: number): Verdict;
  labelAt(position: number): number;
}

/** Without each route's verdict, which would cost every context as much memory as a column of the table. */
export type Counts = Omit<TableResult, 'verdictAt' | 'labelAt'>;

/** Each class takes a cell for every attribute set. The routes of classes that do not fit are evaluated singly. */
const CELLS_PER_ROUTE = 4;
/** Of routes, of cells and of statements. */
const TURN = 4096;

function packVerdict(outcome: Outcome): number {
  return 2 * numberDecider(outcome) + (outcome.modified ? 1 : 0);
}

/** Divides a table's routes by their attribute sets. */
export interface Parts {
  readonly count: number;
  /** By attribute set: its part, from 0. */
  readonly ofSet: Uint32Array;
}

/** The places in a part's tally. The hits of each statement follow. */
const ROUTES = 0;
const ACCEPTED = 1;
const STOPPED = 2;
const MODIFIED = 3;
const HITS = 4;

class TablePass implements Observer {
  private readonly routes: number;
  /** One tally after another. */
  private readonly tallies: Float64Array;
  private readonly tallyLength: number;
  private readonly partOfSet: Uint32Array | undefined;
  /** Where the tally begins for the evaluation under way. */
  private tallyStart = 0;
  private readonly selection: Uint32Array | undefined;
  private readonly label: (outcome: Outcome) => number;
  private readonly evaluator: Evaluator;
  private readonly classes: PrefixClasses;
  /** By position. */
  private readonly classOf: Uint16Array;
  /** By class and attribute set: how many routes that group has, and once it is evaluated, its label. */
  private readonly groups: Uint32Array[] = [];
  /** By position: the labels of the routes that are in no class. */
  private singles: Uint32Array | undefined;
  /** How many routes the evaluation under way stands for. */
  private weight = 0;

  constructor(
    private readonly program: Program,
    private readonly table: RouteTable,
    { environment, selection, label = packVerdict, parts }: TableOptions & { readonly parts?: Parts },
  ) {
    this.label = label;
    this.selection = selection;
    this.routes = selection?.length ?? table.size;
    this.tallyLength = HITS + program.statements.length;
    this.tallies = new Float64Array(this.tallyLength * (parts?.count ?? 1));
    this.partOfSet = parts?.ofSet;
    this.evaluator = new Evaluator(program, environment, { observer: this, isCounting: true });
    const mostClasses = mostClassesFor(
      program.prefixSets,
      CELLS_PER_ROUTE * this.routes,
      table.attributeSets.length,
    );
    this.classes = new PrefixClasses(program.prefixSets, mostClasses);
    this.classOf = new Uint16Array(this.routes);
  }

  /** The function holds the tallies alone, and so lets the pass's columns go. */
  createSum(): (parts: readonly number[]) => Counts {
    const { tallies, tallyLength } = this;
    return (parts) => {
      const sum = new Float64Array(tallyLength);
      for (const part of parts)
        for (let at = 0; at < tallyLength; at++)
          (sum[at] as number) += tallies[part * tallyLength + at] as number;
      const [routes = 0, accepted = 0, stopped = 0, modified = 0] = sum;
      return { routes, accepted, rejected: routes - accepted, stopped, modified, hits: sum.subarray(HITS) };
    };
  }

  *run(): Work {
    for (let position = 0; position < this.routes; position = this.sort(position)) yield;
    const cells = this.table.attributeSets.length * this.groups.length;
    for (let cell = 0; cell < cells; cell = this.evaluateGroups(cell)) yield;
  }

  matched({ id }: CompiledStatement): void {
    this.tally(HITS + id);
  }

  labelAt(position: number): number {
    const ofClass = this.groups[this.classOf[position] ?? 0];
    const attributes = this.table.attributeIds[this.selection?.[position] ?? position] ?? 0;
    return (ofClass ? ofClass[attributes] : this.singles?.[position]) ?? 0;
  }

  verdictAt(position: number): Verdict {
    const verdict = this.labelAt(position);
    const decider = verdict >>> 1;
    const rule = BGP_RULES[decider - 1];
    const decidedBy = this.program.statements[decider - 1 - BGP_RULES.length];
    const disposition = rule ? 'reject-route' : (decidedBy?.result ?? this.program.defaultDisposition);
    return { disposition, decidedBy, rule, modified: verdict % 2 === 1 };
  }

  /** Counts a turn's worth of routes into their groups, and returns the next position. */
  private sort(start: number): number {
    const { table, selection, evaluator, classOf } = this;
    const { prefixIds, attributeIds } = table;
    const end = Math.min(start + TURN, this.routes);
    const stop = evaluator.cost + TURN;
    let prefixId = -1;
    let prefixClass = NO_CLASS;
    let sizes: Uint32Array | undefined;
    for (let position = start; position < end; position++) {
      const index = selection === undefined ? position : (selection[position] ?? 0);
      if (prefixIds[index] !== prefixId) {
        prefixId = prefixIds[index] ?? 0;
        prefixClass = this.classes.classAt(table, index);
        sizes = prefixClass === NO_CLASS ? undefined : (this.groups[prefixClass] ?? this.addClass());
      }
      classOf[position] = prefixClass;
      if (sizes !== undefined) {
        const attributes = attributeIds[index] ?? 0;
        sizes[attributes] = (sizes[attributes] ?? 0) + 1;
        continue;
      }
      if (!this.evaluateSingle(position, index)) return position;
      if (evaluator.cost >= stop) return position + 1;
    }
    return end;
  }

  private addClass(): Uint32Array {
    const sizes = new Uint32Array(this.table.attributeSets.length);
    this.groups.push(sizes);
    return sizes;
  }

  /** False if the route needs a further turn. */
  private evaluateSingle(position: number, index: number): boolean {
    const { table, evaluator } = this;
    this.singles ??= new Uint32Array(this.routes);
    this.weight = 1;
    this.enterPart(table.attributeIds[index] ?? 0);
    const outcome = evaluator.advance(
      evaluator.destinationOf(table.prefixAt(index)),
      table.attributesAt(index),
    );
    if (outcome) this.singles[position] = this.record(outcome);
    return outcome !== undefined;
  }

  /** Takes an attribute set through all classes while it is in the processor's cache. Returns the next cell. */
  private evaluateGroups(start: number): number {
    const { evaluator, groups } = this;
    const { attributeSets } = this.table;
    const { destinations } = this.classes;
    const end = Math.min(start + TURN, attributeSets.length * groups.length);
    const stop = evaluator.cost + TURN;
    let set = Math.floor(start / groups.length);
    let prefixClass = start % groups.length;
    for (let cell = start; cell < end; cell++) {
      const cells = groups[prefixClass];
      const attributes = attributeSets[set];
      const destination = destinations[prefixClass];
      this.weight = cells?.[set] ?? 0;
      if (this.weight > 0 && cells && attributes && destination) {
        this.enterPart(set);
        const outcome = evaluator.advance(destination, attributes);
        if (!outcome) return cell;
        cells[set] = this.record(outcome);
        if (evaluator.cost >= stop) return cell + 1;
      }
      if (++prefixClass < groups.length) continue;
      prefixClass = 0;
      set++;
    }
    return end;
  }

  private enterPart(set: number): void {
    if (this.partOfSet !== undefined) this.tallyStart = this.tallyLength * (this.partOfSet[set] ?? 0);
  }

  private tally(place: number): void {
    (this.tallies[this.tallyStart + place] as number) += this.weight;
  }

  /** Counts an outcome, and returns its label. */
  private record(outcome: Outcome): number {
    this.tally(ROUTES);
    if (outcome.disposition === 'accept-route') this.tally(ACCEPTED);
    if (outcome.rule !== undefined) this.tally(STOPPED);
    if (outcome.modified) this.tally(MODIFIED);
    return this.label(outcome);
  }
}

/** Throws an `EvaluationError` if any route cannot be evaluated. */
export function* evaluateTable(
  program: Program,
  table: RouteTable,
  options: TableOptions = {},
): Work<TableResult> {
  const pass = new TablePass(program, table, options);
  yield* pass.run();
  return {
    ...pass.createSum()([0]),
    verdictAt: (position) => pass.verdictAt(position),
    labelAt: (position) => pass.labelAt(position),
  };
}

/** The same, with each part counted apart. Gives the function that adds some of them up. */
export function* countParts(
  program: Program,
  table: RouteTable,
  options: Pick<TableOptions, 'environment'> & { readonly parts: Parts },
): Work<(parts: readonly number[]) => Counts> {
  const pass = new TablePass(program, table, options);
  yield* pass.run();
  return pass.createSum();
}

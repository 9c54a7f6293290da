// The part of a preview that goes beyond the tables: what a change does to every possible route.
import { isDeepStrictEqual } from 'node:util';
import { type Access, mayReadAll } from '../../../datastore/index.js';
import {
  type Attachment,
  acceptsNothing,
  type Direction,
  EvaluationError,
  loadedVrps,
  type PrefixRange,
  type PrefixTrie,
  Region,
} from '../../policy/index.js';
import {
  compareWithExamples,
  DIFFERENCES,
  type Flow,
  flowOf,
  flowsOfAnyPath,
  type Prover,
  reportDifference,
  type Witness,
} from '../../proof/index.js';
import { FEW_WAYS, findFeedingRib, listWays } from '../claims/ways.js';
import { attachmentIn, type Comparison } from '../comparison.js';
import type { AllRoutesReport, ChainReport, RouteDifferenceReport, TableRange } from './model.js';

/** Of each kind of change in one chain. */
const MOST_EXAMPLES = 3;

/** The proof then gives that as its cause. */
function ifUncompiled(error: unknown): undefined {
  if (!(error instanceof EvaluationError)) throw error;
}

export class AllRoutes {
  private readonly chains: ChainReport[] = [];
  private hasChains = false;

  constructor(
    private readonly comparison: Comparison,
    private readonly prover: Prover,
    private readonly access: Access,
    private readonly examples: number,
  ) {}

  /** Undefined if no context has a chain that the reader may know of. */
  async report(contexts: readonly string[]): Promise<AllRoutesReport | undefined> {
    for (const direction of ['import', 'export'] as const)
      for (const context of contexts) await this.compare(context, direction);
    const { chains } = this;
    const differs = chains.some(({ difference }) => difference.length > 0);
    return this.hasChains
      ? { verdict: differs ? 'different' : chains.length > 0 ? 'unknown' : 'equivalent', chain: chains }
      : undefined;
  }

  /** The export of a RIB is told of by the first way into it that differs. */
  private async compare(context: string, direction: Direction): Promise<void> {
    const { before, after, job, sources, sameness } = this.comparison;
    await job.pace();
    const [old, current] = [
      attachmentIn(before, context, direction),
      attachmentIn(after, context, direction),
    ];
    if ([old, current].every((each) => !each || acceptsNothing(each))) return;
    const contexts = [old, current].flatMap((each) => each ?? []);
    if (
      !mayReadAll(this.access, sources.everything) &&
      !mayReadAll(this.access, await job.run(sources.flows(contexts, [])))
    )
      return;
    this.hasChains = true;
    const only = old && current && (await this.findConcernedWays(old, current));
    const oldWays = await job.run(listWays(before.policy, old, only));
    const newWays = await job.run(listWays(after.policy, current, only));
    let cause: string | undefined;
    const blocked = new Map<PrefixTrie | undefined, boolean>();
    for (const way of new Set([...newWays.keys(), ...oldWays.keys()])) {
      const flows = { before: oldWays.get(way), after: newWays.get(way) };
      if (await job.run(sameness.isSameFlow(flows.before, flows.after))) continue;
      const within = await job.run(sameness.findReach(flows.before, flows.after)).catch(ifUncompiled);
      if (blocked.get(within)) continue;
      const question = {
        ...flows,
        within,
        changes: DIFFERENCES,
        most: Math.min(Math.max(this.examples, 1), MOST_EXAMPLES),
      };
      const { witnesses, doubt } = await compareWithExamples(this.prover, question, () =>
        loadedVrps(after.policy.vrps, job),
      );
      cause ??= doubt;
      if (witnesses.length === 0) {
        if (old && current && newWays.size > FEW_WAYS && !blocked.has(within))
          blocked.set(within, await this.blocksAll(old, current, within));
        continue;
      }
      const difference: RouteDifferenceReport[] = [];
      for (const witness of witnesses)
        difference.push(await this.reportWitness(witness, flows.after ?? flows.before));
      this.chains.push({ context, direction, cause, difference });
      return;
    }
    if (cause !== undefined) this.chains.push({ context, direction, cause, difference: [] });
  }

  /** Whether an unchanged export accepts no best path to these prefixes, so that no way into it needs a proof. */
  private async blocksAll(old: Attachment, current: Attachment, within?: PrefixTrie): Promise<boolean> {
    const { job, sameness } = this.comparison;
    if (!(await job.run(sameness.isSameStage(old, current)))) return false;
    return this.prover.refutes(
      flowsOfAnyPath(flowOf(current)).map((after) => ({
        after,
        within,
        changes: ['newly-accepted'],
        most: 1,
      })),
    );
  }

  /** If the export of a RIB treats every best path as before, only the imports that change count. Otherwise all do. */
  private async findConcernedWays(
    old: Attachment,
    current: Attachment,
  ): Promise<ReadonlySet<string> | undefined> {
    const { after, job, sameness } = this.comparison;
    const changed = await job.run(sameness.findChangedWays(old, current));
    if (!changed || (await job.run(sameness.isSameStage(old, current)))) return changed;
    const imports = (await job.run(findFeedingRib(after.policy, current)))?.definition.imports ?? [];
    if (imports.length <= FEW_WAYS || !isDeepStrictEqual(old.environment, current.environment))
      return undefined;
    const [ours, theirs] = [flowsOfAnyPath(flowOf(old)), flowsOfAnyPath(flowOf(current))];
    const questions = ours.map((flow, at) => ({
      before: flow,
      after: theirs[at],
      changes: DIFFERENCES,
      most: 1,
    }));
    return (await this.prover.refutes(questions)) ? changed : undefined;
  }

  private async reportWitness(witness: Witness, flow: Flow | undefined): Promise<RouteDifferenceReport> {
    const report = reportDifference(witness);
    const entrance = flow?.arrival.originated ? undefined : flow?.stages[0];
    const range: TableRange[] = [];
    for (const [at, each] of report.range.entries())
      range.push({
        ...each,
        'in-table': await this.isInTable(witness.ranges[at] as PrefixRange, entrance?.file),
      });
    return { ...report, range };
  }

  /** Undefined if there is no table, or it cannot be read. */
  private async isInTable(range: PrefixRange, file: Attachment['file']): Promise<boolean | undefined> {
    const { job } = this.comparison;
    const load = await file?.load(job);
    if (load?.kind !== 'loaded') return undefined;
    return (await job.run((await job.run(Region.of([range]))).select(load.table, 0))) === undefined;
  }
}

// A RIB's best paths. They are worked out on first use, and last through the commits that cannot change them.

import { counted, type Job, OutOfMemory, SharedResult, SharedWork, type Work } from '../../../base/index.js';
import { describeAssumption } from '../../rib/index.js';
import type { RouteTable } from '../../routes/index.js';
import type { Failed } from '../contexts/directory.js';
import { type LoadedRoutes, loadRoutes, type RouteSource } from '../contexts/sources.js';
import { EvaluationError } from '../engine/errors.js';
import { isSameDefinition, type RibDefinition } from './definition.js';
import { findOffers, originateAll, type Supply } from './paths.js';
import type { Region } from './region.js';
import { type BestPaths, selectBest } from './selection.js';

export interface BuiltRib extends LoadedRoutes, Omit<BestPaths, 'best'> {}

const NO_ROOM = 'The server has too little memory for it. Raise --max-old-space-size in its NODE_OPTIONS.';

export class Rib implements RouteSource {
  private readonly built = new SharedResult<BuiltRib>();
  /** Set once a build has ended. A want of memory stands only until the next one does. */
  result: BuiltRib | Failed | undefined;

  /** A later state's equal definition replaces it, so that the older libraries can go. */
  constructor(public definition: RibDefinition) {}

  get name(): string {
    return this.definition.name;
  }

  async load(job: Job): Promise<BuiltRib | Failed> {
    if (this.result?.kind === 'loaded') return this.result;
    try {
      const supplies = await this.loadSupplies(job);
      this.result = await this.built.get(job, () => this.build(supplies));
    } catch (error) {
      if (!(error instanceof EvaluationError || error instanceof OutOfMemory)) throw error;
      const cause = error instanceof OutOfMemory ? NO_ROOM : error.message;
      this.result = { kind: 'failed', error: `The RIB "${this.name}" cannot be built. ${cause}` };
    }
    return this.result;
  }

  /** The best paths of a region alone, which cost only its routes. Throws an `EvaluationError`. */
  async selectWithin(region: Region, job: Job): Promise<RouteTable> {
    return (await job.run(this.select(await this.loadSupplies(job), region))).best;
  }

  /** Reads the files, the VRPs included. Throws an `EvaluationError` if a table cannot be read. */
  async loadSupplies(job: Job): Promise<Supply[]> {
    const { imports, vrps } = this.definition;
    await vrps?.load(job);
    const supplies: Supply[] = [];
    for (const attachment of imports) {
      supplies.push({ attachment, table: await loadRoutes(attachment.source, job) });
      await job.pace();
    }
    return supplies;
  }

  private *build(supplies: readonly Supply[]): Work<BuiltRib> {
    const { best, ...counts } = yield* this.select(supplies);
    return { kind: 'loaded', loadedAt: new Date(), table: best, ...counts };
  }

  private *select(supplies: readonly Supply[], region?: Region): Work<BestPaths> {
    return yield* selectBest(
      yield* originateAll(this.definition, region),
      yield* findOffers(supplies, region),
    );
  }
}

/** A RIB of one state, whose definition is not read until it is needed. */
export class RibSource implements RouteSource {
  private readonly resolved: SharedWork<Rib>;

  constructor(
    readonly name: string,
    define: Work<RibDefinition>,
    earlier: ReadonlyMap<string, Rib>,
  ) {
    this.resolved = new SharedWork(takeOverOrMake(define, earlier));
  }

  resolve(): Work<Rib> {
    return this.resolved.finish();
  }

  async load(job: Job): Promise<BuiltRib | Failed> {
    return (await job.run(this.resolve())).load(job);
  }
}

function* takeOverOrMake(define: Work<RibDefinition>, known: ReadonlyMap<string, Rib>): Work<Rib> {
  const definition = yield* define;
  const earlier = known.get(definition.name);
  if (!earlier || !(yield* isSameDefinition(earlier.definition, definition))) return new Rib(definition);
  earlier.definition = definition;
  return earlier;
}

export type RibSummary = {
  readonly prefixes: number;
  readonly routes: number;
  readonly assumption: readonly string[] | undefined;
};

/** As the state of a RIB has it. */
export function summarizeRib({ table, paths, skipped }: BuiltRib): RibSummary {
  const assumption = Array.from(skipped, ([step, count]) =>
    describeAssumption(step, ` to ${counted(count, 'destination')}`),
  ).sort();
  return { prefixes: table.size, routes: paths, assumption: assumption.length > 0 ? assumption : undefined };
}

// One direction of one context, before and after a change.

import { isDeepStrictEqual } from 'node:util';
import type { Job, Work } from '../../../base/index.js';
import {
  type Attachment,
  compileChain,
  EvaluationError,
  emptyLibrary,
  loadRoutes,
  Region,
  Rib,
  warnOfChain,
} from '../../policy/index.js';
import { countRoutes, type RouteTable, selectRoutes } from '../../routes/index.js';
import { quoted } from '../report/words.js';
import type { RibChange, RibDifference } from '../ribs/rib-change.js';
import { compareRoutes, type Sides } from './compare.js';
import { pairAcross, withoutUnchanged } from './join.js';
import { type Pairing, pairWithin, sizeOf } from './pairing.js';
import { type Reach, reachOf, type Version } from './reach.js';
import type { Side } from './side.js';
import type { Group } from './tally.js';

export interface Tables {
  readonly before: RouteTable;
  readonly after: RouteTable;
}

export interface RouteDifference {
  /** How many routes the context has, before or after. */
  readonly routes: number;
  readonly groups: readonly Group[];
}

type Attached = Omit<Attachment, 'context' | 'direction'>;
/** `bestOf` is the RIB, if the chain runs on its best paths. */
type CompiledSide = Attached & Side & Version & { readonly bestOf: Rib | undefined };

interface ChangeOptions {
  readonly job: Job;
  /** How many routes of each group are kept. */
  readonly examples: number;
  /** If both sides run on best paths, and those may differ. */
  readonly rib?: RibChange | undefined;
}

const BYTES_PER_STATEMENT = 1000;
const BYTES_PER_RANGE = 150;

/** A context that does not exist has no routes, and would accept none. */
const NO_CONTEXT: Attached = {
  library: emptyLibrary('ietf'),
  chain: { policies: [], defaultDisposition: 'reject-route' },
  environment: {},
  rib: undefined,
  source: undefined,
  file: undefined,
  vrps: undefined,
  neighbors: [],
  peers: [],
};

function* compiled(attached: Attached, { library, chain } = attached): Work<CompiledSide> {
  const bestOf = attached.source instanceof Rib ? attached.source : undefined;
  return { ...attached, bestOf, program: yield* compileChain(library, chain) };
}

function hasSameRoutes(before: Attached, after: Attached): boolean {
  return before.source === after.source && isDeepStrictEqual(before.neighbors, after.neighbors);
}

function reachesNothing(reach: Reach): boolean {
  return reach !== 'all' && reach.length === 0;
}

/** Its methods throw an `EvaluationError` if a table cannot be read, or a chain or a route cannot be evaluated. */
export class ChainChange implements Sides {
  private difference: Promise<RouteDifference> | undefined;

  readonly job: Job;

  private constructor(
    private readonly options: ChangeOptions,
    readonly before: CompiledSide,
    readonly after: CompiledSide,
    private readonly reach: Reach,
    /** Why a side cannot be compiled. Both programs are then empty. */
    readonly fault?: EvaluationError,
  ) {
    this.job = options.job;
  }

  /** Undefined if the change can alter no route's outcome. It reads no table. A RIB must have been resolved. */
  static *of(options: ChangeOptions, before = NO_CONTEXT, after = NO_CONTEXT): Work<ChainChange | undefined> {
    const isSameEnvironment = isDeepStrictEqual(before.environment, after.environment);
    const isSameChain = before.library === after.library && isDeepStrictEqual(before.chain, after.chain);
    if (isSameEnvironment && isSameChain && hasSameRoutes(before, after)) return undefined;
    let old: CompiledSide;
    let current: CompiledSide;
    try {
      [old, current] = [yield* compiled(before), yield* compiled(after)];
    } catch (error) {
      if (!(error instanceof EvaluationError)) throw error;
      [old, current] = [yield* compiled(before, NO_CONTEXT), yield* compiled(after, NO_CONTEXT)];
      return new ChainChange(options, old, current, 'all', error);
    }
    const reach = isSameEnvironment ? yield* reachOf(old, current) : 'all';
    if (reachesNothing(reach) && hasSameRoutes(before, after)) return undefined;
    return new ChainChange(options, old, current, reach);
  }

  /** An estimate. The sets are not counted, since they belong to the libraries. */
  get compiledBytes(): number {
    const statements = this.before.program.statements.length + this.after.program.statements.length;
    return (
      BYTES_PER_STATEMENT * (statements + 1) +
      (this.reach === 'all' ? 0 : BYTES_PER_RANGE * this.reach.length)
    );
  }

  get hasTable(): boolean {
    return this.before.source !== undefined || this.after.source !== undefined;
  }

  /** The prefixes of its tables whose routes may fare otherwise. */
  get reachInTables(): Reach {
    if (!this.hasTable) return [];
    return hasSameRoutes(this.before, this.after) ? this.reach : 'all';
  }

  /** With a region, they need hold only the routes in it. */
  async tables(region?: Region): Promise<Tables> {
    if (this.fault) throw this.fault;
    const load = ({ source, bestOf }: CompiledSide): Promise<RouteTable> =>
      region && bestOf ? bestOf.selectWithin(region, this.job) : loadRoutes(source, this.job);
    return { before: await load(this.before), after: await load(this.after) };
  }

  /** Why the results may not be what was meant: what the files hold that their tables lack, and the new chain's flaws. */
  async warnings(): Promise<string[]> {
    const warn = (table: RouteTable): Promise<string[]> =>
      this.job.run(warnOfChain(this.after, this.after.program, table));
    if (this.options.rib && !this.fault) {
      const { samples } = await this.options.rib.difference();
      const [first, second] = samples as [RouteTable, RouteTable?];
      const [warnings, alike] = [await warn(first), second?.size ? await warn(second) : undefined];
      return warnings.filter((warning) => alike?.includes(warning) ?? true);
    }
    const tables = await this.tables();
    const ofTables = (['before', 'after'] as const).flatMap((side) =>
      tables[side].warnings.map(
        ({ message }) => `Table ${quoted(this[side].source?.name ?? '')}: ${message}`,
      ),
    );
    return [...new Set(ofTables), ...(await warn(tables.after))];
  }

  /** Worked out once, for the report and the interlocks alike. */
  routes(): Promise<RouteDifference> {
    this.difference ??= this.compare();
    return this.difference;
  }

  private async compare(): Promise<RouteDifference> {
    const { job, rib } = this.options;
    if (rib && !this.fault) return job.run(this.throughRib(await rib.difference()));
    const { before, after } = await this.tables();
    return job.run(before === after ? this.within(before) : this.across({ before, after }));
  }

  private *throughRib({ destinations, reached, changed, findOthers }: RibDifference): Work<RouteDifference> {
    const { reach } = this;
    const pairings = reachesNothing(reach)
      ? changed
      : [...reached, ...(yield* findOthers(reach === 'all' ? undefined : yield* Region.of(reach)))];
    return { routes: destinations, groups: yield* compareRoutes(this, pairings, this.options.examples) };
  }

  private *within(table: RouteTable): Work<RouteDifference> {
    const lists = [this.before.neighbors, this.after.neighbors];
    const neighbors = lists.some((list) => list.length === 0) ? [] : [...new Set(lists.flat())];
    const region =
      this.reach === 'all' || !hasSameRoutes(this.before, this.after)
        ? undefined
        : yield* Region.of(this.reach);
    // A large part of a table is evaluated no faster than the whole, whose routes share more.
    const reached = region && (yield* region.select(table, table.size >> 3));
    const selection = reached ?? (yield* selectRoutes(table, neighbors));
    return {
      routes: yield* countRoutes(table, neighbors),
      groups: yield* compareRoutes(this, [pairWithin({ table, selection }, 'both')], this.options.examples),
    };
  }

  private *across({ before, after }: Tables): Work<RouteDifference> {
    const pairings = yield* pairAcross(
      { table: before, selection: yield* selectRoutes(before, this.before.neighbors) },
      { table: after, selection: yield* selectRoutes(after, this.after.neighbors) },
    );
    const reached: Pairing[] = [];
    for (const pairing of pairings)
      reached.push(reachesNothing(this.reach) ? yield* withoutUnchanged(pairing) : pairing);
    return {
      routes: pairings.reduce((sum, pairing) => sum + sizeOf(pairing), 0),
      groups: yield* compareRoutes(this, reached, this.options.examples),
    };
  }
}

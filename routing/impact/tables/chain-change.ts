// One direction of one context, before and after a change.

import { isDeepStrictEqual } from 'node:util';
import type { Job, Work } from '../../../base/index.js';
import {
  type Attachment,
  chainWarnings,
  compileChain,
  EvaluationError,
  emptyLibrary,
  selectRoutes,
} from '../../policy/index.js';
import { type RouteTable, tableOf } from '../../routes/index.js';
import { quoted } from '../report/words.js';
import { compareRoutes, type Sides } from './compare.js';
import { pairAcross, withoutUnchanged } from './join.js';
import { type Pairing, pairWithin, sizeOf } from './pairing.js';
import { type Reach, reachOf, type Version } from './reach.js';
import { Region } from './region.js';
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
type CompiledSide = Attached & Side & Version;

const BYTES_PER_STATEMENT = 1000;
const BYTES_PER_RANGE = 150;

const NO_TABLE = tableOf([]);

/** A context that does not exist has no routes, and would accept none. */
const NO_CONTEXT: Attached = {
  library: emptyLibrary('ietf'),
  chain: { policies: [], defaultDisposition: 'reject-route' },
  environment: {},
  source: undefined,
  neighbors: [],
};

function* compiled(attached: Attached): Work<CompiledSide> {
  return { ...attached, program: yield* compileChain(attached.library, attached.chain) };
}

function acceptsNothing({ chain }: Attached): boolean {
  return chain.policies.length === 0 && chain.defaultDisposition === 'reject-route';
}

function hasSameRoutes(before: Attached, after: Attached): boolean {
  return before.source === after.source && isDeepStrictEqual(before.neighbors, after.neighbors);
}

function reachesNothing(reach: Reach): boolean {
  return reach !== 'all' && reach.length === 0;
}

async function tableFor({ source }: Attached, job: Job): Promise<RouteTable> {
  const load = await source?.load(job);
  if (load?.kind === 'failed') throw new EvaluationError(load.error);
  return load?.table ?? NO_TABLE;
}

const neighborCounts = new WeakMap<RouteTable, ReadonlyMap<string | undefined, number>>();
const ROUTES_PER_TURN = 16_384;

/** The table is counted once, since that costs more than the preview of a small change. */
function* countRoutes(table: RouteTable, neighbors: readonly string[]): Work<number> {
  if (neighbors.length === 0) return table.size;
  if (!neighborCounts.has(table)) {
    const counts = new Map<string | undefined, number>();
    for (let index = 0; index < table.size; index++) {
      const { neighbor } = table.attributesAt(index);
      counts.set(neighbor, (counts.get(neighbor) ?? 0) + 1);
      if (index % ROUTES_PER_TURN === 0) yield;
    }
    neighborCounts.set(table, counts);
  }
  return neighbors.reduce((sum, neighbor) => sum + (neighborCounts.get(table)?.get(neighbor) ?? 0), 0);
}

/** Its methods throw an `EvaluationError` if a table cannot be read, or a chain or a route cannot be evaluated. */
export class ChainChange implements Sides {
  private difference: Promise<RouteDifference> | undefined;

  private constructor(
    readonly job: Job,
    readonly before: CompiledSide,
    readonly after: CompiledSide,
    private readonly reach: Reach,
    private readonly examples: number,
    /** Why a side cannot be compiled. Both programs are then empty. */
    readonly fault?: EvaluationError,
  ) {}

  /** Undefined if the change can alter no route's outcome. It reads no table. */
  static *of(job: Job, before = NO_CONTEXT, after = NO_CONTEXT, examples = 1): Work<ChainChange | undefined> {
    if (acceptsNothing(before) && acceptsNothing(after)) return undefined;
    const isSameEnvironment = isDeepStrictEqual(before.environment, after.environment);
    const isSameChain = before.library === after.library && isDeepStrictEqual(before.chain, after.chain);
    if (isSameEnvironment && isSameChain && hasSameRoutes(before, after)) return undefined;
    let old: CompiledSide;
    let current: CompiledSide;
    try {
      [old, current] = [yield* compiled(before), yield* compiled(after)];
    } catch (error) {
      if (!(error instanceof EvaluationError)) throw error;
      const { program } = yield* compiled(NO_CONTEXT);
      return new ChainChange(job, { ...before, program }, { ...after, program }, 'all', examples, error);
    }
    const reach = isSameEnvironment ? yield* reachOf(old, current) : 'all';
    if (reachesNothing(reach) && hasSameRoutes(before, after)) return undefined;
    return new ChainChange(job, old, current, reach, examples);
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

  async tables(): Promise<Tables> {
    if (this.fault) throw this.fault;
    return { before: await tableFor(this.before, this.job), after: await tableFor(this.after, this.job) };
  }

  /** Why the results may not be what was meant: what the files hold that their tables lack, and the new chain's flaws. */
  async warnings(): Promise<string[]> {
    const tables = await this.tables();
    const ofTables = (['before', 'after'] as const).flatMap((side) =>
      tables[side].warnings.map(
        ({ message }) => `Table ${quoted(this[side].source?.name ?? '')}: ${message}`,
      ),
    );
    const { source, neighbors } = this.after;
    const routes = source ? { table: tables.after, neighbors } : { given: [] };
    return [...new Set(ofTables), ...(await this.job.run(chainWarnings(this.after, routes)))];
  }

  /** Worked out once, for the report and the interlocks alike. */
  routes(): Promise<RouteDifference> {
    this.difference ??= this.tables().then(({ before, after }) =>
      this.job.run(before === after ? this.within(before) : this.across({ before, after })),
    );
    return this.difference;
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
      groups: yield* compareRoutes(this, [pairWithin({ table, selection }, 'both')], this.examples),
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
      groups: yield* compareRoutes(this, reached, this.examples),
    };
  }
}

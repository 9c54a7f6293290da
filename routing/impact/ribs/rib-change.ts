// A RIB before and after a change. Where the change can reach only some prefixes, only their paths are chosen again.

import { due, type Job, type Work } from '../../../base/index.js';
import { formatPrefix, type Prefix } from '../../../yang/index.js';
import { type Attachment, loadRoutes, type PrefixRange, Region, type Rib } from '../../policy/index.js';
import type { RouteTable } from '../../routes/index.js';
import { pairAcross, unmarked, withoutUnchanged } from '../tables/join.js';
import { type Pairing, pairWithin, sizeOf } from '../tables/pairing.js';
import { MOST_RANGES, type Reach } from '../tables/reach.js';

/** One context's import. A side on which it is not in the RIB, or accepts nothing, is absent. */
export interface ImportPair {
  readonly context: string;
  readonly before: Attachment | undefined;
  readonly after: Attachment | undefined;
}

/** Undefined if the two accept the same of any route, and otherwise the prefixes of their tables that may fare otherwise. */
export type CompareImports = (pair: ImportPair) => Promise<Reach | undefined>;

export interface RibDifference {
  /** How many destinations have a best path, before or after. */
  readonly destinations: number;
  /** The best paths that the change can reach. */
  readonly reached: readonly Pairing[];
  /** Those of them that differ. */
  readonly changed: readonly Pairing[];
  /** Between them, they have every best path that there is afterwards. */
  readonly samples: readonly RouteTable[];
  /** The best paths that it cannot reach, or those of them in a region. */
  findOthers(region: Region | undefined): Work<Pairing[]>;
}

export function pairImports(before: Rib | undefined, after: Rib | undefined): ImportPair[] {
  const pairs = new Map<string, ImportPair>();
  for (const each of before?.definition.imports ?? [])
    pairs.set(each.context, { context: each.context, before: each, after: undefined });
  for (const each of after?.definition.imports ?? [])
    pairs.set(each.context, { context: each.context, before: pairs.get(each.context)?.before, after: each });
  return [...pairs.values()];
}

function* findReoriginated(before: Rib, after: Rib): Work<PrefixRange[]> {
  const ranges: PrefixRange[] = [];
  const [old, current] = [before.definition, after.definition];
  const hasSameStates = old.vrps === current.vrps && old.localAs === current.localAs;
  const add = (prefix: Prefix): unknown =>
    ranges.push({ prefix, lower: prefix.length, upper: prefix.length });
  for (const [text, prefix] of new Map([...old.originated, ...current.originated])) {
    if (!hasSameStates || old.originated.has(text) !== current.originated.has(text)) add(prefix);
    if (due()) yield;
  }
  return ranges;
}

/** Its methods throw an `EvaluationError` if a side cannot be built. */
export class RibChange {
  private known: Promise<RibDifference> | undefined;

  private constructor(
    readonly before: Rib | undefined,
    readonly after: Rib | undefined,
    private readonly reach: Reach,
    private readonly job: Job,
  ) {}

  /** Undefined if no path can differ. It reads no table. */
  static async of(
    before: Rib | undefined,
    after: Rib | undefined,
    compare: CompareImports,
    job: Job,
  ): Promise<RibChange | undefined> {
    if (before === after) return undefined;
    if (!before || !after) return new RibChange(before, after, 'all', job);
    // Many contexts share a set, and so report the same ranges.
    const ranges = new Map<string, PrefixRange>();
    let isUnbounded = false;
    const add = (reach: Reach): void => {
      isUnbounded ||= reach === 'all' || ranges.size + reach.length > 2 * MOST_RANGES;
      for (const range of isUnbounded || reach === 'all' ? [] : reach)
        ranges.set(`${formatPrefix(range.prefix)} ${range.lower} ${range.upper}`, range);
    };
    add(await job.run(findReoriginated(before, after)));
    // An import may differ only for routes that no table has, and then adds no range.
    let hasChangedImport = false;
    for (const pair of pairImports(before, after)) {
      const reach = await compare(pair);
      if (reach) hasChangedImport = true;
      add(reach ?? []);
      await job.pace();
    }
    if (!isUnbounded && ranges.size === 0 && !hasChangedImport) return undefined;
    return new RibChange(before, after, isUnbounded ? 'all' : [...ranges.values()], job);
  }

  /** Worked out once, for the report and for every export. */
  difference(): Promise<RibDifference> {
    this.known ??= this.findDifference();
    return this.known;
  }

  private async findDifference(): Promise<RibDifference> {
    const { before, after, reach, job } = this;
    const old = await loadRoutes(before, job);
    if (reach === 'all' || !after) return job.run(differ(old, undefined, await loadRoutes(after, job)));
    const region = await job.run(Region.of(reach));
    return job.run(differ(old, await job.run(region.select(old)), await after.selectWithin(region, job)));
  }
}

/** `current` takes the place of the `replaced` best paths of `old`, or of all. */
function* differ(
  old: RouteTable,
  replaced: Uint32Array | undefined,
  current: RouteTable,
): Work<RibDifference> {
  const reached = yield* pairAcross(
    { table: old, selection: replaced },
    { table: current, selection: undefined },
  );
  const changed: Pairing[] = [];
  for (const pairing of reached) changed.push(yield* withoutUnchanged(pairing));
  const others = replaced ? old.size - replaced.length : 0;
  return {
    destinations: reached.reduce((sum, pairing) => sum + sizeOf(pairing), others),
    reached,
    changed,
    samples: others > 0 ? [old, current] : [current],
    *findOthers(region) {
      if (!replaced) return [];
      const isReplaced = new Uint8Array(old.size);
      for (const index of replaced) isReplaced[index] = 1;
      const selection = yield* unmarked(
        { table: old, selection: region && (yield* region.select(old)) },
        isReplaced,
      );
      return [pairWithin({ table: old, selection }, 'both')];
    },
  };
}

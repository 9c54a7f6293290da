// What a change does to the routes of some named prefixes.

import { due, type Work } from '../../../base/index.js';
import type { Cursor } from '../../../yang/index.js';
import { formatPrefix, type Prefix, withoutHostBits } from '../../../yang/index.js';
import { type PrefixRange, Region } from '../../policy/index.js';
import { parseRange } from '../../proof/index.js';
import { Column, type RouteTable } from '../../routes/index.js';
import type { ChainChange } from '../tables/chain-change.js';
import { compareRoutes } from '../tables/compare.js';
import { pairAcross } from '../tables/join.js';
import type { Routes } from '../tables/pairing.js';
import type { Side } from '../tables/side.js';
import type { Group, RouteChange } from '../tables/tally.js';
import { tryPrefixes } from './probes.js';

export interface GuardedRoutes {
  readonly real: readonly Group[];
  /** Of the routes that were made up for the prefixes that the context lacks. */
  readonly tried: readonly Group[];
}

function* rangesOf(entries: Iterable<Cursor>): Work<PrefixRange[]> {
  const ranges: PrefixRange[] = [];
  for (const entry of entries) {
    ranges.push(parseRange(entry.text('prefix') ?? '', entry.flag('or-longer')));
    if (due()) yield;
  }
  return ranges;
}

/** The ranges that have no route yet, as a context's routes are shown to it one by one. */
class Coverage {
  readonly lacking = new Map<string, PrefixRange>();
  private readonly lengths = new Set<number>();

  static *of(ranges: readonly PrefixRange[]): Work<Coverage> {
    const coverage = new Coverage();
    for (const range of ranges) {
      coverage.lacking.set(formatPrefix(range.prefix), range);
      coverage.lengths.add(range.lower);
      if (due()) yield;
    }
    return coverage;
  }

  note(prefix: Prefix): void {
    for (const length of this.lengths) {
      if (length > prefix.length || this.lacking.size === 0) continue;
      const key = formatPrefix(withoutHostBits({ ...prefix, length }));
      if (prefix.length <= (this.lacking.get(key)?.upper ?? -1)) this.lacking.delete(key);
    }
  }
}

function* routesIn(region: Region, table: RouteTable, { neighbors }: Side, coverage: Coverage): Work<Routes> {
  const wanted = new Set<string | undefined>(neighbors);
  const selection = new Column();
  for (const index of (yield* region.select(table)) ?? []) {
    if (due()) yield;
    if (wanted.size > 0 && !wanted.has(table.attributesAt(index).neighbor)) continue;
    selection.push(index);
    coverage.note(table.prefixAt(index));
  }
  return { table, selection: selection.finish() };
}

/** `entries` are those of must-accept or of must-reject. */
export async function compareGuarded(
  change: ChainChange,
  entries: Iterable<Cursor>,
  harm: RouteChange,
): Promise<GuardedRoutes> {
  const { job, before, after } = change;
  const ranges = await job.run(rangesOf(entries));
  const region = await job.run(Region.of(ranges));
  const tables = await change.tables(region);
  const [old, current] = [await job.run(Coverage.of(ranges)), await job.run(Coverage.of(ranges))];
  const pairings = await job.run(
    pairAcross(
      await job.run(routesIn(region, tables.before, before, old)),
      await job.run(routesIn(region, tables.after, after, current)),
    ),
  );
  const real = await job.run(compareRoutes(change, pairings, 1));
  // A proof covers every route to a prefix that must be rejected.
  const untried = harm === 'newly-accepted' ? [] : new Map([...old.lacking, ...current.lacking]).values();
  return {
    real,
    tried: await tryPrefixes(
      change,
      Array.from(untried, ({ prefix }) => prefix),
    ),
  };
}

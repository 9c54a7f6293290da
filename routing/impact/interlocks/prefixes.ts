// What a change does to the routes of some named prefixes.

import { due, type Work } from '../../../base/index.js';
import type { Cursor } from '../../../yang/index.js';
import { addressBits, formatPrefix, type Prefix, withoutHostBits } from '../../../yang/index.js';
import type { PrefixRange } from '../../policy/index.js';
import {
  type Attributes,
  attributesOf,
  Column,
  parseRoutePrefix,
  type RouteTable,
  tableOf,
} from '../../routes/index.js';
import type { ChainChange, Tables } from '../tables/chain-change.js';
import { compareRoutes } from '../tables/compare.js';
import { pairAcross } from '../tables/join.js';
import { pairWithin, type Routes } from '../tables/pairing.js';
import { Region } from '../tables/region.js';
import type { Side } from '../tables/side.js';
import { countOf, type Group, type RouteChange } from '../tables/tally.js';

const SESSION_TYPES = ['bgp-external', 'bgp-internal'];

export interface GuardedRoutes {
  readonly real: readonly Group[];
  /** Of the routes that were made up for the prefixes that the context lacks. */
  readonly tried: readonly Group[];
}

function* rangesOf(entries: Iterable<Cursor>): Work<PrefixRange[]> {
  const ranges: PrefixRange[] = [];
  for (const entry of entries) {
    const prefix = parseRoutePrefix(entry.text('prefix') ?? '');
    const longest = addressBits(prefix.family);
    ranges.push({ prefix, lower: prefix.length, upper: entry.flag('or-longer') ? longest : prefix.length });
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

/** What the routes of a neighbor tell of its session. Where it has none, the session may be of either type. */
function* findSessions(neighbor: string | undefined, tables: Tables): Work<Partial<Attributes>[]> {
  for (const table of neighbor === undefined ? [] : [tables.after, tables.before]) {
    for (const { neighbor: from, neighborAs, routeType } of table.attributeSets) {
      if (from === neighbor && (neighborAs ?? routeType) !== undefined) return [{ neighborAs, routeType }];
      if (due()) yield;
    }
  }
  return SESSION_TYPES.map((routeType) => ({ routeType }));
}

/** Guards a prefix before anybody announces it. */
function* tryPrefixes(
  { before, after }: ChainChange,
  tables: Tables,
  ranges: readonly PrefixRange[],
  harm: RouteChange,
): Work<Group[]> {
  if (ranges.length === 0) return [];
  const neighbor = after.neighbors[0] ?? before.neighbors[0];
  const sides = { before: { ...before, neighbors: [] }, after: { ...after, neighbors: [] } };
  for (const session of yield* findSessions(neighbor, tables)) {
    const attributes = attributesOf({ protocol: 'bgp', neighbor, ...session });
    const table = tableOf(ranges.map(({ prefix }) => ({ prefix, attributes })));
    const groups = yield* compareRoutes(sides, [pairWithin({ table, selection: undefined }, 'both')], 1);
    if (countOf(groups, harm) > 0) return groups;
  }
  return [];
}

/** `entries` are those of must-accept or of must-reject. */
export function* compareGuarded(
  change: ChainChange,
  tables: Tables,
  entries: Iterable<Cursor>,
  harm: RouteChange,
): Work<GuardedRoutes> {
  const ranges = yield* rangesOf(entries);
  const region = yield* Region.of(ranges);
  const [old, current] = [yield* Coverage.of(ranges), yield* Coverage.of(ranges)];
  const pairings = yield* pairAcross(
    yield* routesIn(region, tables.before, change.before, old),
    yield* routesIn(region, tables.after, change.after, current),
  );
  return {
    real: yield* compareRoutes(change, pairings, 1),
    tried: yield* tryPrefixes(
      change,
      tables,
      [...new Map([...old.lacking, ...current.lacking]).values()],
      harm,
    ),
  };
}

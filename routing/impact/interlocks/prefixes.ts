// What a change does to the routes of some named prefixes.
import type { Cursor } from '../../../yang/data/cursor.js';
import { addressBits, formatPrefix, type Prefix, withoutHostBits } from '../../../yang/types/addresses.js';
import { due, type Work } from '../../../yang/work.js';
import type { PrefixRange } from '../../policy/matching/prefix-trie.js';
import { attributesOf } from '../../routes/route.js';
import { parseRoutePrefix } from '../../routes/route-json.js';
import { Column, type RouteTable, tableOf } from '../../routes/table.js';
import type { ChainChange, Tables } from '../routes/chain-change.js';
import { compareRoutes } from '../routes/compare.js';
import { pairAcross } from '../routes/join.js';
import { pairWithin, type Routes } from '../routes/pairing.js';
import { Region } from '../routes/region.js';
import type { Side } from '../routes/side.js';
import type { Group } from '../routes/tally.js';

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
  readonly lacking: Map<string, PrefixRange>;
  private readonly lengths: readonly number[];

  constructor(ranges: readonly PrefixRange[]) {
    this.lacking = new Map(ranges.map((range) => [formatPrefix(range.prefix), range]));
    this.lengths = [...new Set(ranges.map(({ lower }) => lower))];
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

/** Guards a prefix before anybody announces it. */
function tryPrefixes({ before, after }: ChainChange, ranges: Iterable<PrefixRange>): Work<Group[]> {
  const attributes = attributesOf({ protocol: 'bgp', neighbor: after.neighbors[0] ?? before.neighbors[0] });
  const table = tableOf(Array.from(ranges, ({ prefix }) => ({ prefix, attributes })));
  const sides = { before: { ...before, neighbors: [] }, after: { ...after, neighbors: [] } };
  return compareRoutes(sides, [pairWithin({ table, selection: undefined }, 'both')], 1);
}

/** `entries` are those of must-accept or of must-reject. */
export function* compareGuarded(
  change: ChainChange,
  tables: Tables,
  entries: Iterable<Cursor>,
): Work<GuardedRoutes> {
  const ranges = yield* rangesOf(entries);
  const region = yield* Region.of(ranges);
  const [old, current] = [new Coverage(ranges), new Coverage(ranges)];
  const pairings = yield* pairAcross(
    yield* routesIn(region, tables.before, change.before, old),
    yield* routesIn(region, tables.after, change.after, current),
  );
  return {
    real: yield* compareRoutes(change, pairings, 1),
    tried: yield* tryPrefixes(change, new Map([...old.lacking, ...current.lacking]).values()),
  };
}

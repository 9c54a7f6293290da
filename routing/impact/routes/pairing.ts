// Says which route of a context after a change is which route before it.
import type { Work } from '../../../yang/work.js';
import { type Attributes, isSameAttributes } from '../../routes/route.js';
import { Column, type RouteTable } from '../../routes/table.js';
import { NO_ROUTE, RouteIndex } from './route-index.js';

/** Some of a table's routes. */
export interface Routes {
  readonly table: RouteTable;
  /** Their indexes; by default, all. */
  readonly selection: Uint32Array | undefined;
}

/** Routes, each with the attributes that it arrives with on either side. A side that lacks it has none. */
export interface Pairing extends Routes {
  /** By index in the table: a number below `pairs`, shared by routes that have the same two attribute sets. */
  readonly pairIds: Uint32Array;
  readonly pairs: number;
  before(pair: number): Attributes | undefined;
  after(pair: number): Attributes | undefined;
}

export function sizeOf({ table, selection }: Routes): number {
  return selection?.length ?? table.size;
}

export function indexAt({ selection }: Routes, position: number): number {
  return selection === undefined ? position : (selection[position] ?? 0);
}

/** For routes that both sides take from one table, or that only one side has. */
export function pairWithin(routes: Routes, sides: 'both' | 'before' | 'after'): Pairing {
  const { attributeIds, attributeSets } = routes.table;
  const on = (side: typeof sides): Pairing['before'] =>
    sides === 'both' || sides === side ? (pair) => attributeSets[pair] : () => undefined;
  return {
    ...routes,
    pairIds: attributeIds,
    pairs: attributeSets.length,
    before: on('before'),
    after: on('after'),
  };
}

const ROUTES_PER_TURN = 8192;
const UNUSED = -1;

/** The hot loop is left to a plain function, which is optimised sooner than a generator. */
function* inTurns(size: number, work: (start: number, end: number) => void): Work {
  for (let start = 0; start < size; start += ROUTES_PER_TURN) {
    work(start, Math.min(start + ROUTES_PER_TURN, size));
    yield;
  }
}

function* filtered(routes: Routes, keeps: (index: number) => boolean): Work<Uint32Array> {
  const kept = new Column();
  yield* inTurns(sizeOf(routes), (start, end) => {
    for (let position = start; position < end; position++) {
      const index = indexAt(routes, position);
      if (keeps(index)) kept.push(index);
    }
  });
  return kept.finish();
}

/** Numbers pairs of attribute sets. A later set lends its own id to its first pair, so most need no lookup. */
class Pairs {
  /** By later set: the earlier set of its first pair, plus 1; or 0 for none; or `UNUSED`. */
  private readonly firsts: Int32Array;
  private readonly others: (readonly [earlier: number, later: number])[] = [];
  private readonly otherIds = new Map<number, number>();

  constructor(
    private readonly old: readonly Attributes[],
    private readonly current: readonly Attributes[],
  ) {
    this.firsts = new Int32Array(current.length).fill(UNUSED);
  }

  get size(): number {
    return this.firsts.length + this.others.length;
  }

  idOf(earlierSet: number | undefined, later: number): number {
    const { firsts } = this;
    const earlier = earlierSet === undefined ? 0 : earlierSet + 1;
    if (firsts[later] === UNUSED) firsts[later] = earlier;
    if (firsts[later] === earlier) return later;
    const key = earlier * firsts.length + later;
    const known = this.otherIds.get(key);
    if (known !== undefined) return known;
    this.otherIds.set(key, this.size);
    this.others.push([earlier, later]);
    return this.size - 1;
  }

  before(pair: number): Attributes | undefined {
    const { firsts } = this;
    const earlier = (pair < firsts.length ? firsts[pair] : this.others[pair - firsts.length]?.[0]) ?? 0;
    return earlier > 0 ? this.old[earlier - 1] : undefined;
  }

  after(pair: number): Attributes | undefined {
    const { length } = this.firsts;
    return this.current[pair < length ? pair : (this.others[pair - length]?.[1] ?? 0)];
  }
}

/** Routes of two tables are the same if their prefix and source are. Several such are paired in order. */
export function* pairAcross(before: Routes, after: Routes): Work<Pairing[]> {
  if (sizeOf(before) === 0) return [pairWithin(after, 'after')];
  if (sizeOf(after) === 0) return [pairWithin(before, 'before')];
  const [old, current] = [before.table, after.table];
  const size = sizeOf(before);
  const index = new RouteIndex(old, current, size);
  yield* inTurns(size, (start, end) => {
    for (let count = start; count < end; count++) index.add(indexAt(before, size - 1 - count));
  });

  const pairs = new Pairs(old.attributeSets, current.attributeSets);
  const pairIds = new Uint32Array(current.size);
  yield* inTurns(sizeOf(after), (start, end) => {
    for (let position = start; position < end; position++) {
      const at = indexAt(after, position);
      const partner = index.take(at);
      pairIds[at] = pairs.idOf(
        partner === NO_ROUTE ? undefined : old.attributeIds[partner],
        current.attributeIds[at] ?? 0,
      );
    }
  });
  const gone = yield* filtered(before, (at) => !index.taken[at]);
  return [
    {
      ...after,
      pairIds,
      pairs: pairs.size,
      before: (pair) => pairs.before(pair),
      after: (pair) => pairs.after(pair),
    },
    pairWithin({ table: old, selection: gone }, 'before'),
  ];
}

/** Leaves out the routes that arrive alike on both sides. */
export function* withoutUnchanged(pairing: Pairing): Work<Pairing> {
  const isAlike = new Uint8Array(pairing.pairs);
  yield* inTurns(pairing.pairs, (start, end) => {
    for (let pair = start; pair < end; pair++) {
      const old = pairing.before(pair);
      const current = old && pairing.after(pair);
      if (old && current && isSameAttributes(old, current)) isAlike[pair] = 1;
    }
  });
  return {
    ...pairing,
    selection: yield* filtered(pairing, (index) => !isAlike[pairing.pairIds[index] ?? 0]),
  };
}

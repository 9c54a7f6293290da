// Pairs the routes of two tables.
import { inTurns, type Work } from '../../../base/index.js';
import { type Attributes, Column, isSameAttributes } from '../../routes/index.js';
import { indexAt, type Pairing, pairWithin, type Routes, sizeOf } from './pairing.js';
import { NO_ROUTE, RouteIdentity, RouteIndex } from './route-index.js';

const ROUTES_PER_TURN = 8192;
const UNUSED = -1;

/** The routes that are not marked. With `groupIds`, the marks are those of the routes' groups. */
export function* unmarked(routes: Routes, marks: Uint8Array, groupIds?: Uint32Array): Work<Uint32Array> {
  const kept = new Column();
  yield* inTurns(sizeOf(routes), ROUTES_PER_TURN, (start, end) => {
    for (let position = start; position < end; position++) {
      const index = indexAt(routes, position);
      if (marks[groupIds === undefined ? index : (groupIds[index] ?? 0)] === 0) kept.push(index);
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

/** How far ahead a route is looked for in the other table, before it is left to the index. */
const LOOKAHEAD = 4;

/**
 * Two dumps of one router have most routes in the same order. So they are first walked side by side, and
 * only the routes that this leaves over, which may be all, go through an index.
 */
class Join {
  readonly pairs: Pairs;
  /** By index in the later table. */
  readonly pairIds: Uint32Array;
  private readonly identity: RouteIdentity;
  private readonly earlierLeft = new Column();
  private readonly laterLeft = new Column();
  /** The walk's position among the earlier routes. */
  private position = 0;

  constructor(
    private readonly before: Routes,
    private readonly after: Routes,
  ) {
    this.identity = new RouteIdentity(before.table, after.table);
    this.pairs = new Pairs(before.table.attributeSets, after.table.attributeSets);
    this.pairIds = new Uint32Array(after.table.size);
  }

  /** Returns the earlier routes that have no partner. */
  *run(): Work<Uint32Array> {
    const { before, after, earlierLeft, laterLeft } = this;
    for (let position = 0; position < sizeOf(after); position = this.walk(position)) yield;
    while (this.position < sizeOf(before)) {
      this.passTo(Math.min(this.position + ROUTES_PER_TURN, sizeOf(before)));
      yield;
    }

    const index = new RouteIndex(this.identity, earlierLeft.length);
    yield* inTurns(earlierLeft.length, ROUTES_PER_TURN, (start, end) => {
      for (let count = start; count < end; count++)
        index.add(earlierLeft.values[earlierLeft.length - 1 - count] ?? 0);
    });
    const isTaken = new Uint8Array(before.table.size);
    yield* inTurns(laterLeft.length, ROUTES_PER_TURN, (start, end) => {
      for (const later of laterLeft.values.subarray(start, end)) {
        const earlier = index.take(later);
        if (earlier !== NO_ROUTE) isTaken[earlier] = 1;
        this.pair(earlier, later);
      }
    });
    return yield* unmarked({ table: before.table, selection: earlierLeft.finish() }, isTaken);
  }

  /** Goes a turn's worth of routes ahead in either table, and returns the next position in the later one. */
  private walk(start: number): number {
    const end = Math.min(start + ROUTES_PER_TURN, sizeOf(this.after));
    const stop = this.position + ROUTES_PER_TURN;
    for (let position = start; position < end; position++) {
      const later = indexAt(this.after, position);
      const earlier = this.takeNear(later) ?? this.takeAfterGap(later, stop);
      if (earlier !== undefined) this.pair(earlier, later);
      else if (this.position >= stop) return position;
      else this.laterLeft.push(later);
    }
    return end;
  }

  private takeNear(later: number): number | undefined {
    const end = Math.min(this.position + LOOKAHEAD, sizeOf(this.before));
    for (let position = this.position; position < end; position++) {
      const earlier = indexAt(this.before, position);
      if (!this.identity.isSame(earlier, later)) continue;
      this.passTo(position);
      this.position++;
      return earlier;
    }
    return undefined;
  }

  /** Catches up with the later table, if the two are in address order. */
  private takeAfterGap(later: number, stop: number): number | undefined {
    const { before } = this;
    const word = this.after.table.leadingWordAt(later);
    let position = this.position;
    const end = Math.min(stop, sizeOf(before));
    while (position < end && before.table.leadingWordAt(indexAt(before, position)) < word) position++;
    if (position === this.position) return undefined;
    this.passTo(position);
    return this.takeNear(later);
  }

  private passTo(position: number): void {
    for (; this.position < position; this.position++)
      this.earlierLeft.push(indexAt(this.before, this.position));
  }

  private pair(earlier: number, later: number): void {
    const set = earlier === NO_ROUTE ? undefined : this.before.table.attributeIds[earlier];
    this.pairIds[later] = this.pairs.idOf(set, this.after.table.attributeIds[later] ?? 0);
  }
}

/** Routes of two tables are the same if their prefix and source are, and best paths if their destination is. */
export function* pairAcross(before: Routes, after: Routes): Work<Pairing[]> {
  if (sizeOf(before) === 0) return [pairWithin(after, 'after')];
  if (sizeOf(after) === 0) return [pairWithin(before, 'before')];
  const join = new Join(before, after);
  const gone = yield* join.run();
  const { pairs, pairIds } = join;
  return [
    {
      ...after,
      pairIds,
      pairs: pairs.size,
      before: (pair) => pairs.before(pair),
      after: (pair) => pairs.after(pair),
    },
    pairWithin({ table: before.table, selection: gone }, 'before'),
  ];
}

/** Whether no chain and no rule of BGP can tell the two apart. */
function arrivesAlike(a: Attributes, b: Attributes): boolean {
  return (
    a.rpki === b.rpki &&
    a.sender?.context === b.sender?.context &&
    a.sender?.kind === b.sender?.kind &&
    a.sender?.isAlone === b.sender?.isAlone &&
    a.sender?.routerId === b.sender?.routerId &&
    // An export adds the IGP cost to the AIGP (RFC 7311 §3.4.3).
    (a.aigp === undefined || a.sender?.igpCost === b.sender?.igpCost) &&
    isSameAttributes(a, b)
  );
}

/** Leaves out the routes that arrive alike on both sides. */
export function* withoutUnchanged(pairing: Pairing): Work<Pairing> {
  const isAlike = new Uint8Array(pairing.pairs);
  yield* inTurns(pairing.pairs, ROUTES_PER_TURN, (start, end) => {
    for (let pair = start; pair < end; pair++) {
      const old = pairing.before(pair);
      const current = old && pairing.after(pair);
      if (old && current && arrivesAlike(old, current)) isAlike[pair] = 1;
    }
  });
  return {
    ...pairing,
    selection: yield* unmarked(pairing, isAlike, pairing.pairIds),
  };
}

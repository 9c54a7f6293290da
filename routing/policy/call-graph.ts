// Finds recursion among called policies (RFC 9067 §4.4) at a cost that follows the change. Every policy
// that calls or is called has a rank above those of its callees, so a new call to a lower rank is
// harmless at once, and any other needs a search of only the ranks in between.
import { due, SortedMap, type Work } from '../../base/index.js';

export interface CallGraph {
  /** By caller and callee: how many statements make that call. */
  readonly calls: SortedMap<string, SortedMap<string, number>>;
  readonly ranks: SortedMap<string, number>;
}

export interface Call {
  readonly caller: string;
  readonly callee: string;
}

export interface CallChanges {
  readonly added: readonly Call[];
  readonly removed: readonly Call[];
  readonly deletedPolicies: readonly string[];
}

export interface CheckedCalls {
  /** Of no use if there are cycles. */
  readonly graph: CallGraph;
  /** In each, a policy calls the next, and the last calls the first. */
  readonly cycles: readonly (readonly string[])[];
}

export const NO_CALLS: CallGraph = { calls: new SortedMap(), ranks: new SortedMap() };

const MOST_CYCLES = 20;

function count(calls: CallGraph['calls'], { caller, callee }: Call, by: 1 | -1): void {
  const callees = calls.get(caller)?.clone() ?? new SortedMap<string, number>();
  const total = (callees.get(callee) ?? 0) + by;
  if (total > 0) callees.set(callee, total);
  else callees.delete(callee);
  if (callees.size > 0) calls.set(caller, callees);
  else calls.delete(caller);
}

interface Search {
  /** The policies that were entered, each after its callees. */
  readonly order: Set<string>;
  /** The highest rank among their other callees. */
  floor: number;
  readonly cycles: string[][];
}

/** Depth first, through the policies that have no rank below the ceiling. */
function* search({ calls, ranks }: CallGraph, starts: readonly string[], ceiling: number): Work<Search> {
  const found: Search = { order: new Set(), floor: Number.NEGATIVE_INFINITY, cycles: [] };
  const way: string[] = [];
  const placeOnWay = new Map<string, number>();
  const pending: Iterator<string>[] = [starts.values()];
  for (let callees = pending.at(-1); callees; callees = pending.at(-1)) {
    if (due()) yield;
    const { done, value: name } = callees.next();
    if (done) {
      pending.pop();
      const finished = way.pop();
      if (finished !== undefined) found.order.add(finished);
    } else if (!found.order.has(name)) {
      const rank = ranks.get(name);
      const place = placeOnWay.get(name);
      if (rank !== undefined && rank < ceiling) found.floor = Math.max(found.floor, rank);
      else if (place === undefined) {
        placeOnWay.set(name, way.push(name) - 1);
        pending.push(calls.get(name)?.keys() ?? [].values());
      } else if (found.cycles.length < MOST_CYCLES) found.cycles.push(way.slice(place));
    }
  }
  return found;
}

/** Spreads the policies over the ranks between floor and ceiling. Returns false if floats are too coarse there. */
function* assignRanks(ranks: CallGraph['ranks'], { order, floor }: Search, ceiling: number): Work<boolean> {
  const gaps = order.size + 1;
  const bottom = Number.isFinite(floor) ? floor : Number.isFinite(ceiling) ? ceiling - gaps : 0;
  const step = Number.isFinite(ceiling) ? (ceiling - bottom) / gaps : 1;
  let previous = bottom;
  for (const name of order) {
    const rank = previous + step;
    if (!(previous < rank && rank < ceiling)) return false;
    ranks.set(name, rank);
    previous = rank;
    if (due()) yield;
  }
  return true;
}

function* rerank(graph: CallGraph, starts: readonly string[], ceiling: number): Work<CheckedCalls> {
  const found = yield* search(graph, starts, ceiling);
  if (found.cycles.length > 0 || (yield* assignRanks(graph.ranks, found, ceiling))) {
    return { graph, cycles: found.cycles };
  }
  const afresh = { calls: graph.calls, ranks: new SortedMap<string, number>() };
  return yield* rerank(afresh, graph.calls.keysArray(), Number.POSITIVE_INFINITY);
}

export function* checkCalls(before: CallGraph, changes: CallChanges): Work<CheckedCalls> {
  const calls = before.calls.clone();
  const ranks = before.ranks.clone();
  for (const name of changes.deletedPolicies) ranks.delete(name);
  for (const call of changes.removed) {
    count(calls, call, -1);
    if (due()) yield;
  }
  const starts: string[] = [];
  let ceiling = Number.POSITIVE_INFINITY;
  for (const call of changes.added) {
    count(calls, call, 1);
    const rank = ranks.get(call.caller);
    if (rank === undefined) starts.push(call.caller);
    else if (rank <= (ranks.get(call.callee) ?? rank)) {
      starts.push(call.callee);
      ceiling = Math.min(ceiling, rank);
    }
    if (due()) yield;
  }
  return yield* rerank({ calls, ranks }, starts, ceiling);
}

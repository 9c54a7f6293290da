// Parts of a table. It is sorted by neighbour once, so that a neighbour's share then costs only its own routes.

import { inTurns, type Work } from '../../base/index.js';
import type { Attributes } from './route.js';
import type { RouteTable } from './table.js';

const ROUTES_PER_TURN = 32_768;

/** The neighbours that have routes or attribute sets, numbered from 0. */
export interface Neighbors {
  readonly numbers: ReadonlyMap<string | undefined, number>;
  /** By attribute set: the number of its neighbour. */
  readonly ofSet: Uint32Array;
  /** By number: how many routes it has. */
  readonly sizes: Uint32Array;
}

interface Share {
  /** Ascending. */
  readonly routes: Uint32Array;
  readonly attributeSets: Attributes[];
}

interface Partition {
  /** By the neighbour's number. */
  readonly shares: readonly Share[];
  /** By attribute set of the table: its index among those of its neighbour. */
  readonly ownIds: Uint32Array;
}

const knownNeighbors = new WeakMap<RouteTable, Neighbors>();
const partitions = new WeakMap<RouteTable, Partition>();
const NO_ROUTES = new Uint32Array();

export function* numberNeighbors(table: RouteTable): Work<Neighbors> {
  const known = knownNeighbors.get(table);
  if (known) return known;
  const { attributeSets, attributeIds } = table;
  const numbers = new Map<string | undefined, number>();
  const ofSet = new Uint32Array(attributeSets.length);
  yield* inTurns(ofSet.length, ROUTES_PER_TURN, (start, end) => {
    for (let id = start; id < end; id++) {
      const { neighbor } = attributeSets[id] as Attributes;
      ofSet[id] = numbers.get(neighbor) ?? numbers.set(neighbor, numbers.size).size - 1;
    }
  });
  const sizes = new Uint32Array(numbers.size);
  yield* inTurns(table.size, ROUTES_PER_TURN, (start, end) => {
    for (let index = start; index < end; index++)
      (sizes[ofSet[attributeIds[index] as number] as number] as number)++;
  });
  knownNeighbors.set(table, { numbers, ofSet, sizes });
  return { numbers, ofSet, sizes };
}

function* partition(table: RouteTable): Work<Partition> {
  const known = partitions.get(table);
  if (known) return known;
  const { attributeSets, attributeIds } = table;
  const { ofSet, sizes } = yield* numberNeighbors(table);
  const all = new Uint32Array(table.size);
  /** By neighbour: where its next route goes. */
  const places = new Uint32Array(sizes.length);
  let taken = 0;
  const shares = Array.from(sizes, (size, number): Share => {
    places[number] = taken;
    taken += size;
    return { routes: all.subarray(taken - size, taken), attributeSets: [] };
  });
  const ownIds = new Uint32Array(attributeSets.length);
  yield* inTurns(ownIds.length, ROUTES_PER_TURN, (start, end) => {
    for (let id = start; id < end; id++)
      ownIds[id] =
        (shares[ofSet[id] as number] as Share).attributeSets.push(attributeSets[id] as Attributes) - 1;
  });
  yield* inTurns(table.size, ROUTES_PER_TURN, (start, end) => {
    for (let index = start; index < end; index++)
      all[(places[ofSet[attributeIds[index] as number] as number] as number)++] = index;
  });
  partitions.set(table, { shares, ownIds });
  return { shares, ownIds };
}

function* findNumbers(table: RouteTable, neighbors: readonly string[]): Work<number[]> {
  const { numbers } = yield* numberNeighbors(table);
  return [...new Set(neighbors)].flatMap((neighbor) => numbers.get(neighbor) ?? []);
}

function* findShares(table: RouteTable, neighbors: readonly string[]): Work<Share[]> {
  const { shares } = yield* partition(table);
  return (yield* findNumbers(table, neighbors)).map((number) => shares[number] as Share);
}

function merge(a: Uint32Array, b: Uint32Array): Uint32Array {
  const merged = new Uint32Array(a.length + b.length);
  let [i, j] = [0, 0];
  while (i < a.length && j < b.length)
    merged[i + j] = ((a[i] as number) < (b[j] as number) ? a[i++] : b[j++]) as number;
  merged.set(i < a.length ? a.subarray(i) : b.subarray(j), i + j);
  return merged;
}

/** Undefined stands for the routes that name none. */
export function* listNeighbors(table: RouteTable): Work<(string | undefined)[]> {
  const { numbers, sizes } = yield* numberNeighbors(table);
  return [...numbers].flatMap(([neighbor, number]) => (sizes[number] ? [neighbor] : []));
}

/** With no neighbours, those of all. */
export function* countRoutes(table: RouteTable, neighbors: readonly string[]): Work<number> {
  if (neighbors.length === 0) return table.size;
  const { sizes } = yield* numberNeighbors(table);
  return (yield* findNumbers(table, neighbors)).reduce((sum, number) => sum + (sizes[number] ?? 0), 0);
}

/** The indexes of the routes from these neighbours, or undefined for all. They are not to be altered. */
export function* selectRoutes(
  table: RouteTable,
  neighbors: readonly string[],
): Work<Uint32Array | undefined> {
  if (neighbors.length === 0) return undefined;
  let lists = (yield* findShares(table, neighbors)).map(({ routes }) => routes);
  while (lists.length > 1) {
    const merged: Uint32Array[] = [];
    for (let i = 0; i < lists.length; i += 2) {
      merged.push(merge(lists[i] as Uint32Array, lists[i + 1] ?? NO_ROUTES));
      yield;
    }
    lists = merged;
  }
  return lists[0] ?? NO_ROUTES;
}

/** These routes as a table with only their own attribute sets, so that a pass over it costs only as much. */
export function* takeRoutes(table: RouteTable, routes: Uint32Array): Work<RouteTable> {
  const attributeSets: Attributes[] = [];
  const newIds = new Uint32Array(table.attributeSets.length);
  return yield* gather(table, routes, attributeSets, (id) => {
    newIds[id] ||= attributeSets.push(table.attributeSets[id] as Attributes);
    return (newIds[id] as number) - 1;
  });
}

/** The same for the routes of some neighbours. With none, it is the table itself. */
export function* takeShare(table: RouteTable, neighbors: readonly string[]): Work<RouteTable> {
  const routes = yield* selectRoutes(table, neighbors);
  if (!routes || routes.length === table.size) return table;
  const [first, second] = yield* findShares(table, neighbors);
  if (second) return yield* takeRoutes(table, routes);
  const { ownIds } = yield* partition(table);
  return yield* gather(table, routes, first?.attributeSets ?? [], (id) => ownIds[id] as number);
}

function* gather(
  table: RouteTable,
  routes: Uint32Array,
  attributeSets: readonly Attributes[],
  renumber: (attributesId: number) => number,
): Work<RouteTable> {
  const [prefixIds, attributeIds] = [new Uint32Array(routes.length), new Uint32Array(routes.length)];
  yield* inTurns(routes.length, ROUTES_PER_TURN, (start, end) => {
    for (let position = start; position < end; position++) {
      const index = routes[position] as number;
      prefixIds[position] = table.prefixIds[index] as number;
      attributeIds[position] = renumber(table.attributeIds[index] as number);
    }
  });
  return table.derive(prefixIds, attributeIds, attributeSets);
}

import type { Arc, Router } from './graph.js';

/** By arc index. */
export type Weights = Float32Array | Float64Array;
/** By arc index: 1 for an arc that may be used. */
export type ArcSet = Uint8Array;
/** By router index: Infinity where there is no way. */
export type Distances = Float32Array | Float64Array;

const EXACT_IN_32_BITS = 2 ** 24;

/** In half the memory, if even a path over all arcs, one after the other, would then have an exact length. */
export function weightsOf(weights: readonly number[]): Weights {
  const total = weights.reduce((sum, weight) => (weight < Infinity ? sum + weight : sum), 0);
  return total < EXACT_IN_32_BITS ? new Float32Array(weights) : new Float64Array(weights);
}

/** A binary heap in typed arrays: Dijkstra's algorithm is most of the cost of a topology change. */
class Frontier {
  size = 0;
  private keys = new Float64Array(64);
  private items = new Int32Array(64);

  get leastKey(): number {
    return this.keys[0] as number;
  }

  push(item: number, key: number): void {
    if (this.size === this.keys.length) this.grow();
    const { keys, items } = this;
    let hole = this.size++;
    for (let parent = (hole - 1) >> 1; hole > 0 && (keys[parent] as number) > key; parent = (hole - 1) >> 1) {
      keys[hole] = keys[parent] as number;
      items[hole] = items[parent] as number;
      hole = parent;
    }
    keys[hole] = key;
    items[hole] = item;
  }

  pop(): number {
    const { keys, items } = this;
    const least = items[0] as number;
    const size = --this.size;
    const key = keys[size] as number;
    let hole = 0;
    for (let child = 1; child < size; child = 2 * hole + 1) {
      if (child + 1 < size && (keys[child + 1] as number) < (keys[child] as number)) child++;
      if ((keys[child] as number) >= key) break;
      keys[hole] = keys[child] as number;
      items[hole] = items[child] as number;
      hole = child;
    }
    keys[hole] = key;
    items[hole] = items[size] as number;
    return least;
  }

  private grow(): void {
    const { keys, items } = this;
    this.keys = new Float64Array(2 * keys.length);
    this.items = new Int32Array(2 * keys.length);
    this.keys.set(keys);
    this.items.set(items);
  }
}

interface Nearby {
  readonly router: number;
  readonly distance: number;
  /** A junction's own distances. */
  readonly beyond: Distances | undefined;
}

const BATCH = 16;
const JUNCTION = -1;
const DEAD_END = -2;

/** The arcs of each router in one direction, packed for the inner loops. */
export class Adjacency {
  /** By router index, where its part of `arcs` and `neighbors` starts. The next router's start ends it. */
  readonly starts: Int32Array;
  readonly arcs: Int32Array;
  readonly neighbors: Int32Array;
  /** For each place in `arcs`, the place of the only arc by which a path can go on, if there is one. */
  private readonly onward: Int32Array;
  private readonly spare = new Map<Weights, Distances[]>();
  /** It is empty between two searches, and none of them pauses. */
  private readonly frontier = new Frontier();

  constructor(routers: readonly Router[], direction: 'outgoing' | 'incoming') {
    const arcs: Arc[] = [];
    this.starts = new Int32Array(routers.length + 1);
    for (const router of routers) {
      for (const arc of router[direction]) arcs.push(arc);
      this.starts[router.index + 1] = arcs.length;
    }
    this.arcs = new Int32Array(arcs.map((arc) => arc.index));
    this.neighbors = new Int32Array(arcs.map((arc) => (direction === 'outgoing' ? arc.to : arc.from).index));
    this.onward = new Int32Array(arcs.length);
    for (const { index } of routers) {
      for (let i = this.starts[index] as number; i < (this.starts[index + 1] as number); i++) {
        this.onward[i] = this.wayOn(index, this.neighbors[i] as number);
      }
    }
  }

  private wayOn(from: number, router: number): number {
    let only = DEAD_END;
    for (let i = this.starts[router] as number; i < (this.starts[router + 1] as number); i++) {
      if (this.neighbors[i] === from) continue;
      if (only !== DEAD_END) return JUNCTION;
      only = i;
    }
    return only;
  }

  /**
   * Between each router and the nearest of the roots. Most routers of a carrier's network are on chains,
   * which are followed at once and not through the heap.
   */
  distances(roots: readonly number[], weights: Weights, usable: ArcSet): Distances {
    const { starts, arcs, neighbors, onward, frontier } = this;
    const distances = this.unreached(weights);
    for (const root of roots) {
      distances[root] = 0;
      frontier.push(root, 0);
    }
    while (frontier.size > 0) {
      const distance = frontier.leastKey;
      const router = frontier.pop();
      if (distance > (distances[router] as number)) continue;
      for (let first = starts[router] as number, end = starts[router + 1] as number; first < end; first++) {
        for (let i = first, further = distance; i >= 0; i = onward[i] as number) {
          const arc = arcs[i] as number;
          const neighbor = neighbors[i] as number;
          further += weights[arc] as number;
          if (further >= (distances[neighbor] as number) || usable[arc] === 0) break;
          distances[neighbor] = further;
          if (onward[i] === JUNCTION) frontier.push(neighbor, further);
        }
      }
    }
    return distances;
  }

  /**
   * A router's distances from those of the nearest junctions around it, which is far cheaper than a search.
   * `distancesOf` gives undefined for a junction that is not worth a search of its own.
   */
  distancesBetweenJunctions(
    root: number,
    weights: Weights,
    usable: ArcSet,
    distancesOf: (junction: number) => Distances | undefined,
  ): Distances | undefined {
    const { starts, arcs, neighbors, onward } = this;
    const near: Nearby[] = [{ router: root, distance: 0, beyond: undefined }];
    for (let first = starts[root] as number; first < (starts[root + 1] as number); first++) {
      for (let i = first, distance = 0; i >= 0 && usable[arcs[i] as number] === 1; i = onward[i] as number) {
        const router = neighbors[i] as number;
        if (router === root) break;
        distance += weights[arcs[i] as number] as number;
        const beyond = onward[i] === JUNCTION ? distancesOf(router) : undefined;
        if (onward[i] === JUNCTION && !beyond) return undefined;
        // One-way links can lead into a ring that has no way out.
        if (near.push({ router, distance, beyond }) > starts.length) return undefined;
      }
    }
    const distances = this.unreached(weights);
    for (const { router, distance, beyond } of near) {
      if (beyond) lowerTo(distances, beyond, distance);
      else if (distance < (distances[router] as number)) distances[router] = distance;
    }
    return distances;
  }

  /** They are made in batches, since the memory for one costs a tenth as much as a search. */
  private unreached(weights: Weights): Distances {
    const ready = this.spare.get(weights)?.pop();
    if (ready) return ready;
    const size = this.starts.length - 1;
    const block = new (weights instanceof Float32Array ? Float32Array : Float64Array)(BATCH * size).fill(
      Infinity,
    );
    this.spare.set(
      weights,
      Array.from({ length: BATCH }, (_, i) => block.subarray(i * size, (i + 1) * size)),
    );
    return this.unreached(weights);
  }

  /** It has at most two arcs in this direction. */
  isOnChain(router: number): boolean {
    return (this.starts[router + 1] as number) - (this.starts[router] as number) <= 2;
  }
}

function lowerTo(distances: Distances, others: Distances, extra: number): void {
  for (let router = 0; router < distances.length; router++) {
    const other = (others[router] as number) + extra;
    if (other < (distances[router] as number)) distances[router] = other;
  }
}

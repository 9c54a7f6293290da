import type { Arc, Router } from './graph.js';

/** By arc index. */
export type Weights = Float64Array;
/** By arc index: 1 for an arc that may be used. */
export type ArcSet = Uint8Array;
/** By router index: Infinity where there is no way. */
export type Distances = Float64Array;

/** A binary heap in typed arrays: Dijkstra's algorithm is most of the cost of a topology change. */
class Frontier {
  size = 0;
  private keys = new Float64Array(0);
  private items = new Int32Array(0);

  reserve(capacity: number): void {
    if (capacity <= this.keys.length) return;
    this.keys = new Float64Array(capacity);
    this.items = new Int32Array(capacity);
  }

  get leastKey(): number {
    return this.keys[0] as number;
  }

  push(item: number, key: number): void {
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
}

const frontier = new Frontier();

/** The arcs of each router in one direction, packed for the shortest-path search. */
export class Adjacency {
  private readonly starts: Int32Array;
  private readonly arcs: Int32Array;
  private readonly neighbors: Int32Array;

  constructor(routers: readonly Router[], direction: 'outgoing' | 'incoming') {
    const arcs: Arc[] = [];
    this.starts = new Int32Array(routers.length + 1);
    for (const router of routers) {
      for (const arc of router[direction]) arcs.push(arc);
      this.starts[router.index + 1] = arcs.length;
    }
    this.arcs = Int32Array.from(arcs, (arc) => arc.index);
    this.neighbors = Int32Array.from(arcs, (arc) => (direction === 'outgoing' ? arc.to : arc.from).index);
  }

  /** Between each router and the nearest of the roots. */
  distances(roots: readonly Router[], weights: Weights, usable: ArcSet): Distances {
    const { starts, arcs, neighbors } = this;
    const distances = new Float64Array(starts.length - 1).fill(Infinity);
    frontier.reserve(arcs.length + roots.length);
    for (const { index } of roots) {
      distances[index] = 0;
      frontier.push(index, 0);
    }
    while (frontier.size > 0) {
      const distance = frontier.leastKey;
      const router = frontier.pop();
      if (distance > (distances[router] as number)) continue;
      for (let i = starts[router] as number, end = starts[router + 1] as number; i < end; i++) {
        const arc = arcs[i] as number;
        const neighbor = neighbors[i] as number;
        const further = distance + (weights[arc] as number);
        if (further >= (distances[neighbor] as number) || usable[arc] === 0) continue;
        distances[neighbor] = further;
        frontier.push(neighbor, further);
      }
    }
    return distances;
  }
}

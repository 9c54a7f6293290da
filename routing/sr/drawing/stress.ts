// A first layout, in which nodes lie as far apart as they are hops apart. Pairs are relaxed one by one
// with a falling step (Zheng, Pawar and Goodman, "Graph Drawing by Stochastic Gradient Descent").
import { type Box, distance } from './geometry.js';

export interface Vertex extends Box {
  readonly neighbors: Vertex[];
}

/** From 0 up to 1. */
export type Random = () => number;

/** The hops from one vertex to each. */
export interface Reach {
  readonly vertex: Vertex;
  readonly hops: Uint16Array;
}

const MOST_PAIRS = 600_000;
const ROUNDS = 30;
const LAST_STEP = 0.05;

/** What cannot be reached lies just beyond the farthest that can. */
function reachOf(vertex: Vertex, vertices: readonly Vertex[]): Reach {
  const found = new Map([[vertex, 0]]);
  let farthest = 0;
  for (const [near, hops] of found) {
    farthest = hops;
    for (const neighbor of near.neighbors) if (!found.has(neighbor)) found.set(neighbor, hops + 1);
  }
  const beyond = Math.max(farthest + 1, Math.sqrt(vertices.length) / 2);
  return { vertex, hops: Uint16Array.from(vertices, (other) => found.get(other) ?? beyond) };
}

/** Of every vertex, or in a large graph of an even sample. */
export function reachesOf(vertices: readonly Vertex[]): Reach[] {
  const stride = Math.ceil(vertices.length ** 2 / MOST_PAIRS);
  return vertices.filter((_, at) => at % stride === 0).map((vertex) => reachOf(vertex, vertices));
}

/** In hops, and at least 1. */
export function diameterOf(reaches: readonly Reach[]): number {
  return reaches.reduce((most, { hops }) => hops.reduce((a, b) => Math.max(a, b), most), 1);
}

function relax(a: Vertex, b: Vertex, length: number, step: number): void {
  const apart = distance(a, b) || 1;
  const share = (Math.min(1, step) * (apart - length)) / (2 * apart);
  const [dx, dy] = [(a.x - b.x) * share, (a.y - b.y) * share];
  a.x -= dx;
  a.y -= dy;
  b.x += dx;
  b.y += dy;
}

/** Turns the layout so that its long side is level. */
function level(vertices: readonly Vertex[]): void {
  const mean = (of: (vertex: Vertex) => number): number =>
    vertices.reduce((sum, vertex) => sum + of(vertex), 0) / vertices.length;
  const [midX, midY] = [mean(({ x }) => x), mean(({ y }) => y)];
  for (const vertex of vertices) [vertex.x, vertex.y] = [vertex.x - midX, vertex.y - midY];
  const angle =
    Math.atan2(
      2 * mean(({ x, y }) => x * y),
      mean(({ x, y }) => x * x - y * y),
    ) / 2;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  for (const vertex of vertices)
    [vertex.x, vertex.y] = [vertex.x * cos + vertex.y * sin, vertex.y * cos - vertex.x * sin];
}

export function spread(
  vertices: readonly Vertex[],
  reaches: readonly Reach[],
  hop: number,
  random: Random,
): void {
  for (const vertex of vertices) [vertex.x, vertex.y] = [random() * hop, random() * hop];
  const diameter = diameterOf(reaches);
  for (let round = 0; round < ROUNDS; round++) {
    const step = diameter ** 2 * (LAST_STEP / diameter ** 2) ** (round / (ROUNDS - 1));
    const shuffled = reaches.map((reach) => ({ ...reach, turn: random() })).sort((a, b) => a.turn - b.turn);
    for (const { vertex, hops } of shuffled) {
      vertices.forEach((other, at) => {
        const count = hops[at] ?? 0;
        if (count > 1) relax(vertex, other, count * hop, step / count ** 2);
      });
    }
    for (const vertex of vertices)
      for (const neighbor of vertex.neighbors) relax(vertex, neighbor, hop, step);
  }
  level(vertices);
}

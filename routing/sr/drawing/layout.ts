// Where the routers stand. Neither policies nor failures move them, so that drawings can be compared.
import type { Router } from '../topology/graph.js';
import type { Point } from './geometry.js';
import { diameterOf, type Random, reachesOf, spread, type Vertex } from './stress.js';
import { type Edge, untangle } from './untangle.js';

export interface Size {
  readonly width: number;
  readonly height: number;
}

const ROOM_BETWEEN_LABELS = 58;
const SPAN_OF_DOTS = 1400;
const ATTEMPTS = 3;
const MOST_ROUNDS = 300;
/** In pairs of things compared, for each attempt. Counting them, and not the time, keeps the result the same. */
const WORK_LIMIT = 4_000_000;

/** The Park-Miller generator, always from the same seed. */
function seededRandom(): Random {
  let state = 1;
  return () => {
    state = (state * 48271) % 0x7fffffff;
    return state / 0x7fffffff;
  };
}

function graphOf(routers: readonly Router[], sizeOf: (router: Router) => Size): [Vertex[], Edge[]] {
  const vertices = routers.map((router): Vertex => ({ x: 0, y: 0, ...sizeOf(router), neighbors: [] }));
  const places = new Map(routers.map((router, at) => [router, at]));
  const edges: Edge[] = [];
  for (const [{ outgoing, incoming }, at] of places) {
    const ends = [...outgoing.map(({ to }) => to), ...incoming.map(({ from }) => from)];
    for (const other of [...new Set(ends.map((end) => places.get(end) ?? at))].sort((a, b) => a - b)) {
      const [from, to] = [vertices[at], vertices[other]];
      if (!from || !to) continue;
      from.neighbors.push(to);
      if (at < other) edges.push([from, to]);
    }
  }
  return [vertices, edges];
}

/** For a network that is too large to name every node. The points are in the order of the routers. */
export function layOutDots(routers: readonly Router[]): Point[] {
  const [vertices] = graphOf(routers, () => ({ width: 0, height: 0 }));
  const reaches = reachesOf(vertices);
  spread(vertices, reaches, SPAN_OF_DOTS / diameterOf(reaches), seededRandom());
  return vertices;
}

/** The points are in the order of the routers. */
export function layOutLabels(routers: readonly Router[], sizeOf: (router: Router) => Size): Point[] {
  const [vertices, edges] = graphOf(routers, sizeOf);
  const meanWidth = vertices.reduce((sum, { width }) => sum + width, 0) / vertices.length;
  const tangle = { vertices, edges, reaches: reachesOf(vertices), hop: meanWidth + ROOM_BETWEEN_LABELS };
  const workPerRound = (vertices.length + edges.length) * (vertices.length + 2 * edges.length);
  const rounds = Math.min(MOST_ROUNDS, Math.floor(WORK_LIMIT / workPerRound));
  const random = seededRandom();
  const attempts = Array.from({ length: ATTEMPTS }, () => {
    spread(vertices, tangle.reaches, tangle.hop, random);
    return { cost: untangle(tangle, rounds, random), points: vertices.map(({ x, y }) => ({ x, y })) };
  });
  return attempts.reduce((best, attempt) => (attempt.cost < best.cost ? attempt : best)).points;
}

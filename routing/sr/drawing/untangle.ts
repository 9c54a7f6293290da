// Improves a layout by annealing: fewer crossings, and no link that runs behind a node that it does not touch.
import { crosses, distance, gapBetween, gapToSegment } from './geometry.js';
import type { Random, Reach, Vertex } from './stress.js';

export type Edge = readonly [Vertex, Vertex];

export interface Tangle {
  readonly vertices: readonly Vertex[];
  readonly edges: readonly Edge[];
  /** One for each vertex. */
  readonly reaches: readonly Reach[];
  /** The ideal length of a link. */
  readonly hop: number;
}

const NODE_CLEARANCE = 44;
const LINK_CLEARANCE = 20;
const COST = { crowding: 6, grazing: 2, crossing: 0.6 };
const FIRST_TEMPERATURE = 0.25;

/** 1 when two things touch, and more when they overlap. */
function intrusion(gap: number, clearance: number): number {
  return gap < clearance ? (1 - gap / clearance) ** 2 : 0;
}

/** All that the place of one vertex adds to the cost of the layout. */
function costAt({ vertex, hops }: Reach, { vertices, edges, hop }: Tangle): number {
  let cost = 0;
  vertices.forEach((other, at) => {
    if (other === vertex) return;
    cost += (distance(vertex, other) / ((hops[at] ?? 1) * hop) - 1) ** 2;
    cost += COST.crowding * intrusion(gapBetween(vertex, other), NODE_CLEARANCE);
    for (const neighbor of vertex.neighbors) {
      if (neighbor !== other)
        cost += COST.grazing * intrusion(gapToSegment(other, vertex, neighbor), LINK_CLEARANCE);
    }
  });
  for (const [from, to] of edges) {
    if (from === vertex || to === vertex) continue;
    cost += COST.grazing * intrusion(gapToSegment(vertex, from, to), LINK_CLEARANCE);
    for (const neighbor of vertex.neighbors) if (crosses(vertex, neighbor, from, to)) cost += COST.crossing;
  }
  return cost;
}

/** Returns the cost that remains. */
export function untangle(tangle: Tangle, rounds: number, random: Random): number {
  for (let round = 0; round < rounds; round++) {
    const heat = (1 - round / rounds) ** 2;
    for (const reach of tangle.reaches) {
      const { vertex } = reach;
      const { x, y } = vertex;
      const tolerated = costAt(reach, tangle) - FIRST_TEMPERATURE * heat * Math.log(random());
      const range = tangle.hop * (0.1 + 3 * heat * random() ** 2);
      vertex.x += (random() - 0.5) * range;
      vertex.y += (random() - 0.5) * range;
      if (costAt(reach, tangle) > tolerated) [vertex.x, vertex.y] = [x, y];
    }
  }
  return tangle.reaches.reduce((sum, reach) => sum + costAt(reach, tangle), 0);
}

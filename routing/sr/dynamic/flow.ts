// Disjoint paths as a minimum-cost flow from the headend (Suurballe's method, for any number of paths).
// It knows nothing of SIDs, bounds or SRLGs, so what it finds is a lower bound and a good first guess.
import type { Work } from '../../../base/index.js';
import type { Arc, Router } from '../topology/graph.js';
import type { Budget, Problem } from './problem.js';

interface Vertex {
  readonly edges: Edge[];
  distance: number;
  via: Edge | undefined;
}

interface Edge {
  readonly from: Vertex;
  readonly to: Vertex;
  readonly cost: number;
  readonly arc: Arc | undefined;
  capacity: number;
  reverse?: Edge;
}

interface Flow {
  readonly cost: number;
  /** Cheapest first. */
  readonly paths: readonly (readonly Arc[])[];
}

function createVertex(): Vertex {
  return { edges: [], distance: Infinity, via: undefined };
}

function connect(from: Vertex, to: Vertex, capacity: number, cost = 0, arc?: Arc): void {
  const edge: Edge = { from, to, cost, arc, capacity };
  edge.reverse = { from: to, to: from, cost: -cost, arc: undefined, capacity: 0, reverse: edge };
  from.edges.push(edge);
  to.edges.push(edge.reverse);
}

/** Sends one more unit the cheapest way, which may undo parts of earlier ones, and returns its cost. */
function augment(vertices: readonly Vertex[], source: Vertex, sink: Vertex, budget: Budget): number {
  for (const vertex of vertices) vertex.distance = Infinity;
  source.distance = 0;
  const queue = new Set([source]);
  for (const vertex of queue) {
    queue.delete(vertex);
    budget.left -= vertex.edges.length;
    for (const edge of vertex.edges) {
      if (edge.capacity === 0 || vertex.distance + edge.cost >= edge.to.distance) continue;
      edge.to.distance = vertex.distance + edge.cost;
      edge.to.via = edge;
      queue.add(edge.to);
    }
  }
  if (sink.distance === Infinity) return Infinity;
  for (let edge = sink.via; edge?.reverse; edge = edge.from.via) {
    edge.capacity--;
    edge.reverse.capacity++;
  }
  return sink.distance;
}

/** One path to each problem's target, over arcs that some problem allows; undefined if there are not so many. */
export function* disjointFlow(
  problems: readonly [Problem, ...Problem[]],
  nodeDisjoint: boolean,
  budget: Budget,
): Work<Flow | undefined> {
  const { network, headend } = problems[0];
  // A router is two vertices, so that the edge between them can limit how many paths pass through it.
  const vertices = Array.from({ length: 2 * network.routers.length }, createVertex);
  const entry = ({ index }: Router): Vertex => vertices[2 * index] as Vertex;
  const exit = ({ index }: Router): Vertex => vertices[2 * index + 1] as Vertex;
  const sink = createVertex();
  vertices.push(sink);
  for (const router of network.routers)
    connect(entry(router), exit(router), nodeDisjoint ? 1 : problems.length);
  for (const { target } of problems) connect(entry(target), sink, 1);
  const leastWeight = ({ index }: Arc): number =>
    problems.reduce(
      (least, { allowed, objective }) =>
        allowed.usable[index] ? Math.min(least, network.weights[objective][index] as number) : least,
      Infinity,
    );
  for (const arc of network.arcs) {
    const weight = leastWeight(arc);
    if (weight < Infinity) connect(exit(arc.from), entry(arc.to), 1, weight, arc);
  }

  let cost = 0;
  for (let unit = 0; unit < problems.length; unit++) {
    cost += augment(vertices, exit(headend), sink, budget);
    if (cost === Infinity) return undefined;
    yield;
  }

  const carrying = new Set(
    vertices.flatMap(({ edges }) =>
      edges.flatMap(({ arc, capacity }) => (arc && capacity === 0 ? [arc] : [])),
    ),
  );
  const paths = problems.map(({ target }) => takePath(carrying, headend, target));
  const costOfPath = (path: readonly Arc[]): number => path.reduce((sum, arc) => sum + leastWeight(arc), 0);
  return { cost, paths: paths.sort((a, b) => costOfPath(a) - costOfPath(b)) };
}

function takePath(carrying: Set<Arc>, headend: Router, target: Router): Arc[] {
  const path: Arc[] = [];
  for (let at = target; at !== headend; ) {
    const arc = at.incoming.find((incoming) => carrying.has(incoming)) as Arc;
    carrying.delete(arc);
    path.push(arc);
    at = arc.from;
  }
  return path.reverse();
}

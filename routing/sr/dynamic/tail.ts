import type { Instruction } from '../itinerary.js';
import type { Router } from '../topology/graph.js';

/** The segments that take a packet from some router to the endpoint. */
export interface Tail {
  readonly start: Router;
  /** The objective and then each bounded metric, each summed over the segments' worst branches. */
  readonly costs: readonly number[];
  readonly length: number;
  readonly adjacencies: number;
  /** Its first segment. The empty tail, at the endpoint, has none. */
  readonly step: Step | undefined;
}

export interface Step {
  readonly instruction: Instruction;
  /** Node segments by node id, then adjacency segments by link id. */
  readonly order: number;
  readonly isAdjacency: boolean;
  readonly rest: Tail;
}

export function costOf(tail: Tail): number {
  return tail.costs[0] as number;
}

/** Negative if `a` is better: by objective, then fewer segments, then fewer adjacencies, then lower ids. */
export function compareTails(a: Tail, b: Tail): number {
  let difference = costOf(a) - costOf(b) || a.length - b.length || a.adjacencies - b.adjacencies;
  for (let x = a.step, y = b.step; difference === 0 && x && y; x = x.rest.step, y = y.rest.step) {
    difference = x.order - y.order;
  }
  return difference;
}

export function stepsOf(tail: Tail): Step[] {
  const steps: Step[] = [];
  for (let step = tail.step; step; step = step.rest.step) steps.push(step);
  return steps;
}

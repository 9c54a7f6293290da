import { numberDecider, type Outcome } from '../../policy/index.js';
import type { Attributes, Route } from '../../routes/index.js';

export const ROUTE_CHANGES = ['newly-accepted', 'newly-rejected', 'modified'] as const;
export type RouteChange = (typeof ROUTE_CHANGES)[number];

/** A side on which the context lacks the route has no outcome, and so does not accept it. */
export interface Outcomes {
  readonly before: Outcome | undefined;
  readonly after: Outcome | undefined;
}

export interface Example extends Outcomes {
  /** As it arrives. */
  readonly route: Route;
}

/** The routes that were decided by one statement and now are by one statement. The outcomes are of any of them. */
export interface Group extends Outcomes {
  readonly change: RouteChange;
  routes: number;
  /** The first in the table's order. */
  readonly examples: Example[];
}

const UNCHANGED = 0;

function deciderOf(outcome: Outcome | undefined): number {
  return outcome === undefined ? 0 : 1 + numberDecider(outcome);
}

type Likeness = (a: Attributes, b: Attributes) => boolean;

function changeOf(
  before: Outcome | undefined,
  after: Outcome | undefined,
  isSame: Likeness,
): RouteChange | undefined {
  if (before?.disposition !== 'accept-route')
    return after?.disposition === 'accept-route' ? 'newly-accepted' : undefined;
  if (after?.disposition !== 'accept-route') return 'newly-rejected';
  return isSame(before.attributes, after.attributes) ? undefined : 'modified';
}

/** Counts changed routes into groups, which are numbered from 1. */
export class Tally {
  readonly groups: Group[] = [];
  /** By the decider before, and the one after. */
  private readonly numbers: number[][] = [];

  constructor(private readonly isSame: Likeness) {}

  /** Returns the number of the routes' group, or `UNCHANGED`. */
  add(before: Outcome | undefined, after: Outcome | undefined, routes: number): number {
    const change = changeOf(before, after, this.isSame);
    if (change === undefined) return UNCHANGED;
    const [from, to] = [deciderOf(before), deciderOf(after)];
    this.numbers[from] ??= [];
    const row = this.numbers[from];
    row[to] ??= this.groups.push({ change, before, after, routes: 0, examples: [] });
    const number = row[to];
    (this.groups[number - 1] as Group).routes += routes;
    return number;
  }
}

export function countOf(groups: readonly Group[], change: RouteChange): number {
  return groups.reduce((sum, group) => sum + (group.change === change ? group.routes : 0), 0);
}

// From all the paths of a RIB to the best one for each destination.

import type { Work } from '../../base/index.js';
import type { Prefix } from '../../yang/index.js';
import {
  type Attributes,
  afiSafiOf,
  orderByPrefix,
  type RouteTable,
  RouteTableBuilder,
} from '../routes/index.js';
import { Decider, type DecisionStep } from './decision.js';

export interface Selection {
  /** In address order. */
  readonly best: RouteTable;
  /** How many paths there were to choose from. */
  readonly paths: number;
  /** By step: for how many destinations it was needed and had to be passed over. */
  readonly skipped: ReadonlyMap<DecisionStep, number>;
}

const PATHS_PER_TURN = 4096;

/** Routes to one prefix compete only within an address family and a route distinguisher (RFC 4364 §4.1). */
export function splitByDestination<Path>(
  family: Prefix['family'],
  paths: readonly Path[],
  attributesOf: (path: Path) => Attributes,
): Path[][] {
  const groups = new Map<string, Path[]>();
  for (const path of paths) {
    const attributes = attributesOf(path);
    const key = `${attributes.rd ?? ''} ${afiSafiOf(family, attributes)}`;
    const group = groups.get(key) ?? [];
    groups.set(key, group);
    group.push(path);
  }
  return [...groups].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, group]) => group);
}

class Chooser {
  readonly best = new RouteTableBuilder();
  readonly skipped = new Map<DecisionStep, number>();
  private readonly decider = new Decider({
    skipped: (step) => this.skipped.set(step, (this.skipped.get(step) ?? 0) + 1),
  });
  /** By attribute set of the candidates: its id among the best paths, plus one. */
  private readonly keptIds: Uint32Array;

  constructor(
    private readonly table: RouteTable,
    private readonly order: Uint32Array,
    private readonly isAllUnicast: boolean,
  ) {
    this.keptIds = new Uint32Array(table.attributeSets.length);
  }

  /** Decides on a turn's worth of prefixes, and returns the next position. */
  advance(from: number): number {
    const { table, order } = this;
    let start = from;
    while (start < order.length && start < from + PATHS_PER_TURN) {
      const first = order[start] as number;
      let end = start + 1;
      while (end < order.length && table.hasSamePrefix(first, table, order[end] as number)) end++;
      if (end === start + 1) this.keep(first);
      else if (this.isAllUnicast) this.decide(order, start, end);
      else {
        const routes = Array.from(order.subarray(start, end));
        for (const group of splitByDestination(table.familyAt(first), routes, (each) =>
          table.attributesAt(each),
        ))
          this.decide(Uint32Array.from(group), 0, group.length);
      }
      start = end;
    }
    return start;
  }

  private decide(routes: Uint32Array, start: number, end: number): void {
    const paths: Attributes[] = [];
    for (let at = start; at < end; at++) paths.push(this.table.attributesAt(routes[at] as number));
    this.keep(routes[start + this.decider.choose(paths)] as number);
  }

  private keep(index: number): void {
    const { table, keptIds, best } = this;
    const id = table.attributeIds[index] ?? 0;
    keptIds[id] ||= best.addAttributes(table.attributesAt(index)) + 1;
    best.addFrom(table, index, (keptIds[id] ?? 0) - 1);
  }
}

/** The paths that a RIB has accepted. Of two that tie at every step, the one that was added first wins. */
export class Candidates {
  private builder = new RouteTableBuilder();
  private isAllUnicast = true;

  /** The id by which routes are added that have these attributes, which must name their sender. */
  addAttributes(attributes: Attributes): number {
    if (attributes.rd !== undefined || attributes.afiSafi !== undefined) this.isAllUnicast = false;
    return this.builder.addAttributes(attributes);
  }

  addPrefix(prefix: Prefix, attributesId: number): void {
    this.builder.addShared(prefix, attributesId);
  }

  /** A path to the prefix of this route. */
  add(table: RouteTable, index: number, attributesId: number): void {
    this.builder.addFrom(table, index, attributesId);
  }

  /** It takes the paths, and leaves none. */
  *select(): Work<Selection> {
    const table = this.builder.finish();
    this.builder = new RouteTableBuilder();
    const chooser = new Chooser(table, yield* orderByPrefix(table), this.isAllUnicast);
    for (let position = 0; position < table.size; position = chooser.advance(position)) yield;
    return { best: chooser.best.finish(), paths: table.size, skipped: chooser.skipped };
  }
}

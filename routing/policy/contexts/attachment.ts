// A state's contexts as plain values: which chain runs on which routes.

import { due, type Work } from '../../../base/index.js';
import type { Cursor } from '../../../yang/index.js';
import { Column, canonicalAddress, type RouteTable } from '../../routes/index.js';
import { chainOfContext, environmentOf } from '../adapter/chains.js';
import { CONTEXTS } from '../adapter/modules.js';
import { type Program, subjectsOf } from '../engine/program.js';
import { inBothSpellings } from '../matching/addresses.js';
import {
  type Chain,
  DIRECTIONS,
  type Direction,
  definitionOf,
  type Environment,
  type Library,
} from '../model.js';
import type { PolicyState } from '../state.js';
import type { TableSource } from './tables.js';

/** One direction of one context. */
export interface Attachment {
  readonly context: string;
  readonly direction: Direction;
  readonly library: Library;
  readonly chain: Chain;
  readonly environment: Environment;
  /** Absent if the context names no table. States that share a source see the same routes. */
  readonly source: TableSource | undefined;
  /** In canonical text, and an IPv4 address also as IPv4-mapped. With none, the context has all of the table's routes. */
  readonly neighbors: readonly string[];
}

export function sourceOf({ tables }: PolicyState, context: Cursor): TableSource | undefined {
  const name = context.text('route-table');
  return name === undefined ? undefined : tables.get(name)?.source;
}

export function attachmentOf(state: PolicyState, context: Cursor, direction: Direction): Attachment {
  const { model, ...chain } = chainOfContext(context, direction);
  return {
    context: context.text('name') ?? '',
    direction,
    library: state.libraries[model],
    chain,
    environment: environmentOf(context),
    source: sourceOf(state, context),
    neighbors: inBothSpellings(
      context.values('neighbor').map((address) => canonicalAddress(String(address))),
    ),
  };
}

/** By context name, import before export. */
export function* attachmentsOf(state: PolicyState): Generator<Attachment, undefined> {
  for (const context of state.root.all(CONTEXTS)) {
    for (const direction of DIRECTIONS) yield attachmentOf(state, context, direction);
  }
}

const ROUTES_PER_TURN = 16_384;

/** The indexes of the routes from these neighbours, or undefined for all, as `evaluateTable` takes them. */
export function* selectRoutes(
  table: RouteTable,
  neighbors: readonly string[],
): Work<Uint32Array | undefined> {
  if (neighbors.length === 0) return undefined;
  const wanted = new Set<string | undefined>(neighbors);
  const selection = new Column();
  for (let index = 0; index < table.size; index++) {
    if (wanted.has(table.attributesAt(index).neighbor)) selection.push(index);
    if (index % ROUTES_PER_TURN === 0) yield;
  }
  return selection.finish();
}

/** Equal for attachments that differ at most in their names, their library's version and their source's. */
export function settingsOf({ library, chain, environment, source, neighbors }: Attachment): string {
  return JSON.stringify([library.model, chain, environment, source?.name, neighbors]);
}

/** Whether `after` has every policy and set that a program uses just as `before`, which it was compiled from. */
export function* isUnaffected(program: Program, before: Library, after: Library): Work<boolean> {
  if (before === after) return true;
  for (const subject of subjectsOf(program)) {
    if (definitionOf(before, subject) !== definitionOf(after, subject)) return false;
    if (due()) yield;
  }
  return true;
}

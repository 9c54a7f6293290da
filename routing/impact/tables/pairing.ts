// Says which route of a context after a change is which route before it.
import type { Attributes, RouteTable } from '../../routes/index.js';

/** Some of a table's routes. */
export interface Routes {
  readonly table: RouteTable;
  /** Their indexes; by default, all. */
  readonly selection: Uint32Array | undefined;
}

/** Routes, each with the attributes that it arrives with on either side. A side that lacks it has none. */
export interface Pairing extends Routes {
  /** By index in the table: a number below `pairs`, shared by routes that have the same two attribute sets. */
  readonly pairIds: Uint32Array;
  readonly pairs: number;
  before(pair: number): Attributes | undefined;
  after(pair: number): Attributes | undefined;
}

export function sizeOf({ table, selection }: Routes): number {
  return selection?.length ?? table.size;
}

export function indexAt({ selection }: Routes, position: number): number {
  return selection === undefined ? position : (selection[position] ?? 0);
}

/** For routes that both sides take from one table, or that only one side has. */
export function pairWithin(routes: Routes, sides: 'both' | 'before' | 'after'): Pairing {
  const { attributeIds, attributeSets } = routes.table;
  const on = (side: typeof sides): Pairing['before'] =>
    sides === 'both' || sides === side ? (pair) => attributeSets[pair] : () => undefined;
  return {
    ...routes,
    pairIds: attributeIds,
    pairs: attributeSets.length,
    before: on('before'),
    after: on('after'),
  };
}

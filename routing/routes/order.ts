import { inTurns, sortRows, type Work } from '../../base/index.js';
import { Column, type RouteTable } from './table.js';

const ROUTES_PER_TURN = 32_768;

/** Writes the routes of one family to `order`. Their addresses have so many words. */
function* sortFamily(table: RouteTable, { values, length }: Column, words: number, order: Uint32Array): Work {
  const keys = Array.from({ length: words + 1 }, () => new Uint32Array(length));
  for (const [word, key] of keys.entries()) {
    yield* inTurns(length, ROUTES_PER_TURN, (start, end) => {
      for (let row = start; row < end; row++)
        key[row] = word < words ? table.wordAt(values[row] ?? 0, word) : table.lengthAt(values[row] ?? 0);
    });
  }
  const rows = yield* sortRows(keys, length);
  yield* inTurns(length, ROUTES_PER_TURN, (start, end) => {
    for (let place = start; place < end; place++) order[place] = values[rows[place] ?? 0] ?? 0;
  });
}

/** The routes' indexes: IPv4 first, by address, and then by length. Routes to one prefix keep their order. */
export function* orderByPrefix(table: RouteTable): Work<Uint32Array> {
  const [ipv4, ipv6] = [new Column(), new Column()];
  yield* inTurns(table.size, ROUTES_PER_TURN, (start, end) => {
    for (let index = start; index < end; index++) (table.familyAt(index) === 4 ? ipv4 : ipv6).push(index);
  });
  const order = new Uint32Array(table.size);
  yield* sortFamily(table, ipv4, 1, order);
  yield* sortFamily(table, ipv6, 4, order.subarray(ipv4.length));
  return order;
}

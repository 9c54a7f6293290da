// Sorts a table's routes by prefix. It is a radix sort, which can pause and takes no longer for a million than a scan or two.

import { inTurns, type Work } from '../../base/index.js';
import { Column, type RouteTable } from './table.js';

const DIGIT_BITS = 11;
const DIGIT_MASK = 2 ** DIGIT_BITS - 1;
const ROUTES_PER_TURN = 65_536;

/** Routes, each beside the key that it is being sorted by. */
interface Keyed {
  readonly routes: Uint32Array;
  readonly keys: Uint32Array;
}

/** Moves the routes over in the order of one digit of their keys. False if that is the same in all, and none has moved. */
function* sortByDigit({ routes, keys }: Keyed, to: Keyed, shift: number): Work<boolean> {
  const places = new Uint32Array(DIGIT_MASK + 2);
  yield* inTurns(keys.length, ROUTES_PER_TURN, (start, end) => {
    for (let i = start; i < end; i++)
      (places[(((keys[i] as number) >>> shift) & DIGIT_MASK) + 1] as number)++;
  });
  if (places.includes(keys.length)) return false;
  for (let digit = 1; digit < places.length; digit++)
    (places[digit] as number) += places[digit - 1] as number;
  yield* inTurns(keys.length, ROUTES_PER_TURN, (start, end) => {
    for (let i = start; i < end; i++) {
      const key = keys[i] as number;
      const place = (places[(key >>> shift) & DIGIT_MASK] as number)++;
      to.keys[place] = key;
      to.routes[place] = routes[i] as number;
    }
  });
  return true;
}

function* sortFamily(table: RouteTable, routes: Uint32Array, words: number): Work<Uint32Array> {
  const { length } = routes;
  let sorted: Keyed = { routes, keys: new Uint32Array(length) };
  let spare: Keyed = { routes: new Uint32Array(length), keys: new Uint32Array(length) };
  // The least significant key comes first: the length, and then the address from its last word.
  for (let word = words; word >= 0 && length > 1; word--) {
    const { routes: order, keys } = sorted;
    yield* inTurns(length, ROUTES_PER_TURN, (start, end) => {
      for (let i = start; i < end; i++)
        keys[i] =
          word === words ? table.lengthAt(order[i] as number) : table.wordAt(order[i] as number, word);
    });
    for (let shift = 0; shift < (word === words ? 1 : 32); shift += DIGIT_BITS)
      if (yield* sortByDigit(sorted, spare, shift)) [sorted, spare] = [spare, sorted];
  }
  return sorted.routes;
}

/** The routes' indexes: IPv4 first, by address, and then by length. Routes to one prefix keep their order. */
export function* orderByPrefix(table: RouteTable): Work<Uint32Array> {
  const [ipv4, ipv6] = [new Column(), new Column()];
  yield* inTurns(table.size, ROUTES_PER_TURN, (start, end) => {
    for (let index = start; index < end; index++) (table.familyAt(index) === 4 ? ipv4 : ipv6).push(index);
  });
  const order = new Uint32Array(table.size);
  order.set(yield* sortFamily(table, ipv4.values.subarray(0, ipv4.length), 1));
  order.set(yield* sortFamily(table, ipv6.values.subarray(0, ipv6.length), 4), ipv4.length);
  return order;
}

// A radix sort. The built-in sort cannot pause, and would hold the thread for most of a second on a million rows.
import { inTurns, type Work } from './work.js';

const DIGIT_BITS = 11;
const DIGIT_MASK = 2 ** DIGIT_BITS - 1;
const ROWS_PER_TURN = 16_384;

/** Writes `from` to `to` in the order of one digit of the key. Returns false, and writes nothing, if all agree in it. */
function* sortByDigit(key: Uint32Array, shift: number, from: Uint32Array, to: Uint32Array): Work<boolean> {
  const places = new Uint32Array(DIGIT_MASK + 1);
  yield* inTurns(from.length, ROWS_PER_TURN, (start, end) => {
    for (let row = start; row < end; row++) {
      const digit = ((key[row] ?? 0) >>> shift) & DIGIT_MASK;
      places[digit] = (places[digit] ?? 0) + 1;
    }
  });
  if (places.includes(from.length)) return false;
  for (let digit = 0, place = 0; digit <= DIGIT_MASK; digit++) {
    const count = places[digit] ?? 0;
    places[digit] = place;
    place += count;
  }
  yield* inTurns(from.length, ROWS_PER_TURN, (start, end) => {
    for (let i = start; i < end; i++) {
      const row = from[i] ?? 0;
      const digit = ((key[row] ?? 0) >>> shift) & DIGIT_MASK;
      const place = places[digit] ?? 0;
      to[place] = row;
      places[digit] = place + 1;
    }
  });
  return true;
}

/** The numbers of the rows, in ascending order of their keys. The first key counts most, and equal rows keep their order. */
export function* sortRows(keys: readonly Uint32Array[], rows: number): Work<Uint32Array> {
  let order = new Uint32Array(rows);
  let spare = new Uint32Array(rows);
  yield* inTurns(rows, ROWS_PER_TURN, (start, end) => {
    for (let row = start; row < end; row++) order[row] = row;
  });
  for (const key of keys.toReversed())
    for (let shift = 0; shift < 32; shift += DIGIT_BITS)
      if (yield* sortByDigit(key, shift, order, spare)) [order, spare] = [spare, order];
  return order;
}

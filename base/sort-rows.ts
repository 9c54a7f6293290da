// A radix sort. The built-in sort cannot pause, and would hold the thread for most of a second on a million rows.
import { inTurns, type Work } from './work.js';

const DIGIT_BITS = 11;
const DIGIT_MASK = 2 ** DIGIT_BITS - 1;
const ROWS_PER_TURN = 16_384;

/** The bits in which the rows' keys are not all the same. */
function* findVaryingBits(key: Uint32Array, rows: number): Work<number> {
  const first = key[0] ?? 0;
  let varying = 0;
  yield* inTurns(rows, ROWS_PER_TURN, (start, end) => {
    let bits = 0;
    for (let row = start; row < end; row++) bits |= (key[row] ?? 0) ^ first;
    varying |= bits;
  });
  return varying;
}

/** Writes `from` to `to` in the order of one digit of the key. */
function* sortByDigit(key: Uint32Array, shift: number, from: Uint32Array, to: Uint32Array): Work {
  const places = new Uint32Array(DIGIT_MASK + 1);
  yield* inTurns(from.length, ROWS_PER_TURN, (start, end) => {
    for (let row = start; row < end; row++) {
      const digit = ((key[row] ?? 0) >>> shift) & DIGIT_MASK;
      places[digit] = (places[digit] ?? 0) + 1;
    }
  });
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
}

/** The numbers of the rows, in ascending order of their keys. The first key counts most, and equal rows keep their order. */
export function* sortRows(keys: readonly Uint32Array[], rows: number): Work<Uint32Array> {
  let order = new Uint32Array(rows);
  let spare = new Uint32Array(rows);
  yield* inTurns(rows, ROWS_PER_TURN, (start, end) => {
    for (let row = start; row < end; row++) order[row] = row;
  });
  for (const key of keys.toReversed()) {
    const varying = yield* findVaryingBits(key, rows);
    // The digits start at the lowest bit that varies, since the last bits of addresses are mostly zero.
    for (
      let shift = varying === 0 ? 32 : 31 - Math.clz32(varying & -varying);
      shift < 32;
      shift += DIGIT_BITS
    ) {
      if (((varying >>> shift) & DIGIT_MASK) === 0) continue;
      yield* sortByDigit(key, shift, order, spare);
      [order, spare] = [spare, order];
    }
  }
  return order;
}

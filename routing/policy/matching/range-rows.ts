// Prefix ranges as rows of one typed array, which goes to another thread without a copy.
import { due, runToEnd, type Work } from '../../../base/index.js';
import type { PrefixRange } from './prefix-trie.js';

/** The address takes four. */
export const RANGE_COLUMNS = { FAMILY: 0, ADDRESS: 1, LENGTH: 5, LOWER: 6, UPPER: 7, COUNT: 8 } as const;
const { FAMILY, ADDRESS, LENGTH, LOWER, UPPER, COUNT } = RANGE_COLUMNS;

export function* writeRows(ranges: Iterable<PrefixRange>): Work<Uint32Array> {
  let rows = new Uint32Array(4 * COUNT);
  let end = 0;
  for (const { prefix, lower, upper } of ranges) {
    if (end === rows.length) {
      const larger = new Uint32Array(2 * end);
      larger.set(rows);
      rows = larger;
    }
    rows[end + FAMILY] = prefix.family;
    for (let word = 0; word < prefix.words.length; word++)
      rows[end + ADDRESS + word] = prefix.words[word] ?? 0;
    rows[end + LENGTH] = prefix.length;
    rows[end + LOWER] = lower;
    rows[end + UPPER] = upper;
    end += COUNT;
    if (due()) yield;
  }
  return rows.subarray(0, end);
}

export function rowsOf(ranges: Iterable<PrefixRange>): Uint32Array {
  return runToEnd(writeRows(ranges));
}

export function readRow(rows: Uint32Array, index: number): PrefixRange {
  const row = rows.subarray(index * COUNT, (index + 1) * COUNT);
  const family = row[FAMILY] === 4 ? 4 : 6;
  const words = Array.from(row.subarray(ADDRESS, ADDRESS + (family === 4 ? 1 : 4)));
  return {
    prefix: { family, words, length: row[LENGTH] ?? 0 },
    lower: row[LOWER] ?? 0,
    upper: row[UPPER] ?? 0,
  };
}

// LevelDB reads a table without verifying its blocks, and some damage then aborts the process. So they are
// verified before it opens. The layout is that of LevelDB's doc/table_format.md.
import snappy from 'snappyjs';
import { maskedCrc, Reader } from './level-coding.js';

const FOOTER_BYTES = 48;
const MAGIC = 0xdb4775248b80fb57n;
const SNAPPY = 1;

/** The block whose handle comes next, and its type. Throws a RangeError if it is not whole. */
function blockAt(table: Buffer, handle: Reader): [content: Buffer, type: number] {
  const start = handle.varint();
  const end = start + handle.varint();
  const stored = table.readUInt32LE(end + 1);
  if (maskedCrc(table.subarray(start, end + 1)) !== stored) throw new RangeError('Wrong checksum.');
  return [table.subarray(start, end), table.readUInt8(end)];
}

/** An index's values are the handles of other blocks. */
function checkIndex(table: Buffer, handle: Reader): void {
  const [content, type] = blockAt(table, handle);
  const index = type === SNAPPY ? snappy.uncompress(content) : content;
  const end = index.length - 4 * (index.readUInt32LE(index.length - 4) + 1);
  for (const entry = new Reader(index); entry.at < end; ) {
    const [, keyBytes, valueBytes] = [entry.varint(), entry.varint(), entry.varint()];
    blockAt(table, new Reader(index, entry.at + keyBytes));
    entry.at += keyBytes + valueBytes;
  }
}

export function hasFooter(table: Buffer): boolean {
  return table.length >= FOOTER_BYTES && table.readBigUInt64LE(table.length - 8) === MAGIC;
}

/** A file without a footer has no blocks to verify: it may be what a crash left of a compaction. */
export function isDamagedTable(table: Buffer): boolean {
  if (!hasFooter(table)) return false;
  const footer = new Reader(table, table.length - FOOTER_BYTES);
  try {
    // The index of the filters, and then that of the data.
    checkIndex(table, footer);
    checkIndex(table, footer);
    return false;
  } catch (error) {
    if (error instanceof RangeError) return true;
    throw error;
  }
}

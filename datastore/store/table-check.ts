// LevelDB reads a table without verifying its blocks, and some damage then aborts the process. So they are
// verified before it opens. The layout is that of LevelDB's doc/table_format.md.
import crc32c from 'crc-32/crc32c.js';
import snappy from 'snappyjs';

const FOOTER_BYTES = 48;
const MAGIC = 0xdb4775248b80fb57n;
const CRC_MASK = 0xa282ead8;
const SNAPPY = 1;

class Reader {
  constructor(
    private readonly bytes: Buffer,
    public at = 0,
  ) {}

  varint(): number {
    let value = 0;
    for (let scale = 1; ; scale *= 128) {
      const byte = this.bytes.readUInt8(this.at++);
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
  }
}

/** The block whose handle comes next, and its type. Throws a RangeError if it is not whole. */
function blockAt(table: Buffer, handle: Reader): [content: Buffer, type: number] {
  const start = handle.varint();
  const end = start + handle.varint();
  const stored = table.readUInt32LE(end + 1);
  const crc = crc32c.buf(table.subarray(start, end + 1));
  if ((((crc >>> 15) | (crc << 17)) + CRC_MASK) >>> 0 !== stored) throw new RangeError('Wrong checksum.');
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

/** A file without a footer may be what a crash left of a compaction. If it is in use, LevelDB refuses it. */
export function isDamagedTable(table: Buffer): boolean {
  if (table.length < FOOTER_BYTES || table.readBigUInt64LE(table.length - 8) !== MAGIC) return false;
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

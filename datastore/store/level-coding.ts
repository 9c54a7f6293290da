// What LevelDB's tables, logs and manifests have in common.
import crc32c from 'crc-32/crc32c.js';

const CRC_MASK = 0xa282ead8;

export function maskedCrc(bytes: Buffer): number {
  const crc = crc32c.buf(bytes);
  return (((crc >>> 15) | (crc << 17)) + CRC_MASK) >>> 0;
}

/** Throws a RangeError past the end. */
export class Reader {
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

  skipString(): void {
    const length = this.varint();
    this.at += length;
  }
}

import { type Address, formatAddress } from '../../../../yang/index.js';

/** Reads big-endian fields in turn, and never past the end of the record or attribute that they are in. */
export class Fields {
  constructor(
    readonly bytes: Buffer,
    public at: number,
    readonly end: number,
    /** Starts a sentence, as in "The record". */
    private readonly what: string,
  ) {}

  get left(): number {
    return this.end - this.at;
  }

  /** Returns where the skipped bytes start. */
  skip(length: number): number {
    if (length > this.left) throw new SyntaxError(`${this.what} is too short for what it announces.`);
    this.at += length;
    return this.at - length;
  }

  uint8(): number {
    return this.bytes.readUInt8(this.skip(1));
  }

  uint16(): number {
    return this.bytes.readUInt16BE(this.skip(2));
  }

  uint32(): number {
    return this.bytes.readUInt32BE(this.skip(4));
  }

  text(encoding: 'hex' | 'latin1', length: number): string {
    return this.bytes.toString(encoding, this.skip(length), this.at);
  }

  /** The octets that are left out count as zero (RFC 4271 §4.3, NLRI). */
  words(family: Address['family'], octets = family === 4 ? 4 : 16): number[] {
    const words = family === 4 ? [0] : [0, 0, 0, 0];
    for (let index = 0; index < octets; index++) {
      words[index >> 2] = ((words[index >> 2] ?? 0) | (this.uint8() << (24 - 8 * (index & 3)))) >>> 0;
    }
    return words;
  }

  address(family: Address['family']): string {
    return formatAddress({ family, words: this.words(family) });
  }

  part(length: number, what: string): Fields {
    return new Fields(this.bytes, this.skip(length), this.at, what);
  }

  /** Reads items to the end. */
  list<T>(item: () => T): T[] {
    const items: T[] = [];
    while (this.left > 0) items.push(item());
    return items;
  }

  expectEnd(): void {
    if (this.left > 0) throw new SyntaxError(`${this.what} is longer than what it holds.`);
  }
}

// RFC 6242 §4.
import { startOfCharacter } from '../../../base/index.js';

export type Framing = 'end-of-message' | 'chunked';

/** The session cannot go on, since nobody knows where the next message starts (RFC 6242 §4.2). */
export class FramingError extends Error {}

export const END_OF_MESSAGE = Symbol('end of message');

const DELIMITER = Buffer.from(']]>]]>');
const END_OF_CHUNKS = '\n##\n';
const CHUNK_HEADER = /^\n#([1-9]\d{0,9})\n$/;
const HEADER_SO_FAR = /^\n(#(#|[1-9]\d{0,9})?)?$/;
const WHOLE_HEADER = /^\n#(#|[1-9]\d{0,9})\n/;
const LONGEST_HEADER = 13;
const LARGEST_CHUNK = 2 ** 32 - 1;
const HASH = 0x23;
const WHITESPACE = new Set(Buffer.from(' \t\r\n'));
const NOTHING = Buffer.alloc(0);

type Piece = Buffer | typeof END_OF_MESSAGE;

/** Takes a stream apart into messages, and hands on their bytes as they arrive. */
export class Deframer {
  /** Undecided for the hello, which some ncclient releases send in chunks. It may change between messages. */
  framing: Framing | undefined;
  /** That of the message under way. */
  private current: Framing | undefined;
  /** What may turn out to be the start of the delimiter. */
  private held: Buffer = NOTHING;
  private header = '';
  private chunkBytesLeft = 0;

  get inMessage(): boolean {
    return this.current !== undefined;
  }

  *push(bytes: Buffer): Generator<Piece, void> {
    let rest = bytes;
    while (rest.length > 0) {
      if (this.current === undefined) rest = this.begin(rest);
      else if (this.current === 'end-of-message') rest = yield* this.delimited(rest);
      else if (this.chunkBytesLeft > 0) rest = yield* this.chunk(rest);
      else rest = yield* this.chunkHeader(rest);
    }
  }

  /** Blank space between messages is skipped: files and people put a newline after the delimiter. */
  private begin(bytes: Buffer): Buffer {
    const start = bytes.findIndex((byte) => !WHITESPACE.has(byte));
    if (start < 0) return NOTHING;
    this.current = this.framing ?? (bytes[start] === HASH ? 'chunked' : 'end-of-message');
    this.header = '\n';
    if (this.current === 'end-of-message' || bytes[start] === HASH) return bytes.subarray(start);
    throw new FramingError(
      'A message must start with a chunk header, since both hellos offered base:1.1. To end messages with the older delimiter, offer only base:1.0.',
    );
  }

  private *delimited(fresh: Buffer): Generator<Piece, Buffer> {
    const bytes = this.held.length > 0 ? Buffer.concat([this.held, fresh]) : fresh;
    const found = bytes.indexOf(DELIMITER);
    const end = found >= 0 ? found : Math.max(0, bytes.length - (DELIMITER.length - 1));
    this.held = found >= 0 ? NOTHING : bytes.subarray(end);
    if (end > 0) yield bytes.subarray(0, end);
    if (found < 0) return NOTHING;
    this.current = undefined;
    yield END_OF_MESSAGE;
    return bytes.subarray(found + DELIMITER.length);
  }

  private *chunk(bytes: Buffer): Generator<Piece, Buffer> {
    const data = bytes.subarray(0, this.chunkBytesLeft);
    this.chunkBytesLeft -= data.length;
    yield data;
    return bytes.subarray(data.length);
  }

  private *chunkHeader(bytes: Buffer): Generator<Piece, Buffer> {
    // A header that has arrived whole is taken at once. Any other is judged byte by byte.
    const whole = WHOLE_HEADER.exec(this.header + bytes.toString('latin1', 0, LONGEST_HEADER))?.[0];
    const header = whole ?? this.header + bytes.toString('latin1', 0, 1);
    const taken = header.length - this.header.length;
    const size = Number(CHUNK_HEADER.exec(header)?.[1]);
    this.header = '';
    if (size <= LARGEST_CHUNK) {
      this.chunkBytesLeft = size;
    } else if (header === END_OF_CHUNKS) {
      this.current = undefined;
      yield END_OF_MESSAGE;
    } else if (HEADER_SO_FAR.test(header)) {
      this.header = header;
    } else {
      throw new FramingError(
        `${JSON.stringify(header)} is not the start of a chunk header. A chunk's size counts its bytes, from 1 to ${LARGEST_CHUNK}.`,
      );
    }
    return bytes.subarray(taken);
  }
}

/** Clients read chunks of 16 to 64 KiB several times as fast as one large chunk. */
const CHUNK_LENGTH = 32 * 1024;

/**
 * Frames one XML document lazily. A short one is a single buffer, and so a single packet. An empty piece, by which
 * slow data offers to pause, gives an empty buffer.
 */
export function* frame(pieces: Iterable<string>, framing: Framing): Generator<Buffer, void> {
  const chunked = framing === 'chunked';
  const encode = (text: string, trailer = ''): Buffer => {
    const size = Buffer.byteLength(text);
    // For ASCII the two encodings agree, and the first is quicker.
    return Buffer.from(
      (chunked ? `\n#${size}\n` : '') + text + trailer,
      size === text.length ? 'latin1' : 'utf8',
    );
  };
  let pending = '';
  for (const piece of pieces) {
    if (piece === '') yield NOTHING;
    pending += piece;
    while (pending.length > CHUNK_LENGTH) {
      // Several clients decode each chunk by itself, and fail where it ends inside a character.
      const end = startOfCharacter(pending, CHUNK_LENGTH);
      yield encode(pending.slice(0, end));
      pending = pending.slice(end);
    }
  }
  yield encode(pending, chunked ? END_OF_CHUNKS : DELIMITER.toString());
}

import { createGunzip } from 'node:zlib';

/** Deflate expands at most a thousandfold, so this bounds what is held at once. */
const PIECE = 16 * 1024;

/** The bytes that zlib has not had yet. */
class Input {
  pending: Buffer = Buffer.alloc(0);

  constructor(private readonly source: AsyncIterator<Buffer>) {}

  async hasMore(): Promise<boolean> {
    while (this.pending.length === 0) {
      const next = await this.source.next();
      if (next.done) return false;
      this.pending = next.value;
    }
    return true;
  }

  /** Tapes and some archivers pad a file with zeros to a whole block. Returns whether anything follows. */
  async skipZeros(): Promise<boolean> {
    while (await this.hasMore()) {
      const start = this.pending.findIndex((byte) => byte !== 0);
      this.pending = this.pending.subarray(start < 0 ? this.pending.length : start);
      if (start >= 0) return true;
    }
    return false;
  }
}

/** The members up to the end, or to a zero, where zlib stops. At damage, it withholds the chunk that it was filling. */
async function* inflateMembers(input: Input): AsyncGenerator<Buffer> {
  const output: Buffer[] = [];
  const stream = createGunzip({ chunkSize: 64 * 1024 }).on('data', (chunk: Buffer) => output.push(chunk));
  let fault: NodeJS.ErrnoException | undefined;
  let wake = (): void => undefined;
  const closed = new Promise<void>((resolve) => stream.on('close', resolve));
  stream.on('close', () => wake());
  stream.on('error', (error) => {
    fault = error;
  });

  function* drain(): Generator<Buffer> {
    yield* output.splice(0);
    if (fault?.code === 'Z_BUF_ERROR') throw new SyntaxError('The gzip data is cut off.');
    if (fault) throw new SyntaxError(`The gzip data is damaged: ${fault.message}.`);
  }

  try {
    for (let offered = 0; stream.bytesWritten === offered && (await input.hasMore()); ) {
      const piece = input.pending.subarray(0, PIECE);
      await new Promise<void>((resolve) => {
        wake = resolve;
        stream.write(piece, (error) => error || resolve());
      });
      yield* drain();
      input.pending = input.pending.subarray(stream.bytesWritten - offered);
      offered += piece.length;
    }
    stream.end();
    await closed;
    yield* drain();
  } finally {
    stream.destroy();
  }
}

/** Every member of a gzip file (RFC 1952 §2.2). */
export async function* gunzip(source: AsyncIterator<Buffer>): AsyncGenerator<Buffer> {
  const input = new Input(source);
  while (await input.skipZeros()) yield* inflateMembers(input);
}

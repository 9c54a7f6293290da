import { createGunzip } from 'node:zlib';

/** Deflate expands at most a thousandfold, so this bounds what is held at once. */
const PIECE = 16 * 1024;

/** Every member of a gzip file (RFC 1952 §2.2). At damage, zlib withholds the chunk that it was filling. */
export async function* gunzip(source: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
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
    let offered = 0;
    for await (const chunk of source) {
      for (let start = 0; start < chunk.length; start += PIECE) {
        const piece = chunk.subarray(start, start + PIECE);
        if (stream.bytesWritten === offered) {
          await new Promise<void>((resolve) => {
            wake = resolve;
            stream.write(piece, (error) => error || resolve());
          });
        }
        yield* drain();
        // zlib takes a zero after a member for padding, and silently leaves all that follows.
        const unread = piece.subarray(Math.max(stream.bytesWritten - offered, 0));
        if (unread.some(Boolean)) throw new SyntaxError('The gzip data is damaged after one of its members.');
        offered += piece.length;
      }
    }
    stream.end();
    await closed;
    yield* drain();
  } finally {
    stream.destroy();
  }
}

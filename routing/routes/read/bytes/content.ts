import type { FileHandle } from 'node:fs/promises';
import { bunzip } from './bunzip.js';
import { gunzip } from './gunzip.js';

const CHUNK = 256 * 1024;
/** Enough to tell every format by. */
const HEAD = 10;

/** bzip2's is matched up to the first block, since an MRT timestamp from April 2005 also spells `BZh`. */
const SIGNATURES = Object.entries({
  gzip: /^1f8b08/,
  bzip2: /^425a683[1-9](314159265359|177245385090)/,
  xz: /^fd377a585a00/,
  zstd: /^28b52ffd/,
  zip: /^504b0304..(?!..000[cd])/,
});

/** Reads on from where the file stands, so that a pipe will do. */
async function* chunksOf(handle: FileHandle, onRead: (bytesRead: number) => void): AsyncGenerator<Buffer> {
  for (let total = 0; ; ) {
    const { buffer, bytesRead } = await handle.read(Buffer.allocUnsafe(CHUNK), 0, CHUNK, null);
    if (bytesRead === 0) return;
    total += bytesRead;
    onRead(total);
    yield buffer.subarray(0, bytesRead);
  }
}

/** Lets `choose` see the first bytes, and gives it the chunks again from their start. */
async function* byHead(
  chunks: AsyncGenerator<Buffer>,
  choose: (head: Buffer, all: AsyncGenerator<Buffer>) => AsyncGenerator<Buffer>,
): AsyncGenerator<Buffer> {
  let head = Buffer.alloc(0);
  async function* all(): AsyncGenerator<Buffer> {
    yield head;
    yield* chunks;
  }
  try {
    while (head.length < HEAD) {
      const next = await chunks.next();
      if (next.done) break;
      head = Buffer.concat([head, next.value]);
    }
    yield* choose(head, all());
  } finally {
    await chunks.return(undefined);
  }
}

async function* toUtf8(chunks: AsyncIterable<Buffer>, encoding: string): AsyncGenerator<Buffer> {
  const decoder = new TextDecoder(encoding);
  for await (const chunk of chunks) yield Buffer.from(decoder.decode(chunk, { stream: true }));
  yield Buffer.from(decoder.decode());
}

/** Windows PowerShell saves what a command prints as UTF-16. */
function withoutUtf16(head: Buffer, all: AsyncGenerator<Buffer>): AsyncGenerator<Buffer> {
  const mark = head.toString('hex', 0, 2);
  return mark === 'fffe' ? toUtf8(all, 'utf-16le') : mark === 'feff' ? toUtf8(all, 'utf-16be') : all;
}

/**
 * What a file holds, decompressed, with text in UTF-8. The first chunk is long enough to tell the format by.
 * Throws a SyntaxError where the compression is faulty.
 */
export function contentOf(
  handle: FileHandle,
  events: { onRead(bytesRead: number): void; onCompressed(): void },
): AsyncGenerator<Buffer> {
  const decompressed = byHead(chunksOf(handle, events.onRead), (head, all) => {
    const start = head.toString('hex', 0, HEAD);
    const [compression] = SIGNATURES.find(([, signature]) => signature.test(start)) ?? [];
    if (!compression) return all;
    if (compression !== 'gzip' && compression !== 'bzip2') {
      throw new SyntaxError(`It is compressed with ${compression}, and only gzip and bzip2 are read.`);
    }
    events.onCompressed();
    return compression === 'gzip' ? gunzip(all) : bunzip({ fd: handle.fd, head }, events.onRead);
  });
  return byHead(decompressed, withoutUtf16);
}

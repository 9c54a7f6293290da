import { ForeignFileError, refuseForeignBinary, SNIFFED_BYTES } from '../foreign.js';
import { bunzip } from './bunzip.js';
import { gunzip } from './gunzip.js';

const GZIP = /^1f8b08/;
/** Up to the first block, since an MRT timestamp from April 2005 also spells `BZh`. */
const BZIP2 = /^425a683[1-9](314159265359|177245385090)/;
/** A web server may compress a compressed file again. */
const MOST_LAYERS = 2;

/** Lets `choose` see the first bytes, and gives it the chunks again from their start. */
async function* byHead(
  chunks: AsyncGenerator<Buffer>,
  choose: (head: Buffer, all: AsyncGenerator<Buffer>) => AsyncGenerator<Buffer>,
): AsyncGenerator<Buffer> {
  let head = Buffer.alloc(0);
  let fault: unknown;
  async function* all(): AsyncGenerator<Buffer> {
    yield head;
    if (fault) throw fault;
    yield* chunks;
  }
  try {
    while (head.length < SNIFFED_BYTES) {
      // What comes before a fault is given before it.
      const next = await chunks.next().catch((error: unknown) => {
        fault = error;
      });
      if (!next || next.done) break;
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
 * Throws a SyntaxError where the compression is faulty, or the file is of a kind that is not read.
 */
export function contentOf(
  chunks: AsyncGenerator<Buffer>,
  onCompressed: () => void,
  layers = 0,
): AsyncGenerator<Buffer> {
  return byHead(chunks, (head, all) => {
    const start = head.toString('hex', 0, 10);
    const decompress = GZIP.test(start) ? gunzip : BZIP2.test(start) ? bunzip : undefined;
    if (!decompress) {
      refuseForeignBinary(head);
      return withoutUtf16(head, all);
    }
    if (layers === MOST_LAYERS)
      throw new ForeignFileError('compressed more than twice over: unpack it first');
    onCompressed();
    return contentOf(decompress(all), onCompressed, layers + 1);
  });
}

// A backup file: gzip of JSON lines. docs/storage.md describes it.
import { createReadStream } from 'node:fs';
import { pipeline, Readable } from 'node:stream';
import { createGunzip, createGzip } from 'node:zlib';
import { StoreError } from '../../datastore/store/storage.js';

const VERSION = 1;

export interface ArchiveItem {
  readonly kind: 'record' | 'file';
  readonly name: string;
  readonly text: string;
}

export function encodeArchive(items: AsyncIterable<ArchiveItem>): AsyncIterable<Uint8Array> {
  async function* lines(): AsyncGenerator<string> {
    yield `${JSON.stringify(['signalbox-backup', VERSION])}\n`;
    let count = 0;
    for await (const { kind, name, text } of items) {
      yield `${JSON.stringify([kind, name, text])}\n`;
      count++;
    }
    yield `${JSON.stringify(['end', count])}\n`;
  }
  // A failure destroys the last stream, and so reaches whoever reads it.
  return pipeline(Readable.from(lines()), createGzip(), () => undefined);
}

async function* linesOf(path: string): AsyncGenerator<string> {
  const text = pipeline(createReadStream(path), createGunzip(), () => undefined).setEncoding('utf8');
  let rest = '';
  for await (const piece of text as AsyncIterable<string>) {
    const lines = piece.split('\n');
    lines[0] = rest + lines[0];
    rest = lines.pop() ?? '';
    yield* lines;
  }
}

/** Only once it has ended without an error is the file known to be whole. */
export async function* readArchive(path: string): AsyncGenerator<ArchiveItem> {
  let count = -1;
  let ended = false;
  const unusable = (cause?: unknown): StoreError =>
    new StoreError(
      `${path} ${count < 0 ? 'is not a Signalbox backup, or is damaged' : 'is damaged or cut off'}.`,
      { cause },
    );
  try {
    for await (const line of linesOf(path)) {
      const [kind, name, text] = JSON.parse(line) as unknown[];
      if (ended || (count < 0 && kind !== 'signalbox-backup')) throw unusable();
      if (count < 0 && name !== VERSION) {
        throw new StoreError(
          `${path} has backup format ${name}, and this release reads format ${VERSION}. Use a newer release.`,
        );
      }
      if (kind === 'end' && name === count) ended = true;
      else if ((kind === 'record' || kind === 'file') && typeof name === 'string' && typeof text === 'string')
        yield { kind, name, text };
      else if (count >= 0) throw unusable();
      count++;
    }
  } catch (error) {
    throw error instanceof StoreError || 'syscall' in (error as Error) ? error : unusable(error);
  }
  if (!ended) throw unusable();
}

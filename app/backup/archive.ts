// A backup file: gzip of JSON lines. docs/storage.md describes it.
import { createReadStream } from 'node:fs';
import { pipeline, Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { createGunzip, createGzip } from 'node:zlib';
import { StoreError } from '../../datastore/index.js';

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
  yield rest;
}

/** A browser or an archiver may have done it. */
async function isUnpacked(path: string): Promise<boolean> {
  const start = await buffer(createReadStream(path, { end: 63 })).catch(() => Buffer.alloc(0));
  return start.toString('latin1').replaceAll('\0', '').includes('["signalbox-backup"');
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
      if (line.trim() === '') continue;
      const [kind, name, text] = JSON.parse(line.trim()) as unknown[];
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
    if (count < 0 && (await isUnpacked(path)))
      throw new StoreError(
        `${path} is a backup that has been unpacked, and so has no checksum. Give the original, or pack it again with gzip.`,
      );
    throw error instanceof StoreError || 'syscall' in (error as Error) ? error : unusable(error);
  }
  if (!ended) throw unusable();
}

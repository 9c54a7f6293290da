import { once } from 'node:events';
import { printable } from '../report.js';

const PIECE = 64 * 1024;

/** Writes as it goes, and waits for a slow reader, since a table gives millions of lines. */
export async function printLines(
  lines: Iterable<string>,
  stream: NodeJS.WriteStream = process.stdout,
): Promise<void> {
  let piece = '';
  for (const line of lines) {
    piece += `${line}\n`;
    if (piece.length < PIECE) continue;
    if (!stream.write(printable(piece))) await once(stream, 'drain');
    piece = '';
  }
  stream.write(printable(piece));
}

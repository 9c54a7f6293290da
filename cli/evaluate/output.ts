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

/** JSON leaves some control characters as they are, and `printable` would escape them in a way that it lacks. */
export function jsonText(json: object, indent?: number): string {
  return JSON.stringify(json, undefined, indent).replace(
    /[\x7f-\x9f]/g,
    (control) => `\\u00${control.charCodeAt(0).toString(16)}`,
  );
}

// The small files of a data directory.
import { readFile } from 'node:fs/promises';
import { hasCode } from '../base/files.js';
import { decodeText } from '../yang/text/file.js';

/** UTF-8 or UTF-16. In keys and users, other bytes can only be in a comment, so they are replaced. */
export function decodeLeniently(bytes: Buffer): string {
  try {
    return decodeText(bytes, '');
  } catch {
    return bytes.toString('utf8');
  }
}

export async function readIfPresent(path: string): Promise<string | undefined> {
  try {
    return decodeLeniently(await readFile(path));
  } catch (error) {
    if (hasCode(error, 'ENOENT')) return undefined;
    throw error;
  }
}

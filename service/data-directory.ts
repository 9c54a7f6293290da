// What a data directory holds, and the reading of its small files.
import { readFile } from 'node:fs/promises';
import { hasCode } from '../base/index.js';
import { decodeText } from '../yang/index.js';

// What a data directory holds.
export const STORE_FOLDER = 'store';
export const USERS_FILE = 'users.json';
export const HOST_KEY_FILE = 'ssh_host_key';
export const TLS_FOLDER = 'tls';
export const WITNESS_FILE = 'store.seal';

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

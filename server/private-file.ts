// Files that only their owner may read, and that a crash never leaves half written.
import { mkdir, open, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { decodeText } from '../yang/text/file.js';

export function hasCode(error: unknown, code: string): boolean {
  return error instanceof Error && 'code' in error && error.code === code;
}

export async function makePrivateDirectory(path: string): Promise<void> {
  await mkdir(path, { recursive: true, mode: 0o700 });
}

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

/** The caller sees to it that there is one writer at a time. */
export async function writePrivateFile(
  path: string,
  content: string | AsyncIterable<Uint8Array>,
): Promise<void> {
  const draft = `${path}.new`;
  await rm(draft, { force: true });
  const file = await open(draft, 'wx', 0o600);
  try {
    await writeFile(file, content);
    await file.sync();
  } catch (error) {
    await rm(draft, { force: true });
    throw error;
  } finally {
    await file.close();
  }
  await rename(draft, path);
  await syncDirectory(dirname(path));
}

export async function syncDirectory(path: string): Promise<void> {
  // Windows cannot sync a directory, and journals the rename itself.
  if (process.platform === 'win32') return;
  const directory = await open(path, 'r');
  try {
    await directory.sync();
  } finally {
    await directory.close();
  }
}

// Reads a store that a server may have open, by way of a copy of its files.
import { copyFile, mkdtemp, readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { LevelStorage } from './level-storage.js';
import { SEAL_FILE } from './seal.js';
import type { Storage } from './storage.js';

const ATTEMPTS = 8;
const PAUSE_MS = 100;

/** The seal goes first, so that opening the copy proves it to hold all that was acknowledged by then. */
async function copyFiles(from: string, to: string): Promise<void> {
  await copyFile(join(from, SEAL_FILE), join(to, SEAL_FILE));
  for (const name of await readdir(from)) {
    if (/^(CURRENT|MANIFEST-\d+|\d+\.(log|ldb))$/.test(name))
      await copyFile(join(from, name), join(to, name));
  }
}

/**
 * Gives `use` the store as it was at one moment. A copy that a compaction has torn fails the checks
 * of any damaged store, and is made again. It is kept beside the store, where it is as private.
 */
export async function withCopyOf<T>(directory: string, use: (copy: Storage) => Promise<T>): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    const folder = await mkdtemp(`${directory}.copy-`);
    let copy: Storage | undefined;
    try {
      await copyFiles(directory, folder);
      copy = await LevelStorage.open(folder);
      return await use(copy);
    } catch (error) {
      if (copy || attempt === ATTEMPTS) throw error;
    } finally {
      await copy?.close();
      await rm(folder, { recursive: true, force: true });
    }
    await setTimeout(PAUSE_MS * attempt);
  }
}

// Reads a store that a server may have open, by way of a copy of its files.
import { mkdtemp, rm } from 'node:fs/promises';
import { setTimeout } from 'node:timers/promises';
import { copyLiveFiles } from './level-files.js';
import { LevelStorage } from './level-storage.js';
import { Seal, type Witness } from './seal.js';
import type { Records } from './storage.js';

const ATTEMPTS = 8;
const PAUSE_MS = 100;

/** The seal goes first, so that opening the copy proves it to hold all that was acknowledged by then. */
async function copyFiles(from: string, to: string): Promise<void> {
  const sealed = new Seal(from).read();
  if (sealed !== undefined) await new Seal(to).create(sealed);
  await copyLiveFiles(from, to);
}

/**
 * Gives `use` the store as it was at one moment. A copy that a compaction has torn fails the checks
 * of any damaged store, and is made again. It is kept beside the store, where it is as private.
 */
export async function withCopyOf<T>(
  directory: string,
  witness: Witness,
  use: (copy: Records) => Promise<T>,
): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    const folder = await mkdtemp(`${directory}.copy-`);
    let copy: LevelStorage | undefined;
    try {
      await copyFiles(directory, folder);
      copy = await LevelStorage.open(folder, witness);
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

// Ways to look at a LevelDB folder that leave its data alone.
import { mkdtemp, readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { ClassicLevel } from 'classic-level';
import { copyLiveFiles, verifyTables } from './level-files.js';
import { StoreDamaged, StoreError, StoreInUse } from './storage.js';

const TRIAL = 'trial-';

export function inUse(directory: string): StoreInUse {
  return new StoreInUse(`The store in ${directory} is in use by another Signalbox process.`);
}

export function explainLevelError(error: unknown, directory: string): StoreError {
  if (error instanceof StoreError) return error;
  const { code, message } = ((error as Error).cause ?? error) as NodeJS.ErrnoException;
  if (code === 'LEVEL_LOCKED') return inUse(directory);
  if (code === 'LEVEL_CORRUPTION') return new StoreDamaged(`LevelDB reports "${message}"`);
  return new StoreError(`The store in ${directory} cannot be used: ${message}.`, { cause: error });
}

/** True also of a folder that is missing, or in which LevelDB was killed while it created a database. */
export async function holdsNoStore(directory: string): Promise<boolean> {
  const names = await readdir(directory).catch((error: NodeJS.ErrnoException) => {
    if (error.code === 'ENOENT') return [];
    throw error;
  });
  return !names.some((name) => /^SEAL$|\.(ldb|log)$/.test(name));
}

/** Throws if another process has the store. With these options LevelDB takes its lock, and then gives up. */
export async function probeLock(directory: string): Promise<void> {
  try {
    await new ClassicLevel(directory, { createIfMissing: false, errorIfExists: true }).open();
  } catch (error) {
    const explained = explainLevelError(error, directory);
    if (explained instanceof StoreInUse) throw explained;
  }
}

/** Gives `use` a passing copy of the database. */
export async function withTrialOf<T>(
  directory: string,
  use: (level: ClassicLevel<string, string>) => Promise<T>,
): Promise<T> {
  const folder = await mkdtemp(join(directory, TRIAL));
  let level: ClassicLevel<string, string> | undefined;
  try {
    await copyLiveFiles(directory, folder);
    await verifyTables(folder);
    level = new ClassicLevel(folder, { createIfMissing: false });
    await level.open();
    return await use(level);
  } finally {
    await level?.close();
    await rm(folder, { recursive: true, force: true });
  }
}

/** Removes the copies that killed processes have left. One that cannot be removed does no harm. */
export async function removeTrials(directory: string): Promise<void> {
  for (const name of (await readdir(directory)).filter((each) => each.startsWith(TRIAL)))
    await rm(join(directory, name), { recursive: true, force: true }).catch(() => undefined);
}

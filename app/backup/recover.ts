// The deliberate way on for a data directory that has lost something.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import {
  holdsNoStore,
  LevelStorage,
  type Remains,
  StoreError,
  withRemainsOf,
} from '../../datastore/index.js';
import { HOST_KEY_FILE, STORE_FOLDER, USERS_FILE } from '../../service/index.js';
import { DataLost, quoteForShell, readContents, withWitnessOf } from '../data/open.js';
import { listItems } from './backup.js';
import { assertNoServer, type Replacement, replaceContent } from './replace.js';

export interface Recovery extends Replacement {
  /** False if nothing was lost. */
  readonly changed: boolean;
  /** When the last commit that is kept was made. */
  readonly time: string | undefined;
  /** The files that the next start makes. */
  readonly renewed: readonly string[];
}

/** Whether a server would start on it. */
async function isWhole(dataDir: string, remains: Remains | undefined): Promise<boolean> {
  try {
    return await withWitnessOf(dataDir, async (witness, { hasUsers }) => {
      if (!remains) return true;
      await LevelStorage.check(join(dataDir, STORE_FOLDER), witness);
      return hasUsers || witness.storeId !== undefined || !remains.lastCommit;
    });
  } catch (error) {
    if (error instanceof DataLost) return false;
    throw error;
  }
}

/** Makes a new store of what the old one still holds whole, or an empty one. The old one is set aside. */
export async function recover(dataDir: string, { empty }: { readonly empty: boolean }): Promise<Recovery> {
  if (!existsSync(dataDir))
    throw new StoreError(`There is no data directory ${dataDir}. Name the server's with --data-dir.`);
  await assertNoServer(dataDir, 'recover');
  const { hasUsers, hasHostKey } = await readContents(dataDir);
  const renewed = [...(hasUsers ? [] : [USERS_FILE]), ...(hasHostKey ? [] : [HOST_KEY_FILE])];
  const keep = async (remains: Remains | undefined): Promise<Recovery> => {
    const { id = 0, time } = remains?.lastCommit ?? {};
    if (!empty && (await isWhole(dataDir, remains)))
      return { changed: false, commit: id, time, replaced: undefined, renewed };
    const replacement = await replaceContent(dataDir, listItems(dataDir, remains?.storage), 'recover');
    return { changed: true, ...replacement, time, renewed };
  };
  const store = join(dataDir, STORE_FOLDER);
  if (empty || (await holdsNoStore(store))) return keep(undefined);
  return withRemainsOf(store, (remains) => {
    if (remains) return keep(remains);
    throw new StoreError(
      [
        `No whole commit can be read from ${store}. Nothing was changed. Restore a backup, or start empty:`,
        `  signalbox recover --empty --data-dir ${quoteForShell(dataDir)}`,
      ].join('\n'),
    );
  });
}

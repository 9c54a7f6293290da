import { join } from 'node:path';
import { writePrivateFile } from '../../base/index.js';
import type { Records } from '../../datastore/index.js';
import { holdsNoStore, lastCommitIn, StoreDamaged, StoreError, withCopyOf } from '../../datastore/index.js';
import { readIfPresent, STORE_FOLDER } from '../../service/index.js';
import { withWitnessOf } from '../data/open.js';
import { type ArchiveItem, encodeArchive, readArchive } from './archive.js';
import { FILES, type Replacement, replaceContent } from './replace.js';

export async function* listItems(
  dataDir: string,
  store: Pick<Records, 'entries'> | undefined,
): AsyncGenerator<ArchiveItem> {
  for (const name of FILES) {
    const text = await readIfPresent(join(dataDir, name));
    if (text !== undefined) yield { kind: 'file', name, text };
  }
  for await (const [name, text] of store?.entries('') ?? []) yield { kind: 'record', name, text };
}

/**
 * Works whether or not a server is running there. Returns the id of the last commit in the backup.
 * A directory that has lost something is refused, so that it never replaces a good backup.
 */
export function backUp(dataDir: string, file: string): Promise<number> {
  const directory = join(dataDir, STORE_FOLDER);
  return withWitnessOf(dataDir, async (witness) => {
    if (await holdsNoStore(directory)) throw new StoreError(`There is no store in ${dataDir}.`);
    return withCopyOf(directory, witness, async (store) => {
      const commit = await lastCommitIn(store);
      await writePrivateFile(file, encodeArchive(listItems(dataDir, store)));
      return commit;
    });
  });
}

async function* readKnownItems(file: string): AsyncGenerator<ArchiveItem> {
  for await (const item of readArchive(file)) {
    if (item.kind === 'file' && !FILES.includes(item.name))
      throw new StoreError(`${file} holds an unknown file, ${JSON.stringify(item.name)}.`);
    yield item;
  }
}

export function restore(dataDir: string, file: string): Promise<Replacement> {
  return replaceContent(dataDir, readKnownItems(file), 'restore').catch((error: unknown) => {
    throw error instanceof StoreDamaged ? new StoreError(`${file} is damaged: ${error.problem}.`) : error;
  });
}

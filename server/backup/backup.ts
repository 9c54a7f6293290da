import { existsSync } from 'node:fs';
import { mkdtemp, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { withCopyOf } from '../../datastore/store/copy.js';
import { lastCommitIn } from '../../datastore/store/format.js';
import { LevelStorage } from '../../datastore/store/level-storage.js';
import { type Storage, StoreError, StoreInUse, type Write } from '../../datastore/store/storage.js';
import { HOST_KEY_FILE, STORE_FOLDER, USERS_FILE } from '../data-directory.js';
import { makePrivateDirectory, readIfPresent, syncDirectory, writePrivateFile } from '../private-file.js';
import { type ArchiveItem, encodeArchive, readArchive } from './archive.js';

const FILES = [USERS_FILE, HOST_KEY_FILE];
const BATCH_LENGTH = 4 * 2 ** 20;

async function* itemsOf(dataDir: string, store: Storage): AsyncGenerator<ArchiveItem> {
  for (const name of FILES) {
    const text = await readIfPresent(join(dataDir, name));
    if (text !== undefined) yield { kind: 'file', name, text };
  }
  for await (const [name, text] of store.entries('')) yield { kind: 'record', name, text };
}

/** Works whether or not a server is running there. Returns the id of the last commit in the backup. */
export async function backUp(dataDir: string, file: string): Promise<number> {
  const directory = join(dataDir, STORE_FOLDER);
  if (!existsSync(directory)) throw new StoreError(`There is no store in ${dataDir}.`);
  return withCopyOf(directory, async (store) => {
    const commit = await lastCommitIn(store);
    await writePrivateFile(file, encodeArchive(itemsOf(dataDir, store)));
    return commit;
  });
}

async function unpack(file: string, folder: string): Promise<number> {
  const store = await LevelStorage.open(join(folder, STORE_FOLDER));
  try {
    let batch: Write[] = [];
    let length = 0;
    for await (const { kind, name, text } of readArchive(file)) {
      if (kind === 'file') {
        if (!FILES.includes(name))
          throw new StoreError(`${file} holds an unknown file, ${JSON.stringify(name)}.`);
        await writePrivateFile(join(folder, name), text);
        continue;
      }
      batch.push([name, text]);
      length += text.length;
      if (length < BATCH_LENGTH) continue;
      await store.write(batch);
      batch = [];
      length = 0;
    }
    await store.write(batch);
    return await lastCommitIn(store);
  } finally {
    await store.close();
  }
}

async function assertNoServer(directory: string): Promise<void> {
  if (!existsSync(directory)) return;
  try {
    await (await LevelStorage.open(directory)).close();
  } catch (error) {
    // Any other trouble with the old store is the very reason for a restore.
    if (error instanceof StoreInUse) throw new StoreError(`${error.message} Stop it before you restore.`);
  }
}

async function moveContent(from: string, to: string): Promise<void> {
  for (const name of [...FILES, STORE_FOLDER]) {
    if (existsSync(join(from, name))) await rename(join(from, name), join(to, name));
  }
  await syncDirectory(to);
}

export interface Restored {
  readonly commit: number;
  /** The folder that holds what was in the data directory before. */
  readonly replaced: string | undefined;
}

/** The data directory is touched only once the whole backup has been read, and nothing in it is deleted. */
export async function restore(dataDir: string, file: string): Promise<Restored> {
  await makePrivateDirectory(dataDir);
  const unpacked = await mkdtemp(join(dataDir, 'restoring-'));
  try {
    const commit = await unpack(file, unpacked);
    await assertNoServer(join(dataDir, STORE_FOLDER));
    const occupied = [...FILES, STORE_FOLDER].some((name) => existsSync(join(dataDir, name)));
    const replaced = occupied ? await mkdtemp(join(dataDir, 'replaced-')) : undefined;
    if (replaced) await moveContent(dataDir, replaced);
    await moveContent(unpacked, dataDir);
    return { commit, replaced };
  } finally {
    await rm(unpacked, { recursive: true, force: true });
  }
}

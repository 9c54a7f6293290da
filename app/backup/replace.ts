// Puts new content in a data directory, and sets the former content aside.
import { existsSync } from 'node:fs';
import { mkdtemp, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { makePrivateDirectory, syncDirectory, writePrivateFile } from '../../base/index.js';
import { LevelStorage, lastCommitIn, StoreError, StoreInUse, type Write } from '../../datastore/index.js';
import { HOST_KEY_FILE, STORE_FOLDER, USERS_FILE, WITNESS_FILE } from '../../service/index.js';
import { readContents } from '../data/open.js';
import { WitnessFile } from '../data/witness.js';
import type { ArchiveItem } from './archive.js';

export const FILES = [USERS_FILE, HOST_KEY_FILE];
const BATCH_LENGTH = 4 * 2 ** 20;

async function unpack(items: AsyncIterable<ArchiveItem>, folder: string): Promise<number> {
  const witness = await WitnessFile.read(folder, { expectsStore: false, served: false });
  const store = await LevelStorage.open(join(folder, STORE_FOLDER), witness);
  try {
    let batch: Write[] = [];
    let length = 0;
    for await (const { kind, name, text } of items) {
      if (kind === 'file') {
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
    // Damaged users are no reason to withhold the store. The start names them.
    if ((await readContents(folder).catch(() => undefined))?.served) witness.markServed();
    return await lastCommitIn(store);
  } finally {
    await store.close();
  }
}

export async function assertNoServer(dataDir: string, command: 'restore' | 'recover'): Promise<void> {
  const directory = join(dataDir, STORE_FOLDER);
  if (!existsSync(directory)) return;
  await LevelStorage.assertNotInUse(directory).catch((error: unknown) => {
    throw error instanceof StoreInUse
      ? new StoreError(`${error.message} Stop it before you ${command}.`)
      : error;
  });
}

async function move(names: readonly string[], from: string, to: string): Promise<void> {
  for (const name of names) {
    if (existsSync(join(from, name))) await rename(join(from, name), join(to, name));
  }
  await syncDirectory(to);
  await syncDirectory(from);
}

export interface Replacement {
  readonly commit: number;
  /** The folder that holds what was in the data directory before. */
  readonly replaced: string | undefined;
}

/** The data directory is touched only once all items have been read, and none of its data is deleted. */
export async function replaceContent(
  dataDir: string,
  items: AsyncIterable<ArchiveItem>,
  command: 'restore' | 'recover',
): Promise<Replacement> {
  await makePrivateDirectory(dataDir);
  const unpacked = await mkdtemp(join(dataDir, 'restoring-'));
  try {
    const commit = await unpack(items, unpacked);
    await assertNoServer(dataDir, command);
    const occupied = [...FILES, STORE_FOLDER].some((name) => existsSync(join(dataDir, name)));
    const replaced = occupied ? await mkdtemp(join(dataDir, 'replaced-')) : undefined;
    // The store leaves first and arrives last, and the witness stays: what a crash leaves between is refused.
    if (replaced) await move([STORE_FOLDER], dataDir, replaced);
    await move([WITNESS_FILE], unpacked, dataDir);
    if (replaced) await move(FILES, dataDir, replaced);
    await move(FILES, unpacked, dataDir);
    await move([STORE_FOLDER], unpacked, dataDir);
    return { commit, replaced };
  } finally {
    await rm(unpacked, { recursive: true, force: true });
  }
}

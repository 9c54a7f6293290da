// The latest whole state that the files of a damaged store still hold. All work is done on copies.
import { copyFile, mkdtemp, readdir, readFile, rm, truncate, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { ClassicLevel } from 'classic-level';
import { type Commit, checkFormat, folder, type Head, isCommit, parseJsonRecord } from './format.js';
import { copyLiveFiles, isLogName, readManifest, readRecords, verifyTables } from './level-files.js';
import { LevelStorage } from './level-storage.js';
import { parseRecord } from './record.js';
import { Seal } from './seal.js';
import { type Records, StoreDamaged } from './storage.js';
import { hasFooter, isDamagedTable } from './table-check.js';

export interface Remains {
  /** Its iterator is to be trusted. After a repair, LevelDB's `get` may find an earlier value. */
  readonly storage: Pick<Records, 'entries'>;
  readonly lastCommit: Commit | undefined;
}

function ignoreDamage(error: unknown): undefined {
  if (error instanceof StoreDamaged) return undefined;
  throw error;
}

/** LevelDB skips a damaged record and applies the later ones, which build on it. */
async function copyUpToDamage(from: string, to: string): Promise<void> {
  await copyLiveFiles(from, to);
  const logs = (await readdir(to)).filter(isLogName).sort((a, b) => parseInt(a, 10) - parseInt(b, 10));
  let isCut = false;
  for (const path of logs.map((name) => join(to, name))) {
    const log = await readFile(path);
    const end: number = isCut ? 0 : readRecords(log).end;
    isCut ||= end < log.length;
    await truncate(path, end);
  }
}

/** Has LevelDB write a new manifest. That would hide the loss of a table, so none may be known to be lost. */
async function copyAndRepair(from: string, to: string): Promise<void> {
  if (await readManifest(from).catch(ignoreDamage)) await verifyTables(from);
  for (const name of await readdir(from)) {
    if (isLogName(name)) await copyFile(join(from, name), join(to, name));
    if (!/^\d+\.ldb$/.test(name)) continue;
    const table = await readFile(join(from, name));
    if (isDamagedTable(table)) throw new StoreDamaged(`the file ${name} fails its checksums`);
    if (hasFooter(table)) await writeFile(join(to, name), table);
  }
  if ((await readdir(to)).length === 0) throw new StoreDamaged('it has neither tables nor logs');
  await ClassicLevel.repair(to);
}

/** Refuses a store that lacks a record which a start or a rollback would need. Needs no schema. */
async function findLastCommit(storage: Records): Promise<Commit | undefined> {
  await checkFormat(storage);
  const patches = new Set<string>();
  const needed: string[] = [];
  let [head, checkpoint, nextPage] = [0, 0, ''];
  let last: Commit | undefined;
  for await (const [key, value] of storage.entries('')) {
    const [, prefix, page] = /^(.*\/)(\d{12})$/.exec(key) ?? [];
    if (key === 'head') head = parseJsonRecord<Head>(key, value).commit;
    else if (key === 'checkpoint') checkpoint = parseJsonRecord<number>(key, value);
    else if (prefix === 'commit/') {
      const commit = parseRecord<Commit>(key, value, isCommit);
      if (last && commit.id !== last.id + 1) throw new StoreDamaged('its history has a gap');
      last = commit;
      needed.push(folder('undo', commit.id));
    } else if (prefix && (Number(page) === 0 || prefix + Number(page) === nextPage)) {
      nextPage = prefix + (Number(page) + 1);
      if (value.startsWith('{"more":false')) patches.add(prefix);
    }
    if (prefix === 'startup/') needed.push(prefix);
  }
  if ((last?.id ?? 0) !== head) throw new StoreDamaged('its history does not end at its last commit');
  if (checkpoint > 0) needed.push(folder('checkpoint', checkpoint));
  for (let id = checkpoint + 1; id <= head; id++) needed.push(folder('redo', id));
  if (!needed.every((prefix) => patches.has(prefix)))
    throw new StoreDamaged('some of its records are missing');
  return last;
}

/** Gives `use` the latest state that one of the ways finds whole, or undefined if none does. */
export async function withRemainsOf<T>(
  directory: string,
  use: (remains: Remains | undefined) => Promise<T>,
): Promise<T> {
  const copies: string[] = [];
  const opened: LevelStorage[] = [];
  let best: (Remains & { readonly storage: LevelStorage }) | undefined;
  try {
    for (const fill of [copyLiveFiles, copyUpToDamage, copyAndRepair]) {
      const copy = await mkdtemp(`${directory}.copy-`);
      copies.push(copy);
      try {
        await fill(directory, copy);
        await new Seal(copy).create(0);
        const storage = await LevelStorage.open(copy);
        opened.push(storage);
        if (storage.lastWrite > (best?.storage.lastWrite ?? -1))
          best = { storage, lastCommit: await findLastCommit(storage) };
      } catch (error) {
        ignoreDamage(error);
      }
    }
    return await use(best);
  } finally {
    for (const storage of opened) await storage.close();
    for (const copy of copies) await rm(copy, { recursive: true, force: true });
  }
}

// Which files of a LevelDB folder count. The layouts are those of its doc/log_format.md and db/version_edit.cc.
import { copyFile, link, readdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { maskedCrc, Reader } from './level-coding.js';
import { StoreDamaged } from './storage.js';
import { hasFooter, isDamagedTable } from './table-check.js';

const BLOCK_BYTES = 32_768;
const HEADER_BYTES = 7;
const FRAGMENT = { full: 1, last: 4 };
const TAG = { comparator: 1, compactPointer: 5, deletedFile: 6, newFile: 7 };

export const isLogName = (name: string): boolean => /^\d+\.log$/.test(name);

/** The records of a log or a manifest, up to its first torn or damaged one, and where they end. */
export function readRecords(file: Buffer): { records: Buffer[]; end: number } {
  const records: Buffer[] = [];
  let fragments: Buffer[] = [];
  let end = 0;
  for (let at = 0; at + HEADER_BYTES <= file.length; ) {
    const next = at + HEADER_BYTES + file.readUInt16LE(at + 4);
    if (next > file.length || maskedCrc(file.subarray(at + 6, next)) !== file.readUInt32LE(at)) break;
    fragments.push(file.subarray(at + HEADER_BYTES, next));
    if (file[at + 6] === FRAGMENT.full || file[at + 6] === FRAGMENT.last) {
      records.push(Buffer.concat(fragments));
      fragments = [];
      end = next;
    }
    const left = BLOCK_BYTES - (next % BLOCK_BYTES);
    at = left < HEADER_BYTES ? next + left : next;
  }
  return { records, end };
}

/** The sizes of the tables in use, by name. A table that moves to another level is deleted and then added. */
function listTables(manifest: Buffer): Map<string, number> {
  const tables = new Map<string, number>();
  for (const record of readRecords(manifest).records) {
    for (const edit = new Reader(record); edit.at < record.length; ) {
      const tag = edit.varint();
      // Each other field starts with a number, which for a file is its level.
      if (tag !== TAG.comparator) edit.varint();
      if (tag === TAG.comparator || tag === TAG.compactPointer) edit.skipString();
      if (tag !== TAG.deletedFile && tag !== TAG.newFile) continue;
      const name = `${String(edit.varint()).padStart(6, '0')}.ldb`;
      tables.delete(name);
      if (tag === TAG.deletedFile) continue;
      tables.set(name, edit.varint());
      edit.skipString();
      edit.skipString();
    }
  }
  return tables;
}

function refuseMissing(name: string): (error: NodeJS.ErrnoException) => never {
  return (error) => {
    throw error.code === 'ENOENT' ? new StoreDamaged(`its file ${name} is missing`) : error;
  };
}

export interface Manifest {
  readonly name: string;
  readonly bytes: Buffer;
  readonly tables: ReadonlyMap<string, number>;
}

export async function readManifest(directory: string): Promise<Manifest> {
  const current = await readFile(join(directory, 'CURRENT'), 'latin1').catch(refuseMissing('CURRENT'));
  const name = /^(MANIFEST-\d+)\n$/.exec(current)?.[1];
  if (!name) throw new StoreDamaged('its file CURRENT names no MANIFEST');
  const bytes = await readFile(join(directory, name)).catch(refuseMissing(name));
  return { name, bytes, tables: listTables(bytes) };
}

/** LevelDB never reads a table that its manifest does not list, so such a file may hold anything. */
export async function verifyTables(directory: string): Promise<void> {
  for (const [name, size] of (await readManifest(directory)).tables) {
    const table = (await readFile(join(directory, name)).catch(refuseMissing(name))).subarray(0, size);
    if (table.length < size) throw new StoreDamaged(`the file ${name} is cut off`);
    if (!hasFooter(table) || isDamagedTable(table))
      throw new StoreDamaged(`the file ${name} fails its checksums`);
  }
}

/** Listed tables never change, so the copy shares them where the file system has hard links. */
export async function copyLiveFiles(from: string, to: string): Promise<void> {
  const manifest = await readManifest(from);
  await writeFile(join(to, 'CURRENT'), `${manifest.name}\n`);
  await writeFile(join(to, manifest.name), manifest.bytes);
  for (const name of (await readdir(from)).filter(isLogName))
    await copyFile(join(from, name), join(to, name));
  for (const name of manifest.tables.keys()) {
    const paths = [join(from, name), join(to, name)] as const;
    await link(...paths)
      .catch(() => copyFile(...paths))
      .catch(refuseMissing(name));
  }
}

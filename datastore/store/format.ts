// The records of the store, and its version. docs/storage.md describes the format.
import { numbered } from './pages.js';
import { having, isCount, parseRecord } from './record.js';
import { type Storage, StoreDamaged, StoreError } from './storage.js';

export const FORMAT_VERSION = 1;

export interface Commit {
  readonly id: number;
  /** RFC 3339. */
  readonly time: string;
  readonly user: string;
  readonly operation: 'commit' | 'edit' | 'copy' | 'rollback' | 'revert' | 'load';
  readonly comment?: string | undefined;
  /** The reason that was given for making it without the applications' review. */
  readonly override?: string | undefined;
}

export interface Head {
  readonly commit: number;
  /** The commit to return to, while a confirmed commit is pending. */
  readonly revertTo?: number | undefined;
}

export const folder = (name: string, id: number): string => `${numbered(`${name}/`, id)}/`;

const SHAPES = {
  format: having(({ version }) => isCount(version)),
  head: having(({ commit, revertTo = 0 }) => isCount(commit) && isCount(revertTo)),
  checkpoint: isCount,
};

export const isCommit = having(({ id, user }) => isCount(id) && typeof user === 'string');

export function parseJsonRecord<T>(key: keyof typeof SHAPES, value: string): T {
  return parseRecord<T>(key, value, SHAPES[key]);
}

export async function getJson<T>(storage: Storage, key: keyof typeof SHAPES): Promise<T | undefined> {
  const value = await storage.get(key);
  return value === undefined ? undefined : parseJsonRecord<T>(key, value);
}

export async function checkFormat(storage: Storage): Promise<void> {
  const format = await getJson<{ version: number }>(storage, 'format');
  if (!format && (await storage.keys('')).length > 0) {
    throw new StoreDamaged('it has no format record, so it may not be a Signalbox store');
  }
  if (format && format.version !== FORMAT_VERSION) {
    throw new StoreError(
      `The store has format ${format.version}, and this release reads format ${FORMAT_VERSION}. Use a newer release.`,
    );
  }
}

/** Needs no schema. A store of another format is refused. */
export async function lastCommitIn(storage: Storage): Promise<number> {
  await checkFormat(storage);
  return (await getJson<Head>(storage, 'head'))?.commit ?? 0;
}

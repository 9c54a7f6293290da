// The records of the store, and its version. docs/storage.md describes the format.
import type { Protocol } from '../caller.js';
import { having, isCount, parseRecord } from './record.js';
import { type Records, StoreDamaged, StoreError } from './storage.js';

export const FORMAT_VERSION = 1;

export interface Commit {
  readonly id: number;
  /** RFC 3339. */
  readonly time: string;
  readonly user: string;
  /** Absent for the server's own commits, and in release 0.1. */
  readonly protocol?: Protocol | undefined;
  readonly operation: 'commit' | 'edit' | 'copy' | 'rollback' | 'revert' | 'load';
  readonly comment?: string | undefined;
  /** The reason that was given for making it without the applications' review. */
  readonly override?: string | undefined;
}

export interface Head {
  readonly commit: number;
  /** The commit to return to, while a confirmed commit is pending. */
  readonly revertTo?: number | undefined;
  /** The record of the log that wrote this. Release 0.1 names none. */
  readonly record?: number | undefined;
}

/** What an application must remember. An undefined value forgets the key. */
export type Memory = readonly [application: string, key: string, value: string | undefined];

/** A record of the log without its patches, which have pages of their own. */
export interface StoredRecord {
  readonly epoch: number;
  readonly commit?: Commit | undefined;
  readonly revertTo?: number | undefined;
  readonly remember?: readonly (readonly [application: string, key: string, value: string | null])[];
  readonly startup?: true;
  readonly forgetUpTo?: number;
}

/** Numbers in keys have a fixed width, so that key order is numeric order. */
export function numbered(prefix: string, number: number): string {
  return prefix + String(number).padStart(12, '0');
}

export const folder = (name: string, id: number): string => `${numbered(`${name}/`, id)}/`;

const SHAPES = {
  format: having(({ version }) => isCount(version)),
  head: having(({ commit, revertTo = 0 }) => isCount(commit) && isCount(revertTo)),
  checkpoint: isCount,
};

export const isCommit = having(({ id, user }) => isCount(id) && typeof user === 'string');

export const isStoredRecord = having(
  ({ epoch, commit, remember = [] }) =>
    isCount(epoch) && (commit === undefined || isCommit(commit)) && Array.isArray(remember),
);

export function parseJsonRecord<T>(key: keyof typeof SHAPES, value: string): T {
  return parseRecord<T>(key, value, SHAPES[key]);
}

export async function getJson<T>(records: Records, key: keyof typeof SHAPES): Promise<T | undefined> {
  const value = await records.get(key);
  return value === undefined ? undefined : parseJsonRecord<T>(key, value);
}

export async function checkFormat(records: Records): Promise<void> {
  const format = await getJson<{ version: number }>(records, 'format');
  if (!format && (await records.keys('')).length > 0) {
    throw new StoreDamaged('it has no format record, so it may not be a Signalbox store');
  }
  if (format && format.version !== FORMAT_VERSION) {
    throw new StoreError(
      `The store has format ${format.version}, and this release reads format ${FORMAT_VERSION}. Use a newer release.`,
    );
  }
}

/** Needs no schema. A store of another format is refused. */
export async function lastCommitIn(records: Records): Promise<number> {
  await checkFormat(records);
  return (await getJson<Head>(records, 'head'))?.commit ?? 0;
}

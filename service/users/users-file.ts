// The file users.json of the data directory, which the server and `signalbox user` share.
import { readFileSync } from 'node:fs';
import { rm, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import type { ParsedKey } from 'ssh2';
import { hasCode, makePrivateDirectory, writePrivateFile } from '../../base/index.js';
import { Refusal } from '../../yang/index.js';
import { decodeLeniently, readIfPresent, USERS_FILE } from '../data-directory.js';
import { formatPublicKey, parseKey } from './keys.js';
import { isPasswordHash } from './password.js';
import { isToken, type Token } from './tokens.js';

export interface User {
  readonly name: string;
  readonly passwordHash: string | undefined;
  readonly keys: readonly ParsedKey[];
  readonly tokens?: readonly Token[] | undefined;
}

export interface UsersFile {
  /** A server has started here, so `admin` is not created again once it has been removed. */
  readonly started: boolean;
  readonly users: readonly User[];
}

const VERSION = 1;
const STALE_LOCK_MS = 5000;
const LOCK_RETRY_MS = 20;

const pathIn = (dataDir: string): string => join(dataDir, USERS_FILE);

function membersOf(json: unknown): Readonly<Record<string, unknown>> {
  return typeof json === 'object' && json !== null ? { ...json } : {};
}

function decodeUser(json: unknown): User | undefined {
  const { name, password, keys, tokens = [] } = membersOf(json);
  if (!Array.isArray(tokens) || !tokens.every((token) => isToken(membersOf(token)))) return undefined;
  if (typeof name !== 'string' || !Array.isArray(keys)) return undefined;
  if (password !== undefined && (typeof password !== 'string' || !isPasswordHash(password))) return undefined;
  const parsed = keys.map((key: unknown) => (typeof key === 'string' ? parseKey(key) : undefined));
  return parsed.every((key) => key !== undefined)
    ? { name, passwordHash: password, keys: parsed, tokens }
    : undefined;
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text.trimStart());
  } catch {
    // The parser's own message would quote the file, hashes and all.
    return undefined;
  }
}

function decode(text: string, path: string): UsersFile {
  const unreadable = (why: string): Refusal =>
    new Refusal({ tag: 'operation-failed', message: `The users file ${path} ${why}.` });
  const { version, started, users } = membersOf(parseJson(text));
  const damaged = (how: string): Refusal =>
    unreadable(`is damaged${how}. Mend it, restore a backup, or remove it and run "signalbox recover"`);
  if (typeof version === 'number' && version > VERSION) {
    throw unreadable(`has format ${version}, and this release reads only up to format ${VERSION}`);
  }
  if (version !== VERSION || typeof started !== 'boolean' || !Array.isArray(users)) {
    throw damaged(': it is not a JSON object with "version", "started" and "users"');
  }
  const decoded = users.map(decodeUser);
  if (decoded.every((user) => user !== undefined)) return { started, users: decoded };
  throw damaged(` at user number ${decoded.indexOf(undefined) + 1}`);
}

function encode({ started, users }: UsersFile): string {
  const encoded = users.map(({ name, passwordHash, keys, tokens }) => ({
    name,
    password: passwordHash,
    keys: keys.map(formatPublicKey),
    tokens: tokens?.length ? tokens : undefined,
  }));
  return `${JSON.stringify({ version: VERSION, started, users: encoded }, undefined, 2)}\n`;
}

export async function readUsersFile(dataDir: string): Promise<UsersFile> {
  const text = await readIfPresent(pathIn(dataDir));
  return text === undefined ? { started: false, users: [] } : decode(text, pathIn(dataDir));
}

/**
 * For logins, which some protocols make with every request. It reads the file each time, but decodes it only when
 * it has changed. A read through the pool of threads would take longer than a small request, and wait behind a sync.
 */
export function createUsersReader(dataDir: string): () => readonly User[] {
  const path = pathIn(dataDir);
  let last: { readonly bytes: Buffer; readonly users: readonly User[] } | undefined;
  return () => {
    try {
      const bytes = readFileSync(path);
      if (!last?.bytes.equals(bytes)) last = { bytes, users: decode(decodeLeniently(bytes), path).users };
      return last.users;
    } catch (error) {
      if (hasCode(error, 'ENOENT')) return [];
      throw error;
    }
  };
}

/** A lock is held for milliseconds, so an old one was left by a process that died. */
async function takeLock(path: string): Promise<void> {
  for (;;) {
    try {
      return await writeFile(path, '', { flag: 'wx', mode: 0o600 });
    } catch (error) {
      if (!hasCode(error, 'EEXIST')) throw error;
    }
    const held = await stat(path).catch(() => undefined);
    if (held && Math.abs(Date.now() - held.mtimeMs) > STALE_LOCK_MS) await rm(path, { force: true });
    else await setTimeout(LOCK_RETRY_MS);
  }
}

export async function updateUsersFile(dataDir: string, next: (file: UsersFile) => UsersFile): Promise<void> {
  await makePrivateDirectory(dataDir);
  const lock = `${pathIn(dataDir)}.lock`;
  await takeLock(lock);
  try {
    await writePrivateFile(pathIn(dataDir), encode(next(await readUsersFile(dataDir))));
  } finally {
    await rm(lock, { force: true });
  }
}

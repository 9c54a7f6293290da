// The files that modules can come from. Each is read only when its name is asked for.

import { closeSync, type Dirent, openSync, readdirSync, readFileSync, readSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { sizeText } from '../../../base/index.js';
import { Refusal } from '../../data/errors.js';
import type { InputLimits } from '../../limits.js';
import { parseYang } from '../../syntax/parser.js';
import { all, type Statement } from '../../syntax/statement.js';
import { decodeText } from '../../text/file.js';
import { detached } from '../../types/strings.js';
import type { ModuleError } from '../errors.js';

type Origin = 'given' | 'user' | 'bundled';

export interface YangFile {
  readonly origin: Origin;
  readonly text: string;
  readonly root: Statement;
  /** The newest that it lists. */
  readonly revision: string | undefined;
}

/** RFC 7950 §5.2. */
const FILE_NAME = /^([^@]+?)(?:@(\d{4}-\d\d-\d\d))?\.yang$/i;

const HEAD_BYTES = 4096;
const NAMESPACE = /(?:^|[{;])\s*namespace\s+["']?([^"';\s]+)/m;

function readModule(path: string, mostBytes: number): string {
  const stats = statSync(path);
  // A device has no size, and a pipe may never end.
  if (!stats.isFile()) throw new Error('it is not a regular file.');
  if (stats.size > mostBytes) throw new Error(`it is larger than the limit of ${sizeText(mostBytes)}.`);
  return decodeText(readFileSync(path), path);
}

/** The start of a file's text, or nothing if it cannot be read. */
function readHead(path: string): string {
  let handle: number | undefined;
  try {
    if (!statSync(path).isFile()) return '';
    handle = openSync(path, 'r');
    const head = Buffer.allocUnsafe(HEAD_BYTES);
    return head.toString('utf8', 0, readSync(handle, head));
  } catch {
    return '';
  } finally {
    if (handle !== undefined) closeSync(handle);
  }
}

/** Finds a module by its name or namespace. Only an error about unknown data asks, so nothing is read until then. */
export function indexFiles(
  pathsByName: ReadonlyMap<string, string>,
): (nameOrNamespace: string) => string | undefined {
  const namespaceIn = (path: string): string => detached(NAMESPACE.exec(readHead(path))?.[1] ?? '');
  let names: ReadonlyMap<string, string> | undefined;
  return (nameOrNamespace) => {
    if (pathsByName.has(nameOrNamespace)) return nameOrNamespace;
    names ??= new Map(Array.from(pathsByName, ([name, path]) => [namespaceIn(path), name]));
    return nameOrNamespace === '' ? undefined : names.get(nameOrNamespace);
  };
}

export class Candidate {
  readonly name: string | undefined;
  /** From parsing it. They matter only if the file is used. */
  readonly errors: ModuleError[] = [];
  private readonly namedRevision: string | undefined;
  private parsed: { readonly file: YangFile | undefined } | undefined;

  constructor(
    readonly origin: Origin,
    readonly path: string,
    private readonly limits: InputLimits,
    private readonly read = (): string => readModule(path, limits.moduleFileBytes),
  ) {
    [, this.name, this.namedRevision] = FILE_NAME.exec(basename(path)) ?? [];
  }

  /** Undefined if it cannot be parsed. */
  get file(): YangFile | undefined {
    this.parsed ??= { file: this.parse() };
    return this.parsed.file;
  }

  /** Other people's files are often misnamed, so their text decides. */
  get revision(): string | undefined {
    return this.origin !== 'bundled' && this.file ? this.file.revision : this.namedRevision;
  }

  /** Git writes a symbolic link as the name of its target where the file system has no links. */
  get isLink(): boolean {
    return /^\S+\.yang\s*$/.test(readHead(this.path));
  }

  private parse(): YangFile | undefined {
    let text: string;
    try {
      text = this.read();
    } catch (error) {
      this.errors.push(...unreadable(this.path, error));
      return undefined;
    }
    const root = parseYang(
      text,
      this.path,
      (position, message) => this.errors.push({ position, message }),
      this.limits,
    );
    if (!root) return undefined;
    const revisions = all(root, 'revision').map(({ argument }) => argument);
    return { origin: this.origin, text, root, revision: revisions.sort().at(-1) };
  }
}

function unreadable(path: string, error: unknown): ModuleError[] {
  if (error instanceof Refusal) return error.errors.map(({ position, message }) => ({ position, message }));
  return [{ position: undefined, message: `${path} cannot be read: ${(error as Error).message}` }];
}

/** A sub-folder such as lost+found holds no modules, and must not keep the others from loading. */
function listEntries(folder: string, isTop: boolean): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
  } catch (error) {
    if (isTop || (error as NodeJS.ErrnoException).code !== 'EACCES') throw error;
    return [];
  }
}

/** The files of a folder, then those of its sub-folders. */
export function filesIn(top: string): string[] {
  const folders = [top];
  const files: string[] = [];
  for (const folder of folders) {
    for (const entry of listEntries(folder, folder === top)) {
      if (entry.name.startsWith('.') || entry.name === 'node_modules') continue;
      (entry.isDirectory() ? folders : files).push(join(folder, entry.name));
    }
  }
  return files;
}

// The files that modules can come from. Each is read only when its name is asked for.

import { readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { Refusal } from '../../data/errors.js';
import type { InputLimits } from '../../limits.js';
import { sizeText } from '../../limits.js';
import { parseYang } from '../../syntax/parser.js';
import { all, type Statement } from '../../syntax/statement.js';
import { decodeText } from '../../text/file.js';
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

function readModule(path: string, mostBytes: number): string {
  const stats = statSync(path);
  // A device has no size, and a pipe may never end.
  if (!stats.isFile()) throw new Error('it is not a regular file.');
  if (stats.size > mostBytes) throw new Error(`it is larger than the limit of ${sizeText(mostBytes)}.`);
  return decodeText(readFileSync(path), path);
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

/** The files of a folder, then those of its sub-folders. */
export function filesIn(top: string): string[] {
  const folders = [top];
  const files: string[] = [];
  for (const folder of folders) {
    const entries = readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
    for (const entry of entries) {
      if (entry.name.startsWith('.') || entry.name === 'node_modules') continue;
      (entry.isDirectory() ? folders : files).push(join(folder, entry.name));
    }
  }
  return files;
}

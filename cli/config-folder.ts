// The configuration files in a directory that is given as CONFIG.
import { closeSync, openSync, readdirSync, readSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { Refusal } from '../yang/data/errors.js';
import type { Schema } from '../yang/schema/model.js';
import { UsageError } from './options.js';
import type { Skipped } from './skipped.js';

const CONFIG_NAME = /\.(xml|json)$/i;
const VERSION_CONTROL = /^\.(git|hg|svn|jj)$/;
const HEAD_BYTES = 2 ** 16;

/** The start of a file, in which ASCII can be searched for even if it is UTF-16. */
function readHead(path: string): string {
  const descriptor = openSync(path, 'r');
  try {
    const head = Buffer.alloc(HEAD_BYTES);
    return head.toString('latin1', 0, readSync(descriptor, head)).replace(/^[\x80-\xff]+|\0/g, '');
  } finally {
    closeSync(descriptor);
  }
}

/** JSON Lines whose first line is a route. No configuration has a prefix at its top level. */
function isRouteTable(head: string): boolean {
  try {
    const { prefix } = JSON.parse(head.trimStart().split('\n', 1)[0] ?? '') as { prefix?: unknown };
    return typeof prefix === 'string' && /^[\da-f.:]+\/\d+$/i.test(prefix);
  } catch {
    return false;
  }
}

class FolderWalk {
  readonly files: string[] = [];
  /** By real path, so that a link leads to nothing twice. */
  private readonly seen = new Set<string>();
  private readonly passedOver: (readonly [path: string, reason: string])[] = [];
  private readonly topLevelName: RegExp;

  constructor(schema: Schema) {
    const names = [...schema.childrenByName.keys()].join('|');
    this.topLevelName = new RegExp(`<([\\w.-]+:)?(${names})[\\s>]|(^|["':])(${names})["']?\\s*:`, 'm');
  }

  /** Depth first, and within a folder by the code units of the names, which no locale changes. */
  read(folder: string): void {
    if (!this.isNew(folder)) return;
    for (const name of readdirSync(folder).sort()) {
      const path = join(folder, name);
      if (name.startsWith('.')) {
        if (!VERSION_CONTROL.test(name)) this.passedOver.push([path, 'it is hidden']);
        continue;
      }
      const stats = statSync(path, { throwIfNoEntry: false });
      if (!stats) refuse(path, 'it is a link to nothing');
      if (stats.isDirectory()) this.read(path);
      else if (!CONFIG_NAME.test(name))
        this.passedOver.push([path, 'its name ends in neither .xml nor .json']);
      else if (!stats.isFile()) refuse(path, 'it is not a regular file');
      else if (this.isNew(path)) this.files.push(path);
    }
  }

  /** Those of the other files that name a top-level node, and were not read by way of a link. */
  lookalikes(): Skipped[] {
    return this.passedOver.flatMap(([path, reason]) =>
      this.findLookalikes(path).map((file) => ({ kind: 'file', file, reason }) as const),
    );
  }

  private findLookalikes(path: string): string[] {
    try {
      if (!this.isNew(path)) return [];
      const stats = statSync(path);
      if (stats.isDirectory())
        return readdirSync(path)
          .sort()
          .flatMap((name) => this.findLookalikes(join(path, name)));
      return stats.isFile() && this.topLevelName.test(readHead(path)) ? [path] : [];
    } catch (error) {
      // It would not be read in any case: an editor's lock is a link to nothing.
      if (error instanceof Error && 'syscall' in error) return [];
      throw error;
    }
  }

  private isNew(path: string): boolean {
    const real = realpathSync(path);
    return !this.seen.has(real) && Boolean(this.seen.add(real));
  }
}

function refuse(path: string, reason: string): never {
  throw new Refusal({ tag: 'operation-failed', message: `${path} cannot be read: ${reason}.` });
}

/** The files to read, in order, and those that look like configuration or are named so, but are not read. */
export function listConfigFolder(folder: string, schema: Schema): { files: string[]; skipped: Skipped[] } {
  const walk = new FolderWalk(schema);
  walk.read(folder);
  const tables = new Set(walk.files.filter((file) => isRouteTable(readHead(file))));
  const files = walk.files.filter((file) => !tables.has(file));
  if (files.length === 0)
    throw new UsageError(`The directory ${folder} has no .xml or .json file of configuration.`);
  const skipped = Array.from(
    tables,
    (file) => ({ kind: 'file', file, reason: 'it is a route table' }) as const,
  );
  return { files, skipped: [...skipped, ...walk.lookalikes()] };
}

// The configuration files in a directory that is given as CONFIG.
import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { extname, join } from 'node:path';
import type { Schema } from '../../yang/index.js';
import { Refusal } from '../../yang/index.js';
import { UsageError } from '../errors.js';
import type { Skipped } from './skipped.js';
import { ConfigSniffer } from './sniffer.js';

const CONFIG_NAME = /\.(xml|json)$/i;
const VERSION_CONTROL = /^\.(git|hg|svn|jj)$/;

class FolderWalk {
  readonly files: string[] = [];
  readonly skipped: Skipped[] = [];
  /** By real path, so that a link leads to nothing twice. */
  private readonly seen = new Set<string>();
  private readonly passedOver: (readonly [path: string, reason: string])[] = [];

  constructor(
    private readonly sniffer: ConfigSniffer,
    /** A real path that is not to be read. */
    private readonly apart: string | undefined,
  ) {}

  /** Depth first, and within a folder by the code units of the names, which no locale changes. */
  read(folder: string, isSubfolder = false): void {
    if (!this.isNew(folder)) return;
    for (const name of readdirSync(folder).sort()) {
      const path = join(folder, name);
      if (name.startsWith('.')) {
        if (!VERSION_CONTROL.test(name)) this.passedOver.push([path, 'it is hidden']);
        continue;
      }
      const stats = statSync(path, { throwIfNoEntry: false });
      // A link without an ending may have led to a folder.
      if (!stats && (CONFIG_NAME.test(name) || extname(name) === '')) refuse(path, 'it is a link to nothing');
      if (stats && (isSubfolder || stats.isDirectory()) && realpathSync(path) === this.apart)
        this.skip(path, 'it is the other side of the comparison');
      else if (name === 'node_modules') this.skip(path, 'it holds installed packages');
      else if (stats?.isDirectory()) this.read(path, true);
      else if (!CONFIG_NAME.test(name))
        this.passedOver.push([path, 'its name ends in neither .xml nor .json']);
      else if (!stats?.isFile()) refuse(path, 'it is not a regular file');
      else if (this.isNew(path)) this.take(path);
    }
  }

  private take(file: string): void {
    const reason = this.sniffer.whyNotConfiguration(file);
    if (reason) this.skip(file, reason);
    else this.files.push(file);
  }

  private skip(file: string, reason: string): void {
    this.skipped.push({ kind: 'file', file, reason });
  }

  /** Those of the other files that resemble configuration, and were not read by way of a link. */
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
      return stats.isFile() && this.sniffer.resemblesConfiguration(path) ? [path] : [];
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

/**
 * The files to read, in order, and those that look like configuration or are named so, but are not read.
 * `otherSide` is what the folder is compared with. If it lies within, reading it as well would hide the difference.
 */
export function listConfigFolder(
  folder: string,
  schema: Schema,
  otherSide?: string,
): { files: string[]; skipped: Skipped[] } {
  const apart = otherSide !== undefined && existsSync(otherSide) ? realpathSync(otherSide) : undefined;
  const walk = new FolderWalk(new ConfigSniffer(schema), apart);
  walk.read(folder);
  if (walk.files.length === 0)
    throw new UsageError(`The directory ${folder} has no .xml or .json file of configuration.`);
  return { files: walk.files, skipped: [...walk.skipped, ...walk.lookalikes()] };
}

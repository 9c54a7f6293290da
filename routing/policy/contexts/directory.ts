// The routes directory. This is the only place where a client's text becomes part of a file's path.

import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import type { Schema } from '../../../yang/index.js';
import type { RouteTable } from '../../routes/index.js';
import { joinWarnings, RouteFileError, readRouteTable, unreadable } from '../../routes/index.js';
import type { FileLimits } from '../../shared/index.js';
import { checkIdentities } from '../adapter/identities.js';

export interface LoadedTable {
  readonly kind: 'loaded';
  readonly table: RouteTable;
  readonly loadedAt: Date;
  /** Changes when the file does. */
  readonly version: string;
  /** The table's warnings as one text. */
  readonly warning: string | undefined;
}

export type Load = LoadedTable | { readonly kind: 'failed'; readonly error: string };

export class RoutesDirectory {
  /** So that a table read to preview a commit is not read again once that is made. */
  private readonly inMemory = new Map<string, WeakRef<LoadedTable>>();

  constructor(
    private readonly path: string | undefined,
    private readonly limits?: FileLimits,
  ) {}

  /** With `afresh`, the file is read even if it seems to be as it was. */
  async load(
    name: string,
    schema: Schema,
    options: { afresh?: boolean; signal?: AbortSignal },
  ): Promise<Load> {
    try {
      const file = this.fileOf(name);
      const version = await versionOf(file, name);
      const known = options.afresh ? undefined : this.inMemory.get(name)?.deref();
      if (known?.version === version) return known;
      const table = await readRouteTable(file, {
        name,
        mostRoutes: this.limits?.routes,
        mostBytes: this.limits?.routeFileBytes,
        signal: options.signal,
        check: (attributes) => checkIdentities(schema, attributes),
      });
      const warning = joinWarnings(table.warnings);
      // Every interlock would hold on a table without routes.
      if (table.size === 0)
        throw new RouteFileError(`The route file "${name}" leaves no route. ${warning ?? ''}`.trim());
      const loaded: LoadedTable = { kind: 'loaded', table, loadedAt: new Date(), version, warning };
      this.inMemory.set(name, new WeakRef(loaded));
      return loaded;
    } catch (error) {
      if (error instanceof RouteFileError) return { kind: 'failed', error: error.message };
      if (options.signal?.aborted)
        return { kind: 'failed', error: `The table "${name}" is no longer in use.` };
      throw error;
    }
  }

  private fileOf(name: string): string {
    if (this.path === undefined) {
      throw new RouteFileError(`The route file "${name}" cannot be read: no --routes-dir was given.`);
    }
    // The leaf's pattern says the same, but a deviation or another revision could lift that.
    if (!/^[^./\\\0][^/\\\0]*$/.test(name)) throw new RouteFileError(`"${name}" is not the name of a file.`);
    return join(this.path, name);
  }
}

async function versionOf(file: string, name: string): Promise<string> {
  const stats = await stat(file, { bigint: true }).catch((error: unknown) => {
    throw unreadable(name, error);
  });
  // Opening a pipe would wait for ever.
  if (!stats.isFile()) throw new RouteFileError(`The route file "${name}" is not a regular file.`);
  return [stats.ino, stats.size, stats.mtimeNs, stats.ctimeNs].join();
}

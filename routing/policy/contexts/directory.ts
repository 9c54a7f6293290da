// The routes directory. This is the only place where a client's text becomes part of a file's path.

import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import type { Schema } from '../../../yang/index.js';
import type { RouteTable } from '../../routes/index.js';
import { joinWarnings, RouteFileError, readRouteTable, unreadable } from '../../routes/index.js';
import { readVrps, type Vrps } from '../../rpki/index.js';
import type { FileLimits } from '../../shared/index.js';
import { checkIdentities } from '../adapter/identities.js';

export interface Loaded {
  readonly kind: 'loaded';
  readonly loadedAt: Date;
}

export interface Failed {
  readonly kind: 'failed';
  readonly error: string;
}

interface Reading extends Loaded {
  /** Changes when the file does. */
  readonly version: string;
  /** When the file was last written. */
  readonly modifiedAt: Date;
}

export interface LoadedTable extends Reading {
  readonly table: RouteTable;
  /** The table's warnings as one text. */
  readonly warning: string | undefined;
}

export interface LoadedVrps extends Reading {
  readonly vrps: Vrps;
}

export type Load = LoadedTable | Failed;
export type VrpLoad = LoadedVrps | Failed;

interface LoadOptions {
  /** The file is read even if it seems to be as it was. */
  readonly afresh?: boolean;
  readonly signal?: AbortSignal | undefined;
}

export class RoutesDirectory {
  /** So that a file read to preview a commit is not read again once that is made. */
  private readonly tables = new Map<string, WeakRef<LoadedTable>>();
  private readonly vrps = new Map<string, WeakRef<LoadedVrps>>();

  constructor(
    private readonly path: string | undefined,
    private readonly limits?: FileLimits,
  ) {}

  load(name: string, schema: Schema, options: LoadOptions): Promise<Load> {
    return this.readOnce('route file', name, this.tables, options, async (file) => {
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
      return { table, warning };
    });
  }

  loadVrps(name: string, options: LoadOptions): Promise<VrpLoad> {
    return this.readOnce('VRP file', name, this.vrps, options, async (file) => ({
      vrps: await readVrps(file, { name, signal: options.signal, mostBytes: this.limits?.routeFileBytes }),
    }));
  }

  private async readOnce<Content extends object>(
    kind: string,
    name: string,
    inMemory: Map<string, WeakRef<Reading & Content>>,
    { afresh, signal }: LoadOptions,
    read: (file: string) => Promise<Content>,
  ): Promise<(Reading & Content) | Failed> {
    try {
      const file = this.fileOf(kind, name);
      const version = await readVersion(file, kind, name);
      const known = afresh ? undefined : inMemory.get(name)?.deref();
      if (known?.version === version.version) return known;
      const content: Content = await read(file);
      const loaded = { ...content, ...version, kind: 'loaded', loadedAt: new Date() } as const;
      inMemory.set(name, new WeakRef(loaded));
      return loaded;
    } catch (error) {
      if (error instanceof RouteFileError) return { kind: 'failed', error: error.message };
      if (signal?.aborted) return { kind: 'failed', error: `The table "${name}" is no longer in use.` };
      throw error;
    }
  }

  private fileOf(kind: string, name: string): string {
    if (this.path === undefined) {
      throw new RouteFileError(`The ${kind} "${name}" cannot be read: no --routes-dir was given.`);
    }
    // The leaf's pattern says the same, but a deviation or another revision could lift that.
    if (!/^[^./\\\0][^/\\\0]*$/.test(name)) throw new RouteFileError(`"${name}" is not the name of a file.`);
    return join(this.path, name);
  }
}

async function readVersion(file: string, kind: string, name: string): Promise<Omit<Reading, keyof Loaded>> {
  const stats = await stat(file, { bigint: true }).catch((error: unknown) => {
    throw unreadable(name, error, kind);
  });
  // Opening a pipe would wait for ever.
  if (!stats.isFile()) throw new RouteFileError(`The ${kind} "${name}" is not a regular file.`);
  return { version: [stats.ino, stats.size, stats.mtimeNs, stats.ctimeNs].join(), modifiedAt: stats.mtime };
}

// The tables that a configuration names. Preparing a commit reads no file: a table is read on first use.

import type { Job } from '../../../base/index.js';
import { due, SortedMap, type Work } from '../../../base/index.js';
import type { Change } from '../../../yang/index.js';
import { rootOf } from '../../../yang/index.js';
import { CONTEXTS } from '../adapter/modules.js';
import type { Load, RoutesDirectory } from './directory.js';

/** One reading of a file, shared by every state from the one that first names it until a reload. */
export class TableSource {
  private reading: { readonly done: Promise<Load>; readonly stop: AbortController } | undefined;
  /** How many requests wait for the reading. */
  private waiting = 0;
  /** Whether running names the table, and so wants it read even if no request does. */
  private wanted = false;

  constructor(
    readonly name: string,
    private readonly read: (signal: AbortSignal) => Promise<Load>,
    /** Set once the reading has ended. */
    public result?: Load,
  ) {}

  async load(job: Job): Promise<Load> {
    this.waiting++;
    try {
      return await job.wait(this.join());
    } finally {
      this.waiting--;
      this.stopIfUnwanted();
    }
  }

  /** Like `load`, but `release` may cut it short. */
  prefetch(): Promise<Load> {
    this.wanted = true;
    return this.join();
  }

  /** Stops a reading that no request waits for. It starts again if the table is asked for after all. */
  release(): void {
    this.wanted = false;
    this.stopIfUnwanted();
  }

  private async join(): Promise<Load> {
    if (this.result) return this.result;
    this.reading ??= this.start();
    return this.reading.done;
  }

  private stopIfUnwanted(): void {
    if (this.wanted || this.waiting > 0) return;
    this.reading?.stop.abort();
    this.reading = undefined;
  }

  private start(): NonNullable<TableSource['reading']> {
    const stop = new AbortController();
    const done = this.read(stop.signal).then((load) => {
      if (!stop.signal.aborted) this.result = load;
      return load;
    });
    return { done, stop };
  }
}

interface NamedTable {
  readonly source: TableSource;
  /** How many contexts name it. */
  readonly uses: number;
}

export type Tables = SortedMap<string, NamedTable>;

export function* tablesAfter(
  change: Change,
  before: Tables | undefined,
  directory: RoutesDirectory,
): Work<Tables> {
  const schema = rootOf(change.schema);
  const gained = new Map<string, number>();
  const note = (name: string | undefined, uses: number): void => {
    if (name !== undefined) gained.set(name, (gained.get(name) ?? 0) + uses);
  };
  for (const context of change.at(CONTEXTS)) {
    note(context.before?.text('route-table'), -1);
    note(context.after?.text('route-table'), 1);
    if (due()) yield;
  }
  const tables: Tables = before?.clone() ?? new SortedMap();
  for (const [name, more] of gained) {
    const read = (signal: AbortSignal): Promise<Load> => directory.load(name, schema, { signal });
    const { source = new TableSource(name, read), uses = 0 } = tables.get(name) ?? {};
    if (uses + more > 0) tables.set(name, { source, uses: uses + more });
    else tables.delete(name);
  }
  return tables;
}

/** A new reading of a table's file, which the policy application is fed. */
export interface Reload {
  readonly name: string;
  readonly load: Load;
}

export function withReload(before: Tables, { name, load }: Reload): Tables {
  const named = before.get(name);
  // A half-written file must not cost the contexts the table that they have.
  if (!named || (load.kind === 'failed' && named.source.result?.kind !== 'failed')) return before;
  const tables = before.clone();
  tables.set(name, { ...named, source: new TableSource(name, async () => load, load) });
  return tables;
}

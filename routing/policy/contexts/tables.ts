// The files of routes and of VRPs that a configuration names. A commit reads none: each is read on first use.

import type { Job } from '../../../base/index.js';
import { due, SortedMap, type Work } from '../../../base/index.js';
import type { Change } from '../../../yang/index.js';
import { rootOf } from '../../../yang/index.js';
import { CONTEXTS, RPKI } from '../adapter/modules.js';
import type { Load, RoutesDirectory, VrpLoad } from './directory.js';

/** One reading of a file, shared by every state from the one that first names it until a reload. */
export class TableSource<Result extends { readonly kind: string } = Load> {
  private reading: { readonly done: Promise<Result>; readonly stop: AbortController } | undefined;
  /** How many requests wait for the reading. */
  private waiting = 0;
  /** Whether running names the table, and so wants it read even if no request does. */
  private wanted = false;

  constructor(
    readonly name: string,
    private readonly read: (signal: AbortSignal) => Promise<Result>,
    /** Set once the reading has ended. */
    public result?: Result,
  ) {}

  async load(job: Job): Promise<Result> {
    this.waiting++;
    try {
      return await job.wait(this.join());
    } finally {
      this.waiting--;
      this.stopIfUnwanted();
    }
  }

  /** Like `load`, but `release` may cut it short. */
  prefetch(): Promise<Result> {
    this.wanted = true;
    return this.join();
  }

  /** Stops a reading that no request waits for. It starts again if the table is asked for after all. */
  release(): void {
    this.wanted = false;
    this.stopIfUnwanted();
  }

  /** A half-written file must not cost the contexts the table that they have, so a failure replaces only a failure. */
  replacedBy(load: Result): TableSource<Result> {
    if (load.kind === 'failed' && this.result?.kind !== 'failed') return this;
    return new TableSource(this.name, async () => load, load);
  }

  private async join(): Promise<Result> {
    if (this.result) return this.result;
    this.reading ??= this.start();
    return this.reading.done;
  }

  private stopIfUnwanted(): void {
    if (this.wanted || this.waiting > 0) return;
    this.reading?.stop.abort();
    this.reading = undefined;
  }

  private start(): NonNullable<TableSource<Result>['reading']> {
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

export type VrpSource = TableSource<VrpLoad>;

export function vrpsAfter(
  { cursor }: Change,
  before: VrpSource | undefined,
  directory: RoutesDirectory,
): VrpSource | undefined {
  const name = cursor.text(`${RPKI}/vrp-file`);
  if (name === before?.name) return before;
  return name === undefined
    ? undefined
    : new TableSource(name, (signal) => directory.loadVrps(name, { signal }));
}

/** The files that a state has. */
export interface Files {
  /** The route tables that its contexts name. */
  readonly tables: Tables;
  readonly vrps: VrpSource | undefined;
}

/** A new reading of a file, which the policy application is fed. */
export type Reload =
  | { readonly of: 'routes'; readonly name: string; readonly load: Load }
  | { readonly of: 'vrps'; readonly name: string; readonly load: VrpLoad };

export function withReload(before: Files, reload: Reload): Files {
  const { tables, vrps } = before;
  if (reload.of === 'vrps') {
    const source = vrps?.name === reload.name ? vrps.replacedBy(reload.load) : vrps;
    return source === vrps ? before : { tables, vrps: source };
  }
  const named = tables.get(reload.name);
  const source = named?.source.replacedBy(reload.load);
  if (!named || !source || source === named.source) return before;
  const reloaded = tables.clone();
  reloaded.set(reload.name, { ...named, source });
  return { tables: reloaded, vrps };
}

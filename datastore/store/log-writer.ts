// All writes to the commit log. Each one is fenced, so a writer that has been superseded changes nothing.

import { Job, type Work } from '../../base/index.js';
import { type Commit, FORMAT_VERSION, folder, getJson, type Head, type Memory, numbered } from './format.js';
import { type NewPatch, PAGE_LENGTH } from './pages.js';
import type { EncodedWrite, Fence, Position, Records, Storage, Write } from './storage.js';

const LENGTH_PER_WRITE = 16 * PAGE_LENGTH;

export interface NewRecord {
  /** Absent when running stays as it is. */
  readonly change?: { readonly commit: Commit; readonly redo: NewPatch; readonly undo: NewPatch } | undefined;
  /** The pages of a new startup, in UTF-8. They replace the former ones in place, so none can be written ahead. */
  readonly startup?: readonly Buffer[] | undefined;
  /** The commit that a pending confirmed commit returns to, after this record. */
  readonly revertTo: number | undefined;
  /** A function is called once, when only the last write is left: feeds wait for the commit from then on. */
  readonly remember: readonly Memory[] | (() => Promise<readonly Memory[]>);
  /** The commits that leave the history. */
  readonly forget?: { readonly from: number; readonly upTo: number } | undefined;
}

/** A place in the log: a record's number, and the last commit by then. */
export interface LogMark {
  readonly head: number;
  readonly commit: number;
}

type Read = <T>(use: (records: Records) => Promise<T>) => Promise<T>;
type Page = readonly [key: string, value: string];

const deleting = (keys: readonly string[]): Write[] => keys.map((key) => [key, undefined]);

/** Holds one epoch. Its caller appends one record at a time, and saves one checkpoint at a time beside them. */
export class LogWriter {
  /** From this commit on, each patch is known to be one page, and so can be trimmed without a read. */
  private shortFrom: number;
  /** Up to where this writer has trimmed the log. */
  private trimmed: LogMark | undefined;

  private constructor(
    private readonly storage: Storage,
    private readonly read: Read,
    /** The epoch, and the head at the claim. A writer must have applied the log up to there. */
    readonly claimed: Position,
    stored: Head | undefined,
    /** Release 0.1 or a restore has changed the store without a record, so no follower may pass the claimed head. */
    private readonly hasGap = stored !== undefined && stored.record !== claimed.head,
  ) {
    // The next commit may inherit pages from one that a crash cut short.
    this.shortFrom = (stored?.commit ?? 0) + 2;
  }

  static async claim(storage: Storage, read: Read): Promise<LogWriter> {
    const claimed = await storage.claim();
    return new LogWriter(storage, read, claimed, await read((records) => getJson<Head>(records, 'head')));
  }

  /** Throws `Superseded` if an append would. */
  assertCurrent(head: number): Promise<void> {
    return this.storage.write([], this.fence('at-head', head));
  }

  /** Records the format, and the modules that the data is known to fit. It precedes the first record. */
  saveFormat(modules: readonly string[], head: number): Promise<void> {
    const format = JSON.stringify({ version: FORMAT_VERSION, modules });
    return this.storage.write([['format', format]], this.fence('at-head', head));
  }

  /**
   * One synced write makes the record count, provided that the log still ends at `expected` and in this epoch.
   * Pages that were written ahead of it mean nothing until then. Returns the length of what a follower reads.
   */
  async append(record: NewRecord, expected: LogMark): Promise<number> {
    try {
      return await this.writeRecord(record, expected);
    } catch (error) {
      // Those pages may be what has filled the disk.
      if (record.change) await this.dropPages(expected).catch(() => undefined);
      throw error;
    }
  }

  /**
   * Stores the whole tree of a commit, and trims the log up to a mark that the checkpoint covers. Returns the
   * length of the tree's pages, or undefined if that commit or a later one has its checkpoint already.
   */
  async saveCheckpoint(commit: number, tree: NewPatch, trim: LogMark): Promise<number | undefined> {
    if (trim.commit > commit) throw new RangeError('The log cannot be trimmed beyond its checkpoint.');
    const fence = { kind: 'in-epoch', epoch: this.claimed.epoch } as const;
    const former = (await this.read((records) => getJson<number>(records, 'checkpoint'))) ?? 0;
    const newest = Math.max(former, commit);
    const prefix = folder('checkpoint', newest);
    let length: number | undefined;
    for (const page of commit > former ? numberPages(prefix, tree) : []) {
      if (!page) continue;
      await this.storage.write([page], fence);
      length = (length ?? 0) + page[1].length;
    }
    // The pages count from here on. Those of a checkpoint that a crash cut short go with the old ones.
    const stale = (await this.listKeys('checkpoint/')).filter((key) => !key.startsWith(prefix));
    const obsolete = deleting(stale.concat(await this.listKeysUpTo(trim)));
    await this.storage.write([...obsolete, ['checkpoint', JSON.stringify(newest)]], fence);
    this.trimmed = trim;
    return length;
  }

  private async writeRecord(record: NewRecord, { head, commit: lastCommit }: LogMark): Promise<number> {
    const { change, startup, revertTo, forget } = record;
    const batch: (Write | EncodedWrite)[] = [];
    const add = (writes: readonly (Write | EncodedWrite)[]): void => {
      for (const write of writes) batch.push(write);
    };
    let length = 0;
    if (change) {
      const { id } = change.commit;
      if (id !== lastCommit + 1) throw new RangeError(`Commit ${id} cannot follow commit ${lastCommit}.`);
      const { shortFrom } = this;
      // This stays if the commit fails after some of its pages were written.
      this.shortFrom = Math.max(shortFrom, id + 1);
      const redo = await this.writeAhead(folder('redo', id), change.redo, head);
      const undo = await this.writeAhead(folder('undo', id), change.undo, head);
      if (redo.isOnePage && undo.isOnePage) this.shortFrom = shortFrom;
      add([...redo.rest, ...undo.rest, [numbered('commit/', id), JSON.stringify(change.commit)]]);
      length = redo.length;
    }
    if (startup) {
      add(await this.listDeletions('startup/'));
      add(startup.map((page, count) => [numbered('startup/', count), page]));
    }
    for (let id = forget?.from ?? 1; id <= (forget?.upTo ?? 0); id++) {
      const prefix = folder('undo', id);
      add(id >= this.shortFrom ? deleting([numbered(prefix, 0)]) : await this.listUndoDeletions(prefix));
      batch.push([numbered('commit/', id), undefined]);
    }
    const remember = typeof record.remember === 'function' ? await record.remember() : record.remember;
    for (const [application, key, value] of remember)
      batch.push([`memory/${JSON.stringify([application, key])}`, value]);
    const text = JSON.stringify({
      epoch: this.claimed.epoch,
      commit: change?.commit,
      revertTo,
      remember: remember.length > 0 ? remember : undefined,
      startup: startup && true,
      forgetUpTo: forget?.upTo,
    });
    const next: Head = { commit: change?.commit.id ?? lastCommit, revertTo, record: head + 1 };
    const isAfterGap = this.hasGap && head === this.claimed.head;
    add(isAfterGap ? await this.listDeletions('log/') : [[numbered('log/', head + 1), text]]);
    batch.push(['head', JSON.stringify(next)]);
    await this.storage.write(batch, this.fence('append', head));
    return length + text.length;
  }

  /** Writes a long patch in parts, so that it is never all in memory. Gives the pages still to write: all of a short one. */
  private async writeAhead(
    prefix: string,
    patch: NewPatch,
    head: number,
  ): Promise<{ rest: Page[]; length: number; isOnePage: boolean }> {
    const source = numberPages(prefix, patch);
    for (let length = 0; ; ) {
      const part = await new Job().run(takePages(source));
      const isOnePage = length === 0 && part.pages.length === 1;
      length += part.length;
      if (part.length < LENGTH_PER_WRITE) return { rest: part.pages, length, isOnePage };
      await this.storage.write(part.pages, this.fence('at-head', head));
    }
  }

  /** If the record did arrive, the head has moved, and so the fence protects its pages. */
  private async dropPages({ head, commit }: LogMark): Promise<void> {
    const redo = await this.listDeletions(folder('redo', commit + 1));
    const undo = await this.listDeletions(folder('undo', commit + 1));
    await this.storage.write([...redo, ...undo], this.fence('at-head', head));
  }

  /** Most patches are one page, and asking for a second is cheaper than a scan. */
  private async listUndoDeletions(prefix: string): Promise<Write[]> {
    const isShort = (await this.read((records) => records.get(numbered(prefix, 1)))) === undefined;
    return isShort ? deleting([numbered(prefix, 0)]) : this.listDeletions(prefix);
  }

  private async listDeletions(prefix: string): Promise<Write[]> {
    return deleting(await this.listKeys(prefix));
  }

  /** The records and their redo pages. Counting them out is cheaper than a scan, which passes all deleted keys too. */
  private async listKeysUpTo({ head, commit }: LogMark): Promise<string[]> {
    const { trimmed } = this;
    if (trimmed && trimmed.commit + 1 >= this.shortFrom) {
      const keys: string[] = [];
      for (let id = trimmed.commit + 1; id <= commit; id++) keys.push(numbered(folder('redo', id), 0));
      for (let number = trimmed.head + 1; number <= head; number++) keys.push(numbered('log/', number));
      return keys;
    }
    const pages = (await this.listKeys('redo/')).filter((key) => key < folder('redo', commit + 1));
    return pages.concat((await this.listKeys('log/')).filter((key) => key <= numbered('log/', head)));
  }

  private listKeys(prefix: string): Promise<string[]> {
    return this.read((records) => records.keys(prefix));
  }

  private fence(kind: 'append' | 'at-head', head: number): Fence {
    return { kind, epoch: this.claimed.epoch, head };
  }
}

function* numberPages(prefix: string, patch: NewPatch): Generator<Page | undefined> {
  let count = 0;
  for (const text of patch) yield text === undefined ? undefined : [numbered(prefix, count++), text];
}

/** Shorter than `LENGTH_PER_WRITE` only at the end. */
function* takePages(source: Iterator<Page | undefined>): Work<{ pages: Page[]; length: number }> {
  const pages: Page[] = [];
  let length = 0;
  while (length < LENGTH_PER_WRITE) {
    const { done, value } = source.next();
    if (done) break;
    length += value?.[1].length ?? 0;
    if (value) pages.push(value);
    else yield;
  }
  return { pages, length };
}

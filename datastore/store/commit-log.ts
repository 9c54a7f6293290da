// The commit log: numbered records, one for each durable change, on any back end. It needs no schema.

import { type Commit, folder, isStoredRecord, type Memory, numbered, type StoredRecord } from './format.js';
import { LogWriter } from './log-writer.js';
import { readPatch, type StoredPatch } from './pages.js';
import { parseRecord } from './record.js';
import { SnapshotLost, type Storage, type StorageSnapshot, StoreClosed, StoreError } from './storage.js';

/** How often a read begins again when the back end loses its snapshot. */
const READ_ATTEMPTS = 3;

export interface FollowedRecord {
  readonly number: number;
  /** That of its writer. */
  readonly epoch: number;
  /** The patch is to be read before the next record is asked for. */
  readonly change: { readonly commit: Commit; readonly redo: StoredPatch } | undefined;
  /** The commit that a pending confirmed commit returns to, after this record. */
  readonly revertTo: number | undefined;
  readonly remember: readonly Memory[];
  /** Startup has been replaced. Only the newest one is stored, and a follower reads that. */
  readonly savesStartup: boolean;
  /** The history has lost the commits up to this one. */
  readonly forgetUpTo: number | undefined;
}

/** The log cannot bring a follower up to date. It must load the store again, and follow from there. */
export class PositionLost extends StoreError {}

export class CommitLog {
  private readonly reads = new Set<Promise<unknown>>();
  private isClosing = false;

  constructor(private readonly storage: Storage) {}

  /** Supersedes every earlier writer. */
  claim(): Promise<LogWriter> {
    return LogWriter.claim(this.storage, (use) => this.onSnapshot(use));
  }

  /** Gives `use` the store as it is at one moment, whatever is written meanwhile. It may be called more than once. */
  read<T>(use: (snapshot: StorageSnapshot) => Promise<T>): Promise<T> {
    if (this.isClosing) return Promise.reject(new StoreClosed());
    const read = this.onSnapshot(use).finally(() => this.reads.delete(read));
    this.reads.add(read);
    return read;
  }

  /**
   * Each record after this one, in order, until the signal is aborted or the log is closed. Records are read from
   * the store as they are asked for, so a slow follower costs no memory and holds up no writer.
   */
  async *follow(after: number, signal?: AbortSignal): AsyncGenerator<FollowedRecord> {
    for (let last = after; !signal?.aborted; await this.storage.waitBeyond(last, signal)) {
      let snapshot: StorageSnapshot | undefined;
      try {
        snapshot = await this.storage.snapshot();
        const head = await snapshot.head();
        if (last > head) throw new PositionLost(`The log ends at record ${head}, before record ${last}.`);
        for (; last < head && !signal?.aborted; last++) yield await readRecord(snapshot, last + 1);
      } catch (error) {
        if (error instanceof StoreClosed) return;
        if (!(error instanceof SnapshotLost)) throw error;
      } finally {
        await snapshot?.close();
      }
    }
  }

  /** Lets the reads under way finish, and ends the followers. */
  async close(): Promise<void> {
    this.isClosing = true;
    await Promise.allSettled(this.reads);
    await this.storage.close();
  }

  private async onSnapshot<T>(use: (snapshot: StorageSnapshot) => Promise<T>): Promise<T> {
    for (let attempt = 1; ; attempt++) {
      const snapshot = await this.storage.snapshot();
      try {
        return await use(snapshot);
      } catch (error) {
        if (!(error instanceof SnapshotLost) || attempt === READ_ATTEMPTS) throw error;
      } finally {
        await snapshot.close();
      }
    }
  }
}

async function readRecord(snapshot: StorageSnapshot, number: number): Promise<FollowedRecord> {
  const key = numbered('log/', number);
  const text = await snapshot.get(key);
  if (text === undefined) throw new PositionLost(`Record ${number} has been trimmed from the log.`);
  const stored = parseRecord<StoredRecord>(key, text, isStoredRecord);
  const { epoch, commit, revertTo, remember = [], forgetUpTo } = stored;
  return {
    number,
    epoch,
    change: commit && { commit, redo: readPatch(snapshot, folder('redo', commit.id)) },
    revertTo,
    remember: remember.map(([application, name, value]) => [application, name, value ?? undefined]),
    savesStartup: stored.startup === true,
    forgetUpTo,
  };
}

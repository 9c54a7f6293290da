// What a back end of the commit log must do. test/datastore/log/contract.ts holds each one to it.

/** An undefined value deletes its key. */
export type Write = readonly [key: string, value: string | undefined];

/** The text in UTF-8. A long batch can wait so outside the heap. */
export type EncodedWrite = readonly [key: string, value: Buffer];

export interface Position {
  /** Each claim begins a new one. */
  readonly epoch: number;
  /** The number of the last record in the log, or 0. */
  readonly head: number;
}

/** The precondition of a write. A checkpoint names no head, since records are appended beside it. */
export type Fence =
  | { readonly kind: 'append' | 'at-head'; readonly epoch: number; readonly head: number }
  | { readonly kind: 'in-epoch'; readonly epoch: number };

/** Texts by key. */
export interface Records {
  get(key: string): Promise<string | undefined>;
  /** In key order. */
  entries(prefix: string): AsyncIterable<readonly [key: string, value: string]>;
  keys(prefix: string): Promise<string[]>;
}

/** The records as they were at one moment. It neither waits for a write nor holds one up. */
export interface StorageSnapshot extends Records {
  head(): Promise<number>;
  close(): Promise<void>;
}

/** An ordered key-value store that has one writer at a time, and any number of readers. */
export interface Storage {
  /** Begins an epoch that is later than any record's. From then on, no write of an earlier epoch arrives. */
  claim(): Promise<Position>;
  /**
   * All or nothing, and durable when it resolves. It throws `Superseded` unless the fence holds, and an `append`
   * moves the head on by one. A back end that cannot tell whether a write has arrived must refuse the rest of its
   * epoch: after the next claim, the epoch of the record at that place then tells.
   */
  write(batch: readonly (Write | EncodedWrite)[], fence: Fence): Promise<void>;
  /** It holds every write that has resolved, and none that is not durable. */
  snapshot(): Promise<StorageSnapshot>;
  /** Resolves once the head is beyond this one, the signal is aborted or the storage is closed. It may be early. */
  waitBeyond(head: number, signal?: AbortSignal): Promise<void>;
  close(): Promise<void>;
}

/** The store cannot be used, for a reason that its message tells the operator. */
export class StoreError extends Error {
  override readonly name = 'StoreError';
}

export class StoreInUse extends StoreError {}

export class StoreClosed extends StoreError {
  constructor() {
    super('The store has been closed.');
  }
}

/** The fence of a write does not hold, and nothing of the write is stored. */
export class Superseded extends StoreError {
  constructor() {
    super('Another writer has taken over the store, so this server can no longer change it.');
  }
}

/** The back end could not keep a snapshot. The read can begin again on a new one. */
export class SnapshotLost extends StoreError {}

/** Something of the store is lost. A caller that knows more may give other advice with the `problem`. */
export class StoreDamaged extends StoreError {
  constructor(readonly problem: string) {
    super(
      `The store is damaged: ${problem}.\nRestore a backup with "signalbox restore", or accept the loss with "signalbox recover".`,
    );
  }
}

/** An undefined value deletes its key. */
export type Write = readonly [key: string, value: string | undefined];

/** The text in UTF-8. A long batch can wait so outside the heap. */
export type EncodedWrite = readonly [key: string, value: Buffer];

/** An ordered key-value store: all that Signalbox asks of a disk. */
export interface Storage {
  get(key: string): Promise<string | undefined>;
  /** In key order. */
  entries(prefix: string): AsyncIterable<readonly [key: string, value: string]>;
  keys(prefix: string): Promise<string[]>;
  /** All or nothing, and on disk when it resolves. */
  write(batch: readonly (Write | EncodedWrite)[]): Promise<void>;
  close(): Promise<void>;
}

/** The store cannot be used, for a reason that its message tells the operator. */
export class StoreError extends Error {
  override readonly name = 'StoreError';
}

export class StoreInUse extends StoreError {}

/** Something of the store is lost. A caller that knows more may give other advice with the `problem`. */
export class StoreDamaged extends StoreError {
  constructor(readonly problem: string) {
    super(
      `The store is damaged: ${problem}.\nRestore a backup with "signalbox restore", or accept the loss with "signalbox recover".`,
    );
  }
}

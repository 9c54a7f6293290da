// Reads the records of a LevelDB database, each of which has a checksum.
import { crc32 } from 'node:zlib';
import type { ClassicLevel } from 'classic-level';
import { explainLevelError } from './level-open.js';
import { having, isCount, parseRecord } from './record.js';
import { type Position, type Records, type StorageSnapshot, StoreDamaged } from './storage.js';

const CHECKSUM_LENGTH = 8;
export const READ_AHEAD = 2 ** 20;
/** Each write adds its number here and deletes the one before, so a lost write leaves two. */
export const CHAIN = 'write/';
export const POSITION = 'position';

type Level = ClassicLevel<string, string>;

const isPosition = having(({ epoch, head }) => isCount(epoch) && isCount(head));

/** The keys that belong to this back end are not listed, so no backup carries them elsewhere. */
const isListed = (key: string): boolean => !key.startsWith(CHAIN) && key !== POSITION;

/** LevelDB does not verify its own checksums when it reads, so each value starts with one of ours. */
function checksum(key: string, value: string): string {
  return crc32(value, crc32(key)).toString(16).padStart(CHECKSUM_LENGTH, '0');
}

export function withChecksum(key: string, value: string): string {
  return checksum(key, value) + value;
}

export function verified(key: string, stored: string): string {
  const value = stored.slice(CHECKSUM_LENGTH);
  if (!stored.startsWith(checksum(key, value)))
    throw new StoreDamaged(`the record ${JSON.stringify(key)} fails its checksum`);
  return value;
}

export function range(prefix: string): { gte: string; lt: string } {
  return { gte: prefix, lt: `${prefix}\u{10ffff}` };
}

export class LevelRecords implements Records {
  constructor(
    protected readonly level: Level,
    protected readonly directory: string,
    protected readonly options: { readonly snapshot?: ReturnType<Level['snapshot']> } = {},
  ) {}

  async get(key: string): Promise<string | undefined> {
    try {
      const stored = await this.level.get(key, this.options);
      return stored === undefined ? undefined : verified(key, stored);
    } catch (error) {
      throw this.explain(error);
    }
  }

  async *entries(prefix: string): AsyncGenerator<[string, string]> {
    try {
      const options = { highWaterMarkBytes: READ_AHEAD, ...range(prefix), ...this.options };
      for await (const [key, stored] of this.level.iterator(options)) {
        if (isListed(key)) yield [key, verified(key, stored)];
      }
    } catch (error) {
      throw this.explain(error);
    }
  }

  async keys(prefix: string): Promise<string[]> {
    try {
      return (await this.level.keys({ ...range(prefix), ...this.options }).all()).filter(isListed);
    } catch (error) {
      throw this.explain(error);
    }
  }

  /** That of the last record. Release 0.1 stored none. */
  protected async readPosition(): Promise<Position> {
    const text = await this.get(POSITION);
    return text === undefined ? { epoch: 0, head: 0 } : parseRecord<Position>(POSITION, text, isPosition);
  }

  protected explain(error: unknown): unknown {
    return explainLevelError(error, this.directory);
  }
}

export class LevelSnapshot extends LevelRecords implements StorageSnapshot {
  /** The signal is aborted, with the reason, before the database closes. */
  constructor(
    level: Level,
    directory: string,
    private readonly lost: AbortSignal,
  ) {
    super(level, directory, { snapshot: level.snapshot() });
  }

  async head(): Promise<number> {
    return (await this.readPosition()).head;
  }

  async close(): Promise<void> {
    await this.options.snapshot?.close();
  }

  protected override explain(error: unknown): unknown {
    return this.lost.aborted ? this.lost.reason : super.explain(error);
  }
}

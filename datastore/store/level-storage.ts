import { mkdir } from 'node:fs/promises';
import { crc32 } from 'node:zlib';
import { ClassicLevel } from 'classic-level';
import { type Storage, StoreError, type Write } from './storage.js';

const CHECKSUM_LENGTH = 8;

/** LevelDB does not verify its own checksums when it reads, so each value starts with one of ours. */
function checksum(key: string, value: string): string {
  return crc32(value, crc32(key)).toString(16).padStart(CHECKSUM_LENGTH, '0');
}

function verified(key: string, stored: string): string {
  const value = stored.slice(CHECKSUM_LENGTH);
  if (!stored.startsWith(checksum(key, value))) {
    throw new StoreError(`The store is damaged: the record "${key}" fails its checksum.`);
  }
  return value;
}

function range(prefix: string): { gte: string; lt: string } {
  return { gte: prefix, lt: `${prefix}\u{10ffff}` };
}

export class LevelStorage implements Storage {
  private constructor(private readonly level: ClassicLevel<string, string>) {}

  static async open(directory: string): Promise<LevelStorage> {
    await mkdir(directory, { recursive: true, mode: 0o700 });
    const level = new ClassicLevel<string, string>(directory);
    try {
      await level.open();
    } catch (error) {
      const { code, message } = ((error as Error).cause ?? error) as NodeJS.ErrnoException;
      const problem =
        code === 'LEVEL_LOCKED' ? 'is in use by another Signalbox process' : `cannot be opened: ${message}`;
      throw new StoreError(`The store in ${directory} ${problem}.`, { cause: error });
    }
    return new LevelStorage(level);
  }

  async get(key: string): Promise<string | undefined> {
    const stored = await this.level.get(key);
    return stored === undefined ? undefined : verified(key, stored);
  }

  async *entries(prefix: string): AsyncGenerator<[string, string]> {
    for await (const [key, stored] of this.level.iterator(range(prefix))) yield [key, verified(key, stored)];
  }

  keys(prefix: string): Promise<string[]> {
    return this.level.keys(range(prefix)).all();
  }

  async write(writes: readonly Write[]): Promise<void> {
    const batch = this.level.batch();
    for (const [key, value] of writes) {
      if (value === undefined) batch.del(key);
      else batch.put(key, checksum(key, value) + value);
    }
    await batch.write({ sync: true });
  }

  close(): Promise<void> {
    return this.level.close();
  }
}

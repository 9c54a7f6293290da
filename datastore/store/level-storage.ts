import { mkdir, readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { ClassicLevel } from 'classic-level';
import { Queue } from '../queue.js';
import { Seal } from './seal.js';
import { type Storage, StoreError, StoreInUse, type Write } from './storage.js';
import { isDamagedTable } from './table-check.js';

const CHECKSUM_LENGTH = 8;
const READ_AHEAD = 2 ** 20;
/** The configuration is in memory already, and little is ever read twice. */
const BUFFERS = { cacheSize: 2 ** 20, writeBufferSize: 2 ** 21 };
/** Each write adds its number here and deletes the one before, so a lost write leaves two. */
const CHAIN = 'write/';

/** A record as LevelDB holds it. */
type RawWrite = Write;

/** LevelDB does not verify its own checksums when it reads, so each value starts with one of ours. */
function checksum(key: string, value: string): string {
  return crc32(value, crc32(key)).toString(16).padStart(CHECKSUM_LENGTH, '0');
}

function* raw(writes: Iterable<Write>): Generator<RawWrite> {
  for (const [key, value] of writes)
    yield [key, value === undefined ? undefined : checksum(key, value) + value];
}

function damaged(problem: string, cause?: unknown): StoreError {
  return new StoreError(`The store is damaged: ${problem}. Restore a backup with "signalbox restore".`, {
    cause,
  });
}

function verified(key: string, stored: string): string {
  const value = stored.slice(CHECKSUM_LENGTH);
  if (!stored.startsWith(checksum(key, value)))
    throw damaged(`the record ${JSON.stringify(key)} fails its checksum`);
  return value;
}

function explained(error: unknown, directory: string): StoreError {
  if (error instanceof StoreError) return error;
  const { code, message } = ((error as Error).cause ?? error) as NodeJS.ErrnoException;
  if (code === 'LEVEL_LOCKED')
    return new StoreInUse(`The store in ${directory} is in use by another Signalbox process.`);
  if (code === 'LEVEL_CORRUPTION') return damaged(message, error);
  return new StoreError(`The store in ${directory} cannot be used: ${message}.`, { cause: error });
}

async function verifyTables(directory: string, names: readonly string[]): Promise<void> {
  for (const name of names.filter((each) => each.endsWith('.ldb'))) {
    // Another process may have the store, and have removed the file. Opening will tell of either.
    const table = await readFile(join(directory, name)).catch(() => undefined);
    if (table && isDamagedTable(table)) throw damaged(`the file ${name} fails its checksums`);
  }
}

function range(prefix: string): { gte: string; lt: string } {
  return { gte: prefix, lt: `${prefix}\u{10ffff}` };
}

/** LevelDB, with what it lacks: it finds out damage, and gets over a failed write. */
export class LevelStorage implements Storage {
  private readonly queue = new Queue();
  private readonly seal: Seal;
  private sequence = 0;
  /** After a failed write, which may or may not be on disk: the records as they were before it. */
  private undo: readonly RawWrite[] | undefined;

  private constructor(
    private readonly directory: string,
    private readonly level: ClassicLevel<string, string>,
  ) {
    this.seal = new Seal(directory);
  }

  static async open(directory: string): Promise<LevelStorage> {
    await mkdir(directory, { recursive: true, mode: 0o700 });
    const names = await readdir(directory);
    await verifyTables(directory, names);
    // Creating a database deletes whatever tables it finds, so it is never done over the remains of one.
    const createIfMissing = !names.some((name) => /^SEAL$|\.(ldb|log)$/.test(name));
    const storage = new LevelStorage(directory, new ClassicLevel(directory, { createIfMissing, ...BUFFERS }));
    try {
      await storage.level.open();
      await storage.verify();
    } catch (error) {
      await storage.close();
      throw explained(error, directory);
    }
    return storage;
  }

  get(key: string): Promise<string | undefined> {
    return this.use(async () => {
      const stored = await this.level.get(key);
      return stored === undefined ? undefined : verified(key, stored);
    });
  }

  async *entries(prefix: string): AsyncGenerator<[string, string]> {
    const records = this.level.iterator({ highWaterMarkBytes: READ_AHEAD, ...range(prefix) });
    for await (const [key, stored] of records) {
      if (!key.startsWith(CHAIN)) yield [key, verified(key, stored)];
    }
  }

  keys(prefix: string): Promise<string[]> {
    return this.use(async () =>
      (await this.level.keys(range(prefix)).all()).filter((key) => !key.startsWith(CHAIN)),
    );
  }

  write(writes: readonly Write[]): Promise<void> {
    return this.use(async () => {
      try {
        await this.commit(raw(writes));
      } catch (error) {
        // The open database shows nothing of a failed batch, so this is the state to return to.
        const keys = writes.map(([key]) => key);
        const former = await this.level.getMany(keys);
        this.undo = keys.map((key, index) => [key, former[index]]);
        // If the disk has no room even for this, it is tried again before the next use.
        await this.repair().catch(() => undefined);
        throw error;
      }
    });
  }

  close(): Promise<void> {
    return this.queue.run(async () => {
      await this.repair().catch(() => undefined);
      this.undo = undefined;
      this.seal.close();
      await this.level.close();
    });
  }

  private use<T>(task: () => Promise<T>): Promise<T> {
    return this.queue.run(async () => {
      try {
        if (this.undo) await this.repair();
        return await task();
      } catch (error) {
        throw explained(error, this.directory);
      }
    });
  }

  private async commit(writes: Iterable<RawWrite>): Promise<void> {
    const next = this.sequence + 1;
    const batch = this.level.batch();
    for (const [key, stored] of writes) {
      if (stored === undefined) batch.del(key);
      else batch.put(key, stored);
    }
    batch.del(CHAIN + this.sequence).put(CHAIN + next, checksum(CHAIN + next, ''));
    await batch.write({ sync: true });
    this.sequence = next;
    this.seal.advance(next);
  }

  /** LevelDB would go on writing behind a torn record, and lose all of that at its next start. Opening starts a new log. */
  private async repair(): Promise<void> {
    if (!this.undo) return;
    await this.level.close();
    await this.level.open({ createIfMissing: false });
    if (!(await this.level.has(CHAIN + this.sequence)) && this.sequence > 0) {
      // The failed write did arrive, unless another process has used the store while it was closed.
      if (this.seal.read() > this.sequence)
        throw new StoreError('Another process has changed the store. Restart the server.');
      this.sequence++;
    }
    await this.commit(this.undo);
    this.undo = undefined;
  }

  /** Reads every record, so that damage is found at the start and not when a rollback needs it. */
  private async verify(): Promise<void> {
    const links: number[] = [];
    for await (const [key, stored] of this.level.iterator({ highWaterMarkBytes: READ_AHEAD })) {
      verified(key, stored);
      if (key.startsWith(CHAIN)) links.push(Number(key.slice(CHAIN.length)));
    }
    this.sequence = links[0] ?? 0;
    if (links.length > 1) throw damaged('some of its writes are missing');
    if (this.sequence < this.seal.read()) throw damaged('its latest writes are missing');
  }
}

import { randomUUID } from 'node:crypto';
import { realpath } from 'node:fs/promises';
import { crc32 } from 'node:zlib';
import { ClassicLevel } from 'classic-level';
import { makePrivateDirectory, Queue, syncDirectory } from '../../base/index.js';
import {
  explainLevelError,
  holdsNoStore,
  inUse,
  probeLock,
  removeTrials,
  withTrialOf,
} from './level-open.js';
import { Seal, type StoreMark, type Witness } from './seal.js';
import { type EncodedWrite, type Storage, StoreDamaged, StoreError, type Write } from './storage.js';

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

function* raw(writes: Iterable<Write | EncodedWrite>): Generator<RawWrite> {
  for (const [key, value] of writes) {
    const text = value?.toString();
    yield [key, text === undefined ? undefined : checksum(key, text) + text];
  }
}

function verified(key: string, stored: string): string {
  const value = stored.slice(CHECKSUM_LENGTH);
  if (!stored.startsWith(checksum(key, value)))
    throw new StoreDamaged(`the record ${JSON.stringify(key)} fails its checksum`);
  return value;
}

function range(prefix: string): { gte: string; lt: string } {
  return { gte: prefix, lt: `${prefix}\u{10ffff}` };
}

/** Refuses a database that lacks a write which its chain, its seal or the witness knows of. */
async function readMark(
  level: ClassicLevel<string, string>,
  seal: Seal,
  witness: Witness | undefined,
): Promise<StoreMark> {
  const links = await level.iterator(range(CHAIN)).all();
  if (links.length > 1) throw new StoreDamaged('some of its writes are missing');
  const [link] = links;
  const mark = link
    ? { id: verified(...link), write: Number(link[0].slice(CHAIN.length)) }
    : { id: '', write: 0 };
  const sealed = seal.read();
  // Release 0.1 made the seal after the first write, and may have been killed between the two.
  if (sealed === undefined && (mark.write > 1 || witness?.expectsStore))
    throw new StoreDamaged('its file SEAL is missing or empty, so commits may be missing too');
  if (mark.write < (sealed ?? 0)) throw new StoreDamaged('its latest writes are missing');
  witness?.check(mark, sealed ?? 0);
  return mark;
}

/** LevelDB gives up a process's lock on a folder when that process tries to open it again. */
const openDirectories = new Set<string>();

/** LevelDB, with what it lacks: it finds out damage, and gets over a failed write. */
export class LevelStorage implements Storage {
  private readonly queue = new Queue();
  private readonly seal: Seal;
  private id = '';
  private sequence = 0;
  private isClosed = false;
  /** After a failed write, which may or may not be on disk: the records as they were before it. */
  private undo: readonly RawWrite[] | undefined;

  private constructor(
    private readonly directory: string,
    private readonly realPath: string,
    private readonly level: ClassicLevel<string, string>,
    private readonly witness: Witness | undefined,
  ) {
    this.seal = new Seal(directory);
  }

  /** Opening discards whatever LevelDB cannot place, so a store is opened only once a trial has found it whole. */
  static async open(directory: string, witness?: Witness): Promise<LevelStorage> {
    await makePrivateDirectory(directory);
    const realPath = await realpath(directory);
    if (openDirectories.has(realPath)) throw inUse(directory);
    openDirectories.add(realPath);
    let storage: LevelStorage | undefined;
    try {
      // Creating a database deletes whatever tables it finds, so it is never done over the remains of one.
      const createIfMissing = await holdsNoStore(directory);
      if (!createIfMissing) await LevelStorage.check(directory, witness);
      const level = new ClassicLevel<string, string>(directory, { createIfMissing, ...BUFFERS });
      storage = new LevelStorage(directory, realPath, level, witness);
      await storage.start();
      return storage;
    } catch (error) {
      await storage?.close();
      if (!storage) openDirectories.delete(realPath);
      throw explainLevelError(error, directory);
    }
  }

  /** Refuses a store that has lost something, and leaves its files as they are. */
  static async check(directory: string, witness?: Witness): Promise<void> {
    try {
      await withTrialOf(directory, (level) => readMark(level, new Seal(directory), witness));
    } catch (error) {
      // Files that a server is changing may look damaged.
      await probeLock(directory);
      throw explainLevelError(error, directory);
    }
  }

  static async assertNotInUse(directory: string): Promise<void> {
    if (openDirectories.has(await realpath(directory))) throw inUse(directory);
    await probeLock(directory);
  }

  /** The number of the last write. */
  get lastWrite(): number {
    return this.sequence;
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

  write(writes: readonly (Write | EncodedWrite)[]): Promise<void> {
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
      if (this.isClosed) return;
      this.isClosed = true;
      await this.repair().catch(() => undefined);
      this.undo = undefined;
      await this.seal.close();
      await this.witness?.close();
      await this.level.close().finally(() => openDirectories.delete(this.realPath));
    });
  }

  private use<T>(task: () => Promise<T>): Promise<T> {
    return this.queue.run(async () => {
      try {
        if (this.undo) await this.repair();
        return await task();
      } catch (error) {
        throw explainLevelError(error, this.directory);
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
    batch.del(CHAIN + this.sequence).put(CHAIN + next, checksum(CHAIN + next, this.id) + this.id);
    await batch.write({ sync: true });
    this.sequence = next;
    // The witness never gets ahead of the seal, so a seal that is behind it has been replaced.
    if (this.seal.advance(next)) await this.witness?.advance({ id: this.id, write: next });
  }

  /** LevelDB would go on writing behind a torn record, and lose all of that at its next start. Opening starts a new log. */
  private async repair(): Promise<void> {
    if (!this.undo) return;
    await this.level.close();
    await this.level.open({ createIfMissing: false });
    await syncDirectory(this.directory);
    if (!(await this.level.has(CHAIN + this.sequence)) && this.sequence > 0) {
      // The failed write did arrive, unless another process has used the store while it was closed.
      if ((this.seal.read() ?? 0) > this.sequence)
        throw new StoreError('Another process has changed the store. Restart the server.');
      this.sequence++;
    }
    await this.commit(this.undo);
    this.undo = undefined;
  }

  private async start(): Promise<void> {
    await this.level.open();
    const { id, write } = await readMark(this.level, this.seal, this.witness);
    this.id = id || this.witness?.storeId || randomUUID();
    this.sequence = write;
    // Every record is read, so that damage is found at the start and not when a rollback needs it.
    for await (const [key, stored] of this.level.iterator({ highWaterMarkBytes: READ_AHEAD }))
      verified(key, stored);
    await removeTrials(this.directory);
    if (this.seal.read() === undefined) await this.seal.create(write);
    // LevelDB does not sync the folder after it has renamed CURRENT.
    else await syncDirectory(this.directory);
  }
}

import { randomUUID } from 'node:crypto';
import { realpath } from 'node:fs/promises';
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
import {
  CHAIN,
  LevelRecords,
  LevelSnapshot,
  POSITION,
  READ_AHEAD,
  range,
  verified,
  withChecksum,
} from './level-records.js';
import { Seal, type StoreMark, type Witness } from './seal.js';
import {
  type EncodedWrite,
  type Fence,
  type Position,
  SnapshotLost,
  type Storage,
  type StorageSnapshot,
  StoreClosed,
  StoreDamaged,
  StoreError,
  Superseded,
  type Write,
} from './storage.js';

/** The configuration is in memory already, and little is ever read twice. */
const BUFFERS = { cacheSize: 2 ** 20, writeBufferSize: 2 ** 21 };

/** A record as LevelDB holds it. */
type RawWrite = Write;

function* raw(writes: Iterable<Write | EncodedWrite>): Generator<RawWrite> {
  for (const [key, value] of writes)
    yield [key, value === undefined ? undefined : withChecksum(key, value.toString())];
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

/** LevelDB gives up a process's lock on a folder when that process opens it again, so this set is the process's. */
const openDirectories = new Set<string>();

/**
 * LevelDB, with what it lacks: it finds out damage, and gets over a failed write. LevelDB's lock keeps other
 * processes out, so all writers share this object, and their fences are checked in memory.
 */
export class LevelStorage extends LevelRecords implements Storage {
  /** Of writes. Reads wait in it only for the repair of a failed write. */
  private readonly queue = new Queue();
  private readonly seal: Seal;
  private readonly waiting = new Set<() => void>();
  private id = '';
  private sequence = 0;
  private position: Position = { epoch: 0, head: 0 };
  /** Aborted with the reason when the database is closed, which ends its snapshots. */
  private opening = new AbortController();
  private isClosed = false;
  /** After a failed write, which may or may not be on disk: the records as they were before it. */
  private undo: readonly RawWrite[] | undefined;

  private constructor(
    directory: string,
    private readonly realPath: string,
    level: ClassicLevel<string, string>,
    private readonly witness: Witness | undefined,
  ) {
    super(level, directory);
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

  /** The epoch reaches the disk with its first record, so a start that is refused has written nothing. */
  claim(): Promise<Position> {
    return this.use(() => {
      this.position = { ...this.position, epoch: this.position.epoch + 1 };
      return this.position;
    });
  }

  /** A restore fills a folder of its own, and so needs no fence. */
  write(batch: readonly (Write | EncodedWrite)[], fence?: Fence): Promise<void> {
    return this.use(async () => {
      const { epoch, head } = this.position;
      if (fence && (fence.epoch !== epoch || (fence.kind !== 'in-epoch' && fence.head !== head)))
        throw new Superseded();
      if (fence?.kind === 'append') {
        const next = { epoch, head: head + 1 };
        await this.commitOrTakeBack([...batch, [POSITION, JSON.stringify(next)]]);
        this.position = next;
        this.wakeAll();
      } else if (batch.length > 0 || !fence) await this.commitOrTakeBack(batch);
    });
  }

  async snapshot(): Promise<StorageSnapshot> {
    if (this.isClosed) throw new StoreClosed();
    const take = (): StorageSnapshot => new LevelSnapshot(this.level, this.directory, this.opening.signal);
    // Until a failed write is taken back, the database may be closed, or may show that write.
    return this.undo ? this.use(take) : take();
  }

  async waitBeyond(head: number, signal?: AbortSignal): Promise<void> {
    if (this.position.head > head || this.isClosed || signal?.aborted) return;
    await new Promise<void>((resolve) => {
      const wake = (): void => {
        this.waiting.delete(wake);
        signal?.removeEventListener('abort', wake);
        resolve();
      };
      this.waiting.add(wake);
      signal?.addEventListener('abort', wake);
    });
  }

  close(): Promise<void> {
    return this.queue.run(async () => {
      if (this.isClosed) return;
      this.isClosed = true;
      await this.repair().catch(() => undefined);
      this.undo = undefined;
      this.opening.abort(new StoreClosed());
      this.wakeAll();
      await this.seal.close();
      await this.witness?.close();
      await this.level.close().finally(() => openDirectories.delete(this.realPath));
    });
  }

  private wakeAll(): void {
    for (const wake of this.waiting) wake();
  }

  private use<T>(task: () => T | Promise<T>): Promise<T> {
    return this.queue.run(async () => {
      try {
        if (this.isClosed) throw new StoreClosed();
        if (this.undo) await this.repair();
        return await task();
      } catch (error) {
        throw explainLevelError(error, this.directory);
      }
    });
  }

  private async commitOrTakeBack(writes: readonly (Write | EncodedWrite)[]): Promise<void> {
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
  }

  private async commit(writes: Iterable<RawWrite>): Promise<void> {
    const next = this.sequence + 1;
    const batch = this.level.batch();
    for (const [key, stored] of writes) {
      if (stored === undefined) batch.del(key);
      else batch.put(key, stored);
    }
    batch.del(CHAIN + this.sequence).put(CHAIN + next, withChecksum(CHAIN + next, this.id));
    await batch.write({ sync: true });
    this.sequence = next;
    // The witness never gets ahead of the seal, so a seal that is behind it has been replaced.
    if (this.seal.advance(next)) await this.witness?.advance({ id: this.id, write: next });
  }

  /** LevelDB would go on writing behind a torn record, and lose all of that at its next start. Opening starts a new log. */
  private async repair(): Promise<void> {
    if (!this.undo) return;
    this.opening.abort(new SnapshotLost('The store had to be opened again after a failed write.'));
    this.opening = new AbortController();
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
    this.position = await this.readPosition();
    // Every record is read, so that damage is found at the start and not when a rollback needs it.
    for await (const [key, stored] of this.level.iterator({ highWaterMarkBytes: READ_AHEAD }))
      verified(key, stored);
    await removeTrials(this.directory);
    if (this.seal.read() === undefined) await this.seal.create(write);
    // LevelDB does not sync the folder after it has renamed CURRENT.
    else await syncDirectory(this.directory);
  }
}

// Running, its history and startup as trees on the commit log: a checkpoint, and the records since.

import { Job, type Work } from '../../base/index.js';
import type { Schema } from '../../yang/index.js';
import { EMPTY_NODE, type Node, type PatchStep, shareWith } from '../../yang/index.js';
import type { Remembered } from '../pipeline.js';
import { CommitLog } from './commit-log.js';
import { type Commit, checkFormat, folder, getJson, type Head, type Memory } from './format.js';
import { History, Past } from './history.js';
import type { LogMark, LogWriter, NewRecord } from './log-writer.js';
import { applyPatch, encodePatch, type NewPatch, readPatch, scanning } from './pages.js';
import { parseRecord } from './record.js';
import { type Records, type Storage, StoreClosed, Superseded } from './storage.js';

/** A record counts for this many characters on top of its own, so that a replay takes under half a checkpoint's time. */
const RECORD_OVERHEAD = 10_000;
const LEAST_JOURNAL = 1_000_000;
/** A checkpoint leaves this much of the log before it, so that a follower who is a little behind need not load it. */
const KEPT_JOURNAL = LEAST_JOURNAL / 2;

export interface StoredState {
  readonly running: Node;
  readonly remembered: Remembered;
  /** The last record that this state includes. A follower goes on from there. */
  readonly head: number;
}

export interface RunningUpdate {
  /** Absent when the tree stays as it is. */
  readonly change?: { readonly commit: Commit; readonly before: Node; readonly after: Node } | undefined;
  readonly revertTo: number | undefined;
  readonly remember: NewRecord['remember'];
}

/** The store as of one record. It is replaced whole, so a reader's tree and commit always belong together. */
interface Latest extends LogMark {
  readonly tree: Node;
  readonly revertTo: number | undefined;
}

/** The caller makes one change at a time. Checkpoints and reads go on beside them. */
export class Store {
  private readonly log: CommitLog;
  /** Until the store is taken over there is none, and nothing is written. */
  private writer: LogWriter | undefined;
  private latest: Latest = { head: 0, commit: 0, tree: EMPTY_NODE, revertTo: undefined };
  private history = new History();
  private checkpointLength = 0;
  /** Of the records since the checkpoint. */
  private journalLength = 0;
  private tail = new Tail(this.latest);
  private checkpointing: Promise<void> | undefined;
  private wasSuperseded = false;

  constructor(
    storage: Storage,
    private readonly schema: Schema,
    private readonly historySize: number,
  ) {
    this.log = new CommitLog(storage);
  }

  /** Oldest first. Memory may have no room for the earliest ones. */
  get commits(): readonly Commit[] {
    return this.history.listed;
  }

  /** 0 until something is committed. */
  get lastCommit(): number {
    return this.latest.commit;
  }

  get revertTo(): number | undefined {
    return this.latest.revertTo;
  }

  /** A write has been refused because another writer has taken over. No later one will succeed. */
  get isSuperseded(): boolean {
    return this.wasSuperseded;
  }

  /** Reads the store and writes nothing. Data that does not fit the schema is refused. */
  load(job = new Job()): Promise<StoredState> {
    return this.log.read(async (snapshot) => {
      await checkFormat(snapshot);
      const { commit, revertTo } = (await getJson<Head>(snapshot, 'head')) ?? { commit: 0 };
      const head = await snapshot.head();
      const tree = await this.replay(snapshot, commit, job);
      this.history = await History.load(snapshot, commit);
      this.latest = { head, commit, tree, revertTo };
      this.tail = new Tail(this.latest);
      return { running: tree, remembered: await loadRemembered(snapshot), head };
    });
  }

  /**
   * Supersedes any other writer, and is refused if one has written since `load`. The tree equals the loaded one,
   * and is the one that running will share its structure with.
   */
  async takeOver(running: Node): Promise<void> {
    const modules = [...this.schema.modules.values()]
      .filter(({ implemented }) => implemented)
      .map(({ name, revision }) => (revision ? `${name}@${revision}` : name));
    const writer = await this.log.claim();
    await writer.saveFormat(modules, this.latest.head);
    this.latest = { ...this.latest, tree: running };
    this.writer = writer;
  }

  /** The modules of the last start, to help explain data that no longer fits. */
  async formerModules(): Promise<readonly string[]> {
    return (
      (await this.log.read((snapshot) => getJson<{ modules: string[] }>(snapshot, 'format')))?.modules ?? []
    );
  }

  /** An update that changes nothing is not written. It is fenced all the same, since it may rest on a stale tree. */
  async updateRunning({ change, revertTo, remember }: RunningUpdate): Promise<void> {
    const { schema, history, latest } = this;
    // The way back from a pending confirmed commit is kept, however long it is.
    const upTo = Math.min((change?.commit.id ?? latest.commit) - this.historySize, revertTo ?? Infinity);
    const forget = upTo >= history.oldest ? { from: history.oldest, upTo } : undefined;
    const remembers = typeof remember === 'function' || remember.length > 0;
    if (!change && !forget && revertTo === latest.revertTo && !remembers)
      return this.write((writer) => writer.assertCurrent(latest.head));
    const patches = change && {
      commit: change.commit,
      redo: encodePatch(schema, change.before, change.after),
      undo: encodePatch(schema, change.after, change.before),
    };
    await this.append({ change: patches, revertTo, remember, forget }, change?.after);
  }

  /** Gives `use` the history as it is now. Commits, trimming, checkpoints and `close` leave that as it is. */
  readPast<T>(use: (past: Past) => Promise<T>): Promise<T> {
    const { tree, commit } = this.latest;
    return this.log.read((snapshot) => use(new Past(snapshot, this.schema, tree, commit)));
  }

  /** It shares all that it can with running, as it did when it was saved, or the two might not fit the heap. */
  loadStartup(running: Node, job: Job): Promise<Node | undefined> {
    const share = (step: PatchStep): PatchStep => shareWith(this.schema, running, step);
    return this.log.read(async (snapshot) => {
      if ((await snapshot.keys('startup/')).length === 0) return undefined;
      return (await applyPatch(readPatch(snapshot, 'startup/'), this.schema, EMPTY_NODE, job, share)).tree;
    });
  }

  async saveStartup(tree: Node, job: Job, remember: readonly Memory[] = []): Promise<void> {
    const startup = await job.run(bufferPages(encodePatch(this.schema, EMPTY_NODE, tree)));
    await this.append({ startup, revertTo: this.revertTo, remember });
  }

  /** Once replaying the journal would cost more than reading a checkpoint, one is written beside later commits. */
  async checkpointIfDue(): Promise<void> {
    const isDue = this.journalLength >= Math.max(LEAST_JOURNAL, this.checkpointLength);
    if (isDue && this.writer && !this.checkpointing) await this.checkpoint();
  }

  /** Leaves no journal to replay, whose deleted data might not fit the modules of the next start. */
  async close(): Promise<void> {
    try {
      while (this.checkpointing) await this.checkpointing;
      if (this.writer && this.journalLength > 0) await this.checkpoint();
    } catch (error) {
      // The checkpoint is then up to the writer that has taken over.
      if (!(error instanceof Superseded)) throw error;
    } finally {
      this.writer = undefined;
      await this.log.close();
    }
  }

  private async replay(records: Records, lastCommit: number, job: Job): Promise<Node> {
    const checkpoint = (await getJson<number>(records, 'checkpoint')) ?? 0;
    let tree = EMPTY_NODE;
    if (checkpoint > 0) {
      const prefix = folder('checkpoint', checkpoint);
      ({ tree, length: this.checkpointLength } = await scanning(records, prefix, (pages) =>
        applyPatch(readPatch(pages, prefix), this.schema, EMPTY_NODE, job),
      ));
    }
    this.journalLength = 0;
    await scanning(records, 'redo/', async (pages) => {
      for (let id = checkpoint + 1; id <= lastCommit; id++) {
        const applied = await applyPatch(readPatch(pages, folder('redo', id)), this.schema, tree, job);
        tree = applied.tree;
        this.journalLength += applied.length + RECORD_OVERHEAD;
      }
    });
    return tree;
  }

  private async append(record: NewRecord, tree = this.latest.tree): Promise<void> {
    const { latest } = this;
    const { change, revertTo, forget } = record;
    const length = RECORD_OVERHEAD + (await this.write((writer) => writer.append(record, latest)));
    this.latest = { head: latest.head + 1, commit: change?.commit.id ?? latest.commit, tree, revertTo };
    if (change) this.history.add(change.commit);
    if (forget) this.history.forgetUpTo(forget.upTo);
    this.journalLength += length;
    this.tail.add(this.latest, length);
  }

  private checkpoint(): Promise<void> {
    const { commit, tree } = this.latest;
    const covered = this.journalLength;
    this.checkpointing = this.write(async (writer) => {
      const pages = encodePatch(this.schema, EMPTY_NODE, tree);
      const length = await writer.saveCheckpoint(commit, pages, this.tail.start);
      this.checkpointLength = length ?? this.checkpointLength;
      this.journalLength -= covered;
    }).finally(() => {
      this.checkpointing = undefined;
    });
    return this.checkpointing;
  }

  private async write<T>(task: (writer: LogWriter) => Promise<T>): Promise<T> {
    if (!this.writer) throw new StoreClosed();
    try {
      return await task(this.writer);
    } catch (error) {
      this.wasSuperseded ||= error instanceof Superseded;
      throw error;
    }
  }
}

/** The newest records, as many as fit in `KEPT_JOURNAL`. */
class Tail {
  private readonly records: (LogMark & { readonly length: number })[] = [];
  private length = 0;
  /** The record before them. */
  start: LogMark;

  constructor({ head, commit }: LogMark) {
    this.start = { head, commit };
  }

  add({ head, commit }: LogMark, length: number): void {
    this.records.push({ head, commit, length });
    this.length += length;
    for (let [oldest] = this.records; oldest && this.length > KEPT_JOURNAL; [oldest] = this.records) {
      this.records.shift();
      this.length -= oldest.length;
      this.start = oldest;
    }
  }
}

/** The heap may have no room for the pages beside their tree. */
function* bufferPages(patch: NewPatch): Work<Buffer[]> {
  const pages: Buffer[] = [];
  for (const page of patch) {
    if (page === undefined) yield;
    else pages.push(Buffer.from(page));
  }
  return pages;
}

async function loadRemembered(records: Records): Promise<Remembered> {
  const remembered = new Map<string, Map<string, string>>();
  for await (const [stored, value] of records.entries('memory/')) {
    const [application, key] = parseRecord<[string, string]>(
      stored,
      stored.slice('memory/'.length),
      Array.isArray,
    );
    remembered.set(application, (remembered.get(application) ?? new Map<string, string>()).set(key, value));
  }
  return remembered;
}

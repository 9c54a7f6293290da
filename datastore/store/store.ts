// Running, its history and startup on disk: a checkpoint, and a journal of the commits since.

import { Job } from '../../base/index.js';
import type { Schema } from '../../yang/index.js';
import { EMPTY_NODE, type Node, type PatchStep, shareWith } from '../../yang/index.js';
import type { Remembered } from '../pipeline.js';
import {
  type Commit,
  checkFormat,
  FORMAT_VERSION,
  folder,
  getJson,
  type Head,
  lastCommitIn,
} from './format.js';
import { History } from './history.js';
import { allPages, applyPages, numbered, pagesOf, scanning, writeAhead } from './pages.js';
import { parseRecord } from './record.js';
import type { Storage, Write } from './storage.js';

/** A commit counts for this many characters on top of its own, so that a replay takes under half a checkpoint's time. */
const COMMIT_OVERHEAD = 10_000;
const LEAST_JOURNAL = 1_000_000;

export interface StoredState {
  readonly running: Node;
  readonly remembered: Remembered;
}

export interface RunningUpdate {
  /** Absent when the tree stays as it is. */
  readonly change?: { readonly commit: Commit; readonly before: Node; readonly after: Node } | undefined;
  readonly revertTo: number | undefined;
  readonly remember: readonly (readonly [application: string, key: string, value: string | undefined])[];
}

function memoryWrites(remember: RunningUpdate['remember']): Write[] {
  return remember.map(([application, key, value]) => [`memory/${JSON.stringify([application, key])}`, value]);
}

/** The caller makes one change at a time; only a checkpoint is written beside them. */
export class Store {
  private head: Head = { commit: 0 };
  /** The tree of the head's commit. Until the store is in use there is none, and nothing is written. */
  private tree: Node | undefined;
  private history = new History();
  private checkpoint = { commit: 0, length: 0 };
  private journalLength = 0;
  private checkpointing: Promise<void> | undefined;

  constructor(
    private readonly storage: Storage,
    private readonly schema: Schema,
    private readonly historySize: number,
  ) {}

  /** Oldest first. Memory may have no room for the earliest ones. */
  get commits(): readonly Commit[] {
    return this.history.listed;
  }

  /** `treeAt` reaches each commit from this one to the last. */
  get oldestCommit(): number {
    return this.history.oldest;
  }

  /** 0 until something is committed. */
  get lastCommit(): number {
    return this.head.commit;
  }

  get revertTo(): number | undefined {
    return this.head.revertTo;
  }

  /** Reads the store and writes nothing. Data that does not fit the schema is refused. */
  async load(job = new Job()): Promise<StoredState> {
    await checkFormat(this.storage);
    this.head = (await getJson<Head>(this.storage, 'head')) ?? this.head;
    const commit = (await getJson<number>(this.storage, 'checkpoint')) ?? 0;
    let running = EMPTY_NODE;
    if (commit > 0) {
      const prefix = folder('checkpoint', commit);
      const { tree, length } = await scanning(this.storage, prefix, (pages) =>
        applyPages(pages, prefix, this.schema, EMPTY_NODE, job),
      );
      running = tree;
      this.checkpoint = { commit, length };
    }
    await scanning(this.storage, 'redo/', async (pages) => {
      for (let id = commit + 1; id <= this.head.commit; id++) {
        const { tree, length } = await applyPages(pages, folder('redo', id), this.schema, running, job);
        running = tree;
        this.journalLength += length + COMMIT_OVERHEAD;
      }
    });
    this.history = await History.load(this.storage, this.head.commit);
    return { running, remembered: await this.loadRemembered() };
  }

  /** Records the format, and the modules that the data is known to fit. */
  markInUse(running: Node): Promise<void> {
    this.tree = running;
    const modules = [...this.schema.modules.values()]
      .filter(({ implemented }) => implemented)
      .map(({ name, revision }) => (revision ? `${name}@${revision}` : name));
    return this.storage.write([['format', JSON.stringify({ version: FORMAT_VERSION, modules })]]);
  }

  /** The modules of the last start, to help explain data that no longer fits. */
  async formerModules(): Promise<readonly string[]> {
    return (await getJson<{ modules: string[] }>(this.storage, 'format'))?.modules ?? [];
  }

  /** One synced batch makes the change count. Pages that were written ahead of it mean nothing until then. */
  async updateRunning(update: RunningUpdate): Promise<void> {
    try {
      await this.writeUpdate(update);
    } catch (error) {
      // They may be what has filled the disk.
      if (update.change) await this.dropPagesOf(update.change.commit.id).catch(() => undefined);
      throw error;
    }
  }

  private async dropPagesOf(id: number): Promise<void> {
    if ((await lastCommitIn(this.storage)) >= id) return;
    const pages = [
      ...(await this.deletionsOf(folder('redo', id))),
      ...(await this.deletionsOf(folder('undo', id))),
    ];
    if (pages.length > 0) await this.storage.write(pages);
  }

  private async writeUpdate({ change, revertTo, remember }: RunningUpdate): Promise<void> {
    const head = { commit: change?.commit.id ?? this.head.commit, revertTo };
    let writes = memoryWrites(remember);
    const entry = change && JSON.stringify(change.commit);
    let length = 0;
    if (change) {
      const { commit, before, after } = change;
      const redo = await writeAhead(
        this.storage,
        pagesOf(folder('redo', commit.id), this.schema, before, after),
      );
      const undo = await writeAhead(
        this.storage,
        pagesOf(folder('undo', commit.id), this.schema, after, before),
      );
      writes = writes.concat(redo.rest, undo.rest, [[numbered('commit/', commit.id), entry]]);
      length = redo.length + COMMIT_OVERHEAD;
    }
    // The way back from a pending confirmed commit is kept, however long it is.
    const forgetUpTo = Math.min(head.commit - this.historySize, revertTo ?? Infinity);
    for (let id = this.history.oldest; id <= forgetUpTo; id++) {
      writes.push([numbered('commit/', id), undefined]);
      for (const deletion of await this.deletionsOfPatch(folder('undo', id))) writes.push(deletion);
    }
    await this.storage.write([...writes, ['head', JSON.stringify(head)]]);
    this.head = head;
    this.tree = change?.after ?? this.tree;
    if (entry) this.history.add(entry);
    this.history.forgetUpTo(forgetUpTo);
    this.journalLength += length;
  }

  /** The tree as it was after a commit, found by undoing the later ones in `tree`, which is that of commit `from`. */
  async treeAt(id: number, tree: Node, job: Job, from = this.head.commit): Promise<Node> {
    let earlier = tree;
    for (let undone = from; undone > id; undone--) {
      earlier = (await applyPages(this.storage, folder('undo', undone), this.schema, earlier, job)).tree;
    }
    return earlier;
  }

  /** It shares all that it can with running, as it did when it was saved, or the two might not fit the heap. */
  async loadStartup(running: Node, job: Job): Promise<Node | undefined> {
    if ((await this.storage.keys('startup/')).length === 0) return undefined;
    const share = (step: PatchStep): PatchStep => shareWith(this.schema, running, step);
    return (await applyPages(this.storage, 'startup/', this.schema, EMPTY_NODE, job, share)).tree;
  }

  async saveStartup(tree: Node, job: Job, remember: RunningUpdate['remember'] = []): Promise<void> {
    const pages = await job.run(allPages('startup/', this.schema, EMPTY_NODE, tree));
    await this.storage.write([...(await this.deletionsOf('startup/')), ...pages, ...memoryWrites(remember)]);
  }

  /** Once replaying the journal would cost more than reading a checkpoint, one is written beside later commits. */
  async checkpointIfDue(): Promise<void> {
    if (this.checkpointing || this.journalLength < Math.max(LEAST_JOURNAL, this.checkpoint.length)) return;
    this.checkpointing = this.writeCheckpoint();
    try {
      await this.checkpointing;
    } finally {
      this.checkpointing = undefined;
    }
  }

  /** Leaves no journal, whose deleted data might not fit the modules of the next start. */
  async close(): Promise<void> {
    try {
      await this.checkpointing;
      if (this.checkpoint.commit < this.head.commit) {
        this.checkpointing = this.writeCheckpoint();
        await this.checkpointing;
      }
    } finally {
      this.tree = undefined;
      await this.storage.close();
    }
  }

  private async writeCheckpoint(): Promise<void> {
    const running = this.tree;
    if (!running) return;
    const { commit } = this.head;
    const covered = this.journalLength;
    const prefix = folder('checkpoint', commit);
    let length = 0;
    for (const page of pagesOf(prefix, this.schema, EMPTY_NODE, running)) {
      if (!page) continue;
      await this.storage.write([page]);
      length += page[1].length;
    }
    // The pages count from here on. Those of a checkpoint that a crash cut short go with the old ones.
    const oldPages = (await this.storage.keys('checkpoint/')).filter((key) => !key.startsWith(prefix));
    const journal = (await this.storage.keys('redo/')).filter((key) => key < folder('redo', commit + 1));
    const deletions = [...oldPages, ...journal].map((key): Write => [key, undefined]);
    await this.storage.write([...deletions, ['checkpoint', JSON.stringify(commit)]]);
    this.checkpoint = { commit, length };
    this.journalLength -= covered;
  }

  private async loadRemembered(): Promise<Remembered> {
    const remembered = new Map<string, Map<string, string>>();
    for await (const [stored, value] of this.storage.entries('memory/')) {
      const [application, key] = parseRecord<[string, string]>(
        stored,
        stored.slice('memory/'.length),
        Array.isArray,
      );
      remembered.set(application, (remembered.get(application) ?? new Map<string, string>()).set(key, value));
    }
    return remembered;
  }

  /** Most patches are one page, and asking for a second is cheaper than a scan. */
  private async deletionsOfPatch(prefix: string): Promise<Write[]> {
    const isShort = (await this.storage.get(numbered(prefix, 1))) === undefined;
    return isShort ? [[numbered(prefix, 0), undefined]] : this.deletionsOf(prefix);
  }

  private async deletionsOf(prefix: string): Promise<Write[]> {
    return (await this.storage.keys(prefix)).map((key) => [key, undefined]);
  }
}

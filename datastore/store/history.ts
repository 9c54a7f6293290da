// The commits that the store can return to, and as many of their entries as memory may hold.
import type { Job } from '../../base/index.js';
import type { Node, Schema } from '../../yang/index.js';
import { type Commit, folder, isCommit, numbered } from './format.js';
import { applyPatch, readPatch } from './pages.js';
import { parseRecord } from './record.js';
import { type Records, StoreDamaged } from './storage.js';

const MOST_BYTES = 16 * 2 ** 20;
const ENTRY_OVERHEAD = 200;

/** A character takes two bytes at most. */
function bytesIn({ user, comment, override }: Commit): number {
  return ENTRY_OVERHEAD + 2 * (user.length + (comment?.length ?? 0) + (override?.length ?? 0));
}

/** An entry that memory has no room for stays on disk, and its commit can still be returned to. */
export class History {
  private first = 1;
  private last = 0;
  private readonly entries: Commit[] = [];
  private bytes = 0;

  static async load(records: Records, lastCommit: number): Promise<History> {
    const history = new History();
    let hasGap = false;
    for await (const [key, value] of records.entries('commit/')) {
      const commit = parseRecord<Commit>(key, value, isCommit);
      if (history.last === 0) history.first = commit.id;
      else hasGap ||= commit.id !== history.last + 1;
      history.push(commit);
    }
    if (history.last !== lastCommit) throw new StoreDamaged('its history does not end at its last commit');
    // A checksum cannot tell that a whole record is gone.
    if (hasGap) throw new StoreDamaged('its history has a gap');
    return history;
  }

  /** The id of the oldest commit on disk, or else of the next commit. */
  get oldest(): number {
    return this.first;
  }

  /** The newest entries, oldest first. Later commits do not change the array. */
  get listed(): readonly Commit[] {
    return [...this.entries];
  }

  /** Keeps a copy, since a string that was cut from a request keeps all of that request alive. */
  add(commit: Commit): void {
    this.push(JSON.parse(JSON.stringify(commit)) as Commit);
  }

  forgetUpTo(id: number): void {
    this.first = Math.max(this.first, id + 1);
    this.trim();
  }

  private push(commit: Commit): void {
    this.entries.push(commit);
    this.bytes += bytesIn(commit);
    this.last = commit.id;
    this.trim();
  }

  private trim(): void {
    for (let [entry] = this.entries; entry; [entry] = this.entries) {
      if (entry.id >= this.first && this.bytes <= MOST_BYTES) return;
      this.bytes -= bytesIn(entry);
      this.entries.shift();
    }
  }
}

/** The way back from one commit, in a snapshot that is no older than that commit. */
export class Past {
  constructor(
    private readonly records: Records,
    private readonly schema: Schema,
    private tree: Node,
    private commit: number,
  ) {}

  async holds(id: number): Promise<boolean> {
    return id <= this.commit && (await this.records.get(numbered('commit/', id))) !== undefined;
  }

  /** Undefined if the history is empty. */
  async findRange(): Promise<{ oldest: number; last: number } | undefined> {
    for await (const [key, value] of this.commit > 0 ? this.records.entries('commit/') : []) {
      const oldest = parseRecord<Commit>(key, value, isCommit).id;
      return { oldest, last: Math.max(oldest, this.commit) };
    }
    return undefined;
  }

  /** The tree as it was after a commit, found by undoing the later ones. The next call goes on from there. */
  async rewindTo(id: number, job: Job): Promise<Node> {
    for (; this.commit > id; this.commit--) {
      const undo = readPatch(this.records, folder('undo', this.commit));
      this.tree = (await applyPatch(undo, this.schema, this.tree, job)).tree;
    }
    return this.tree;
  }
}

// The commits that the store can return to, and as many of their entries as memory may hold.
import { type Commit, isCommit } from './format.js';
import { parseRecord } from './record.js';
import { type Storage, StoreDamaged } from './storage.js';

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

  static async load(storage: Storage, lastCommit: number): Promise<History> {
    const history = new History();
    let hasGap = false;
    for await (const [key, value] of storage.entries('commit/')) {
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

  /** Takes the stored text, since a string that was cut from a request keeps all of that request alive. */
  add(record: string): void {
    this.push(JSON.parse(record) as Commit);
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

// The file store.seal, which lies beside the store's folder and so shows when that was removed or replaced.
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { LineFile, StoreDamaged, type StoreMark, type Witness } from '../../datastore/index.js';
import { WITNESS_FILE } from '../../service/index.js';

const NO_BOOT = '00000000-0000-0000-0000-000000000000';
const LINE = /^([\da-f-]{36}) (\d{16}) ([01]) ([\da-f-]{36})\n$/;

interface Testimony extends StoreMark {
  /** The users and the host key have been in use. */
  readonly served: boolean;
  /** The run of the machine in which this was written. */
  readonly boot: string;
}

/** Only Linux tells one run of the machine from the next. */
async function readBootId(): Promise<string> {
  const id = (await readFile('/proc/sys/kernel/random/boot_id', 'latin1').catch(() => '')).trim();
  return /^[\da-f-]{36}$/.test(id) ? id : NO_BOOT;
}

function decode(line: string): Testimony {
  const [, id, write, served, boot] = LINE.exec(line) ?? [];
  if (id && boot) return { id, write: Number(write), served: served === '1', boot };
  throw new StoreDamaged(`the file ${WITNESS_FILE} beside it is empty or malformed`);
}

function encode({ id, write, served, boot }: Testimony): string {
  return `${id} ${String(write).padStart(16, '0')} ${served ? 1 : 0} ${boot}`;
}

export interface Traces {
  /** The other files show that a store has been in use. */
  readonly expectsStore: boolean;
  /** The users and the host key are there, and have been in use. */
  readonly served: boolean;
}

export class WitnessFile implements Witness {
  private isServed: boolean;

  private constructor(
    private readonly file: LineFile,
    private readonly boot: string,
    private readonly traces: Traces,
    private last: Testimony | undefined,
  ) {
    this.isServed = traces.served || last?.served === true;
  }

  /** A data directory of release 0.1 has no such file until its store is next written. */
  static async read(dataDir: string, traces: Traces): Promise<WitnessFile> {
    const file = new LineFile(join(dataDir, WITNESS_FILE));
    const line = file.read();
    return new WitnessFile(file, await readBootId(), traces, line === undefined ? undefined : decode(line));
  }

  get expectsStore(): boolean {
    return this.last !== undefined || this.traces.expectsStore;
  }

  get storeId(): string | undefined {
    return this.last?.id;
  }

  get served(): boolean {
    return this.isServed;
  }

  check({ id, write }: StoreMark, sealed: number): void {
    if (!this.last) return;
    if (id !== '' && id !== this.last.id) throw new StoreDamaged('another store has been put in its place');
    if (write < this.last.write)
      throw new StoreDamaged('it is an older copy, or its latest writes are missing');
    // Neither file is synced at each write, so after a power cut either may be behind the other.
    if (sealed < this.last.write && this.boot === this.last.boot && this.boot !== NO_BOOT)
      throw new StoreDamaged('its file SEAL is an older copy');
  }

  async advance(mark: StoreMark): Promise<void> {
    const testimony = { ...mark, served: this.isServed, boot: this.boot };
    try {
      if (!this.last) await this.file.create(encode(testimony));
      else if (!this.file.overwrite(encode(testimony))) return;
      this.last = testimony;
    } catch {
      // The next write tries again.
    }
  }

  /** From here on, a start without the users or the host key is refused. */
  markServed(): void {
    this.isServed = true;
    if (this.last) this.file.overwrite(encode({ ...this.last, served: true }));
  }

  close(): Promise<void> {
    return this.file.close();
  }
}

// LevelDB passes over a damaged or missing end of its log in silence, and opens as it was earlier.
// The seal tells on it: the number of the last write that is known to have succeeded.
import { closeSync, fdatasync, openSync, readFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { writePrivateFile } from '../../base/index.js';
import { StoreDamaged } from './storage.js';

const DIGITS = 16;

export interface StoreMark {
  /** Made up when the store is created. Empty if release 0.1 wrote last. */
  readonly id: string;
  /** The number of its last write. */
  readonly write: number;
}

/** What is known of a store outside its folder, and so outlasts a folder that is removed or replaced. */
export interface Witness {
  /** A store has been in use here. */
  readonly expectsStore: boolean;
  readonly storeId: string | undefined;
  /** Throws if this is not the store that was last seen, or an earlier state of it. */
  check(found: StoreMark, sealed: number): void;
  /** Never fails: a witness that lags behind proves less, but nothing false. */
  advance(mark: StoreMark): Promise<void>;
  close(): Promise<void>;
}

/** One line of a fixed length. It is created whole and synced, so no crash leaves it empty. */
export class LineFile {
  private descriptor: number | undefined;

  constructor(private readonly path: string) {}

  read(): string | undefined {
    try {
      return readFileSync(this.path, 'latin1');
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
      throw error;
    }
  }

  create(line: string): Promise<void> {
    return writePrivateFile(this.path, `${line}\n`);
  }

  /** Not synced, which would double the cost of a commit. Returns whether it has succeeded. */
  overwrite(line: string): boolean {
    try {
      this.descriptor ??= openSync(this.path, 'r+');
      writeSync(this.descriptor, `${line}\n`, 0);
      return true;
    } catch {
      return false;
    }
  }

  async close(): Promise<void> {
    const { descriptor } = this;
    this.descriptor = undefined;
    if (descriptor === undefined) return;
    await new Promise((settled) => fdatasync(descriptor, settled));
    closeSync(descriptor);
  }
}

const sealText = (write: number): string => String(write).padStart(DIGITS, '0');

export class Seal {
  private readonly file: LineFile;

  constructor(directory: string) {
    this.file = new LineFile(join(directory, 'SEAL'));
  }

  /** Undefined if the file is missing or empty. */
  read(): number | undefined {
    const text = this.file.read() ?? '';
    if (/^[\0\s]*$/.test(text)) return undefined;
    if (/^\d{16}\n?$/.test(text)) return Number(text);
    throw new StoreDamaged('its file SEAL does not hold the number of a write');
  }

  create(write: number): Promise<void> {
    return this.file.create(sealText(write));
  }

  /** Not allowed to fail the write: a seal that lags behind proves less, but nothing false. */
  advance(write: number): boolean {
    return this.file.overwrite(sealText(write));
  }

  close(): Promise<void> {
    return this.file.close();
  }
}
